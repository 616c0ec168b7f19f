//! One thread's search of one problem: presolve, the scheduler, and the way back to the first problem.

use arcwise_interface::log::Event;
use arcwise_interface::{Options, Statistics};
use arcwise_model::problem::Problem;
use arcwise_presolve::{Postsolve, simplify};
use arcwise_search::{Context, Work};
use arcwise_state::domain::Value;
use arcwise_state::kernels::Kernels;

use super::scheduler::Scheduler;
use super::threads::Thread;

#[derive(Default)]
pub struct Portfolio<'a> {
    /// `None` if presolve has refuted the problem.
    scheduler: Option<Scheduler<'a>>,
    postsolve: Postsolve,
    /// The cost of the last solution that was taken.
    taken: Option<Value>,
    /// What has happened since the caller last cleared this.
    pub events: Vec<Event>,
}

impl<'a> Portfolio<'a> {
    pub fn new(
        mut problem: Problem<'a>,
        options: &'a Options,
        kernels: Kernels,
        memory: u64,
        seed: u64,
        thread: Thread,
    ) -> Self {
        let mut events = vec![size("loaded", &problem)];
        let Ok(postsolve) = simplify(&mut problem, options) else {
            events.push(Event::Bound { engine: "presolve", value: None });
            return Portfolio { events, ..Portfolio::default() };
        };
        events.push(size("presolved", &problem));
        let scheduler = Some(Scheduler::new(Context::new(problem, options, kernels, memory, seed), thread));
        Portfolio { scheduler, postsolve, taken: None, events }
    }

    /// Gives one engine a turn. False if there is nothing left to do, or nobody to do it.
    pub fn turn(&mut self, statistics: &mut Statistics) -> bool {
        let Some(scheduler) = &mut self.scheduler else { return false };
        if scheduler.thread.count == 1 {
            scheduler.findings.statistics = *statistics;
        }
        let goes_on = scheduler.findings.is_settled() || scheduler.turn();
        let Scheduler { findings, thread, .. } = scheduler;
        if findings.is_settled() {
            thread.write(findings);
        }
        if thread.index == 0 {
            self.events.append(&mut findings.events);
        }
        *statistics = thread.with_others(findings.statistics);
        goes_on && !findings.is_settled()
    }

    /// The best solution and its cost, once.
    pub fn take_improvement(&mut self) -> Option<(Vec<Value>, Value)> {
        let findings = &self.scheduler.as_ref()?.findings;
        let mut values = findings.best.as_ref().filter(|_| self.taken != Some(findings.upper))?.clone();
        self.postsolve.restore(&mut values);
        Some((values, *self.taken.insert(findings.upper)))
    }

    /// Whether the best solution is optimal, or there is none.
    pub fn is_settled(&self) -> bool {
        self.scheduler.as_ref().is_none_or(|scheduler| scheduler.findings.is_settled())
    }

    /// No solution costs less.
    pub fn lower(&self) -> Value {
        self.scheduler.as_ref().map_or(0, |it| it.findings.lower.min(it.findings.upper))
    }

    pub fn spent(&self) -> Work {
        self.scheduler.as_ref().map_or(0, |scheduler| scheduler.findings.spent)
    }
}

fn size(stage: &'static str, problem: &Problem) -> Event {
    let variables = problem.domains.iter().filter(|domain| domain.size() > 1).count();
    let constraints = problem.constraints.len() + problem.cost.violations.len() + problem.cost.tables.len();
    Event::Size { stage, variables, constraints }
}
