//! Transcribes XCSP 2.x into the native file. It resolves names, reads numbers and turns expressions into
//! postfix order; it never sorts, merges, filters or simplifies.
//!
//! `input` turns bytes into elements and text, `xcsp` turns those into the native file, and `cli` is the program.

#![forbid(unsafe_code)]

mod cli;
mod error;
mod input;
mod limits;
mod xcsp;

use std::path::Path;

pub use cli::main;
pub use error::Error;

/// The native file for the XML at `path`, which may be compressed. `-` is standard input. Warnings are dropped.
pub fn convert_in_memory(path: &Path) -> Result<Vec<u8>, Error> {
    let transcript = input::open(path).and_then(|file| xcsp::transcribe(file, None));
    transcript.map(|transcript| transcript.bytes).map_err(|fault| fault.in_file(input::name(path)))
}

/// The native file for `xml`, which may be compressed. Errors call it `name`.
pub fn convert_bytes(name: &str, xml: &[u8]) -> Result<Vec<u8>, Error> {
    xcsp::transcribe(xml, None).map(|transcript| transcript.bytes).map_err(|fault| fault.in_file(name))
}
