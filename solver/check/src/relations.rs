//! Looks tuples up in a relation, and words in an automaton.

use std::hash::Hash;

use arcwise_format::stated::{Table, TableCells};
use rustc_hash::FxHashMap;

use super::exact::Exact;

/// For each tuple, of those laid end to end in `sought`, the last row that matches it. One pass serves them all.
pub fn last_rows(relation: Table, sought: &[i64]) -> Vec<Option<usize>> {
    let Table { arity, star, cells, .. } = relation;
    match cells {
        TableCells::I8(cells) => look_up(cells, arity, star, sought),
        TableCells::I16(cells) => look_up(cells, arity, star, sought),
        TableCells::I32(cells) => look_up(cells, arity, star, sought),
        TableCells::I64(cells) => look_up(cells, arity, star, sought),
    }
}

fn look_up<T>(cells: &[T], arity: usize, star: Option<i64>, sought: &[i64]) -> Vec<Option<usize>>
where
    T: Copy + Ord + Hash + TryFrom<i64>,
{
    let star = star.and_then(|star| T::try_from(star).ok());
    // A value that no cell can hold matches only a star, as the star itself does.
    let narrow = |tuple: &[i64]| tuple.iter().map(|&value| T::try_from(value).ok().or(star)).collect();
    let tuples: Vec<Option<Vec<T>>> = sought.chunks_exact(arity).map(narrow).collect();
    let mut distinct: Vec<&[T]> = tuples.iter().flatten().map(Vec::as_slice).collect();
    distinct.sort_unstable();
    distinct.dedup();

    let mut found = vec![None; distinct.len()];
    let mut rows = cells.chunks_exact(arity);
    let places: FxHashMap<&[T], usize> = distinct.iter().copied().zip(0..).collect();
    if let [tuple] = distinct[..] {
        found[0] =
            rows.rposition(|row| row.iter().zip(tuple).all(|(&cell, &value)| cell == value || Some(cell) == star));
    } else {
        let (mut missing, mut pending) = (distinct.len(), Vec::new());
        for (number, row) in rows.enumerate().rev() {
            let mut note = |place: usize| {
                missing -= usize::from(found[place].is_none());
                found[place].get_or_insert(number);
            };
            match star.filter(|star| row.contains(star)) {
                Some(star) => each_match(row, star, &distinct, &mut pending, note),
                None => places.get(row).into_iter().for_each(|&place| note(place)),
            }
            if missing == 0 {
                break;
            }
        }
    }
    tuples.iter().map(|tuple| found[places[tuple.as_deref()?]]).collect()
}

/// Finds the sorted tuples that a starred row matches. Each pending run of them agrees on the columns before one.
fn each_match<T: Copy + Ord>(
    row: &[T],
    star: T,
    tuples: &[&[T]],
    pending: &mut Vec<(usize, usize, usize)>,
    mut note: impl FnMut(usize),
) {
    pending.push((0, tuples.len(), 0));
    while let Some((from, to, column)) = pending.pop() {
        if from == to {
            continue;
        } else if column == row.len() {
            note(from);
            continue;
        }
        let value = if row[column] == star { tuples[from][column] } else { row[column] };
        let first = from + tuples[from..to].partition_point(|tuple| tuple[column] < value);
        let end = from + tuples[from..to].partition_point(|tuple| tuple[column] <= value);
        if row[column] == star {
            pending.push((end, to, column));
        }
        pending.push((first, end, column + 1));
    }
}

#[derive(Clone)]
pub struct Automaton {
    /// `[from, value, to]`, sorted.
    transitions: Vec<[i64; 3]>,
    /// The states that no transition enters.
    pub roots: Vec<i64>,
}

impl Automaton {
    pub fn new(relation: Table) -> Automaton {
        let mut transitions: Vec<_> =
            (0..relation.rows()).map(|row| [0, 1, 2].map(|at| relation.value(row, at))).collect();
        transitions.sort_unstable();
        let mut entered: Vec<i64> = transitions.iter().map(|&[_, _, to]| to).collect();
        entered.sort_unstable();
        let left = transitions.chunk_by(|a, b| a[0] == b[0]).map(|run| run[0][0]);
        let roots = left.filter(|state| entered.binary_search(state).is_err()).collect();
        Automaton { transitions, roots }
    }

    /// The states that a path from one of `states` reaches by reading the word, ascending.
    pub fn run(&self, mut states: Vec<i64>, word: &[Exact]) -> Vec<i64> {
        for symbol in word {
            let Some(symbol) = symbol.narrow::<i64>() else { return Vec::new() };
            let key = |&[from, value, _]: &[i64; 3]| (from, value);
            let steps = states.iter().flat_map(|&state| {
                let first = self.transitions.partition_point(|step| key(step) < (state, symbol));
                self.transitions[first..].iter().take_while(move |step| key(step) == (state, symbol))
            });
            states = steps.map(|step| step[2]).collect();
            states.sort_unstable();
            states.dedup();
        }
        states
    }

    /// Whether no transition leaves the state.
    pub fn is_terminal(&self, state: i64) -> bool {
        self.transitions.binary_search_by_key(&state, |step| step[0]).is_err()
    }
}
