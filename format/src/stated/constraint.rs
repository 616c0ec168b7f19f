//! The constraints of all input languages.

use super::{Instruction, Item, Ranges};
use crate::{Comparison, Semantics};

/// One stated constraint: an element, a member of a group, or a window of a slide.
///
/// Lists that go together are equally long, and the rows of a matrix are too: the reader has checked that.
/// A `start` is the index of a list's first item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constraint {
    /// The list has the relation's arity. A cell that equals the relation's star matches any value.
    Table {
        list: Vec<Item>,
        relation: u32,
    },
    /// A unary table of values and ranges.
    Member {
        item: Item,
        ranges: Ranges,
        semantics: Semantics,
    },
    /// The expression is defined and not 0.
    Intension(Vec<Instruction>),
    /// Weighted CSP: costs what the relation's [`Costs`](super::Costs) say.
    SoftTable {
        list: Vec<Item>,
        relation: u32,
    },
    /// Weighted CSP: costs the expression's value. An undefined or negative one is forbidden.
    SoftExpression(Vec<Instruction>),
    /// Some path from `start` to a final state spells the list. The relation's rows are `(from, value, to)`,
    /// with the states numbered from 0 by their first mention.
    Regular {
        list: Vec<Item>,
        transitions: u32,
        start: u32,
        finals: Vec<u32>,
    },
    /// Likewise, from a state that no transition enters to one that none leaves.
    Mdd {
        list: Vec<Item>,
        transitions: u32,
    },
    /// Two items are equal only if their value is excepted.
    AllDifferent {
        list: Vec<Item>,
        except: Vec<i64>,
    },
    /// Two lists are equal only if they are an excepted tuple.
    AllDifferentLists {
        lists: Vec<Vec<Item>>,
        except: Vec<Vec<i64>>,
    },
    /// [`Constraint::AllDifferent`] on each row and each column.
    AllDifferentMatrix {
        rows: Vec<Vec<Item>>,
        except: Vec<i64>,
    },
    /// The items whose values are not excepted are equal.
    AllEqual {
        list: Vec<Item>,
        except: Vec<i64>,
    },
    /// Some two items differ.
    NotAllEqual(Vec<Item>),
    /// `list[i] + lengths[i]` compares so to `list[i + 1]`. There is one length fewer than items.
    Ordered {
        list: Vec<Item>,
        lengths: Option<Vec<Item>>,
        comparison: Comparison,
    },
    /// Each list compares so to the next, and in a matrix each column too. The comparison is an order.
    Lex {
        lists: Vec<Vec<Item>>,
        is_matrix: bool,
        comparison: Comparison,
    },
    /// If a value occurs, the one before it in `values` occurs earlier. If `is_covered`, all occur.
    /// Without `values`, they are those of the domains of the list, ascending, and the list holds no expression.
    Precedence {
        list: Vec<Item>,
        values: Option<Vec<i64>>,
        is_covered: bool,
    },
    Sum {
        list: Vec<Item>,
        coefficients: Option<Vec<Item>>,
        condition: Condition,
    },
    /// On the number of items that equal one of the values or more.
    Count {
        list: Vec<Item>,
        values: Vec<Item>,
        condition: Condition,
    },
    /// On the number of distinct values that are not excepted.
    NValues {
        list: Vec<Item>,
        except: Vec<i64>,
        condition: Condition,
    },
    /// Each value occurs so often. If `is_closed`, no other does.
    Cardinality {
        list: Vec<Item>,
        values: Vec<Item>,
        occurs: Vec<Occurs>,
        is_closed: bool,
    },
    /// On the least or greatest value of a list, which is not empty.
    Extremum {
        extreme: Extreme,
        list: Vec<Item>,
        condition: Condition,
    },
    /// On the index of some, the first or the last item with that value.
    ExtremumIndex {
        extreme: Extreme,
        list: Vec<Item>,
        start: i64,
        rank: Rank,
        condition: Condition,
    },
    /// The indexed item meets the condition, and by `rank` no earlier or later one does. Without an index some
    /// item meets it. A `<value>` is the condition of being equal to it.
    Element {
        list: Vec<Item>,
        start: i64,
        index: Option<Item>,
        rank: Rank,
        condition: Condition,
    },
    /// The row comes first in `starts` and `indices`.
    ElementMatrix {
        rows: Vec<Vec<Item>>,
        starts: [i64; 2],
        indices: [Item; 2],
        condition: Condition,
    },
    /// Each item is an index of the list, and `list[i] = j` implies `list[j] = i`.
    Channel {
        list: Vec<Item>,
        start: i64,
    },
    /// Each item of the first is an index of the second, which is no shorter, and `first[i] = j` implies
    /// `second[j] = i`. If they are equally long the converse holds too.
    ChannelLists {
        lists: [Vec<Item>; 2],
        starts: [i64; 2],
    },
    /// The value is an index of the list, and `list[i] = 1` exactly where `i` is the value.
    ChannelValue {
        list: Vec<Item>,
        start: i64,
        value: Item,
    },
    /// Each box has a task for each dimension, at least one. Of any two boxes, one ends by the origin of the other
    /// in some dimension. If `ignores_zero`, a box with a length of 0 is left out.
    NoOverlap {
        boxes: Vec<Vec<Task>>,
        ignores_zero: bool,
    },
    /// A task runs from its origin until before its end, and has the height at its position. A negative length or
    /// height violates the constraint. The running heights meet the condition at each time from the least origin
    /// to the greatest end, inclusive; or if `only_while_running` (XCSP 2.x) at each time when some task runs.
    Cumulative {
        tasks: Vec<Task>,
        heights: Vec<Item>,
        condition: Condition,
        only_while_running: bool,
    },
    /// Each item names a bin. A bin's load is the total size of its items.
    BinPacking {
        list: Vec<Item>,
        sizes: Vec<i64>,
        bins: Bins,
    },
    /// Two sums over one list: the weights and the profits, each with its condition.
    Knapsack {
        list: Vec<Item>,
        sums: [(Vec<i64>, Condition); 2],
    },
    /// Each item is the index of its successor, or its own to be left out. The others form exactly one cycle, of
    /// two nodes or more, and of `size` nodes if that is given.
    Circuit {
        list: Vec<Item>,
        start: i64,
        size: Option<Item>,
    },
    /// Each item has its value. `None` is `*`.
    Instantiation {
        list: Vec<Item>,
        values: Vec<Option<i64>>,
    },
    /// Some item is not 0. A literal `not(x)` is that expression.
    Clause(Vec<Item>),
}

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
