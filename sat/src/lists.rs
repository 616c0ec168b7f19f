//! A list for each literal, all in one allocation: watches, binary clauses or occurrences.

use crate::Lit;
use crate::table::{ByLit, reserve};

#[derive(Default)]
pub struct Lists<T> {
    spans: ByLit<Span>,
    pool: Vec<T>,
    /// The items of the pool that lists have left behind as they grew.
    abandoned: usize,
}

/// Always lies within the pool.
#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    len: u32,
    capacity: u32,
}

impl<T: Copy + Default> Lists<T> {
    pub fn new(vars: usize) -> Self {
        Lists { spans: ByLit::filled(vars, Span::default()), pool: Vec::new(), abandoned: 0 }
    }

    /// Empty lists, each with room for so many items.
    pub fn with_room(counts: &ByLit<u32>) -> Self {
        let mut lists = Lists::new(counts.entries.len() / 2);
        let mut start = 0;
        for (span, &capacity) in lists.spans.entries.iter_mut().zip(&counts.entries) {
            *span = Span { start, len: 0, capacity };
            start += capacity;
        }
        lists.pool = vec![T::default(); start as usize];
        lists
    }

    pub fn grow(&mut self) {
        self.spans.grow(Span::default());
    }

    #[inline(always)]
    pub fn of(&self, lit: Lit) -> &[T] {
        let Span { start, len, .. } = self.spans[lit];
        // SAFETY: a span lies within the pool.
        unsafe { self.pool.get_unchecked(start as usize..start as usize + len as usize) }
    }

    #[inline(always)]
    pub fn of_mut(&mut self, lit: Lit) -> &mut [T] {
        let Span { start, len, .. } = self.spans[lit];
        // SAFETY: a span lies within the pool.
        unsafe { self.pool.get_unchecked_mut(start as usize..start as usize + len as usize) }
    }

    #[inline(always)]
    pub fn push(&mut self, lit: Lit, item: T) {
        if self.spans[lit].len == self.spans[lit].capacity {
            self.enlarge(lit);
        }
        let span = &mut self.spans[lit];
        self.pool[(span.start + span.len) as usize] = item;
        span.len += 1;
    }

    /// Moves a full list to the end of the pool.
    #[cold]
    fn enlarge(&mut self, lit: Lit) {
        let Span { start, len, .. } = self.spans[lit];
        let (end, capacity) = (self.pool.len(), len + len / 2 + 2);
        reserve(&mut self.pool, capacity as usize);
        self.pool.extend_from_within(start as usize..(start + len) as usize);
        self.pool.resize(end + capacity as usize, T::default());
        self.spans[lit] = Span { start: end as u32, len, capacity };
        self.abandoned += len as usize;
    }

    #[inline(always)]
    pub fn truncate(&mut self, lit: Lit, len: usize) {
        let span = &mut self.spans[lit];
        span.len = span.len.min(len as u32);
    }

    #[inline]
    pub fn retain(&mut self, lit: Lit, mut keep: impl FnMut(T) -> bool) {
        let (list, mut kept) = (self.of_mut(lit), 0);
        for next in 0..list.len() {
            list[kept] = list[next];
            kept += usize::from(keep(list[next]));
        }
        self.truncate(lit, kept);
    }

    /// Packs the lists in the order of their literals, if much of the pool is abandoned.
    pub fn defragment(&mut self) {
        if self.abandoned <= self.pool.len() / 4 {
            return;
        }
        let room = |span: &Span| span.capacity.min(span.len + span.len / 2);
        let mut pool = Vec::with_capacity(self.spans.entries.iter().map(|span| room(span) as usize).sum());
        for span in &mut self.spans.entries {
            let (start, capacity) = (pool.len() as u32, room(span));
            pool.extend_from_slice(&self.pool[span.start as usize..][..capacity as usize]);
            *span = Span { start, len: span.len, capacity };
        }
        (self.pool, self.abandoned) = (pool, 0);
    }

    /// The bytes of the items; the spans are counted with their variables.
    pub fn bytes(&self) -> usize {
        self.pool.capacity() * size_of::<T>()
    }
}
