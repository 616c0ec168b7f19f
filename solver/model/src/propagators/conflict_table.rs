//! Compact-Table for forbidden tuples (Verhaeghe et al., AAAI 2017): a value goes when the live rows
//! that use it are as many as the tuples that do. The rows must be distinct.

use std::rc::Rc;

use arcwise_state::bits;
use arcwise_state::domain::Var;
use arcwise_state::store::{Events, Outcome, Store};

use super::live_rows::LiveRows;
use super::{Past, Propagator, describe_others, on_each};
use crate::model::{Atom, Masks};

pub struct ConflictTable {
    scope: Box<[Var]>,
    masks: Rc<Masks>,
    live: LiveRows,
    sizes: Vec<u64>,
}

impl ConflictTable {
    pub fn new(scope: &[Var], masks: &Rc<Masks>, store: &mut Store) -> Self {
        let depth = store.memory.allocate([1]);
        let live = LiveRows::new(masks, |column| store.cell(scope[column]), depth);
        ConflictTable { scope: scope.into(), masks: masks.clone(), live, sizes: vec![0; scope.len()] }
    }

    #[inline(always)]
    fn filter(&mut self, store: &mut Store) -> Outcome {
        let width = self.masks.width;
        self.sizes.iter_mut().zip(&self.scope).for_each(|(size, &var)| *size = store.size(var));
        store.work += 10 + 5 * self.scope.len() as u64;
        let tuples = self.sizes.iter().fold(1u64, |product, &size| product.saturating_mul(size));
        let largest = self.sizes.iter().copied().max().unwrap_or(1);
        // The rows need no update while even the stale ones are too few to cover any value.
        if tuples / largest > self.live.read_domains(store, width).rows as u64 {
            return Ok(());
        }
        if self.live.lost.iter().any(|&word| word != 0) {
            self.live.drop_by_masks(&self.masks, store, width);
            self.live.settle(width);
        }
        let (rows, (places, words)) = (self.live.top().rows as u64, self.live.contents());
        for piece in &self.masks.pieces {
            let per_value = tuples / self.sizes[piece.column];
            if per_value > rows {
                continue;
            }
            let mut covered = 0;
            for bit in bits::of_word(piece.of(&self.live.domains)) {
                let mask = self.masks.mask(piece.column, 64 * piece.word + bit);
                let mut count = 0;
                for (&place, word) in places.iter().zip(words) {
                    count += u64::from((word & mask[place as usize]).count_ones());
                }
                covered |= u64::from(count == per_value) << bit;
                store.work += 4 + places.len() as u64;
            }
            store.keep(self.scope[piece.column], piece.word, !covered)?;
        }
        Ok(())
    }
}

impl Propagator for ConflictTable {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        on_each(self.scope.iter().copied(), Events::ANY)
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
