//! What the writer and the reader agree on: header, tuple sections, directory, trailer.

use bincode::config::Config;
use serde::{Deserialize, Serialize};

use crate::Semantics;

#[cfg(target_endian = "big")]
compile_error!("tuples are read in place, which needs a little-endian machine");

pub(crate) const MAGIC: [u8; 12] = *b"\x89ARCWISE\r\n\x1a\n";
/// The latest. All earlier ones are read too.
pub(crate) const VERSION: u32 = 3;
/// The magic and the version.
pub(crate) const HEADER_BYTES: usize = 16;
/// The directory's offset and the checksum.
pub(crate) const TRAILER_BYTES: usize = 12;
/// Every tuple section is padded with zeros to a multiple of this.
pub(crate) const ALIGNMENT: usize = 8;
pub(crate) const MAX_DIRECTORY_BYTES: usize = 1 << 30;
pub(crate) const TOO_LARGE: &str = "the directory exceeds the limit of 1 GiB";

/// The most columns of a relation, and the most variables in a scope.
pub const MAX_ARITY: usize = 1_000_000;
/// The most operators that may enclose an operand of a predicate.
pub const MAX_EXPRESSION_DEPTH: usize = 100_000;

/// The most logical constraints that may enclose a constraint.
#[doc(hidden)]
pub const MAX_LOGIC_DEPTH: usize = 100;

/// What a directory of any version says of one tuple section.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub semantics: Semantics,
    pub arity: u32,
    /// Bytes in a cell: 1, 2, 4 or 8.
    pub width: u8,
    pub rows: u64,
    pub is_starred: bool,
    /// Only a soft relation has one.
    pub default_cost: Option<u64>,
}

impl From<Section> for Shape {
    fn from(Section { semantics, arity, width, rows }: Section) -> Self {
        Shape { semantics, arity, width, rows, is_starred: false, default_cost: None }
    }
}

/// The entry for one tuple section in version 1.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Section {
    pub semantics: Semantics,
    pub arity: u32,
    pub width: u8,
    pub rows: u64,
}

/// That of version 1: integers of fixed size, so that a directory has exactly one encoding.
pub(crate) fn encoding() -> impl Config {
    bincode::config::standard().with_little_endian().with_fixed_int_encoding().with_limit::<MAX_DIRECTORY_BYTES>()
}

/// Whether a file that starts with `prefix` is meant as a native file. Eight bytes are enough to tell.
pub fn is_native(prefix: &[u8]) -> bool {
    prefix.starts_with(&MAGIC[..8])
}
