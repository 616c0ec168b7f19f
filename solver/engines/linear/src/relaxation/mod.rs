//! Reasoning over the real numbers. Floating point only guesses how to add up constraints; the sum is made in integers.
//!
//! It is a propagator for the learning engine: `linearise` states the model as a `program`, `simplex` solves it, and a
//! `combination` of its rows prunes and explains.

mod combination;
mod cuts;

mod exclusions;
mod kernel;
mod linearise;
mod program;
mod propagator;
mod simplex;

pub use linearise::suits;
pub use propagator::{Point, Relaxation};
