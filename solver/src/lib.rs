//! Solves satisfaction, optimisation, weighted and Max-CSP instances from their native files.
//!
//! Each module uses only those before it: `state`, `problem`, `model`, `presolve`, `propagators`, `engines`,
//! `schedule`, `command`.

#[cfg(feature = "command")]
mod command;
mod engines;
mod interface;
mod model;
mod presolve;
mod problem;
mod propagators;
mod schedule;
mod state;

#[cfg(feature = "command")]
#[doc(hidden)]
pub use command::program;
#[cfg(feature = "command")]
pub use command::{main, out_of_memory};
#[doc(hidden)]
pub use engines::tree::Probe;
pub use interface::{Engine, Error, Goal, Observer, Options, Statistics, Technique, Verdict};
pub use schedule::solve;
