//! The `certify` program: checks of conversions and answers that share no code with the converter or the solver.
//!
//! `xcsp2`, `xcsp3`, `toulbar2` and `native` each read a file into a `Problem`. `compare`, `export` and `answer` work on
//! that alone.

#![forbid(unsafe_code)]

mod answer;
mod cli;
mod compare;
mod evaluate;
mod export;
mod functional;
mod input;
mod language;
mod limits;
mod native;
mod problem;
mod toulbar2;
mod xcsp2;
mod xcsp3;

pub use cli::main;
#[doc(hidden)]
pub use cli::{command, main_as};

/// Every error is a message for the user.
type Result<T> = std::result::Result<T, String>;
