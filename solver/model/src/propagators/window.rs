//! A job as the rules on energy see it: at its least duration and height, with time running either way.

use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Events, Store};

use crate::model::{Atom, Job};

#[derive(Clone, Copy)]
pub struct Window {
    job: Job,
    /// Time runs backwards, so that a rule for starts works on ends.
    is_mirrored: bool,
    /// The earliest start and the latest end.
    pub release: Value,
    pub deadline: Value,
    pub duration: Value,
    pub height: Value,
}

impl Window {
    /// Replaces `windows` by those of the jobs that are sure to take room, by ascending release.
    pub fn read(jobs: &[Job], is_mirrored: bool, store: &Store, windows: &mut Vec<Window>) {
        windows.clear();
        for &job in jobs {
            let (duration, height) = (store.min(job.duration), store.min(job.height));
            let (first, last) = (store.min(job.start), store.max(job.start) + duration);
            let (release, deadline) = if is_mirrored { (-last, -first) } else { (first, last) };
            if duration > 0 && height > 0 {
                windows.push(Window { job, is_mirrored, release, deadline, duration, height });
            }
        }
        windows.sort_by_key(|window| window.release);
    }

    /// The changes that narrow the window of some job.
    pub fn subscriptions(jobs: &[Job]) -> Vec<(Var, Events)> {
        let of_job = |job: &Job| [(job.start, Events::BOUNDS), (job.duration, Events::MIN), (job.height, Events::MIN)];
        jobs.iter().flat_map(of_job).collect()
    }

    pub fn earliest_end(&self) -> Value {
        self.release + self.duration
    }

    pub fn latest_start(&self) -> Value {
        self.deadline - self.duration
    }

    pub fn starts_from(&self, time: Value) -> Atom {
        if self.is_mirrored { self.job.start.at_most(-time - self.duration) } else { self.job.start.at_least(time) }
    }

    pub fn ends_by(&self, time: Value) -> Atom {
        !self.starts_from(time - self.duration + 1)
    }

    /// States the job's size, and that it starts from and ends by the times that are given.
    pub fn describe(&self, from: Option<Value>, by: Option<Value>, store: &Store, reason: &mut Vec<Atom>) {
        let size = [self.job.duration.at_least(self.duration), self.job.height.at_least(self.height)];
        reason.extend(size.into_iter().filter(|atom| store.universe(atom.var).min() < atom.value));
        reason.extend(from.map(|time| self.starts_from(time)));
        reason.extend(by.map(|time| self.ends_by(time)));
    }
}
