//! From the bytes of an instance to text, elements and numbers. It knows no language.

mod fault;
mod numbers;
mod text;
mod tree;

pub use fault::{Fault, Located};
pub use numbers::{integer, natural, values};
pub use text::{decode, decompress};
pub use tree::{Element, parse};
