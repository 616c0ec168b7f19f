//! AllDifferent, a pair that differs, and element.

use std::collections::BTreeMap;

use arcwise_sat::Lit;
use arcwise_state::domain::{Value, Var};

use super::cnf::FALSE;
use super::encoder::Encoder;
use crate::problem::Sense;

/// The literals that two wide variables take to differ, at the least.
const LITERALS_PER_WIDE_PAIR: u64 = 50;

impl Encoder {
    /// At most one variable has each value, and in a permutation at least one. An `implied` constraint only adds that.
    pub fn all_different(&mut self, guard: Lit, scope: &[Var], implied: bool) {
        if !scope.iter().all(|&var| self.is_narrow(var)) {
            if !implied && self.cnf.affords((scope.len() as u64).pow(2) / 2 * LITERALS_PER_WIDE_PAIR) {
                for (count, &var) in scope.iter().enumerate() {
                    scope[..count].iter().for_each(|&other| self.differ(guard, [var, other]));
                }
            }
            return;
        }
        if !self.cnf.affords(scope.iter().map(|&var| self.domain(var).size()).sum()) {
            return;
        }
        let mut takers: BTreeMap<Value, Vec<Lit>> = BTreeMap::new();
        for &var in scope {
            for (&lit, &value) in self.direct(var).iter().zip(self.domain(var).values().iter()) {
                takers.entry(value).or_default().push(lit);
            }
            self.cnf.other_work += 20 * self.domain(var).size();
        }
        if takers.len() < scope.len() {
            return self.cnf.imply(guard, []);
        }
        for lits in takers.values() {
            if !implied {
                self.cnf.at_most_one(guard, lits);
            }
            if takers.len() == scope.len() {
                self.cnf.imply(guard, lits.iter().copied());
            }
        }
    }

    fn differ(&mut self, guard: Lit, [x, y]: [Var; 2]) {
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

    /// `items` has each value of the index with its variable.
    pub fn element(
        &mut self,
        guard: Lit,
        index: Var,
        items: impl Iterator<Item = (Value, Var)>,
        result: Var,
        by_value: bool,
    ) {
        let by_value = by_value && self.is_narrow(result);
        let (mut cases, mut supports) = (Vec::new(), BTreeMap::<Value, Vec<Lit>>::new());
        for (position, item) in items {
            let is_chosen = self.literal(index.equal(position));
            if is_chosen == FALSE || self.cnf.is_abandoned() {
                continue;
            }
            cases.push(is_chosen);
            let case = self.cnf.and([guard, is_chosen]);
            if by_value && self.domain(item).size() > 1 {
                self.equate_values(case, [(1, item), (-1, result)], 0);
            } else {
                self.linear(case, &[(1, item), (-1, result)], Sense::Equal, 0);
            }
            if by_value {
                let common = self.domain(item).intersection(self.domain(result));
                common.values().iter().for_each(|&value| supports.entry(value).or_default().push(is_chosen));
            }
        }
        self.cnf.imply(guard, cases);
        if by_value {
            self.require_supports(guard, result, supports);
        }
    }
}
