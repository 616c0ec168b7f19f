//! What the cost functions in intension of toulbar2's formats are made of.

use super::expression::Item;

/// In place of a cost, it forbids the assignment.
pub const FORBIDDEN: i64 = i64::MAX;

/// A cost for one `unit` of violation is not negative, and may be [`FORBIDDEN`]. No item is ever undefined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CostFunction {
    /// The measure of how far the sum of the terms is below `low`, at the first of `units`, plus that of how far it is
    /// above `high`, at the second.
    Gap { terms: Vec<Item>, low: Option<i64>, high: Option<i64>, measure: Measure, units: [i64; 2] },
    /// For each value, the measure of how many items have it beyond the first.
    Repeats { list: Vec<Item>, measure: Measure, unit: i64 },
    /// For each value, the measure of how much more often it is in the first list than in the second.
    Surplus { lists: [Vec<Item>; 2], measure: Measure, unit: i64 },
    /// Each of `bounds` is a value, and its least and greatest number of occurrences. The violation is the total
    /// shortage or the total excess, whichever is greater.
    Cardinality { list: Vec<Item>, bounds: Vec<[i64; 3]>, unit: i64 },
    /// The best total of a path that is as long as the list. A step whose value is not the item's adds a `unit`.
    /// Without such a path the assignment is forbidden.
    Automaton { list: Vec<Item>, automaton: WeightedAutomaton, unit: i64 },
}

/// The units of violation for an amount `n`, which is not negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// 1 unless `n` is 0.
    Step,
    Linear,
    Square,
    /// `n (n + 1) / 2`, the number of pairs among `n + 1` items.
    Pairs,
}

/// Its costs have any sign, and may be [`FORBIDDEN`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WeightedAutomaton {
    /// `[state, cost]`
    pub starts: Vec<[i64; 2]>,
    pub finals: Vec<[i64; 2]>,
    /// `[from, value, to, cost]`
    pub transitions: Vec<[i64; 4]>,
}
