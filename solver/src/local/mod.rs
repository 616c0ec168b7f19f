//! Local search: finds solutions and cheap assignments, and proves nothing.

mod containers;
mod cooling;
mod dice;
mod direct;
mod permutations;
mod record;
#[cfg(test)]
mod tests;

use dice::Dice;
use direct::Direct;
use permutations::Permutations;
use record::Record;

use crate::domain::{Domain, Value, Var};
use crate::interface::Statistics;
use crate::kernels::Kernels;
use crate::problem::{Form, Problem};
use crate::tabulate::Tabulator;

fn knob(_: usize, default: usize) -> usize {
    default
}

pub struct Start<'s> {
    /// For each variable, the values to search: some of its domain, and at least one.
    pub allowed: &'s [Domain],
    /// For CSP, sets of variables that differ in every solution.
    pub cliques: &'s [Vec<Var>],
    pub max_csp: bool,
    pub seed: u64,
    /// The bytes that tables may bring the search up to.
    pub memory: u64,
    pub kernels: Kernels,
}

pub struct LocalSearch<'a> {
    direct: Direct<'a>,
    record: Record,
    /// Work granted and not yet done. It is negative after a step that overran, so that the
    /// sequence of moves does not depend on how the work is cut into turns.
    credit: i64,
}

impl<'a> LocalSearch<'a> {
    pub fn new(problem: &Problem<'a>, _tabulator: &mut Tabulator<'a>, start: Start) -> Self {
        let permutations = Permutations::new(&start);
        let values = first_values(problem, &start, &permutations);
        let record = Record::new(values.clone(), first_cost(problem, &values, start.max_csp));
        LocalSearch { direct: Direct::new(problem, &start, &permutations, values), record, credit: 0 }
    }

    /// Searches on for about `work` nanoseconds, or until nothing is violated.
    pub fn run(&mut self, work: u64, statistics: &mut Statistics) {
        self.credit = self.credit.saturating_add_unsigned(work);
        while self.credit > 0 && self.record.cost > 0 {
            self.credit -= self.direct.step(&mut self.record, statistics) as i64;
        }
    }

    /// The best assignment so far, and how many constraints it violates. For CSP the number is only
    /// a guide, but it is 0 exactly for a solution.
    pub fn best(&self) -> (&[Value], u64) {
        (&self.record.values, self.record.cost)
    }
}

/// Random values, which differ within each allDifferent where its variables have one domain.
fn first_values(problem: &Problem, start: &Start, permutations: &Permutations) -> Vec<Value> {
    let mut dice = Dice::new(!start.seed);
    let mut values: Vec<Value> = start.allowed.iter().map(|domain| domain.nth(dice.rank(domain.size()))).collect();
    let stated = problem.constraints.iter().filter(|constraint| matches!(*constraint.form, Form::AllDifferent(_)));
    for scope in stated.map(|constraint| &*constraint.scope).chain(permutations.scopes.iter().copied()) {
        let mut order = scope.to_vec();
        (1..order.len()).for_each(|last| order.swap(last, dice.below(last + 1)));
        for (rank, var) in (0..).zip(order) {
            let domain = &start.allowed[var.position()];
            values[var.position()] = domain.nth(rank % domain.size());
        }
    }
    values
}

/// How many constraints the values violate. CSP is spared the count: one violation stands for all.
fn first_cost(problem: &Problem, values: &[Value], max_csp: bool) -> u64 {
    let (mut arguments, mut scratch) = (Vec::new(), Vec::new());
    let mut violated = problem.constraints.iter().filter(|constraint| {
        arguments.clear();
        arguments.extend(constraint.scope.iter().map(|var| values[var.position()]));
        !constraint.form.holds(&arguments, &mut scratch)
    });
    if max_csp { violated.count() as u64 } else { violated.next().map_or(0, |_| problem.constraints.len() as u64) }
}
