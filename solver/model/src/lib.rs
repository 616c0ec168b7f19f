//! The problem, and the model that is compiled from it for the complete engines.
//!
//! A [`problem`] holds constraints of a few forms. The [`Builder`] compiles it into a [`Model`] of matrices, clauses and
//! rules. Each rule has [`propagators`], and an [`encoding`] for the SAT solver. A [`global`] constraint brings its own.

pub mod encoding;
pub mod global;
mod model;
pub mod problem;
pub mod propagators;

pub use model::*;
