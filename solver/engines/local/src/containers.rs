//! Flat containers of 32-bit indices.

use std::ops::{Index, Range};

/// Many lists in one allocation.
pub struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    pub fn new() -> Self {
        Lists { starts: vec![0], items: Vec::new() }
    }

    /// `count` lists from the pairs of a list and an item that `pairs` hands out. It is called twice.
    pub fn grouped(count: usize, pairs: impl Fn(&mut dyn FnMut(usize, T))) -> Self {
        let mut starts = vec![0; count + 2];
        pairs(&mut |list, _| starts[list + 2] += 1);
        for list in 2..count + 2 {
            starts[list] += starts[list - 1];
        }
        let mut items = vec![T::default(); starts[count + 1] as usize];
        pairs(&mut |list, item| {
            items[starts[list + 1] as usize] = item;
            starts[list + 1] += 1;
        });
        starts.pop();
        Lists { starts, items }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    /// The number of lists.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The items of all lists, one list after another.
    #[inline(always)]
    pub fn items(&self) -> &[T] {
        &self.items
    }
}

impl<T> Lists<T> {
    /// Where a list lies among the items.
    #[inline(always)]
    pub fn span(&self, list: usize) -> Range<usize> {
        self.starts[list] as usize..self.starts[list + 1] as usize
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.span(list)]
    }
}

/// A set of indices that adds, removes and draws one in constant time.
pub struct IndexSet {
    members: Vec<u32>,
    places: Vec<u32>,
}

const ABSENT: u32 = u32::MAX;

impl IndexSet {
    pub fn new(capacity: usize) -> Self {
        IndexSet { members: Vec::new(), places: vec![ABSENT; capacity] }
    }

    #[inline(always)]
    pub fn members(&self) -> &[u32] {
        &self.members
    }

    #[inline(always)]
    pub fn insert(&mut self, index: usize) {
        if self.places[index] == ABSENT {
            self.places[index] = self.members.len() as u32;
            self.members.push(index as u32);
        }
    }

    #[inline(always)]
    pub fn remove(&mut self, index: usize) {
        let place = self.places[index];
        if place != ABSENT {
            self.places[self.members[self.members.len() - 1] as usize] = place;
            self.members.swap_remove(place as usize);
            self.places[index] = ABSENT;
        }
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, member: bool) {
        if member { self.insert(index) } else { self.remove(index) }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<usize> {
        let index = self.members.pop()? as usize;
        self.places[index] = ABSENT;
        Some(index)
    }
}
