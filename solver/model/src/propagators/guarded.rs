//! Runs a propagator only while its guard holds.

use arcwise_state::domain::Var;
use arcwise_state::store::{Events, Outcome, Store};

use super::{Past, Priority, Propagator};
use crate::model::{Atom, Guard};

struct Guarded<'a> {
    guard: Atom,
    inner: Box<dyn Propagator + 'a>,
}

/// The learning engine adds the guard to every reason itself.
pub fn under<'a>(guard: Guard, inner: Box<dyn Propagator + 'a>) -> Box<dyn Propagator + 'a> {
    match guard {
        Some(guard) => Box::new(Guarded { guard, inner }),
        None => inner,
    }
}

impl Propagator for Guarded<'_> {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        [self.inner.subscriptions(), vec![(self.guard.var, Events::ANY)]].concat()
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        if store.truth(self.guard) == Some(true) { self.inner.propagate(store) } else { Ok(()) }
    }

    fn explain(&mut self, past: &dyn Past, store: &Store, atom: Option<Atom>, reason: &mut Vec<Atom>) {
        self.inner.explain(past, store, atom, reason);
    }

    fn explanation_work(&self) -> u64 {
        self.inner.explanation_work()
    }

    fn priority(&self) -> Priority {
        self.inner.priority()
    }

    fn is_idempotent(&self) -> bool {
        self.inner.is_idempotent()
    }
}
