//! Scores the walks' schedules, keeps the best, and lets none out that the whole problem has not been asked about.
//!
//! A judge is slow beside a walk, so that of the whole problem sees only the schedules that would be the best so far.
//! Once it has objected, a second judge sees each schedule that a walk might accept. That one has only the *side
//! constraints*: those that have been violated, and those on variables that a schedule does not set.

use std::rc::Rc;

use arcwise_model::problem::{Constraint, Problem};
use arcwise_search::{Findings, Work};
use arcwise_state::domain::Value;

use super::project::{Project, Schedule, Score};
use crate::invariants::{Panel, Verdict};

pub struct Referee<'a> {
    project: Rc<Project>,
    problem: Problem<'a>,
    memory: u64,
    whole: Panel<'a>,
    side: Option<Panel<'a>>,
    /// For each constraint, whether it is a side constraint.
    is_side: Vec<bool>,
    values: Vec<Value>,
    best: Schedule,
    best_score: Score,
    /// Only solutions that cost less are of interest.
    upper: Value,
    work: Work,
}

fn score_of(Verdict { penalty, cost }: Verdict) -> Score {
    Score { lateness: 0, penalty, cost }
}

impl<'a> Referee<'a> {
    pub fn new(problem: &Problem<'a>, project: Rc<Project>, memory: u64) -> Self {
        let given = project.scheduling.variables();
        let mut is_known: Vec<bool> = problem.domains.iter().map(|domain| domain.size() == 1).collect();
        given.iter().for_each(|var| is_known[var.position()] = true);
        let has_unknown = |constraint: &Constraint| constraint.scope.iter().any(|var| !is_known[var.position()]);
        Referee {
            project,
            problem: problem.clone(),
            memory,
            whole: Panel::new(problem, given, memory),
            side: None,
            is_side: problem.constraints.iter().map(has_unknown).collect(),
            values: problem.domains.iter().map(|domain| domain.min()).collect(),
            best: Schedule::default(),
            best_score: Score::WORST,
            upper: Value::MAX,
            work: 0,
        }
    }

    pub fn best(&self) -> (&Schedule, Score) {
        (&self.best, self.best_score)
    }

    pub fn upper(&self) -> Value {
        self.upper
    }

    /// Whether the problem has been seen to ask for more than the recognised structure does.
    pub fn has_objected(&self) -> bool {
        self.side.is_some()
    }

    pub fn score(&mut self, schedule: &Schedule) -> Score {
        self.score_below(schedule, Score::WORST)
    }

    /// The schedule's score. One that is no better than `limit` may be worse still than it says.
    pub fn score_below(&mut self, schedule: &Schedule, limit: Score) -> Score {
        let mut score = self.project.score(schedule);
        self.work += 5 * schedule.starts.len() as Work;
        if score.lateness == 0 && (score < self.best_score || self.has_objected() && score <= limit) {
            score = self.judge(schedule, score);
        }
        if score < self.best_score {
            self.best.clone_from(schedule);
            self.best_score = score;
            self.upper = if score.is_solution() { self.upper.min(score.cost) } else { self.upper };
        }
        score
    }

    /// Corrects the score that the recognised structure gives.
    fn judge(&mut self, schedule: &Schedule, mut score: Score) -> Score {
        self.write(schedule);
        if let Some(side) = &mut self.side {
            score = score_of(side.verdict(&self.values, &mut self.work));
        }
        if score < self.best_score {
            let expected = std::mem::replace(&mut score, score_of(self.whole.verdict(&self.values, &mut self.work)));
            if score != expected {
                self.note_objection();
            }
        }
        score
    }

    fn write(&mut self, schedule: &Schedule) {
        self.project.scheduling.write(&schedule.starts, &schedule.options, &mut self.values);
        self.work += 4 * self.whole.given.len() as Work;
    }

    /// Makes side constraints of those that the last verdict on the whole problem found violated.
    fn note_objection(&mut self) {
        let news = self.whole.judge.violated().filter(|&at| !std::mem::replace(&mut self.is_side[at], true)).count();
        if news == 0 && self.has_objected() {
            return;
        }
        let Problem { domains, constraints, cost, .. } = &self.problem;
        let constraints = constraints.iter().zip(&self.is_side).filter(|it| *it.1).map(|it| it.0.clone()).collect();
        let side = Problem { domains: domains.clone(), constraints, cost: cost.clone(), stated: self.problem.stated };
        let mut is_used = vec![false; domains.len()];
        let scopes = side.constraints.iter().flat_map(|constraint| constraint.scope.iter());
        scopes.chain(cost.terms.iter().map(|term| &term.1)).for_each(|var| is_used[var.position()] = true);
        let given = self.whole.given.iter().copied().filter(|var| is_used[var.position()]).collect();
        self.side = Some(Panel::new(&side, given, self.memory / 2));
    }

    /// Takes up another engine's solution if it is better, and says whether it was.
    pub fn follow(&mut self, shared: &Findings) -> bool {
        let is_better = shared.upper < self.upper;
        self.upper = self.upper.min(shared.upper);
        let Some(values) = shared.best.as_ref().filter(|_| is_better) else { return false };
        let (starts, options) = self.project.scheduling.read(values);
        self.best = Schedule { starts, options };
        self.best_score = Score { lateness: 0, penalty: 0.0, cost: shared.upper };
        self.work += 20 * self.whole.given.len() as Work;
        true
    }

    /// Offers the best schedule if it is a better solution.
    pub fn report(&mut self, shared: &mut Findings) {
        if !self.best_score.is_solution() || self.best_score.cost >= shared.upper {
            return;
        }
        self.write(&self.best.clone());
        let score = score_of(self.whole.verdict(&self.values, &mut self.work));
        if score.is_solution() {
            shared.offer(&self.whole.values(&mut self.work), score.cost);
        }
    }

    /// The work since it was last taken.
    pub fn work(&self) -> Work {
        self.work
    }

    pub fn take_work(&mut self) -> Work {
        std::mem::take(&mut self.work)
    }
}
