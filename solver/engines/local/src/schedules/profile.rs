//! What is left of some cumulative resources over time.
//!
//! The resources lie side by side in one word, each in a lane with a guard bit on top. One subtraction then tests
//! them all: a lane that has too little borrows its guard bit.

use arcwise_presolve::scheduling::Time;
use arcwise_search::Work;

/// A search for room starts at most so many steps before the end, which keeps a huge schedule from taking quadratic
/// time. The holes that it overlooks are old, and were too small for many tasks before.
pub const LOOK_BACK: usize = 1024;

#[derive(Clone, Default)]
pub struct Profile {
    guards: u64,
    capacities: u64,
    /// From each time on until the next, so much is free. The first and the last time are infinite.
    steps: Vec<(Time, u64)>,
}

impl Profile {
    /// Adds a resource if the word has room for it, and returns the position of its lane.
    pub fn add_lane(&mut self, capacity: u64) -> Option<u32> {
        let (shift, width) = (u64::BITS - self.guards.leading_zeros(), u64::BITS - capacity.leading_zeros());
        self.guards |= 1u64.checked_shl(shift + width)?;
        self.capacities |= capacity << shift;
        Some(shift)
    }

    pub fn clear(&mut self) {
        self.steps.clear();
        self.steps.extend([Time::MIN, Time::MAX].map(|time| (time, self.capacities | self.guards)));
    }

    /// The first time from `start` on at which `need` is free for so long. It must fit the capacities.
    #[inline]
    pub fn first_fit(&self, start: Time, length: Time, need: u64, work: &mut Work) -> Time {
        let mut start = start.max(self.steps[self.steps.len().saturating_sub(LOOK_BACK)].0);
        let first = self.steps.partition_point(|step| step.0 <= start) - 1;
        let mut at = first;
        while self.steps[at].0 < start + length {
            let lacks = (self.steps[at].1 - need) & self.guards != self.guards;
            at += 1;
            start = if lacks { self.steps[at].0 } else { start };
        }
        *work += 25 + 2 * (at - first) as Work;
        start
    }

    /// Takes what [`Profile::first_fit`] has found to be free.
    #[inline]
    pub fn take(&mut self, start: Time, length: Time, need: u64, work: &mut Work) {
        let mut at = self.steps.partition_point(|step| step.0 < start);
        if self.steps[at].0 != start {
            self.steps.insert(at, (start, self.steps[at - 1].1));
        }
        while self.steps[at].0 < start + length {
            self.steps[at].1 -= need;
            at += 1;
        }
        if self.steps[at].0 != start + length {
            self.steps.insert(at, (start + length, self.steps[at - 1].1 + need));
        }
        *work += 45 + (self.steps.len() - at) as Work / 2;
    }
}
