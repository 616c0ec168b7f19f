//! The dual simplex method on bounded variables, with a ratio test that flips bounds (Koberstein, 2005).
//!
//! Its *variables* are the columns and then the activities of the rows. As all are bounded, any basis is dual
//! feasible once each other variable is at the right bound, so the last basis serves after any change of bounds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use arcwise_state::domain::Value;

use super::kernel::{Kernel, NOISE, dot};
use super::program::{Program, Row};

/// How far a variable may lie outside its bounds, and a reduced cost on the wrong side of zero.
const PRIMAL_TOLERANCE: f64 = 1e-6;
const DUAL_TOLERANCE: f64 = 1e-11;
/// The least pivot, and the error in the inverse at which it starts afresh.
const MIN_PIVOT: f64 = 1e-7;
const MAX_ERROR: f64 = 1e-5;
/// Costs are disturbed by about this part of the greatest. More breaks ties better, and weakens bounds.
const PERTURBATION: f64 = 1e-7;
/// The most tight rows. The inverse takes their square.
const MAX_KERNEL: usize = 1500;

/// Rows and the factors by which to add them up.
pub type Multipliers = Vec<(usize, f64)>;

pub enum Status {
    Optimal,
    /// The work ran out or the cutoff was passed. The duals still give a bound.
    Stopped,
    Infeasible(Multipliers),
}

#[derive(Clone, Copy, Default)]
struct Variable {
    low: f64,
    high: f64,
    reduced_cost: f64,
    is_basic: bool,
    is_high: bool,
}

#[derive(Default)]
pub struct Simplex {
    pub work: u64,
    pub values: Vec<f64>,
    pub kernel: Kernel,
    variables: Vec<Variable>,
    /// The matrix both ways round, with each row times its scale.
    rows: Vec<Vec<(usize, f64)>>,
    columns: Vec<Vec<(usize, f64)>>,
    scales: Vec<f64>,
    /// The place of each tight row in the kernel.
    places: Vec<usize>,
    /// The costs as stated, and as disturbed and divided by `unit`.
    costs: Vec<(usize, f64)>,
    disturbed: Vec<f64>,
    unit: f64,
    /// The leaving variable as a sum of the others, and zeros in which to add it up.
    tableau: Vec<(usize, f64)>,
    sums: Vec<f64>,
}

impl Simplex {
    pub fn new(program: &Program) -> Simplex {
        let (count, mut rng) = (program.columns.len(), fastrand::Rng::with_seed(0));
        let terms = program.cost.iter().flat_map(|cost| &cost.terms);
        let costs: Vec<(usize, f64)> = terms.map(|&(weight, column)| (column, weight as f64)).collect();
        let unit = costs.iter().fold(1.0, |unit, (_, cost)| cost.abs().max(unit));
        let noise = |&(low, high): &(Value, Value)| PERTURBATION * (1.0 + rng.f64()) / ((high - low + 1) as f64).sqrt();
        let mut disturbed: Vec<f64> = program.bounds.iter().map(noise).collect();
        costs.iter().for_each(|&(column, cost)| disturbed[column] += cost / unit);
        let column =
            |&(low, high): &(Value, Value)| Variable { low: low as f64, high: high as f64, ..Variable::default() };
        let (variables, columns) = (program.bounds.iter().map(column).collect(), vec![Vec::new(); count]);
        let (values, sums) = (vec![0.0; count], vec![0.0; count]);
        let mut simplex = Simplex { values, variables, columns, costs, disturbed, unit, sums, ..Simplex::default() };
        program.rows.iter().for_each(|row| simplex.add_row(row));
        simplex.restart();
        simplex
    }

    pub fn add_row(&mut self, row: &Row) {
        let scale = 1.0 / row.terms.iter().map(|&(weight, _)| weight as f64 * weight as f64).sum::<f64>().sqrt();
        let entries: Vec<_> = row.terms.iter().map(|&(weight, column)| (column, weight as f64 * scale)).collect();
        entries.iter().for_each(|&(column, weight)| self.columns[column].push((self.rows.len(), weight)));
        let (low, high) = (row.low as f64 * scale, row.high as f64 * scale);
        self.variables.push(Variable { low, high, is_basic: true, ..Variable::default() });
        self.values.push(dot(&self.values, &entries));
        self.rows.push(entries);
        self.scales.push(scale);
        self.places.push(0);
    }

    /// Goes back to the basis in which every row is loose.
    fn restart(&mut self) {
        self.kernel = Kernel::default();
        self.values.fill(0.0);
        for (at, variable) in self.variables.iter_mut().enumerate() {
            variable.reduced_cost = self.disturbed.get(at).copied().unwrap_or(0.0);
            (variable.is_basic, variable.is_high) = (at >= self.columns.len(), variable.reduced_cost < 0.0);
        }
        (0..self.columns.len()).for_each(|column| self.move_to_bound(column));
    }

    pub fn set_bounds(&mut self, column: usize, (low, high): (Value, Value)) {
        let variable = &mut self.variables[column];
        (variable.low, variable.high, variable.is_high) = (low as f64, high as f64, variable.reduced_cost < 0.0);
        if !variable.is_basic {
            self.move_to_bound(column);
        }
    }

    fn bound(&self, at: usize) -> f64 {
        if self.variables[at].is_high { self.variables[at].high } else { self.variables[at].low }
    }

    /// A row is left for [`Simplex::settle`] to move.
    fn move_to_bound(&mut self, at: usize) {
        if at < self.columns.len() {
            self.shift(at, self.bound(at) - self.values[at]);
        }
    }

    fn shift(&mut self, column: usize, step: f64) {
        if step.abs() > NOISE {
            self.values[column] += step;
            let activities = &mut self.values[self.columns.len()..];
            self.columns[column].iter().for_each(|&(row, weight)| activities[row] += weight * step);
            self.work += 6 + self.columns[column].len() as u64;
        }
    }

    /// Moves the basic columns so that each tight row is at its bound.
    fn settle(&mut self) {
        let gap = |&row: &usize| self.bound(self.columns.len() + row) - self.values[self.columns.len() + row];
        let gaps: Vec<_> = self.kernel.tight.iter().map(gap).enumerate().filter(|(_, gap)| gap.abs() > 1e-9).collect();
        self.work += (self.kernel.basic.len() * (6 + gaps.len())) as u64;
        for line in 0..self.kernel.basic.len() {
            self.shift(self.kernel.basic[line], dot(&self.kernel.inverse[line], &gaps));
        }
    }

    /// The cost of the current point, which no feasible one beats.
    pub fn cost(&self) -> f64 {
        dot(&self.values, &self.costs)
    }

    /// Pivots until the cost passes `cutoff`, or for about so much work.
    pub fn solve(&mut self, cutoff: f64, work: u64) -> Status {
        let end = self.work + work;
        loop {
            self.settle();
            self.work += 200 + 2 * (self.rows.len() + self.columns.len() + self.costs.len()) as u64;
            let Some((leaving, excess)) = self.most_violated() else { return Status::Optimal };
            if self.work > end || self.cost() > cutoff {
                return Status::Stopped;
            }
            let (line, combination) = self.express(leaving);
            if !self.fill_tableau(leaving, &combination) {
                self.restart();
                continue;
            }
            // From here on, the tableau shows how to move the leaving variable towards its bound.
            let sign = -excess.signum();
            let Some((entering, weight, flipped)) = self.choose_entering(sign, excess.abs()) else {
                let own = leaving.checked_sub(self.columns.len()).map(|row| (row, -1.0));
                let factors = self.kernel.tight.iter().copied().zip(combination).chain(own);
                return Status::Infeasible(self.unscaled(factors, sign));
            };
            if line.is_none() && entering < self.columns.len() && self.kernel.basic.len() >= MAX_KERNEL {
                return Status::Stopped;
            }
            let step = self.variables[entering].reduced_cost / weight;
            self.tableau.iter().for_each(|&(at, weight)| self.variables[at].reduced_cost -= step * weight);
            self.variables[leaving] =
                Variable { reduced_cost: step, is_basic: false, is_high: sign > 0.0, ..self.variables[leaving] };
            self.exchange(leaving, line, combination, entering);
            for at in flipped.into_iter().chain([leaving]) {
                self.variables[at].is_high ^= true;
                self.move_to_bound(at);
            }
        }
    }

    /// The basic variable that lies farthest outside its bounds, and by how much it is above them.
    fn most_violated(&self) -> Option<(usize, f64)> {
        let (mut worst, mut found) = (PRIMAL_TOLERANCE, None);
        for at in self.kernel.basic.iter().copied().chain(self.columns.len()..self.values.len()) {
            let (Variable { low, high, is_basic, .. }, value) = (self.variables[at], self.values[at]);
            if (value - high > worst || low - value > worst) && is_basic {
                let excess = if value > high { value - high } else { value - low };
                (worst, found) = (excess.abs(), Some((at, excess)));
            }
        }
        found
    }

    /// A basic variable's line if it is a column, and the combination of tight rows that matches it on basic columns.
    fn express(&mut self, at: usize) -> (Option<usize>, Vec<f64>) {
        let line_of = |column: usize| self.kernel.basic.iter().position(|&basic| basic == column);
        if let Some(line) = line_of(at) {
            return (Some(line), self.kernel.inverse[line].clone());
        }
        let (row, mut combination) = (&self.rows[at - self.columns.len()], vec![0.0; self.kernel.tight.len()]);
        row.iter().for_each(|&(column, weight)| self.sums[column] = weight);
        for (line, &column) in self.kernel.inverse.iter().zip(&self.kernel.basic) {
            let weight = self.sums[column];
            if weight != 0.0 {
                combination.iter_mut().zip(line).for_each(|(sum, entry)| *sum += weight * entry);
                self.work += line.len() as u64 / 2;
            }
        }
        (None, combination)
    }

    /// Takes the combination from what [`Simplex::express`] left in `sums`. False if basic columns do not cancel.
    fn fill_tableau(&mut self, leaving: usize, combination: &[f64]) -> bool {
        self.tableau.clear();
        self.sums.get_mut(leaving).into_iter().for_each(|own| *own = 1.0);
        for (&row, &factor) in self.kernel.tight.iter().zip(combination).filter(|(_, factor)| factor.abs() > NOISE) {
            self.rows[row].iter().for_each(|&(column, weight)| self.sums[column] -= factor * weight);
            self.tableau.push((self.columns.len() + row, factor));
            self.work += 8 + self.rows[row].len() as u64;
        }
        let mut is_accurate = true;
        for (column, sum) in self.sums.iter_mut().enumerate().filter(|(_, sum)| **sum != 0.0) {
            match std::mem::take(sum) {
                error if self.variables[column].is_basic => is_accurate &= error.abs() < MAX_ERROR,
                weight => self.tableau.push((column, weight)),
            }
        }
        self.work += 12 * self.tableau.len() as u64;
        is_accurate
    }

    /// The entering variable with its weight, and those that go to their other bound on the way.
    fn choose_entering(&self, sign: f64, mut gap: f64) -> Option<(usize, f64, Vec<usize>)> {
        let candidate = |(position, &(at, weight)): (usize, &(usize, f64))| {
            let Variable { low, high, reduced_cost, is_high, .. } = self.variables[at];
            let direction = if is_high { -1.0 } else { 1.0 };
            let ratio = || ((direction * reduced_cost).max(0.0) / weight.abs()).abs();
            (low < high && direction * sign * weight > MIN_PIVOT).then(|| Reverse((ratio().to_bits(), position)))
        };
        let mut heap: BinaryHeap<_> = self.tableau.iter().enumerate().filter_map(candidate).collect();
        let mut flipped = Vec::new();
        // Pass each variable whose whole range does not close the gap.
        loop {
            let (at, weight) = self.tableau[heap.peek()?.0.1];
            gap -= weight.abs() * (self.variables[at].high - self.variables[at].low);
            if gap <= PRIMAL_TOLERANCE {
                break;
            }
            flipped.push(at);
            heap.pop();
        }
        // Of those that are as good as next, the greatest weight is the safest pivot.
        let left = || heap.iter().map(|&Reverse((ratio, position))| (f64::from_bits(ratio), self.tableau[position]));
        let limit = left().map(|(ratio, (_, weight))| ratio + DUAL_TOLERANCE / weight.abs()).fold(f64::MAX, f64::min);
        let near = left().filter(|&(ratio, _)| ratio <= limit).map(|(_, entry)| entry);
        near.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).map(|(at, weight)| (at, weight, flipped))
    }

    fn exchange(&mut self, leaving: usize, line: Option<usize>, combination: Vec<f64>, entering: usize) {
        let count = self.columns.len();
        let line = line.unwrap_or_else(|| {
            self.places[leaving - count] = self.kernel.tight.len();
            self.kernel.grow(leaving - count, leaving, combination);
            self.kernel.basic.len() - 1
        });
        if let Some(row) = entering.checked_sub(count) {
            let place = self.places[row];
            self.work += self.kernel.exchange(line, entering, &[(place, -1.0)]);
            self.kernel.shrink(line, place);
            self.kernel.tight.get(place).inspect(|&&moved| self.places[moved] = place);
        } else {
            let tight = self.columns[entering].iter().filter(|&&(row, _)| !self.variables[count + row].is_basic);
            let entries: Vec<_> = tight.map(|&(row, weight)| (self.places[row], weight)).collect();
            self.work += self.kernel.exchange(line, entering, &entries);
        }
        (self.variables[entering].is_basic, self.variables[entering].reduced_cost) = (true, 0.0);
    }

    /// The rows to add to the cost so that only reduced costs are left of it.
    pub fn duals(&self) -> Multipliers {
        let dual = |&row: &usize| (row, self.variables[self.columns.len() + row].reduced_cost);
        self.unscaled(self.kernel.tight.iter().map(dual), -self.unit)
    }

    /// The rows whose sum has the basic column of this line, and no other basic one.
    pub fn line(&self, line: usize) -> Multipliers {
        self.unscaled(self.kernel.tight.iter().copied().zip(self.kernel.inverse[line].iter().copied()), 1.0)
    }

    fn unscaled(&self, factors: impl Iterator<Item = (usize, f64)>, by: f64) -> Multipliers {
        let large = factors.filter(|(_, factor)| factor.abs() > NOISE && factor.is_finite());
        large.map(|(row, factor)| (row, by * factor * self.scales[row])).collect()
    }
}
