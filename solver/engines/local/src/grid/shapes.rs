//! Tables as rows of bits: for each position and each tuple of the other positions, the forbidden values.

use std::rc::Rc;

use arcwise_model::problem::{Constraint, Form};
use arcwise_model::tabulate::{Matrix, Table, Tabulator};
use arcwise_state::bits;
use arcwise_state::domain::Domain;
use rustc_hash::FxHashMap;

use super::rows::row_bytes;

/// A move updates a row for each other variable of a table, so wider tables are evaluated instead.
const MAX_ARITY: usize = 12;
/// Rows beyond this many bytes miss the cache so often that evaluating the constraints is no slower.
const MAX_BYTES: u64 = 32 << 20;
/// The most tuples to evaluate for tables that no other engine has asked for: a quick start, or fast moves.
const MAX_NEW_TUPLES: u64 = 1 << 22;

/// The rows that the constraints with one form and equal domains share.
pub struct Shape {
    /// Where its rows begin. Those of each position follow those of the one before.
    pub offset: usize,
    pub sizes: Vec<usize>,
    /// Whether it forbids nothing but that two variables are equal.
    pub only_separates: bool,
    source: Source,
}

enum Source {
    Matrix(Rc<Matrix>),
    Table(Rc<Table>),
}

/// The distinct shapes, and the shape of each constraint. `None` if they would take too long to make, or
/// more than `memory` bytes. No scope may be empty.
pub fn gather<'a>(
    constraints: &[&Constraint<'a>],
    domains: &[Domain],
    tabulator: &mut Tabulator<'a>,
    memory: u64,
) -> Option<(Vec<Shape>, Vec<u32>)> {
    #[allow(clippy::mutable_key_type, reason = "the hash of a domain ignores its cache of values")]
    let mut classes: FxHashMap<&Domain, usize> = FxHashMap::default();
    let class_of: Vec<usize> = (0..).zip(domains).map(|(var, domain)| *classes.entry(domain).or_insert(var)).collect();
    let mut known: FxHashMap<Vec<usize>, u32> = FxHashMap::default();
    let (mut examples, mut shape_of, mut key) = (Vec::new(), Vec::with_capacity(constraints.len()), Vec::new());
    let (mut bytes, mut other_bytes, mut new_tuples) = (0, 0, 0);
    for &constraint in constraints {
        key.clear();
        key.push(Rc::as_ptr(&constraint.form).addr());
        key.extend(constraint.scope.iter().map(|var| class_of[var.position()]));
        if let Some(&shape) = known.get(&key) {
            shape_of.push(shape);
            continue;
        }
        let sizes: Vec<usize> = constraint.scope.iter().map(|var| domains[var.position()].size() as usize).collect();
        let tuples = sizes.iter().try_fold(1u64, |product, &size| product.checked_mul(size as u64))?;
        if sizes.len() > MAX_ARITY || tuples > 8 * MAX_BYTES {
            return None;
        }
        let own_bytes: u64 = sizes.iter().map(|&size| tuples / size as u64 * row_bytes(size) as u64).sum();
        other_bytes += 200;
        if !tabulator.knows(constraint, domains) {
            let (evaluated, rows) = match &*constraint.form {
                Form::Extension(extension) => (0, extension.relation.rows() as u64),
                Form::Predicate(code) => (tuples * code.len().div_ceil(16) as u64, tuples / 2),
                Form::Sum(_) => (tuples, tuples / 2),
                form => (tuples.saturating_mul(8 + form.row_count() as u64).min(1 << 40), tuples / 2),
            };
            new_tuples += if sizes.len() == 2 { evaluated / 4 } else { evaluated };
            other_bytes += if sizes.len() == 2 { 8 * own_bytes } else { 4 * rows * sizes.len() as u64 };
        }
        shape_of.push(examples.len() as u32);
        known.insert(key.clone(), examples.len() as u32);
        examples.push((constraint, bytes as usize, sizes));
        bytes += own_bytes;
        if bytes > MAX_BYTES || bytes + other_bytes > memory || new_tuples > MAX_NEW_TUPLES {
            return None;
        }
    }
    let shapes = examples.into_iter().map(|(constraint, offset, sizes)| match *constraint.scope {
        [first, second] => {
            let matrix = tabulator.matrix(constraint, domains);
            let only_separates = only_separates(&matrix, &domains[first.position()], &domains[second.position()]);
            Shape { offset, sizes, only_separates, source: Source::Matrix(matrix) }
        }
        _ => {
            Shape { offset, sizes, only_separates: false, source: Source::Table(tabulator.table(constraint, domains)) }
        }
    });
    Some((shapes.collect(), shape_of))
}

fn only_separates(matrix: &Matrix, first: &Domain, second: &Domain) -> bool {
    let side = &matrix.supports[0];
    first.values().iter().enumerate().all(|(row, &value)| {
        let separated = second.index_of(value).is_some_and(|column| !matrix.allows(row, column));
        bits::count(side.row(row)) + usize::from(separated) == side.columns
    })
}

impl Shape {
    /// Where the rows of a position begin. One past the last position gives the end of the shape.
    pub fn start(&self, position: usize) -> usize {
        let tuples: usize = self.sizes.iter().product();
        self.offset + self.sizes[..position].iter().map(|&size| tuples / size * row_bytes(size)).sum::<usize>()
    }

    /// How far the row of `position` moves when the index at `other` grows by one.
    pub fn stride(&self, position: usize, other: usize) -> usize {
        if position == other {
            return 0;
        }
        let later = (other + 1..self.sizes.len()).filter(|&later| later != position);
        later.map(|later| self.sizes[later]).product::<usize>() * row_bytes(self.sizes[position])
    }

    /// Writes the rows over zeros, and returns the work. Bits past a domain's end may be anything.
    pub fn write(&self, bytes: &mut [u8]) -> u64 {
        let arity = self.sizes.len();
        let mut work = 200 + (self.start(arity) - self.offset) as u64;
        for position in 0..arity {
            let rows = &mut bytes[self.start(position)..self.start(position + 1)];
            match &self.source {
                Source::Matrix(matrix) => {
                    let side = &matrix.supports[1 - position];
                    for (index, row) in rows.chunks_exact_mut(row_bytes(side.columns)).enumerate() {
                        let allowed: &[u8] = bytemuck::cast_slice(side.row(index));
                        row.iter_mut().zip(allowed).for_each(|(byte, allowed)| *byte = !allowed);
                    }
                }
                Source::Table(table) => {
                    let strides: Vec<usize> = (0..arity).map(|other| self.stride(position, other)).collect();
                    rows.fill(if table.supports { u8::MAX } else { 0 });
                    for tuple in table.rows() {
                        let row: usize = tuple.iter().zip(&strides).map(|(&at, stride)| usize::from(at) * stride).sum();
                        rows[row + usize::from(tuple[position] / 8)] ^= 1 << (tuple[position] % 8);
                    }
                    work += table.cells.len() as u64;
                }
            }
        }
        work
    }
}
