//! When to restart, forget clauses and change mode, all by counting conflicts.
//!
//! The *focused* mode restarts whenever recent clauses are worse than usual, which suits refutations.
//! The *stable* mode restarts seldom and follows target values, which suits finding solutions (Oh, SAT 2015).

/// Conflicts in the first mode. Each pair of modes is longer by as many.
const MODE_CONFLICTS: u64 = 1000;
/// Conflicts before the first reduction, and how many more before each next.
const FIRST_REDUCTION: u64 = 1500;
const REDUCTION_GROWTH: u64 = 60;
/// The unit of the Luby sequence of the stable mode.
const STABLE_RESTART: u64 = 128;
/// The focused mode restarts when recent glue is this much above the usual, after a few conflicts.
const RESTART_MARGIN: f64 = 1.1;
const MIN_FOCUSED_RUN: u64 = 10;
/// In an audit each conflict counts as so many, so that small instances meet everything.
const AUDIT_HASTE: u64 = 200;

pub struct Restarts {
    pub is_stable: bool,
    pub usual_glue: f64,
    pub usual_level: f64,
    recent_glue: f64,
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
        Restarts {
            is_stable: false,
            usual_glue: 0.0,
            usual_level: 0.0,
            recent_glue: 0.0,
            step: if is_audit { AUDIT_HASTE } else { 1 },
            conflicts: 0,
            last_restart: 0,
            stable_restarts: 0,
            modes: 0,
            mode_end: MODE_CONFLICTS,
            reductions: 0,
            next_reduction: FIRST_REDUCTION,
        }
    }

    pub fn note_conflict(&mut self, glue: u16, level: usize) {
        self.conflicts += self.step;
        self.usual_level += (level as f64 - self.usual_level) / self.conflicts.min(4096) as f64;
        self.recent_glue += (f64::from(glue) - self.recent_glue) / self.conflicts.min(32) as f64;
        self.usual_glue += (f64::from(glue) - self.usual_glue) / self.conflicts.min(4096) as f64;
    }

    /// The share of its activity that an unknown keeps at each conflict.
    pub fn decay(&self) -> f64 {
        if self.is_stable { 0.97 } else { 0.93 }
    }

    /// Each of the three `take` methods says whether something is due, and counts it as done.
    pub fn take_restart(&mut self) -> bool {
        let run = self.conflicts - self.last_restart;
        let is_due = match self.is_stable {
            true => run >= STABLE_RESTART * luby(self.stable_restarts + 1),
            false => run >= MIN_FOCUSED_RUN && self.recent_glue > RESTART_MARGIN * self.usual_glue,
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

/// 1, 1, 2, 1, 1, 2, 4, ... from position 1.
fn luby(mut position: u64) -> u64 {
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}
