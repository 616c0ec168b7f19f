//! Local search: finds solutions and cheap assignments, and proves nothing.

mod containers;
mod cooling;
mod dice;
mod direct;
mod grid;
mod permutations;
mod record;
#[cfg(test)]
mod tests;

use dice::Dice;
use direct::Direct;
use grid::Grid;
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
    method: Method<'a>,
    record: Record,
    /// Work granted and not yet done. It is negative after a step that overran, so that the
    /// sequence of moves does not depend on how the work is cut into turns.
    credit: i64,
}

enum Method<'a> {
    Grid(Box<Grid>),
    Direct(Box<Direct<'a>>),
    /// The first assignment is a solution, or the only one.
    Still,
}

impl<'a> LocalSearch<'a> {
    pub fn new(problem: &Problem<'a>, tabulator: &mut Tabulator<'a>, start: Start) -> Self {
        let permutations = Permutations::new(&start);
        let values = first_values(problem, &start, &permutations);
        let record = Record::new(values.clone(), first_cost(problem, &values, start.max_csp));
        let method = if record.cost == 0 || start.allowed.iter().all(|domain| domain.size() == 1) {
            Method::Still
        } else if let Some(grid) = Grid::new(problem, tabulator, &start, &permutations) {
            Method::Grid(Box::new(grid))
        } else {
            Method::Direct(Box::new(Direct::new(problem, &start, &permutations, values)))
        };
        LocalSearch { method, record, credit: 0 }
    }

    /// Searches on for about `work` nanoseconds, or until nothing is violated.
    pub fn run(&mut self, work: u64, statistics: &mut Statistics) {
        self.credit = self.credit.saturating_add_unsigned(work);
        while self.credit > 0 && self.record.cost > 0 {
            self.credit -= match &mut self.method {
                Method::Grid(grid) if self.record.cost > grid.floor() => {
                    grid.advance(self.credit as u64, &mut self.record, statistics) as i64
                }
                Method::Direct(direct) => direct.step(&mut self.record, statistics) as i64,
                _ => self.credit,
            };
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

/// How many constraints the values violate. CSP is spared the count: any violation is worse than all that follows.
fn first_cost(problem: &Problem, values: &[Value], max_csp: bool) -> u64 {
    let (mut arguments, mut scratch) = (Vec::new(), Vec::new());
    let mut violated = problem.constraints.iter().filter(|constraint| {
        arguments.clear();
        arguments.extend(constraint.scope.iter().map(|var| values[var.position()]));
        !constraint.form.holds(&arguments, &mut scratch)
    });
    if max_csp { violated.count() as u64 } else { violated.next().map_or(0, |_| u32::MAX.into()) }
}
