//! Compact-Table for allowed rows with stars, which it never expands (Verhaeghe, Lecoutre and Schaus, AAAI 2017).

use std::rc::Rc;

use arcwise_state::bits;
use arcwise_state::domain::Var;
use arcwise_state::store::{Cell, Events, Outcome, Store};

use super::{Past, Propagator, on_each};
use crate::model::{Atom, ShortMasks};

pub struct ShortTable {
    scope: Box<[Var]>,
    masks: Rc<ShortMasks>,
    /// The set of rows that are still valid.
    live: Cell,
    /// The positions of its words, and how many of the first are not zero.
    places: Vec<u32>,
    length: Cell,
    /// For each column, the domain that the live rows are valid for.
    seen: Vec<Cell>,
    /// For each mask, the word in which it last met a live row.
    residues: Vec<u32>,
    scratch: Vec<u64>,
}

impl ShortTable {
    pub fn new(scope: &[Var], masks: &Rc<ShortMasks>, store: &mut Store) -> Self {
        let universe = |starts: &[usize]| store.memory.allocate(bits::full(starts[1] - starts[0] - 1));
        let seen = masks.starts.windows(2).map(universe).collect();
        ShortTable {
            scope: scope.into(),
            masks: masks.clone(),
            live: store.memory.allocate(bits::full(masks.rows)),
            places: (0..masks.words as u32).collect(),
            length: store.memory.allocate([bits::words_for(masks.rows) as u64]),
            seen,
            residues: vec![0; masks.starts[scope.len()]],
            scratch: Vec::new(),
        }
    }

    /// Drops the rows that name a value which the column has lost. Returns how many words are left.
    #[inline(always)]
    fn update(&mut self, column: usize, mut length: usize, store: &mut Store) -> usize {
        let left = store.indices(self.scope[column]);
        let seen = store.memory.slice(self.seen[column], left.len());
        if left.iter().zip(seen).all(|(left, seen)| left == seen) {
            return length;
        }
        // Unite the masks of the lost values, or if fewer are left, theirs and that of the stars.
        let (count, lost) = (bits::count(left), bits::count(seen) - bits::count(left));
        let (places, by_lost) = (&self.places[..length], lost <= count);
        let stars = self.masks.stars(column);
        self.scratch.clear();
        self.scratch.extend(places.iter().map(|&place| if by_lost { 0 } else { stars[place as usize] }));
        for (word, (&left, &seen)) in left.iter().zip(seen).enumerate() {
            for bit in bits::of_word(if by_lost { seen & !left } else { left }) {
                let mask = self.masks.exact(column, 64 * word + bit);
                self.scratch.iter_mut().zip(places).for_each(|(union, &place)| *union |= mask[place as usize]);
            }
        }
        store.work += 20 + (length as u64 + 2) * (lost.min(count) as u64 + 3);
        // Apply the union, and move the words that become zero behind the others.
        for at in (0..length).rev() {
            let cell = self.live.plus(self.places[at] as usize);
            let old = store.memory.get(cell);
            let new = old & if by_lost { !self.scratch[at] } else { self.scratch[at] };
            if new != old {
                store.memory.set(cell, new);
            }
            if new == 0 {
                length -= 1;
                self.places.swap(at, length);
            }
        }
        self.note_seen(column, store);
        length
    }

    #[inline(always)]
    fn note_seen(&self, column: usize, store: &mut Store) {
        for word in 0..store.indices(self.scope[column]).len() {
            let (cell, left) = (self.seen[column].plus(word), store.indices(self.scope[column])[word]);
            if store.memory.get(cell) != left {
                store.memory.set(cell, left);
            }
        }
    }

    /// Removes the values of a column that no live row names, unless one has a star there.
    #[inline(always)]
    fn filter(&mut self, column: usize, length: usize, store: &mut Store) -> Outcome {
        let (var, masks, places) = (self.scope[column], &*self.masks, &self.places[..length]);
        let residues = &mut self.residues[masks.starts[column]..];
        let is_met = |mask: &[u64], residue: &mut u32, store: &mut Store| {
            let live = store.memory.slice(self.live, mask.len());
            let meets = |&place: &u32| live[place as usize] & mask[place as usize] != 0;
            if meets(residue) {
                store.work += 3;
                return true;
            }
            let found = places.iter().position(meets).inspect(|&at| *residue = places[at]);
            store.work += 8 + found.unwrap_or(length) as u64;
            found.is_some()
        };
        if store.is_fixed(var) || is_met(masks.stars(column), &mut residues[0], store) {
            return Ok(());
        }
        for word in 0..store.indices(var).len() {
            let mut kept = 0;
            for bit in bits::of_word(store.indices(var)[word]) {
                let index = 64 * word + bit;
                kept |= u64::from(is_met(masks.exact(column, index), &mut residues[1 + index], store)) << bit;
            }
            store.keep(var, word, kept)?;
        }
        self.note_seen(column, store);
        Ok(())
    }
}

impl Propagator for ShortTable {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        on_each(self.scope.iter().copied(), Events::ANY)
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        store.kernels.run(
            #[inline(always)]
            || {
                store.work += 8 * self.scope.len() as u64;
                let before = store.memory.get(self.length) as usize;
                let length = (0..self.scope.len()).fold(before, |length, column| self.update(column, length, store));
                if length == 0 {
                    return store.fail();
                } else if length < before {
                    store.memory.set(self.length, length as u64);
                }
                (0..self.scope.len()).try_for_each(|column| self.filter(column, length, store))
            },
        )
    }

    /// Each row that allows the removed value had lost another. Covers those rows greedily.
    fn explain(&mut self, past: &dyn Past, store: &Store, atom: Option<Atom>, reason: &mut Vec<Atom>) {
        let (masks, scope, open) = (&*self.masks, &self.scope, &mut self.scratch);
        let own = atom.and_then(|atom| scope.iter().position(|&var| var == atom.var));
        open.clear();
        match atom.zip(own) {
            Some((atom, column)) => {
                let exact = masks.exact(column, store.universe(atom.var).rank(atom.value) as usize);
                open.extend(exact.iter().zip(masks.stars(column)).map(|(exact, stars)| exact | stars));
            }
            None => open.extend(bits::full(masks.rows)),
        }
        // For each fixed variable, the atom of the reason that takes one value from it.
        let mut said: Vec<Option<usize>> = vec![None; scope.len()];
        for word in 0..open.len() {
            while open[word] != 0 {
                // Of the row's lost values, that of a fixed variable is best: one atom states all its losses.
                let cells = masks.row(64 * word + open[word].trailing_zeros() as usize).enumerate();
                let (column, index, fixed) = cells
                    .filter_map(|(column, cell)| Some((column, cell?)))
                    .filter(|&(column, index)| Some(column) != own && !past.had(scope[column], index))
                    .map(|(column, index)| (column, index, past.fixed_index(scope[column])))
                    .min_by_key(|&(column, _, fixed)| (said[column].is_none(), fixed.is_none()))
                    .expect("the row is dead");
                let var = scope[column];
                if let (Some(at), Some(fixed)) = (said[column], fixed) {
                    reason[at] = var.equal(store.value(var, fixed));
                    let allowed = masks.exact(column, fixed).iter().zip(masks.stars(column));
                    open.iter_mut().zip(allowed).for_each(|(open, (exact, stars))| *open &= exact | stars);
                } else {
                    said[column] = fixed.map(|_| reason.len());
                    reason.push(var.unequal(store.value(var, index)));
                    open.iter_mut().zip(masks.exact(column, index)).for_each(|(open, exact)| *open &= !exact);
                }
            }
        }
    }

    fn explanation_work(&self) -> u64 {
        (self.scope.len() * (40 + self.masks.words)) as u64
    }

    fn is_idempotent(&self) -> bool {
        true
    }
}
