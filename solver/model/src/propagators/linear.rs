//! Linear sums: bounds consistency for `<=`, and the last open variable for `!=`.
//!
//! Both refute their guard when the sum cannot hold. The guard's variable may be in the sum too.

use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Events, Outcome, Store};

use super::{Past, Priority, Propagator};
use crate::model::{Atom, Guard, Linear};

pub struct AtMost {
    terms: Vec<(Value, Var)>,
    bound: Value,
    guard: Guard,
}

impl AtMost {
    pub fn new(Linear { terms, bound, .. }: Linear, guard: Guard) -> Self {
        AtMost { terms, bound, guard }
    }

    #[inline(always)]
    fn filter(&self, store: &mut Store) -> Outcome {
        let is_enforced = match self.guard.map_or(Some(true), |guard| store.truth(guard)) {
            Some(false) => return Ok(()),
            truth => truth.is_some(),
        };
        store.work += 4 * self.terms.len() as u64;
        let (mut slack, mut widest) = (self.bound, 0);
        for &(weight, var) in &self.terms {
            let (at_min, at_max) = (weight * store.min(var), weight * store.max(var));
            slack -= at_min.min(at_max);
            widest = (at_max - at_min).abs().max(widest);
        }
        match self.guard {
            Some(guard) if !is_enforced && slack < 0 => {
                store.because(|store, reason| {
                    let bounds = |var| (store.min(var), store.max(var));
                    self.push_bounds(store, bounds, None, -slack - 1, reason);
                });
                return store.apply(!guard);
            }
            _ if slack < 0 => return store.fail(),
            _ if !is_enforced || widest <= slack => return Ok(()),
            _ => {}
        }
        for &(weight, var) in &self.terms {
            let (min, max) = (store.min(var), store.max(var));
            if weight.abs() * (max - min) > slack {
                if weight > 0 {
                    store.set_max(var, min + slack / weight)
                } else {
                    store.set_min(var, max + slack / weight)
                }?;
            }
        }
        Ok(())
    }

    /// States the least value of each term but `skipped`. Spends `spare` on leaving terms out, and the
    /// rest of it on a weaker bound.
    fn push_bounds(
        &self,
        store: &Store,
        bounds: impl Fn(Var) -> (Value, Value),
        skipped: Option<Var>,
        mut spare: Value,
        reason: &mut Vec<Atom>,
    ) {
        let mut last = None;
        for &(weight, var) in self.terms.iter().filter(|&&(_, var)| Some(var) != skipped) {
            let ((min, max), universe) = (bounds(var), store.universe(var));
            let gain = if weight > 0 { weight * (min - universe.min()) } else { weight * (max - universe.max()) };
            if gain <= spare {
                spare -= gain;
            } else {
                reason.push(if weight > 0 { var.at_least(min) } else { var.at_most(max) });
                last = Some(weight);
            }
        }
        if let (Some(weight), Some(atom)) = (last, reason.last_mut()) {
            atom.value -= spare / weight;
        }
    }
}

impl Propagator for AtMost {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        let terms = self.terms.iter().map(|&(weight, var)| (var, if weight > 0 { Events::MIN } else { Events::MAX }));
        terms.chain(self.guard.map(|guard| (guard.var, Events::ANY))).collect()
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        store.kernels.run(
            #[inline(always)]
            || self.filter(store),
        )
    }

    fn explain(&mut self, past: &dyn Past, store: &Store, atom: Option<Atom>, reason: &mut Vec<Atom>) {
        let mut total = 0;
        for &(weight, var) in &self.terms {
            total += weight
                * match atom {
                    Some(atom) if atom.var == var => (!atom).value,
                    _ if weight > 0 => past.min(var),
                    _ => past.max(var),
                };
        }
        let bounds = |var| (past.min(var), past.max(var));
        self.push_bounds(store, bounds, atom.map(|atom| atom.var), total - self.bound - 1, reason);
    }

    fn priority(&self) -> Priority {
        if self.terms.len() <= 3 { Priority::Cheap } else { Priority::Middling }
    }

    fn is_idempotent(&self) -> bool {
        true
    }
}

pub struct Unequal {
    pub sum: Linear,
    pub guard: Guard,
}

impl Propagator for Unequal {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        let terms = self.sum.terms.iter().map(|&(_, var)| (var, Events::BOUNDS));
        terms.chain(self.guard.map(|guard| (guard.var, Events::ANY))).collect()
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        let (mut rest, mut open) = (self.sum.bound, None);
        for &(weight, var) in &self.sum.terms {
            if store.is_fixed(var) {
                rest -= weight * store.min(var);
            } else if open.replace((weight, var)).is_some() {
                return Ok(());
            }
        }
        let fixed = |store: &Store, reason: &mut Vec<Atom>| {
            let vars = self.sum.terms.iter().map(|&(_, var)| var).filter(|&var| store.is_fixed(var));
            reason.extend(vars.map(|var| var.equal(store.min(var))));
        };
        match (open, self.guard.filter(|&guard| store.truth(guard) != Some(true))) {
            (None, open_guard) if rest == 0 => {
                store.because(fixed);
                match open_guard {
                    Some(guard) => store.apply(!guard),
                    None => store.fail(),
                }
            }
            (Some((weight, var)), None) if rest % weight == 0 => store.remove_because(var, rest / weight, fixed),
            _ => Ok(()),
        }
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }
}
