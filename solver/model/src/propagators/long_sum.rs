//! A long linear inequality, whose slack is kept up to date as its terms change.
//!
//! The terms are sorted by how much they can vary, so a run stops at the first that fits the slack.

use std::cmp::Reverse;

use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Cell, Events, Outcome, Store};
use rustc_hash::FxHashMap;

use super::linear::AtMost;
use super::{Past, Propagator};
use crate::model::{Atom, Guard, Linear};

/// The fewest terms for which keeping the slack costs less than adding it up.
pub const MIN_TERMS: usize = 16;

pub struct LongSum {
    /// The same sum, which explains and refutes the guard.
    plain: AtMost,
    guard: Guard,
    /// Each term with how much it could vary at first, and then one that cannot vary.
    terms: Vec<(Value, Var, Value)>,
    positions: FxHashMap<Var, usize>,
    /// The least value of each term, as the slack counts it.
    least: Cell,
    slack: Cell,
    /// The terms before this one are fixed.
    first_open: Cell,
}

#[inline(always)]
fn least(weight: Value, var: Var, store: &Store) -> Value {
    weight * if weight > 0 { store.min(var) } else { store.max(var) }
}

#[inline(always)]
fn range(weight: Value, var: Var, store: &Store) -> Value {
    weight.abs() * (store.max(var) - store.min(var))
}

impl LongSum {
    pub fn new(sum: Linear, guard: Guard, store: &mut Store) -> Self {
        let mut terms: Vec<_> =
            sum.terms.iter().map(|&(weight, var)| (weight, var, range(weight, var, store))).collect();
        terms.sort_by_key(|&(.., range)| Reverse(range));
        let values: Vec<Value> = terms.iter().map(|&(weight, var, _)| least(weight, var, store)).collect();
        let positions = terms.iter().map(|&(_, var, _)| var).zip(0..).collect();
        terms.push((0, Var(0), 0));
        LongSum {
            guard,
            terms,
            positions,
            least: store.memory.allocate(values.iter().map(|&value| value as u64)),
            slack: store.memory.allocate([(sum.bound - values.iter().sum::<Value>()) as u64, u64::MAX]),
            first_open: store.memory.allocate([0]),
            plain: AtMost::new(sum, guard),
        }
    }
}

impl Propagator for LongSum {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        self.plain.subscriptions()
    }

    fn is_advised(&self) -> bool {
        true
    }

    fn advise(&mut self, var: Var, store: &mut Store) -> bool {
        store.work += 10;
        let mut slack = store.memory.get(self.slack) as Value;
        if let Some(&at) = self.positions.get(&var) {
            let (now, cell) = (least(self.terms[at].0, var, store), self.least.plus(at));
            slack -= now - store.memory.get(cell) as Value;
            store.memory.set(cell, now as u64);
            store.memory.set_stamped(self.slack, slack as u64);
        }
        slack < self.terms[store.memory.get(self.first_open) as usize].2
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        let slack = store.memory.get(self.slack) as Value;
        if slack < 0 {
            return self.plain.propagate(store);
        } else if self.guard.is_some_and(|guard| store.truth(guard) != Some(true)) {
            return Ok(());
        }
        let first = store.memory.get(self.first_open) as usize;
        let mut open = first;
        for (at, &(weight, var, _)) in (first..).zip(self.terms[first..].iter().take_while(|term| term.2 > slack)) {
            store.work += 5;
            if range(weight, var, store) > slack {
                // From the least value that the slack has counted, which is all that is sure to be in it.
                let bound = (store.memory.get(self.least.plus(at)) as Value + slack).div_euclid(weight.abs());
                if weight > 0 { store.set_max(var, bound) } else { store.set_min(var, -bound) }?;
            }
            open += usize::from(open == at && store.is_fixed(var));
        }
        if open > first {
            store.memory.set(self.first_open, open as u64);
        }
        Ok(())
    }

    fn explain(&mut self, past: &dyn Past, store: &Store, atom: Option<Atom>, reason: &mut Vec<Atom>) {
        self.plain.explain(past, store, atom, reason);
    }

    fn is_idempotent(&self) -> bool {
        true
    }
}
