//! The one loop: engines take turns of counted work against shared findings, as the policy says.

use std::rc::Rc;

use arcwise_interface::log::Event;
use arcwise_search::tuning::{DUPLICATE_DELAY, PLAIN};
use arcwise_search::{Context, Findings, Strategy, policy};

use super::line_up;
use super::threads::{SEED_STEP, Thread};
use super::worker::{Placement, Worker};

pub struct Scheduler<'a> {
    pub findings: Findings,
    context: Rc<Context<'a>>,
    workers: Vec<Worker<'a>>,
    pub thread: Thread,
    /// The engine that steps in if all the other complete ones retire.
    reserve: Option<Strategy<'a>>,
}

impl<'a> Scheduler<'a> {
    pub fn new(context: Context<'a>, thread: Thread) -> Self {
        let mut workers = line_up::workers(&context);
        if thread.partner.is_some() && workers.len() > 1 {
            // Each of a pair of threads takes every other engine, with the seed that it would have on one thread.
            for worker in &mut workers {
                let is_here = worker.place % 2 == thread.index % 2;
                worker.placement = if is_here { Placement::Here } else { Placement::Elsewhere };
                worker.seed ^= SEED_STEP * (worker.place % 2) as u64;
            }
        }
        let cost = &context.problem.cost;
        let mut findings =
            Findings { has_cost: !cost.is_constant(), ..Findings::between(cost.bounds(&context.problem.domains)) };
        (findings.clauses.has_peers, findings.clauses.is_second) = (thread.count > 1, thread.index % 2 == 1);
        let reserve = (!context.options.is_incomplete()).then(arcwise_tree::strategy);
        Scheduler { findings, context: Rc::new(context), workers, thread, reserve }
    }

    /// Gives one engine a turn of a few milliseconds. False if none is left.
    pub fn turn(&mut self) -> bool {
        self.balance_threads();
        self.call_reserve();
        let Some(next) = self.next() else { return false };
        let has_strong_sat = self.here().any(|(_, worker)| worker.record.is_sat() && worker.tickets > PLAIN);
        let work = self.workers[next].turn(&self.context, &mut self.findings, has_strong_sat);
        if work.is_none() {
            self.workers.remove(next);
        }

        if self.context.is_refuted() {
            self.findings.close();
            self.findings.events.push(Event::Bound { engine: "propagation", value: None });
        }
        self.thread.meet(work.unwrap_or(0), &mut self.findings)
    }

    fn here(&self) -> impl Iterator<Item = (usize, &Worker<'a>)> {
        self.workers.iter().enumerate().filter(|(_, worker)| worker.placement != Placement::Elsewhere)
    }

    /// The position of the engine whose turn it is.
    fn next(&mut self) -> Option<usize> {
        loop {
            let next = policy::next(self.here().map(|(at, worker)| (at, worker.pass)))?;
            if !self.workers[next].charge_start_up(&self.context) {
                return Some(next);
            }
        }
    }

    fn call_reserve(&mut self) {
        let none_proves = self.workers.iter().all(|worker| worker.strategy.only_improves());
        if (self.workers.is_empty() || (none_proves && line_up::wants_proofs(self.context.options)))
            && let Some(strategy) = self.reserve.take()
        {
            let mut worker = Worker::new(strategy, usize::MAX, false, &self.context);
            worker.pass = self.workers.first().map_or(0.0, |worker| worker.pass);
            self.workers.push(worker);
        }
    }

    /// Notes this thread's tickets for its partner, and duplicates those of the partner's engines that the policy names.
    fn balance_threads(&mut self) {
        let Scheduler { workers, thread, context, .. } = self;
        if thread.partner.is_none() {
            return workers.iter_mut().for_each(|worker| (worker.placement, worker.ceded) = (Placement::Here, 0.0));
        }
        let here = workers.iter().filter(|worker| worker.placement == Placement::Here);
        thread.holdings = here.map(|worker| (worker.place, worker.tickets)).collect();

        // An engine that has retired on the other thread would do the same here.
        let theirs = thread.partner_holdings.as_deref();
        let tickets_there = |place: usize| theirs?.iter().find(|it| it.0 == place).map(|it| it.1);
        workers.retain(|it| it.placement == Placement::Here || theirs.is_none() || tickets_there(it.place).is_some());

        let ceded = theirs.and_then(|theirs| policy::duplicate(theirs, &thread.holdings));
        workers
            .iter_mut()
            .for_each(|it| it.ceded = ceded.filter(|ceded| ceded.0 == it.place).map_or(0.0, |ceded| ceded.1));

        let duplicate = policy::duplicate(&thread.holdings, theirs.unwrap_or_default());
        let running = workers.iter().filter(|worker| worker.placement != Placement::Elsewhere);
        let now = running.map(|worker| worker.pass).reduce(f64::min).unwrap_or(0.0);
        for worker in workers.iter_mut().filter(|worker| worker.placement != Placement::Here) {
            worker.placement = match duplicate {
                // A thread with no engine left of its own runs all of its partner's.
                _ if thread.holdings.is_empty() => {
                    Placement::Duplicate(tickets_there(worker.place).filter(|&it| it > 0.0).unwrap_or(PLAIN))
                }
                Some((place, tickets)) if place == worker.place => Placement::Duplicate(tickets),
                _ => {
                    worker.wait(now, DUPLICATE_DELAY, context);
                    Placement::Elsewhere
                }
            };
        }
    }
}
