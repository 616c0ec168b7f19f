//! When to restart, forget clauses and change mode, all by counting conflicts.
//!
//! The *focused* mode restarts whenever recent clauses are worse than usual, which suits refutations.
//! The *stable* mode restarts seldom and follows target values, which suits finding solutions (Oh, SAT 2015).

use arcwise_sat::{Averages, luby};
use arcwise_search::tuning::{
    ACTIVITY_KEPT, FIRST_REDUCTION, MIN_FOCUSED_RUN, MODE_CONFLICTS, REDUCTION_GROWTH, STABLE_RESTART,
};

/// In an audit each conflict counts as so many, so that small instances meet everything.
const AUDIT_HASTE: u64 = 200;

#[derive(Default)]
pub struct Restarts {
    pub is_stable: bool,
    pub averages: Averages,
    step: u64,
    pub conflicts: u64,
    last_restart: u64,
    stable_restarts: u64,
    pub modes: u64,
    mode_end: u64,
    reductions: u64,
    next_reduction: u64,
}

impl Restarts {
    pub fn new(is_audit: bool) -> Restarts {
        let step = if is_audit { AUDIT_HASTE } else { 1 };
        Restarts { step, mode_end: MODE_CONFLICTS, next_reduction: FIRST_REDUCTION, ..Restarts::default() }
    }

    pub fn note_conflict(&mut self, glue: u16, level: usize) {
        self.conflicts += self.step;
        self.averages.note_conflict(glue.into(), level as u32, 0);
    }

    /// What an activity keeps at each conflict.
    pub fn decay(&self) -> f64 {
        ACTIVITY_KEPT[usize::from(self.is_stable)]
    }

    /// Each of the three `take` methods says whether something is due, and counts it as done.
    pub fn take_restart(&mut self) -> bool {
        let run = self.conflicts - self.last_restart;
        let is_due = match self.is_stable {
            true => run >= STABLE_RESTART * luby(self.stable_restarts),
            false => run >= MIN_FOCUSED_RUN && self.averages.is_glue_rising(),
        };
        if is_due {
            self.last_restart = self.conflicts;
            self.stable_restarts += u64::from(self.is_stable);
        }
        is_due
    }

    pub fn take_switch(&mut self) -> bool {
        let is_due = self.conflicts >= self.mode_end;
        if is_due {
            self.is_stable = !self.is_stable;
            self.modes += 1;
            self.mode_end = self.conflicts + MODE_CONFLICTS * (1 + self.modes / 2);
        }
        is_due
    }

    pub fn take_reduction(&mut self) -> bool {
        let is_due = self.conflicts >= self.next_reduction;
        if is_due {
            self.reductions += 1;
            self.next_reduction = self.conflicts + FIRST_REDUCTION + REDUCTION_GROWTH * self.reductions;
        }
        is_due
    }
}
