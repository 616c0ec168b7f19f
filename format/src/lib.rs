//! The native file: its types, its writer and its checked zero-copy reader.
//!
//! `format-spec.md` gives the same file byte by byte.

mod bytecode;
mod directory;
mod tuples;

pub use bytecode::Op;
pub use directory::{
    Body, Comparison, Constraint, Cumulative, Domain, Element, Instance, Predicate, Semantics, Task, Term, Variable,
    WeightedSum,
};
pub use tuples::{Cells, Relation};
