//! Gives values to the variables that inprocessing removed.

use crate::table::reserve;
use crate::trail::TRUE;
use crate::{Lit, Solver};

/// Ends a clause.
const END: Lit = Lit(u32::MAX);

/// Removed clauses, oldest first. Each starts with its witness, the literal to make true if the rest are false.
#[derive(Default)]
pub struct Extension {
    lits: Vec<Lit>,
}

impl Extension {
    pub fn push(&mut self, witness: Lit, rest: &[Lit]) {
        reserve(&mut self.lits, rest.len() + 2);
        self.lits.push(witness);
        self.lits.extend_from_slice(rest);
        self.lits.push(END);
    }

    pub fn bytes(&self) -> usize {
        self.lits.capacity() * size_of::<Lit>()
    }
}

impl Solver {
    /// Turns a full trail into a model of all the clauses that were ever added.
    pub(crate) fn extend_model(&mut self) {
        for var in self.all_vars() {
            self.model[var] = self.trail.values[var.positive()] == TRUE;
        }
        for (witness, rest) in self.extension.lits.rsplit(|&lit| lit == END).filter_map(<[Lit]>::split_first) {
            if rest.iter().all(|lit| self.model[lit.var()] != lit.is_positive()) {
                self.model[witness.var()] = witness.is_positive();
            }
        }
        self.ticks += (self.vars() + self.extension.lits.len()) as u64 / 4;
    }
}
