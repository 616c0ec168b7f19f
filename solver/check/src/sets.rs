//! Sets of values, sorted so that a question takes logarithmic time.

use super::exact::Exact;

/// Disjoint inclusive ranges, ascending.
pub struct RangeSet(Vec<(i64, i64)>);

impl RangeSet {
    pub fn new(ranges: impl IntoIterator<Item = (i64, i64)>) -> RangeSet {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|(low, high)| low <= high).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let overlap = next.0 <= kept.1;
            kept.1 = if overlap { kept.1.max(next.1) } else { kept.1 };
            overlap
        });
        RangeSet(ranges)
    }

    pub fn of_values(values: &[i64]) -> RangeSet {
        RangeSet::new(values.iter().map(|&value| (value, value)))
    }

    pub fn ranges(&self) -> impl Iterator<Item = (i64, i64)> {
        self.0.iter().copied()
    }

    pub fn contains(&self, value: &Exact) -> bool {
        value.narrow().is_some_and(|value: i64| {
            self.0.get(self.0.partition_point(|&(_, high)| high < value)).is_some_and(|&(low, _)| low <= value)
        })
    }
}

/// Values with their repeats.
pub struct Multiset<T>(Vec<T>);

impl<T: Ord> Multiset<T> {
    pub fn new(values: impl IntoIterator<Item = T>) -> Self {
        let mut values: Vec<T> = values.into_iter().collect();
        values.sort_unstable();
        Multiset(values)
    }

    pub fn occurrences(&self, value: &T) -> usize {
        self.0.partition_point(|other| other <= value) - self.0.partition_point(|other| other < value)
    }

    pub fn contains(&self, value: &T) -> bool {
        self.0.binary_search(value).is_ok()
    }

    pub fn distinct(&self) -> usize {
        self.0.chunk_by(T::eq).count()
    }

    pub fn has_repeats(&self) -> bool {
        self.distinct() < self.0.len()
    }
}
