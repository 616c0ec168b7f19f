//! Every literal is a lower bound, so `x <= v` exists for any `v` without being made (Bit-Monnot, ECAI 2023).
//!
//! An *unknown* is an integer of the learning engine: a variable's value or index, or the 0 or 1 of
//! `x = v`. It has two *sides*, itself and its negation, and a literal bounds one of them from below.

use std::ops::Not;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unknown(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Side(pub u32);

/// `side >= bound`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal {
    pub side: Side,
    pub bound: i32,
}

impl Unknown {
    /// The greatest magnitude of a value, which leaves room to negate a literal.
    pub const LIMIT: i64 = i32::MAX as i64 - 2;

    #[inline(always)]
    pub fn position(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn plus(self) -> Side {
        Side(2 * self.0)
    }

    #[inline(always)]
    pub fn at_least(self, bound: i32) -> Literal {
        Literal { side: self.plus(), bound }
    }

    #[inline(always)]
    pub fn at_most(self, bound: i32) -> Literal {
        Literal { side: !self.plus(), bound: -bound }
    }
}

impl Side {
    #[inline(always)]
    pub fn position(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn unknown(self) -> Unknown {
        Unknown(self.0 / 2)
    }

    #[inline(always)]
    pub fn is_plus(self) -> bool {
        self.0.is_multiple_of(2)
    }
}

impl Literal {
    /// Unknown 0 is always 0.
    pub const TRUE: Literal = Literal { side: Side(0), bound: 0 };

    /// The value nearest to `value` that satisfies the literal.
    #[inline(always)]
    pub fn nearest(self, value: i32) -> i32 {
        if self.side.is_plus() { value.max(self.bound) } else { value.min(-self.bound) }
    }
}

impl Not for Side {
    type Output = Side;

    #[inline(always)]
    fn not(self) -> Side {
        Side(self.0 ^ 1)
    }
}

impl Not for Literal {
    type Output = Literal;

    #[inline(always)]
    fn not(self) -> Literal {
        Literal { side: !self.side, bound: 1 - self.bound }
    }
}
