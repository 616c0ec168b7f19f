//! Turns text into fields: lists in their compact forms, matrices and conditions.

use super::Names;
use crate::input::{natural, values};
use crate::limits::CONSTRAINT_WORDS;
use crate::problem::{CONDITIONS, Field, Word, code, terms};
use crate::{Result, functional};

/// Whether `1..3` is one word or three.
#[derive(Clone, Copy, PartialEq)]
pub enum Ranges {
    Keep,
    Expand,
}

impl Names {
    pub fn list(&self, text: &str, ranges: Ranges) -> Result<Field> {
        let mut field = Vec::new();
        for term in words(text) {
            self.term(term, ranges, &mut field)?;
        }
        Ok(field)
    }

    /// Reads an `<args>`. `special` reads the word at a position, if that is not the place of an item or a set.
    pub fn arguments(&self, text: &str, mut special: impl FnMut(usize, &str) -> Option<Result<Word>>) -> Result<Field> {
        let (mut field, mut position) = (Vec::new(), 0);
        for word in words(text) {
            let before = field.len();
            if let Some(word) = special(position, word) {
                field.push(word?);
            } else if let Some(members) = members(word) {
                field.extend(self.separated(members, Ranges::Keep)?);
                field.push(Word::Set(terms(&field[before..]).len()));
            } else {
                self.term(word, Ranges::Keep, &mut field)?;
            }
            position += terms(&field[before..]).len();
        }
        Ok(field)
    }

    /// One expression, which may hold white space anywhere.
    pub fn expression(&self, text: &str) -> Result<Field> {
        let mut field = Vec::new();
        self.term(text.trim_ascii(), Ranges::Expand, &mut field).map(|()| field)
    }

    /// Reads `(a,b)(c,d)` or `m[][]`.
    pub fn rows(&self, text: &str) -> Result<Vec<Field>> {
        if text.starts_with('(') {
            return tuples(text).map(|tuple| self.separated(tuple?, Ranges::Expand)).collect();
        }
        let mut rows = Vec::new();
        for word in text.split_ascii_whitespace() {
            let selection = self.select(word)?;
            let length = selection.row.ok_or_else(|| format!("{word:.40?} is no matrix"))?;
            let row = |cells: &[Option<usize>]| cells.iter().flatten().copied().map(Word::Variable).collect();
            rows.extend(selection.cells.chunks(length).map(row));
        }
        Ok(rows)
    }

    /// Reads `(le,x)(in,1..3)(notin,{1,2})`.
    pub fn conditions(&self, text: &str) -> Result<Vec<Field>> {
        let condition = |inside: &str| {
            let (name, operand) = inside.split_once(',').ok_or("expected a condition such as (le,3)")?;
            let operand = operand.trim_ascii();
            Ok([vec![operator(name)?], self.separated(members(operand).unwrap_or(operand), Ranges::Keep)?].concat())
        };
        tuples(text).map(|inside| condition(inside?)).collect()
    }

    /// Reads `a,b,c`.
    fn separated(&self, text: &str, ranges: Ranges) -> Result<Field> {
        let mut field = Vec::new();
        if !text.trim_ascii().is_empty() {
            for term in split_outside_brackets(text, |byte| byte == b',') {
                self.term(term.trim_ascii(), ranges, &mut field)?;
            }
        }
        Ok(field)
    }

    fn term(&self, text: &str, ranges: Ranges, field: &mut Field) -> Result<()> {
        match text.contains('(') {
            true => functional::read(text, field, |word, field| self.leaf(word, Ranges::Expand, field)),
            false => self.leaf(text, ranges, field),
        }
    }

    /// Appends what a word stands for.
    fn leaf(&self, word: &str, ranges: Ranges, field: &mut Field) -> Result<()> {
        if let Some(parameter) = parameter(word) {
            field.push(parameter?);
        } else if word.starts_with(|first: char| first.is_ascii_digit() || "+-*".contains(first)) {
            let (value, times) = repeated(word)?;
            match if value == "*" { Word::Nil } else { values(value)? } {
                Word::Range(low, high) if ranges == Ranges::Expand => {
                    let length = usize::try_from(high.abs_diff(low)).unwrap_or(usize::MAX).saturating_add(1);
                    CONSTRAINT_WORDS.check(length.saturating_mul(times).saturating_add(field.len()))?;
                    field.extend((0..times).flat_map(|_| low..=high).map(Word::Constant));
                }
                value => {
                    CONSTRAINT_WORDS.check(times.saturating_add(field.len()))?;
                    field.resize(field.len() + times, value);
                }
            }
        } else if let Some(value) = self.symbol(word).filter(|_| !self.is_declared(word)) {
            field.push(Word::Constant(value));
        } else {
            let selection = self.select(word)?;
            if selection.row.is_none() && selection.cells == [None] {
                return Err(format!("{word} has no domain"));
            }
            field.extend(selection.cells.into_iter().flatten().map(Word::Variable));
        }
        CONSTRAINT_WORDS.check(field.len())
    }
}

/// Splits `4x3` into the value and how often it stands.
pub fn repeated(word: &str) -> Result<(&str, usize)> {
    word.rsplit_once('x').map_or(Ok((word, 1)), |(value, times)| Ok((value, natural(times)?)))
}

/// What each outer pair of parentheses holds in `(a,b)(c,add(d,1))`.
pub fn tuples(text: &str) -> impl Iterator<Item = Result<&str>> {
    let mut depth = 0usize;
    let closes = move |character| {
        depth = if character == '(' { depth + 1 } else { depth.saturating_sub((character == ')').into()) };
        character == ')' && depth == 0
    };
    text.trim_ascii().split_inclusive(closes).map(|piece| {
        let inside = piece.trim_ascii_start().strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        inside.ok_or_else(|| format!("expected a tuple in parentheses, found {:.40?}", piece.trim_ascii()))
    })
}

pub fn split_outside_brackets(text: &str, separates: impl Fn(u8) -> bool) -> impl Iterator<Item = &str> {
    let mut depth = 0usize;
    text.split(move |character| {
        match character {
            '(' | '{' => depth += 1,
            ')' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && u8::try_from(character).is_ok_and(&separates)
    })
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    split_outside_brackets(text, |byte| byte.is_ascii_whitespace()).filter(|word| !word.is_empty())
}

/// What `{1,2}` or `set(1,2)` holds.
fn members(text: &str) -> Option<&str> {
    let between = |opening, closing| text.strip_prefix(opening)?.strip_suffix(closing);
    between("{", '}').or_else(|| between("set(", ')'))
}

/// `%2` or `%...`, if the word starts as they do.
pub fn parameter(word: &str) -> Option<Result<Word>> {
    let position = word.strip_prefix('%')?;
    Some(if position == "..." {
        Ok(Word::Rest)
    } else {
        natural::<u32>(position).map(|it| Word::Parameter(it as usize))
    })
}

/// The code of the operator of a condition, or a parameter.
pub fn operator(word: &str) -> Result<Word> {
    parameter(word.trim_ascii()).unwrap_or_else(|| code(&CONDITIONS, word))
}
