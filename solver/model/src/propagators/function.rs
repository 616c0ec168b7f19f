//! `result = op(operands)` on bounds, for any operator, by interval arithmetic alone.
//!
//! The result keeps to the image of the operands. An operand sheds the longest run at either end
//! whose image misses the result, found by bisection.

use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Events, Outcome, Store};

use super::{Past, Priority, Propagator, on_each};
use crate::model::Atom;
use crate::problem::Op;
use crate::problem::arithmetic::{Interval, MAX_MAGNITUDE, image};

/// The work of one image.
const IMAGE_WORK: u64 = 20;

pub struct Function {
    pub op: Op,
    pub operands: Vec<Var>,
    pub result: Var,
}

impl Function {
    /// How many values to drop from one end of an operand. `run(n)` is its `n` outermost.
    fn refuted(&self, store: &mut Store, slot: usize, run: impl Fn(i128) -> Interval) -> i128 {
        let (mut intervals, result) = (self.intervals(store), interval(store, self.result));
        let size = intervals[slot].1 - intervals[slot].0 + 1;
        let mut misses = |count: i128| {
            store.work += IMAGE_WORK;
            intervals[slot] = run(count);
            let (low, high) = image(self.op, intervals);
            high < result.0 || result.1 < low
        };
        if !misses(1) {
            return 0;
        }
        let (mut refuted, mut open) = (1, size + 1);
        while open - refuted > 1 {
            let middle = refuted + (open - refuted) / 2;
            *if misses(middle) { &mut refuted } else { &mut open } = middle;
        }
        refuted
    }

    fn intervals(&self, store: &Store) -> [Interval; 3] {
        std::array::from_fn(|slot| self.operands.get(slot).map_or((0, 0), |&var| interval(store, var)))
    }
}

fn interval(store: &Store, var: Var) -> Interval {
    (store.min(var).into(), store.max(var).into())
}

impl Propagator for Function {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        on_each(self.operands.iter().copied().chain([self.result]), Events::BOUNDS)
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        let narrow = |wide: i128| wide.clamp((-MAX_MAGNITUDE).into(), MAX_MAGNITUDE.into()) as Value;
        let (low, high) = image(self.op, self.intervals(store));
        store.set_min(self.result, narrow(low))?;
        store.set_max(self.result, narrow(high))?;
        for (slot, &var) in self.operands.iter().enumerate() {
            let (min, _) = interval(store, var);
            let count = self.refuted(store, slot, |count| (min, min + count - 1));
            store.set_min(var, (min + count) as Value)?;
            let (_, max) = interval(store, var);
            let count = self.refuted(store, slot, |count| (max - count + 1, max));
            store.set_max(var, (max - count) as Value)?;
        }
        Ok(())
    }

    fn explain(&mut self, past: &dyn Past, _: &Store, _: Option<Atom>, reason: &mut Vec<Atom>) {
        for &var in self.operands.iter().chain([&self.result]) {
            reason.extend([var.at_least(past.min(var)), var.at_most(past.max(var))]);
        }
    }

    fn priority(&self) -> Priority {
        Priority::Middling
    }
}
