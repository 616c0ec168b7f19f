//! Transcribes XCSP3, XCSP 2.x, `.wcsp` and `.cfn` files into the native file. It resolves names, reads numbers and turns
//! expressions into postfix order; it never sorts, merges, filters or simplifies.
//!
//! `input` turns bytes into elements and text. `xcsp3`, `xcsp2`, `wcsp` and `cfn` each read a language into an `output`,
//! `language` chooses between them, and `cli` is the program.

#![forbid(unsafe_code)]

mod cfn;
mod cli;
mod error;
mod input;
mod keywords;
mod language;
mod limits;
mod output;
mod text;
mod warnings;
mod wcsp;
mod xcsp2;
mod xcsp3;

use std::io::Read;
use std::path::Path;

pub use cli::main;
#[doc(hidden)]
pub use cli::{Shard, command, is_instance, native_name, run};
pub use error::Error;
#[doc(hidden)]
pub use output::{Origin, Origins};

use error::Fault;
use language::transcribe;
use output::Output;

/// The native file for the instance at `path`, which may be compressed. `-` is standard input. Warnings are dropped.
pub fn convert_in_memory(path: &Path) -> Result<Vec<u8>, Error> {
    let transcript = input::open(path).and_then(|file| transcribe(file, Output::default()));
    transcript.map(|transcript| transcript.bytes).map_err(|fault| fault.in_file(input::name(path)))
}

/// The native file for the instance in `xml`, which may be compressed. Errors call it `name`.
pub fn convert_bytes(name: &str, xml: &[u8]) -> Result<Vec<u8>, Error> {
    transcribe(xml, Output::default()).map(|transcript| transcript.bytes).map_err(|fault| fault.in_file(name))
}

/// Reads the instance at `path` for the names and lines of its constraints.
#[doc(hidden)]
pub fn origins(path: &Path) -> Result<Origins, Error> {
    input::open(path).and_then(find_origins).map_err(|fault| fault.in_file(input::name(path)))
}

/// Likewise for the instance in `bytes`, which errors call `name`.
#[doc(hidden)]
pub fn origins_in_bytes(name: &str, bytes: &[u8]) -> Result<Origins, Error> {
    find_origins(bytes).map_err(|fault| fault.in_file(name))
}

fn find_origins(file: impl Read) -> Result<Origins, Fault> {
    let mut origins = Origins::default();
    transcribe(file, Output::with_origins(&mut origins))?;
    Ok(origins)
}
