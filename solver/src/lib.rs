//! Solves satisfaction, optimisation, weighted and Max-CSP instances from their native files.
//!
//! This is the public face of the crates in the folders beside it. Each of those uses only the ones before it:
//! `interface`, `state`, `check`, `model`, `constraints`, `presolve`, `search`, `engines/*`, `schedule`, `command`.

#[cfg(feature = "command")]
#[doc(hidden)]
pub use arcwise_command::program;
#[cfg(feature = "command")]
pub use arcwise_command::{main, out_of_memory};
pub use arcwise_interface::{Engine, Error, Goal, Observer, Options, Statistics, Technique, Verdict};
pub use arcwise_schedule::solve;
