//! Reads toulbar2's two formats, `.wcsp` and `.cfn`. Both are sequences of words, and they share their keywords.

mod cfn;
mod keywords;
mod wcsp;

use std::collections::HashMap;
use std::iter::Peekable;

use crate::Result;
use crate::input::{Fault, Located, natural};
use crate::problem::{Body, Constraint, Form, Language, Source, Word};

pub fn read(text: &str) -> Located<Source> {
    let lines = || text.lines().flat_map(|line| line.split('\r'));
    let first = lines().map(str::trim_ascii).find(|line| !line.is_empty() && !line.starts_with('#'));
    let is_cfn = first.is_some_and(|line| line.starts_with(['{', '[']));
    let split = |line| if is_cfn { cfn::words(line) } else { line.split_ascii_whitespace().collect() };
    let words = lines().zip(1..).flat_map(|(line, number)| split(line).into_iter().map(move |word| (word, number)));

    let words: Words = Box::new(words);
    let (source, positions) = Default::default();
    let mut reader = Reader { words: words.peekable(), line: 1, source, positions, decimals: 0 };
    reader.source.problem.language = if is_cfn { Language::Cfn } else { Language::Wcsp };
    let read = if is_cfn { reader.cfn() } else { reader.wcsp() };
    match read.and_then(|()| reader.end()) {
        Ok(()) => Ok(reader.source),
        Err(message) => Err(Fault { line: reader.line, message }),
    }
}

/// Each with its line.
type Words<'a> = Box<dyn Iterator<Item = (&'a str, usize)> + 'a>;

struct Reader<'a> {
    words: Peekable<Words<'a>>,
    /// That of the last word taken.
    line: usize,
    source: Source,
    /// Of the variables that have names.
    positions: HashMap<String, usize>,
    decimals: usize,
}

impl<'a> Reader<'a> {
    fn is_cfn(&self) -> bool {
        self.source.problem.language == Language::Cfn
    }

    fn word(&mut self) -> Result<&'a str> {
        let word;
        (word, self.line) = self.words.next().ok_or("the file ends too soon")?;
        Ok(word)
    }

    fn end(&mut self) -> Result<()> {
        self.word().map_or(Ok(()), |word| Err(format!("{word:.40?} follows the last function")))
    }

    /// A negative size counts as its absolute value.
    fn add_variable(&mut self, size: i64) {
        let problem = &mut self.source.problem;
        problem.variables.push(problem.domains.len());
        problem.domains.push(if size == 0 { Vec::new() } else { vec![Word::Range(0, size.saturating_abs() - 1)] });
    }

    fn add_function(&mut self, form: Form, title: impl std::fmt::Display, line: usize) {
        self.source.labels.push(format!("function {title} (line {line})"));
        self.source.problem.constraints.push(Constraint { body: Body::Form(form), scope: None });
    }

    /// By its name or its position.
    fn variable(&mut self) -> Result<Word> {
        let word = self.word()?;
        let position = self.positions.get(word).copied().or_else(|| natural(word).ok());
        let position = position.filter(|&position| position < self.source.problem.variables.len());
        position.map(Word::Variable).ok_or_else(|| format!("there is no variable {word:.40}"))
    }
}
