//! Who searches when. Engines take turns by counted work, never by the clock, so every run is the same.

mod csp;
mod enumerate;
pub mod max_csp;
mod pace;
mod portfolio;
mod shares;

pub use csp::{Satisfier, satisfy};
pub use enumerate::enumerate;

/// The work of one turn, about a millisecond. Shorter turns start engines sooner, and cost cache misses.
const TURN: u64 = 1_000_000;
