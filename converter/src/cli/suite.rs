//! Finds the instances of a suite, names their outputs and splits them into shards.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::error::{Error, Fault};

const COMPRESSED: [&str; 4] = ["gz", "bz2", "xz", "lzma"];
const INSTANCES: [&str; 3] = ["xml", "wcsp", "cfn"];

#[derive(Default)]
pub struct Suite {
    /// The input for each output, whose path is relative to the output directory.
    pub inputs: BTreeMap<PathBuf, PathBuf>,
    /// Inputs that would give the output of another.
    pub clashes: Vec<Error>,
    /// Directories that could not be listed.
    pub unreadable: Vec<Error>,
}

impl Suite {
    /// A file is taken whatever its name. A directory is searched for `*.xml`, `*.wcsp` and `*.cfn`, plain or compressed.
    pub fn find(roots: &[PathBuf]) -> Suite {
        let mut suite = Suite::default();
        for root in roots {
            if root.is_dir() {
                suite.walk(root, Path::new(""), &mut Vec::new());
            } else {
                suite.add(root, Path::new(root.file_name().unwrap_or_default()));
            }
        }
        suite
    }

    /// Follows symbolic links, except those that lead back to one of the `ancestors`.
    fn walk(&mut self, directory: &Path, relative: &Path, ancestors: &mut Vec<PathBuf>) {
        let list = || {
            let names: io::Result<Vec<_>> = fs::read_dir(directory)?.map(|entry| Ok(entry?.file_name())).collect();
            io::Result::Ok((fs::canonicalize(directory)?, names?))
        };
        let (real_path, mut names) = match list() {
            Ok((real_path, _)) if ancestors.contains(&real_path) => return,
            Ok(listing) => listing,
            Err(error) => return self.unreadable.push(Fault::general(error).in_file(directory.display())),
        };
        names.sort();
        ancestors.push(real_path);
        for name in names.iter().filter(|name| !name.as_bytes().starts_with(b".")) {
            let path = directory.join(name);
            if path.is_dir() {
                self.walk(&path, &relative.join(name), ancestors);
            } else if is_instance(&path) {
                self.add(&path, &relative.join(name));
            }
        }
        ancestors.pop();
    }

    fn add(&mut self, input: &Path, relative: &Path) {
        let output = native_name(relative);
        let first = self.inputs.entry(output.clone()).or_insert_with(|| input.into());
        if first != input {
            let message = format!("it and {} would both be converted to {}", first.display(), output.display());
            self.clashes.push(Fault::general(message).in_file(input.display()));
        }
    }
}

/// Whether the name is `*.xml`, `*.wcsp` or `*.cfn`, plain or compressed.
pub fn is_instance(path: &Path) -> bool {
    has_extension(&without_extension(path, &COMPRESSED), &INSTANCES)
}

/// `NAME.bin` for `NAME.xml`, `NAME.wcsp` or `NAME.xml.bz2`. Any other extension is kept as part of the name.
pub fn native_name(input: &Path) -> PathBuf {
    let mut name = without_extension(&without_extension(input, &COMPRESSED), &INSTANCES).into_os_string();
    name.push(".bin");
    name.into()
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|actual: &OsStr| extensions.iter().any(|known| actual.eq_ignore_ascii_case(known)))
}

fn without_extension(path: &Path, extensions: &[&str]) -> PathBuf {
    if has_extension(path, extensions) { path.with_extension("") } else { path.into() }
}

/// Part `index` of `count`, from 1.
#[derive(Clone, Copy)]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// Goes by the output's relative path alone, so a file stays in its shard when others come or go.
    pub fn holds(self, output: &Path) -> bool {
        let mut checksum = flate2::Crc::new();
        checksum.update(output.as_os_str().as_bytes());
        checksum.sum() % self.count == self.index - 1
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse =
            |(index, count): (&str, &str)| Some(Shard { index: index.parse().ok()?, count: count.parse().ok()? });
        let shard = text.split_once('/').and_then(parse).filter(|shard| (1..=shard.count).contains(&shard.index));
        shard.ok_or("expected I/N with I from 1 to N, such as 2/8")
    }
}
