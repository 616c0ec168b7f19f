//! Visits every solution once.
//!
//! The instance's own variables are decided first. The others then need only one way to complete them.

use arcwise_interface::Statistics;
use arcwise_state::domain::Var;

use super::{Answer, Step, Tree};

pub struct Enumeration<'a> {
    tree: Tree<'a>,
    /// Whether the current node is a solution that was reported.
    is_at_solution: bool,
}

impl<'a> Enumeration<'a> {
    pub fn new(mut tree: Tree<'a>) -> Self {
        tree.propagation.deadline = u64::MAX;
        tree.is_refuted = tree.is_refuted || tree.propagation.run().is_err();
        Enumeration { tree, is_at_solution: false }
    }

    pub fn work(&self) -> u64 {
        self.tree.work()
    }

    /// Searches for the next solution until the work reaches `end`.
    pub fn next(&mut self, end: u64, statistics: &mut Statistics) -> Option<Answer> {
        let checks = self.tree.propagation.checks();
        let answer = self.search(end, statistics);
        statistics.checks += self.tree.propagation.checks() - checks;
        answer
    }

    fn search(&mut self, end: u64, statistics: &mut Statistics) -> Option<Answer> {
        let tree = &mut self.tree;
        let mut outcome = Ok(());
        if std::mem::take(&mut self.is_at_solution) {
            while tree.branch.pop_if(|step| step.decided.var.position() >= tree.stated).is_some() {}
            tree.backtrack(tree.branch.iter().filter(|step| !step.is_refuted).count());
            outcome = tree.refute_last();
        }
        loop {
            while outcome.is_err() && !tree.is_refuted {
                statistics.conflicts += 1;
                tree.heuristics.weights.note_conflict(&tree.propagation);
                outcome = tree.refute_last();
            }
            if tree.is_refuted {
                return Some(Answer::None);
            } else if tree.work() >= end {
                return None;
            }
            let store = &mut tree.propagation.network.store;
            let Some((decided, fraction)) = tree.heuristics.choose_before(Var::at(tree.stated), store) else {
                self.is_at_solution = true;
                return Some(Answer::Solution(tree.values(tree.originals)));
            };
            statistics.nodes += 1;
            store.memory.push_level();
            tree.branch.push(Step { decided, is_refuted: false, fraction });
            outcome = tree.propagation.enforce(decided);
            tree.heuristics.note_trial(decided.var, outcome.is_err());
        }
    }
}
