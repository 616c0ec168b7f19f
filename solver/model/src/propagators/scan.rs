//! A relation read in place, with next to no state: for when masks would not fit, or domains are wide.

use arcwise_state::bits;
use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Cell, Events, Outcome, Store};

use super::{Priority, Propagator, on_each};
use crate::problem::{Constraint, Extension, Form};

/// More rows of supports are scanned only when another variable was fixed.
const MAX_EAGER_ROWS: usize = 4096;

pub struct Scan<'a> {
    constraint: Constraint<'a>,
    values: Vec<Value>,
    /// How many variables were fixed at the last scan.
    fixed: Cell,
}

impl<'a> Scan<'a> {
    pub fn new(constraint: &Constraint<'a>, store: &mut Store) -> Self {
        let values = vec![0; constraint.scope.len()];
        Scan { constraint: constraint.clone(), values, fixed: store.memory.allocate([0]) }
    }
}

/// Keeps the values, or for an interval the bounds, that the valid rows use.
fn scan(extension: &Extension, scope: &[Var], values: &mut [Value], store: &mut Store) -> Outcome {
    let mut hulls = vec![(Value::MAX, Value::MIN); scope.len()];
    let mut used: Vec<Vec<u64>> = scope.iter().map(|&var| vec![0; store.indices(var).len()]).collect();
    // Most rows fail on the first fixed column, without being read whole.
    let fixed = extension
        .positions
        .iter()
        .map(|&position| scope[position as usize])
        .enumerate()
        .find(|&(_, var)| store.is_fixed(var));
    let key = fixed.map(|(column, var)| (column, store.min(var)));
    let mut read = 0;
    for row in 0..extension.relation.rows() {
        if key.is_some_and(|(column, value)| Value::from(extension.relation.value(row, column)) != value) {
            continue;
        }
        read += 1;
        if extension.read(row, values) && scope.iter().zip(&*values).all(|(&var, &value)| store.contains(var, value)) {
            for (((&var, &value), hull), used) in scope.iter().zip(&*values).zip(&mut hulls).zip(&mut used) {
                *hull = (hull.0.min(value), hull.1.max(value));
                if store.is_listed(var) {
                    bits::insert(used, store.universe(var).rank(value) as usize);
                }
            }
        }
    }
    store.work += extension.relation.rows() as u64 + 10 * read * scope.len() as u64;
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
fn look_up(extension: &Extension, scope: &[Var], open: usize, values: &mut [Value], store: &mut Store) -> Outcome {
    values.iter_mut().zip(scope).for_each(|(value, &var)| *value = store.min(var));
    let var = scope[open];
    let mut test = |value: Value, store: &mut Store| {
        values[open] = value;
        store.work += 200;
        if extension.allows(values) { Ok(()) } else { store.remove(var, value) }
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
        let (scope, Form::Extension(extension)) = (&self.constraint.scope, &*self.constraint.form) else {
            unreachable!("only a relation becomes a extension rule")
        };
        let fixed = scope.iter().filter(|&&var| store.is_fixed(var)).count();
        if !extension.supports() {
            let open = scope.iter().position(|&var| !store.is_fixed(var)).unwrap_or(0);
            if fixed + 1 >= scope.len() { look_up(extension, scope, open, &mut self.values, store) } else { Ok(()) }
        } else if extension.relation.rows() <= MAX_EAGER_ROWS || fixed as u64 != store.memory.get(self.fixed) {
            store.memory.set(self.fixed, fixed as u64);
            scan(extension, scope, &mut self.values, store)
        } else {
            Ok(())
        }
    }

    fn priority(&self) -> Priority {
        Priority::Dear
    }
}
