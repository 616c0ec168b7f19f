//! Local search: finds solutions and cheap assignments, and proves nothing.
//!
//! `invariants` minimises a linear cost, and moves only the variables that no constraint defines. The other two
//! methods count violations. `grid` is fast, but needs every constraint as a table of bits. `direct` takes any
//! problem. Where both apply and neither is sure to be better, they take turns.

mod containers;
mod cooling;
mod direct;
mod engine;
mod grid;
mod invariants;
mod permutations;
mod random;
mod record;
#[cfg(test)]
mod tests;

use arcwise_interface::Statistics;
use arcwise_model::global::Family;
use arcwise_model::problem::{Form, Problem};
use arcwise_model::tabulate::Tabulator;
use arcwise_state::domain::{Domain, Value, Var};
use arcwise_state::kernels::Kernels;
use direct::Direct;
pub use engine::{general, satisfying, soft};
use grid::Grid;
use permutations::Permutations;
use random::Random;
use record::Record;

/// The work of a spell on the grid when it has company.
const GRID_SPELL: i64 = 1 << 20;
/// The work of a direct spell between two on the grid: jumps and swaps, or many more plain moves.
const DIRECT_SPELL: i64 = 1 << 18;
/// With more constraints the grid has no company, which would be slow to set up.
const MAX_SHARED_CONSTRAINTS: usize = 1 << 14;
/// A domain with more values is worth jumps.
const WIDE_DOMAIN: u64 = 64;
/// How much longer a move takes in a problem that does not fit in the cache.
const UNCACHED_SLOWDOWN: u64 = 3;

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

/// It has neither method if the first assignment is a solution, or the only one.
pub struct LocalSearch<'a> {
    grid: Option<Grid>,
    direct: Option<Direct<'a>>,
    /// Whether direct spells go on once the grid is written.
    keeps_direct: bool,
    is_direct_spell: bool,
    /// The work that remains of this spell.
    spell: i64,
    record: Record,
    /// Work granted and not yet done. It is negative after a step that overran, so that the
    /// sequence of moves does not depend on how the work is cut into turns.
    credit: i64,
}

impl<'a> LocalSearch<'a> {
    pub fn new(problem: &Problem<'a>, tabulator: &mut Tabulator<'a>, start: Start) -> Self {
        let permutations = Permutations::among(if start.max_csp { &[] } else { start.cliques }, start.allowed);
        let values = first_values(problem, &start, &permutations);
        let record = Record::new(values.clone(), first_cost(problem, &values, start.max_csp));
        let moves = record.cost > 0 && start.allowed.iter().any(|domain| domain.size() > 1);
        let grid = moves.then(|| Grid::new(problem, tabulator, &start, &permutations)).flatten();
        let needs_direct = moves && (grid.is_none() || problem.constraints.len() <= MAX_SHARED_CONSTRAINTS);
        let direct = needs_direct.then(|| Direct::new(problem, &start, &permutations, values));
        let suits_direct = start.allowed.iter().any(|domain| domain.size() > WIDE_DOMAIN)
            || distinct_scopes(problem, &permutations).next().is_some();
        let keeps_direct = grid.as_ref().is_none_or(|grid| suits_direct && grid.has_links());
        LocalSearch { grid, direct, keeps_direct, is_direct_spell: true, spell: 0, record, credit: 0 }
    }

    /// Searches on for about `work` nanoseconds, or until nothing is violated.
    pub fn run(&mut self, work: u64, statistics: &mut Statistics) {
        self.credit = self.credit.saturating_add_unsigned(work);
        while self.credit > 0 && self.record.cost > 0 {
            if self.spell <= 0 {
                self.next_spell();
            }
            let done = match (&mut self.grid, &mut self.direct) {
                (_, Some(direct)) if self.is_direct_spell => direct.step(&mut self.record, statistics),
                (Some(grid), _) if self.record.cost > grid.floor() => {
                    grid.advance(self.credit.min(self.spell) as u64, &mut self.record, statistics)
                }
                _ => self.credit as u64,
            };
            self.credit -= done as i64;
            self.spell -= done as i64;
        }
    }

    fn next_spell(&mut self) {
        if !self.keeps_direct && self.grid.as_ref().is_some_and(Grid::is_written) {
            self.direct = None;
        }
        (self.is_direct_spell, self.spell) = match (&self.grid, &self.direct) {
            (Some(_), Some(_)) if self.is_direct_spell => (false, GRID_SPELL),
            (Some(_), Some(_)) => (true, DIRECT_SPELL),
            (_, direct) => (direct.is_some(), i64::MAX),
        };
        self.record.change_walk();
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
