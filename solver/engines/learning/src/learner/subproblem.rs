//! Search within a neighbourhood. What is fixed lies on level 1, which stands in for the root: its literals are in
//! no learnt clause, and so those clauses go when the neighbourhood does.

use arcwise_interface::Statistics;
use arcwise_model::{Atom, Test};
use arcwise_search::Answer;
use arcwise_search::Subsolver;
use arcwise_search::{Exchange, Work};
use arcwise_state::domain::Value;

use super::{Finding, Learner};

impl Subsolver for Learner<'_> {
    fn open(&mut self) {
        self.is_refuted |= self.propagate().is_err();
        self.push_level();
        (self.base, self.brancher.is_faithful) = (1, true);
        self.clauses.begin_temporary();
    }

    fn truth(&self, atom: Atom) -> Option<bool> {
        let literals = self.coding.conjuncts(atom);
        if literals.iter().any(|&literal| self.trail.is_false(literal)) {
            return Some(false);
        }
        literals.iter().all(|&literal| self.trail.is_true(literal)).then_some(true)
    }

    fn fix(&mut self, atom: Atom) -> bool {
        debug_assert!(atom.test != Test::Unequal || self.coding.code(atom.var).is_listed);
        self.coding.conjuncts(atom).into_iter().for_each(|literal| self.add_unit(literal));
        self.is_refuted = self.is_refuted || self.propagate().is_err();
        !self.is_refuted
    }

    fn guide(&mut self, values: &[Value]) {
        self.follow(values);
    }

    fn search(&mut self, work: Work, statistics: &mut Statistics) -> Option<Answer> {
        match self.run(work, &mut Exchange::default(), statistics)? {
            Finding::Solution(values) => Some(Answer::Solution(values)),
            Finding::Core(_) | Finding::Overwhelmed => Some(Answer::None),
        }
    }

    fn close(&mut self) -> bool {
        (self.base, self.trail.floor, self.is_refuted) = (0, 0, false);
        self.backtrack(0);
        self.clauses.end_temporary();
        !self.is_overwhelmed
    }

    fn work(&self) -> Work {
        Learner::work(self)
    }
}
