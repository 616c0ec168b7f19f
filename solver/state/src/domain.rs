//! Variables, and the sets of values that they start with.

use std::cell::OnceCell;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::RangeInclusive;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashSet};

/// A value of a variable. Its position in a domain, an *index*, is always a `usize`.
pub type Value = i64;

/// A variable, by its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub u32);

impl Var {
    #[inline]
    pub fn at(position: usize) -> Var {
        Var(position as u32)
    }

    #[inline]
    pub fn position(self) -> usize {
        self.0 as usize
    }
}

/// An immutable set of values. Cloning, hashing and `0..1000000000` all cost next to nothing.
#[derive(Clone, Debug)]
pub struct Domain(Rc<Set>);

#[derive(Debug)]
struct Set {
    /// Ascending, inclusive, with a gap between any two.
    ranges: Vec<(Value, Value)>,
    /// How many values precede each range.
    before: Vec<u64>,
    size: u64,
    hash: u64,
    values: OnceCell<Rc<[Value]>>,
}

impl Domain {
    /// The union of inclusive ranges, which may come in any order, overlap or be empty.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (Value, Value)>) -> Domain {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|(low, high)| low <= high).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        ranges.shrink_to_fit();
        let mut size = 0;
        let mut before = Vec::with_capacity(ranges.len());
        for &(low, high) in &ranges {
            before.push(size);
            size += high.abs_diff(low) + 1;
        }
        let hash = FxBuildHasher.hash_one(&ranges);
        Domain(Rc::new(Set { ranges, before, size, hash, values: OnceCell::new() }))
    }

    pub fn from_values(values: impl IntoIterator<Item = Value>) -> Domain {
        Domain::from_ranges(values.into_iter().map(|value| (value, value)))
    }

    pub fn interval(low: Value, high: Value) -> Domain {
        Domain::from_ranges([(low, high)])
    }

    pub fn union<'d>(domains: impl Iterator<Item = &'d Domain>) -> Domain {
        let distinct: FxHashSet<&Domain> = domains.collect();
        Domain::from_ranges(distinct.into_iter().flat_map(|domain| domain.ranges().iter().copied()))
    }

    pub fn ranges(&self) -> &[(Value, Value)] {
        &self.0.ranges
    }

    #[inline]
    pub fn size(&self) -> u64 {
        self.0.size
    }

    /// The least value. The domain must not be empty.
    pub fn min(&self) -> Value {
        self.0.ranges[0].0
    }

    /// The greatest value. The domain must not be empty.
    pub fn max(&self) -> Value {
        self.0.ranges[self.0.ranges.len() - 1].1
    }

    pub fn bounds(&self) -> (Value, Value) {
        (self.min(), self.max())
    }

    pub fn has_holes(&self) -> bool {
        self.0.ranges.len() > 1
    }

    /// All values by index. The list is built on first use, so ask small domains only.
    #[inline]
    pub fn values(&self) -> &Rc<[Value]> {
        self.0.values.get_or_init(|| self.0.ranges.iter().flat_map(|&(low, high)| low..=high).collect())
    }

    /// The value that has `rank` smaller ones, without listing them.
    pub fn nth(&self, rank: u64) -> Value {
        let range = self.0.before.partition_point(|&before| before <= rank) - 1;
        self.0.ranges[range].0.wrapping_add_unsigned(rank - self.0.before[range])
    }

    /// How many values are less than `value`.
    #[inline]
    pub fn rank(&self, value: Value) -> u64 {
        let range = self.0.ranges.partition_point(|&(_, high)| high < value);
        match self.0.ranges.get(range) {
            Some(&(low, _)) => self.0.before[range] + value.max(low).abs_diff(low),
            None => self.0.size,
        }
    }

    #[inline]
    pub fn contains(&self, value: Value) -> bool {
        let range = self.0.ranges.partition_point(|&(_, high)| high < value);
        self.0.ranges.get(range).is_some_and(|&(low, _)| low <= value)
    }

    /// The index of `value` in a small domain.
    #[inline]
    pub fn index_of(&self, value: Value) -> Option<usize> {
        let range = self.0.ranges.partition_point(|&(_, high)| high < value);
        let &(low, _) = self.0.ranges.get(range)?;
        (low <= value).then(|| (self.0.before[range] + value.abs_diff(low)) as usize)
    }

    /// Whether it has no value but 0 and 1.
    pub fn is_boolean(&self) -> bool {
        self.min() >= 0 && self.max() <= 1
    }

    pub fn intersection(&self, other: &Domain) -> Domain {
        let overlaps = |&(low, high): &(Value, Value)| {
            let from = other.ranges().partition_point(|&(_, end)| end < low);
            other.ranges()[from..]
                .iter()
                .take_while(move |&&(start, _)| start <= high)
                .map(move |&(start, end)| (start.max(low), end.min(high)))
        };
        Domain::from_ranges(self.ranges().iter().flat_map(overlaps))
    }

    /// The values that `other` lacks.
    pub fn without(&self, other: &Domain) -> Domain {
        let starts = [Value::MIN + 2].into_iter().chain(other.ranges().iter().map(|&(_, high)| high + 1));
        let ends = other.ranges().iter().map(|&(low, _)| low - 1).chain([Value::MAX - 1]);
        self.intersection(&Domain::from_ranges(starts.zip(ends)))
    }

    /// The values that lie in `bounds`.
    pub fn within(&self, bounds: RangeInclusive<Value>) -> Domain {
        Domain::from_ranges(
            self.ranges().iter().map(|&(low, high)| (low.max(*bounds.start()), high.min(*bounds.end()))),
        )
    }
}

impl PartialEq for Domain {
    fn eq(&self, other: &Domain) -> bool {
        Rc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && self.0.ranges == other.0.ranges)
    }
}

impl Eq for Domain {}

impl Hash for Domain {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messy_ranges_become_a_sorted_set() {
        let domain = Domain::from_ranges([(8, 8), (1, 3), (-2, -2), (2, 4), (5, 5), (7, 6)]);
        assert_eq!(**domain.values(), [-2, 1, 2, 3, 4, 5, 8]);
        for value in -4..11 {
            let smaller = domain.values().iter().filter(|&&other| other < value).count();
            assert_eq!(domain.rank(value), smaller as u64);
            assert_eq!(domain.index_of(value), domain.values().iter().position(|&other| other == value));
            assert_eq!(domain.contains(value), smaller < 7 && domain.nth(smaller as u64) == value);
        }
    }
}
