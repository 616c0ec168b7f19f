//! Seeded instances for testing the solver, with a meaning and a brute force that share no code with it.
//!
//! A [`Case`] is a tree of [`Node`]s that mirrors XCSP3, whatever its language. `draw` makes one, `text` writes it,
//! `meaning` says what it means, and `brute` tries every assignment. `forms` lists the kinds of constraint.
//!
//! A test draws its cases, or writes them by hand:
//!
//! ```
//! use arcwise_hunt::{Case, Form, all_different, call, intension, var};
//!
//! let drawn = Case::with_objective(&[Form::Circuit, Form::Sum], 7);
//! assert_eq!(drawn.optimum().is_some(), !drawn.solutions().is_empty());
//!
//! let written = Case::new(vec![1..=2; 2], [all_different(0..2), intension(call("le", [var(0), var(1)]))]);
//! assert_eq!(written.solutions(), [[1, 2]]);
//! assert_eq!(written.native().instance().constraints.len(), 2);
//! ```

#![forbid(unsafe_code)]

mod brute;
mod by_hand;
mod case;
mod chance;
mod compound;
mod disguise;
mod draw;
mod families;
mod fleet;
mod forms;
mod keywords;
mod meaning;
mod node;
mod shop;
mod shrink;
mod term;
mod text;

pub use by_hand::{all_different, intension, sum, table};
pub use case::{Case, Language};
pub use chance::Chance;
pub use draw::{Recipe, Scale};
pub use families::Family;
pub use fleet::{Fleet, Linking};
pub use forms::Form;
pub use node::Node;
pub use shop::{Objective, Shop, Spelling};
pub use term::{Term, call, int, var};
