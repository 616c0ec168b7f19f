//! Finds clauses that define the variable to be eliminated: a gate.
//!
//! Clauses define their pivot if they contradict each other once it is taken out. Resolvents of two clauses outside a
//! gate follow from the other resolvents, so that far fewer are needed.

use std::cmp::Reverse;

use crate::eliminate::Side;
use crate::table::ByLit;
use crate::{Lit, Var};

/// The truth tables of the variables that fit a word.
const COLUMNS: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

/// Truth tables are tried on clauses with at most so many other literals, of variables with at most so many clauses.
const MAX_INPUTS: usize = 4;
const MAX_CLAUSES: usize = 64;

/// Flags the clauses of a gate, if it finds one.
pub fn find_gate(sides: &mut [Side; 2], marks: &mut ByLit<bool>) -> bool {
    let [positive, negative] = sides;
    // With so few clauses there are no more resolvents than clauses anyway.
    positive.len() * negative.len() > 2
        && (find_and(positive, negative, marks) || find_and(negative, positive, marks) || find_by_truth_table(sides))
}

/// A conjunction of any length: binary clauses on one side, and a clause of their negations on the other.
fn find_and(binaries: &mut Side, bases: &mut Side, marks: &mut ByLit<bool>) -> bool {
    let inputs = || binaries.clauses().filter(|rest| rest.len() == 1).map(|rest| rest[0]);
    inputs().for_each(|input| marks[input] = true);
    let base = bases.clauses().position(|rest| rest.iter().all(|&lit| marks[!lit]));
    inputs().for_each(|input| marks[input] = false);
    let Some(base) = base else { return false };
    bases.in_gate[base] = true;
    for index in 0..binaries.len() {
        binaries.in_gate[index] = matches!(*binaries.clause(index), [input] if bases.clause(base).contains(&!input));
    }
    true
}

/// Any function of the commonest variables in short clauses, such as exclusive or, if-then-else or majority.
fn find_by_truth_table(sides: &mut [Side; 2]) -> bool {
    if sides[0].len() + sides[1].len() > MAX_CLAUSES {
        return false;
    }
    let short = sides.iter().flat_map(Side::clauses).filter(|rest| rest.len() <= MAX_INPUTS);
    let mut lits: Vec<Lit> = short.flatten().copied().collect();
    lits.sort_unstable();
    // A variable of one sign only cannot be part of a contradiction.
    let runs = lits.chunk_by(|a, b| a.var() == b.var()).filter(|run| run[0] != run[run.len() - 1]);
    let mut inputs: Vec<(Reverse<usize>, Var)> = runs.map(|run| (Reverse(run.len()), run[0].var())).collect();
    inputs.sort_unstable();

    let column = |lit: &Lit| {
        let (_, &column) = inputs.iter().zip(&COLUMNS).find(|((_, var), _)| *var == lit.var())?;
        Some(if lit.is_positive() { column } else { !column })
    };
    let table = |rest: &[Lit]| rest.iter().try_fold(0, |table, lit| Some(table | column(lit)?)).unwrap_or(u64::MAX);
    let mut tables: Vec<u64> = sides.iter().flat_map(Side::clauses).map(table).collect();
    let is_contradiction = |tables: &[u64]| tables.iter().fold(u64::MAX, |all, table| all & table) == 0;
    if !is_contradiction(&tables) {
        return false;
    }
    // Leave out each clause that the contradiction can do without.
    for index in (0..tables.len()).rev() {
        let table = std::mem::replace(&mut tables[index], u64::MAX);
        if !is_contradiction(&tables) {
            tables[index] = table;
        }
    }
    let flags = sides.iter_mut().flat_map(|side| &mut side.in_gate);
    flags.zip(tables).for_each(|(in_gate, table)| *in_gate = table != u64::MAX);
    true
}
