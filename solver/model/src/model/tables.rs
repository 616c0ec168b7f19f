//! Compiles relations and tabulated constraints into matrices, clauses or Compact-Table masks.

use std::rc::Rc;

use arcwise_interface::Technique;

use super::builder::MAX_LISTED;
use super::{Binary, Builder, Guard, Masks, Rule, ShortMasks};
use crate::model::tabulate::{Matrix, Table};
use crate::problem::{Constraint, Extension, Form};

/// The most forbidden rows to post as clauses, which are cheaper than a table while they are few.
const MAX_CLAUSE_ROWS: usize = 32;

/// The most two-valued variables whose table is posted as its prime implicates, of which there may be 3^n.
const MAX_BOOLEAN_ARITY: usize = 5;

/// The largest matrix of a relation, in bytes. A larger one is sparse, and is better kept as a table.
const MAX_MATRIX_BYTES: u64 = 8 << 20;

/// How a table is posted. Either way propagation enforces generalised arc consistency.
pub enum Encoding {
    /// Forbidden combinations, as columns and indices.
    Nogoods(Vec<Vec<(usize, usize)>>),
    Masks(Rc<Masks>),
}

impl<'a> Builder<'a, '_> {
    pub fn extension(&mut self, constraint: &Constraint<'a>, extension: &Extension, guard: Guard) {
        if self.try_matrix(constraint, guard) || self.try_table(constraint, extension.relation.rows() as u64, guard) {
            return;
        }
        if extension.supports() || extension.relation.rows() > MAX_CLAUSE_ROWS {
            return self.rule(Rule::Extension(constraint.clone()), guard);
        }
        let mut values = vec![0; constraint.scope.len()];
        for row in 0..extension.relation.rows() {
            if extension.read(row, &mut values) {
                self.clause(constraint.scope.iter().zip(&values).map(|(var, &value)| var.unequal(value)), guard);
            }
        }
    }

    pub fn short_table(&mut self, constraint: &Constraint<'a>, extension: &Extension, guard: Guard) {
        let is_posted = self.uses(Technique::ShortTables)
            && ((self.can_list(&constraint.scope, MAX_LISTED) && self.try_matrix(constraint, guard))
                || (extension.supports() && self.try_disjunction(&constraint.scope, extension, guard))
                || self.try_short_masks(constraint, extension, guard));
        if !is_posted {
            self.short_clauses(&constraint.scope, extension, guard);
        }
    }

    fn try_short_masks(&mut self, constraint: &Constraint<'a>, extension: &Extension, guard: Guard) -> bool {
        let (scope, rows) = (&constraint.scope, extension.relation.rows() as u64);
        if !extension.supports() || !self.can_list(scope, Table::MAX_DOMAIN) {
            return false;
        }
        let values: u64 = scope.iter().map(|&var| self.domain(var).size()).sum();
        let is_new = !self.tabulator.knows(constraint, &self.model.domains);
        let shared = if is_new { ShortMasks::bytes(rows, scope.len() as u64, values) } else { 0 };
        let Some(left) = self.memory.checked_sub(shared + Masks::state_bytes(rows) + 8 * values) else { return false };
        self.memory = left;
        self.try_list(scope, Table::MAX_DOMAIN);
        let masks = self.tabulator.short_masks(constraint, extension, &self.model.domains);
        self.rule(Rule::ShortTable { scope: scope.clone(), masks }, guard);
        true
    }

    /// Tabulates a constraint that takes `steps` to evaluate, if the budget allows.
    pub fn try_tabulate(&mut self, constraint: &Constraint<'a>, steps: u64, guard: Guard) -> bool {
        let tuples = self.tuple_count(&constraint.scope);
        let is_new = !self.tabulator.knows(constraint, &self.model.domains);
        let cost = if is_new { tuples.saturating_mul(steps) } else { 0 };
        let done = cost <= self.tabulation
            && (self.try_matrix(constraint, guard) || self.try_table(constraint, tuples / 2, guard));
        self.tabulation -= if done { cost } else { 0 };
        done
    }

    fn try_matrix(&mut self, constraint: &Constraint<'a>, guard: Guard) -> bool {
        let (&[x, y], None) = (&*constraint.scope, guard) else { return false };
        let bytes = Matrix::bytes(self.domain(x).size(), self.domain(y).size());
        let affordable = bytes <= self.memory || self.tabulator.knows(constraint, &self.model.domains);
        let is_sparse = bytes > MAX_MATRIX_BYTES && matches!(*constraint.form, Form::Extension(_));
        if is_sparse || !affordable || !self.try_list(&[x, y], Table::MAX_DOMAIN) {
            return false;
        }
        let matrix = self.tabulator.matrix(constraint, &self.model.domains);
        // The tabulator and this function are the only owners of a new matrix.
        if Rc::strong_count(&matrix) == 2 {
            self.memory = self.memory.saturating_sub(bytes);
        }
        self.model.binaries.push(Binary { scope: [x, y], matrix });
        true
    }

    fn try_table(&mut self, constraint: &Constraint<'a>, max_rows: u64, guard: Guard) -> bool {
        let scope = &constraint.scope;
        if !self.can_list(scope, Table::MAX_DOMAIN) {
            return false;
        }
        let sizes: Vec<usize> = scope.iter().map(|&var| self.domain(var).size() as usize).collect();
        let state = Masks::state_bytes;
        if state(max_rows) + Masks::bytes(max_rows, &sizes) > self.memory
            && (state(max_rows) > self.memory || !self.tabulator.knows(constraint, &self.model.domains))
        {
            return false;
        }
        self.try_list(scope, Table::MAX_DOMAIN);
        let table = self.tabulator.table(constraint, &self.model.domains);
        if guard.is_none() && sizes.iter().all(|&size| size == 2) {
            self.boolean_tables.push((scope.clone(), table.clone()));
        }
        let encoding = self.encodings.entry(Rc::as_ptr(&table)).or_insert_with(|| {
            self.memory = self.memory.saturating_sub(Masks::bytes(table.row_count() as u64, &sizes));
            Rc::new(encode(&table, &sizes))
        });
        match &*encoding.clone() {
            Encoding::Nogoods(nogoods) => {
                for nogood in nogoods {
                    let atom = |&(column, index): &(usize, usize)| {
                        scope[column].unequal(self.domain(scope[column]).values()[index])
                    };
                    self.clause(nogood.iter().map(atom).collect::<Vec<_>>(), guard);
                }
            }
            Encoding::Masks(masks) => {
                self.memory = self.memory.saturating_sub(state(masks.rows as u64));
                self.rule(Rule::Table { scope: scope.clone(), masks: masks.clone() }, guard);
            }
        }
        true
    }
}

fn encode(table: &Table, sizes: &[usize]) -> Encoding {
    let nogood = |row: &[u16]| row.iter().map(|&index| usize::from(index)).enumerate().collect();
    if table.arity == 1 {
        let forbidden = (0..sizes[0]).filter(|&index| table.lists(&[index as u16]) != table.supports);
        Encoding::Nogoods(forbidden.map(|index| vec![(0, index)]).collect())
    } else if !table.supports && table.row_count() <= MAX_CLAUSE_ROWS && rows_lie_apart(table) {
        Encoding::Nogoods(table.rows().map(nogood).collect())
    } else if table.arity <= MAX_BOOLEAN_ARITY && sizes.iter().all(|&size| size <= 2) {
        Encoding::Nogoods(prime_nogoods(table, sizes))
    } else {
        Encoding::Masks(Rc::new(Masks::new(table, sizes)))
    }
}

/// Whether any two rows differ in two columns, so that no two forbid more together than apart.
fn rows_lie_apart(table: &Table) -> bool {
    let distance = |a: &[u16], b: &[u16]| a.iter().zip(b).filter(|(a, b)| a != b).count();
    table.rows().enumerate().all(|(count, row)| table.rows().take(count).all(|other| distance(row, other) >= 2))
}

/// The minimal partial assignments without a support. A tuple is a number with a bit for each column.
fn prime_nogoods(table: &Table, sizes: &[usize]) -> Vec<Vec<(usize, usize)>> {
    let tuples = 1usize << table.arity;
    let is_allowed = |tuple: &usize| {
        let row: Vec<u16> = (0..table.arity).map(|column| (tuple >> column & 1) as u16).collect();
        table.lists(&row) == table.supports
    };
    let open = (0..table.arity).filter(|&column| sizes[column] == 2).fold(0, |open, column| open | 1 << column);
    let allowed: Vec<usize> = (0..tuples).filter(|tuple| tuple & !open == 0).filter(is_allowed).collect();
    let forbids = |columns: usize, tuple: usize| allowed.iter().all(|other| (other ^ tuple) & columns != 0);
    let mut nogoods = Vec::new();
    for columns in (0..tuples).filter(|columns| columns & !open == 0) {
        for tuple in (0..tuples).filter(|tuple| tuple & !columns == 0) {
            let members = || arcwise_state::bits::of_word(columns as u64);
            if forbids(columns, tuple) && !members().any(|column| forbids(columns ^ 1 << column, tuple)) {
                nogoods.push(members().map(|column| (column, tuple >> column & 1)).collect());
            }
        }
    }
    nogoods
}
