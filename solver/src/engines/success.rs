//! The share that an engine earns by improving the best solution.

use super::{Findings, TURN, Work};
use crate::state::domain::Value;

/// The shares of an engine that has just improved, and of one that has long failed to.
const GREATEST_SHARE: f64 = 4.0;
const LEAST_SHARE: f64 = 0.4;
/// An engine starts as if it had been improving for so long.
const TRIAL: Work = 20 * TURN;
/// A gain counts for half after so much more work: a steadier rate, or a fresher one.
const MEMORY: f64 = 30.0 * TURN as f64;

/// How fast the cost has been falling.
#[derive(Clone, Default)]
pub struct Rate {
    gain: f64,
    work: f64,
}

impl Rate {
    pub fn record(&mut self, gain: Value, work: Work) {
        let kept = MEMORY / (MEMORY + work as f64);
        (self.gain, self.work) = (kept * self.gain + gain as f64, kept * self.work + work as f64);
    }

    fn value(&self) -> f64 {
        self.gain / self.work.max(1.0)
    }
}

#[derive(Default)]
pub struct Success {
    work: Work,
    /// Its work at its last improvement.
    fruitful: Work,
    rate: Rate,
}

impl Success {
    pub fn record(&mut self, gain: Value, work: Work) {
        self.work += work;
        // A first turn may find the first solution, whose gain says nothing.
        self.rate.record(if self.fruitful > 0 { gain } else { gain.min(1) }, work);
        if gain > 0 {
            self.fruitful = self.work;
        }
    }

    /// It falls with the part of its work that has been in vain, and while the others gain faster.
    pub fn share(&self, shared: &Findings) -> f64 {
        let pace = if self.work < TRIAL || self.rate.value() >= shared.rate.value() {
            1.0
        } else {
            (self.rate.value() / shared.rate.value()).max(0.3)
        };
        (self.freshness() * pace).max(LEAST_SHARE)
    }

    /// The share by its own record alone.
    pub fn freshness(&self) -> f64 {
        let useful = (self.fruitful + TRIAL) as f64 / (self.work + TRIAL) as f64;
        GREATEST_SHARE * useful * useful
    }
}
