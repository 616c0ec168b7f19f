//! The kinds of constraint, and how XCSP3 writes each. Reading and exporting both follow this table.
//!
//! An entry is the code and the name of a kind, and then its shapes: an element, the mark that tells this shape from
//! that element's others, and the slots that give its fields in order.

use super::slot::Mark::{Any, Has, Hybrid, OnConditions, SeveralLists, Unary};
use super::slot::Shape;
use super::slot::Slot::{self, *};

macro_rules! kinds {
    ($($code:literal $kind:ident: $($tag:literal $mark:expr => $slots:expr),*;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Kind { $($kind = $code),* }

        /// In the order of their codes.
        pub const KINDS: &[Kind] = &[$(Kind::$kind),*];

        pub const SHAPES: &[(Kind, Shape)] = &[$($((Kind::$kind, Shape { tag: $tag, mark: $mark, slots: &$slots }),)*)*];
    };
}

const LIST: Slot = List("list");
const START: Slot = Start("list");
const VALUE: Slot = ConditionOr("value", "eq");

kinds! {
    0 Table: "extension" Any => [Tuples, LIST];
    1 UnaryTable: "extension" Unary => [IsConflicts, LIST, Values];
    2 Intension: "intension" Any => [Function];
    3 SoftTable: ;
    4 SoftExpression: ;
    5 Regular: "regular" Any => [Transitions, LIST, States("start"), States("final")];
    6 Mdd: "mdd" Any => [Transitions, LIST];
    7 AllDifferent: "allDifferent" Any => [LIST, Except];
    8 AllDifferentLists: "allDifferent" SeveralLists => [ExceptTuples, Lists];
    9 AllDifferentMatrix: "allDifferent" Has("matrix") => [Except, Matrix];
    10 AllEqual: "allEqual" Any => [LIST, Except];
    11 NotAllEqual: "notAllEqual" Any => [LIST];
    12 Ordered: "ordered" Any => [LIST, Optional("lengths"), Order];
    13 Lex:
        "lex" Any => [Fixed(0), Order, Lists],
        "lex" Has("matrix") => [Fixed(1), Order, Matrix];
    14 Precedence: "precedence" Any => [LIST, Optional("values"), Flag("values", "covered", false)];
    15 Sum: "sum" Any => [LIST, Optional("coeffs"), Condition];
    16 Count: "count" Any => [LIST, List("values"), Condition];
    17 NValues: "nValues" Any => [LIST, Except, Condition];
    18 Cardinality: "cardinality" Any => [LIST, List("values"), Ranges("occurs"), Flag("values", "closed", false)];
    19 Extremum:
        "minimum" Any => [Fixed(0), LIST, Condition],
        "maximum" Any => [Fixed(1), LIST, Condition];
    20 ExtremumIndex:
        "minimumArg" Any => [Fixed(0), LIST, START, Rank, Condition],
        "maximumArg" Any => [Fixed(1), LIST, START, Rank, Condition];
    21 Element: "element" Any => [LIST, START, Optional("index"), Rank, VALUE];
    22 ElementMatrix: "element" Has("matrix") => [Starts, List("index"), VALUE, Matrix];
    23 Channel: "channel" Any => [LIST, START];
    24 ChannelLists: "channel" SeveralLists => [LIST, START, LIST, START];
    25 ChannelValue: "channel" Has("value") => [LIST, START, List("value")];
    26 NoOverlap: "noOverlap" Any => [Boxes, Absent, Flag("noOverlap", "zeroIgnored", true)];
    27 Cumulative:
        "cumulative" Any => [List("origins"), List("lengths"), Optional("ends"), List("heights"), Condition, Fixed(0)];
    28 BinsInUse: "binPacking" Any => [LIST, List("sizes"), Condition];
    29 BinConditions: "binPacking" Has("conditions") => [LIST, List("sizes"), Start("conditions"), Conditions];
    30 BinBounds:
        "binPacking" Has("limits") => [LIST, List("sizes"), Start("limits"), Fixed(4), List("limits")],
        "binPacking" Has("loads") => [LIST, List("sizes"), Start("loads"), Fixed(0), List("loads")];
    31 Knapsack: "knapsack" Any => [LIST, List("weights"), ConditionOr("limit", "le"), List("profits"), Condition];
    32 Circuit: "circuit" Any => [LIST, START, Optional("size")];
    33 Instantiation: "instantiation" Any => [LIST, List("values")];
    34 Clause: "clause" Any => [LIST];
    35 AllEqualLists: "allEqual" SeveralLists => [ExceptTuples, Lists];
    36 Flow:
        "flow" Has("weights") => [LIST, List("balance"), Arcs, List("weights"), Condition],
        "flow" Any => [LIST, List("balance"), Arcs];
    37 HybridTable: "extension" Hybrid => [IsConflicts, LIST, HybridTuples];
    38 RegularOnConditions: "regular" OnConditions => [LIST, Labelled, States("start"), States("final")];
    39 MddOnConditions: "mdd" OnConditions => [LIST, Labelled];
    40 Logic: ;
    41 CostFunction: ;
}
