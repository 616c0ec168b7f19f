//! The main loop, and when each technique has its turn.

use crate::arena::ClauseRef;
use crate::{Outcome, Solver};

/// The most ticks that one technique gets at a time, which bounds how far a run goes past its work.
const MAX_ALLOWANCE: u64 = 50_000_000;

/// The conflicts before the first turn of each technique. Later ones are further apart.
#[derive(Clone, Copy)]
pub struct Intervals {
    pub reduce: u64,
    pub rephase: u64,
    pub probe: u64,
    pub eliminate: u64,
    pub first_mode: u64,
}

impl Default for Intervals {
    fn default() -> Intervals {
        Intervals { reduce: 1000, rephase: 1000, probe: 1500, eliminate: 2000, first_mode: 1000 }
    }
}

/// The techniques whose work is a part of the search's.
#[derive(Clone, Copy)]
pub enum Effort {
    Probe,
    Vivify,
    Subsume,
    Eliminate,
    Walk,
}

impl Effort {
    /// The percentage of the search's ticks, and the ticks that it gets however short the search was.
    fn terms(self) -> (u64, u64) {
        match self {
            Effort::Probe => (2, 100_000),
            Effort::Vivify => (20, 200_000),
            Effort::Subsume => (5, 2_000_000),
            Effort::Eliminate => (10, 10_000_000),
            Effort::Walk => (5, 100_000),
        }
    }
}

#[derive(Default)]
pub struct Schedule {
    pub intervals: Intervals,
    reduce: Timer,
    rephase: Timer,
    probe: Timer,
    eliminate: Timer,
    /// The ticks that were not the search's.
    other_ticks: u64,
    ticks_at_pause: u64,
    /// The search's ticks when each `Effort` last had its allowance.
    paid_until: [u64; 5],
    /// No clause before this one is learned.
    pub first_learned: ClauseRef,
    /// How many units, and literals in binary clauses, there were when the formula was last tidied.
    pub tidy_units: usize,
    pub binary_literals: u64,
    /// Where probing for failed literals goes on.
    pub next_probe: u32,
    /// By how many clauses eliminating a variable may enlarge the formula.
    pub growth: usize,
}

#[derive(Default)]
struct Timer {
    turns: u64,
    last_conflicts: u64,
}

impl Timer {
    /// Whether `interval` conflicts have passed. If so, it starts again.
    #[inline]
    fn rings(&mut self, conflicts: u64, interval: u64) -> bool {
        let rings = conflicts - self.last_conflicts >= interval;
        if rings {
            (self.turns, self.last_conflicts) = (self.turns + 1, conflicts);
        }
        rings
    }
}

impl Solver {
    pub(crate) fn search(&mut self, tick_limit: u64) -> Outcome {
        self.schedule.other_ticks += self.ticks - self.schedule.ticks_at_pause;
        let mut has_new_conflict = false;
        let outcome = loop {
            if let Some(first) = self.unwatched.take() {
                self.aside(|solver| solver.watch_new_clauses(first));
            }
            if self.is_refuted {
                break Outcome::Unsatisfiable;
            }
            if let Some(conflict) = self.propagate() {
                match self.trail.level() {
                    0 => self.is_refuted = true,
                    _ => self.learn(conflict),
                }
                has_new_conflict = true;
            } else if has_new_conflict {
                has_new_conflict = self.maintain();
                if self.bytes() > self.memory && !self.make_room() {
                    break Outcome::OutOfMemory;
                }
            } else if self.ticks >= tick_limit {
                break Outcome::Paused;
            } else if let Some(outcome) = self.decide() {
                break outcome;
            }
        };
        self.schedule.ticks_at_pause = self.ticks;
        outcome
    }

    /// Gives one technique its turn, if any is due.
    fn maintain(&mut self) -> bool {
        let conflicts = self.statistics.conflicts;
        let Schedule { intervals, reduce, rephase, probe, eliminate, .. } = &mut self.schedule;
        if reduce.rings(conflicts, intervals.reduce * (reduce.turns + 1).isqrt()) {
            self.reduce();
        } else if probe.rings(conflicts, intervals.probe * (probe.turns + 1)) {
            self.aside(Solver::probe);
        } else if eliminate.rings(conflicts, intervals.eliminate * (2 * eliminate.turns + 1)) {
            self.aside(Solver::eliminate);
        } else if self.restarts.is_stable && rephase.rings(conflicts, intervals.rephase * (rephase.turns + 1)) {
            self.aside(Solver::rephase);
        } else if self.is_switch_due() {
            self.switch_mode();
        } else if self.restarts.is_due() {
            self.restart();
        } else {
            return false;
        }
        true
    }

    /// Forgets most learned clauses. Returns whether that leaves enough memory.
    #[cold]
    fn make_room(&mut self) -> bool {
        if self.is_refuted || self.unwatched.is_some() {
            return true;
        }
        self.reduce();
        self.backtrack(0);
        self.aside(Solver::tidy);
        self.is_refuted || self.bytes() <= self.memory
    }

    /// Runs a technique whose ticks are not the search's.
    fn aside(&mut self, technique: impl FnOnce(&mut Solver)) {
        let (before, other_ticks) = (self.ticks, self.schedule.other_ticks);
        self.schedule.ticks_at_pause = before;
        technique(self);
        self.schedule.other_ticks = other_ticks + (self.ticks - before);
    }

    pub(crate) fn search_ticks(&self) -> u64 {
        self.ticks - self.schedule.other_ticks
    }

    /// The ticks that a technique has earned since its last turn.
    pub(crate) fn allowance(&self, effort: Effort) -> u64 {
        let (percent, least) = effort.terms();
        let searched = self.ticks_before_technique().saturating_sub(self.schedule.paid_until[effort as usize]);
        (searched / 100 * percent).clamp(least, MAX_ALLOWANCE)
    }

    pub(crate) fn take_allowance(&mut self, effort: Effort) -> u64 {
        let allowance = self.allowance(effort);
        self.schedule.paid_until[effort as usize] = self.ticks_before_technique();
        allowance
    }

    /// The search's ticks, as seen from within a technique.
    fn ticks_before_technique(&self) -> u64 {
        self.schedule.ticks_at_pause - self.schedule.other_ticks
    }

    /// About how many literals the irredundant clauses have.
    pub(crate) fn size(&self) -> u64 {
        self.schedule.binary_literals + u64::from(self.schedule.first_learned.0) / 2
    }
}
