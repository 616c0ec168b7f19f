//! The objective of a `.cfn` file, which the solver counts in units of its last decimal.

use std::fmt::{self, Display};

/// A number of units, and how many of its digits follow the point. It is written without allocating.
pub struct Decimal(pub i64, pub u32);

impl Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Decimal(units, decimals @ 1..) = *self else { return self.0.fmt(f) };
        let (sign, scale) = (if units < 0 { "-" } else { "" }, 10u64.pow(decimals));
        write!(f, "{sign}{}.{:02$}", units.unsigned_abs() / scale, units.unsigned_abs() % scale, decimals as usize)
    }
}
