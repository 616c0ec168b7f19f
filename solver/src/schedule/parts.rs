//! Presolves a problem and gives each of its independent parts a scheduler. The parts take turns.

use super::lane::Lane;
use super::scheduler::Scheduler;
use crate::engines::{Task, Work};
use crate::interface::{Options, Statistics, Technique};
use crate::presolve::{Part, Postsolve, simplify};
use crate::problem::Problem;
use crate::state::domain::{Domain, Value, Var};
use crate::state::kernels::Kernels;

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
}

impl<'a> Parts<'a> {
    pub fn new(
        mut problem: Problem<'a>,
        options: &'a Options,
        kernels: Kernels,
        memory: u64,
        seed: u64,
        lane: Lane,
    ) -> Self {
        let Ok(postsolve) = simplify(&mut problem, options) else { return Parts::default() };
        let values = problem.domains.iter().map(Domain::min).collect();
        let (lower, _) = problem.cost.bounds(&problem.domains);
        let splits = options.uses(Technique::Components)
            && options.audit.is_none()
            && problem.cost.is_constant()
            && lane.count == 1;
        let parts = if splits { problem.split() } else { vec![problem.whole()] };
        let memory = memory / parts.len() as u64;
        let mut lane = Some(lane);
        let schedule = |Part { problem, vars }| {
            (
                Scheduler::new(
                    Task::new(problem, options, kernels, memory, seed),
                    lane.take().unwrap_or_else(Lane::alone),
                ),
                vars,
            )
        };
        Parts { open: parts.into_iter().map(schedule).collect(), values, postsolve, lower, ..Parts::default() }
    }

    /// Gives one engine of one part a turn. False if there is nothing left to do, or nobody to do it.
    pub fn turn(&mut self, statistics: &mut Statistics) -> bool {
        let Some((mut scheduler, vars)) = self.open.pop_front() else { return false };
        let before = scheduler.findings.spent;
        scheduler.findings.statistics =
            if scheduler.lane.count == 1 { *statistics } else { scheduler.findings.statistics };
        let goes_on = scheduler.findings.is_settled() || scheduler.turn();
        if scheduler.findings.is_settled() {
            scheduler.lane.write(&mut scheduler.findings);
        }
        let findings = &scheduler.findings;
        *statistics = scheduler.lane.with_others(findings.statistics);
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
