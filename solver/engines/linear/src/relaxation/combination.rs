//! An exact sum of rows. Floating point only chooses its multipliers, so what it implies is sound whatever they are.

use arcwise_model::Atom;
use arcwise_state::domain::Value;
use arcwise_state::store::{Outcome, Store};

use super::program::Program;

/// The greatest multiplier: as precise as the simplex, with room in 128 bits for thousands of rows.
const MAX_MULTIPLIER: f64 = (1u64 << 48) as f64;

/// `weights · columns <= bound`.
pub struct Combination {
    pub weights: Vec<i128>,
    pub bound: i128,
    pub work: u64,
}

/// The factor that makes integers of these multipliers and of 1.
pub fn scale_for(multipliers: &[(usize, f64)]) -> f64 {
    (MAX_MULTIPLIER / multipliers.iter().fold(1.0, |greatest, (_, factor)| factor.abs().max(greatest))).floor()
}

impl Combination {
    /// The sum of these rows, and if `has_cost` of the one that bounds the cost.
    pub fn new(program: &Program, multipliers: &[(usize, f64)], has_cost: bool) -> Combination {
        let (scale, count) = (scale_for(multipliers), program.columns.len());
        let mut sum = Combination { weights: vec![0; count], bound: 0, work: 6 * count as u64 };
        for &(row, factor) in multipliers {
            let (row, factor) = (&program.rows[row], (factor * scale) as i64);
            sum.add(factor, &row.terms, if factor > 0 { row.high } else { row.low });
        }
        if let Some(cost) = program.cost.as_ref().filter(|_| has_cost) {
            sum.add(scale as i64, &cost.terms, -cost.constant);
            sum.add(scale as i64, &[(-1, cost.column)], 0);
        }
        sum
    }

    fn add(&mut self, factor: i64, terms: &[(Value, usize)], bound: Value) {
        terms.iter().for_each(|&(weight, column)| self.weights[column] += i128::from(factor) * i128::from(weight));
        self.bound += i128::from(factor) * i128::from(bound);
        self.work += 10 + 2 * terms.len() as u64;
    }

    /// Enforces it on columns that have these bounds in the store. Returns how many it narrowed.
    pub fn propagate(&self, program: &Program, bounds: &[(Value, Value)], store: &mut Store) -> (Outcome, usize) {
        let terms = || self.weights.iter().zip(bounds).enumerate().filter(|(_, (weight, _))| **weight != 0);
        let least =
            |(_, (&weight, &(min, max))): (_, (&i128, _))| weight * i128::from(if weight > 0 { min } else { max });
        let slack = self.bound - terms().map(least).sum::<i128>();
        if slack < 0 {
            store.because(|_, reason| self.explain(program, bounds, -slack - 1, reason));
            return (store.fail(), 0);
        }
        // Below the root, a bound on the cost would tell nobody anything.
        let cost = program.cost.as_ref().map(|cost| cost.column).filter(|_| store.memory.level() > 0);
        let (mut atoms, mut spare) = (Vec::new(), i128::MAX);
        for (column, (&weight, &(min, max))) in terms() {
            if weight.abs() * i128::from(max - min) > slack && Some(column) != cost {
                let (steps, column) = ((slack / weight.abs()) as Value, program.columns[column]);
                atoms.extend(if weight > 0 {
                    column.at_least(min + steps + 1).map(|atom| !atom)
                } else {
                    column.at_least(max - steps)
                });
                spare = spare.min(weight.abs() * i128::from(steps + 1) - slack - 1);
            }
        }
        // One reason serves them all.
        if !atoms.is_empty() {
            store.because(|_, reason| self.explain(program, bounds, spare, reason));
        }
        (atoms.iter().try_for_each(|&atom| store.apply(atom)), atoms.len())
    }

    /// States the bounds that raise the sum above its least value at the root, but for the smallest gains that
    /// `spare` pays for.
    fn explain(&self, program: &Program, bounds: &[(Value, Value)], mut spare: i128, reason: &mut Vec<Atom>) {
        let gain = |(column, &weight): (usize, &i128)| {
            let ((min, max), (low, high)) = (bounds[column], program.bounds[column]);
            Some((weight * i128::from(if weight > 0 { min - low } else { max - high }), column))
                .filter(|&(gain, _)| gain > 0)
        };
        let mut gains: Vec<(i128, usize)> = self.weights.iter().enumerate().filter_map(gain).collect();
        gains.sort_unstable();
        for (gain, column) in gains {
            let (weight, (min, max), column) = (self.weights[column], bounds[column], program.columns[column]);
            if gain <= spare {
                spare -= gain;
                continue;
            }
            let steps = if spare < weight.abs() { 0 } else { (spare / weight.abs()) as Value };
            spare -= i128::from(steps) * weight.abs();
            reason.extend(if weight > 0 {
                column.at_least(min - steps)
            } else {
                column.at_least(max + steps + 1).map(|atom| !atom)
            });
        }
    }
}
