//! Wakes propagators for the changes that concern them, and runs the cheapest first.

use std::collections::VecDeque;

use arcwise_state::domain::Var;
use arcwise_state::store::{Cause, Events, NOBODY, Outcome, Pending, Store};

use super::arcs::Arcs;
use super::{Past, Propagator};
use crate::model::{Atom, Binary};

/// The work of running a propagator that does nothing.
const CALL_WORK: u64 = 15;

/// In place of a queue.
const IDLE: u8 = 8;
const FIRST_MIDDLING: u8 = 1;

pub struct Network<'a> {
    pub store: Store,
    pub arcs: Arcs,
    /// What caused the last conflict.
    pub culprit: Culprit,
    /// Propagator runs so far.
    runs: u64,
    propagators: Vec<Box<dyn Propagator + 'a>>,
    states: Vec<State>,
    subscribers: Vec<Vec<(u32, Events)>>,
    /// The first is for cheap propagators and the last for dear ones. The others wait the longer, the more
    /// values the variable that woke them has, as conflicts come from small domains.
    queues: [VecDeque<u32>; IDLE as usize],
    /// A bit for each queue that may not be empty.
    filled: u8,
}

#[derive(Clone, Copy)]
pub enum Culprit {
    /// By its position among the binary constraints that the network was given.
    Binary(usize),
    /// By the order in which they were added.
    Propagator(usize),
}

#[derive(Clone, Copy)]
struct State {
    queue: u8,
    is_idempotent: bool,
    is_advised: bool,
    /// The queue in which it waits, or [`IDLE`].
    waits_in: u8,
}

impl<'a> Network<'a> {
    /// Every variable counts as changed at first.
    pub fn new(mut store: Store, binaries: &[Binary], memory: u64) -> Self {
        let count = store.variable_count();
        for var in (0..count).map(Var::at) {
            let events = if store.is_fixed(var) { Events::ALL } else { Events::ANY };
            store.changes.note(var, events, NOBODY);
        }
        Network {
            arcs: Arcs::new(binaries, &store, memory),
            store,
            culprit: Culprit::Binary(0),
            runs: 0,
            propagators: Vec::new(),
            states: Vec::new(),
            subscribers: vec![Vec::new(); count],
            queues: Default::default(),
            filled: 0,
        }
    }

    /// Adds a propagator, to be run at the next chance.
    pub fn add(&mut self, propagator: Box<dyn Propagator + 'a>) {
        let id = self.propagators.len() as u32;
        for (var, events) in propagator.subscriptions() {
            if !self.store.is_fixed(var) {
                self.subscribers[var.position()].push((id, events));
            }
        }
        let queue = [0, FIRST_MIDDLING, IDLE - 1][propagator.priority() as usize];
        self.filled |= 1 << queue;
        self.states.push(State {
            queue,
            is_idempotent: propagator.is_idempotent(),
            is_advised: propagator.is_advised(),
            waits_in: queue,
        });
        self.queues[usize::from(queue)].push_back(id);
        self.propagators.push(propagator);
    }

    /// Revisions of an arc and runs of a propagator so far.
    pub fn checks(&self) -> u64 {
        self.runs + self.arcs.revisions
    }

    /// Queues the propagators that care for a change, and revises the variable's arcs at once.
    #[inline(always)]
    pub fn wake(&mut self, var: Var, pending: Pending) -> Outcome {
        let subscribers = &self.subscribers[var.position()];
        self.store.work += 2 * subscribers.len() as u64;
        let delay = if subscribers.is_empty() { 0 } else { (2 * self.store.size(var).min(32) - 1).ilog2() as u8 };
        for &(id, events) in subscribers {
            if events.meets(pending.events) {
                let state = &mut self.states[id as usize];
                if state.is_advised && !self.propagators[id as usize].advise(var, &mut self.store) {
                    continue;
                }
                let queue = state.queue + if state.queue == FIRST_MIDDLING { delay } else { 0 };
                if queue < state.waits_in && !(state.is_idempotent && pending.author == id) {
                    state.waits_in = queue;
                    self.filled |= 1 << queue;
                    self.queues[usize::from(queue)].push_back(id);
                }
            }
        }
        self.arcs.revise_from(var, &mut self.store).map_err(|(binary, conflict)| {
            self.culprit = Culprit::Binary(binary);
            conflict
        })
    }

    /// Runs one propagator. `None` if none is waiting.
    #[inline(always)]
    pub fn run_next(&mut self) -> Option<Outcome> {
        let id = loop {
            let queue = self.filled.trailing_zeros() as u8;
            match self.queues.get_mut(usize::from(queue))?.pop_front() {
                Some(id) if self.states[id as usize].waits_in == queue => break id,
                Some(_) => {}
                None => self.filled &= self.filled - 1,
            }
        };
        self.states[id as usize].waits_in = IDLE;
        self.runs += 1;
        self.store.work += CALL_WORK;
        self.store.author = id;
        self.store.cause = Cause::Propagator(id);
        let outcome = self.propagators[id as usize].propagate(&mut self.store);
        self.store.author = NOBODY;
        self.culprit = Culprit::Propagator(id as usize);
        Some(outcome)
    }

    /// Whether some propagator may be waiting.
    pub fn is_busy(&self) -> bool {
        self.filled != 0
    }

    /// Returns to a level at which propagation had ended, unless it is there already.
    pub fn backtrack(&mut self, level: usize) {
        if level >= self.store.memory.level() {
            return;
        }
        self.store.backtrack(level);
        for queue in arcwise_state::bits::of_word(std::mem::take(&mut self.filled).into()) {
            self.queues[queue].drain(..).for_each(|id| self.states[id as usize].waits_in = IDLE);
        }
    }

    pub fn explain(&mut self, propagator: u32, past: &dyn Past, atom: Option<Atom>, reason: &mut Vec<Atom>) {
        self.store.work += self.propagators[propagator as usize].explanation_work();
        self.propagators[propagator as usize].explain(past, &self.store, atom, reason);
    }
}
