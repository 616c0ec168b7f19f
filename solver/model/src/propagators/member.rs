//! Keeps the bounds of an interval variable out of the holes of its domain.

use arcwise_state::domain::Var;
use arcwise_state::store::{Events, Outcome, Store};

use super::{Priority, Propagator};

pub struct Member(pub Var);

impl Propagator for Member {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        vec![(self.0, Events::BOUNDS)]
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        let (var, universe) = (self.0, store.universe(self.0));
        let min = universe.nth(universe.rank(store.min(var)));
        let max = universe.nth(universe.rank(store.max(var) + 1) - 1);
        store.set_min(var, min)?;
        store.set_max(var, max)
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }

    fn is_idempotent(&self) -> bool {
        true
    }
}
