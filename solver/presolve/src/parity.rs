//! Gaussian elimination modulo 2 over the tables and equations that state a parity. It keeps every solution.
//!
//! Clause learning needs exponentially many steps to add up such constraints (Urquhart, JACM 1987).

use arcwise_model::problem::Sense;
use arcwise_model::tabulate::Table;
use arcwise_model::{Binary, Builder, Guarded, Linear, Model, Rule};
use arcwise_state::bits;
use arcwise_state::domain::{Domain, Value, Var};

/// Word operations to spend at most. Equations beyond it are left out.
const BUDGET: usize = 100_000_000;

/// What a word of a kept row takes from the budget, so that it bounds memory too.
const KEPT_WORD_COST: usize = 80;

/// The most variables of a table to examine, and the most values of a variable in an equation.
const MAX_ARITY: usize = 12;
const MAX_VALUES: u64 = 64;

/// If elimination leaves no more variables free, search can try them all, and so every deduced equation is posted.
const MAX_FREE: usize = 20;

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

    /// An equation of two-valued variables and terms of known parity. One such term at least must be open, or else
    /// the equation says much more than its parity.
    fn of_equation(Guarded { guard, rule }: &Guarded, model: &Model) -> Option<Parity> {
        let (None, Rule::Linear(Linear { terms, sense: Sense::Equal, bound })) = (guard, rule) else { return None };
        let mut parity = Parity { vars: Vec::new(), is_odd: bound % 2 != 0 };
        for &(_, var) in terms.iter().filter(|(weight, _)| weight % 2 != 0) {
            let domain = model.domain(var);
            parity.is_odd ^= domain.min() % 2 != 0;
            if domain.size() > MAX_VALUES || domain.values().iter().any(|value| (value - domain.min()) % 2 != 0) {
                parity.vars.push(Some(var).filter(|_| domain.size() == 2)?);
            }
        }
        (parity.vars.len() < terms.len()).then_some(parity)
    }

    fn of_binary(Binary { scope, matrix }: &Binary) -> Option<Parity> {
        match (matrix.supports[0].columns, &matrix.supports[0].words[..]) {
            (2, [0b01, 0b10]) => Some(Parity { vars: scope.into(), is_odd: false }),
            (2, [0b10, 0b01]) => Some(Parity { vars: scope.into(), is_odd: true }),
            _ => None,
        }
    }
}

/// Posts the contradiction, or the short equations, that elimination leaves.
pub(super) fn eliminate_parities(builder: &mut Builder) {
    let tables = builder.boolean_tables.iter();
    let mut parities: Vec<Parity> = tables.filter_map(|(scope, table)| Parity::of_table(scope, table)).collect();
    parities.extend(builder.model.rules.iter().filter_map(|guarded| Parity::of_equation(guarded, &builder.model)));
    if parities.is_empty() {
        return;
    }
    parities.extend(builder.model.binaries.iter().filter_map(Parity::of_binary));
    let (equations, free) = reduced(&parities);
    for parity in equations {
        if parity.vars.len() <= 2 {
            parity_as_clauses(builder, parity);
        } else if free <= MAX_FREE {
            parity_as_sum(builder, parity);
        }
    }
}

fn parity_as_clauses(builder: &mut Builder, Parity { vars, is_odd }: Parity) {
    for tuple in (0..1usize << vars.len()).filter(|tuple| (tuple.count_ones() % 2 == 1) != is_odd) {
        let differs = |(column, &var): (usize, &Var)| var.unequal(builder.domain(var).values()[tuple >> column & 1]);
        builder.clause(vars.iter().enumerate().map(differs).collect::<Vec<_>>(), None);
    }
}

/// Only over variables of 0 and 1.
fn parity_as_sum(builder: &mut Builder, Parity { vars, is_odd }: Parity) {
    if vars.iter().all(|&var| builder.domain(var).bounds() == (0, 1)) {
        let half = builder.new_var(Domain::interval(0, vars.len() as Value / 2));
        let terms = vars.into_iter().map(|var| (1, var)).chain([(-2, half)]).collect();
        builder.linear(builder.normalised(terms, Sense::Equal, is_odd.into()), None);
    }
}

/// The equations in reduced row echelon form, and the number of variables that they leave free. A row has a bit for
/// each variable, and a last one if it is odd.
fn reduced(parities: &[Parity]) -> (Vec<Parity>, usize) {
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
    (rows.iter().map(|(_, row)| equation(row)).collect(), vars.len().saturating_sub(rows.len()))
}
