//! The native file: its types, its writer and its checked zero-copy reader.
//!
//! `format-spec.md` gives the same file byte by byte.

mod bytecode;
mod directory;
mod error;
#[doc(hidden)]
pub mod forms;
mod layout;
mod reader;
mod sections;
#[doc(hidden)]
pub mod stated;
mod storage;
mod tuples;
mod validate;
mod writer;

pub use bytecode::Op;
pub use directory::{
    Body, Comparison, Constraint, Cumulative, Domain, Element, Instance, Predicate, Semantics, Task, Term, Variable,
    WeightedSum,
};
pub use error::Error;
pub use layout::{MAX_ARITY, MAX_EXPRESSION_DEPTH, MAX_LOGIC_DEPTH, is_native};
pub use reader::Native;
pub use tuples::{Cells, Relation};
pub use writer::{Writer, encode};
