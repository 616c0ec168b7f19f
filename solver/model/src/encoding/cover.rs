//! Clauses for a relation without new variables: a cover of its forbidden tuples by large boxes.
//!
//! Each column in turn is the *target*. For some values of the other columns, the box holds all the values of the
//! target that they forbid, and it then grows along those columns as far as one literal, or a few, can say. So `x != y`
//! comes out as conflict clauses, `x = f(y)` as support clauses, and `b => x < y` in the order encoding.

use arcwise_state::bits;
use arcwise_state::domain::{Value, Var};

use crate::model::tabulate::Supports;
use crate::model::{Atom, Test};

/// Shorter runs of values are not worth order literals, which the variable might otherwise do without.
const MIN_RUN: usize = 4;

/// A box may leave out so many single values of a column, at the price of a literal each.
const MAX_EXCEPTIONS: usize = 4;

/// In a clause of a cover, an atom's variable is a column and its value is an index.
#[derive(Default)]
pub struct Cover {
    pub clauses: Vec<Vec<Atom>>,
    pub literals: u64,
    /// The words that were looked at.
    pub steps: u64,
}

#[derive(Clone, Copy)]
pub struct Column {
    pub position: usize,
    pub size: usize,
}

fn atom(column: Column, test: Test, index: usize) -> Atom {
    Atom { var: Var::at(column.position), test, value: index as Value }
}

impl Cover {
    /// Covers what `allowed` forbids. It has a row of the target's values for each tuple of the other columns, of
    /// which the first counts fastest. Returns false once the cover has more literals or steps than that.
    pub fn add(
        &mut self,
        target: Column,
        others: &[Column],
        allowed: &Supports,
        (literals, steps): (u64, u64),
    ) -> bool {
        let mut covered = allowed.clone();
        for row in 0..allowed.rows {
            let complement = |words: &[u64]| -> Vec<u64> {
                words.iter().zip(bits::full(target.size)).map(|(word, all)| all & !word).collect()
            };
            self.steps += allowed.width as u64;
            if bits::count(covered.row(row)) == target.size {
                continue;
            }
            let (forbidden, uncovered) = (complement(allowed.row(row)), complement(covered.row(row)));
            let (mut rows, mut escapes, mut stride) = (vec![row], Vec::new(), 1);
            for &column in others {
                let own = row / stride % column.size;
                let moved = |row: usize, index: usize| row + index * stride - own * stride;
                let mut is_forbidden = |row: usize| {
                    self.steps += allowed.width as u64;
                    allowed.row(row).iter().zip(&forbidden).all(|(allowed, forbidden)| allowed & forbidden == 0)
                };
                let fits = (0..column.size).map(|index| rows.iter().all(|&row| is_forbidden(moved(row, index))));
                let indices = grow(column, own, &fits.collect::<Vec<_>>(), &mut escapes);
                rows = indices.iter().flat_map(|&index| rows.iter().map(move |&row| moved(row, index))).collect();
                stride *= column.size;
            }
            for row in rows {
                covered.row_mut(row).iter_mut().zip(&forbidden).for_each(|(word, forbidden)| *word |= forbidden);
            }
            self.forbid(target, &forbidden, &uncovered, &escapes);
            if self.literals > literals || self.steps > steps {
                return false;
            }
        }
        true
    }

    /// Says that the target has none of the forbidden values unless one of `escapes` holds, in the fewest literals.
    fn forbid(&mut self, target: Column, forbidden: &[u64], uncovered: &[u64], escapes: &[Atom]) {
        let indices: Vec<usize> = bits::of(forbidden).collect();
        self.steps += 4 * indices.len() as u64;
        let mut endings: Vec<Vec<Atom>> = Vec::new();
        for run in indices.chunk_by(|a, b| a + 1 == *b) {
            let needed = run.iter().filter(|&&index| bits::has(uncovered, index));
            if run.len() < MIN_RUN {
                endings.extend(needed.map(|&index| vec![atom(target, Test::Unequal, index)]));
            } else if needed.count() > 0 {
                endings.push(outside(target, run[0], run[run.len() - 1]).collect());
            }
        }
        let conflicts: usize = endings.iter().map(|ending| ending.len() + escapes.len()).sum();
        if escapes.len() + target.size - indices.len() <= conflicts {
            let supports = (0..target.size).filter(|&index| !bits::has(forbidden, index));
            endings = vec![supports.map(|index| atom(target, Test::Equal, index)).collect()];
        }
        for mut clause in endings {
            clause.extend(escapes);
            // A column of two values has one spelling, so that repeated clauses are seen to be.
            clause.iter_mut().filter(|lit| lit.var.position() == target.position && target.size == 2).for_each(|lit| {
                *lit = if lit.test == Test::Equal { lit.var.unequal(1 - lit.value) } else { *lit };
            });
            clause.sort_unstable();
            self.literals += clause.len() as u64;
            self.clauses.push(clause);
        }
    }

    pub fn drop_repeats(&mut self) {
        self.clauses.sort_unstable();
        self.clauses.dedup();
        self.literals = self.clauses.iter().map(|clause| clause.len() as u64).sum();
        self.steps += 20 * self.literals;
    }
}

/// The atoms of which one holds outside a run of indices.
fn outside(column: Column, first: usize, last: usize) -> impl Iterator<Item = Atom> {
    let below = first.checked_sub(1).map(|index| atom(column, Test::AtMost, index));
    below.into_iter().chain((last + 1 < column.size).then(|| atom(column, Test::AtLeast, last + 1)))
}

/// Chooses the box's indices in a column among those that fit, `own` included. Adds the atoms that lead out of it.
fn grow(column: Column, own: usize, fits: &[bool], escapes: &mut Vec<Atom>) -> Vec<usize> {
    let (inside, exceptions): (Vec<usize>, Vec<usize>) = (0..column.size).partition(|&index| fits[index]);
    let first = own - fits[..own].iter().rev().take_while(|&&fits| fits).count();
    let last = own + fits[own + 1..].iter().take_while(|&&fits| fits).count();
    let is_half_line = (first == 0 || last + 1 == column.size) && last + 1 - first >= MIN_RUN;
    let has_few_exceptions = exceptions.len() < inside.len().min(MAX_EXCEPTIONS + 1);
    let is_one_run = inside.len() == last + 1 - first;
    if is_half_line && exceptions.len() > 1 && (is_one_run || !has_few_exceptions) {
        escapes.extend(outside(column, first, last));
        (first..=last).collect()
    } else if has_few_exceptions {
        escapes.extend(exceptions.iter().map(|&index| atom(column, Test::Equal, index)));
        inside
    } else {
        escapes.push(atom(column, Test::Unequal, own));
        vec![own]
    }
}
