//! The share that an engine earns by improving the best solution.

use super::{TURN, Work};

/// The shares of an engine that has just improved, and of one that has long failed to.
const GREATEST_SHARE: f64 = 4.0;
const LEAST_SHARE: f64 = 0.4;
/// An engine starts as if it had been improving for so long.
const TRIAL: Work = 20 * TURN;

#[derive(Default)]
pub struct Success {
    work: Work,
    /// Its work at its last improvement.
    fruitful: Work,
}

impl Success {
    pub fn record(&mut self, has_improved: bool, work: Work) {
        self.work += work;
        if has_improved {
            self.fruitful = self.work;
        }
    }

    /// It falls with the part of its work that has been in vain.
    pub fn share(&self) -> f64 {
        let useful = (self.fruitful + TRIAL) as f64 / (self.work + TRIAL) as f64;
        (GREATEST_SHARE * useful * useful).max(LEAST_SHARE)
    }
}
