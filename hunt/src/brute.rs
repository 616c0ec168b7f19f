//! Answers by trying every assignment.

use crate::{Case, Constraint};

impl Case {
    /// Every solution, in lexicographic order.
    pub fn solutions(&self) -> Vec<Vec<i64>> {
        let mut solutions = Vec::new();
        self.enumerate(1, &mut |values, _| {
            solutions.push(values.to_vec());
            1
        });
        solutions.sort_unstable();
        solutions
    }

    /// The Max-CSP optimum.
    pub fn fewest_violated(&self) -> u64 {
        let mut fewest = u64::MAX;
        self.enumerate(fewest, &mut |_, violated| {
            fewest = violated;
            violated
        });
        fewest
    }

    /// The number of assignments, saturating.
    pub fn search_space(&self) -> u64 {
        self.domains.iter().fold(1, |product: u64, domain| product.saturating_mul(domain.size()))
    }

    /// Visits the assignments that violate fewer than `bound` constraints. Each visit returns the next bound.
    fn enumerate(&self, bound: u64, visit: &mut dyn FnMut(&[i64], u64) -> u64) {
        let mut due = vec![Vec::new(); self.domains.len() + 1];
        for constraint in &self.constraints {
            due[constraint.variables().into_iter().max().map_or(0, |last| last as usize + 1)].push(constraint);
        }
        Enumeration { case: self, due, values: Vec::new(), bound, visit }.extend(0);
    }
}

struct Enumeration<'a> {
    case: &'a Case,
    /// The constraints that can be judged once so many variables have values.
    due: Vec<Vec<&'a Constraint>>,
    values: Vec<i64>,
    bound: u64,
    visit: &'a mut dyn FnMut(&[i64], u64) -> u64,
}

impl Enumeration<'_> {
    fn extend(&mut self, violated_before: u64) {
        let due = self.due[self.values.len()].iter();
        let violated = violated_before + due.filter(|constraint| !constraint.holds(&self.values)).count() as u64;
        if violated >= self.bound {
            return;
        }
        let Some(domain) = self.case.domains.get(self.values.len()) else {
            self.bound = (self.visit)(&self.values, violated);
            return;
        };
        for value in domain.values() {
            self.values.push(value.into());
            self.extend(violated);
            self.values.pop();
        }
    }
}
