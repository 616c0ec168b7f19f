//! Every way to shrink a domain. Each does nothing if it removes nothing.

use super::{Cause, Change, Conflict, Events, Outcome, Store, Summary};
use crate::atom::{Atom, Test};
use crate::bits;
use crate::domain::{Value, Var};

/// The work of a change, with waking for it and undoing it.
const CHANGE_WORK: u64 = 12;

impl Store {
    /// Keeps only `mask` of one word of a listed variable.
    #[inline(always)]
    pub fn keep(&mut self, var: Var, word: usize, mask: u64) -> Outcome {
        let removed = self.memory.get(self.cell(var).plus(word)) & !mask;
        if removed == 0 {
            return Ok(());
        }
        self.record(Change::Removed { var, word, indices: removed });
        self.take_out(var, word, removed)
    }

    #[inline(always)]
    pub fn remove_index(&mut self, var: Var, index: usize) -> Outcome {
        self.keep(var, index / 64, !(1 << (index % 64)))
    }

    /// An interval variable loses the value only if it is a bound.
    #[inline]
    pub fn remove(&mut self, var: Var, value: Value) -> Outcome {
        if self.is_listed(var) {
            self.universe(var).index_of(value).map_or(Ok(()), |index| self.remove_index(var, index))
        } else if value == self.min(var) {
            self.set_min(var, value + 1)
        } else if value == self.max(var) {
            self.set_max(var, value - 1)
        } else {
            Ok(())
        }
    }

    /// Removes a value for a reason, which for an interval variable also takes the bound that moves.
    pub fn remove_because(&mut self, var: Var, value: Value, reason: impl FnOnce(&Store, &mut Vec<Atom>)) -> Outcome {
        let bound = match self.is_listed(var) {
            true if self.contains(var, value) => None,
            false if value == self.min(var) => Some(var.at_least(value)),
            false if value == self.max(var) => Some(var.at_most(value)),
            _ => return Ok(()),
        };
        self.because(|store, atoms| {
            reason(store, atoms);
            atoms.extend(bound);
        });
        self.remove(var, value)
    }

    #[inline(always)]
    pub fn set_min(&mut self, var: Var, min: Value) -> Outcome {
        if min <= self.min(var) { Ok(()) } else { self.clamp(var.at_least(min), min, Value::MAX) }
    }

    #[inline(always)]
    pub fn set_max(&mut self, var: Var, max: Value) -> Outcome {
        if max >= self.max(var) { Ok(()) } else { self.clamp(var.at_most(max), Value::MIN, max) }
    }

    pub fn apply(&mut self, atom: Atom) -> Outcome {
        match atom.test {
            Test::Equal => self.clamp(atom, atom.value, atom.value),
            Test::Unequal => self.remove(atom.var, atom.value),
            Test::AtMost => self.set_max(atom.var, atom.value),
            Test::AtLeast => self.set_min(atom.var, atom.value),
        }
    }

    /// Reports a conflict that is no change to any one variable.
    pub fn fail(&mut self) -> Outcome {
        self.record(Change::Failed);
        Err(Conflict)
    }

    /// Gives the reason for the running propagator's next changes, as atoms that hold now. It is worked
    /// out only for the learning engine.
    #[inline(always)]
    pub fn because(&mut self, reason: impl FnOnce(&Store, &mut Vec<Atom>)) {
        if self.log.is_some()
            && let Some(mut log) = self.log.take()
        {
            let start = log.atoms.len() as u32;
            reason(self, &mut log.atoms);
            self.work += 4 * (log.atoms.len() as u64 - u64::from(start));
            self.cause = Cause::Given { propagator: self.author, start, end: log.atoms.len() as u32 };
            self.log = Some(log);
        }
    }

    #[inline(always)]
    fn record(&mut self, change: Change) {
        if let Some(log) = &mut self.log {
            log.records.push((change, self.cause));
        }
    }

    /// Enforces an atom that amounts to `low..=high`.
    fn clamp(&mut self, atom: Atom, low: Value, high: Value) -> Outcome {
        let var = atom.var;
        self.record(Change::Holds(atom));
        let (min, max) = (self.min(var), self.max(var));
        let (low, high) = (low.max(min), high.min(max));
        if low > high {
            return Err(Conflict);
        }
        if self.is_listed(var) {
            let (start, end) = (self.universe(var).rank(low) as usize, self.universe(var).rank(high + 1) as usize);
            let below =
                |index: usize, word: usize| u64::MAX.checked_shr((64 * (word + 1)).saturating_sub(index) as u32);
            for word in self.least_index(var) / 64..=self.greatest_index(var) / 64 {
                let kept = below(end, word).unwrap_or(0) & !below(start, word).unwrap_or(0);
                match self.indices(var)[word] & !kept {
                    0 => {}
                    removed => self.take_out(var, word, removed)?,
                }
            }
        } else if (low, high) != (min, max) {
            let first = self.cell(var);
            if low != min {
                self.memory.set_stamped(first, low as u64);
            }
            if high != max {
                self.memory.set_stamped(first.plus(2), high as u64);
            }
            self.changed(var, Events::of(low != min, high != max, low == high));
        }
        Ok(())
    }

    /// Removes indices that are present.
    #[inline(always)]
    fn take_out(&mut self, var: Var, word: usize, removed: u64) -> Outcome {
        let layout = &self.layouts[var.position()];
        if layout.words > 1 {
            return self.take_out_of_many(var, word, removed);
        }
        let left = self.memory.get(layout.first) ^ removed;
        if left == 0 {
            return Err(Conflict);
        }
        self.memory.set(layout.first, left);
        let lost_least = removed.trailing_zeros() < left.trailing_zeros();
        self.changed(var, Events::of(lost_least, removed > left, left & (left - 1) == 0));
        Ok(())
    }

    fn take_out_of_many(&mut self, var: Var, word: usize, removed: u64) -> Outcome {
        let layout = &self.layouts[var.position()];
        let (first, words, old) = (layout.first, layout.words as usize, self.summary(layout));
        let mut new = Summary { size: old.size - removed.count_ones() as usize, ..old };
        if new.size == 0 {
            return Err(Conflict);
        }
        self.memory.set(first.plus(word), self.memory.get(first.plus(word)) ^ removed);
        let set = self.memory.slice(first, words);
        if !bits::has(set, old.least) {
            let word = (word..words).find(|&word| set[word] != 0).unwrap_or(word);
            new.least = 64 * word + set[word].trailing_zeros() as usize;
        }
        if !bits::has(set, old.greatest) {
            let word = (0..=word).rfind(|&word| set[word] != 0).unwrap_or(word);
            new.greatest = 64 * word + 63 - set[word].leading_zeros() as usize;
        }
        self.memory.set(first.plus(words), new.pack());
        self.changed(var, Events::of(new.least != old.least, new.greatest != old.greatest, new.size == 1));
        Ok(())
    }

    #[inline(always)]
    fn changed(&mut self, var: Var, events: Events) {
        self.work += CHANGE_WORK;
        self.changes.note(var, events, self.author);
    }
}
