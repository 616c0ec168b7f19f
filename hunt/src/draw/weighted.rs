//! Weighted instances, in both languages.

use super::{Generator, Scale};
use crate::case::{INFINITY, Language};
use crate::chance::Chance;
use crate::node::{Node, leaf, parent};
use crate::term::{Term, call, int};

/// A cost that forbids a tuple of a `.wcsp` file, which has no word for it.
pub const PROHIBITIVE: i64 = 1 << 55;

impl Generator {
    pub fn weighted(&mut self) {
        let is_xml = self.case.language == Language::WeightedXcsp;
        let (step, forbidding) =
            (self.pick(&[1, 1, 1, 1000, 1 << 33, 1 << 44]), if is_xml { INFINITY } else { PROHIBITIVE });
        for _ in 0..self.constraint_count() * 2 {
            let node = self.fitting(|g| match g.below(if is_xml { 12 } else { 1 }) {
                1..=3 => {
                    let form = g.pick(Language::WeightedXcsp.forms());
                    g.constraint(form)
                }
                4 | 5 => g.function(),
                _ => g.soft_table(step, forbidding),
            });
            self.case.statements.extend(node);
        }
        let initial = self.pick(&[0, 0, step, 7]);
        let total = |top| Some(parent("total", []).with("initial", int(initial)).with("top", int(top)));
        self.case.objective = total(forbidding);
        let hidden_cost = self.case.objective(&self.hidden).map_or(1, |cost| cost as i64);
        let top = match self.below(4) {
            0 => forbidding,
            1 if !self.is_planted => self.rng.i64(1..=hidden_cost + 1),
            _ => hidden_cost + self.pick(&[1, 1, step, 20 * step]),
        };
        self.case.objective = total(top);
    }

    fn function(&mut self) -> Node {
        let span = self.span();
        let value = self.integer(2, self.degree().min(2), span);
        parent("function", [leaf("function", [if self.one_in(4) { value } else { call("abs", [value]) }])])
    }

    fn soft_table(&mut self, step: i64, forbidding: i64) -> Node {
        let earlier = self.case.statements.last().filter(|_| self.rng.one_in(4)).cloned();
        if let Some(mut node @ Node { tag: "soft", .. }) = earlier {
            // The same table on variables with the same domains, so that it can be shared.
            node.children[0].walk(&mut |term| {
                let Term::Variable(old) = *term else { return };
                let domain = |variable: u32| &self.case.variables[variable as usize].domain;
                let alike = self.candidates(false, |variable| domain(variable) == domain(old));
                *term = Term::Variable(self.pick(&alike));
            });
            return node;
        }
        let (arity, span) = (self.pick(&[1, 1, 2, 2, 2, 2, 3, 4]), self.span());
        let list = match self.case.language {
            Language::Wcsp => self.several(arity, Generator::variable_from_zero),
            _ => self.several(arity, |g| g.variable(span)),
        };
        let is_hard = self.one_in(3);
        let cost = |g: &mut Generator| match is_hard && g.one_in(4) {
            true => Term::Integer(forbidding),
            false => Term::Integer(g.pick(&[0, 0, 1, 1, 2, 3, 5, 9]) * g.pick(&[1, step, step])),
        };
        let rows = self.tuples(&list).into_iter();
        let rows: Vec<Term> = rows.map(|cells| Term::Tuple([cells, vec![cost(self)]].concat())).collect();
        parent("soft", [leaf("list", list), leaf("costs", rows)]).with("defaultCost", cost(self))
    }

    fn variable_from_zero(&mut self) -> Term {
        let unused = self.candidates(false, |variable| !self.mentioned.contains(&variable));
        if !unused.is_empty() && (!self.has_room() || self.rng.bool()) {
            return self.mention(&unused);
        }
        let is_large = self.one_in(30) && (self.scale == Scale::Middling || self.case.search_space() < 5);
        let last = if is_large { self.pick(&[70, 300]) } else { self.pick(&[0, 1, 1, 1, 2, 2, 3, 4]) };
        let value = self.rng.i64(0..=last);
        self.add_variable(value, vec![(0, last)], false)
    }
}
