//! Arrays with an entry for each variable or literal.
//!
//! Indexing them is the solver's commonest step, and is checked in debug builds only. That is sound because the
//! public interface refuses unknown variables, and every table grows when a variable is made.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use crate::{Lit, Var};

pub type ByVar<T> = Table<Var, T>;
pub type ByLit<T> = Table<Lit, T>;

#[derive(Clone)]
pub struct Table<K, T> {
    pub entries: Vec<T>,
    key: PhantomData<K>,
}

pub trait Key: Copy {
    const PER_VAR: usize;

    fn slot(self) -> usize;
}

impl Key for Var {
    const PER_VAR: usize = 1;

    #[inline(always)]
    fn slot(self) -> usize {
        self.0 as usize
    }
}

impl Key for Lit {
    const PER_VAR: usize = 2;

    #[inline(always)]
    fn slot(self) -> usize {
        self.0 as usize
    }
}

impl<K, T> Default for Table<K, T> {
    fn default() -> Self {
        Table { entries: Vec::new(), key: PhantomData }
    }
}

impl<K: Key, T: Clone> Table<K, T> {
    pub fn filled(vars: usize, entry: T) -> Self {
        Table { entries: vec![entry; vars * K::PER_VAR], key: PhantomData }
    }

    /// Makes room for one more variable.
    pub fn grow(&mut self, entry: T) {
        reserve(&mut self.entries, K::PER_VAR);
        self.entries.extend(std::iter::repeat_n(entry, K::PER_VAR));
    }
}

impl<K: Key, T> Index<K> for Table<K, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, key: K) -> &T {
        debug_assert!(key.slot() < self.entries.len());
        // SAFETY: see the module's comment.
        unsafe { self.entries.get_unchecked(key.slot()) }
    }
}

impl<K: Key, T> IndexMut<K> for Table<K, T> {
    #[inline(always)]
    fn index_mut(&mut self, key: K) -> &mut T {
        debug_assert!(key.slot() < self.entries.len());
        // SAFETY: see the module's comment.
        unsafe { self.entries.get_unchecked_mut(key.slot()) }
    }
}

/// Grows by a quarter where `Vec` would double, since spare capacity counts against a limit on address space.
#[inline]
pub fn reserve<T>(items: &mut Vec<T>, more: usize) {
    if items.capacity() - items.len() < more {
        items.reserve_exact(more.max(items.len() / 4).max(64));
    }
}
