//! The lines of results of a suite, which are also its record of what is done.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use serde_json::{Map, Value};

use super::journal::Journal;
use super::line::Layout;

pub struct Results {
    /// `None` for standard output.
    journal: Option<Mutex<Journal>>,
    name: String,
    layout: Layout,
}

impl Results {
    /// `goal` is the flag that sets it, if there is one.
    pub fn open(path: Option<&Path>, layout: Layout, goal: &str, instances: &[PathBuf]) -> Result<Results, String> {
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        let journal = path.map(|path| Journal::open(path, layout, goal, instances).map(Mutex::new)).transpose();
        Ok(Results { journal: journal.map_err(|error| format!("{name}: {error}"))?, name, layout })
    }

    /// Whether the instance has a line by now, from whatever run.
    pub fn has(&self, instance: &Path) -> Result<bool, String> {
        self.with_journal(|journal| journal.map_or(Ok(false), |journal| journal.has(instance)))
    }

    pub fn add(&self, instance: &Path, answer: Map<String, Value>) -> Result<(), String> {
        let line = self.layout.line(instance, answer);
        self.with_journal(|journal| match journal {
            Some(journal) => journal.add(instance, &line),
            None => io::stdout().write_all(line.as_bytes()),
        })
    }

    fn with_journal<T>(&self, work: impl FnOnce(Option<&mut Journal>) -> io::Result<T>) -> Result<T, String> {
        let mut journal = self.journal.as_ref().map(|journal| journal.lock().expect("no job panics"));
        work(journal.as_deref_mut()).map_err(|error| format!("{}: {error}", self.name))
    }
}
