//! From the bytes of a file to elements and text: decompress, decode, parse.

mod compression;
mod document;
mod encoding;
mod prolog;
mod source;
mod tag;

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

pub use document::{Document, Piece};
pub use source::line_breaks;
pub use tag::{Tag, gather};

use crate::error::Fault;

type Stream<'a> = Box<dyn Read + 'a>;

/// Enough of a text to tell its language.
const START_BYTES: usize = 1 << 12;

/// The path that stands for standard input or output.
pub const STANDARD_STREAM: &str = "-";

pub fn open(path: &Path) -> Result<Stream<'static>, Fault> {
    if path == Path::new(STANDARD_STREAM) {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(Fault::general)?))
}

/// The file decompressed and in UTF-8, and a copy of its start.
pub fn text<'a>(file: impl Read + 'a) -> io::Result<(Vec<u8>, Stream<'a>)> {
    peek(compression::decompress(Box::new(file)).and_then(encoding::decode)?, START_BYTES)
}

/// What messages call the input at `path`.
pub fn name(path: &Path) -> String {
    if path == Path::new(STANDARD_STREAM) { "<stdin>".into() } else { path.display().to_string() }
}

/// The first `length` bytes of a stream, and the stream with those put back.
fn peek<'a>(mut stream: Stream<'a>, length: usize) -> io::Result<(Vec<u8>, Stream<'a>)> {
    let mut start = Vec::with_capacity(length);
    stream.by_ref().take(length as u64).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(stream))))
}
