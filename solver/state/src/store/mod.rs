//! The current domains: bitsets of indices for listed variables, and intervals for the others.
//!
//! This file reads them, and `narrow` changes them.

mod changes;
mod log;
mod memory;
mod narrow;

use std::rc::Rc;

pub use changes::{Changes, Events, NOBODY, Pending};
pub use log::{Cause, Change, Log};
pub use memory::{Cell, Memory};

use crate::atom::{Atom, Test};
use crate::bits;
use crate::domain::{Domain, Value, Var};
use crate::kernels::Kernels;

/// A domain would be empty. The store is then of no use until it backtracks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conflict;

pub type Outcome = Result<(), Conflict>;

pub struct Store {
    pub memory: Memory,
    pub changes: Changes,
    pub kernels: Kernels,
    /// Counted work, in units of about a nanosecond.
    pub work: u64,
    /// Words of masks that tables have read to update their rows.
    pub mask_words: u64,
    /// The propagator that is running, or [`NOBODY`].
    pub author: u32,
    /// Present in the learning engine, and then every change is recorded with `cause`.
    pub log: Option<Log>,
    pub cause: Cause,
    layouts: Vec<Layout>,
    domains: Vec<Domain>,
}

/// Where a variable's state lies.
///
/// - An interval is four cells: the minimum, its stamp, the maximum, its stamp.
/// - A set of one word is that word.
/// - A longer set is its words and then a [`Summary`].
struct Layout {
    first: Cell,
    /// Zero for an interval.
    words: u32,
    /// The value of each index, unless that is `base + index`.
    values: Option<Rc<[Value]>>,
    base: Value,
}

/// The size and the extreme indices of a set of several words.
#[derive(Clone, Copy)]
struct Summary {
    size: usize,
    least: usize,
    greatest: usize,
}

impl Summary {
    #[inline(always)]
    fn unpack(word: u64) -> Summary {
        let field = |shift: u32| usize::from((word >> shift) as u16);
        Summary { size: field(0), least: field(16), greatest: field(32) }
    }

    #[inline(always)]
    fn pack(self) -> u64 {
        self.size as u64 | (self.least as u64) << 16 | (self.greatest as u64) << 32
    }
}

impl Store {
    pub fn new(domains: &[Domain], listed: &[bool], kernels: Kernels) -> Store {
        let mut memory = Memory::default();
        let lay_out = |(domain, &listed): (&Domain, &bool)| {
            if !listed {
                let first = memory.allocate([domain.min() as u64, 0, domain.max() as u64, 0]);
                return Layout { first, words: 0, values: None, base: 0 };
            }
            let size = domain.size() as usize;
            let summary = (size > 64).then(|| Summary { size, least: 0, greatest: size - 1 }.pack());
            Layout {
                first: memory.allocate(bits::full(size).chain(summary)),
                words: bits::words_for(size) as u32,
                values: domain.has_holes().then(|| domain.values().clone()),
                base: domain.min(),
            }
        };
        let layouts: Vec<Layout> = domains.iter().zip(listed).map(lay_out).collect();
        Store {
            memory,
            changes: Changes::new(layouts.len()),
            kernels,
            work: 0,
            mask_words: 0,
            author: NOBODY,
            log: None,
            cause: Cause::Propagator(NOBODY),
            layouts,
            domains: domains.to_vec(),
        }
    }

    pub fn variable_count(&self) -> usize {
        self.layouts.len()
    }

    /// The values that the variable started with, to which its indices refer.
    #[inline(always)]
    pub fn universe(&self, var: Var) -> &Domain {
        &self.domains[var.position()]
    }

    #[inline(always)]
    pub fn is_listed(&self, var: Var) -> bool {
        self.layouts[var.position()].words > 0
    }

    /// The first cell of a listed variable's set.
    #[inline(always)]
    pub fn cell(&self, var: Var) -> Cell {
        self.layouts[var.position()].first
    }

    /// The indices left to a listed variable.
    #[inline(always)]
    pub fn indices(&self, var: Var) -> &[u64] {
        let layout = &self.layouts[var.position()];
        self.memory.slice(layout.first, layout.words as usize)
    }

    #[inline(always)]
    pub fn value(&self, var: Var, index: usize) -> Value {
        let layout = &self.layouts[var.position()];
        layout.values.as_ref().map_or(layout.base + index as Value, |values| values[index])
    }

    #[inline(always)]
    fn summary(&self, layout: &Layout) -> Summary {
        Summary::unpack(self.memory.get(layout.first.plus(layout.words as usize)))
    }

    #[inline(always)]
    pub fn least_index(&self, var: Var) -> usize {
        match &self.layouts[var.position()] {
            Layout { words: 1, first, .. } => self.memory.get(*first).trailing_zeros() as usize,
            layout => self.summary(layout).least,
        }
    }

    #[inline(always)]
    pub fn greatest_index(&self, var: Var) -> usize {
        match &self.layouts[var.position()] {
            Layout { words: 1, first, .. } => 63 - self.memory.get(*first).leading_zeros() as usize,
            layout => self.summary(layout).greatest,
        }
    }

    #[inline(always)]
    pub fn min(&self, var: Var) -> Value {
        match &self.layouts[var.position()] {
            Layout { words: 0, first, .. } => self.memory.get(*first) as Value,
            _ => self.value(var, self.least_index(var)),
        }
    }

    #[inline(always)]
    pub fn max(&self, var: Var) -> Value {
        match &self.layouts[var.position()] {
            Layout { words: 0, first, .. } => self.memory.get(first.plus(2)) as Value,
            _ => self.value(var, self.greatest_index(var)),
        }
    }

    #[inline(always)]
    pub fn size(&self, var: Var) -> u64 {
        match &self.layouts[var.position()] {
            Layout { words: 1, first, .. } => self.memory.get(*first).count_ones().into(),
            Layout { words: 0, .. } => self.max(var).abs_diff(self.min(var)) + 1,
            layout => self.summary(layout).size as u64,
        }
    }

    #[inline(always)]
    pub fn is_fixed(&self, var: Var) -> bool {
        match &self.layouts[var.position()] {
            Layout { words: 1, first, .. } => self.memory.get(*first) & (self.memory.get(*first) - 1) == 0,
            _ => self.size(var) == 1,
        }
    }

    #[inline(always)]
    pub fn contains(&self, var: Var, value: Value) -> bool {
        if self.is_listed(var) {
            self.universe(var).index_of(value).is_some_and(|index| bits::has(self.indices(var), index))
        } else {
            self.min(var) <= value && value <= self.max(var)
        }
    }

    /// Whether the atom holds for every value that is left, or for none.
    #[inline]
    pub fn truth(&self, Atom { var, test, value }: Atom) -> Option<bool> {
        let (always, never) = match test {
            Test::AtMost => (self.max(var) <= value, self.min(var) > value),
            Test::AtLeast => (self.min(var) >= value, self.max(var) < value),
            _ if !self.contains(var, value) => return Some(test == Test::Unequal),
            _ => return self.is_fixed(var).then_some(test == Test::Equal),
        };
        (always || never).then_some(always)
    }

    /// What is left of a variable's universe.
    pub fn domain(&self, var: Var) -> Domain {
        match self.universe(var) {
            universe if !self.is_listed(var) => universe.within(self.min(var)..=self.max(var)),
            universe if universe.size() == self.size(var) => universe.clone(),
            _ => Domain::from_values(bits::of(self.indices(var)).map(|index| self.value(var, index))),
        }
    }

    pub fn backtrack(&mut self, level: usize) {
        self.memory.backtrack(level);
        self.changes.clear();
    }
}
