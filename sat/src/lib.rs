//! A SAT solver by conflict-driven clause learning, with inprocessing.
//!
//! It reads no clock. [`Solver::run`] goes on for a given amount of counted work, and the next call takes up where
//! it stopped.
//!
//! ```
//! use arcwise_sat::{Outcome, Solver};
//!
//! let mut solver = Solver::new(usize::MAX);
//! let [a, b] = [solver.new_var().positive(), solver.new_var().positive()];
//! solver.add_clause(&[a, b]);
//! solver.add_clause(&[!a]);
//! assert_eq!(solver.run(1_000_000), Outcome::Satisfiable);
//! assert!(solver.holds(b));
//! ```
//!
//! Every clause that it derives follows from the clauses that it was given, so any of them may be exported.

// What is stored.
mod arena;
mod lists;
mod literal;
mod solver;
mod table;
mod trail;

// Search.
mod analyze;
mod averages;
mod decide;
mod heap;
mod lemmas;
mod minimize;
mod propagate;
mod queue;
mod reduce;
mod rephase;
mod restart;
mod search;
mod shrink;
mod walk;

// Inprocessing.
mod collect;
mod eliminate;
mod extend;
mod gates;
mod probe;
mod substitute;
mod subsume;
mod vivify;

mod interface;
#[cfg(test)]
mod tests;

pub use averages::{Averages, luby};
pub use heap::Heap;
pub use interface::{Outcome, Statistics};
pub use lemmas::{Lemma, MAX_LEMMA_GLUE, MAX_WAITING_LEMMAS, is_lemma};
pub use literal::{Lit, Var};
pub use solver::Solver;
