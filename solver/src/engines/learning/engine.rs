//! Clause learning as an engine: each solution makes the next one have to cost less.

use std::rc::Rc;

use super::{Finding, Learner, Setting};
use crate::engines::{Entrant, Findings, Search, Started, Task, Turn, Work, tree};
use crate::interface::{Engine, Technique};
use crate::state::domain::Value;

pub const ENTRANT: Entrant = Entrant {
    engine: Some(Engine::Learning),
    techniques: &[Technique::Learning],
    delay: |task| task.start_up(1000),
    start,
};

struct Learning<'a> {
    task: Rc<Task<'a>>,
    learner: Learner<'a>,
    /// The cost that the learner knows it has to beat.
    upper: Value,
}

impl<'a> Learner<'a> {
    /// A learner of the task's model, within so many bytes.
    pub fn of(task: &Task<'a>, memory: u64) -> Option<Self> {
        let (compiled, kernels) = (task.compiled()?, task.kernels);
        let known =
            task.options.audit.as_ref().map(|known| if task.problem.cost.is_constant() { &known[..] } else { &[] });
        let audit = known.map(|known| tree::extend(&compiled.model, known, kernels));
        Learner::new(&compiled.model, Setting { allowed: &compiled.allowed, kernels, memory, seed: task.seed, audit })
    }
}

fn start<'a>(task: &Rc<Task<'a>>, _: &mut Findings) -> Started<'a> {
    Some(Box::new(Learning { task: task.clone(), learner: Learner::of(task, task.memory / 3)?, upper: Value::MAX }))
}

impl Search for Learning<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        let Some(compiled) = self.task.compiled() else { return Turn::Retired };
        let (learner, objective) = (&mut self.learner, &compiled.model.objective);
        let before = learner.work();
        while learner.work() < before + budget && !shared.is_settled() {
            if let Some(cost) = objective.var.filter(|_| shared.upper < self.upper) {
                self.upper = shared.upper;
                learner.require(&[cost.at_most(shared.upper - 1)]);
            }
            match learner.run(
                (before + budget).saturating_sub(learner.work()),
                &mut shared.clauses,
                &mut shared.statistics,
            ) {
                Some(Finding::Solution(values)) => {
                    shared.offer(&values[..self.task.problem.domains.len()], objective.of(&values));
                }
                Some(Finding::Core(_)) => shared.close(),
                Some(Finding::Overwhelmed) => return Turn::Retired,
                None => {}
            }
        }
        Turn::Worked(learner.work() - before)
    }

    /// Learning pays where its clauses span few levels, or where it need not call propagators at all.
    fn share(&self, _: &Findings) -> f64 {
        match self.learner.usual_glue() {
            ..12.0 => 4.0,
            ..80.0 if self.learner.is_clausal() => 3.0,
            ..24.0 => 0.5,
            _ => 0.06,
        }
    }
}
