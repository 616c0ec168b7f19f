//! Integers that never overflow.

use std::iter::{Product, Sum};
use std::ops::{Add, Mul, Sub};

use num_bigint::{BigInt, Sign};

/// A power of more bits than this is not computed. It counts as undefined, which never helps a constraint to hold.
const MAX_POWER_BITS: u64 = 1 << 22;

/// Each integer has one representation, and the variants ascend, so the derived comparisons are the right ones.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exact {
    Below(Box<BigInt>),
    Small(i128),
    Above(Box<BigInt>),
}

pub const ZERO: Exact = Exact::Small(0);
pub const ONE: Exact = Exact::Small(1);

impl Exact {
    pub fn of(value: impl Into<i128>) -> Exact {
        Exact::Small(value.into())
    }

    pub fn count(count: usize) -> Exact {
        Exact::Small(count as i128)
    }

    /// The same value as a machine integer, if it fits.
    pub fn narrow<T: TryFrom<i128>>(&self) -> Option<T> {
        if let &Exact::Small(value) = self { value.try_into().ok() } else { None }
    }

    /// Which of so many items this names, if the first has the index `start`.
    pub fn position(&self, start: i64, items: usize) -> Option<usize> {
        (self - &Exact::of(start)).narrow().filter(|&position| position < items)
    }

    pub fn is_true(&self) -> bool {
        !matches!(self, Exact::Small(0))
    }

    pub fn abs(&self) -> Exact {
        if *self < ZERO { &ZERO - self } else { self.clone() }
    }

    pub fn quotient(&self, divisor: &Exact) -> Option<Exact> {
        divisor.is_true().then(|| self.combine(divisor, i128::checked_div, |a, b| a / b))
    }

    pub fn remainder(&self, divisor: &Exact) -> Option<Exact> {
        divisor.is_true().then(|| self.combine(divisor, i128::checked_rem, |a, b| a % b))
    }

    pub fn power(&self, exponent: &Exact) -> Option<Exact> {
        match self {
            _ if *exponent == ZERO => Some(ONE),
            Exact::Small(0) => (*exponent > ZERO).then_some(ZERO),
            Exact::Small(1 | -1) => Some(if exponent.remainder(&Exact::of(2))?.is_true() { self.clone() } else { ONE }),
            _ if *exponent < ZERO => Some(ZERO),
            _ => {
                let (base, exponent) = (self.big(), exponent.narrow::<u32>()?);
                (base.bits().saturating_mul(exponent.into()) <= MAX_POWER_BITS).then(|| base.pow(exponent).into())
            }
        }
    }

    #[inline]
    fn combine(
        &self,
        other: &Exact,
        small: impl Fn(i128, i128) -> Option<i128>,
        big: fn(BigInt, BigInt) -> BigInt,
    ) -> Exact {
        if let (&Exact::Small(a), &Exact::Small(b)) = (self, other)
            && let Some(result) = small(a, b)
        {
            return Exact::Small(result);
        }
        big(self.big(), other.big()).into()
    }

    fn big(&self) -> BigInt {
        match self {
            &Exact::Small(value) => value.into(),
            Exact::Below(value) | Exact::Above(value) => (**value).clone(),
        }
    }
}

impl From<BigInt> for Exact {
    fn from(value: BigInt) -> Exact {
        match i128::try_from(&value) {
            Ok(value) => Exact::Small(value),
            Err(_) if value.sign() == Sign::Minus => Exact::Below(value.into()),
            Err(_) => Exact::Above(value.into()),
        }
    }
}

impl Add for &Exact {
    type Output = Exact;

    fn add(self, other: &Exact) -> Exact {
        self.combine(other, i128::checked_add, |a, b| a + b)
    }
}

impl Sub for &Exact {
    type Output = Exact;

    fn sub(self, other: &Exact) -> Exact {
        self.combine(other, i128::checked_sub, |a, b| a - b)
    }
}

impl Mul for &Exact {
    type Output = Exact;

    fn mul(self, other: &Exact) -> Exact {
        self.combine(other, i128::checked_mul, |a, b| a * b)
    }
}

impl<'a> Sum<&'a Exact> for Exact {
    fn sum<I: Iterator<Item = &'a Exact>>(terms: I) -> Exact {
        terms.fold(ZERO, |total, term| &total + term)
    }
}

impl<'a> Product<&'a Exact> for Exact {
    fn product<I: Iterator<Item = &'a Exact>>(factors: I) -> Exact {
        factors.fold(ONE, |product, factor| &product * factor)
    }
}
