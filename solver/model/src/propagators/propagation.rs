//! All that the tree search propagates: clauses, arcs and propagators.

use arcwise_state::domain::Var;
use arcwise_state::kernels::Kernels;
use arcwise_state::store::{Outcome, Store};

use super::clauses::{Clause, Clauses};
use crate::model::{Atom, Binary, Model};
use crate::propagators::{self, Culprit, Network};

/// The most work for propagation before a search starts.
const FIRST_PROPAGATION: u64 = 50_000_000;

pub struct Propagation<'a> {
    pub network: Network<'a>,
    pub clauses: Clauses,
    /// The scope of each binary constraint in the network, and of each propagator.
    pub pairs: Vec<[Var; 2]>,
    pub scopes: Vec<Box<[Var]>>,
    /// The clause that caused the last conflict, if one did.
    pub failed_clause: Option<Clause>,
    /// The work at which propagation pauses, as bounds can chase each other through wide domains for hours.
    pub deadline: u64,
}

impl<'a> Propagation<'a> {
    /// The outcome is that of unit clauses, and of constraints with a fixed variable.
    pub fn new(model: &Model<'a>, kernels: Kernels, memory: u64) -> (Self, Outcome) {
        let mut store = Store::new(&model.domains, &model.listed, kernels);
        let mut clauses = Clauses::new(&store, memory);
        let mut outcome = model.clauses.iter().try_for_each(|clause| clauses.add(clause, &mut store));
        let mut open = Vec::with_capacity(model.binaries.len());
        for binary in &model.binaries {
            match (0..2).find(|&side| store.is_fixed(binary.scope[side])) {
                Some(side) => outcome = outcome.and_then(|()| settle(binary, side, &mut store)),
                None => open.push(binary.clone()),
            }
        }
        let mut network = Network::new(store, &open, memory);
        let mut scopes = Vec::new();
        for guarded in &model.rules {
            for propagator in propagators::for_rule(guarded, model.is_throttled, &mut network.store) {
                scopes.push(guarded.rule.scope().into_iter().chain(guarded.guard.map(|guard| guard.var)).collect());
                network.add(propagator);
            }
        }
        let pairs = open.iter().map(|binary| binary.scope).collect();
        (Propagation { network, clauses, pairs, scopes, failed_clause: None, deadline: u64::MAX }, outcome)
    }

    /// Builds the propagators, and runs them for a long while, but not for ever.
    pub fn at_root(model: &Model<'a>, kernels: Kernels, memory: u64) -> (Self, Outcome) {
        let (mut propagation, outcome) = Propagation::new(model, kernels, memory);
        propagation.deadline = propagation.network.store.work + FIRST_PROPAGATION;
        let outcome = outcome.and_then(|()| propagation.run());
        (propagation, outcome)
    }

    pub fn checks(&self) -> u64 {
        self.network.checks() + self.clauses.visits
    }

    /// Only at the root. [`Propagation::run`] has to follow.
    pub fn add_clause(&mut self, clause: &[Atom]) -> Outcome {
        self.clauses.add(clause, &mut self.network.store)
    }

    /// Makes an undecided atom true, and propagates.
    #[inline(always)]
    pub fn enforce(&mut self, atom: Atom) -> Outcome {
        self.network.store.apply(atom)?;
        self.run()
    }

    /// Propagates to a fixpoint. Past the deadline only clauses and arcs get there, and the network stays busy.
    pub fn run(&mut self) -> Outcome {
        self.failed_clause = None;
        self.network.store.kernels.run(
            #[inline(always)]
            || {
                loop {
                    while let Some((var, pending)) = self.network.store.changes.take() {
                        self.network.wake(var, pending)?;
                        if let Err((clause, conflict)) = self.clauses.wake(var, pending.events, &mut self.network.store)
                        {
                            self.failed_clause = Some(clause);
                            return Err(conflict);
                        }
                    }
                    if self.network.store.work > self.deadline {
                        return Ok(());
                    }
                    let Some(outcome) = self.network.run_next() else { return Ok(()) };
                    outcome?;
                }
            },
        )
    }

    /// Calls `blame` with each variable of the constraint that caused the last conflict.
    pub fn for_each_culprit(&self, mut blame: impl FnMut(Var)) {
        match (self.failed_clause, self.network.culprit) {
            (Some(clause), _) => self.clauses.vars(clause).for_each(blame),
            (None, Culprit::Binary(binary)) => self.pairs[binary].into_iter().for_each(blame),
            (None, Culprit::Propagator(propagator)) => self.scopes[propagator].iter().for_each(|&var| blame(var)),
        }
    }
}

/// Enforces for good a binary constraint whose variable on this side is fixed.
fn settle(Binary { scope, matrix }: &Binary, side: usize, store: &mut Store) -> Outcome {
    let row = matrix.supports[side].row(store.least_index(scope[side]));
    row.iter().enumerate().try_for_each(|(word, &mask)| store.keep(scope[1 - side], word, mask))
}
