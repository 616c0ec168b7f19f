//! Tree search as an engine: branch and bound on the cost, with turns of singleton arc consistency early on.

use std::rc::Rc;

use arcwise_interface::{Engine, Technique};
use arcwise_search::tuning::{PROPAGATING_PACE, SINGLETON_START_UP, SPLITTING_REACH};
use arcwise_search::{Aside, Context, Findings, Outlook, Search, Started, Strategy, Turn, Work, policy};
use arcwise_state::domain::Value;

use super::sac::Sac;
use super::split::Splitting;
use super::{Answer, Tree};

pub fn strategy<'a>() -> Strategy<'a> {
    Strategy {
        name: "tree",
        engine: Some(Engine::Tree),
        techniques: &[Technique::Tree],
        start_up: |_| 0,
        start: Box::new(start),
    }
}

struct TreeSearch<'a> {
    context: Rc<Context<'a>>,
    tree: Tree<'a>,
    /// Singleton arc consistency while it removes values, and the work at which its next turn is due.
    sac: Option<(Sac, Work)>,
    /// The cost that the tree knows it has to beat.
    upper: Value,
    splitting: Splitting,
}

fn start<'a>(context: &Rc<Context<'a>>, _: &mut Findings) -> Started<'a> {
    let compiled = context.compiled().ok_or(Aside::Done)?;
    let tree = Tree::on(compiled.propagation.take().ok_or(Aside::Done)?, &compiled.model, context.seed.get());
    let uses_sac = context.options.uses(Technique::Sac) && context.options.engine.is_none();
    let sac = uses_sac.then(|| (Sac::default(), context.start_up(SINGLETON_START_UP)));
    Ok(Box::new(TreeSearch { context: context.clone(), tree, sac, upper: Value::MAX, splitting: Splitting::default() }))
}

impl Search for TreeSearch<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        let Some(compiled) = self.context.compiled() else { return Turn::Retired(Aside::Done) };
        let (tree, objective) = (&mut self.tree, &compiled.model.objective);
        let before = tree.work();
        if let Some((sac, due)) = self.sac.as_mut().filter(|(_, due)| *due <= before) {
            let removed = sac.run(tree, budget, &mut shared.clauses, &mut shared.statistics);
            *due = tree.work() + budget;
            self.sac.take_if(|(sac, _)| removed == 0 || sac.is_done(tree));
            return Turn::Worked(tree.work() - before);
        }
        if shared.clauses.has_peers {
            self.splitting.meet(tree, policy::distance(tree.forecast(), shared) < SPLITTING_REACH, &mut shared.clauses);
        }
        while tree.work() < before + budget && !shared.is_settled() {
            if let Some(cost) = objective.var.filter(|_| shared.upper < self.upper) {
                self.upper = shared.upper;
                tree.heuristics.follow(shared.guiding_values());
                tree.tighten(cost.at_most(shared.upper - 1), &mut shared.clauses);
            }
            let left = (before + budget).saturating_sub(tree.work());
            match tree.run(left, &mut shared.clauses, &mut shared.statistics) {
                Some(Answer::Solution(values)) => self.context.offer(&values, shared),
                Some(Answer::None) => shared.close(),
                None => {}
            }
        }

        Turn::Worked(tree.work() - before)
    }

    fn outlook(&self) -> Outlook {
        Outlook::Exhausting { forecast: self.tree.forecast() }
    }

    fn pace(&self) -> f64 {
        PROPAGATING_PACE
    }
}
