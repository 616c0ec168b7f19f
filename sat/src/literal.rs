//! Boolean variables and their literals.

use std::ops::Not;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub(crate) u32);

/// A variable or its negation. The two sort next to each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Lit(pub(crate) u32);

impl Var {
    /// Variables are numbered from 0 in the order in which they are made.
    #[inline(always)]
    pub const fn at(position: usize) -> Var {
        Var(position as u32)
    }

    #[inline(always)]
    pub const fn position(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub const fn positive(self) -> Lit {
        self.with(true)
    }

    /// The literal that holds when the variable has this value.
    #[inline(always)]
    pub const fn with(self, value: bool) -> Lit {
        Lit(self.0 << 1 | !value as u32)
    }
}

impl Lit {
    #[inline(always)]
    pub const fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline(always)]
    pub const fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// Itself if `keep`, and its negation otherwise.
    #[inline(always)]
    pub const fn signed(self, keep: bool) -> Lit {
        Lit(self.0 ^ !keep as u32)
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline(always)]
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}
