//! What lies beyond the core of XCSP3: connectives, flows, and conditions in tuples and in transitions.

use super::Generator;
use super::variables::Span;
use crate::by_hand::intension;
use crate::chance::Chance;
use crate::forms::Form;
use crate::node::{CONNECTIVES, Node, leaf, parent};
use crate::term::{COMPARISONS, STAR, Term, call, int, integers};

impl Generator {
    /// With at most `depth` connectives above any other constraint.
    pub fn logic(&mut self, depth: u32) -> Node {
        let operand = |g: &mut Generator| match g.pick(&Form::ALL) {
            _ if depth > 1 && g.one_in(6) => g.logic(depth - 1),
            Form::Logic => g.constraint(Form::Intension),
            form => g.constraint(form),
        };
        if self.one_in(3) {
            let mut reified = vec![intension(self.variable((0, 1))), operand(self)];
            reified.rotate_left(self.pick(&[0, 0, 1]));
            return parent(self.pick(&["iff", "ifThen"]), reified);
        }
        let tag = self.pick(&CONNECTIVES);
        let count = match tag {
            "not" => 1,
            "ifThen" => 2,
            "ifThenElse" => 3,
            _ => self.pick(&[1, 2, 2, 2, 3]),
        };
        parent(tag, self.several(count, operand))
    }

    pub fn flow(&mut self, length: usize, span: Span) -> Node {
        let (list, nodes) = (self.items(length, span), self.within(2..=4));
        let mut ends = self.several(2 * length, |g| g.below(nodes) as i64);
        // The least node that occurs is the first.
        ends[0] = 0;
        let arcs = leaf("arcs", ends.chunks(2).map(|arc| Term::Tuple(integers(arc.to_vec()))));
        let node = parent("flow", [leaf("list", list), arcs]);
        let balance = self.case.under(&self.hidden).net_flows(&node, nodes).into_iter().map(|net| net as i64);
        let node = node.and(leaf("balance", integers(balance)));
        if self.rng.bool() {
            return node;
        }
        let node = node.and(leaf("weights", integers(self.several(length, |g| g.rng.i64(-2..=5)))));
        let cost: i128 = self.case.under(&self.hidden).scaled(&node, "weights").iter().sum();
        node.and(self.condition(cost as i64))
    }

    pub fn hybrid_table(&mut self, arity: usize, span: Span) -> Node {
        let (list, has_columns, count) =
            (self.several(arity, |g| g.variable(span)), self.rng.bool(), self.within(1..=5));
        let cell = |g: &mut Generator| {
            let (column, other, near) = (Term::Column(g.below(arity)), Term::Column(g.below(arity)), g.number(span));
            let operand = match g.below(if has_columns { 8 } else { 1 }) {
                1 | 2 => column,
                3 => call(g.pick(&["add", "sub"]), [column, int(g.rng.i64(0..=2))]),
                4 => call("add", [column, other]),
                _ => return g.restriction(near),
            };
            Term::Tuple(vec![Term::Word(g.pick(&COMPARISONS)), operand])
        };
        let rows = self.several(count, |g| Term::Tuple(g.several(arity, cell)));
        let node = parent("extension", [leaf("list", list), leaf(self.pick(&["supports", "conflicts"]), rows)]);
        node.with("type", Term::Word(if has_columns { "hybrid-2" } else { "hybrid-1" }))
    }

    pub fn on_conditions(&mut self, length: usize, span: Span) -> Node {
        let mut node = if self.rng.bool() { self.regular(length, span) } else { self.mdd(length, span) };
        for arc in &mut node.children[1].terms {
            let label = &mut arc.parts_mut()[1];
            *label = self.restriction(self.worth(label));
        }
        node
    }

    /// A value, `*`, or a condition on constants.
    fn restriction(&mut self, near: i64) -> Term {
        let (operator, operand) = match self.below(8) {
            0 => return STAR,
            1 | 2 => return int(near),
            3 => (self.pick(&["in", "notin"]), Term::Range(near - self.unit, near)),
            4 => (self.pick(&["in", "notin"]), Term::Set(integers([near, near + 2 * self.unit]))),
            _ => (self.pick(&COMPARISONS), int(near)),
        };
        Term::Tuple(vec![Term::Word(operator), operand])
    }
}
