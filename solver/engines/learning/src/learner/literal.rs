//! Every literal is a lower bound, so `x <= v` exists for any `v` without being made (Bit-Monnot, ECAI 2023).
//!
//! An integer variable of the learning engine is a model variable's value or index, or the 0 or 1 of `x = v`. A signed
//! variable is one of those or its negation, and a literal bounds a signed variable from below.

use std::ops::Not;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IntVar(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SignedVar(pub u32);

/// `signed >= bound`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Literal {
    pub signed: SignedVar,
    pub bound: i32,
}

impl IntVar {
    /// The greatest magnitude of a value, which leaves room to negate a literal.
    pub const LIMIT: i64 = i32::MAX as i64 - 2;

    #[inline(always)]
    pub fn position(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn plus(self) -> SignedVar {
        SignedVar(2 * self.0)
    }

    #[inline(always)]
    pub fn at_least(self, bound: i32) -> Literal {
        Literal { signed: self.plus(), bound }
    }

    #[inline(always)]
    pub fn at_most(self, bound: i32) -> Literal {
        Literal { signed: !self.plus(), bound: -bound }
    }
}

impl SignedVar {
    #[inline(always)]
    pub fn position(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn int_var(self) -> IntVar {
        IntVar(self.0 / 2)
    }

    #[inline(always)]
    pub fn is_plus(self) -> bool {
        self.0.is_multiple_of(2)
    }
}

impl Literal {
    /// Variable 0 is always 0.
    pub const TRUE: Literal = Literal { signed: SignedVar(0), bound: 0 };

    /// The value nearest to `value` that satisfies the literal.
    #[inline(always)]
    pub fn nearest(self, value: i32) -> i32 {
        if self.signed.is_plus() { value.max(self.bound) } else { value.min(-self.bound) }
    }
}

impl Not for SignedVar {
    type Output = SignedVar;

    #[inline(always)]
    fn not(self) -> SignedVar {
        SignedVar(self.0 ^ 1)
    }
}

impl Not for Literal {
    type Output = Literal;

    #[inline(always)]
    fn not(self) -> Literal {
        Literal { signed: !self.signed, bound: 1 - self.bound }
    }
}
