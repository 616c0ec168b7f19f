//! Clauses that go to other solvers, and that come from them.

use crate::reduce::lease;
use crate::{Lit, Solver};

/// The most lemmas that wait in either direction, which bounds their memory.
const MAX_WAITING: usize = 10_000;

/// No longer clause is exported, whatever its glue.
const MAX_LENGTH: usize = 40;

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
    /// The greatest glue of a long clause that is exported.
    max_glue: u32,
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
        } else if lemma.lits.len() == 2 || self.lemmas.incoming.len() < MAX_WAITING {
            self.lemmas.incoming.push(lemma);
        }
    }

    /// Has long clauses up to this glue exported too, beside the binary ones.
    pub fn export_up_to(&mut self, glue: u32) {
        self.lemmas.max_glue = glue;
    }

    /// The clauses exported since the last call.
    pub fn take_lemmas(&mut self) -> Vec<Lemma> {
        std::mem::take(&mut self.lemmas.outgoing)
    }

    pub(crate) fn export(&mut self, lits: &[Lit], glue: u32) {
        let is_wanted = lits.len() == 2 || (glue <= self.lemmas.max_glue && (3..=MAX_LENGTH).contains(&lits.len()));
        if is_wanted && self.lemmas.outgoing.len() < MAX_WAITING {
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
