//! Random expressions, and the shapes that real instances favour.

use arcwise_format::Op;

use crate::Expression;
use crate::case::{call, constant, variable};
use crate::random::Dice;

const COMPARISONS: [Op; 6] = [Op::Eq, Op::Ne, Op::Ge, Op::Gt, Op::Le, Op::Lt];
const CONNECTIVES: [Op; 6] = [Op::And, Op::Or, Op::Or, Op::Or, Op::Xor, Op::Iff];
const ARITHMETIC: [Op; 7] = [Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Mod, Op::Min, Op::Max];

impl Dice {
    /// A truth value. Up to a `depth` of 3, it multiplies at most eight leaves.
    pub fn condition(&mut self, depth: u32) -> Expression {
        match self.rng.u32(..20) {
            0 => call(self.pick(&[Op::True, Op::False]), []),
            1 | 2 if depth > 0 => call(Op::Not, [self.condition(depth - 1)]),
            3..=9 if depth > 0 => call(self.pick(&CONNECTIVES), [self.condition(depth - 1), self.condition(depth - 1)]),
            _ => call(self.pick(&COMPARISONS), [self.integer(depth), self.integer(depth.saturating_sub(1))]),
        }
    }

    fn integer(&mut self, depth: u32) -> Expression {
        if depth == 0 || self.one_in(4) {
            return Expression::Leaf(self.term());
        }
        let below = depth - 1;
        match self.rng.u32(..12) {
            0 | 1 => call(self.pick(&[Op::Neg, Op::Abs]), [self.integer(below)]),
            2 => call(Op::If, [self.condition(below), self.integer(below), self.integer(below)]),
            3 => {
                let exponent = call(Op::Min, [self.integer(below), constant(depth as i32 + 1)]);
                call(Op::Pow, [self.integer(0), exponent])
            }
            _ => call(self.pick(&ARITHMETIC), [self.integer(below), self.integer(below)]),
        }
    }

    pub fn shape(&mut self) -> Expression {
        let scope = self.scope(4);
        let [x, y, z, w] = [0, 1, 2, 3].map(|at| variable(scope[at % scope.len()]));
        let distance = |a, b| call(Op::Abs, [call(Op::Sub, [a, b])]);
        let comparison = self.pick(&COMPARISONS);
        match self.rng.u32(..14) {
            0..=2 => call(Op::Ne, [x, y]),
            3 => call(comparison, [x, self.integer(0)]),
            4 => self.precedence(x, y),
            5 => call(Op::Or, [self.precedence(x.clone(), y.clone()), self.precedence(y, x)]),
            6 => call(Op::Or, [self.precedence(x, y), self.precedence(z, w)]),
            7 => call(comparison, [distance(x, y), constant(self.rng.i32(-1..=4))]),
            8 => call(comparison, [distance(x, y), if self.rng.bool() { z } else { distance(z, w) }]),
            9 => {
                let diagonal = call(Op::Ne, [distance(x.clone(), y.clone()), constant(self.rng.i32(1..=3))]);
                call(Op::And, [call(Op::Ne, [x, y]), diagonal])
            }
            10 => call(comparison, [call(self.pick(&ARITHMETIC), [x, y]), z]),
            11 => {
                let sum = self.fold(&scope, Op::Add, |dice, x| call(Op::Mul, [constant(dice.rng.i32(-3..=3)), x]));
                call(comparison, [sum, constant(self.number())])
            }
            _ => self.fold(&scope, Op::Or, |dice, x| {
                call(dice.pick(&[Op::Eq, Op::Ne, Op::Eq, Op::Ne, Op::Le, Op::Gt]), [x, constant(dice.number())])
            }),
        }
    }

    /// `before + gap <= after`, in one of its spellings.
    fn precedence(&mut self, before: Expression, after: Expression) -> Expression {
        let gap = constant(self.rng.i32(-1..=3));
        match self.rng.u32(..4) {
            0 => call(Op::Ge, [call(Op::Sub, [after, before]), gap]),
            1 => call(Op::Gt, [after, call(Op::Add, [gap, before])]),
            _ => call(Op::Le, [call(Op::Add, [before, gap]), after]),
        }
    }

    /// Joins by `op` one part for each of the first few variables of `scope`.
    fn fold(&mut self, scope: &[u32], op: Op, part: fn(&mut Dice, Expression) -> Expression) -> Expression {
        let count = self.rng.u32(2..=4) as usize;
        let parts = scope.iter().take(count).map(|&var| part(self, variable(var)));
        parts.reduce(|left, right| call(op, [left, right])).expect("a scope has a variable")
    }
}
