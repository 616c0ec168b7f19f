//! The value that a decision gives its variable, and the resets that move the search elsewhere.

use crate::table::ByVar;
use crate::trail::Trail;
use crate::{Lit, Solver, Var};

#[derive(Default)]
pub struct Phases {
    of: ByVar<Phase>,
    /// The lengths of the trails that the targets and the best phases came from.
    target_length: usize,
    best_length: usize,
    resets: usize,
}

#[derive(Clone, Copy, Default)]
struct Phase {
    /// What the caller asked for.
    preferred: bool,
    /// The last value.
    saved: bool,
    /// The value in the longest trail without a conflict, in this phase of stable mode and since the last reset.
    target: Option<bool>,
    /// The same, since the last reset to these values.
    best: Option<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Reset {
    Best,
    Walk,
    Preferred,
    Inverted,
}

const CYCLE: [Reset; 6] = [Reset::Best, Reset::Walk, Reset::Preferred, Reset::Best, Reset::Walk, Reset::Inverted];

impl Phases {
    pub fn grow(&mut self) {
        self.of.grow(Phase::default());
    }

    pub fn prefer(&mut self, lit: Lit) {
        let value = lit.is_positive();
        self.of[lit.var()] = Phase { preferred: value, saved: value, target: None, best: None };
        (self.target_length, self.best_length) = (0, 0);
    }

    #[inline(always)]
    pub fn save(&mut self, lit: Lit) {
        self.of[lit.var()].saved = lit.is_positive();
    }

    #[inline]
    pub fn choose(&self, var: Var, is_stable: bool) -> bool {
        self.of[var].target.filter(|_| is_stable).unwrap_or(self.of[var].saved)
    }

    /// Keeps the levels below a conflict if they are the longest so far.
    pub fn note_conflict(&mut self, trail: &Trail) {
        let consistent = &trail.lits[..trail.starts.last().map_or(0, |&start| start as usize)];
        if consistent.len() > self.target_length {
            self.target_length = consistent.len();
            consistent.iter().for_each(|lit| self.of[lit.var()].target = Some(lit.is_positive()));
        }
        if consistent.len() > self.best_length {
            self.best_length = consistent.len();
            consistent.iter().for_each(|lit| self.of[lit.var()].best = Some(lit.is_positive()));
        }
    }

    pub fn forget_target(&mut self) {
        self.target_length = 0;
    }
}

impl Solver {
    pub(crate) fn rephase(&mut self) {
        self.backtrack(0);
        let reset = CYCLE[self.phases.resets % CYCLE.len()];
        self.phases.resets += 1;
        for phase in &mut self.phases.of.entries {
            phase.saved = match reset {
                Reset::Best => phase.best.unwrap_or(phase.saved),
                Reset::Walk => phase.target.unwrap_or(phase.saved),
                Reset::Preferred => phase.preferred,
                Reset::Inverted => !phase.preferred,
            };
            phase.target = None;
        }
        self.ticks += self.vars() as u64 / 8;
        self.phases.target_length = 0;
        match reset {
            Reset::Best => self.phases.best_length = 0,
            Reset::Walk => self.walk(),
            _ => {}
        }
    }
}
