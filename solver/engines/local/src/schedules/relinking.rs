//! Tabu search within a small population of schedules, which path relinking recombines (Peng, Lü and Cheng).
//!
//! Each run of tabu search starts part of the way between two members, and its best schedule joins them. The cost is
//! turned into a deadline just short of the best solution's, so the search only ever has lateness to remove.

use std::rc::Rc;

use arcwise_presolve::scheduling::{MAX_TIME, Time};
use arcwise_search::Work;
use arcwise_search::tuning::{
    LENGTH_CHARGES, RELINKED_SCHEDULES, RELINKING_BLUR, RELINKING_PART, RELINKING_PATIENCE, TABU_PATIENCE,
    TASKS_PER_DIFFERENCE,
};
use arcwise_state::domain::Value;

use super::Walk;
use super::graph::Graph;
use super::project::{Project, Schedule, Score};
use super::referee::Referee;
use super::tabu::Tabu;
use crate::random::Random;

pub struct Relinking {
    graph: Graph,
    tabu: Tabu,
    random: Random,
    members: Vec<Schedule>,
    size: usize,
    /// The best schedule of this run, its lateness, and the steps since it was found.
    best: Schedule,
    record: Time,
    barren: usize,
    /// The runs since a member last changed for the better.
    idle_runs: usize,
    /// The cost that the graph's deadline is to beat.
    upper: Value,
    current: Schedule,
}

impl Relinking {
    pub fn new(project: Rc<Project>, random: Random) -> Self {
        Relinking {
            graph: Graph::new(project),
            tabu: Tabu::new(),
            random,
            members: Vec::new(),
            size: RELINKED_SCHEDULES[0],
            best: Schedule::default(),
            record: Time::MAX,
            barren: 0,
            idle_runs: 0,
            upper: Value::MAX,
            current: Schedule::default(),
        }
    }

    /// Sets the deadline that a schedule must meet to cost less than `upper`.
    fn aim(&mut self, upper: Value) {
        let project = self.graph.project.clone();
        if let (&[task], true) = (&project.weighted[..], upper < self.upper) {
            let room = upper.saturating_sub(project.untimed_cost(&self.best.options)).saturating_sub(1);
            self.graph.aim(task, room.div_euclid(project.tasks()[task].weight).clamp(-MAX_TIME, MAX_TIME));
            (self.upper, self.record) = (upper, self.graph.lateness_of(&self.best));
        }
    }

    fn start_run(&mut self, start: &Schedule) {
        self.graph.load(start);
        self.tabu.length_charge = self.random.pick(&LENGTH_CHARGES);
        self.graph.write(&mut self.best);
        (self.record, self.barren) = (self.graph.lateness(), 0);
    }

    /// The run's best schedule joins the population. It competes with a member that is much like it if there is one,
    /// and else with the worst.
    fn end_run(&mut self) {
        self.idle_runs += 1;
        self.graph.work += (20 * self.members.len() * self.best.starts.len()) as Work;
        if self.members.len() < self.size {
            self.idle_runs = 0;
            return self.members.push(self.best.clone());
        }
        let places = 0..self.members.len();
        let twin = places
            .clone()
            .find(|&at| self.distance(&self.members[at], &self.best) * TASKS_PER_DIFFERENCE < self.best.starts.len());
        let Some(rival) = twin.or(places.max_by_key(|&at| self.graph.lateness_of(&self.members[at]))) else { return };
        let lateness = self.graph.lateness_of(&self.members[rival]);
        if self.record <= lateness {
            self.idle_runs = if self.record < lateness { 0 } else { self.idle_runs };
            self.members[rival].clone_from(&self.best);
        }
        // A population that has stopped improving makes way for a larger one.
        if self.idle_runs > RELINKING_PATIENCE * self.size {
            self.size = (2 * self.size).min(RELINKED_SCHEDULES[1]);
            self.members.clear();
        }
    }

    /// The tasks that have another option in the second schedule, or another order with their neighbour on a machine.
    fn distance(&self, a: &Schedule, b: &Schedule) -> usize {
        let is_reversed =
            |pair: &&[usize]| (a.starts[pair[0]] < a.starts[pair[1]]) != (b.starts[pair[0]] < b.starts[pair[1]]);
        let reversed = self.graph.sequences.iter().flat_map(|sequence| sequence.windows(2)).filter(is_reversed).count();
        reversed + a.options.iter().zip(&b.options).filter(|(a, b)| a != b).count()
    }

    /// Where the next run starts: between two members, or while there are too few, near the best schedule. A mean of
    /// the starts keeps every order on which both members agree.
    fn next_start(&mut self, best: &Schedule) -> Schedule {
        if self.members.len() < self.size {
            return best.blurred(RELINKING_BLUR, &mut self.random);
        }
        let first = self.random.below(self.size);
        let second = (first + 1 + self.random.below(self.size - 1)) % self.size;
        let (mut start, other) = (self.members[first].clone(), &self.members[second]);
        let part = RELINKING_PART.start + (RELINKING_PART.end - RELINKING_PART.start) * self.random.fraction();
        for (start, other) in start.starts.iter_mut().zip(&other.starts) {
            *start += ((other - *start) as f64 * part) as Time;
        }
        for (option, &other) in start.options.iter_mut().zip(&other.options) {
            *option = if self.random.fraction() < part { other } else { *option };
        }
        start
    }
}

impl Walk for Relinking {
    fn advance(&mut self, budget: Work, referee: &mut Referee) -> Work {
        self.aim(referee.upper());
        while self.graph.work + referee.work() < budget {
            let has_moved = self.tabu.step(&mut self.graph, self.record, &mut self.random);
            self.barren += 1;
            if self.graph.lateness() < self.record {
                self.graph.write(&mut self.best);
                (self.record, self.barren) = (self.graph.lateness(), 0);
            }
            // If the problem asks for more, any schedule that is on time may be the one that it accepts.
            if referee.has_objected() && self.graph.lateness() <= 0 {
                self.graph.write(&mut self.current);
                referee.score_below(&self.current, Score { lateness: 0, penalty: 0.0, cost: referee.upper() });
                self.aim(referee.upper());
            }
            if !has_moved || self.barren > TABU_PATIENCE {
                referee.score(&self.best);
                self.end_run();
                let start = self.next_start(referee.best().0);
                self.start_run(&start);
            }
        }
        if self.record <= 0 {
            referee.score(&self.best);
        }
        std::mem::take(&mut self.graph.work)
    }

    fn adopt(&mut self, schedule: &Schedule, _: &mut Referee) {
        if !self.best.starts.is_empty() && self.members.len() == self.size {
            self.end_run();
        }
        self.start_run(schedule);
    }
}
