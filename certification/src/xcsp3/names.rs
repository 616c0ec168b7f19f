//! The names of variables, arrays and symbols, and the cells that a form such as `m[1..3][]` selects.

use std::cell::Cell;
use std::collections::HashMap;
use std::ops::Range;

use crate::Result;
use crate::input::natural;
use crate::limits::EXPANDED_WORDS;
use crate::problem::{Declaration, Problem};

#[derive(Default)]
pub struct Names {
    /// Each with the position of its first variable.
    declarations: Vec<(Declaration, usize)>,
    positions: HashMap<String, usize>,
    variables: usize,
    symbols: HashMap<String, usize>,
    expansion: Cell<usize>,
}

/// What a form selects, in row-major order.
pub struct Selection<T> {
    pub cells: Vec<T>,
    /// If the form is compact, the number of cells under each value of its first index that is empty or a range.
    pub row: Option<usize>,
}

impl Names {
    pub fn of(problem: &Problem) -> Result<Self> {
        let mut names = Names::default();
        problem.declarations.iter().try_for_each(|declaration| names.declare(declaration.clone()))?;
        problem.symbols.iter().try_for_each(|symbol| names.mention(symbol).map(drop))?;
        Ok(names)
    }

    /// The declarations and the symbols.
    pub fn finish(self) -> (Vec<Declaration>, Vec<String>) {
        let mut symbols: Vec<_> = self.symbols.into_iter().collect();
        symbols.sort_by_key(|&(_, value)| value);
        (self.declarations.into_iter().map(|it| it.0).collect(), symbols.into_iter().map(|it| it.0).collect())
    }

    /// Counts items that slides and compact forms stand for.
    pub fn spend(&self, items: usize) -> Result<()> {
        self.expansion.set(self.expansion.get().saturating_add(items));
        EXPANDED_WORDS.check(self.expansion.get())
    }

    pub fn declare(&mut self, declaration: Declaration) -> Result<()> {
        if self.positions.insert(declaration.name.clone(), self.declarations.len()).is_some() {
            return Err(format!("duplicate name {:?}", declaration.name));
        }
        let first = self.variables;
        self.variables += declaration.cells().count();
        self.declarations.push((declaration, first));
        Ok(())
    }

    /// A declaration, and the position of its first variable.
    pub fn declaration(&self, name: &str) -> Result<&(Declaration, usize)> {
        let position = self.positions.get(name).ok_or_else(|| format!("undefined name {name:.40?}"))?;
        Ok(&self.declarations[*position])
    }

    pub fn symbol(&self, word: &str) -> Option<i64> {
        self.symbols.get(word).map(|&value| value as i64)
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.positions.contains_key(name)
    }

    pub fn has_symbols(&self) -> bool {
        !self.symbols.is_empty()
    }

    /// The value of a symbol, which may be new.
    pub fn mention(&mut self, word: &str) -> Result<i64> {
        if !word.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            return Err(format!("expected a symbol, found {word:.40?}"));
        }
        let next = self.symbols.len();
        Ok(*self.symbols.entry(word.into()).or_insert(next) as i64)
    }

    /// The position of each selected variable. `None` is a hole.
    pub fn select(&self, word: &str) -> Result<Selection<Option<usize>>> {
        let (name, indices) = word.split_at(word.find('[').unwrap_or(word.len()));
        let (Declaration { shape, holes, .. }, first) = self.declaration(name)?;
        let Selection { cells, row } = self.cells(shape, indices).map_err(|what| format!("{word:.40?}: {what}"))?;
        let variable = |cell| holes.binary_search(&cell).err().map(|earlier_holes| first + cell - earlier_holes);
        Ok(Selection { cells: cells.into_iter().map(variable).collect(), row })
    }

    /// The number of cells that a word selects.
    pub fn count(&self, word: &str) -> Result<usize> {
        let (name, indices) = word.split_at(word.find('[').unwrap_or(word.len()));
        Ok(ranges(&self.declaration(name)?.0.shape, indices)?.iter().map(|(range, _)| range.len()).product())
    }

    /// The row-major positions that `[1..3][]` selects in an array of some shape.
    pub fn cells(&self, shape: &[usize], indices: &str) -> Result<Selection<usize>> {
        let (mut cells, mut row) = (vec![0], None);
        for ((range, is_compact), &size) in ranges(shape, indices)?.into_iter().zip(shape) {
            row = row.map(|row| row * range.len()).or(is_compact.then_some(1));
            cells = cells.iter().flat_map(|outer| range.clone().map(move |inner| outer * size + inner)).collect();
        }
        Ok(Selection { cells, row })
    }
}

/// What each index selects in its dimension, and whether it is empty or a range.
fn ranges(shape: &[usize], indices: &str) -> Result<Vec<(Range<usize>, bool)>> {
    let indices = bracketed(indices)?;
    if indices.len() != shape.len() {
        return Err(format!("expected {} indices", shape.len()));
    }
    let range = |(index, &size): (&str, &usize)| {
        let (low, high) = match index.split_once("..") {
            Some((low, high)) => (natural(low)?, natural(high)?),
            None if index.is_empty() => (0, size - 1),
            None => (natural(index)?, natural(index)?),
        };
        if low > high || high >= size {
            return Err(format!("the index {index} is not within 0..{}", size - 1));
        }
        Ok((low..high + 1, index.is_empty() || index.contains("..")))
    };
    indices.into_iter().zip(shape).map(range).collect()
}

/// What each pair of brackets holds in `[2][0..3][]`.
pub fn bracketed(text: &str) -> Result<Vec<&str>> {
    let pairs = text.split_inclusive(']').map(|pair| pair.trim_ascii().strip_prefix('[')?.strip_suffix(']'));
    let contents = pairs.map(|content| content.map(str::trim_ascii)).collect::<Option<_>>();
    contents.ok_or_else(|| format!("expected brackets, found {text:.40?}"))
}
