//! What the complete engines tell each other.

use crate::model::Atom;

/// The most atoms in a shared clause. Longer ones seldom help another engine, and slow it down.
pub const MAX_SHARED_LENGTH: usize = 2;

/// The greatest glue and length of a lemma, and the most that wait for a learner that has few turns.
pub const MAX_LEMMA_GLUE: u16 = 6;
pub const MAX_LEMMA_LENGTH: usize = 40;
pub const MAX_WAITING_LEMMAS: usize = 10_000;
/// The most clauses to share, which bounds the memory of a long run.
const MAX_SHARED: usize = 200_000;

/// Short clauses that follow from the model. Each engine counts how many of them it knows.
#[derive(Clone, Default)]
pub struct Exchange {
    clauses: Vec<Vec<Atom>>,
    /// Whether there are learners on other threads. Longer clauses of low glue then go to and come from those.
    pub has_peers: bool,
    pub own_lemmas: Vec<Vec<Atom>>,
    pub foreign_lemmas: Vec<Vec<Atom>>,
}

impl Exchange {
    /// Shares a clause if it is short.
    pub fn offer(&mut self, clause: &[Atom], known: &mut usize) {
        if clause.len() <= MAX_SHARED_LENGTH && self.clauses.len() < MAX_SHARED {
            *known += usize::from(*known == self.clauses.len());
            self.clauses.push(clause.to_vec());
        }
    }

    /// The clauses that are new to an engine.
    pub fn read(&self, known: &mut usize) -> &[Vec<Atom>] {
        &self.clauses[std::mem::replace(known, self.clauses.len())..]
    }
}
