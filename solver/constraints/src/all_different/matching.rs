//! allDifferent by matching (Régin, AAAI 1994), on bitsets. With elimination it enforces generalised
//! arc consistency.
//!
//! Each open variable is matched to a value, and a value leads to the other values of its variable. A
//! strongly connected component that leads nowhere else is a Hall set: its values leave all other variables.

use arcwise_model::Atom;
use arcwise_model::propagators::{Priority, Propagator, on_each};
use arcwise_state::bits;
use arcwise_state::domain::Var;
use arcwise_state::kernels::{intersects, unite};
use arcwise_state::store::{Events, Outcome, Store};

use crate::value_space::ValueSpace;

const NONE: u32 = u32::MAX;

pub struct Matching {
    space: ValueSpace,
    /// Each member's value. It survives backtracking, as a start for the next matching.
    mates: Vec<u32>,
    /// The member of each value in `matched`.
    owners: Vec<u32>,
    /// The members that are not fixed, and their sets of values.
    open: Vec<u32>,
    sets: Vec<u64>,
    /// Members in the order of a search, and during augmenting, where each was reached from.
    path: Vec<u32>,
    parents: Vec<u32>,
    /// For each depth of the search, the values that its subtree leads to and those that are older.
    frames: Vec<u64>,
    scratch: Vec<u64>,
}

impl Matching {
    pub fn new(scope: &[Var], store: &Store) -> Self {
        let space = ValueSpace::new(scope, store);
        let (count, width) = (scope.len(), space.width);
        Matching {
            mates: vec![NONE; count],
            owners: vec![NONE; space.values.size() as usize],
            open: Vec::with_capacity(count),
            sets: vec![0; count * width],
            path: Vec::with_capacity(count),
            parents: vec![NONE; count],
            frames: vec![0; 2 * (count + 1) * width],
            scratch: vec![0; 3 * width],
            space,
        }
    }

    /// The arguments are empty sets of values. Arrays of a known length keep them in registers.
    #[inline(always)]
    fn filter(&mut self, store: &mut Store, [matched, seen, stacked]: [&mut [u64]; 3]) -> Outcome {
        let width = matched.len();
        self.open.clear();
        for (at, member) in self.space.members.iter().enumerate() {
            if !store.is_fixed(member.var) {
                let set = &mut self.sets[at * width..][..width];
                member.read(store, set);
                self.open.push(at as u32);
                let mate = self.mates[at] as usize;
                if self.mates[at] != NONE && bits::has(set, mate) && !bits::has(matched, mate) {
                    bits::insert(matched, mate);
                    self.owners[mate] = at as u32;
                } else {
                    self.mates[at] = NONE;
                }
            }
        }
        store.work += (2 * self.mates.len() + self.open.len() * (10 + 3 * width)) as u64;
        for at in 0..self.open.len() {
            let member = self.open[at];
            if self.mates[member as usize] == NONE && !self.augment(member, matched, seen) {
                store.because(|store, reason| self.confine(store, self.path.iter().copied(), seen, reason));
                return store.fail();
            }
        }
        self.remove_hall_sets(store, matched, seen, stacked)
    }

    /// Matches one more member, by breadth-first search. If that fails, the members in `path` have only
    /// the values in `seen`, which are too few.
    #[inline(always)]
    fn augment(&mut self, root: u32, matched: &mut [u64], seen: &mut [u64]) -> bool {
        let width = matched.len();
        seen.fill(0);
        self.path.clear();
        self.path.push(root);
        let mut next = 0;
        while let Some(&(mut member)) = self.path.get(next) {
            next += 1;
            let set = &self.sets[member as usize * width..][..width];
            if let Some(free) = first_outside(set, matched) {
                bits::insert(matched, free);
                let mut value = free as u32;
                while value != NONE {
                    self.owners[value as usize] = member;
                    value = std::mem::replace(&mut self.mates[member as usize], value);
                    member = self.parents[member as usize];
                }
                return true;
            }
            while let Some(value) = first_outside(set, seen) {
                bits::insert(seen, value);
                self.parents[self.owners[value] as usize] = member;
                self.path.push(self.owners[value]);
            }
        }
        false
    }

    /// Tarjan's search over the matched values. Free values count as older than all, so that no
    /// component that leads to one is ever closed.
    #[inline(always)]
    fn remove_hall_sets(
        &mut self,
        store: &mut Store,
        matched: &[u64],
        seen: &mut [u64],
        stacked: &mut [u64],
    ) -> Outcome {
        let width = matched.len();
        for word in 0..width {
            (seen[word], stacked[word]) = (!matched[word], !matched[word]);
        }
        self.path.clear();
        loop {
            let depth = self.path.len();
            let around = self.path.last().map_or(matched, |&member| &self.sets[member as usize * width..][..width]);
            if let Some(value) = first_outside(around, seen) {
                let member = self.owners[value];
                let (leads, older) = self.frames[2 * (depth + 1) * width..][..2 * width].split_at_mut(width);
                leads.copy_from_slice(&self.sets[member as usize * width..][..width]);
                older.copy_from_slice(stacked);
                bits::insert(seen, value);
                bits::insert(stacked, value);
                self.path.push(member);
            } else if self.path.pop().is_some() {
                let (parent, frame) = self.frames[2 * (depth - 1) * width..][..4 * width].split_at_mut(2 * width);
                let (leads, older) = frame.split_at_mut(width);
                if intersects(leads, older) {
                    unite(&mut parent[..width], leads);
                    continue;
                }
                for word in 0..width {
                    (leads[word], stacked[word]) = (stacked[word] & !older[word], older[word]);
                }
                self.reserve(store, 2 * depth * width, width)?;
            } else {
                return Ok(());
            }
        }
    }

    /// Takes the Hall set at this place of `frames` from the members outside it.
    #[inline(always)]
    fn reserve(&self, store: &mut Store, place: usize, width: usize) -> Outcome {
        let hall = &self.frames[place..][..width];
        let mut is_explained = false;
        for &member in &self.open {
            let member = member as usize;
            if intersects(&self.sets[member * width..][..width], hall) && !bits::has(hall, self.mates[member] as usize)
            {
                if !std::mem::replace(&mut is_explained, true) {
                    let members = bits::of(hall).map(|value| self.owners[value]);
                    store.because(|store, reason| self.confine(store, members, hall, reason));
                }
                self.space.members[member].remove(store, hall)?;
            }
        }
        store.work += self.open.len() as u64;
        Ok(())
    }

    /// States that these members have no values but those in `set`.
    fn confine(&self, store: &Store, members: impl Iterator<Item = u32>, set: &[u64], reason: &mut Vec<Atom>) {
        for member in members.map(|member| &self.space.members[member as usize]) {
            let values = store.universe(member.var).values().iter().enumerate();
            let outside = values.filter(|&(index, _)| !bits::has(set, member.number(index)));
            reason.extend(outside.map(|(_, &value)| member.var.unequal(value)));
        }
    }
}

#[inline(always)]
fn first_outside(set: &[u64], other: &[u64]) -> Option<usize> {
    let word = set.iter().zip(other).position(|(set, other)| set & !other != 0)?;
    Some(64 * word + (set[word] & !other[word]).trailing_zeros() as usize)
}

impl Propagator for Matching {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        on_each(self.space.members.iter().map(|member| member.var), Events::ANY)
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        store.kernels.run(
            #[inline(always)]
            || match self.space.width {
                1 => self.filter(store, [&mut [0], &mut [0], &mut [0]]),
                width => {
                    let mut scratch = std::mem::take(&mut self.scratch);
                    scratch.fill(0);
                    let (matched, rest) = scratch.split_at_mut(width);
                    let (seen, stacked) = rest.split_at_mut(width);
                    let outcome = self.filter(store, [matched, seen, stacked]);
                    self.scratch = scratch;
                    outcome
                }
            },
        )
    }

    fn priority(&self) -> Priority {
        Priority::Dear
    }

    fn is_idempotent(&self) -> bool {
        true
    }
}
