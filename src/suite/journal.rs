//! A file of results. Several runs may share it: each locks it, and reads what the others added, before it writes.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use nix::fcntl::{Flock, FlockArg};

use super::line::{Layout, label};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub struct Journal {
    file: File,
    layout: Layout,
    /// The labels of the instances that have a line.
    done: BTreeSet<String>,
    /// The bytes and the lines that are read.
    offset: u64,
    lines: usize,
}

impl Journal {
    pub fn open(path: &Path, layout: Layout, goal: &str, instances: &[PathBuf]) -> io::Result<Journal> {
        let file = File::options().read(true).append(true).create(true).open(path)?;
        let mut journal = Journal { file, layout, done: BTreeSet::new(), offset: 0, lines: 0 };
        let _lock = journal.catch_up(|part| layout.could_start(part, instances))?;
        if journal.file.metadata()?.is_file() {
            keep_goal(path, goal, journal.done.is_empty())?;
        }
        Ok(journal)
    }

    pub fn has(&mut self, instance: &Path) -> io::Result<bool> {
        self.catch_up(|_| true).map(|_| self.done.contains(&label(instance)))
    }

    /// Appends the line, unless another run was quicker.
    pub fn add(&mut self, instance: &Path, line: &str) -> io::Result<()> {
        let _lock = self.catch_up(|_| true)?;
        if self.done.contains(&label(instance)) { Ok(()) } else { self.file.write_all(line.as_bytes()) }
    }

    /// Locks the file, if its file system can, and reads the lines that are new.
    ///
    /// A crash or a full disk may have left half a line, which is cut off. Without a whole one this may be some other
    /// file, so then `is_ours` must vouch for it.
    fn catch_up(&mut self, is_ours: impl Fn(&[u8]) -> bool) -> io::Result<Option<Flock<File>>> {
        if !self.file.metadata()?.is_file() {
            return Ok(None);
        }
        let lock = Flock::lock(self.file.try_clone()?, FlockArg::LockExclusive).ok();
        let mut bytes = Vec::new();
        self.file.seek(SeekFrom::Start(self.offset))?;
        self.file.read_to_end(&mut bytes)?;

        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            let line = piece.strip_prefix(BYTE_ORDER_MARK).unwrap_or(piece);
            let is_blank = line.trim_ascii().is_empty();
            if !piece.ends_with(b"\n") {
                if self.done.is_empty() && !is_blank && !is_ours(line) {
                    return Err(self.foreign_line());
                }
                self.file.set_len(self.offset + (piece.len() - line.len()) as u64)?;
                break;
            }
            if !is_blank {
                let label = self.layout.label_in(&String::from_utf8_lossy(line)).ok_or_else(|| self.foreign_line())?;
                self.done.insert(label);
            }
            (self.offset, self.lines) = (self.offset + piece.len() as u64, self.lines + 1);
        }
        Ok(lock)
    }

    fn foreign_line(&self) -> io::Error {
        let kind = if self.layout == Layout::Json { "with --json" } else { "without --json" };
        io::Error::other(format!("line {} is not a line of results {kind}", self.lines + 1))
    }
}

/// A line does not tell a count from a cost, so the goal is noted in a hidden file beside the results.
fn keep_goal(results: &Path, goal: &str, is_fresh: bool) -> io::Result<()> {
    let name = [".".as_ref(), results.file_name().unwrap_or_default(), ".goal".as_ref()];
    let note = results.with_file_name(OsString::from_iter(name));
    let spelt = |flag: &str| if flag.is_empty() { "neither --count nor --max-csp".into() } else { flag.to_owned() };
    match fs::read_to_string(&note).as_deref().map(str::trim) {
        Ok(noted) if noted == goal => Ok(()),
        Ok(noted) if !is_fresh => Err(io::Error::other(format!(
            "its lines are for another goal: they were found with {}, and this run has {}; use another file",
            spelt(noted),
            spelt(goal)
        ))),
        // The results may be the only file that can be written there.
        _ => fs::write(&note, goal).or_else(|error| match error.kind() {
            ErrorKind::PermissionDenied | ErrorKind::NotFound | ErrorKind::InvalidFilename => Ok(()),
            _ => Err(error),
        }),
    }
}
