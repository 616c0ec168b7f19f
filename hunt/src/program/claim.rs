//! What an answer says of its case. Two true claims overlap.

use std::fmt;
use std::ops::RangeInclusive;

/// No limit, or the cost of a case without a solution.
pub const INFINITY: i128 = i128::MAX;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    pub solutions: RangeInclusive<i128>,
    pub fewest_violated: RangeInclusive<i128>,
    /// The optimum, negated if it is a maximum.
    pub least_cost: RangeInclusive<i128>,
}

impl Claim {
    pub const NOTHING: Claim =
        Claim { solutions: 0..=INFINITY, fewest_violated: 0..=INFINITY, least_cost: -INFINITY..=INFINITY };

    pub fn of_solution(cost: i128) -> Claim {
        Claim { solutions: 1..=INFINITY, fewest_violated: 0..=0, least_cost: -INFINITY..=cost }
    }

    /// What both say together.
    pub fn and(&self, other: &Claim) -> Claim {
        let both =
            |a: &RangeInclusive<i128>, b: &RangeInclusive<i128>| *a.start().max(b.start())..=*a.end().min(b.end());
        Claim {
            solutions: both(&self.solutions, &other.solutions),
            fewest_violated: both(&self.fewest_violated, &other.fewest_violated),
            least_cost: both(&self.least_cost, &other.least_cost),
        }
    }

    pub fn is_possible(&self) -> bool {
        !(self.solutions.is_empty() || self.fewest_violated.is_empty() || self.least_cost.is_empty())
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = |range: &RangeInclusive<i128>| match (*range.start(), *range.end()) {
            (INFINITY, INFINITY) => "infinite".into(),
            (low, INFINITY) if low == -INFINITY => "anything".into(),
            (low, INFINITY) => format!("at least {low}"),
            (low, high) if low == -INFINITY => format!("at most {high}"),
            (low, high) if low == high => low.to_string(),
            (low, high) => format!("at least {low} and at most {high}"),
        };
        let [solutions, violated, cost] = [&self.solutions, &self.fewest_violated, &self.least_cost].map(words);
        write!(formatter, "{solutions} solutions, {violated} violated, a least cost of {cost}")
    }
}
