//! Some operand reaches the result: half of a maximum or a minimum, whose other half is inequalities.

use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Events, Outcome, Store};

use super::Propagator;
use crate::model::Atom;

/// It is written for a maximum. For a minimum every value is negated.
pub struct Reached {
    pub operands: Vec<Var>,
    pub result: Var,
    pub is_maximum: bool,
}

impl Reached {
    fn low(&self, store: &Store, var: Var) -> Value {
        if self.is_maximum { store.min(var) } else { -store.max(var) }
    }

    fn high(&self, store: &Store, var: Var) -> Value {
        if self.is_maximum { store.max(var) } else { -store.min(var) }
    }

    fn at_least(&self, var: Var, value: Value) -> Atom {
        if self.is_maximum { var.at_least(value) } else { var.at_most(-value) }
    }
}

impl Propagator for Reached {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        let (low, high) = if self.is_maximum { (Events::MIN, Events::MAX) } else { (Events::MAX, Events::MIN) };
        self.operands.iter().map(|&var| (var, high)).chain([(self.result, low)]).collect()
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        store.work += 3 * self.operands.len() as u64;
        // The result is no higher than the highest operand.
        let needed = self.low(store, self.result);
        let highest = self.operands.iter().map(|&var| self.high(store, var)).fold(needed - 1, Value::max);
        if highest < self.high(store, self.result) {
            store.because(|_, reason| reason.extend(self.operands.iter().map(|&var| !self.at_least(var, highest + 1))));
            store.apply(!self.at_least(self.result, highest + 1))?;
        }
        // If only one operand can reach it, that one does.
        let needed = self.low(store, self.result);
        let mut able = self.operands.iter().copied().filter(|&var| self.high(store, var) >= needed);
        let (Some(only), None) = (able.next(), able.next()) else { return Ok(()) };
        if self.low(store, only) < needed {
            store.because(|_, reason| {
                reason.extend(self.operands.iter().filter(|&&var| var != only).map(|&var| !self.at_least(var, needed)));
                reason.push(self.at_least(self.result, needed));
            });
            store.apply(self.at_least(only, needed))?;
        }
        Ok(())
    }
}
