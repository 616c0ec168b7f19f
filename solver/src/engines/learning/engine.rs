//! Clause learning as an engine: each solution makes the next one have to cost less.

use std::rc::Rc;

use super::{Finding, Learner, Setting};
use crate::engines::progress::SHALLOW;
use crate::engines::success::Success;
use crate::engines::{Entrant, Findings, PROPAGATING_PACE, Search, Started, Task, Turn, Work, relaxation, tree};
use crate::interface::{Engine, Technique};
use crate::model::Model;
use crate::state::domain::Value;

pub const ENTRANT: Entrant = Entrant {
    engine: Some(Engine::Learning),
    techniques: &[Technique::Learning],
    delay: |task| task.start_up(1000),
    start,
};

/// A second learner, with the linear relaxation.
pub const RELAXED: Entrant = Entrant {
    techniques: &[Technique::Learning, Technique::Simplex],
    delay: |task| task.start_up(if task.problem.cost.is_constant() { 2500 } else { 700 }),
    start: start_relaxed,
    ..ENTRANT
};

/// The turns for which it holds to an aim.
const PATIENCE: u64 = 3;

struct Learning<'a> {
    task: Rc<Task<'a>>,
    learner: Learner<'a>,
    /// The cost that the learner knows it has to beat.
    upper: Value,
    /// How much better than that it aims to be. This doubles with each solution, and falls when none comes.
    step: Value,
    barren_turns: u64,
    success: Success,
    /// The same for the lower bound.
    proving: Success,
}

impl<'a> Learner<'a> {
    /// A learner of the task's model, within so many bytes.
    pub fn of(task: &Task<'a>, memory: u64) -> Option<Self> {
        Learner::for_model(task, &task.compiled()?.model, memory, false)
    }

    /// Likewise, with the linear relaxation.
    pub fn relaxed(task: &Task<'a>, memory: u64) -> Option<Self> {
        Learner::for_model(task, &task.compiled()?.model, memory, true)
    }

    /// The model may lack some of the task's implied rules.
    pub fn for_model(task: &Task<'a>, model: &Model<'a>, memory: u64, is_relaxed: bool) -> Option<Self> {
        let (compiled, kernels) = (task.compiled()?, task.kernels);
        let known =
            task.options.audit.as_ref().map(|known| if task.problem.cost.is_constant() { &known[..] } else { &[] });
        let audit = known.map(|known| tree::extend(&compiled.model, known, kernels));
        Learner::new(
            model,
            Setting { allowed: &compiled.allowed, kernels, memory, seed: task.seed.get(), is_relaxed, audit },
        )
    }
}

fn start<'a>(task: &Rc<Task<'a>>, _: &mut Findings) -> Started<'a> {
    Some(Learning::boxed(task, Learner::of(task, task.memory / 3)?))
}

fn start_relaxed<'a>(task: &Rc<Task<'a>>, _: &mut Findings) -> Started<'a> {
    (task.options.uses(Technique::Simplex) && relaxation::suits(&task.compiled()?.model)).then_some(())?;
    let mut learner = Learner::relaxed(task, task.memory / 8).filter(Learner::gains_from_relaxation)?;
    learner.break_symmetries(task.symmetries());
    Some(Learning::boxed(task, learner))
}

impl<'a> Learning<'a> {
    fn boxed(task: &Rc<Task<'a>>, learner: Learner<'a>) -> Box<Self> {
        let (success, proving) = Default::default();
        Box::new(Learning {
            task: task.clone(),
            learner,
            upper: Value::MAX,
            step: 1,
            barren_turns: 0,
            success,
            proving,
        })
    }
}

impl Search for Learning<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        let Some(compiled) = self.task.compiled() else { return Turn::Retired };
        let (learner, objective) = (&mut self.learner, &compiled.model.objective);
        let (before, upper, lower) = (learner.work(), shared.upper, shared.lower);
        let aim = |step: Value, shared: &Findings| {
            objective.var.filter(|_| step > 1).map(|cost| cost.at_most((shared.upper - step).max(shared.lower)))
        };
        self.barren_turns += 1;
        if self.step > 1 && self.barren_turns >= PATIENCE {
            (self.step, self.barren_turns) = ((self.step / 4).max(1), 0);
            learner.aim_at(aim(self.step, shared));
        }
        while learner.work() < before + budget && !shared.is_settled() {
            if let Some(cost) = objective.var.filter(|_| shared.upper < self.upper) {
                self.upper = shared.upper;
                learner.require(&[cost.at_most(shared.upper - 1)]);
                learner.follow(shared.guiding_values());
                learner.aim_at(aim(self.step, shared));
            }
            match learner.run(
                (before + budget).saturating_sub(learner.work()),
                &mut shared.clauses,
                &mut shared.statistics,
            ) {
                Some(Finding::Solution(values)) => {
                    let gain = if shared.best.is_some() { shared.upper - objective.of(&values) } else { 1 };
                    self.task.offer(&values, shared);
                    (self.step, self.barren_turns) = ((2 * gain).min((shared.upper - shared.lower) / 2).max(1), 0);
                }
                Some(Finding::Core(_)) => shared.close(),
                Some(Finding::Overwhelmed) => return Turn::Retired,
                None => {}
            }
        }
        objective.var.inspect(|&cost| shared.raise(learner.root_bounds(cost).0));
        self.proving.record(shared.lower - lower, learner.work() - before);
        self.success.record(upper - shared.upper, learner.work() - before);
        Turn::Worked(learner.work() - before)
    }

    /// Learning pays where its clauses span few levels, or where it need not call propagators at all. There the SAT
    /// solver does the same better, once it has started.
    fn share(&self, shared: &Findings) -> f64 {
        let (learner, glue) = (&self.learner, self.learner.usual_glue());
        if learner.point.is_some() {
            return match (learner.gains_from_relaxation(), self.task.problem.cost.is_constant()) {
                (false, _) => 0.05,
                (true, true) => self.proving.freshness().clamp(0.3, 2.0),
                (true, false) => self.success.share(shared).max(self.proving.freshness()).max(0.8),
            };
        } else if shared.best.is_some() {
            let is_shallow = glue < 12.0 || learner.usual_level() < SHALLOW;
            return self.success.share(shared).max(if is_shallow {
                1.5
            } else if glue < 60.0 {
                0.6
            } else {
                0.2
            });
        }
        match glue {
            0.0 => 1.0,
            ..80.0 if learner.is_clausal() && shared.is_sat_brisk => 0.7,
            ..4.0 => 10.0,
            ..12.0 => 4.0,
            ..80.0 if learner.is_clausal() => 3.0,
            ..24.0 => 0.7,
            _ => 0.08,
        }
    }

    fn pace(&self) -> f64 {
        if self.learner.point.is_some() { 1.0 } else { PROPAGATING_PACE }
    }
}
