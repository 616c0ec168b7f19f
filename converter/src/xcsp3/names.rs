//! From `x`, `m[1][]` and symbols to positions. The tables are only looked up, so their order cannot matter.

use std::ops::Range;

use arcwise_format::forms::Word;
use rustc_hash::FxHashMap;

use crate::error::Fault;
use crate::limits::check_size;

/// In place of the variable or the domain of a cell that has none.
pub const HOLE: u32 = u32::MAX;

#[derive(Default)]
pub struct Names {
    pub arrays: FxHashMap<Box<str>, Array>,
    pub symbols: Numbering,
    /// In all arrays, holes included.
    pub cell_count: usize,
}

/// A single variable is an array of no dimension.
pub struct Array {
    pub shape: Vec<u32>,
    pub is_symbolic: bool,
    /// The position of its first variable.
    pub first: u32,
    /// The variable of each cell. Without holes they follow each other, and this is empty.
    pub cells: Vec<u32>,
}

/// Numbers words by their first mention.
#[derive(Default)]
pub struct Numbering(FxHashMap<Box<str>, i64>);

impl Numbering {
    pub fn number(&mut self, word: &str) -> i64 {
        let next = self.0.len() as i64;
        self.get(word).unwrap_or_else(|| *self.0.entry(word.into()).or_insert(next))
    }

    pub fn get(&self, word: &str) -> Option<i64> {
        self.0.get(word).copied()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn into_list(self) -> Vec<String> {
        let mut list = vec![String::new(); self.0.len()];
        self.0.into_iter().for_each(|(word, number)| list[number as usize] = word.into());
        list
    }
}

/// Whether `word` may be a symbol or an id.
pub fn is_symbol(word: &str) -> bool {
    word.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && !word.contains(|it: char| it.is_whitespace() || "[](){},".contains(it))
}

impl Array {
    pub fn variable(&self, cell: u32) -> Option<u32> {
        let variable = if self.cells.is_empty() { self.first + cell } else { self.cells[cell as usize] };
        (variable != HOLE).then_some(variable)
    }
}

impl Names {
    /// Appends the variables or the symbol that `word` stands for.
    #[inline]
    pub fn expand(&self, word: &str, words: &mut Vec<Word>) -> Result<(), Fault> {
        let (name, indices) = split(word);
        let Some(array) = self.arrays.get(name) else {
            let symbol = self.symbols.get(word).ok_or_else(|| format!("undefined variable {word}"))?;
            words.push(Word::Constant(symbol));
            return Ok(());
        };
        if let Some(cell) = single_cell(indices, &array.shape) {
            words.push(Word::Variable(array.variable(cell).ok_or_else(|| format!("{word} has no domain"))?));
        } else {
            let selection = Selection::read(word, &array.shape)?;
            check_size(words.len() as u128 + u128::from(selection.count()))?;
            words.extend(selection.cells().filter_map(|cell| array.variable(cell)).map(Word::Variable));
        }
        Ok(())
    }

    /// The number of cells that `word` selects, if it selects cells.
    pub fn count(&self, word: &str) -> Option<u128> {
        Some(Selection::read(word, &self.arrays.get(split(word).0)?.shape).ok()?.count().into())
    }

    /// The rows of a compact matrix such as `m[][1..3]`.
    pub fn rows(&self, word: &str) -> Result<Vec<Vec<Word>>, Fault> {
        let array = self.arrays.get(split(word).0).ok_or_else(|| format!("undefined array {word}"))?;
        let mut selection = Selection::read(word, &array.shape)?;
        let dimension = selection.first_compact.ok_or_else(|| format!("expected a matrix, found '{word}'"))?;
        check_size(selection.count().into())?;
        let rows = selection.ranges[dimension].clone();
        let row = |row| {
            selection.ranges[dimension] = row..row + 1;
            selection.cells().filter_map(|cell| array.variable(cell)).map(Word::Variable).collect()
        };
        Ok(rows.map(row).collect())
    }
}

/// A name, and the indices after it.
#[inline]
pub fn split(word: &str) -> (&str, &str) {
    word.split_at(word.bytes().position(|byte| byte == b'[').unwrap_or(word.len()))
}

/// The row-major position, if `indices` are a valid number for each dimension. This is most words of a large file.
#[inline]
fn single_cell(indices: &str, shape: &[u32]) -> Option<u32> {
    let (mut rest, mut cell) = (indices.as_bytes(), 0);
    for &size in shape {
        let [b'[', digit @ b'0'..=b'9', after @ ..] = rest else { return None };
        let mut index = u32::from(digit - b'0');
        rest = after;
        while let [digit @ b'0'..=b'9', after @ ..] = rest {
            (index, rest) = (index.saturating_mul(10).saturating_add(u32::from(digit - b'0')), after);
        }
        rest = rest.strip_prefix(b"]").filter(|_| index < size)?;
        cell = cell * size + index;
    }
    rest.is_empty().then_some(cell)
}

/// A box of cells, such as `m[2][][0..3]`.
pub struct Selection<'a> {
    shape: &'a [u32],
    ranges: Vec<Range<u32>>,
    /// The first dimension whose index is empty or a range.
    first_compact: Option<usize>,
}

impl<'a> Selection<'a> {
    pub fn read(word: &str, shape: &'a [u32]) -> Result<Self, String> {
        let indices = bracketed(split(word).1).filter(|indices| indices.len() == shape.len());
        let indices = indices.ok_or_else(|| format!("{word}: expected {} indices, each in brackets", shape.len()))?;
        let range = |(index, &size): (&&str, &u32)| {
            if index.is_empty() {
                return Ok(0..size);
            }
            let (low, high) = index.split_once("..").unwrap_or((index, index));
            match (low.parse::<u32>(), high.parse::<u32>()) {
                (Ok(low), Ok(high)) if low <= high && high < size => Ok(low..high + 1),
                _ => Err(format!("{word}: the index {index} is not within 0..{}", size - 1)),
            }
        };
        let ranges = indices.iter().zip(shape).map(range).collect::<Result<_, _>>()?;
        let first_compact = indices.iter().position(|index| index.is_empty() || index.contains(".."));
        Ok(Selection { shape, ranges, first_compact })
    }

    pub fn count(&self) -> u32 {
        self.ranges.iter().map(length).product()
    }

    /// Their row-major positions, ascending.
    pub fn cells(&self) -> impl Iterator<Item = u32> {
        (0..self.count()).map(move |mut rest: u32| {
            let (mut cell, mut stride) = (0, 1);
            for (range, size) in self.ranges.iter().zip(self.shape).rev() {
                cell += (range.start + rest % length(range)) * stride;
                (rest, stride) = (rest / length(range), stride * size);
            }
            cell
        })
    }
}

fn length(range: &Range<u32>) -> u32 {
    range.end - range.start
}

/// What is inside each pair of brackets in `[2][][0..3]`.
pub fn bracketed(text: &str) -> Option<Vec<&str>> {
    text.split_inclusive(']').map(|part| Some(part.trim().strip_prefix('[')?.strip_suffix(']')?.trim())).collect()
}
