//! The one loop: engines take turns of counted work against shared findings, and the promising ones get more.

use std::rc::Rc;

use super::lane::Lane;
use super::seat::{Role, Seat};
use super::{line_up, pairing};
use crate::engines::{Entrant, Findings, Task};

pub struct Scheduler<'a> {
    pub findings: Findings,
    task: Rc<Task<'a>>,
    seats: Vec<Seat<'a>>,
    pub lane: Lane,
    /// Who steps in if all the other complete engines retire.
    reserve: Option<&'static Entrant>,
}

impl<'a> Scheduler<'a> {
    pub fn new(task: Task<'a>, lane: Lane) -> Self {
        let (entrants, reserve) = line_up::choose(&task);
        let mut seats: Vec<Seat> = (0..).zip(entrants).map(|(place, it)| Seat::new(it, place, &task)).collect();
        pairing::divide(&mut seats, &lane);
        let mut findings = Findings::between(task.problem.cost.bounds(&task.problem.domains));
        (findings.clauses.has_peers, findings.clauses.is_second) = (lane.count > 1, lane.index % 2 == 1);
        Scheduler { findings, task: Rc::new(task), seats, lane, reserve }
    }

    /// Gives one engine a turn of a few milliseconds. False if none is left.
    pub fn turn(&mut self) -> bool {
        pairing::balance(&mut self.seats, &mut self.lane);
        self.call_reserve();
        let seated = (0..self.seats.len()).filter(|&at| self.seats[at].role != Role::Away);
        let Some(next) = seated.min_by(|&a, &b| self.seats[a].clock.total_cmp(&self.seats[b].clock)) else {
            return false;
        };
        self.seats[next].share = 0.0;
        let rivals = self.seats.iter().filter(|seat| seat.role != Role::Away);
        self.findings.rival_share = rivals.fold(0.0, |greatest, seat| seat.share.max(greatest));
        let work = self.seats[next].turn(&self.task, &mut self.findings);
        if work.is_none() {
            self.seats.remove(next);
        }
        if self.task.is_refuted() {
            self.findings.close();
        }
        self.lane.meet(work.unwrap_or(0), &mut self.findings)
    }

    fn call_reserve(&mut self) {
        let none_proves = self.seats.iter().all(|seat| seat.entrant.only_improves());
        if (self.seats.is_empty() || (none_proves && line_up::wants_proofs(self.task.options)))
            && let Some(entrant) = self.reserve.take()
        {
            let mut seat = Seat::new(entrant, usize::MAX, &self.task);
            seat.clock = self.seats.first().map_or(0.0, |seat| seat.clock);
            self.seats.push(seat);
        }
    }
}
