//! Weighted instances, in all their languages.

use super::{Generator, Scale};
use crate::case::{INFINITY, Language};
use crate::chance::Chance;
use crate::keywords::suits_maximisation;
use crate::node::{Node, leaf, parent};
use crate::term::{Term, call, int};

/// A cost that forbids a tuple of a `.wcsp` file, which has no word for it.
pub const PROHIBITIVE: i64 = 1 << 55;
/// The top that toulbar2 writes for infinity. A few costs near it add up to more than the solver's sums hold.
const GREATEST_TOP: i64 = 512_409_557_603_043_100;
const STEPS: [i64; 6] = [1, 1, 1, 1000, 1 << 33, 1 << 44];

impl Generator {
    pub fn weighted(&mut self) {
        let language = self.case.language;
        let (step, forbidding) = match language {
            Language::Wcsp if self.one_in(8) => (GREATEST_TOP / 10, GREATEST_TOP),
            Language::Wcsp => (self.pick(&STEPS), PROHIBITIVE),
            _ => (self.pick(&STEPS), INFINITY),
        };
        let has_keywords = language.is_toulbar2() && self.rng.bool();
        for _ in 0..self.constraint_count() * 2 {
            let node = self.fitting(|g| match g.below(12) {
                1..=3 if has_keywords => g.keyword_function(step),
                _ if language.is_toulbar2() => g.soft_table(step, forbidding),
                1..=3 => {
                    let form = g.pick(Language::WeightedXcsp.forms());
                    g.constraint(form)
                }
                4 | 5 => g.function(),
                _ => g.soft_table(step, forbidding),
            });
            self.case.statements.extend(node);
        }

        let is_near_top = forbidding == GREATEST_TOP;
        let initial = self.pick(&[0, 0, if is_near_top { 1 } else { step }, 7]);
        let total = |top| parent("total", []).with("initial", int(initial)).with("top", int(top));
        self.case.objective = Some(total(forbidding));
        let hidden_cost = self.case.objective(&self.hidden).map_or(1, |cost| cost as i64);
        let top = match self.below(4) {
            _ if is_near_top => forbidding,
            0 if language == Language::Cfn => PROHIBITIVE,
            0 => forbidding,
            1 if !self.is_planted => self.rng.i64(1.min(2 * hidden_cost)..=hidden_cost + 1),
            _ => hidden_cost + self.pick(&[1, 1, step, 20 * step]),
        };
        let may_maximise = language == Language::Cfn && self.case.statements.iter().all(suits_maximisation);
        let negated = (may_maximise && self.rng.bool()).then_some(Term::Word("true"));
        self.case.objective = Some(total(top).with("negated", negated));
    }

    /// 1, or in `.cfn` sometimes -1.
    pub(super) fn sign(&mut self) -> i64 {
        if self.case.language == Language::Cfn && self.one_in(3) { -1 } else { 1 }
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
            Language::Wcsp | Language::Cfn => self.several(arity, Generator::variable_from_zero),
            _ => self.several(arity, |g| g.variable(span)),
        };
        let is_hard = self.one_in(3);
        let cost = |g: &mut Generator| match is_hard && g.one_in(4) {
            true => Term::Integer(forbidding),
            false => Term::Integer(g.pick(&[0, 0, 1, 1, 2, 3, 5, 9]) * g.pick(&[1, step, step]) * g.sign()),
        };
        let rows = self.tuples(&list).into_iter();
        let rows: Vec<Term> = rows.map(|cells| Term::Tuple([cells, vec![cost(self)]].concat())).collect();
        parent("soft", [leaf("list", list), leaf("costs", rows)]).with("defaultCost", cost(self))
    }

    pub(super) fn variable_from_zero(&mut self) -> Term {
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
