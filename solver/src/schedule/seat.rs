//! An engine's place in the schedule.

use std::rc::Rc;

use crate::engines::{Entrant, Findings, Search, TURN, Task, Turn, Work};

/// A turn counts as at least this much work, so that an engine with nothing to do cannot hold the others up.
const LEAST_TURN: Work = TURN / 16;

pub struct Seat<'a> {
    pub entrant: &'static Entrant,
    /// Its place in the line-up.
    pub place: usize,
    pub role: Role,
    pub seed: u64,
    /// Built at its first turn, as many instances are solved before it.
    search: Option<Box<dyn Search + 'a>>,
    delay: Work,
    /// The work that it has had, over its share. The one most behind is next.
    pub clock: f64,
    pub share: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It has the share that it asks for.
    Home,
    /// It runs on another thread, and has no turns here.
    Away,
    /// It runs on another thread, and a second copy has this share here.
    Guest(f64),
}

impl<'a> Seat<'a> {
    pub fn new(entrant: &'static Entrant, place: usize, task: &Task) -> Self {
        let (delay, seed) = ((entrant.delay)(task), task.seed.get());
        Seat { entrant, place, role: Role::Home, seed, search: None, delay, clock: delay as f64, share: 0.0 }
    }

    /// Lets time pass without a claim to it. An engine that has not started is still so much more than its delay away.
    pub fn wait(&mut self, now: f64, extra_delay: Work) {
        self.clock = self.clock.max(now + if self.search.is_none() { (self.delay + extra_delay) as f64 } else { 0.0 });
    }

    /// Returns the work at the engine's pace, or `None` if it does not start, or retires.
    pub fn turn(&mut self, task: &Rc<Task<'a>>, shared: &mut Findings) -> Option<Work> {
        task.seed.set(self.seed);
        if self.search.is_none() {
            self.search = (self.entrant.start)(task, shared);
        }
        let search = self.search.as_mut()?;
        let upper = shared.best.is_some().then_some(shared.upper);
        let work = match search.turn(TURN, shared) {
            Turn::Worked(work) => work.max(LEAST_TURN),
            Turn::Idle => {
                self.clock += TURN as f64;
                return Some(LEAST_TURN / 16);
            }
            Turn::Retired => return None,
        };
        shared.spent += work;
        shared.rate.record(upper.map_or(0, |upper| upper - shared.upper), work);
        self.share = if let Role::Guest(share) = self.role { share } else { search.share(shared) };
        self.clock += work as f64 / self.share;
        Some((work as f64 * search.pace()) as Work)
    }
}
