//! Presolves a problem and gives each of its independent parts a scheduler. The parts take turns.

use arcwise_interface::log::Event;
use arcwise_interface::{Options, Statistics, Technique};
use arcwise_model::problem::Problem;
use arcwise_presolve::{Part, Postsolve, simplify};
use arcwise_search::{Context, Work};
use arcwise_state::domain::{Domain, Value, Var};
use arcwise_state::kernels::Kernels;

use super::scheduler::Scheduler;
use super::threads::Thread;

#[derive(Default)]
pub struct Parts<'a> {
    /// The parts still to solve, each with its variables. A problem with a cost is one part.
    open: std::collections::VecDeque<(Scheduler<'a>, Vec<Var>)>,
    values: Vec<Value>,
    postsolve: Postsolve,
    /// The cost of `values` if they are a solution, and whether it was taken.
    cost: Option<Value>,
    is_taken: bool,
    lower: Value,
    spent: Work,
    /// What has happened since the caller last cleared this.
    pub events: Vec<Event>,
}

impl<'a> Parts<'a> {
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
            return Parts { events, ..Parts::default() };
        };
        events.push(size("presolved", &problem));
        let values = problem.domains.iter().map(Domain::min).collect();
        let (lower, _) = problem.cost.bounds(&problem.domains);
        let splits = options.uses(Technique::Components)
            && options.audit.is_none()
            && problem.cost.is_constant()
            && thread.count == 1;
        let parts = if splits { arcwise_presolve::split(problem) } else { vec![arcwise_presolve::whole(problem)] };
        let memory = memory / parts.len() as u64;
        let mut thread = Some(thread);
        let schedule = |Part { problem, vars }| {
            (
                Scheduler::new(
                    Context::new(problem, options, kernels, memory, seed),
                    thread.take().unwrap_or_else(Thread::alone),
                ),
                vars,
            )
        };
        Parts { open: parts.into_iter().map(schedule).collect(), values, postsolve, lower, events, ..Parts::default() }
    }

    /// Gives one engine of one part a turn. False if there is nothing left to do, or nobody to do it.
    pub fn turn(&mut self, statistics: &mut Statistics) -> bool {
        let Some((mut scheduler, vars)) = self.open.pop_front() else { return false };
        let before = scheduler.findings.spent;
        scheduler.findings.statistics =
            if scheduler.thread.count == 1 { *statistics } else { scheduler.findings.statistics };
        let goes_on = scheduler.findings.is_settled() || scheduler.turn();
        if scheduler.findings.is_settled() {
            scheduler.thread.write(&mut scheduler.findings);
        }
        if scheduler.thread.index == 0 {
            self.events.append(&mut scheduler.findings.events);
        }
        let findings = &scheduler.findings;
        *statistics = scheduler.thread.with_others(findings.statistics);
        self.spent += findings.spent - before;
        self.lower = findings.lower;
        if let Some(best) = findings.best.as_ref().filter(|_| self.cost != Some(findings.upper)) {
            vars.iter().zip(best).for_each(|(var, &value)| self.values[var.position()] = value);
            if self.open.is_empty() {
                (self.cost, self.is_taken) = (Some(findings.upper), false);
            }
        }
        if !findings.is_settled() {
            self.open.push_back((scheduler, vars));
        } else if findings.best.is_none() {
            self.open.clear();
        }
        goes_on && !self.open.is_empty()
    }

    /// The best solution and its cost, once.
    pub fn take_improvement(&mut self) -> Option<(Vec<Value>, Value)> {
        let cost = self.cost.filter(|_| !std::mem::replace(&mut self.is_taken, true))?;
        let mut values = self.values.clone();
        self.postsolve.restore(&mut values);
        Some((values, cost))
    }

    /// Whether the best solution is optimal, or there is none.
    pub fn is_settled(&self) -> bool {
        self.open.is_empty()
    }

    /// No solution costs less.
    pub fn lower(&self) -> Value {
        self.cost.map_or(self.lower, |cost| cost.min(self.lower))
    }

    pub fn spent(&self) -> Work {
        self.spent
    }
}

fn size(stage: &'static str, problem: &Problem) -> Event {
    let variables = problem.domains.iter().filter(|domain| domain.size() > 1).count();
    let constraints = problem.constraints.len() + problem.cost.violations.len() + problem.cost.tables.len();
    Event::Size { stage, variables, constraints }
}
