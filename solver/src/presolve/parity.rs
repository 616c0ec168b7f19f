//! Gaussian elimination modulo 2 over the tables that state a parity.
//!
//! Clause learning needs exponentially many steps to add up such constraints (Urquhart, JACM 1987).

use crate::model::tabulate::Table;
use crate::model::{Binary, Builder};
use crate::state::bits;
use crate::state::domain::Var;

/// Word operations to spend at most. Equations beyond it are left out.
const BUDGET: usize = 20_000_000;

/// What a word of a kept row takes from the budget, so that it bounds memory too.
const KEPT_WORD_COST: usize = 16;

/// The most variables of a table to examine, and of a deduced equation to post.
const MAX_ARITY: usize = 12;
const MAX_POSTED: usize = 2;

/// Whether the indices of distinct two-valued variables add up to an odd number.
struct Parity {
    vars: Vec<Var>,
    is_odd: bool,
}

impl Parity {
    fn of_table(scope: &[Var], table: &Table) -> Option<Parity> {
        if !(3..=MAX_ARITY).contains(&scope.len()) || 2 * table.row_count() != 1 << scope.len() {
            return None;
        }
        let mut parities = table.rows().map(|row| row.iter().sum::<u16>() % 2 == 1);
        let first = parities.next()?;
        parities.all(|other| other == first).then(|| Parity { vars: scope.into(), is_odd: first == table.supports })
    }

    fn of_binary(Binary { scope, matrix }: &Binary) -> Option<Parity> {
        match (matrix.sides[0].columns, &matrix.sides[0].words[..]) {
            (2, [0b01, 0b10]) => Some(Parity { vars: scope.into(), is_odd: false }),
            (2, [0b10, 0b01]) => Some(Parity { vars: scope.into(), is_odd: true }),
            _ => None,
        }
    }
}

impl Builder<'_, '_> {
    /// Posts the contradiction, or the values and equivalences, that elimination leaves.
    pub(super) fn eliminate_parities(&mut self) {
        let tables = self.boolean_tables.iter();
        let mut parities: Vec<Parity> = tables.filter_map(|(scope, table)| Parity::of_table(scope, table)).collect();
        if parities.is_empty() {
            return;
        }
        parities.extend(self.model.binaries.iter().filter_map(Parity::of_binary));
        for Parity { vars, is_odd } in reduced(&parities).into_iter().filter(|parity| parity.vars.len() <= MAX_POSTED) {
            for tuple in (0..1usize << vars.len()).filter(|tuple| (tuple.count_ones() % 2 == 1) != is_odd) {
                let differs =
                    |(column, &var): (usize, &Var)| var.unequal(self.domain(var).values()[tuple >> column & 1]);
                self.clause(vars.iter().enumerate().map(differs).collect::<Vec<_>>(), None);
            }
        }
    }
}

/// The equations in reduced row echelon form. A row has a bit for each variable, and a last one if it is odd.
fn reduced(parities: &[Parity]) -> Vec<Parity> {
    let mut vars: Vec<Var> = parities.iter().flat_map(|parity| &parity.vars).copied().collect();
    vars.sort_unstable();
    vars.dedup();
    let (odd, width) = (vars.len(), bits::words_for(vars.len() + 1));
    // Each row with the column that no other row has.
    let mut rows: Vec<(usize, Vec<u64>)> = Vec::new();
    let mut spent = 0;
    for parity in parities {
        let mut add_if_it_has = |row: &mut [u64], pivot: usize, other: &[u64]| {
            spent += 1;
            if bits::has(row, pivot) {
                row.iter_mut().zip(other).for_each(|(word, other)| *word ^= other);
                spent += width;
            }
        };
        let mut row = vec![0; width];
        let columns = parity.vars.iter().map(|var| vars.partition_point(|other| other < var));
        columns.chain(parity.is_odd.then_some(odd)).for_each(|column| bits::insert(&mut row, column));
        rows.iter().for_each(|(pivot, other)| add_if_it_has(&mut row, *pivot, other));
        let first = bits::of(&row).next();
        if let Some(pivot) = first {
            rows.iter_mut().for_each(|(_, other)| add_if_it_has(other, pivot, &row));
            rows.push((pivot, row));
        }
        spent += KEPT_WORD_COST * width;
        if spent > BUDGET {
            break;
        }
    }
    let equation = |row: &[u64]| Parity {
        vars: bits::of(row).filter_map(|column| vars.get(column).copied()).collect(),
        is_odd: bits::has(row, odd),
    };
    rows.iter().map(|(_, row)| equation(row)).collect()
}
