//! That two variables differ, or those of some pair.

use arcwise_sat::Lit;
use arcwise_state::domain::Var;

use super::encoder::Encoder;
use crate::problem::Sense;

impl Encoder {
    pub fn differ(&mut self, guard: Lit, [x, y]: [Var; 2]) {
        if !self.cnf.is_abandoned() {
            self.linear(guard, &[(1, x), (-1, y)], Sense::Unequal, 0);
        }
    }

    pub fn some_differ(&mut self, guard: Lit, pairs: &[[Var; 2]]) {
        let mut cases = Vec::new();
        for &[x, y] in pairs {
            // Pairs recur among such constraints, and what is learned of one should serve them all.
            let pair = [x.min(y), x.max(y)];
            if !self.differences.contains_key(&pair) {
                let differs = self.cnf.fresh();
                self.differ(differs, pair);
                self.equate_values(!differs, [(1, x), (-1, y)], 0);
                self.differences.insert(pair, differs);
            }
            cases.push(self.differences[&pair]);
        }
        self.cnf.imply(guard, cases);
    }
}
