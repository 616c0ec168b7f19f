//! `x + y = z + constant` on domains of one word without holes: generalised arc consistency by shifting.

use arcwise_state::bits;
use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Events, Outcome, Store};

use super::{Past, Propagator, describe_others, on_each};
use crate::model::Atom;

pub struct Addition {
    scope: [Var; 3],
    /// The index of `z` less the indices of `x` and `y`.
    offset: Value,
}

impl Addition {
    pub fn new(scope: [Var; 3], constant: Value, store: &Store) -> Self {
        let [x, y, z] = scope.map(|var| store.universe(var).min());
        Addition { scope, offset: x + y - z - constant }
    }

    #[inline(always)]
    fn filter(&self, store: &mut Store) -> Outcome {
        let [mut x, mut y, z] = self.scope;
        if store.size(x) > store.size(y) {
            (x, y) = (y, x);
        }
        let (xs, ys, zs) = (store.indices(x)[0], store.indices(y)[0], store.indices(z)[0]);
        let (mut used_x, mut used_y, mut used_z) = (0, 0, 0);
        // Values of `x` in `down` move `y` towards the lower indices of `z`, and those in `up` to the higher.
        let below = |index: Value| u64::MAX.checked_shr((64 - index.clamp(0, 64)) as u32).unwrap_or(0);
        let down = xs & below(-self.offset) & !below(-self.offset - 63);
        let up = xs & below(64 - self.offset) & !below(-self.offset);
        for index in bits::of_word(down) {
            let shift = (-self.offset - index as Value) as u32;
            let sums = ys >> shift & zs;
            (used_x, used_y, used_z) = (used_x | u64::from(sums != 0) << index, used_y | sums << shift, used_z | sums);
        }
        for index in bits::of_word(up) {
            let shift = (self.offset + index as Value) as u32;
            let sums = ys << shift & zs;
            (used_x, used_y, used_z) = (used_x | u64::from(sums != 0) << index, used_y | sums >> shift, used_z | sums);
        }
        store.work += 10 + u64::from(xs.count_ones());
        store.keep(x, 0, used_x)?;
        store.keep(y, 0, used_y)?;
        store.keep(z, 0, used_z)
    }
}

impl Propagator for Addition {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        on_each(self.scope, Events::ANY)
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        store.kernels.run(
            #[inline(always)]
            || self.filter(store),
        )
    }

    fn explain(&mut self, past: &dyn Past, store: &Store, atom: Option<Atom>, reason: &mut Vec<Atom>) {
        describe_others(&self.scope, past, store, atom, reason);
    }

    fn is_idempotent(&self) -> bool {
        true
    }
}
