//! Refutes linear constraints over the integers by eliminating their variables, as the Omega test does (Pugh, 1991):
//! equations exactly, and inequalities by Fourier and Motzkin's method with rounding. It may fail to refute.

use std::collections::BTreeMap;

use num_integer::gcd;

/// Positions in the caller's list of facts, ascending.
pub type Premises = Vec<u32>;

/// If its premises hold, the terms add up to at most the bound, or for an equation to exactly that.
#[derive(Clone)]
pub struct Row {
    /// By column, without zeros.
    terms: Vec<(u32, i128)>,
    bound: i128,
    is_equation: bool,
    premises: Premises,
}

/// One of the alternatives holds, if the premises do.
pub struct Disjunction {
    pub alternatives: Vec<Vec<Row>>,
    pub premises: Premises,
}

/// The work of a term of a row in one round.
const TERM_WORK: i64 = 60;
/// An elimination that would make more rows than this ends the attempt.
const MAX_NEW_ROWS: usize = 400;

fn united(first: &[u32], second: &[u32]) -> Premises {
    let mut all = [first, second].concat();
    all.sort_unstable();
    all.dedup();
    all
}

impl Row {
    pub fn new(mut terms: Vec<(u32, i128)>, bound: i128, is_equation: bool, premises: &[u32]) -> Row {
        terms.sort_unstable();
        let merged = terms.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|term| term.1).sum()));
        Row { terms: merged.filter(|term| term.1 != 0).collect(), bound, is_equation, premises: united(premises, &[]) }
    }

    fn weight(&self, column: u32) -> i128 {
        self.terms.binary_search_by_key(&column, |term| term.0).map_or(0, |at| self.terms[at].1)
    }

    /// A positive multiple of itself plus a multiple of the other. `None` if the numbers grow too large.
    fn plus(&self, own: i128, factor: i128, other: &Row) -> Option<Row> {
        let times =
            |factor: i128, value: i128| factor.checked_mul(value).filter(|product| product.unsigned_abs() < 1 << 125);
        let scaled = [(own, self), (factor, other)].into_iter().flat_map(|(factor, row)| {
            row.terms.iter().map(move |&(column, weight)| Some((column, times(factor, weight)?)))
        });
        let bound = times(own, self.bound)? + times(factor, other.bound)?;
        Some(Row::new(
            scaled.collect::<Option<_>>()?,
            bound,
            self.is_equation,
            &united(&self.premises, &other.premises),
        ))
    }

    /// Divides by the weights' common factor. False if no integers satisfy it.
    fn tighten(&mut self) -> bool {
        let factor = self.terms.iter().fold(0, |factor, term| gcd(factor, term.1));
        if factor == 0 {
            return self.bound == 0 || (self.bound > 0 && !self.is_equation);
        }
        let is_exact = self.bound % factor == 0;
        self.terms.iter_mut().for_each(|term| term.1 /= factor);
        self.bound = self.bound.div_euclid(factor);
        is_exact || !self.is_equation
    }
}

/// The premises of a contradiction, if one is found within `work`, from which it takes what it uses.
pub fn refute(rows: &[Row], disjunctions: &[Disjunction], work: &mut i64) -> Option<Premises> {
    if let Some(premises) = eliminate(rows.to_vec(), work) {
        return Some(premises);
    }
    let (first, rest) = disjunctions.split_first().filter(|_| *work > 0)?;
    // A premise that stands for the alternative shows whether a contradiction needs it.
    let (marker, mut all) = (u32::MAX - rest.len() as u32, first.premises.clone());
    for alternative in &first.alternatives {
        let marked = alternative.iter().map(|row| Row { premises: united(&row.premises, &[marker]), ..row.clone() });
        let mut premises = refute(&rows.iter().cloned().chain(marked).collect::<Vec<_>>(), rest, work)?;
        let Ok(at) = premises.binary_search(&marker) else { return Some(premises) };
        premises.remove(at);
        all = united(&all, &premises);
    }
    Some(all)
}

fn eliminate(mut rows: Vec<Row>, work: &mut i64) -> Option<Premises> {
    while *work > 0 {
        *work -= TERM_WORK * rows.iter().map(|row| 2 + row.terms.len() as i64).sum::<i64>();
        for row in &mut rows {
            if !row.tighten() {
                return Some(std::mem::take(&mut row.premises));
            }
        }
        rows.retain(|row| !row.terms.is_empty());
        if !rows.iter().any(|row| row.is_equation) {
            rows = strongest(rows);
        }
        rows = match rows.iter().position(|row| row.is_equation) {
            Some(at) => substitute(rows, at)?,
            None => project(rows)?,
        };
    }
    None
}

/// Keeps the tightest of parallel inequalities, and makes an equation of two that meet.
fn strongest(rows: Vec<Row>) -> Vec<Row> {
    let mut kept: BTreeMap<Vec<(u32, i128)>, Row> = BTreeMap::new();
    for row in rows {
        if kept.get(&row.terms).is_none_or(|other| row.bound < other.bound) {
            kept.insert(row.terms.clone(), row);
        }
    }
    let with_opposite = |row: &Row| match kept.get(&row.terms.iter().map(|term| (term.0, -term.1)).collect::<Vec<_>>())
    {
        Some(other) if other.bound == -row.bound => {
            Row { is_equation: true, premises: united(&row.premises, &other.premises), ..row.clone() }
        }
        _ => row.clone(),
    };
    kept.values().map(with_opposite).collect()
}

/// Solves an equation for its lightest column, or if that weighs more than 1, makes the other weights smaller
/// than it by a change of that column.
fn substitute(rows: Vec<Row>, at: usize) -> Option<Vec<Row>> {
    let &(column, weight) = rows[at].terms.iter().min_by_key(|term| term.1.abs())?;
    let (sign, by) = if weight.abs() == 1 {
        (weight, rows[at].clone())
    } else {
        let others = rows[at].terms.iter().filter(|term| term.0 != column);
        (1, Row::new(others.map(|term| (term.0, term.1 / weight)).collect(), 0, true, &[]))
    };
    let replaced = |row: Row| match row.weight(column) {
        0 => Some(row),
        factor => row.plus(1, -sign * factor, &by),
    };
    rows.into_iter().map(replaced).collect()
}

/// Adds up each lower and each upper bound of the column that makes the fewest new rows. `None` if none is left.
fn project(rows: Vec<Row>) -> Option<Vec<Row>> {
    // Rounding is exact where the weights on one side are all 1, so such columns go first.
    let mut uses: BTreeMap<u32, [(usize, bool); 2]> = BTreeMap::new();
    for &(column, weight) in rows.iter().flat_map(|row| &row.terms) {
        let (count, is_heavy) = &mut uses.entry(column).or_default()[usize::from(weight > 0)];
        (*count, *is_heavy) = (*count + 1, *is_heavy || weight.abs() > 1);
    }
    let ranks = uses.iter().map(|(&column, [below, above])| (below.1 && above.1, below.0 * above.0, column));
    let (_, _, column) = ranks.filter(|&(_, made, _)| made <= MAX_NEW_ROWS).min()?;
    let (mut kept, bounding): (Vec<Row>, Vec<Row>) = rows.into_iter().partition(|row| row.weight(column) == 0);
    for above in bounding.iter().filter(|row| row.weight(column) > 0) {
        let belows = bounding.iter().filter(|row| row.weight(column) < 0);
        kept.extend(belows.filter_map(|below| above.plus(-below.weight(column), above.weight(column), below)));
    }
    Some(kept)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_premises_of_a_refutation_have_no_integer_point() {
        let mut refuted = 0;
        for seed in 0..600 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut random = |at| {
                Row::new(
                    (0..3).map(|column| (column, rng.i128(-4..5))).collect(),
                    rng.i128(-6..4),
                    rng.u8(..4) == 0,
                    &[at],
                )
            };
            let rows: Vec<Row> = (0..4).map(&mut random).collect();
            let split = [Disjunction { alternatives: vec![vec![random(4)], vec![random(4)]], premises: vec![4] }];
            let Some(premises) = refute(&rows, &split, &mut 10_000_000) else { continue };
            refuted += 1;
            for point in (0..13 * 13 * 13).map(|code: i128| [code % 13 - 6, code / 13 % 13 - 6, code / 169 - 6]) {
                let holds = |row: &Row| {
                    let total: i128 = row.terms.iter().map(|&(column, weight)| weight * point[column as usize]).sum();
                    total == row.bound || (total < row.bound && !row.is_equation)
                };
                let is_true = |&at: &u32| {
                    rows.get(at as usize)
                        .map_or_else(|| split[0].alternatives.iter().any(|rows| holds(&rows[0])), holds)
                };
                assert!(!premises.iter().all(is_true), "seed {seed}: {point:?}");
            }
        }
        assert!(refuted > 100, "only {refuted} were refuted");
    }
}
