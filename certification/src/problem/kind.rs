//! The kinds of constraint, and the codes that their fields use.

use super::Word;
use crate::Result;
use Kind::*;

/// The operators of a condition, in the order of their codes. The first six are the comparisons.
pub const CONDITIONS: [&str; 8] = ["eq", "ne", "ge", "gt", "le", "lt", "in", "notin"];
pub const RANKS: [&str; 3] = ["any", "first", "last"];

/// `format-spec.md` lists the fields of each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Table,
    UnaryTable,
    Intension,
    SoftTable,
    SoftExpression,
    Regular,
    Mdd,
    AllDifferent,
    AllDifferentLists,
    AllDifferentMatrix,
    AllEqual,
    NotAllEqual,
    Ordered,
    Lex,
    Precedence,
    Sum,
    Count,
    NValues,
    Cardinality,
    Extremum,
    ExtremumIndex,
    Element,
    ElementMatrix,
    Channel,
    ChannelLists,
    ChannelValue,
    NoOverlap,
    Cumulative,
    BinsInUse,
    BinConditions,
    BinBounds,
    Knapsack,
    Circuit,
    Instantiation,
    Clause,
}

/// In the order of their codes.
#[rustfmt::skip]
pub const KINDS: [Kind; 35] = [
    Table, UnaryTable, Intension, SoftTable, SoftExpression, Regular, Mdd, AllDifferent, AllDifferentLists,
    AllDifferentMatrix, AllEqual, NotAllEqual, Ordered, Lex, Precedence, Sum, Count, NValues, Cardinality, Extremum,
    ExtremumIndex, Element, ElementMatrix, Channel, ChannelLists, ChannelValue, NoOverlap, Cumulative, BinsInUse,
    BinConditions, BinBounds, Knapsack, Circuit, Instantiation, Clause,
];

/// The constant that stands for one of `names`.
pub fn code(names: &[&str], name: &str) -> Result<Word> {
    let position = names.iter().position(|known| known.eq_ignore_ascii_case(name.trim_ascii()));
    let position = position.ok_or_else(|| format!("expected one of {}, found {name:?}", names.join(" ")))?;
    Ok(Word::Constant(position as i64))
}
