//! Restarts, and the two modes of search.
//!
//! Focused mode restarts whenever glue rises, which suits proofs. Stable mode restarts seldom, by the Luby sequence,
//! and heads for the longest assignment without a conflict, which suits finding models. They get equal work.

use crate::{Averages, Solver, luby};

/// The fewest conflicts between restarts in focused mode.
const FOCUSED_INTERVAL: u64 = 2;

/// The conflicts in a unit of the Luby sequence.
const STABLE_INTERVAL: u64 = 1024;

#[derive(Default)]
pub struct Restarts {
    pub is_stable: bool,
    /// Those of focused and of stable mode.
    pub averages: [Averages; 2],
    /// Since the last restart.
    conflicts: u64,
    decisions_at_conflict: u64,
    /// The restarts of this stable phase.
    stable_restarts: u64,

    switches: u64,
    /// The ticks of search that the first focused phase took, and at which the current phase ends.
    first_phase: u64,
    phase_end: u64,
}

impl Restarts {
    pub fn note_conflict(&mut self, glue: u32, level: u32, decisions: u64) {
        self.conflicts += 1;
        let decided = decisions - std::mem::replace(&mut self.decisions_at_conflict, decisions);
        self.averages[usize::from(self.is_stable)].note_conflict(glue, level, decided);
    }

    /// Decisions to a conflict.
    pub fn decision_rate(&self) -> f64 {
        self.averages[usize::from(self.is_stable)].decisions
    }

    pub fn is_due(&self) -> bool {
        if self.is_stable {
            self.conflicts >= luby(self.stable_restarts) * STABLE_INTERVAL
        } else {
            self.conflicts >= FOCUSED_INTERVAL && self.averages[0].is_glue_rising()
        }
    }
}

impl Solver {
    pub(crate) fn restart(&mut self) {
        self.statistics.restarts += 1;
        self.restarts.conflicts = 0;
        self.restarts.stable_restarts += u64::from(self.restarts.is_stable);
        let level = self.reusable_level();
        self.backtrack(level);
        self.import_waiting();
    }

    /// The levels whose decisions would be made again, since they come before the best open variable.
    fn reusable_level(&mut self) -> u32 {
        let mut level = self.trail.level().min(self.assumptions.len() as u32);
        let Some(best) = self.best_var().filter(|_| !self.restarts.is_stable) else { return level };
        while self.trail.decision_after(level).is_some_and(|lit| self.queue.is_ahead(lit.var(), best)) {
            level += 1;
        }
        level
    }

    pub(crate) fn is_switch_due(&self) -> bool {
        match self.restarts.switches {
            0 => self.statistics.conflicts >= self.schedule.intervals.first_mode,
            _ => self.search_ticks() >= self.restarts.phase_end,
        }
    }

    /// Changes mode. The phases get longer quadratically.
    pub(crate) fn switch_mode(&mut self) {
        self.backtrack(0);
        let now = self.search_ticks();
        let restarts = &mut self.restarts;
        if restarts.switches == 0 {
            restarts.first_phase = now.max(1);
        }
        restarts.switches += 1;
        restarts.phase_end = now + restarts.first_phase * (restarts.switches / 2 + 1).pow(2);
        (restarts.is_stable, restarts.conflicts, restarts.stable_restarts) = (!restarts.is_stable, 0, 0);

        // The order that was idle has not been told which variables were unassigned.
        self.queue.rewind();
        for var in self.all_vars() {
            if self.restarts.is_stable && self.is_active(var) {
                self.heap.insert(var.0);
            }
        }
        self.phases.forget_target();
        self.ticks += self.vars() as u64 / 4;
    }
}
