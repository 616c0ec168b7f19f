//! `result = op(operands)` on bounds, for any operator, by interval arithmetic alone.
//!
//! The result keeps to the image of the operands. An operand sheds the longest run at either end
//! whose image misses the result, found by bisection.

use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Events, Outcome, Store};

use super::{Past, Propagator, on_each, shave};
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
    /// Whether the image misses the result wherever the operand in this slot lies in the run.
    fn misses(&self, store: &mut Store, slot: usize, (min, max): (Value, Value)) -> bool {
        let (mut intervals, result) = (self.intervals(store), interval(store, self.result));
        store.work += IMAGE_WORK;
        intervals[slot] = (min.into(), max.into());
        let (low, high) = image(self.op, intervals);
        high < result.0 || result.1 < low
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
        (0..)
            .zip(&self.operands)
            .try_for_each(|(slot, &var)| shave(store, var, |store, run| self.misses(store, slot, run)))
    }

    fn explain(&mut self, past: &dyn Past, _: &Store, _: Option<Atom>, reason: &mut Vec<Atom>) {
        for &var in self.operands.iter().chain([&self.result]) {
            reason.extend([var.at_least(past.min(var)), var.at_most(past.max(var))]);
        }
    }
}
