//! How fast an engine moves its Max-CSP bound, and the share of turns that this earns it.

/// The share of an engine that is getting somewhere.
pub const FULL: u64 = 64;
/// The share of one that may be.
const MODEST: u64 = 8;
/// The share of one that is not. It is never none, so that a wrong guess only costs time.
const SLIGHT: u64 = 2;

/// Turns before a lower bound's pace is judged.
const TRIAL_TURNS: u64 = 128;
/// A lower bound rises about evenly with each doubling of the work. Its pace is taken over so many.
const DOUBLINGS_JUDGED: usize = 4;
/// A proof that is expected within so many more doublings gets a full share; within twice as many, a
/// modest one.
const DOUBLINGS_IN_REACH: u64 = 8;

/// What a turn adds to the clock of an engine with this share.
pub fn stride(share: u64) -> u64 {
    16 * FULL / share
}

#[derive(Default)]
pub struct Pace {
    turns: u64,
    bound: u64,
    /// The turn in which the bound last moved.
    moved: u64,
    /// The bound after 1, 2, 4, ... turns.
    history: Vec<u64>,
}

impl Pace {
    /// Notes the engine's own bound after a turn.
    pub fn record(&mut self, bound: u64) {
        self.turns += 1;
        if bound != self.bound {
            (self.bound, self.moved) = (bound, self.turns);
        }
        if self.turns.is_power_of_two() {
            self.history.push(bound);
        }
    }

    /// For an upper bound: full while it has fallen in the latter half of the turns.
    pub fn improver_share(&self) -> u64 {
        if 2 * self.moved > self.turns { FULL } else { MODEST }
    }

    /// For a lower bound: by when it would meet `upper` at its pace, and less while it trails `lower`.
    pub fn prover_share(&self, lower: u64, upper: u64) -> u64 {
        let earlier = self.history[self.history.len().saturating_sub(1 + DOUBLINGS_JUDGED)];
        let gain = 1 + self.bound - earlier;
        let doublings = DOUBLINGS_JUDGED as u64 * upper.saturating_sub(self.bound) / gain;
        let share = match doublings.div_ceil(DOUBLINGS_IN_REACH) {
            _ if self.turns < TRIAL_TURNS => FULL,
            0 | 1 => FULL,
            2 => MODEST,
            _ => SLIGHT,
        };
        if self.bound < lower { (share / 4).max(SLIGHT) } else { share }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after_a_thousand_turns(bound_at: impl Fn(u64) -> u64) -> Pace {
        let mut pace = Pace::default();
        (1..=1000).for_each(|turn| pace.record(bound_at(turn)));
        pace
    }

    #[test]
    fn a_proof_out_of_reach_yields_to_local_search() {
        let rising = after_a_thousand_turns(|turn| turn.ilog2().into());
        let stalled = after_a_thousand_turns(|_| 500);
        assert!(rising.prover_share(9, 500) < stalled.improver_share());
        assert!(rising.prover_share(9, 12) > stalled.improver_share());
    }

    #[test]
    fn a_trailing_bound_yields_to_the_leading_one() {
        let rising = after_a_thousand_turns(|turn| turn.ilog2().into());
        assert!(rising.prover_share(10, 12) < rising.prover_share(9, 12));
    }
}
