//! Version 2 of the file, in which every constraint is a kind and some fields of words.
//!
//! `word` and `form` are what is stored, `template` fills in the members of a group, and `restate` turns a form into
//! a stated constraint or says why it is none. The builder and the reader both check by restating, so they agree.
//!
//! This module serves Arcwise's own crates, and may change.

mod builder;
mod directory;
mod fields;
mod form;
mod instance;
mod restate;
mod template;
mod varint;
mod word;

pub use builder::{Builder, Variables};
pub(crate) use directory::{Directory, read_relations};
pub use form::{Form, Kind};
pub(crate) use instance::instance_of;
pub(crate) use varint::Cursor;
pub use word::{Word, operator_named};

/// The cell that stands for `*` on its way into a [`Builder`].
pub const STAR: i32 = i32::MIN;
/// The longest name of an array, which each of its cells repeats.
pub const MAX_ARRAY_NAME_BYTES: usize = 255;
pub const MAX_DIMENSIONS: usize = 32;

/// A result whose error says what is wrong, for the caller to add where.
type Checked<T> = Result<T, String>;

#[inline(always)]
fn require(condition: bool, otherwise: &str) -> Checked<()> {
    if condition { Ok(()) } else { Err(otherwise.into()) }
}
