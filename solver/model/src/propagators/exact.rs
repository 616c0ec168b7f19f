//! A predicate that may leave 64 bits, on bounds: each variable sheds the longest run at either end on which
//! interval arithmetic refutes it.

use std::rc::Rc;

use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Events, Outcome, Store};

use super::{Past, Priority, Propagator, on_each};
use crate::model::Atom;
use crate::problem::{Op, exact};

/// The work of one operation on intervals of big integers.
const OP_WORK: u64 = 300;

pub struct Exact {
    pub scope: Box<[Var]>,
    pub code: Rc<[Op]>,
}

impl Exact {
    /// Whether the predicate fails wherever this variable lies in the run.
    fn refutes(&self, store: &mut Store, var: Var, run: (Value, Value)) -> bool {
        store.work += OP_WORK * self.code.len() as u64;
        let bounds = |at: usize| {
            if self.scope[at] == var { run } else { (store.min(self.scope[at]), store.max(self.scope[at])) }
        };
        exact::may_hold(&self.code, bounds) == Ok(false)
    }
}

impl Propagator for Exact {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        on_each(self.scope.iter().copied(), Events::BOUNDS)
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        for (var, is_low_end) in self.scope.iter().flat_map(|&var| [(var, true), (var, false)]) {
            let (min, max) = (store.min(var), store.max(var));
            let run = |count: Value| if is_low_end { (min, min + count - 1) } else { (max - count + 1, max) };
            let (mut refuted, mut open) = (0, max - min + 2);
            while open - refuted > 1 {
                let count = if refuted == 0 { 1 } else { refuted + (open - refuted) / 2 };
                *if self.refutes(store, var, run(count)) { &mut refuted } else { &mut open } = count;
            }
            if is_low_end { store.set_min(var, min + refuted) } else { store.set_max(var, max - refuted) }?;
        }
        Ok(())
    }

    fn explain(&mut self, past: &dyn Past, _: &Store, _: Option<Atom>, reason: &mut Vec<Atom>) {
        reason.extend(self.scope.iter().flat_map(|&var| [var.at_least(past.min(var)), var.at_most(past.max(var))]));
    }

    fn priority(&self) -> Priority {
        Priority::Dear
    }
}
