//! The problem as a sum of cost functions over value indices.

use std::collections::BTreeMap;

use arcwise_model::problem::{Constraint, Problem};
use arcwise_model::tabulate::Tabulator;
use arcwise_state::domain::{Domain, Value, Var};

/// A number of violated constraints.
pub type Cost = u32;

/// The greatest domain that branch and bound takes on.
pub const MAX_DOMAIN: u64 = 256;
/// A constraint with more tuples is evaluated when needed: slower in search, but nothing to store.
const MAX_TUPLES: u64 = MAX_DOMAIN * MAX_DOMAIN;
/// All tables together. More would delay the other engines, for a search too large to end.
const MAX_CELLS: u64 = 1 << 24;

#[derive(Clone)]
pub struct CostNetwork<'a> {
    pub domains: Vec<Domain>,
    /// What every assignment pays.
    pub constant: Cost,
    /// One table for each ascending scope, in which the last variable changes fastest.
    pub tables: BTreeMap<Vec<Var>, Vec<Cost>>,
    /// Constraints too large for a table. Each has three variables or more, and costs 1.
    pub untabulated: Vec<Constraint<'a>>,
}

impl<'a> CostNetwork<'a> {
    /// The cells that the unary and binary tables leave of `memory`. `None` if they do not fit, or a domain is too wide.
    pub fn room(problem: &Problem, memory: u64) -> Option<u64> {
        let short = problem.constraints.iter().filter(|constraint| constraint.scope.len() <= 2);
        let needed = short.fold(0, |total: u64, constraint| total.saturating_add(cells_for(problem, constraint)));
        let is_narrow = problem.domains.iter().all(|domain| domain.size() <= MAX_DOMAIN);
        MAX_CELLS.min(memory / size_of::<Cost>() as u64).checked_sub(needed).filter(|_| is_narrow)
    }

    /// `None` if there is no [room](Self::room).
    pub fn new(problem: &Problem<'a>, tabulator: &mut Tabulator<'a>, memory: u64) -> Option<Self> {
        let mut room = Self::room(problem, memory)?;
        let cells = |constraint: &Constraint| cells_for(problem, constraint);
        let mut network = CostNetwork {
            domains: problem.domains.clone(),
            constant: 0,
            tables: BTreeMap::new(),
            untabulated: Vec::new(),
        };
        for constraint in &problem.constraints {
            match constraint.scope.len() {
                0 => network.constant += Cost::from(!constraint.form.holds(&[], &mut Vec::new())),
                1 | 2 => network.tabulate(constraint, tabulator),
                _ if cells(constraint) <= MAX_TUPLES.min(room) => {
                    room -= cells(constraint);
                    network.tabulate(constraint, tabulator);
                }
                _ => network.untabulated.push(constraint.clone()),
            }
        }
        Some(network)
    }

    fn tabulate(&mut self, constraint: &Constraint<'a>, tabulator: &mut Tabulator<'a>) {
        let mut scope = constraint.scope.to_vec();
        scope.sort_unstable();
        let strides: Vec<usize> = constraint.scope.iter().map(|&var| self.stride(&scope, var)).collect();
        let costs = if let [first, second] = strides[..] {
            let matrix = tabulator.matrix(constraint, &self.domains);
            let mut costs = vec![0; self.cells(&scope)];
            for row in 0..matrix.sides[0].rows {
                for column in 0..matrix.sides[0].columns {
                    costs[row * first + column * second] = Cost::from(!matrix.allows(row, column));
                }
            }
            costs
        } else {
            let table = tabulator.table(constraint, &self.domains);
            let mut costs = vec![Cost::from(table.supports); self.cells(&scope)];
            for row in table.rows() {
                let cell: usize = row.iter().zip(&strides).map(|(&index, stride)| usize::from(index) * stride).sum();
                costs[cell] = Cost::from(!table.supports);
            }
            costs
        };
        self.add(scope, costs);
    }

    /// Adds a table to the one on the same scope, so that merged constraints each still count.
    pub fn add(&mut self, scope: Vec<Var>, mut costs: Vec<Cost>) {
        if let Some(known) = self.tables.remove(&scope) {
            costs.iter_mut().zip(known).for_each(|(cost, known)| *cost += known);
        }
        let least = costs.iter().copied().min().unwrap_or(0);
        self.constant += least;
        costs.iter_mut().for_each(|cost| *cost -= least);
        if costs.iter().any(|&cost| cost > 0) {
            self.tables.insert(scope, costs);
        }
    }

    #[inline]
    pub fn size(&self, var: Var) -> usize {
        self.domains[var.position()].size() as usize
    }

    pub fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + use<> {
        (0..self.domains.len()).map(Var::at)
    }

    /// The length of a table on `scope`.
    pub fn cells(&self, scope: &[Var]) -> usize {
        scope.iter().map(|&var| self.size(var)).product()
    }

    /// How far apart two cells of a table on `scope` are if they differ by one in `var`.
    pub fn stride(&self, scope: &[Var], var: Var) -> usize {
        scope.iter().rev().take_while(|&&other| other != var).map(|&other| self.size(other)).product()
    }

    /// The cell that an assignment selects in a table on `scope`.
    pub fn cell(&self, scope: &[Var], index_of: impl Fn(Var) -> usize) -> usize {
        scope.iter().fold(0, |cell, &var| cell * self.size(var) + index_of(var))
    }

    #[inline]
    pub fn value(&self, var: Var, index: usize) -> Value {
        self.domains[var.position()].values()[index]
    }

    /// The cost of an assignment, given as one index for each variable.
    pub fn cost(&self, indices: &[usize]) -> Cost {
        let tables = self.tables.iter().map(|(scope, costs)| costs[self.cell(scope, |var| indices[var.position()])]);
        let violated = self.untabulated.iter().filter(|constraint| {
            let values: Vec<_> = constraint.scope.iter().map(|&var| self.value(var, indices[var.position()])).collect();
            !constraint.form.holds(&values, &mut Vec::new())
        });
        self.constant + tables.sum::<Cost>() + violated.count() as Cost
    }

    /// Which variables some cost depends on.
    pub fn constrained(&self) -> Vec<bool> {
        let mut constrained = vec![false; self.domains.len()];
        let untabulated = self.untabulated.iter().flat_map(|constraint| &constraint.scope[..]);
        self.tables.keys().flatten().chain(untabulated).for_each(|var| constrained[var.position()] = true);
        constrained
    }

    /// The common size of the constrained domains, if renaming their indices alike changes no cost.
    pub fn interchangeable_values(&self) -> Option<usize> {
        let size = self.size(self.tables.keys().next()?[0]);
        // A swap and a rotation generate every permutation.
        let swap = |index: usize| if index < 2 { (1 - index) % size } else { index };
        let rotate = |index: usize| (index + 1) % size;
        let keeps = |rename: &dyn Fn(usize) -> usize, arity: usize, costs: &[Cost]| {
            let renamed = |cell: usize| -> usize {
                (0..arity as u32).map(|digit| size.pow(digit)).map(|unit| rename(cell / unit % size) * unit).sum()
            };
            (0..costs.len()).all(|cell| costs[cell] == costs[renamed(cell)])
        };
        let symmetric = |(scope, costs): (&Vec<Var>, &Vec<Cost>)| {
            scope.iter().all(|&var| self.size(var) == size)
                && keeps(&swap, scope.len(), costs)
                && keeps(&rotate, scope.len(), costs)
        };
        (self.untabulated.is_empty() && self.tables.iter().all(symmetric)).then_some(size)
    }
}

/// A table also pays for its scope and its place in the map.
fn cells_for(problem: &Problem, constraint: &Constraint) -> u64 {
    problem.tuple_count(&constraint.scope).saturating_add(32)
}
