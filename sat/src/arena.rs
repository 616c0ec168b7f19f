//! The clauses of three or more literals, end to end in one array, so that a visit costs one cache miss.

use crate::Lit;
use crate::table::reserve;

/// Where a clause's header begins. It is valid until the arena is compacted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClauseRef(pub u32);

impl ClauseRef {
    pub const NONE: ClauseRef = ClauseRef(u32::MAX);
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Header {
    len: u32,
    /// Where the last search for a literal to watch ended.
    pub searched: u32,
    /// The number of decision levels that a learned clause spans (its LBD), less one.
    pub glue: u16,
    /// How many more reductions a learned clause survives for having been used.
    pub used: u8,
    flags: u8,
}

#[derive(Clone, Copy)]
pub enum Flag {
    /// Follows from the other clauses, so that it may be forgotten.
    Learned = 1,
    Garbage = 2,
    Vivified = 4,
}

const HEADER_WORDS: usize = size_of::<Header>() / size_of::<Lit>();

/// Fills the room that a shortened clause gave up. No clause is this long.
const PADDING: Lit = Lit(u32::MAX);

impl Header {
    #[inline(always)]
    pub fn is(&self, flag: Flag) -> bool {
        self.flags & flag as u8 != 0
    }

    pub fn set(&mut self, flag: Flag, on: bool) {
        self.flags = self.flags & !(flag as u8) | if on { flag as u8 } else { 0 };
    }
}

#[derive(Default)]
pub struct Arena {
    words: Vec<Lit>,
}

impl Arena {
    /// A clause with a glue is a learned one.
    pub fn add(&mut self, lits: &[Lit], glue: Option<u32>) -> ClauseRef {
        let clause = self.end();
        assert!(self.words.len() + lits.len() < 1 << 30, "too many clauses for 30-bit references");
        reserve(&mut self.words, HEADER_WORDS + lits.len());
        self.words.extend([Lit(lits.len() as u32), Lit(2), Lit(0)]);
        self.words.extend_from_slice(lits);
        if let Some(glue) = glue {
            let header = self.header_mut(clause);
            header.set(Flag::Learned, true);
            header.glue = glue.min(u16::MAX.into()) as u16;
        }
        clause
    }

    #[inline(always)]
    pub fn header(&self, clause: ClauseRef) -> &Header {
        debug_assert!(clause.0 as usize + HEADER_WORDS <= self.words.len());
        // SAFETY: a reference points at a header, which has the alignment of a word and no invalid bit pattern.
        unsafe { &*self.words.as_ptr().add(clause.0 as usize).cast() }
    }

    #[inline(always)]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0 as usize + HEADER_WORDS;
        // SAFETY: a header is followed by as many literals as it says.
        unsafe { self.words.get_unchecked(start..start + self.header(clause).len as usize) }
    }

    #[inline(always)]
    pub fn parts_mut(&mut self, clause: ClauseRef) -> (&mut Header, &mut [Lit]) {
        let len = self.lits(clause).len();
        // SAFETY: as in `header` and `lits`; the two do not overlap, and no clause here is shorter than three.
        unsafe {
            std::hint::assert_unchecked(len >= 3);
            let start = self.words.as_mut_ptr().add(clause.0 as usize);
            (&mut *start.cast(), std::slice::from_raw_parts_mut(start.add(HEADER_WORDS), len))
        }
    }

    #[inline(always)]
    pub fn header_mut(&mut self, clause: ClauseRef) -> &mut Header {
        self.parts_mut(clause).0
    }

    #[inline(always)]
    pub fn is(&self, clause: ClauseRef, flag: Flag) -> bool {
        self.header(clause).is(flag)
    }

    /// Puts at least three literals, and no more than it has, in the place of a clause's own.
    pub fn overwrite(&mut self, clause: ClauseRef, lits: &[Lit]) {
        assert!(lits.len() >= 3);
        let (header, old) = self.parts_mut(clause);
        old[..lits.len()].copy_from_slice(lits);
        old[lits.len()..].fill(PADDING);
        (header.len, header.searched) = (lits.len() as u32, 2);
        header.glue = u32::from(header.glue).min(header.len - 1) as u16;
    }

    pub fn end(&self) -> ClauseRef {
        ClauseRef(self.words.len() as u32)
    }

    /// The clause at the cursor, garbage or not. The cursor moves past it.
    #[inline]
    pub fn step(&self, cursor: &mut ClauseRef) -> Option<ClauseRef> {
        while *self.words.get(cursor.0 as usize)? == PADDING {
            cursor.0 += 1;
        }
        let clause = *cursor;
        cursor.0 += HEADER_WORDS as u32 + self.header(clause).len;
        Some(clause)
    }

    /// The clauses that are not garbage, oldest first.
    pub fn clauses(&self) -> impl Iterator<Item = ClauseRef> {
        let mut cursor = ClauseRef(0);
        std::iter::from_fn(move || self.step(&mut cursor)).filter(|&clause| !self.is(clause, Flag::Garbage))
    }

    /// The clauses that are neither garbage nor learned.
    pub fn irredundant(&self) -> impl Iterator<Item = ClauseRef> {
        self.clauses().filter(|&clause| !self.is(clause, Flag::Learned))
    }

    /// Squeezes out the garbage from `first` on, and tells `moved` the old and new place of each clause that stays.
    pub fn compact(&mut self, first: ClauseRef, mut moved: impl FnMut(ClauseRef, ClauseRef, &[Lit])) {
        let (mut cursor, mut free) = (first, first);
        while let Some(clause) = self.step(&mut cursor) {
            if !self.is(clause, Flag::Garbage) {
                self.words.copy_within(clause.0 as usize..cursor.0 as usize, free.0 as usize);
                moved(clause, free, self.lits(free));
                free.0 += cursor.0 - clause.0;
            }
        }
        self.words.truncate(free.0 as usize);
        self.words.shrink_to(2 * self.words.len());
    }

    pub fn bytes(&self) -> usize {
        self.words.capacity() * size_of::<Lit>()
    }
}
