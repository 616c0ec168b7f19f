//! Reads a native file as `format-spec.md` describes it.
//!
//! Bytes are only ever taken in order, and none may be left. Each is either fixed by the format or becomes part
//! of the `Problem`, and no value has two encodings. So two files of one version never give the same `Problem`.

mod cursor;
mod forms;
mod sections;
mod version_1;

use std::fmt;

use cursor::Cursor;
use sections::Sections;
pub use version_1::restate as restate_in_version_1;

use crate::Result;
use crate::problem::Problem;

const MAGIC: &[u8] = b"\x89ARCWISE\r\n\x1a\n";
const HEADER_BYTES: usize = 16;
const TRAILER_BYTES: usize = 12;

pub struct Native {
    pub version: usize,
    pub problem: Problem,
    pub account: Account,
}

/// What the bytes of a file were spent on.
pub struct Account(Vec<(usize, String)>);

impl fmt::Display for Account {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|(bytes, what)| writeln!(out, "{bytes:>12} bytes  {what}"))?;
        writeln!(out, "{:>12} bytes  in all", self.0.iter().map(|(bytes, _)| bytes).sum::<usize>())
    }
}

/// The directory, with a record of what its parts take.
struct Directory<'a> {
    cursor: Cursor<'a>,
    spent: Vec<(usize, String)>,
}

impl<'a> Directory<'a> {
    fn part<T>(&mut self, what: &str, read: impl FnOnce(&mut Cursor<'a>) -> Result<T>) -> Result<T> {
        let start = self.cursor.at;
        let part = read(&mut self.cursor)?;
        self.spent.push((self.cursor.at - start, what.into()));
        Ok(part)
    }

    fn list<T>(&mut self, what: &str, item: impl FnMut(&mut Cursor<'a>) -> Result<T>) -> Result<Vec<T>> {
        let start = self.cursor.at;
        let items = self.cursor.list(item)?;
        self.spent.push((self.cursor.at - start, format!("{what}: {}", items.len())));
        Ok(items)
    }
}

pub fn read(file: &[u8]) -> Result<Native> {
    let (version, directory_at) = check_frame(file)?;
    let mut sections = Sections::new(Cursor::new(&file[..directory_at], HEADER_BYTES, version));
    let cursor = Cursor::new(&file[..file.len() - TRAILER_BYTES], directory_at, version);
    let mut directory = Directory { cursor, spent: Vec::new() };
    let problem = match version {
        1 => version_1::read(&mut directory, &mut sections)?,
        _ => forms::read(&mut directory, &mut sections)?,
    };
    let padding = sections.finish()?;
    directory.cursor.finish()?;

    let mut spent = vec![
        (HEADER_BYTES, format!("magic and version {version}")),
        (directory_at - HEADER_BYTES - padding, "tuples".into()),
        (padding, "padding, all zero".into()),
    ];
    spent.append(&mut directory.spent);
    spent.push((TRAILER_BYTES, "the directory's offset and the checksum".into()));
    Ok(Native { version, problem, account: Account(spent) })
}

/// Checks the header and the trailer, and returns the version and the offset of the directory.
fn check_frame(file: &[u8]) -> Result<(usize, usize)> {
    if !file.starts_with(MAGIC) || file.len() < HEADER_BYTES + TRAILER_BYTES {
        return Err("this is not a whole native file".into());
    }
    let version = Cursor::new(file, MAGIC.len(), 0).fixed(4)?;
    if !(1..=3).contains(&version) {
        return Err(format!("the format's version is {version}, expected 1 to 3"));
    }
    let (content, checksum) = file.split_at(file.len() - 4);
    if crc32fast::hash(content).to_le_bytes() != checksum {
        return Err("the checksum does not match".into());
    }
    let trailer_at = file.len() - TRAILER_BYTES;
    match Cursor::new(file, trailer_at, version).fixed(8)? {
        directory_at if (HEADER_BYTES..=trailer_at).contains(&directory_at) => Ok((version, directory_at)),
        outside => Err(format!("the directory cannot start at byte {outside}")),
    }
}
