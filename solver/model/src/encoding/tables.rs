//! Matrices and tables. A relation is worked out once, as a template for all the constraints that share it.

use std::rc::Rc;

use arcwise_sat::Lit;
use arcwise_state::bits;
use arcwise_state::domain::{Domain, Value, Var};

use super::cnf::TRUE;
use super::cover::{Column, Cover};
use super::diagram::Diagram;
use super::encoder::Encoder;
use super::templates::Template;
use crate::model::tabulate::Supports;
use crate::model::{Atom, Binary, Masks, Model};
use crate::problem::{Constraint, Form};

/// The most tuples, allowed or not, of a table to cover. Covering looks at each of them several times.
const MAX_COVERED_TUPLES: u64 = 1 << 21;

/// Covering is given up after so many steps, a tenth of a second or so.
const MAX_COVER_STEPS: u64 = 50_000_000;

/// A cover is used unless it has more than so many times the literals of the diagram, whose variables cost too.
const COVER_ADVANTAGE: u64 = 2;

/// Up to this arity, a cover also has the clauses of each pair of columns, which bring it near arc consistency.
const MAX_PROJECTED_ARITY: usize = 4;

/// The most cells of a table. Propagators do far better on larger ones.
pub const MAX_CELLS: usize = 1 << 22;

/// The work of a step of covering, and that of reading and sorting a cell.
const WORK_PER_STEP: u64 = 3;
pub const WORK_PER_CELL: u64 = 40;

/// A table by the indices of its values.
struct Rows {
    columns: Vec<Column>,
    cells: Vec<Value>,
    are_supports: bool,
}

impl Encoder {
    pub fn matrix(&mut self, model: &Model, Binary { scope, matrix }: &Binary) {
        self.apply_template(model, TRUE, scope, Rc::as_ptr(matrix).cast(), |work| {
            let mut cover = Cover::default();
            let [x, y] = [0, 1].map(|position| Column { position, size: matrix.supports[position].rows });
            let limits = (MAX_CELLS as u64, 4 * MAX_COVER_STEPS);
            let fits =
                cover.add(y, &[x], &matrix.supports[0], limits) && cover.add(x, &[y], &matrix.supports[1], limits);
            cover.drop_repeats();
            *work += WORK_PER_STEP * cover.steps;
            if fits { Template::Cover(cover) } else { Template::TooLarge }
        });
    }

    pub fn table(&mut self, model: &Model, guard: Lit, scope: &[Var], masks: &Rc<Masks>) {
        self.apply_template(model, guard, scope, Rc::as_ptr(masks).cast(), |work| {
            if masks.rows * scope.len() > MAX_CELLS {
                return Template::TooLarge;
            }
            let domains: Vec<&Domain> = scope.iter().map(|&var| model.domain(var)).collect();
            Rows::of(masks, &domains).template(&domains, work)
        });
    }

    pub fn apply_template(
        &mut self,
        model: &Model,
        guard: Lit,
        scope: &[Var],
        address: *const (),
        make: impl FnOnce(&mut u64) -> Template,
    ) {
        let key = (address, scope.iter().map(|&var| model.domain(var).clone()).collect());
        match &*self.templates.entry(key).or_insert_with(|| Rc::new(make(&mut self.cnf.other_work))).clone() {
            Template::Cover(cover) => {
                let mut lits = Vec::new();
                for clause in &cover.clauses {
                    lits.extend(clause.iter().map(|atom| {
                        let var = scope[atom.var.position()];
                        self.literal(Atom { var, test: atom.test, value: model.domain(var).nth(atom.value as u64) })
                    }));
                    self.cnf.imply(guard, lits.drain(..));
                }
                self.cnf.other_work += 10 * cover.literals;
            }
            Template::Diagram(diagram) => self.diagram(guard, scope, diagram),
            Template::TooLarge => self.cnf.abandon(),
        }
    }

    /// A relation whose rows are still in the file.
    pub fn extension(&mut self, guard: Lit, Constraint { scope, form }: &Constraint) {
        let Form::Extension(extension) = &**form else { return self.cnf.abandon() };
        if extension.relation.rows() * scope.len() > MAX_CELLS {
            return self.cnf.abandon();
        }
        let (mut row, mut cells) = (vec![0; scope.len()], Vec::new());
        for number in 0..extension.relation.rows() {
            let is_read = extension.read(number, &mut row);
            if is_read && scope.iter().zip(&row).all(|(&var, &value)| self.domain(var).contains(value)) {
                cells.extend_from_slice(&row);
            }
        }
        self.cnf.other_work += WORK_PER_CELL * (extension.relation.rows() * scope.len()) as u64;
        if extension.supports() {
            return self.diagram(guard, scope, &Diagram::of_rows(&cells, scope.len()));
        }
        for row in cells.chunks_exact(scope.len()) {
            self.any_of(guard, scope.iter().zip(row).map(|(var, &value)| var.unequal(value)));
        }
    }
}

impl Rows {
    fn of(masks: &Masks, domains: &[&Domain]) -> Rows {
        let column = |(position, domain): (usize, &&Domain)| Column { position, size: domain.size() as usize };
        let columns: Vec<Column> = domains.iter().enumerate().map(column).collect();
        let mut cells = vec![0; masks.rows * columns.len()];
        for &Column { position, size } in &columns {
            for index in 0..size {
                let rows = bits::of(masks.mask(position, index));
                rows.for_each(|row| cells[row * columns.len() + position] = index as Value);
            }
        }
        Rows { columns, cells, are_supports: masks.supports }
    }

    fn template(&self, domains: &[&Domain], work: &mut u64) -> Template {
        *work += WORK_PER_CELL * self.cells.len() as u64;
        let diagram = self.are_supports.then(|| {
            let value = |(&index, domain): (&Value, &&Domain)| domain.values()[index as usize];
            Diagram::of_rows(
                &self.cells.iter().zip(domains.iter().cycle()).map(value).collect::<Vec<_>>(),
                domains.len(),
            )
        });
        let literals = diagram.as_ref().map_or(self.cells.len() as u64, Diagram::literals);
        let mut cover = Cover::default();
        let is_covered = self.cover(&mut cover, COVER_ADVANTAGE * literals);
        *work += WORK_PER_STEP * cover.steps;
        match diagram {
            _ if is_covered => Template::Cover(cover),
            Some(diagram) => Template::Diagram(diagram),
            None => {
                let atom = |(column, &index): (usize, &Value)| Var::at(column).unequal(index);
                let clauses = self.rows().map(|row| row.iter().enumerate().map(atom).collect()).collect();
                Template::Cover(Cover { clauses, literals, steps: 0 })
            }
        }
    }

    /// Returns false if that takes more than so many literals.
    fn cover(&self, cover: &mut Cover, most: u64) -> bool {
        let tuples = self.columns.iter().fold(1_u64, |product, column| product.saturating_mul(column.size as u64));
        if tuples > MAX_COVERED_TUPLES {
            return false;
        }
        let mut by_size = self.columns.clone();
        by_size.sort_by_key(|column| column.size);
        let mut add = |target: Column, others: &[Column]| {
            cover.steps += self.cells.len() as u64;
            // Repeats are only dropped afterwards.
            let fits = cover.add(target, others, &self.side(target, others), (2 * most, MAX_COVER_STEPS));
            cover.drop_repeats();
            fits && cover.literals <= most
        };
        let is_projected = self.are_supports && (3..=MAX_PROJECTED_ARITY).contains(&self.columns.len());
        self.columns.iter().all(|&target| {
            let others: Vec<Column> =
                by_size.iter().copied().filter(|other| other.position != target.position).collect();
            add(target, &others) && (!is_projected || others.iter().all(|&other| add(target, &[other])))
        })
    }

    /// The values of the target that go with each tuple of the others.
    fn side(&self, target: Column, others: &[Column]) -> Supports {
        let mut side =
            Supports::filled(others.iter().map(|column| column.size).product(), target.size, !self.are_supports);
        for row in self.rows() {
            let tuple = others.iter().rev().fold(0, |tuple, other| tuple * other.size + row[other.position] as usize);
            let mark = if self.are_supports { bits::insert } else { bits::remove };
            mark(side.row_mut(tuple), row[target.position] as usize);
        }
        side
    }

    fn rows(&self) -> impl Iterator<Item = &[Value]> {
        self.cells.chunks_exact(self.columns.len())
    }
}
