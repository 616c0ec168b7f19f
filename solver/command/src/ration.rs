//! Rations the output of a run that optimises, so that its best assignment lies within the part that is kept.
//!
//! Room for the final answer is set aside. Improvements print at once until half of the rest is spent. The other
//! half is spread over the remaining time, so that a run that is killed has still printed a recent assignment.

use std::time::Duration;

/// The competition keeps this much of standard output.
const KEPT_BYTES: u64 = 1 << 20;
/// Room for all the `c`, `s` and `d` lines.
const OTHER_BYTES: u64 = 8 << 10;
/// Of those, `o` lines may take so many if the answer leaves them no other room.
const LEAST_ROOM: u64 = 2 << 10;
/// The run's length, if no limit is given: the competition's longest.
const DEFAULT_SECONDS: f64 = 40.0 * 60.0;
/// Intervals grow geometrically from no less than this, since the first moments of a run are soon outdated.
const EARLIEST_SECONDS: f64 = 0.1;

pub struct Ration {
    /// The bytes that improvements may still take.
    room: u64,
    /// With less room than this, they are rationed.
    scarce: u64,
    /// The CPU time before which the next must wait.
    due: f64,
    horizon: f64,
}

impl Ration {
    pub fn new(time_limit: Option<Duration>) -> Ration {
        Ration {
            room: 0,
            scarce: 0,
            due: 0.0,
            horizon: time_limit.map_or(DEFAULT_SECONDS, |limit| limit.as_secs_f64()),
        }
    }

    /// Sets so many bytes aside for the final assignment, and opens the rest to improvements.
    pub fn reserve(&mut self, bytes: u64) {
        self.room = (KEPT_BYTES - OTHER_BYTES).saturating_sub(bytes).max(LEAST_ROOM);
        self.scarce = self.room / 2;
    }

    /// Whether to print an improvement of this size `now`. If so, it is charged.
    pub fn admits(&mut self, bytes: u64, now: f64) -> bool {
        if bytes > KEPT_BYTES {
            // Only a harness that keeps more can use it.
            return true;
        } else if bytes > self.room || now < self.due {
            return false;
        }
        self.room -= bytes;
        if self.room < self.scarce {
            let (from, intervals) = (now.max(EARLIEST_SECONDS), self.room / bytes + 1);
            self.due = from * (self.horizon / from).powf(1.0 / intervals as f64);
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The times at which a run of 20 minutes that improves every millisecond prints.
    fn printing_times(bytes: u64, final_bytes: u64) -> Vec<f64> {
        let mut ration = Ration::new(Some(Duration::from_secs(1200)));
        ration.reserve(final_bytes);
        (1..1_200_000).map(|tick| f64::from(tick) / 1000.0).filter(|&now| ration.admits(bytes, now)).collect()
    }

    #[test]
    fn endless_improvements_leave_room_for_the_answer_and_last_into_the_late_run() {
        for (bytes, final_bytes) in [(16, 120_000), (300, 300), (40_000, 40_000), (120_000, 120_000)] {
            let times = printing_times(bytes, final_bytes);
            assert!(times.len() as u64 * bytes + final_bytes + OTHER_BYTES <= KEPT_BYTES);
            assert_eq!(times[..3], [0.001, 0.002, 0.003]);
            assert!(times[times.len() - 1] > 100.0, "{bytes}: {:?}", times.last());
        }
    }

    #[test]
    fn an_assignment_that_fits_only_once_waits_for_the_end() {
        assert!(printing_times(600_000, 600_000).is_empty());
    }
}
