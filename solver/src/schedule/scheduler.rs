//! The one loop: engines take turns of counted work against shared findings, and the promising ones get more.

use std::rc::Rc;

use super::lane::Lane;
use super::line_up;
use crate::engines::{Entrant, Findings, Search, TURN, Task, Turn};

/// A turn counts as at least this much work, so that an engine with nothing to do cannot hold the others up.
const LEAST_TURN: u64 = TURN / 16;

pub struct Scheduler<'a> {
    pub findings: Findings,
    task: Rc<Task<'a>>,
    seats: Vec<Seat<'a>>,
    pub lane: Lane,
    /// Who steps in if all the other complete engines retire.
    reserve: Option<&'static Entrant>,
}

struct Seat<'a> {
    entrant: &'static Entrant,
    /// Built at its first turn, as many instances are solved before it.
    search: Option<Box<dyn Search + 'a>>,
    /// The work that it has had, over its share. The one most behind is next.
    clock: f64,
    share: f64,
}

impl<'a> Scheduler<'a> {
    pub fn new(task: Task<'a>, lane: Lane) -> Self {
        let (entrants, reserve) = line_up::choose(&task);
        let seats = entrants.into_iter().map(|entrant| Seat::new(entrant, (entrant.delay)(&task) as f64)).collect();
        let mut findings = Findings::between(task.problem.cost.bounds(&task.problem.domains));
        findings.clauses.has_peers = lane.count > 1;
        Scheduler { findings, task: Rc::new(task), seats, lane, reserve }
    }

    /// Gives one engine a turn of a few milliseconds. False if none is left.
    pub fn turn(&mut self) -> bool {
        let none_proves = self.seats.iter().all(|seat| seat.entrant.only_improves());
        if self.seats.is_empty() || (none_proves && line_up::wants_proofs(self.task.options)) {
            let clock = self.seats.first().map_or(0.0, |seat| seat.clock);
            self.seats.extend(self.reserve.take().map(|entrant| Seat::new(entrant, clock)));
        }
        let clock = |at: &usize| self.seats[*at].clock;
        let Some(next) = (0..self.seats.len()).min_by(|a, b| clock(a).total_cmp(&clock(b))) else { return false };
        self.seats[next].share = 0.0;
        self.findings.rival_share = self.seats.iter().fold(0.0, |greatest, seat| seat.share.max(greatest));
        if self.seats[next].turn(&self.task, &mut self.findings).is_none() {
            self.seats.remove(next);
        }
        if self.task.is_refuted() {
            self.findings.close();
        }
        self.lane.meet(&mut self.findings)
    }
}

impl<'a> Seat<'a> {
    fn new(entrant: &'static Entrant, clock: f64) -> Self {
        Seat { entrant, search: None, clock, share: 0.0 }
    }

    /// `None` if the engine does not start, or retires.
    fn turn(&mut self, task: &Rc<Task<'a>>, shared: &mut Findings) -> Option<()> {
        if self.search.is_none() {
            self.search = (self.entrant.start)(task, shared);
        }
        let search = self.search.as_mut()?;
        let upper = shared.best.is_some().then_some(shared.upper);
        let work = match search.turn(TURN, shared) {
            Turn::Worked(work) => work.max(LEAST_TURN),
            Turn::Idle => {
                self.clock += TURN as f64;
                return Some(());
            }
            Turn::Retired => return None,
        };
        shared.spent += work;
        shared.rate.record(upper.map_or(0, |upper| upper - shared.upper), work);
        self.share = search.share(shared);
        self.clock += work as f64 / self.share;
        Some(())
    }
}
