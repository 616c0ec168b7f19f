//! allDifferent where sets of values would be too large: a bound steps past the values that are taken,
//! and an interval may not hold more variables than values.

use arcwise_model::propagators::{Priority, Propagator, on_each};
use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Cell, Events, Outcome, Store};

pub struct Bounds {
    scope: Vec<Var>,
    /// So many variables, at the front, are fixed to values that differ.
    done: Cell,
    /// The values of those and their variables, by value.
    taken: Vec<(Value, Var)>,
    spans: Vec<(Value, Value, Var)>,
}

impl Bounds {
    pub fn new(scope: &[Var], store: &mut Store) -> Self {
        Bounds { scope: scope.to_vec(), done: store.memory.allocate([0]), taken: Vec::new(), spans: Vec::new() }
    }

    fn collect_fixed(&mut self, store: &mut Store) -> Result<usize, arcwise_state::store::Conflict> {
        let mut done = store.memory.get(self.done) as usize;
        if self.taken.len() != done {
            self.taken.clear();
            self.taken.extend(self.scope[..done].iter().map(|&var| (store.min(var), var)));
            self.taken.sort_unstable();
        }
        let open = done..self.scope.len();
        for at in open {
            let var = self.scope[at];
            if !store.is_fixed(var) {
                continue;
            }
            let value = store.min(var);
            match self.taken.binary_search_by_key(&value, |&(value, _)| value) {
                Ok(clash) => {
                    store.remove_because(var, value, |_, reason| reason.push(self.taken[clash].1.equal(value)))?
                }
                Err(place) => self.taken.insert(place, (value, var)),
            }
            self.scope.swap(at, done);
            done += 1;
            store.memory.set(self.done, done as u64);
        }
        Ok(done)
    }

    /// Fails if the variables that end by some value outnumber the values from the least start on.
    fn count_values(&mut self, store: &mut Store, open: usize) -> Outcome {
        self.spans.clear();
        let narrow = self.scope[open..].iter().filter(|&&var| store.size(var) < (self.scope.len() - open) as u64);
        self.spans.extend(narrow.map(|&var| (store.max(var), store.min(var), var)));
        self.spans.sort_unstable();
        let mut low = Value::MAX;
        for (count, &(high, min, _)) in (1..).zip(&self.spans) {
            low = low.min(min);
            if count > high - low + 1 {
                let crowd = &self.spans[..count as usize];
                store.because(|_, reason| {
                    reason.extend(crowd.iter().flat_map(|span| [span.2.at_least(low), span.2.at_most(high)]))
                });
                return store.fail();
            }
        }
        Ok(())
    }
}

impl Propagator for Bounds {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        on_each(self.scope.iter().copied(), Events::BOUNDS)
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        let done = self.collect_fixed(store)?;
        store.work += 30 * self.scope.len() as u64;
        for &var in &self.scope[done..] {
            for bound in [Store::min, Store::max] {
                while let Ok(at) = self.taken.binary_search_by_key(&bound(store, var), |&(value, _)| value) {
                    let (value, owner) = self.taken[at];
                    store.remove_because(var, value, |_, reason| reason.push(owner.equal(value)))?;
                }
            }
        }
        self.count_values(store, done)
    }

    fn priority(&self) -> Priority {
        Priority::Dear
    }
}
