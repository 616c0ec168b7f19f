//! How fast an engine moves its bound on the cost, and the share of turns that this earns it.

use super::{TURN, Task, Work};
use crate::state::domain::Value;

/// The share of an engine that is likely to settle everything.
pub const DOMINANT: f64 = 16.0;
/// The share of one that is getting somewhere.
pub const FULL: f64 = 1.0;
/// The share of one that may be.
pub const MODEST: f64 = 0.125;
/// The share of one that is not. It is never none, so that a wrong guess only costs time.
const SLIGHT: f64 = 1.0 / 64.0;

/// Clause learning whose conflicts lie below this level may well finish its proof.
pub const SHALLOW: f64 = 28.0;

/// Turns before branch and bound is judged.
const SEARCH_TRIAL: u64 = 2048;
/// Best-first search closes most of its gap in its last dives, so a bound of one part in so many of
/// the best cost is promising already.
const PROMISING_PART: Value = 3;
/// Turns before the pace of cores is judged.
const CORE_TRIAL: u64 = 32;
/// The pace of cores is taken over so many doublings of the work. It only slows down later.
const DOUBLINGS_JUDGED: usize = 2;
/// A proof is in reach if so many more such gains would finish it.
const GAINS_IN_REACH: Value = 2;

/// Local search gets one turn for so many soft constraints before any proof starts. A proof needs a good
/// assignment first, and building its engine takes time that an easy instance should not pay.
const CONSTRAINTS_PER_OPENING_TURN: usize = 1000;

/// The work before a proof starts.
pub fn opening(task: &Task) -> Work {
    let soft = task.problem.cost.violations.len() + task.problem.cost.tables.len();
    TURN * (1 + soft / CONSTRAINTS_PER_OPENING_TURN) as Work
}

#[derive(Default)]
pub struct Progress {
    turns: u64,
    bound: Value,
    /// The turn in which the bound last moved.
    moved: u64,
    /// The bound after 1, 2, 4, ... turns.
    history: Vec<Value>,
}

impl Progress {
    /// Notes the engine's own bound after a turn.
    pub fn record(&mut self, bound: Value) {
        self.turns += 1;
        if bound != self.bound {
            (self.bound, self.moved) = (bound, self.turns);
        }
        if self.turns.is_power_of_two() {
            self.history.push(bound);
        }
    }

    /// For an upper bound: full while it has fallen in the latter half of the turns.
    pub fn improver_share(&self) -> f64 {
        if 2 * self.moved > self.turns { FULL } else { MODEST }
    }

    /// For branch and bound: full on trial, and then while its bound is promising and is the best.
    pub fn search_share(&self, lower: Value, upper: Value) -> f64 {
        let leads = self.bound >= lower && PROMISING_PART * self.bound >= upper;
        if self.turns < SEARCH_TRIAL || leads { FULL } else { 2.0 * MODEST }
    }

    /// For a bound that rises by cores: full while it would soon meet `upper` at its pace.
    pub fn core_share(&self, lower: Value, upper: Value) -> f64 {
        let earlier = self.history[self.history.len().saturating_sub(1 + DOUBLINGS_JUDGED)];
        if self.bound < lower && self.turns >= CORE_TRIAL {
            SLIGHT
        } else if self.bound + GAINS_IN_REACH * (1 + self.bound - earlier) >= upper {
            FULL
        } else {
            MODEST
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after_the_trials(bound_at: impl Fn(u64) -> Value) -> Progress {
        let mut progress = Progress::default();
        (1..=SEARCH_TRIAL).for_each(|turn| progress.record(bound_at(turn)));
        progress
    }

    #[test]
    fn a_proof_out_of_reach_gets_fewer_turns() {
        let rising = after_the_trials(|turn| turn.ilog2().into());
        assert!(rising.search_share(11, 500) < rising.search_share(11, 14));
        assert!(rising.core_share(11, 500) < rising.core_share(11, 14));
    }

    #[test]
    fn a_trailing_bound_yields_to_the_leading_one() {
        let rising = after_the_trials(|turn| turn.ilog2().into());
        assert!(rising.search_share(12, 14) < rising.search_share(11, 14));
        assert!(rising.core_share(12, 14) < rising.core_share(11, 14));
    }

    #[test]
    fn local_search_yields_once_it_stalls() {
        assert!(
            after_the_trials(|_| 500).improver_share() < after_the_trials(|turn| 9000 - turn as Value).improver_share()
        );
    }
}
