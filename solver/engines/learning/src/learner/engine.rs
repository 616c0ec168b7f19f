//! Clause learning as an engine: each solution makes the next one have to cost less.

use std::rc::Rc;

use arcwise_interface::{Engine, Technique};
use arcwise_linear::relaxation;
use arcwise_model::Model;
use arcwise_search::tuning::{AIM_PATIENCE, LATE_START_UP, LEARNING_START_UP, PROPAGATING_PACE};
use arcwise_search::{Aside, Context, Findings, Outlook, Search, Started, Strategy, Turn, Work};
use arcwise_state::domain::Value;

use super::{Finding, Learner, OUT_OF_MEMORY, Setting};

pub fn strategy<'a>() -> Strategy<'a> {
    Strategy {
        name: "learning",
        engine: Some(Engine::Learning),
        techniques: &[Technique::Learning],
        start_up: |context| context.start_up(LEARNING_START_UP),
        start: Box::new(start),
    }
}

/// A second learner, with the linear relaxation.
pub fn relaxed<'a>() -> Strategy<'a> {
    Strategy {
        name: "simplex",
        engine: Some(Engine::Learning),
        techniques: &[Technique::Learning, Technique::Simplex, Technique::Relaxation],
        start_up: |context| {
            context.start_up(if context.problem.cost.is_constant() { LATE_START_UP } else { LEARNING_START_UP })
        },
        start: Box::new(start_relaxed),
    }
}

struct Learning<'a> {
    context: Rc<Context<'a>>,
    learner: Learner<'a>,
    /// The cost that the learner knows it has to beat.
    upper: Value,
    /// How much better than that it aims to be. This doubles with each solution, and falls when none comes.
    step: Value,
    barren_turns: u64,
}

impl<'a> Learner<'a> {
    /// A learner of the problem's model, within so many bytes, and perhaps with the linear relaxation.
    pub fn of(context: &Context<'a>, memory: u64, is_relaxed: bool) -> Result<Self, Aside> {
        Learner::for_model(context, &context.compiled().ok_or(Aside::Done)?.model, memory, is_relaxed)
    }

    /// The model may lack some of the problem's implied rules.
    pub fn for_model(context: &Context<'a>, model: &Model<'a>, memory: u64, is_relaxed: bool) -> Result<Self, Aside> {
        let (compiled, kernels) = (context.compiled().ok_or(Aside::Done)?, context.kernels);
        let audit = context.options.audit.as_ref().map(|known| arcwise_tree::extend(&compiled.model, known, kernels));
        Learner::new(
            model,
            Setting { allowed: &compiled.allowed, kernels, memory, seed: context.seed.get(), is_relaxed, audit },
        )
    }
}

fn start<'a>(context: &Rc<Context<'a>>, _: &mut Findings) -> Started<'a> {
    Ok(Learning::boxed(context, Learner::of(context, context.memory / 3, false)?))
}

fn start_relaxed<'a>(context: &Rc<Context<'a>>, _: &mut Findings) -> Started<'a> {
    const NOT_LINEAR: Aside = Aside::Unsuited("the linear relaxation would say too little");
    let is_wanted = context.options.uses(Technique::Simplex) && context.options.uses(Technique::Relaxation);
    if !(is_wanted && relaxation::suits(&context.compiled().ok_or(Aside::Done)?.model)) {
        return Err(NOT_LINEAR);
    }
    let mut learner = Learner::of(context, context.memory / 8, true)?;
    if !learner.gains_from_relaxation() {
        return Err(NOT_LINEAR);
    }
    learner.break_symmetries(context.symmetries());
    Ok(Learning::boxed(context, learner))
}

impl<'a> Learning<'a> {
    fn boxed(context: &Rc<Context<'a>>, learner: Learner<'a>) -> Box<Self> {
        Box::new(Learning { context: context.clone(), learner, upper: Value::MAX, step: 1, barren_turns: 0 })
    }
}

impl Search for Learning<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        let Some(compiled) = self.context.compiled() else { return Turn::Retired(Aside::Done) };
        let (learner, objective) = (&mut self.learner, &compiled.model.objective);
        let before = learner.work();
        let aim = |step: Value, shared: &Findings| {
            objective.var.filter(|_| step > 1).map(|cost| cost.at_most((shared.upper - step).max(shared.lower)))
        };
        self.barren_turns += 1;
        if self.step > 1 && self.barren_turns >= AIM_PATIENCE {
            (self.step, self.barren_turns) = ((self.step / 4).max(1), 0);
            learner.aim_at(aim(self.step, shared));
        }
        while learner.work() < before + budget && !shared.is_settled() {
            if let Some(cost) = objective.var.filter(|_| shared.upper < self.upper) {
                self.upper = shared.upper;
                learner.tighten(cost.at_most(shared.upper - 1));
                learner.follow(shared.guiding_values());
                learner.aim_at(aim(self.step, shared));
            }
            let left = (before + budget).saturating_sub(learner.work());
            match learner.run(left, &mut shared.clauses, &mut shared.statistics) {
                Some(Finding::Solution(values)) => {
                    let gain = if shared.best.is_some() { shared.upper - objective.of(&values) } else { 1 };
                    self.context.offer(&values, shared);
                    (self.step, self.barren_turns) = ((2 * gain).min((shared.upper - shared.lower) / 2).max(1), 0);
                }
                Some(Finding::Core(_)) => shared.close(),
                Some(Finding::Overwhelmed) => return Turn::Retired(OUT_OF_MEMORY),
                None => {}
            }
        }
        objective.var.inspect(|&cost| shared.raise(learner.root_bounds(cost).0));
        Turn::Worked(learner.work() - before)
    }

    fn outlook(&self) -> Outlook {
        match self.learner.point {
            Some(_) => Outlook::Relaxing { is_useful: self.learner.gains_from_relaxation() },
            None => Outlook::Learning(self.learner.conflicts()),
        }
    }

    fn pace(&self) -> f64 {
        if self.learner.point.is_some() { 1.0 } else { PROPAGATING_PACE }
    }
}
