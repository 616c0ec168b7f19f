//! The lines of results of a suite, which are also its record of what is done.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use serde_json::{Map, Value};

/// What follows the instance on a line, as paths into its JSON answer. The first that is present counts.
const COLUMNS: [&[&str]; 5] = [
    &["/status"],
    &["/objective", "/count", "/violated"],
    &["/bound", "/violated_at_least"],
    &["/statistics/seconds"],
    &["/error", "/stopped"],
];

pub struct Results {
    /// `None` for standard output.
    file: Option<File>,
    name: String,
    as_json: bool,
    done: BTreeSet<String>,
}

impl Results {
    pub fn open(path: Option<&Path>, as_json: bool) -> Result<Results, String> {
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        let mut results = Results { file: None, name, as_json, done: BTreeSet::new() };
        path.map_or(Ok(()), |path| results.resume(path)).map_err(|error| format!("{}: {error}", results.name))?;
        Ok(results)
    }

    fn resume(&mut self, path: &Path) -> io::Result<()> {
        let mut file = File::options().read(true).append(true).create(true).open(path)?;
        let mut bytes = Vec::new();
        if file.metadata()?.is_file() {
            file.read_to_end(&mut bytes)?;
        }
        let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
        let kind = if self.as_json { "with --json" } else { "without --json" };
        let foreign = |at: usize| io::Error::other(format!("line {at} is not a line of results {kind}"));
        for (at, line) in (1..).zip(String::from_utf8_lossy(&bytes[..whole]).lines()) {
            self.done.insert(self.instance_of(line).ok_or_else(|| foreign(at))?);
        }
        // A crash or a full disk may have left half a line. Without a whole one, this may be some other file.
        if whole < bytes.len() {
            if whole == 0 {
                return Err(foreign(1));
            }
            file.set_len(whole as u64)?;
        }
        self.file = Some(file);
        Ok(())
    }

    fn instance_of(&self, line: &str) -> Option<String> {
        if self.as_json {
            return Some(serde_json::from_str::<Value>(line).ok()?["instance"].as_str()?.into());
        }
        line.split_once('\t').filter(|(_, rest)| rest.split('\t').count() == COLUMNS.len()).map(|(name, _)| name.into())
    }

    pub fn has(&self, instance: &Path) -> bool {
        self.done.contains(&label(instance))
    }

    /// One write for each line, so that those of several jobs never mix.
    pub fn add(&self, instance: &Path, mut answer: Map<String, Value>) -> Result<(), String> {
        answer.insert("instance".into(), label(instance).into());
        let answer = Value::from(answer);
        let cell = |pointers: &[&str]| match pointers.iter().find_map(|pointer| answer.pointer(pointer)) {
            Some(Value::String(text)) => text.replace(char::is_control, " "),
            Some(number) => number.to_string(),
            None => "-".into(),
        };
        let line = match self.as_json {
            true => format!("{answer}\n"),
            false => format!("{}\t{}\n", label(instance), COLUMNS.map(cell).join("\t")),
        };
        let written = match self.file.as_ref() {
            Some(mut file) => file.write_all(line.as_bytes()),
            None => io::stdout().write_all(line.as_bytes()),
        };
        written.map_err(|error| format!("{}: {error}", self.name))
    }
}

/// The path, quoted and escaped if it could not otherwise be told from another or kept within its column.
fn label(instance: &Path) -> String {
    let is_plain = |text: &&str| !text.contains(char::is_control) && !text.starts_with('"');
    instance.to_str().filter(is_plain).map_or_else(|| format!("{instance:?}"), String::from)
}
