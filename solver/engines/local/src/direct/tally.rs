//! How often each value occurs in an allDifferent.

use arcwise_state::domain::{Domain, Value};
use rustc_hash::FxHashMap;

/// Values are counted in an array if it needs at most so many entries to a term, and else in a hash map.
const MAX_SPARSENESS: u64 = 8;

#[derive(Clone, Copy, Default)]
pub struct Entry {
    pub count: u32,
    /// The exclusive or of the variables with this value, which names the variable if it is alone.
    holders: u32,
}

pub struct Tally {
    least: Value,
    dense: Vec<Entry>,
    sparse: FxHashMap<Value, Entry>,
    /// The number of terms less the number of distinct values.
    pub clashes: u64,
    /// Whether there are no more values than terms.
    pub is_permutation: bool,
}

impl Tally {
    /// Stands for the variable of a constant term.
    pub const CONSTANT: u32 = u32::MAX;

    /// An empty tally for so many terms with these values.
    pub fn new(terms: usize, values: &Domain) -> Tally {
        let (least, span) = if terms == 0 { (0, 0) } else { (values.min(), values.max().abs_diff(values.min()) + 1) };
        let dense = vec![Entry::default(); if span <= MAX_SPARSENESS * terms as u64 { span as usize } else { 0 }];
        Tally { least, dense, sparse: FxHashMap::default(), clashes: 0, is_permutation: values.size() <= terms as u64 }
    }

    #[inline]
    pub fn entry(&self, value: Value) -> Entry {
        if self.dense.is_empty() {
            self.sparse.get(&value).copied().unwrap_or_default()
        } else {
            self.dense[(value - self.least) as usize]
        }
    }

    /// The only variable with this value.
    #[inline]
    pub fn holder(&self, value: Value) -> Option<usize> {
        let entry = self.entry(value);
        (entry.count == 1 && entry.holders != Tally::CONSTANT).then_some(entry.holders as usize)
    }

    #[inline]
    pub fn add(&mut self, var: u32, value: Value) {
        let entry = self.entry_mut(value);
        entry.count += 1;
        entry.holders ^= var;
        self.clashes += u64::from(entry.count > 1);
    }

    #[inline]
    pub fn remove(&mut self, var: u32, value: Value) {
        let entry = self.entry_mut(value);
        entry.count -= 1;
        entry.holders ^= var;
        if entry.count > 0 {
            self.clashes -= 1;
        } else if self.dense.is_empty() {
            self.sparse.remove(&value);
        }
    }

    #[inline]
    fn entry_mut(&mut self, value: Value) -> &mut Entry {
        if self.dense.is_empty() {
            self.sparse.entry(value).or_default()
        } else {
            &mut self.dense[(value - self.least) as usize]
        }
    }
}
