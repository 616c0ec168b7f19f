//! Search within a neighbourhood. What is fixed lies on level 1, which stands in for the root: its literals are in
//! no learnt clause, and so those clauses go when the neighbourhood does.

use arcwise_interface::Statistics;
use arcwise_model::{Atom, Test};
use arcwise_search::{Exchange, Work};

use super::{Finding, Learner};

impl Learner<'_> {
    /// Starts a neighbourhood.
    pub fn open(&mut self) {
        self.is_refuted |= self.propagate().is_err();
        self.push_level();
        (self.base, self.brancher.is_faithful) = (1, true);
        self.clauses.begin_temporary();
    }

    pub fn truth(&self, atom: Atom) -> Option<bool> {
        let literals = self.coding.conjuncts(atom);
        if literals.iter().any(|&literal| self.trail.is_false(literal)) {
            return Some(false);
        }
        literals.iter().all(|&literal| self.trail.is_true(literal)).then_some(true)
    }

    /// Makes an atom true for the rest of this neighbourhood, and propagates. False if that leaves no solution.
    pub fn fix(&mut self, atom: Atom) -> bool {
        debug_assert!(atom.test != Test::Unequal || self.coding.code(atom.var).is_listed);
        self.coding.conjuncts(atom).into_iter().for_each(|literal| self.add_unit(literal));
        self.is_refuted = self.is_refuted || self.propagate().is_err();
        !self.is_refuted
    }

    /// `None` if the work ran out.
    pub fn search(&mut self, work: Work, statistics: &mut Statistics) -> Option<Finding> {
        self.run(work, &mut Exchange::default(), statistics)
    }

    /// False if the learner is of no more use.
    pub fn close(&mut self) -> bool {
        (self.base, self.trail.floor, self.is_refuted) = (0, 0, false);
        self.backtrack(0);
        self.clauses.end_temporary();
        !self.is_overwhelmed
    }
}
