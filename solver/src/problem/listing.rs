//! A relation applied to a scope, with its rows still in the native file.

use std::cell::OnceCell;
use std::cmp::Ordering;

use arcwise_format::{Relation, Semantics};

use crate::domain::Value;

pub struct Listing<'a> {
    pub relation: Relation<'a>,
    /// The scope position of each column. Positions repeat where the XML's scope repeats a variable.
    pub positions: Box<[u32]>,
    /// The rows in lexicographic order, or `None` if the file has them so.
    order: OnceCell<Option<Vec<u32>>>,
}

impl<'a> Listing<'a> {
    pub fn new(relation: Relation<'a>, positions: Box<[u32]>) -> Self {
        Listing { relation, positions, order: OnceCell::new() }
    }

    /// Whether the rows are the allowed tuples, not the forbidden ones.
    pub fn supports(&self) -> bool {
        self.relation.semantics == Semantics::Supports
    }

    /// Writes a row as values of the scope. False if it gives one variable two values.
    #[inline]
    pub fn read(&self, row: usize, values: &mut [Value]) -> bool {
        let cell = |column| Value::from(self.relation.value(row, column));
        for (column, &position) in self.positions.iter().enumerate() {
            values[position as usize] = cell(column);
        }
        self.positions.len() == values.len()
            || self.positions.iter().enumerate().all(|(column, &position)| values[position as usize] == cell(column))
    }

    /// Whether these values of the scope satisfy the constraint, by binary search.
    pub fn allows(&self, values: &[Value]) -> bool {
        let order = self.order.get_or_init(|| self.sorted_rows());
        let (mut low, mut high) = (0, self.relation.rows());
        while low < high {
            let middle = low + (high - low) / 2;
            let row = order.as_ref().map_or(middle, |order| order[middle] as usize);
            match self.cells(row).cmp(self.positions.iter().map(|&position| values[position as usize])) {
                Ordering::Less => low = middle + 1,
                Ordering::Greater => high = middle,
                Ordering::Equal => return self.supports(),
            }
        }
        !self.supports()
    }

    fn cells(&self, row: usize) -> impl Iterator<Item = Value> {
        (0..self.relation.arity).map(move |column| self.relation.value(row, column).into())
    }

    fn sorted_rows(&self) -> Option<Vec<u32>> {
        let rows = self.relation.rows();
        if (1..rows).all(|row| self.cells(row - 1).le(self.cells(row))) {
            return None;
        }
        let mut order: Vec<u32> = (0..rows as u32).collect();
        order.sort_unstable_by(|&a, &b| self.cells(a as usize).cmp(self.cells(b as usize)));
        Some(order)
    }
}
