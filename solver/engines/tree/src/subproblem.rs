//! Search within a neighbourhood: what is fixed lies on level 1, and there are no restarts.

use arcwise_interface::Statistics;
use arcwise_model::Atom;
use arcwise_search::Subsolver;
use arcwise_search::{Exchange, Work};
use arcwise_state::domain::Value;

use super::{Answer, Tree};

impl Subsolver for Tree<'_> {
    fn open(&mut self) {
        self.cutoff = u64::MAX;
        self.is_refuted = self.propagation.run_before_search().is_err();
        let store = &mut self.propagation.network.store;
        self.heuristics.weights.begin_level(store);
        store.memory.push_level();
        self.heuristics.restart();
    }

    fn truth(&self, atom: Atom) -> Option<bool> {
        self.propagation.network.store.truth(atom)
    }

    fn fix(&mut self, atom: Atom) -> bool {
        self.backtrack(1);
        self.branch.clear();
        self.is_refuted = self.is_refuted || self.propagation.enforce(atom).is_err();
        !self.is_refuted
    }

    fn guide(&mut self, values: &[Value]) {
        self.heuristics.follow(values);
    }

    fn search(&mut self, work: Work, statistics: &mut Statistics) -> Option<Answer> {
        self.run(work, &mut Exchange::default(), statistics)
    }

    fn close(&mut self) -> bool {
        self.backtrack(0);
        self.branch.clear();
        self.is_refuted = false;
        true
    }

    fn work(&self) -> Work {
        Tree::work(self)
    }
}
