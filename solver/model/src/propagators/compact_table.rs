//! Compact-Table: generalised arc consistency for a table of allowed tuples (Demeulenaere et al., CP 2016).
//!
//! In place of residues, a sample of the live rows shows most supported values at once, through their
//! signatures. Only the others are sought by their masks.

use std::rc::Rc;

use arcwise_state::bits;
use arcwise_state::domain::Var;
use arcwise_state::kernels::{intersects, unite};
use arcwise_state::store::{Events, Outcome, Store};

use super::live_rows::LiveRows;
use super::{Past, Propagator, on_each};
use crate::model::{Atom, Masks};

/// With at most so many live rows to a word, a list of rows is quicker to filter than masks.
const MAX_LISTED_ROWS_PER_WORD: usize = 4;

/// How many live rows to sample.
const SAMPLE: usize = 64;

pub struct CompactTable {
    scope: Box<[Var]>,
    masks: Rc<Masks>,
    live: LiveRows,
    /// Whether the values that no row uses were removed. A guard may put this off to any level.
    has_started: arcwise_state::store::Cell,
    scratch: Vec<u64>,
}

impl CompactTable {
    pub fn new(scope: &[Var], masks: &Rc<Masks>, store: &mut Store) -> Self {
        let depth = store.memory.allocate([1, 0]);
        let live = LiveRows::new(masks, |column| store.cell(scope[column]), depth);
        let (scope, masks) = (scope.into(), masks.clone());
        CompactTable { scope, masks, live, has_started: depth.plus(1), scratch: Vec::new() }
    }

    /// `lost` and `used` are empty signatures. Arrays of a known length keep them in registers.
    #[inline(always)]
    fn filter(&mut self, store: &mut Store, lost: &mut [u64], used: &mut [u64]) -> Outcome {
        let width = used.len();
        let frame = self.live.read_domains(store, width);
        lost.copy_from_slice(&self.live.lost[..width]);
        store.work += 40 + 8 * self.masks.pieces.len() as u64;
        let has_lost = lost.iter().any(|&word| word != 0);
        if store.memory.get(self.has_started) == 0 {
            store.memory.set(self.has_started, 1);
        } else if !has_lost {
            return Ok(());
        }
        if has_lost && !frame.is_list {
            self.live.drop_by_masks(&self.masks, store, width);
            let frame = self.live.top();
            if frame.rows * width.div_ceil(4) <= MAX_LISTED_ROWS_PER_WORD * frame.length {
                self.live.list();
            }
        }
        if self.live.top().is_list {
            self.live.drop_by_signatures(&self.masks, store, lost, used);
        } else {
            self.find_supports(store, used);
        }
        if has_lost {
            self.live.domains[..width].copy_from_slice(used);
            self.live.settle(width);
        }
        self.masks.pieces.iter().try_for_each(|piece| store.keep(self.scope[piece.column], piece.word, piece.of(used)))
    }

    #[inline(always)]
    fn find_supports(&self, store: &mut Store, used: &mut [u64]) {
        let (places, words) = self.live.contents();
        let width = used.len();
        let signature = |place: u32, bit: u32| &self.masks.signatures[(64 * place + bit) as usize * width..][..width];
        // Sorted rows have like values at like places in their words, so the bit to take moves on.
        for (turn, at) in (0..places.len()).step_by(places.len().div_ceil(SAMPLE).max(1)).enumerate() {
            let turn = 23 * turn as u32;
            unite(used, signature(places[at], (words[at].rotate_right(turn).trailing_zeros() + turn) % 64));
        }
        let mut visited = places.len().min(SAMPLE) * (2 + width / 2);
        for piece in &self.masks.pieces {
            let mut doubtful = piece.of(&self.live.domains) & !piece.of(used);
            while doubtful != 0 {
                let mask = self.masks.mask(piece.column, 64 * piece.word + doubtful.trailing_zeros() as usize);
                let found = places.iter().zip(words).position(|(&place, word)| word & mask[place as usize] != 0);
                if let Some(at) = found {
                    unite(used, signature(places[at], (words[at] & mask[places[at] as usize]).trailing_zeros()));
                }
                visited += 8 + found.unwrap_or(places.len());
                doubtful &= (doubtful - 1) & !piece.of(used);
            }
        }
        store.work += 2 * visited as u64;
    }
}

impl Propagator for CompactTable {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        on_each(self.scope.iter().copied(), Events::ANY)
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        store.kernels.run(
            #[inline(always)]
            || match self.masks.width {
                1 => self.filter(store, &mut [0; 1], &mut [0; 1]),
                2 => self.filter(store, &mut [0; 2], &mut [0; 2]),
                4 => self.filter(store, &mut [0; 4], &mut [0; 4]),
                width => {
                    let mut scratch = std::mem::take(&mut self.scratch);
                    scratch.clear();
                    scratch.resize(2 * width, 0);
                    let (lost, used) = scratch.split_at_mut(width);
                    let outcome = self.filter(store, lost, used);
                    self.scratch = scratch;
                    outcome
                }
            },
        )
    }

    /// Each row with the removed value had lost another. Picks such values greedily, those of fixed
    /// variables first, as one atom states them all.
    fn explain(&mut self, past: &dyn Past, store: &Store, atom: Option<Atom>, reason: &mut Vec<Atom>) {
        let atom = atom.expect("a table fails only by emptying a domain");
        let (masks, width) = (&self.masks, self.masks.width);
        self.scratch.clear();
        self.scratch.resize(3 * width, 0);
        let (lost, chosen) = self.scratch.split_at_mut(2 * width);
        for piece in masks.pieces.iter().filter(|piece| self.scope[piece.column] != atom.var) {
            let var = self.scope[piece.column];
            let gone = bits::of_word(piece.all).filter(|bit| !past.had(var, 64 * piece.word + bit));
            let rank = usize::from(past.fixed_index(var).is_none());
            lost[rank * width + piece.slot] |= gone.fold(0, |word, bit| word | 1 << bit) << piece.shift;
        }
        let column = self.scope.iter().position(|&var| var == atom.var).expect("it prunes its own variables");
        for row in bits::of(masks.mask(column, store.universe(atom.var).rank(atom.value) as usize)) {
            let signature = masks.signature(row);
            if !intersects(signature, chosen) {
                let at = (0..2 * width).find(|at| lost[*at] & signature[at % width] != 0).expect("the row is dead");
                chosen[at % width] |= 1 << (lost[at] & signature[at % width]).trailing_zeros();
            }
        }
        for piece in masks.pieces.iter().filter(|piece| piece.of(chosen) != 0) {
            let (var, indices) = (self.scope[piece.column], piece.of(chosen));
            match past.fixed_index(var) {
                Some(index) if indices.count_ones() > 1 => reason.push(var.equal(store.value(var, index))),
                _ => reason
                    .extend(bits::of_word(indices).map(|bit| var.unequal(store.value(var, 64 * piece.word + bit)))),
            }
        }
    }

    fn explanation_work(&self) -> u64 {
        let values: u64 = self.masks.pieces.iter().map(|piece| u64::from(piece.all.count_ones())).sum();
        4 * values + self.masks.words as u64 + 5 * self.masks.rows as u64 * self.scope.len() as u64 / values
    }

    fn is_idempotent(&self) -> bool {
        true
    }
}
