//! An engine's place in the schedule of one thread.

use std::rc::Rc;

use arcwise_interface::log::Event;
use arcwise_search::policy::{self, Gains, Record};
use arcwise_search::tuning::{LEAST_TURN, TURN};
use arcwise_search::{Aside, Context, Findings, Search, Strategy, Turn, Work};

pub struct Worker<'a> {
    pub strategy: Strategy<'a>,
    /// Its place in the line-up.
    pub place: usize,
    /// Whether other engines are made for the problem, so that this one only tries its luck.
    pub is_outsider: bool,
    pub placement: Placement,
    pub seed: u64,
    pub record: Record,
    pub tickets: f64,
    /// Those of them that a duplicate on another thread has taken over.
    pub ceded: f64,
    pub pass: f64,
    /// Asking for it may compile the model, so that waits until the engine would otherwise be next.
    start_up: Option<Work>,
    /// Built at its first turn, as many instances are solved before it.
    search: Option<Box<dyn Search + 'a>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Placement {
    Here,
    /// It runs on another thread, and has no turns on this one.
    Elsewhere,
    /// It runs on another thread, and a second copy has so many tickets on this one.
    Duplicate(f64),
}

impl<'a> Worker<'a> {
    pub fn new(strategy: Strategy<'a>, place: usize, is_outsider: bool, context: &Context) -> Self {
        Worker {
            strategy,
            place,
            is_outsider,
            placement: Placement::Here,
            seed: context.seed.get(),
            record: Record::default(),
            tickets: 0.0,
            ceded: 0.0,
            pass: 0.0,
            start_up: None,
            search: None,
        }
    }

    /// Puts the engine back by the work of its start-up. False if that was done before.
    pub fn charge_start_up(&mut self, context: &Context) -> bool {
        let is_new = self.start_up.is_none();
        if is_new {
            self.pass += *self.start_up.insert((self.strategy.start_up)(context)) as f64;
        }
        is_new
    }

    /// Lets time pass without a claim to it. An engine that has not started stays its start-up and `delay` away.
    pub fn wait(&mut self, now: f64, delay: Work, context: &Context) {
        self.charge_start_up(context);
        let distance = self.start_up.filter(|_| self.search.is_none()).map_or(0, |start_up| start_up + delay);
        self.pass = self.pass.max(now + distance as f64);
    }

    /// Returns the work at the engine's pace, or `None` if it stands aside.
    pub fn turn(&mut self, context: &Rc<Context<'a>>, shared: &mut Findings, has_strong_sat: bool) -> Option<Work> {
        // 1. Let it work, and log what that changes.
        let (engine, had_solution, upper, lower) =
            (self.strategy.name, shared.best.is_some(), shared.upper, shared.lower);
        let turn = self.work(context, shared);
        shared.events.extend(context.take_compiled_size());
        let solution = (shared.upper < upper).then(|| (shared.upper, had_solution.then(|| upper - shared.upper)));
        let has_raised_bound = shared.lower > lower;
        shared.events.extend(solution.map(|(cost, _)| Event::Solution { engine, value: Some(cost) }));
        if has_raised_bound {
            shared.events.push(Event::Bound { engine, value: (!shared.is_settled()).then_some(shared.lower) });
        }
        let work = match turn {
            Turn::Worked(work) => work.max(LEAST_TURN),
            Turn::Idle => {
                self.pass += TURN as f64;
                return Some(LEAST_TURN / 16);
            }
            Turn::Retired(Aside::Done) => return None,
            Turn::Retired(aside @ (Aside::Unsuited(why) | Aside::Limit(why))) => {
                shared.events.push(Event::Aside { engine, why, is_limit: matches!(aside, Aside::Limit(_)) });
                return None;
            }
        };
        shared.events.push(Event::Turn { engine, work });

        // 2. Tell the policy the facts, and charge the work at the tickets that it gives.
        let search = self.search.as_ref()?;
        shared.spent += work;
        shared.rate.record(solution.and_then(|(_, gain)| gain).unwrap_or(0), work);
        self.record.note_turn(work, Gains { solution, has_raised_bound }, search.outlook());
        self.tickets = match self.placement {
            Placement::Duplicate(tickets) => tickets,
            _ if self.is_outsider => policy::for_outsider(self.record.tickets(shared, has_strong_sat)),
            _ => self.record.tickets(shared, has_strong_sat),
        };
        self.pass += work as f64 / (self.tickets - self.ceded).max(self.tickets / 2.0);
        Some((work as f64 * search.pace()) as Work)
    }

    fn work(&mut self, context: &Rc<Context<'a>>, shared: &mut Findings) -> Turn {
        context.seed.set(self.seed);
        match &mut self.search {
            Some(search) => search.turn(TURN, shared),
            None => match (self.strategy.start)(context, shared) {
                Ok(search) => self.search.insert(search).turn(TURN, shared),
                Err(aside) => Turn::Retired(aside),
            },
        }
    }
}
