//! A linear program in integers. Every solution of the model extends to an integer point of it.

use arcwise_model::Atom;
use arcwise_state::domain::{Value, Var};
use arcwise_state::store::Store;

/// The most that the magnitudes of a row add up to. It keeps any combination of rows within 128 bits.
const MAX_MAGNITUDE: i128 = 1 << 61;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Column {
    Value(Var),
    /// 1 if the atom holds, and else 0.
    Holds(Atom),
    /// 1 for the row that a table takes. The model has no name for it.
    Choice,
}

/// Weights and columns.
pub type Terms = Vec<(Value, usize)>;

/// `low <= terms <= high`, with ascending columns. A side that was not stated is the one that the columns imply.
pub struct Row {
    pub terms: Terms,
    pub low: Value,
    pub high: Value,
}

#[derive(Default)]
pub struct Program {
    pub columns: Vec<Column>,
    /// The bounds of each column at the root.
    pub bounds: Vec<(Value, Value)>,
    pub rows: Vec<Row>,
    /// The terms of all rows.
    pub size: usize,
    pub cost: Option<Cost>,
}

/// `terms + constant <= column`.
pub struct Cost {
    pub terms: Terms,
    pub constant: Value,
    pub column: usize,
}

impl Column {
    #[inline]
    pub fn bounds(self, store: &Store) -> (Value, Value) {
        match self {
            Column::Value(var) => (store.min(var), store.max(var)),
            Column::Holds(atom) => store.truth(atom).map_or((0, 1), |holds| (holds.into(), holds.into())),
            Column::Choice => (0, 1),
        }
    }

    /// The atom that the column is at least `value`, which is above its least value and not above its greatest.
    pub fn at_least(self, value: Value) -> Option<Atom> {
        match self {
            Column::Value(var) => Some(var.at_least(value)),
            Column::Holds(atom) => Some(atom),
            Column::Choice => None,
        }
    }
}

impl Program {
    pub fn add_column(&mut self, column: Column, bounds: (Value, Value)) -> usize {
        self.columns.push(column);
        self.bounds.push(bounds);
        self.columns.len() - 1
    }

    /// A row of these terms, in which columns may repeat. `None` if it always holds, never does, or is too large.
    pub fn row(&self, mut terms: Vec<(i128, usize)>, mut low: i128, mut high: i128) -> Option<Row> {
        terms.sort_unstable_by_key(|&(_, column)| column);
        terms.dedup_by(|next, kept| {
            kept.0 += if next.1 == kept.1 { next.0 } else { 0 };
            next.1 == kept.1
        });
        let (mut kept, mut least, mut greatest, mut magnitude) = (Vec::new(), 0, 0, 0);
        for (weight, column) in terms.into_iter().filter(|&(weight, _)| weight != 0) {
            let (min, max, narrow) = (self.bounds[column].0, self.bounds[column].1, Value::try_from(weight).ok()?);
            let ends = [weight * i128::from(min), weight * i128::from(max)];
            magnitude = Some(magnitude + ends[0].abs().max(ends[1].abs())).filter(|&sum| sum <= MAX_MAGNITUDE)?;
            if min == max {
                (low, high) = (low.saturating_sub(ends[0]), high.saturating_sub(ends[0]));
            } else {
                (least, greatest) = (least + ends[0].min(ends[1]), greatest + ends[0].max(ends[1]));
                kept.push((narrow, column));
            }
        }
        let (low, high) = (low.max(least), high.min(greatest));
        (low <= high && (low, high) != (least, greatest)).then_some(Row {
            terms: kept,
            low: low as Value,
            high: high as Value,
        })
    }

    pub fn add_row(&mut self, row: Row) {
        self.size += row.terms.len();
        self.rows.push(row);
    }
}
