//! What constraints are made of, besides lists of items.

use super::expression::Item;
use crate::Comparison;

/// Inclusive ranges as written: unsorted, perhaps overlapping, perhaps none.
pub type Ranges = Vec<(i64, i64)>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    Compare(Comparison, Item),
    In(Ranges),
    NotIn(Ranges),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Occurs {
    Exactly(Item),
    Between(i64, i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extreme {
    Minimum,
    Maximum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rank {
    Any,
    First,
    Last,
}

/// `origin + length = end` must hold. At most one of them is missing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Task {
    pub origin: Option<Item>,
    pub length: Option<Item>,
    pub end: Option<Item>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bins {
    /// The load of each bin that has an item meets this.
    InUse(Condition),
    /// Each item names one of these bins, whose loads all meet their conditions. `<limits>` and `<loads>` are
    /// conditions of being at most and equal.
    Each { conditions: Vec<Condition>, start: i64 },
}

/// In the order of their codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    /// Of one operand.
    Not,
    And,
    Or,
    /// An odd number hold.
    Xor,
    /// All hold, or none.
    Iff,
    /// Of two operands: if the first holds, so does the second.
    IfThen,
    /// Of three: the second holds if the first does, and else the third.
    IfThenElse,
}

/// A step of an automaton, on any value that meets the condition. The operand of that is a constant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transition {
    pub from: u32,
    pub condition: Condition,
    pub to: u32,
}

/// Its ends are positions of nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arc {
    pub tail: usize,
    pub head: usize,
}
