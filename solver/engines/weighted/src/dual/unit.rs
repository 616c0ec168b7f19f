//! The integers in which the bound is computed, and their scale.

use std::ops::{Add, Sub};

use crate::network::Cost;

/// The values of a variable come in blocks of so many, which the compiler turns into vectors.
pub const LANES: usize = 8;
pub type Block<U> = [U; LANES];

pub trait Unit: Copy + Ord + Add<Output = Self> + Sub<Output = Self> + Into<i64> + 'static {
    const ZERO: Self;
    /// No finite cost is more, nor is what a function has moved to or from a tuple.
    const LIMIT: Self;
    /// Four times the limit, so it still stands out after such a move, and does not overflow.
    const INFINITE: Self;

    /// `amount` must fit.
    fn of(amount: i64) -> Self;

    /// So many 2^32nds of an amount that is not negative.
    fn part(self, fraction: u32) -> Self;
}

impl Unit for i32 {
    const ZERO: i32 = 0;
    const LIMIT: i32 = 1 << 28;
    const INFINITE: i32 = 1 << 30;

    #[inline(always)]
    fn of(amount: i64) -> i32 {
        amount as i32
    }

    #[inline(always)]
    fn part(self, fraction: u32) -> i32 {
        ((u64::from(self as u32) * u64::from(fraction)) >> 32) as i32
    }
}

impl Unit for i64 {
    const ZERO: i64 = 0;
    const LIMIT: i64 = 1 << 60;
    const INFINITE: i64 = 1 << 62;

    #[inline(always)]
    fn of(amount: i64) -> i64 {
        amount
    }

    #[inline(always)]
    fn part(self, fraction: u32) -> i64 {
        let (amount, fraction) = (self as u64, u64::from(fraction));
        ((amount >> 32) * fraction + (((amount & u64::from(u32::MAX)) * fraction) >> 32)) as i64
    }
}

/// A cost of 1 is 2 to this power units. It is negative only where costs come near 64 bits.
#[derive(Clone, Copy)]
pub struct Scale(pub i32);

impl Scale {
    /// The finest at which `gap` is within a quarter of the limit.
    pub fn fitting<U: Unit>(gap: Cost) -> Scale {
        Scale(U::LIMIT.into().ilog2() as i32 - 3 - gap.max(1).ilog2() as i32)
    }

    /// Rounded down.
    #[inline]
    pub fn units(self, cost: Cost) -> i128 {
        if self.0 >= 0 { i128::from(cost) << self.0 } else { i128::from(cost) >> -self.0 }
    }

    /// The least cost that is worth so many units.
    pub fn cost(self, units: i128) -> Cost {
        let cost = if self.0 >= 0 { -(-units >> self.0) } else { units << -self.0 };
        cost.clamp(0, Cost::MAX.into()) as Cost
    }

    /// The least bound that rules out every cost below `upper`.
    pub fn cutoff(self, upper: Cost) -> i128 {
        self.units(upper - 1) + 1
    }
}
