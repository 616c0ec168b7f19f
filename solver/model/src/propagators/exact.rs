//! A predicate that may leave 64 bits, on bounds: each variable sheds the longest run at either end on which
//! interval arithmetic refutes it.

use std::rc::Rc;

use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Events, Outcome, Store};

use super::{Past, Priority, Propagator, on_each, shave};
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
        self.scope.iter().try_for_each(|&var| shave(store, var, |store, run| self.refutes(store, var, run)))
    }

    fn explain(&mut self, past: &dyn Past, _: &Store, _: Option<Atom>, reason: &mut Vec<Atom>) {
        reason.extend(self.scope.iter().flat_map(|&var| [var.at_least(past.min(var)), var.at_most(past.max(var))]));
    }

    fn priority(&self) -> Priority {
        Priority::Dear
    }
}
