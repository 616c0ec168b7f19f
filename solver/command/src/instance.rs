//! Finds the instance and opens it, native or XML.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use arcwise_format::{Native, is_native};

use super::refusal::{Cause, Refusal};

const STANDARD_INPUT: &str = "-";
/// Enough of a file to tell a native one.
const TELLING_BYTES: u64 = 8;

/// The file that a path or a stem stands for.
pub fn locate(given: &Path) -> Result<PathBuf, String> {
    let exists = given.metadata().map_or_else(|error| error.kind() != ErrorKind::NotFound, |found| !found.is_dir());
    if exists || given == Path::new(STANDARD_INPUT) {
        return Ok(given.into());
    }
    let at_home = || expand(&Path::new(&std::env::var_os("HOME")?).join(given));
    expand(given).or_else(at_home).ok_or_else(|| {
        let what = if given.is_dir() { "a directory, not an instance" } else { "no such file, nor with .bin or .xml" };
        format!("{}: {what}", name(given))
    })
}

/// `STEM.bin`, unless it is missing or older than `STEM.xml`.
fn expand(stem: &Path) -> Option<PathBuf> {
    let dated = |suffix: &str| {
        let mut path = stem.to_owned();
        path.as_mut_os_string().push(suffix);
        Some((path.metadata().ok()?.modified().ok(), path))
    };
    // Of two equal keys, the later one is the maximum.
    [".xml", ".bin"].into_iter().filter_map(dated).max_by_key(|&(modified, _)| modified).map(|(_, path)| path)
}

/// What messages call the file. It stays on one line.
pub fn name(path: &Path) -> String {
    if path == Path::new(STANDARD_INPUT) {
        return "<stdin>".into();
    }
    path.to_string_lossy().replace(char::is_control, "?")
}

/// Maps a native file, or converts any other in memory.
pub fn load(path: &Path) -> Result<Native, Refusal> {
    let refusal = |why: &dyn Display| Refusal::new(path, None, why, Cause::Invalid);
    let from_stdin = path == Path::new(STANDARD_INPUT);
    // A pipe can be read only once, so all of it is.
    let rereadable = !from_stdin && path.is_file();
    let mut start = Vec::new();
    let read = if from_stdin {
        io::stdin().read_to_end(&mut start)
    } else {
        File::open(path)
            .and_then(|file| file.take(if rereadable { TELLING_BYTES } else { u64::MAX }).read_to_end(&mut start))
    };
    read.map_err(|error| refusal(&error))?;

    let native = match (is_native(&start), rereadable) {
        (true, true) => Native::open(path),
        (true, false) => Native::from_bytes(start),
        (false, true) => Native::from_bytes(arcwise_converter::convert_in_memory(path)?),
        (false, false) => Native::from_bytes(arcwise_converter::convert_bytes(&name(path), &start)?),
    };
    native.map_err(|error| match error {
        arcwise_format::Error::Io(error) if error.kind() == ErrorKind::OutOfMemory => {
            Refusal::new(path, None, error, Cause::OutOfMemory)
        }
        _ => refusal(&error),
    })
}
