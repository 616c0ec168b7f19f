//! Versions 2 and 3 of the file, in which every constraint is a kind and some fields of words.
//!
//! A `form` is what is stored, `template` fills in the members of a group, and `restate` turns a form into
//! a stated constraint or says why it is none. The builder and the reader both check by restating, so they agree.
//!
//! This module serves Arcwise's own crates, and may change.

mod builder;
mod directory;
mod form;
mod instance;
mod restate;
mod template;
mod varint;
mod word_bytes;

pub use builder::{Builder, Variables};
pub(crate) use directory::{Directory, read_relations};
pub use form::Form;
pub(crate) use instance::instance_of;
pub(crate) use varint::Cursor;

pub use crate::stated::constraint::Kind;
pub use crate::stated::keyword::{Keyword, Metric};
pub use crate::stated::word::{Word, operator_named};

/// The cell that stands for `*` on its way into a [`Builder`].
pub const STAR: i64 = i64::MIN;
/// The longest name of an array, which each of its cells repeats.
pub const MAX_ARRAY_NAME_BYTES: usize = 255;
pub const MAX_DIMENSIONS: usize = 32;
