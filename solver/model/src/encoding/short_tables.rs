//! Tables with stars: support clauses where those are enough, and else a diagram in which a star is an edge of its own.

use std::collections::BTreeMap;
use std::rc::Rc;

use arcwise_sat::Lit;
use arcwise_state::bits;
use arcwise_state::domain::{Value, Var};

use super::cnf::TRUE;
use super::diagram::{Diagram, STAR};
use super::encoder::Encoder;
use super::tables::{MAX_CELLS, WORK_PER_CELL};
use super::templates::Template;
use crate::model::{Model, ShortMasks};

impl Encoder {
    pub fn short_table(&mut self, model: &Model, guard: Lit, scope: &[Var], masks: &Rc<ShortMasks>) {
        if masks.rows * scope.len() > MAX_CELLS {
            return self.cnf.abandon();
        }
        let value =
            |(index, &var): (Option<usize>, &Var)| index.map_or(STAR, |index| model.domain(var).values()[index]);
        let cells = |row: usize| masks.row(row).zip(scope).map(value);

        // If a column has no star, and no row names more than one other, each of its values needs just one clause.
        let is_key = |&column: &usize| bits::count(masks.stars(column)) == 0 && self.is_narrow(scope[column]);
        let is_pair = |row: usize| masks.row(row).flatten().count() <= 2;
        if let Some(key) = (0..scope.len()).find(is_key).filter(|_| (0..masks.rows).all(is_pair)) {
            let mut supports: BTreeMap<Value, Vec<Lit>> = BTreeMap::new();
            for row in 0..masks.rows {
                let other = cells(row).enumerate().find(|&(column, value)| column != key && value != STAR);
                let holds = other.map_or(TRUE, |(column, value)| self.literal(scope[column].equal(value)));
                supports.entry(cells(row).nth(key).unwrap_or(STAR)).or_default().push(holds);
            }
            self.cnf.other_work += WORK_PER_CELL * masks.rows as u64;
            return self.require_supports(guard, scope[key], supports);
        }
        self.apply_template(model, guard, scope, Rc::as_ptr(masks).cast(), |work| {
            *work += WORK_PER_CELL * (masks.rows * scope.len()) as u64;
            Template::Diagram(Diagram::of_rows(&(0..masks.rows).flat_map(cells).collect::<Vec<_>>(), scope.len()))
        });
    }
}
