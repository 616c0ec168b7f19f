//! Merges the binary constraints on one pair of variables, whose conjunction prunes more than they do.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use arcwise_model::Binary;
use arcwise_model::tabulate::Matrix;
use rustc_hash::FxHashMap;

/// Words of new matrices to make at most.
const BUDGET: usize = 4 << 20;

pub fn merge_binaries(binaries: &mut Vec<Binary>) {
    let mut kept: Vec<Binary> = Vec::with_capacity(binaries.len());
    let mut by_pair = FxHashMap::with_capacity_and_hasher(binaries.len(), Default::default());
    // The parts stay alive in `binaries` and in this map, so their addresses are sound keys.
    let mut merged = FxHashMap::default();
    let mut spent = 0;
    for binary in binaries.iter() {
        let [x, y] = binary.scope;
        match by_pair.entry((x.min(y), x.max(y))) {
            Entry::Occupied(entry) if spent < BUDGET => {
                let first: &mut Binary = &mut kept[*entry.get()];
                let side = usize::from(first.scope != binary.scope);
                let key = (Rc::as_ptr(&first.matrix), Rc::as_ptr(&binary.matrix), side);
                let matrix = merged.entry(key).or_insert_with(|| {
                    let mut both = first.matrix.supports[0].clone();
                    both.words
                        .iter_mut()
                        .zip(&binary.matrix.supports[side].words)
                        .for_each(|(word, other)| *word &= other);
                    spent += both.words.len() + both.columns * both.rows.div_ceil(64);
                    Rc::new(Matrix::new(both))
                });
                first.matrix = matrix.clone();
            }
            entry => {
                entry.or_insert(kept.len());
                kept.push(binary.clone());
            }
        }
    }
    *binaries = kept;
}
