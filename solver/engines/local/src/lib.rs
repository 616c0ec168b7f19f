//! Local search: finds solutions and cheap assignments, and proves nothing.
//!
//! There are two methods. `invariants` takes any constraint, any width of domain and any cost but tables of costs.
//! `grid` only counts violated constraints and needs each as a table of bits, but its moves are much faster.

mod containers;
mod cooling;
mod engine;
mod grid;
mod invariants;
mod permutations;
mod random;
mod record;
mod routes;
mod schedules;
#[cfg(test)]
mod tests;

use arcwise_interface::Statistics;
use arcwise_model::global::Family;
use arcwise_model::problem::{Form, Problem};
use arcwise_model::tabulate::Tabulator;
use arcwise_state::domain::{Domain, Value, Var};
use arcwise_state::kernels::Kernels;
pub use engine::{general, general_soft, satisfying, soft};
use grid::Grid;
pub use invariants::{Judge, Verdict};
use permutations::Permutations;
use random::Random;
use record::Record;
pub use routes::routes;
pub use schedules::schedules;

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

/// The search on the grid, and the best assignment that it has seen.
pub struct GridSearch {
    /// `None` if the first assignment is a solution, or the only one.
    grid: Option<Grid>,
    record: Record,
    /// Work granted and not yet done. It is negative after a step that overran, so that the
    /// sequence of moves does not depend on how the work is cut into turns.
    credit: i64,
}

impl GridSearch {
    /// `None` if the problem does not fit in tables of bits.
    pub fn new<'a>(problem: &Problem<'a>, tabulator: &mut Tabulator<'a>, start: Start) -> Option<Self> {
        let permutations = Permutations::among(start.cliques, start.allowed);
        let values = first_values(problem, &start, &permutations);
        let cost = first_cost(problem, &values, start.max_csp);
        let moves = cost > 0 && start.allowed.iter().any(|domain| domain.size() > 1);
        let grid = if moves { Some(Grid::new(problem, tabulator, &start, &permutations)?) } else { None };
        Some(GridSearch { grid, record: Record::new(values, cost), credit: 0 })
    }

    /// Searches on for about `work` nanoseconds, or until no fewer constraints can be violated.
    pub fn run(&mut self, work: u64, statistics: &mut Statistics) {
        let Some(grid) = &mut self.grid else { return };
        self.credit = self.credit.saturating_add_unsigned(work);
        while self.credit > 0 && self.record.cost > grid.floor() {
            self.credit -= grid.advance(self.credit as u64, &mut self.record, statistics) as i64;
        }
    }

    /// The best assignment so far, and how many constraints it violates. For CSP the number is only
    /// a guide, but it is 0 exactly for a solution.
    pub fn best(&self) -> (&[Value], u64) {
        (&self.record.values, self.record.cost)
    }
}

/// The scopes of the allDifferent constraints, stated or found.
fn distinct_scopes<'p>(problem: &'p Problem, permutations: &'p Permutations) -> impl Iterator<Item = &'p [Var]> {
    let stated = problem
        .constraints
        .iter()
        .filter(|constraint| matches!(*constraint.form, Form::Global { family: Family::AllDifferent, .. }));
    stated.map(|constraint| &*constraint.scope).chain(permutations.scopes.iter().copied())
}

/// Random values, which differ within each allDifferent where its variables have one domain.
fn first_values(problem: &Problem, start: &Start, permutations: &Permutations) -> Vec<Value> {
    let mut random = Random::new(!start.seed);
    let mut values: Vec<Value> = start.allowed.iter().map(|domain| domain.nth(random.rank(domain.size()))).collect();
    for scope in distinct_scopes(problem, permutations) {
        let mut order = scope.to_vec();
        (1..order.len()).for_each(|last| order.swap(last, random.below(last + 1)));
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
