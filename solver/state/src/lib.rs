//! What everything else is built on: variables and their domains, atoms, bit sets, vector kernels, and the store
//! of current domains with its trail.

pub mod atom;
pub mod bits;
pub mod domain;
pub mod kernels;
pub mod store;
