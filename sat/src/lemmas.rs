//! Clauses that go to other solvers, and that come from them.

use crate::reduce::lease;
use crate::{Lit, Solver};

/// The most lemmas that wait for a solver, which bounds their memory.
pub const MAX_WAITING_LEMMAS: usize = 10_000;

/// Whether a learnt clause is worth sending to a like solver on another thread. Wider limits give more help, and more to
/// propagate.
pub fn is_lemma(length: usize, glue: u32) -> bool {
    length <= 40 && glue <= MAX_LEMMA_GLUE
}

pub const MAX_LEMMA_GLUE: u32 = 6;

/// A clause that a solver can do without.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub lits: Vec<Lit>,
    pub glue: u32,
}

#[derive(Default)]
pub struct Lemmas {
    incoming: Vec<Lemma>,
    outgoing: Vec<Lemma>,
    exports_long: bool,
}

impl Solver {
    /// Offers a lemma. It is added at the next restart, or at once if it is a unit, unless one of its variables has
    /// been eliminated by then. A long one may be forgotten again.
    pub fn add_lemma(&mut self, lemma: Lemma) {
        if lemma.lits.iter().any(|&lit| self.fixed(lit) == Some(true)) {
            return;
        }
        if lemma.lits.len() <= 1 {
            self.import(lemma);
        } else if lemma.lits.len() == 2 || self.lemmas.incoming.len() < MAX_WAITING_LEMMAS {
            self.lemmas.incoming.push(lemma);
        }
    }

    /// Has long lemmas exported too, beside the binary clauses.
    pub fn export_long_lemmas(&mut self) {
        self.lemmas.exports_long = true;
    }

    /// The clauses exported since the last call.
    pub fn take_lemmas(&mut self) -> Vec<Lemma> {
        std::mem::take(&mut self.lemmas.outgoing)
    }

    pub(crate) fn export(&mut self, lits: &[Lit], glue: u32) {
        let is_wanted = lits.len() == 2 || (self.lemmas.exports_long && lits.len() > 2 && is_lemma(lits.len(), glue));
        if is_wanted && self.lemmas.outgoing.len() < MAX_WAITING_LEMMAS {
            self.lemmas.outgoing.push(Lemma { lits: lits.to_vec(), glue });
        }
    }

    pub(crate) fn import_waiting(&mut self) {
        std::mem::take(&mut self.lemmas.incoming).into_iter().for_each(|lemma| self.import(lemma));
    }

    fn import(&mut self, Lemma { mut lits, glue }: Lemma) {
        lits.iter_mut().for_each(|lit| *lit = self.resolve(*lit));
        if lits.iter().any(|lit| self.standing[lit.var()].is_gone) {
            return;
        }
        self.backtrack(0);
        self.ticks += 2 + lits.len() as u64;
        if !self.normalize(&mut lits) {
            return;
        }
        if lits.len() < 3 {
            self.store(&lits);
        } else {
            let clause = self.arena.add(&lits, Some(glue));
            self.arena.header_mut(clause).used = lease(glue);
            self.watch(clause);
        }
    }
}
