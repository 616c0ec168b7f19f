//! `x != y or z != w or ...`: when all pairs but one are equal, the last must differ.

use arcwise_state::domain::Var;
use arcwise_state::store::{Events, Outcome, Store};

use super::{Priority, Propagator, on_each};
use crate::model::Atom;

pub struct SomeDiffer {
    pub pairs: Vec<[Var; 2]>,
}

impl Propagator for SomeDiffer {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        on_each(self.pairs.concat(), Events::FIXED)
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        // The one open variable, and the value that would make all its pairs equal.
        let mut last = None;
        for &[x, y] in &self.pairs {
            let open = match (store.is_fixed(x), store.is_fixed(y)) {
                (true, true) if store.min(x) == store.min(y) => continue,
                (true, false) => (y, store.min(x)),
                (false, true) => (x, store.min(y)),
                _ => return Ok(()),
            };
            if last.replace(open).is_some_and(|other| other != open) {
                return Ok(());
            }
        }
        let fixed = |store: &Store, reason: &mut Vec<Atom>| {
            let vars = self.pairs.as_flattened().iter().filter(|&&var| store.is_fixed(var));
            reason.extend(vars.map(|&var| var.equal(store.min(var))));
        };
        match last {
            Some((var, value)) => store.remove_because(var, value, fixed),
            None => {
                store.because(fixed);
                store.fail()
            }
        }
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }

    fn is_idempotent(&self) -> bool {
        true
    }
}
