//! Seeded instances for testing the solver, with a meaning and a brute force that share no code with it.
//!
//! A [`Case`] has the constraints of XCSP 2.0 and can be built by hand. A [`Model`] is a text in any input language.
//!
//! ```
//! let case = arcwise_hunt::Case::random(7, 5);
//! assert_eq!(case.native().instance().variables.len(), case.domains.len());
//! assert_eq!(case.solutions().is_empty(), case.fewest_violated() > 0);
//! ```

#![forbid(unsafe_code)]

mod brute;
mod case;
mod chance;
mod disguise;
mod meaning;
mod middling;
mod model;
mod native;
mod predicates;
mod random;
mod shrink;
mod xml;

pub use case::{Case, Constraint, Domain, Expression, Table};
pub use middling::Family;
pub use model::{Form, Language, Model, Recipe, Scale};
pub use random::Kind;
