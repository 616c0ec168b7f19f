//! Simulated annealing on a shop's disjunctive graph, for a cost that is no makespan or for side constraints.
//!
//! A move shifts a task on its machine or gives it another option. Most are drawn from a longest path to a task that
//! is late or costly, because only those can start it sooner. The referee scores every one.

use std::rc::Rc;

use arcwise_search::Work;
use arcwise_search::tuning::{BLIND_MOVE_ODDS, FIRST_COOLING_MOVES, SHOP_TEMPERATURES};

use super::Walk;
use super::graph::{Graph, Move, Placement};
use super::neighbours::Neighbours;
use super::project::{AFTER, BEFORE, Project, Schedule, Score};
use super::referee::Referee;
use crate::random::Random;

/// The mean rise follows about so many moves, which is many beside one draw and few beside a cooling.
const RISE_MEMORY: f64 = 1000.0;
/// A draw that wants a certain kind of task gives up after so many tries.
const MAX_TRIES: usize = 8;

pub struct Annealing {
    graph: Graph,
    neighbours: Neighbours,
    random: Random,
    score: Score,
    trial: Schedule,
    /// The moves of this cooling, and how many it is to have.
    moves: u64,
    length: u64,
    /// The mean rise in lateness, in penalty and in cost.
    rises: [f64; 3],
    temperature: f64,
}

impl Annealing {
    pub fn new(project: Rc<Project>, random: Random) -> Self {
        let length = FIRST_COOLING_MOVES * project.tasks().len() as u64;
        let (graph, neighbours, trial) = (Graph::new(project), Neighbours::default(), Schedule::default());
        Annealing {
            graph,
            neighbours,
            random,
            score: Score::WORST,
            trial,
            moves: 0,
            length,
            rises: [0.0; 3],
            temperature: 0.0,
        }
    }

    /// A task whose start is worth lowering, if a few draws find one.
    fn costly_task(&mut self) -> Option<usize> {
        let graph = &self.graph;
        if self.score.lateness > 0 && self.random.one_in(2) {
            return Some(graph.latest_task());
        }
        let weighted = &graph.project.weighted;
        let draws = std::iter::repeat_with(|| self.random.pick(weighted)).take(weighted.len().min(MAX_TRIES));
        draws.into_iter().find(|&task| graph.blockers(task) != [None; 2])
    }

    fn draw(&mut self) -> Option<Move> {
        // 1. Draw a task. The paths do not show what violates a side constraint.
        let is_blind = self.random.one_in(if self.score.penalty > 0.0 { 2 } else { BLIND_MOVE_ODDS });
        let last = if is_blind { None } else { self.costly_task() };
        let (graph, random) = (&self.graph, &mut self.random);
        let task = match last {
            None => random.below(graph.none()),
            Some(last) => {
                self.neighbours.trace(graph, last, random);
                let movable = |at: &usize| {
                    let task = self.neighbours.path[*at];
                    graph.blockers(task)[1].is_some() || graph.alternatives(task).next().is_some()
                };
                let draws = std::iter::repeat_with(|| random.below(self.neighbours.path.len()));
                self.neighbours.path[draws.take(MAX_TRIES).find(movable)?]
            }
        };

        // 2. Give it another option, at about the time when it is ready.
        let alternatives = graph.alternatives(task).count();
        if alternatives > 0 && random.one_in(2) {
            let Placement { option, machine, .. } = graph.alternatives(task).nth(random.below(alternatives))?;
            let (ready, heads) = (graph.job_path(task, BEFORE), &graph.paths[BEFORE]);
            let time = ready + random.rank((heads[task] - ready) as u64 + 1) as i64;
            let position = match machine {
                Some(machine) if Some(machine) == graph.placements[task].machine => graph.positions[task],
                Some(machine) => graph.sequences[machine].partition_point(|&other| heads[other] < time),
                None => 0,
            };
            return Some(Move { task, option, position });
        }

        // 3. Or let it pass some tasks before it, or let the one before it pass some that follow.
        let (mut distance, count) = (1, graph.sequences[graph.placements[task].machine?].len());
        while !random.one_in(2) {
            distance += if random.one_in(8) { distance } else { 1 };
            distance = distance.min(count);
        }
        let previous = graph.positions[task].checked_sub(1)?;
        let (task, position) = match [BEFORE, AFTER][random.below(2)] {
            BEFORE => (task, graph.positions[task].saturating_sub(distance)),
            _ => (graph.neighbour(task, BEFORE), (previous + distance).min(count - 1)),
        };
        Some(Move { task, option: graph.option(task), position })
    }

    /// Makes a move, and takes it back unless the first part of the score that it changes rises by little enough.
    fn try_move(&mut self, step: Move, referee: &mut Referee) {
        let Some(undo) = self.graph.apply(step, false) else { return };
        self.graph.write(&mut self.trial);
        let slack = self.rises.map(|rise| rise * self.temperature * self.random.exponential());
        let limit = Score { cost: self.score.cost.saturating_add(slack[2] as i64), ..self.score };
        let score = referee.score_below(&self.trial, limit);
        let parts = |score: Score| [score.lateness as f64, score.penalty, score.cost as f64];
        let changes = parts(score).into_iter().zip(parts(self.score)).map(|(new, old)| new - old);
        let (part, rise) = changes.enumerate().find(|&(_, change)| change != 0.0).unwrap_or((0, 0.0));
        if rise > 0.0 {
            let mean = &mut self.rises[part];
            *mean += (rise - *mean) / if *mean == 0.0 { 1.0 } else { RISE_MEMORY };
        }
        // A solution is never given up for what is none.
        if rise <= slack[part] && (score.is_solution() || !self.score.is_solution()) {
            self.score = score;
        } else {
            self.graph.apply(undo, false);
        }
    }

    fn load(&mut self, schedule: &Schedule, referee: &mut Referee) {
        self.graph.load(schedule);
        self.graph.write(&mut self.trial);
        self.score = referee.score(&self.trial);
    }
}

impl Walk for Annealing {
    fn advance(&mut self, budget: Work, referee: &mut Referee) -> Work {
        while self.graph.work + referee.work() < budget {
            if self.moves == self.length {
                (self.moves, self.length) = (0, 2 * self.length);
                self.load(&referee.best().0.clone(), referee);
            }
            // Cooling by Lundy and Mees's rule needs no function whose rounding differs between machines.
            self.moves += 1;
            let (progress, [hot, cold]) = (self.moves as f64 / self.length as f64, SHOP_TEMPERATURES);
            self.temperature = hot / (1.0 + progress * progress * (hot / cold - 1.0));
            if let Some(step) = self.draw() {
                self.try_move(step, referee);
            }
            self.graph.work += std::mem::take(&mut self.neighbours.work) + 100;
        }
        std::mem::take(&mut self.graph.work)
    }

    fn adopt(&mut self, schedule: &Schedule, referee: &mut Referee) {
        self.load(schedule, referee);
    }
}
