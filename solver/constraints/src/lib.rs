//! Loads the constraints of a native file.

mod load;

pub use load::{load, load_some};
