//! A genetic search on priority lists, for any resources and any cost.
//!
//! A child runs its tasks in its mother's order, except that those within one window of time keep its father's
//! (Debels and Vanhoucke). It is mutated, decoded by the serial scheme and justified. When the population stops
//! improving, a new one of twice the size takes over, so that the size suits whatever time there is.

use std::rc::Rc;

use arcwise_presolve::scheduling::Time;
use arcwise_search::Work;
use arcwise_search::tuning::{CROWDING_DISTANCE, FIRST_POPULATION, FIRST_POPULATION_TASKS};

use super::Walk;
use super::project::{AFTER, BEFORE, Project, Schedule, Score};
use super::referee::Referee;
use super::serial::Serial;
use crate::random::Random;

/// All members together hold no more starts than this, which is about 32 MiB with their options.
const MAX_STARTS: usize = 1 << 21;

pub struct Evolution {
    project: Rc<Project>,
    serial: Serial,
    random: Random,
    members: Vec<(Score, Schedule)>,
    size: usize,
    /// The best score in this population, and the children since it was reached.
    record: Score,
    barren: usize,
    work: Work,
}

impl Evolution {
    pub fn new(project: Rc<Project>, random: Random) -> Self {
        let serial = Serial::new(project.clone());
        let size =
            (FIRST_POPULATION_TASKS / project.tasks().len()).clamp(*FIRST_POPULATION.start(), *FIRST_POPULATION.end());
        Evolution { project, serial, random, members: Vec::new(), size, record: Score::WORST, barren: 0, work: 0 }
    }

    /// A schedule's order and options, blurred by a random amount.
    fn founder(&mut self, model: &Schedule) -> Schedule {
        let mut child = model.blurred(self.random.fraction(), &mut self.random);
        for _ in 0..self.random.below(self.project.flexible.len() + 1) {
            self.change_option(&mut child);
        }
        child
    }

    /// The starts of a child only say in which order its tasks are to be placed.
    fn child(&mut self) -> Schedule {
        // 1. Cross two parents. The tasks on either side of the window move out of the way of the father's starts.
        let (mother, father) = (self.parent(), self.parent());
        let (mother, father) = (&self.members[mother].1, &self.members[father].1);
        let (mut child, (first, last)) = (mother.clone(), mother.extent());
        let span = last - first + 1;
        let [a, b] = [(); 2].map(|()| first + self.random.rank(span as u64) as Time);
        for (task, start) in child.starts.iter_mut().enumerate() {
            if (a.min(b)..=a.max(b)).contains(start) {
                let choice = self.project.tasks()[task].choice;
                (*start, child.options[choice]) = (father.starts[task], father.options[choice]);
            } else {
                *start += if *start < a { -span } else { span };
            }
        }

        // 2. Mutate the order and the options, each once on average.
        while self.random.one_in(2) {
            self.shift(&mut child, (first - span, last + span));
        }
        while !self.project.flexible.is_empty() && self.random.one_in(2) {
            self.change_option(&mut child);
        }
        child
    }

    /// The better of two members.
    fn parent(&mut self) -> usize {
        let [a, b] = [(); 2].map(|()| self.random.below(self.members.len()));
        if self.members[a].0 <= self.members[b].0 { a } else { b }
    }

    /// Moves one task to a random place between its predecessors and its successors.
    fn shift(&mut self, child: &mut Schedule, (first, last): (Time, Time)) {
        let task = self.random.below(child.starts.len());
        let low = self.project.neighbours(task, BEFORE).map(|other| child.starts[other]).fold(first - 1, Time::max);
        let high = self.project.neighbours(task, AFTER).map(|other| child.starts[other]).fold(last + 1, Time::min);
        child.starts[task] = low + self.random.rank((high - low).max(0) as u64 + 1) as Time;
    }

    fn change_option(&mut self, child: &mut Schedule) {
        let choice = self.random.pick(&self.project.flexible);
        child.options[choice] = self.random.pick(&self.project.options[choice]);
    }

    /// In a full population, a child competes with a member that is much like it if there is one, and else with the
    /// worst. This *crowding* keeps one good schedule from taking over.
    fn admit(&mut self, child: Schedule, referee: &mut Referee) {
        let worst = (0..self.members.len()).reduce(|a, b| if self.members[b].0 > self.members[a].0 { b } else { a });
        let worst = worst.filter(|_| self.members.len() == self.size);
        let limit = worst.map_or(Score::WORST, |worst| self.members[worst].0);
        let score = referee.score_below(&child, limit);
        self.barren += 1;
        if score < self.record {
            (self.record, self.barren) = (score, 0);
        }
        let Some(worst) = worst else { return self.members.push((score, child)) };
        let rival = if score <= limit { self.look_alike(&child).unwrap_or(worst) } else { worst };
        if score <= self.members[rival].0 {
            self.members[rival] = (score, child);
        }
    }

    /// The nearest member, if it is within the crowding distance.
    fn look_alike(&mut self, child: &Schedule) -> Option<usize> {
        self.work += (self.size * child.starts.len()) as Work;
        let (first, last) = child.extent();
        let reach = CROWDING_DISTANCE * (last - first) as f64 * child.starts.len() as f64;
        let distance = |other: &Schedule| {
            other.starts.iter().zip(&child.starts).map(|(a, b)| a.abs_diff(*b)).fold(0, u64::wrapping_add)
        };
        let (distance, nearest) = self.members.iter().map(|member| distance(&member.1)).zip(0..).min()?;
        (distance as f64 <= reach).then_some(nearest)
    }
}

impl Walk for Evolution {
    fn advance(&mut self, budget: Work, referee: &mut Referee) -> Work {
        let tasks = self.project.tasks().len();
        while self.work + referee.work() < budget {
            // A population has converged after one child for each member and task without a better best.
            if self.barren > self.size * tasks {
                self.size = (2 * self.size).min(MAX_STARTS / tasks).max(self.size);
                (self.members, self.record, self.barren) = (Vec::new(), Score::WORST, 0);
            }
            let mut child = if self.members.len() < self.size { self.founder(referee.best().0) } else { self.child() };
            self.serial.pack_left(&mut child);
            // Justification may undo an order that the recognised structure knows no reason for.
            if !referee.has_objected() || self.random.one_in(2) {
                self.serial.pack_right(&mut child);
                self.serial.pack_left(&mut child);
            }
            self.admit(child, referee);
            self.work += self.serial.take_work() + (10 * tasks + 3 * self.size) as Work;
        }
        std::mem::take(&mut self.work)
    }

    fn adopt(&mut self, schedule: &Schedule, referee: &mut Referee) {
        let mut child = schedule.clone();
        self.serial.pack_left(&mut child);
        self.admit(child, referee);
    }
}
