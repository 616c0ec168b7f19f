//! One line of results: how it is written, and which instance it is for.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value};

/// What follows the instance on a line, as paths into its JSON answer. The first that is present counts.
const COLUMNS: [&[&str]; 5] = [
    &["/status"],
    &["/objective", "/count", "/violated"],
    &["/bound", "/violated_at_least"],
    &["/statistics/seconds"],
    &["/error", "/stopped"],
];
/// A spreadsheet takes a cell that starts with one of these for a formula, even in quotes.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Columns,
    Json,
}

impl Layout {
    pub fn line(self, instance: &Path, mut answer: Map<String, Value>) -> String {
        answer.insert("instance".into(), label(instance).into());
        let answer = Value::from(answer);
        let cell = |pointers: &[&str]| match pointers.iter().find_map(|pointer| answer.pointer(pointer)) {
            Some(Value::String(text)) => as_text(&text.replace(char::is_control, " ")),
            Some(number) => number.to_string(),
            None => "-".into(),
        };
        match self {
            Layout::Json => format!("{answer}\n"),
            Layout::Columns => format!("{}\t{}\n", as_text(&label(instance)), COLUMNS.map(cell).join("\t")),
        }
    }

    /// The label of the instance, if this is a line of results.
    pub fn label_in(self, line: &str) -> Option<String> {
        if self == Layout::Json {
            return Some(serde_json::from_str::<Value>(line).ok()?["instance"].as_str()?.into());
        }
        let (name, _) = line.split_once('\t').filter(|(_, rest)| rest.split('\t').count() == COLUMNS.len())?;
        let quote = if name.starts_with('"') { "\"" } else { "" };
        Some(name[quote.len()..].strip_prefix("./").map_or(name.into(), |rest| format!("{quote}{rest}")))
    }

    /// Whether the line for one of the instances could start with these bytes.
    pub fn could_start(self, part: &[u8], instances: &[PathBuf]) -> bool {
        if self == Layout::Json {
            let is_cut = serde_json::from_slice::<Value>(part).is_err_and(|error| error.is_eof());
            return part.starts_with(b"{") && is_cut || self.label_in(&String::from_utf8_lossy(part)).is_some();
        }
        let mut starts = instances.iter().map(|instance| as_text(&label(instance)) + "\t");
        starts.any(|start| start.bytes().zip(part).all(|(expected, &found)| expected == found))
    }
}

/// The path, quoted and escaped if it could not otherwise be told from another or kept within its column.
pub fn label(instance: &Path) -> String {
    let is_plain = |text: &&str| !text.contains(char::is_control) && !text.starts_with('"');
    instance.to_str().filter(is_plain).map_or_else(|| format!("{instance:?}"), String::from)
}

/// Only a path, or a message that starts with one, can look like a formula. After `./` it names the same file.
fn as_text(cell: &str) -> String {
    let (quote, rest) = cell.split_at(cell.starts_with('"').into());
    if rest.trim_start().starts_with(FORMULA_STARTS) { format!("{quote}./{rest}") } else { cell.into() }
}
