//! Local search on schedules, for a problem in which presolve finds tasks and resources.
//!
//! A first schedule comes from dispatching. Then up to three walks take turns: `relinking` runs tabu search on a shop
//! with a makespan or deadlines, `annealing` serves a shop with any other cost, and `evolution` breeds priority lists
//! for any resources. They only propose. The `referee` has each schedule judged by the whole problem.

mod agenda;
mod annealing;
mod evolution;
mod graph;
mod neighbours;
mod profile;
mod project;
mod referee;
mod relinking;
mod serial;
mod tabu;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use annealing::Annealing;
use arcwise_interface::{Engine, Technique};
use arcwise_model::problem::Problem;
use arcwise_presolve::scheduling::Scheduling;
use arcwise_search::policy::Arms;
use arcwise_search::tuning::{EARLY_START_UP, SCHEDULE_WALK_TICKETS, WORK_PER_SCHEDULE_REPORT};
use arcwise_search::{Aside, Findings, Outlook, Search, Strategy, Turn, Work};
use evolution::Evolution;
use project::{Project, Schedule, Score};
use referee::Referee;
use relinking::Relinking;
use serial::Serial;

use super::random::Random;

/// One way to move from schedule to schedule.
trait Walk {
    /// Works for about `budget`, shows its schedules to the referee, and returns its own work.
    fn advance(&mut self, budget: Work, referee: &mut Referee) -> Work;

    /// Takes up a schedule that is better than any that it has found.
    fn adopt(&mut self, schedule: &Schedule, referee: &mut Referee);
}

/// Seeks ever cheaper schedules. It needs no compiled model, so with a cost it starts at once.
pub fn schedules<'a>() -> Strategy<'a> {
    Strategy {
        name: "schedules",
        engine: Some(Engine::Local),
        techniques: &[Technique::Local],
        start_up: |context| if context.problem.cost.is_constant() { context.start_up(EARLY_START_UP) } else { 0 },
        start: Box::new(|context, shared| {
            let scheduling = Scheduling::find(&context.problem).ok_or(Aside::Done)?;
            if !context.options.is_incomplete() {
                scheduling.bound().into_iter().for_each(|bound| shared.raise(bound));
            }
            Ok(Box::new(Schedules::new(&context.problem, scheduling, context.memory / 5, context.seed.get())))
        }),
    }
}

struct Schedules<'a> {
    project: Rc<Project>,
    referee: Referee<'a>,
    random: Random,
    /// Each with whether another has found a better schedule since its last turn.
    walks: Vec<(Box<dyn Walk>, bool)>,
    arms: Arms,
    /// Whether the walks are those for a problem that asks for more than the recognised structure.
    is_wary: bool,
    report_work: Work,
}

impl<'a> Schedules<'a> {
    fn new(problem: &Problem<'a>, scheduling: Scheduling, memory: u64, seed: u64) -> Self {
        let project = Rc::new(Project::new(scheduling));
        let referee = Referee::new(problem, project.clone(), memory);
        let (random, walks, arms) = (Random::new(seed), Vec::new(), Arms::new([]));
        Schedules { project, referee, random, walks, arms, is_wary: false, report_work: 0 }
    }

    fn dispatch(&mut self) -> Work {
        let mut serial = Serial::new(self.project.clone());
        self.referee.score(&serial.dispatch());
        self.project.scheduling.work + serial.take_work() + self.referee.take_work()
    }

    /// Tabu search is so far ahead on a plain shop that it runs alone there.
    fn line_up(&mut self) {
        self.is_wary = self.referee.has_objected();
        let (project, mut walks) = (&self.project, Vec::<Box<dyn Walk>>::new());
        let mut random = || Random::new(self.random.word().into());
        let has_tabu = project.is_shop && project.is_bottleneck;
        if has_tabu {
            walks.push(Box::new(Relinking::new(project.clone(), random())));
        }
        if !has_tabu || self.is_wary || project.has_shared_choices {
            walks.extend(project.is_shop.then(|| Box::new(Annealing::new(project.clone(), random())) as _));
            walks.push(Box::new(Evolution::new(project.clone(), random())));
        }
        self.arms = Arms::new(walks.iter().map(|_| SCHEDULE_WALK_TICKETS));
        self.walks = walks.into_iter().map(|walk| (walk, true)).collect();
    }

    fn walk(&mut self, arm: usize, budget: Work) -> Work {
        let ((walk, is_behind), (best, before)) = (&mut self.walks[arm], self.referee.best());
        if std::mem::take(is_behind) {
            walk.adopt(&best.clone(), &mut self.referee);
        }
        let work = walk.advance(budget, &mut self.referee) + self.referee.take_work();
        let has_gained = self.referee.best().1 < before;
        self.arms.note_use(arm, has_gained.into(), work);
        self.walks.iter_mut().enumerate().for_each(|(other, walk)| walk.1 |= has_gained && other != arm);
        work
    }
}

impl Search for Schedules<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        if self.referee.follow(shared) {
            self.walks.iter_mut().for_each(|(_, is_behind)| *is_behind = true);
        }
        let work = match self.arms.next() {
            None => self.dispatch(),
            Some(arm) => self.walk(arm, budget.max(WORK_PER_SCHEDULE_REPORT * self.report_work)),
        };
        self.referee.report(shared);
        self.report_work = self.referee.take_work();
        if self.walks.is_empty() || self.is_wary != self.referee.has_objected() {
            self.line_up();
        }
        Turn::Worked(work + self.report_work)
    }

    fn outlook(&self) -> Outlook {
        match self.referee.best().1 {
            score if score.is_solution() => Outlook::Structured,
            // Each unit of lateness counts as a violation, so that coming nearer to the deadlines is seen as a gain.
            Score { lateness, penalty, .. } => {
                Outlook::Repairing { violated: lateness as u64 + penalty.ceil() as u64, are_all_tables: false }
            }
        }
    }
}
