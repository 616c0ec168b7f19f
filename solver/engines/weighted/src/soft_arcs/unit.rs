//! The integers in which the bound is computed, and their scale.

use std::ops::{Add, Sub};

use crate::network::Cost;

/// A fixed-point cost. The narrower it is, the more values fit in one vector register.
pub trait Unit: Copy + Ord + Add<Output = Self> + Sub<Output = Self> + Into<i64> + Default + 'static {
    const ZERO: Self;
    /// No finite cost is more, nor is what a function has moved to or from a tuple.
    const LIMIT: Self;
    /// Four times the limit, so it still stands out after such a move, and does not overflow.
    const INFINITE: Self;

    /// `amount` must fit.
    fn of(amount: i64) -> Self;

    /// So many 65,536ths of an amount that is not negative, rounded down.
    fn part(self, fraction: u16) -> Self;
}

macro_rules! unit {
    ($signed:ty, $unsigned:ty, $product:ty) => {
        impl Unit for $signed {
            const ZERO: Self = 0;
            const LIMIT: Self = 1 << (Self::BITS - 4);
            const INFINITE: Self = 4 * Self::LIMIT;

            #[inline(always)]
            fn of(amount: i64) -> Self {
                amount as Self
            }

            #[inline(always)]
            fn part(self, fraction: u16) -> Self {
                ((<$product>::from(self as $unsigned) * <$product>::from(fraction)) >> 16) as Self
            }
        }
    };
}

unit!(i16, u16, u32);
unit!(i32, u32, u64);
unit!(i64, u64, u128);

/// A cost of 1 is 2 to this power units. It is negative only where costs come near 64 bits.
#[derive(Clone, Copy, Default)]
pub struct Scale(pub i32);

impl Scale {
    /// The finest at which `span` is within the limit.
    pub fn fitting<U: Unit>(span: Cost) -> Scale {
        Scale(U::LIMIT.into().ilog2() as i32 - 1 - span.max(1).ilog2() as i32)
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
