//! What the complete engines tell each other.

use arcwise_model::Atom;
use arcwise_sat::MAX_WAITING_LEMMAS;

use crate::tuning::MAX_SHARED_LENGTH;

/// The most clauses to share, which bounds the memory of a long run.
const MAX_SHARED: usize = 200_000;

/// Short clauses that follow from the model. Each engine counts how many of them it knows.
#[derive(Clone, Default)]
pub struct Exchange {
    clauses: Vec<Vec<Atom>>,
    /// Whether there are other threads. Longer clauses then go to and come from those.
    pub has_peers: bool,
    /// Whether this is the second thread of a pair.
    pub is_second: bool,
    pub own: Lemmas,
    pub foreign: Lemmas,
}

/// What an engine tells its likes on other threads.
#[derive(Clone, Default)]
pub struct Lemmas {
    pub learner: Vec<Vec<Atom>>,
    /// Every thread makes the same encoding, so its literals need no translation.
    pub sat: Vec<arcwise_sat::Lemma>,
    pub tree: Vec<Vec<Atom>>,
    /// Between the trees of a pair: the second asks for half of the search space, and the first names one.
    pub wants_half: bool,
    pub half: Option<Atom>,
}

impl Lemmas {
    /// Adds as many as there is room for.
    pub fn append(&mut self, others: &Lemmas, is_from_partner: bool) {
        fn append<T: Clone>(waiting: &mut Vec<T>, new: &[T]) {
            waiting.extend(new.iter().take(MAX_WAITING_LEMMAS.saturating_sub(waiting.len())).cloned());
        }
        append(&mut self.learner, &others.learner);
        append(&mut self.sat, &others.sat);
        append(&mut self.tree, &others.tree);
        if is_from_partner {
            self.wants_half |= others.wants_half;
            self.half = others.half.or(self.half);
        }
    }
}

impl Exchange {
    /// Shares a clause if it is short.
    pub fn offer(&mut self, clause: &[Atom], known: &mut usize) {
        if clause.len() <= MAX_SHARED_LENGTH && self.clauses.len() < MAX_SHARED {
            *known += usize::from(*known == self.clauses.len());
            self.clauses.push(clause.to_vec());
        }
    }

    /// Whether this unit is among the clauses that are new to an engine.
    pub fn has_new_unit(&self, unit: Atom, known: usize) -> bool {
        self.clauses[known..].iter().any(|clause| clause[..] == [unit])
    }

    /// The clauses that are new to an engine.
    pub fn read(&self, known: &mut usize) -> &[Vec<Atom>] {
        &self.clauses[std::mem::replace(known, self.clauses.len())..]
    }
}
