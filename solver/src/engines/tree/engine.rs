//! Tree search as an engine: branch and bound on the cost, with turns of singleton arc consistency early on.

use std::rc::Rc;

use super::sac::Sac;
use super::split::Splitting;
use super::{Answer, Tree};
use crate::engines::neighbourhood::Subsolver;
use crate::engines::success::Success;
use crate::engines::{Entrant, Findings, PROPAGATING_PACE, Search, Started, Task, Turn, Work};
use crate::interface::{Engine, Technique};
use crate::state::domain::Value;

pub const ENTRANT: Entrant =
    Entrant { engine: Some(Engine::Tree), techniques: &[Technique::Tree], delay: |_| 0, start };

/// A forecast below this, or below a few times what was spent, is worth betting on.
const NEAR_FORECAST: f64 = 4e8;

/// Threads split the search space while the forecast is less than so many times a near one.
const SPLITTING_REACH: f64 = 1000.0;

struct TreeSearch<'a> {
    task: Rc<Task<'a>>,
    tree: Tree<'a>,
    /// Singleton arc consistency while it removes values, and the work at which its next turn is due.
    sac: Option<(Sac, Work)>,
    /// The cost that the tree knows it has to beat.
    upper: Value,
    success: Success,
    splitting: Splitting,
}

fn start<'a>(task: &Rc<Task<'a>>, _: &mut Findings) -> Started<'a> {
    let tree = task.compiled()?.tree.take()?;
    let uses_sac = task.options.uses(Technique::Sac) && task.options.engine.is_none();
    let sac = uses_sac.then(|| (Sac::default(), task.start_up(2000)));
    let (success, splitting) = Default::default();
    Some(Box::new(TreeSearch { task: task.clone(), tree, sac, upper: Value::MAX, success, splitting }))
}

/// The tree's forecast, as a multiple of a near one.
fn distance(tree: &Tree, shared: &Findings) -> f64 {
    tree.forecast() / NEAR_FORECAST.max(2.0 * shared.spent as f64)
}

impl Search for TreeSearch<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        let Some(compiled) = self.task.compiled() else { return Turn::Retired };
        let (tree, objective) = (&mut self.tree, &compiled.model.objective);
        let (before, upper) = (tree.work(), shared.upper);
        if let Some((sac, due)) = self.sac.as_mut().filter(|(_, due)| *due <= before) {
            let removed = sac.run(tree, budget, &mut shared.clauses, &mut shared.statistics);
            *due = tree.work() + budget;
            self.sac.take_if(|(sac, _)| removed == 0 || sac.is_done(tree));
            return Turn::Worked(tree.work() - before);
        }
        if shared.clauses.has_peers {
            self.splitting.meet(tree, distance(tree, shared) < SPLITTING_REACH, &mut shared.clauses);
        }
        while tree.work() < before + budget && !shared.is_settled() {
            if let Some(cost) = objective.var.filter(|_| shared.upper < self.upper) {
                self.upper = shared.upper;
                tree.guide(shared.guiding_values());
                tree.tighten(cost.at_most(shared.upper - 1), &mut shared.clauses);
            }
            match tree.run(
                before + budget - tree.work().min(before + budget),
                &mut shared.clauses,
                &mut shared.statistics,
            ) {
                Some(Answer::Solution(values)) => self.task.offer(&values, shared),
                Some(Answer::None) => shared.close(),
                None => {}
            }
        }
        self.success.record(upper - shared.upper, tree.work() - before);
        Turn::Worked(tree.work() - before)
    }

    fn share(&self, shared: &Findings) -> f64 {
        let earned = if shared.best.is_some() { self.success.share(shared) } else { 1.2 };
        match distance(&self.tree, shared) {
            ..1.0 => 10.0,
            ..4.0 => earned.max(3.0),
            _ => earned,
        }
    }

    fn pace(&self) -> f64 {
        PROPAGATING_PACE
    }
}
