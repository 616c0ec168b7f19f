//! A predicate as a tree, with the interval of each subexpression.

use arcwise_state::domain::Value;

use super::arithmetic::{MAX_MAGNITUDE, image, may_divide_by_zero};
use super::{Sense, Sum};
use crate::problem::Op;

/// Nodes in postfix order: operands come before their operator, and the root is last.
pub struct Expression {
    pub nodes: Vec<Node>,
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub op: Op,
    /// Only the first `op.operands()` mean anything.
    pub operands: [usize; 3],
    pub low: Value,
    pub high: Value,
    /// Whether the node or any below it may be undefined.
    pub partial: bool,
}

/// This operator may compute a value beyond 64 bits.
#[derive(Debug)]
pub struct Overflow(pub Op);

/// A sum of weighted nodes and a constant, whose magnitudes add up to at most [`Sum::LIMIT`].
#[derive(Debug)]
pub struct LinearForm {
    pub terms: Vec<(Value, usize)>,
    pub constant: Value,
}

impl Node {
    pub fn operands(&self) -> &[usize] {
        &self.operands[..self.op.operands()]
    }

    pub fn constant(&self) -> Option<Value> {
        (self.low == self.high && !self.partial).then_some(self.low)
    }
}

impl Expression {
    /// `bounds` gives the least and the greatest value of a parameter.
    pub fn new(code: &[Op], bounds: impl Fn(usize) -> (Value, Value)) -> Result<Expression, Overflow> {
        let mut nodes: Vec<Node> = Vec::with_capacity(code.len());
        let mut stack: Vec<usize> = Vec::new();
        for &op in code {
            let (mut operands, mut intervals, mut partial) = ([0; 3], [(0, 0); 3], false);
            for (slot, operand) in stack.drain(stack.len() - op.operands()..).enumerate() {
                operands[slot] = operand;
                intervals[slot] = (nodes[operand].low.into(), nodes[operand].high.into());
                partial |= nodes[operand].partial;
            }
            let (low, high) = match op {
                Op::Parameter(position) => bounds(position as usize),
                _ => match image(op, intervals) {
                    (low, high) if low < (-MAX_MAGNITUDE).into() || high > MAX_MAGNITUDE.into() => {
                        return Err(Overflow(op));
                    }
                    (low, high) => (low as Value, high as Value),
                },
            };
            stack.push(nodes.len());
            nodes.push(Node { op, operands, low, high, partial: partial || may_divide_by_zero(op, intervals) });
        }
        Ok(Expression { nodes })
    }

    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The first node of a subexpression, unless nodes share operands.
    pub fn start_of(&self, mut at: usize) -> usize {
        while let Some(&first) = self.nodes[at].operands().first() {
            at = first;
        }
        at
    }

    /// An expression that is false where this one is undefined, whatever a division by zero gives.
    /// Its nodes may share operands.
    pub fn made_total(mut self) -> Expression {
        let root = self.root();
        if !self.nodes[root].partial {
            return self;
        }
        let zero = self.push(Op::False, [0; 2]);
        let always = self.push(Op::True, [0; 2]);
        // For each node, another that says whether it is defined.
        let mut defined = Vec::with_capacity(root + 1);
        for at in 0..=root {
            let Node { op, operands: [a, b, c], partial, .. } = self.nodes[at];
            self.nodes[at].partial = false;
            if !partial || op.operands() == 1 {
                defined.push(if partial { defined[a] } else { always });
                continue;
            }
            // A comparison, unlike logic, has its operands decomposed only once however often it is used.
            let [has_a, has_b, has_c] = [a, b, c].map(|operand| self.push(Op::Ne, [defined[operand], zero]));
            let has_both = self.push(Op::And, [has_a, has_b]);
            let mut test = |op, operand, join, other| {
                let tested = self.push(op, [operand, zero]);
                self.push(join, [tested, other])
            };
            let (join, operands) = match op {
                Op::Div | Op::Mod => (Op::And, [test(Op::Ne, b, Op::And, has_both), always]),
                Op::Pow => {
                    let whole = test(Op::Ge, b, Op::And, always);
                    (Op::And, [test(Op::Ne, a, Op::Or, whole), has_both])
                }
                Op::And | Op::Or => {
                    let decisive = if op == Op::And { Op::Eq } else { Op::Ne };
                    let either = [test(decisive, a, Op::And, has_a), test(decisive, b, Op::And, has_b)];
                    (Op::Or, [self.push(Op::Or, either), has_both])
                }
                Op::If => {
                    let branches = [test(Op::Eq, a, Op::Or, has_b), test(Op::Ne, a, Op::Or, has_c)];
                    (Op::And, [self.push(Op::And, branches), has_a])
                }
                _ => (Op::And, [has_a, has_b]),
            };
            defined.push(self.push(join, operands));
        }
        self.push(Op::And, [defined[root], root]);
        self
    }

    /// Adds a node that is true or false.
    fn push(&mut self, op: Op, [a, b]: [usize; 2]) -> usize {
        let interval = |at: usize| (self.nodes[at].low.into(), self.nodes[at].high.into());
        let (low, high) = image(op, [interval(a), interval(b), (0, 0)]);
        self.nodes.push(Node { op, operands: [a, b, 0], low: low as Value, high: high as Value, partial: false });
        self.root()
    }

    /// Expands a weighted sum of nodes through `add`, `sub`, `neg` and products with constants.
    /// `None` if the magnitudes are too great for a [`Sum`].
    pub fn linear_form(&self, sum: &[(Value, usize)]) -> Option<LinearForm> {
        let mut form = LinearForm { terms: Vec::new(), constant: 0 };
        let mut magnitude = 1;
        let mut pending: Vec<_> = sum.iter().rev().copied().collect();
        while let Some((weight, at)) = pending.pop() {
            let node = &self.nodes[at];
            let [a, b, _] = node.operands;
            let factor = |at: usize| self.nodes[at].constant().filter(|_| node.op == Op::Mul);
            let negated = weight.checked_neg()?;
            match (node.op, node.constant(), factor(a).map(|f| (f, b)).or(factor(b).map(|f| (f, a)))) {
                (Op::Add, None, _) => pending.extend([(weight, b), (weight, a)]),
                (Op::Sub, None, _) => pending.extend([(negated, b), (weight, a)]),
                (Op::Neg, None, _) => pending.push((negated, a)),
                (_, None, Some((factor, other))) => pending.push((weight.checked_mul(factor)?, other)),
                (_, constant, _) => {
                    magnitude += i128::from(weight).abs() * i128::from(node.low.abs().max(node.high.abs()).max(1));
                    if magnitude > Sum::LIMIT {
                        return None;
                    }
                    match constant {
                        Some(constant) => form.constant += weight * constant,
                        None => form.terms.push((weight, at)),
                    }
                }
            }
        }
        Some(form)
    }

    /// A comparison (or its negation, unless `holds`) as a linear form that relates so to zero.
    pub fn comparison(&self, at: usize, holds: bool) -> Option<(LinearForm, Sense)> {
        let Node { op, operands: [a, b, _], .. } = self.nodes[at];
        let (less, more, gap, sense) = match (op, holds) {
            (Op::Eq | Op::Iff, true) | (Op::Ne | Op::Xor, false) => (a, b, 0, Sense::Equal),
            (Op::Eq | Op::Iff, false) | (Op::Ne | Op::Xor, true) => (a, b, 0, Sense::Unequal),
            (Op::Le, true) | (Op::Gt, false) => (a, b, 0, Sense::AtMost),
            (Op::Lt, true) | (Op::Ge, false) => (a, b, 1, Sense::AtMost),
            (Op::Ge, true) | (Op::Lt, false) => (b, a, 0, Sense::AtMost),
            (Op::Gt, true) | (Op::Le, false) => (b, a, 1, Sense::AtMost),
            _ => return None,
        };
        let mut form = self.linear_form(&[(1, less), (-1, more)])?;
        form.constant += gap;
        Some((form, sense))
    }

    /// The whole expression as a sum over its `arity` parameters, if it is one.
    pub fn as_sum(&self, arity: usize) -> Option<Sum> {
        let (form, sense) = self.comparison(self.root(), true)?;
        let mut coefficients = vec![0; arity];
        for (weight, at) in form.terms {
            let Op::Parameter(position) = self.nodes[at].op else { return None };
            coefficients[position as usize] += weight;
        }
        Some(Sum { coefficients, sense, bound: -form.constant })
    }
}
