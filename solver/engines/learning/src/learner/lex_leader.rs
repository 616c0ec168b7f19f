//! Breaks symmetries: a solution must be lexicographically at most its image (Crawford et al., KR 1996).
//!
//! That keeps the least of each set of symmetric solutions, and so the optimum. The clauses that a learner derives
//! from then on do not hold for other engines.

use arcwise_model::{Symmetry, compared_pairs};
use arcwise_state::domain::{Value, Var};

use super::{Learner, Literal};

impl Learner<'_> {
    pub fn break_symmetries(&mut self, symmetries: &[Symmetry]) {
        self.keeps_clauses |= !symmetries.is_empty();
        symmetries.iter().for_each(|symmetry| self.post_lex_leader(symmetry));
    }

    fn post_lex_leader(&mut self, symmetry: &Symmetry) {
        let mut is_tied = Literal::TRUE;
        for (var, image) in compared_pairs(symmetry, |var| self.coding.code(var).universe.size()) {
            let universe = self.coding.code(var).universe.clone();
            let stays_tied = self.new_literal();
            for &value in universe.values().iter() {
                let premise = vec![!is_tied, self.differs(var, value)];
                self.add_clause([&premise[..], &self.reaches(image, value)].concat());
                self.add_clause([premise, self.reaches(image, value + 1), vec![stays_tied]].concat());
            }
            is_tied = stays_tied;
        }
    }

    /// The literal of `var != value`. With an order it says `var < value`, as greater values demand more of the image.
    fn differs(&self, var: Var, value: Value) -> Literal {
        let below = var.at_most(value - 1);
        self.literal(if self.coding.can_state(below) { below } else { var.unequal(value) })
    }

    /// A clause for `var >= least`.
    fn reaches(&self, var: Var, least: Value) -> Vec<Literal> {
        if self.coding.can_state(var.at_least(least)) {
            return vec![self.literal(var.at_least(least))];
        }
        let values = self.coding.code(var).universe.values().iter().filter(|&&value| value >= least);
        values.map(|&value| self.literal(var.equal(value))).collect()
    }
}
