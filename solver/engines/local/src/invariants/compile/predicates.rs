//! Nodes for a predicate: the value of a subexpression, and how far a test is from being true or false.

use arcwise_model::problem::expression::{Expression, LinearForm};
use arcwise_model::problem::{Op, Sense};
use arcwise_state::domain::Value;

use super::builder::{Builder, Terms};
use crate::invariants::functions::{Function, MAX_DISTANCE};
use crate::invariants::graph::{Kind, Node};

/// A deeper predicate is evaluated whole, which spares the stack.
const MAX_DEPTH: u32 = 200;
/// Two values of this magnitude fit a sum.
const MAX_SIDE: Value = 1 << 59;

pub struct Translator<'t, 'a> {
    builder: &'t mut Builder<'a>,
    expression: &'t Expression,
    parameters: &'t [Node],
    values: Vec<Option<Node>>,
    distances: Vec<[Option<Node>; 2]>,
}

/// Whether a [`Translator`] takes it. Chains of one associative operator count as one level.
pub fn is_shallow(expression: &Expression) -> bool {
    let mut depths: Vec<u32> = Vec::with_capacity(expression.nodes.len());
    for node in &expression.nodes {
        let chains = matches!(node.op, Op::And | Op::Or | Op::Min | Op::Max);
        let depth = |&at: &usize| depths[at] + u32::from(!chains || expression.nodes[at].op != node.op);
        depths.push(node.operands().iter().map(depth).max().unwrap_or(0));
    }
    depths[expression.root()] <= MAX_DEPTH
}

/// The parameters that the predicate equates to a subexpression without them, each with that subexpression.
pub fn equated(expression: &Expression) -> impl Iterator<Item = (usize, usize)> {
    let root = expression.nodes[expression.root()];
    let ([a, b, _], is_equation) = (root.operands, matches!(root.op, Op::Eq | Op::Iff) && !root.partial);
    [(b, a), (a, b)].into_iter().filter(move |_| is_equation).filter_map(|(side, other)| {
        let op @ Op::Parameter(position) = expression.nodes[side].op else { return None };
        (expression.nodes.iter().filter(|node| node.op == op).count() == 1).then_some((position as usize, other))
    })
}

impl<'t, 'a> Translator<'t, 'a> {
    /// The expression must be total.
    pub fn new(builder: &'t mut Builder<'a>, expression: &'t Expression, parameters: &'t [Node]) -> Self {
        let nodes = expression.nodes.len();
        Translator { builder, expression, parameters, values: vec![None; nodes], distances: vec![[None; 2]; nodes] }
    }

    /// Distances that are all 0 exactly if the predicate holds.
    pub fn violations(&mut self) -> Vec<Node> {
        self.chained(self.expression.root(), Op::And).into_iter().map(|at| self.distance(at, true)).collect()
    }

    /// The operands of a chain of this operator.
    fn chained(&self, at: usize, op: Op) -> Vec<usize> {
        let (mut pending, mut operands) = (vec![at], Vec::new());
        while let Some(at) = pending.pop() {
            let node = &self.expression.nodes[at];
            if node.op == op { pending.extend(node.operands()) } else { operands.push(at) }
        }
        operands
    }

    fn linear(&mut self, kind: Kind, form: &LinearForm, sign: Value, offset: Value) -> Node {
        let terms = form.terms.iter().map(|&(weight, at)| (sign * weight, self.value(at))).collect();
        self.builder.linear(kind, terms, sign * form.constant + offset)
    }

    pub fn value(&mut self, at: usize) -> Node {
        let node = self.values[at].unwrap_or_else(|| self.new_value(at));
        *self.values[at].insert(node)
    }

    fn new_value(&mut self, at: usize) -> Node {
        let (expression, node) = (self.expression, self.expression.nodes[at]);
        if let Op::Parameter(position) = node.op {
            return self.parameters[position as usize];
        } else if let Some(constant) = node.constant() {
            return self.builder.constant(constant);
        } else if let Some((form, sense)) = expression.comparison(at, true) {
            return match sense {
                Sense::AtMost => self.linear(Kind::IsPositive, &form, -1, 1),
                Sense::Equal => self.linear(Kind::IsZero, &form, 1, 0),
                Sense::Unequal => self.linear(Kind::IsNonZero, &form, 1, 0),
            };
        }
        let (kind, inner) = if node.op == Op::Abs { (Kind::Magnitude, node.operands[0]) } else { (Kind::Sum, at) };
        if let Some(form) = expression.linear_form(&[(1, inner)]).filter(|form| form.terms != [(1, at)]) {
            return self.linear(kind, &form, 1, 0);
        }
        match node.op {
            Op::Not => {
                let truth = self.truth(node.operands[0]);
                self.builder.linear(Kind::Sum, vec![(-1, truth)], 1)
            }
            Op::And | Op::Or => {
                let terms: Terms = self.chained(at, node.op).into_iter().map(|at| (1, self.truth(at))).collect();
                let spare = if node.op == Op::And { terms.len() as Value - 1 } else { 0 };
                self.builder.linear(Kind::IsPositive, terms, -spare)
            }
            Op::Min | Op::Max => {
                let operands: Vec<Node> = self.chained(at, node.op).into_iter().map(|at| self.value(at)).collect();
                self.builder.extreme(node.op == Op::Max, &operands)
            }
            op => {
                let operands: Vec<Node> = node.operands().iter().map(|&at| self.value(at)).collect();
                self.builder.function(Function::Apply(op), &operands, (node.low, node.high))
            }
        }
    }

    /// The value as 0 or 1.
    fn truth(&mut self, at: usize) -> Node {
        let value = self.value(at);
        match self.builder.bounds(value) {
            (0.., ..=1) => value,
            _ => self.builder.function(Function::Apply(Op::Ne), &[value, 0], (0, 1)),
        }
    }

    fn distance(&mut self, at: usize, holds: bool) -> Node {
        let node = self.distances[at][usize::from(holds)].unwrap_or_else(|| self.new_distance(at, holds));
        *self.distances[at][usize::from(holds)].insert(node)
    }

    fn new_distance(&mut self, at: usize, holds: bool) -> Node {
        let node = self.expression.nodes[at];
        if let Some((form, sense)) = self.expression.comparison(at, holds) {
            return self.linear(super::distance_kind(sense), &form, 1, 0);
        }
        match node.op {
            Op::Not => self.distance(node.operands[0], !holds),
            Op::And | Op::Or => {
                let parts: Vec<Node> =
                    self.chained(at, node.op).into_iter().map(|at| self.distance(at, holds)).collect();
                let greatest = parts.iter().map(|&part| self.builder.bounds(part).1).max().unwrap_or(0);
                let terms = |weight| parts.iter().map(|&part| (weight, part)).collect();
                match ((node.op == Op::And) == holds, greatest) {
                    (true, ..MAX_DISTANCE) => self.builder.linear(Kind::Excess, terms(1), 0),
                    (false, ..=1) => self.builder.linear(Kind::Excess, terms(1), 1 - parts.len() as Value),
                    (needs_all, _) => self.builder.extreme(needs_all, &parts),
                }
            }
            _ => {
                let truth = self.truth(at);
                let slope = self.slope(at, holds).map(|gap| (1, gap));
                let terms = slope.into_iter().chain([(if holds { -1 } else { 1 }, truth)]).collect();
                self.builder.linear(Kind::Excess, terms, holds.into())
            }
        }
    }

    /// For a comparison too large for a sum, the gap between its sides once they are cut down to size.
    fn slope(&mut self, at: usize, holds: bool) -> Option<Node> {
        let node = self.expression.nodes[at];
        let (kind, sign) = match (node.op, holds) {
            (Op::Eq, true) | (Op::Ne, false) => (Kind::Magnitude, 1),
            (Op::Le | Op::Lt, true) | (Op::Ge | Op::Gt, false) => (Kind::Excess, 1),
            (Op::Le | Op::Lt, false) | (Op::Ge | Op::Gt, true) => (Kind::Excess, -1),
            _ => return None,
        };
        let terms = [(sign, node.operands[0]), (-sign, node.operands[1])].map(|(weight, side)| {
            let value = self.value(side);
            (weight, self.builder.clamp(value, (-MAX_SIDE, MAX_SIDE)))
        });
        Some(self.builder.linear(kind, terms.into(), 0))
    }
}
