//! Turns constraints over small domains into matrices and tables of value indices.
//!
//! Constraints with one form and equal domains share the result. The caller judges beforehand
//! whether it can afford one, by [`Problem::tuple_count`](crate::problem::Problem::tuple_count).

mod lanes;
mod matrix;
mod sweep;
mod table;

use std::rc::Rc;

use arcwise_state::bits;
use arcwise_state::domain::Domain;
use arcwise_state::kernels::Kernels;
pub use matrix::{Matrix, Supports};
use rustc_hash::FxHashMap;
pub use table::Table;

use super::ShortMasks;
use crate::problem::{Constraint, Extension, Form};

/// A form's address and the domains of a scope.
type Key = (usize, Vec<Domain>);

/// The form is kept beside each result, so that its address cannot be reused.
pub struct Tabulator<'a> {
    kernels: Kernels,
    matrices: FxHashMap<Key, (Rc<Form<'a>>, Rc<Matrix>)>,
    tables: FxHashMap<Key, (Rc<Form<'a>>, Rc<Table>)>,
    short_masks: FxHashMap<Key, (Rc<Form<'a>>, Rc<ShortMasks>)>,
}

impl<'a> Tabulator<'a> {
    pub fn new(kernels: Kernels) -> Self {
        Tabulator {
            kernels,
            matrices: FxHashMap::default(),
            tables: FxHashMap::default(),
            short_masks: FxHashMap::default(),
        }
    }

    /// Whether the matrix or table is there already, and so costs nothing more.
    pub fn knows(&self, constraint: &Constraint<'a>, domains: &[Domain]) -> bool {
        let key = key(constraint, domains);
        self.matrices.contains_key(&key) || self.tables.contains_key(&key) || self.short_masks.contains_key(&key)
    }

    /// A binary constraint's matrix. `domains` has one for each variable of the problem; those of the
    /// scope must hold at most [`Table::MAX_DOMAIN`] values.
    pub fn matrix(&mut self, constraint: &Constraint<'a>, domains: &[Domain]) -> Rc<Matrix> {
        let entry = self.matrices.entry(key(constraint, domains)).or_insert_with_key(|(_, domains)| {
            let supports = match &*constraint.form {
                Form::Extension(extension) => supports_of(&Table::of_extension(extension, domains), domains),
                Form::ShortTable(extension) => short_supports(extension, domains),
                form => sweep::sweep(form, domains, self.kernels),
            };
            (constraint.form.clone(), Rc::new(Matrix::new(supports)))
        });
        entry.1.clone()
    }

    /// A relation's own rows, or for another form its allowed or forbidden tuples, whichever are fewer.
    /// The scope must not be empty. `domains` is as for [`Tabulator::matrix`].
    pub fn table(&mut self, constraint: &Constraint<'a>, domains: &[Domain]) -> Rc<Table> {
        let entry = self.tables.entry(key(constraint, domains)).or_insert_with_key(|(_, domains)| {
            let table = match &*constraint.form {
                Form::Extension(extension) => Table::of_extension(extension, domains),
                form => table_of(&sweep::sweep(form, domains, self.kernels), domains),
            };
            (constraint.form.clone(), Rc::new(table))
        });
        entry.1.clone()
    }

    /// The masks of a constraint's allowed rows with stars. `domains` is as for [`Tabulator::matrix`].
    pub fn short_masks(&mut self, constraint: &Constraint<'a>, rows: &Extension, domains: &[Domain]) -> Rc<ShortMasks> {
        let entry = self.short_masks.entry(key(constraint, domains));
        entry
            .or_insert_with_key(|(_, domains)| (constraint.form.clone(), Rc::new(ShortMasks::new(rows, domains))))
            .1
            .clone()
    }
}

fn key(constraint: &Constraint, domains: &[Domain]) -> Key {
    (Rc::as_ptr(&constraint.form).addr(), constraint.scope.iter().map(|var| domains[var.position()].clone()).collect())
}

fn supports_of(table: &Table, domains: &[Domain]) -> Supports {
    let mut supports = Supports::filled(domains[0].size() as usize, domains[1].size() as usize, !table.supports);
    let set = if table.supports { bits::insert } else { bits::remove };
    for row in table.rows() {
        set(supports.row_mut(row[0].into()), row[1].into());
    }
    supports
}

/// A star stands for a whole row or column of the matrix.
fn short_supports(extension: &Extension, domains: &[Domain]) -> Supports {
    let mut supports = Supports::filled(domains[0].size() as usize, domains[1].size() as usize, false);
    let all: Vec<u64> = bits::full(supports.columns).collect();
    let mut common = vec![0; supports.width];
    ShortMasks::for_each_row(extension, domains, |cells| {
        let words = cells[0].map_or(&mut common[..], |row| supports.row_mut(row));
        match cells[1] {
            Some(column) => bits::insert(words, column),
            None => words.copy_from_slice(&all),
        }
    });
    for (word, (common, all)) in supports.words.iter_mut().zip(common.iter().zip(&all).cycle()) {
        *word = if extension.supports() { *word | common } else { all & !(*word | common) };
    }
    supports
}

fn table_of(swept: &Supports, domains: &[Domain]) -> Table {
    let supports = 2 * bits::count(&swept.words) as u64 <= swept.rows as u64 * swept.columns as u64;
    let leading = &domains[..domains.len() - 1];
    let (mut indices, mut cells) = (vec![0; leading.len()], Vec::new());
    for row in 0..swept.rows {
        for (word, (&allowed, all)) in swept.row(row).iter().zip(bits::full(swept.columns)).enumerate() {
            for bit in bits::of_word(if supports { allowed } else { all & !allowed }) {
                cells.extend(indices.iter().map(|&index| index as u16));
                cells.push((64 * word + bit) as u16);
            }
        }
        sweep::advance(&mut indices, leading);
    }
    Table { arity: domains.len(), supports, cells }
}
