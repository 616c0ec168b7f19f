//! From the bytes of an instance to its problem, whatever its language.

mod text;
mod tree;

use crate::problem::{Problem, Word};
use crate::{Result, wcsp, xcsp2, xcsp3};
pub use tree::{Element, parse};

/// An instance as read.
#[derive(Default)]
pub struct Source {
    pub problem: Problem,
    /// For each constraint, what tells a person which it is.
    pub labels: Vec<String>,
}

pub struct Fault {
    pub line: usize,
    pub message: String,
}

/// An error knows its line.
pub type Located<T> = std::result::Result<T, Fault>;

pub fn read(file: &[u8]) -> Located<Source> {
    let bytes =
        text::decompress(file).map_err(|why| Fault { line: 1, message: format!("cannot decompress: {why}") })?;
    let text = text::decode(&bytes);
    if text.trim_ascii_start().starts_with(|first| first != '<') {
        return wcsp::read(&text);
    }
    let root = parse(&text)?;
    drop(text);
    drop(bytes);
    if root.name != "instance" || root.child("variables").is_none() {
        return Err(root.fault("expected an <instance> with <variables>".into()));
    }
    if is_xcsp3(&root) { xcsp3::read(&root) } else { xcsp2::read(&root) }
}

fn is_xcsp3(root: &Element) -> bool {
    let declares = |variables: &Element| variables.child("var").or(variables.child("array")).is_some();
    let says_so = root.attribute("format").is_ok_and(|format| format.to_ascii_uppercase().starts_with("XCSP3"));
    says_so || root.child("variables").is_some_and(declares)
}

pub fn integer<T: std::str::FromStr>(word: &str) -> Result<T> {
    word.parse().map_err(|_| format!("expected a {}-bit integer, found {word:.40?}", 8 * size_of::<T>()))
}

/// Reads `7` or `1..3`.
pub fn values(word: &str) -> Result<Word> {
    let Some((low, high)) = word.split_once("..") else { return integer(word).map(Word::Constant) };
    let (low, high) = (integer(low)?, integer(high)?);
    if low <= high { Ok(Word::Range(low, high)) } else { Err(format!("the range {word} runs backwards")) }
}

pub fn natural<T: std::str::FromStr>(word: &str) -> Result<T> {
    word.parse().map_err(|_| format!("expected a number from 0 up, found {word:.40?}"))
}
