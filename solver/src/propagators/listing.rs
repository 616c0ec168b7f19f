//! A relation read in place, with no state at all: for when masks would not fit, or domains are wide.

use super::{Priority, Propagator, on_each};
use crate::bits;
use crate::domain::{Value, Var};
use crate::problem::{Constraint, Form, Listing};
use crate::store::{Events, Outcome, Store};

/// The most rows of supports to scan while several variables are open.
const MAX_EAGER_ROWS: usize = 4096;

pub struct Scan<'a> {
    constraint: Constraint<'a>,
    values: Vec<Value>,
}

impl<'a> Scan<'a> {
    pub fn new(constraint: &Constraint<'a>) -> Self {
        Scan { constraint: constraint.clone(), values: vec![0; constraint.scope.len()] }
    }
}

/// Keeps the values, or for an interval the bounds, that the valid rows use.
fn scan(listing: &Listing, scope: &[Var], values: &mut [Value], store: &mut Store) -> Outcome {
    let mut hulls = vec![(Value::MAX, Value::MIN); scope.len()];
    let mut used: Vec<Vec<u64>> = scope.iter().map(|&var| vec![0; store.indices(var).len()]).collect();
    for row in 0..listing.relation.rows() {
        if listing.read(row, values) && scope.iter().zip(&*values).all(|(&var, &value)| store.contains(var, value)) {
            for (((&var, &value), hull), used) in scope.iter().zip(&*values).zip(&mut hulls).zip(&mut used) {
                *hull = (hull.0.min(value), hull.1.max(value));
                if store.is_listed(var) {
                    bits::insert(used, store.universe(var).rank(value) as usize);
                }
            }
        }
    }
    store.work += 5 * listing.relation.rows() as u64 * scope.len() as u64;
    for ((&var, (low, high)), used) in scope.iter().zip(hulls).zip(used) {
        if low > high {
            return store.fail();
        }
        used.into_iter().enumerate().try_for_each(|(word, mask)| store.keep(var, word, mask))?;
        store.set_min(var, low)?;
        store.set_max(var, high)?;
    }
    Ok(())
}

/// Looks up the values of the one open variable: all of them, or for an interval those at its ends.
fn look_up(listing: &Listing, scope: &[Var], open: usize, values: &mut [Value], store: &mut Store) -> Outcome {
    values.iter_mut().zip(scope).for_each(|(value, &var)| *value = store.min(var));
    let var = scope[open];
    let mut test = |value: Value, store: &mut Store| {
        values[open] = value;
        store.work += 200;
        if listing.allows(values) { Ok(()) } else { store.remove(var, value) }
    };
    for word in 0..store.indices(var).len() {
        bits::of_word(store.indices(var)[word]).try_for_each(|bit| test(store.value(var, 64 * word + bit), store))?;
    }
    test(store.min(var), store)?;
    test(store.max(var), store)
}

impl Propagator for Scan<'_> {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        on_each(self.constraint.scope.iter().copied(), Events::ANY)
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        let (scope, Form::Listing(listing)) = (&self.constraint.scope, &*self.constraint.form) else {
            unreachable!("only a relation becomes a listing rule")
        };
        let mut open = (0..scope.len()).filter(|&position| !store.is_fixed(scope[position]));
        let (first, is_alone) = (open.next().unwrap_or(0), open.next().is_none());
        let is_wide = |&var: &Var| !store.is_listed(var) && store.size(var) > MAX_EAGER_ROWS as u64;
        if listing.supports() && (scope.iter().any(is_wide) || (!is_alone && listing.relation.rows() <= MAX_EAGER_ROWS))
        {
            scan(listing, scope, &mut self.values, store)
        } else if is_alone {
            look_up(listing, scope, first, &mut self.values, store)
        } else {
            Ok(())
        }
    }

    fn priority(&self) -> Priority {
        Priority::Dear
    }
}
