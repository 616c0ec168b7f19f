//! Breaks a symmetry: a solution must be lexicographically at most its image, as in the learning engine.

use super::cnf::TRUE;
use super::encoder::Encoder;
use crate::{Symmetry, compared_pairs};

impl Encoder {
    pub fn lex_leader(&mut self, symmetry: &Symmetry) {
        let mut is_tied = TRUE;
        for (var, image) in compared_pairs(symmetry, |var| self.domain(var).size()) {
            let stays_tied = self.cnf.fresh();
            for &value in self.domain(var).clone().values().iter() {
                let is_below = self.literal(var.at_most(value - 1));
                let [reaches, exceeds] = [value, value + 1].map(|least| self.literal(image.at_least(least)));
                self.cnf.imply(is_tied, [is_below, reaches]);
                self.cnf.imply(is_tied, [is_below, exceeds, stays_tied]);
            }
            is_tied = stays_tied;
        }
    }
}
