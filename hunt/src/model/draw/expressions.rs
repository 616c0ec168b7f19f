//! Random expressions and conditions.

use super::Generator;
use super::variables::Span;
use crate::chance::Chance;
use crate::model::Language;
use crate::model::node::{Node, leaf, parent};
use crate::model::term::{Term, call, integers};

pub const COMPARISONS: [&str; 6] = ["lt", "le", "ge", "gt", "eq", "ne"];

impl Generator {
    /// How many values may be multiplied within 64 bits, with room for a sum.
    pub fn degree(&self) -> u32 {
        match self.unit {
            ..=1000 => 4,
            1001..=1_000_000 => 2,
            _ => 1,
        }
    }

    fn is_xcsp3(&self) -> bool {
        self.model.language == Language::Xcsp3
    }

    /// The number of operands of an operator that XCSP3 gives any number.
    fn arity(&mut self) -> usize {
        if self.is_xcsp3() { self.pick(&[2, 2, 2, 3, 3, 4]) } else { 2 }
    }

    pub fn intension(&mut self) -> Node {
        let (span, depth) = (self.span(), self.pick(&[0, 1, 1, 2]));
        let expression = if self.one_in(3) { self.common_shape(span) } else { self.truth(depth, span) };
        parent("intension", [leaf("function", [expression])])
    }

    /// What real models are made of.
    fn common_shape(&mut self, span: Span) -> Term {
        let (x, y) = (self.variable(span), self.variable(span));
        let gap = Term::Integer(self.number((0, 2 * self.unit)));
        let before = |x: &Term, y: &Term| call("le", [call("add", [x.clone(), gap.clone()]), y.clone()]);
        match self.below(6) {
            0 => call(self.pick(&COMPARISONS), [x, y]),
            1 => before(&x, &y),
            2 => call("or", [before(&x, &y), before(&y, &x)]),
            3 if self.is_xcsp3() => call("eq", [self.variable((0, 1)), call(self.pick(&COMPARISONS), [x, y])]),
            _ => {
                let operator =
                    self.pick(&["add", "sub", "min", "max", "div", "mod", "mul"][..6 + usize::from(self.degree() > 1)]);
                let result = call(operator, [x, y]);
                let value = self.worth(&result);
                call("eq", [self.variable_worth(value, self.around(value)), result])
            }
        }
    }

    pub fn truth(&mut self, depth: u32, span: Span) -> Term {
        let (arity, degree) = (self.arity(), self.degree().min(depth + 1));
        match self.below(20) {
            0 if self.is_xcsp3() => self.variable((0, 1)),
            1 if self.is_xcsp3() && !self.is_plain => self.integer(depth, degree, span),
            2 | 3 if self.is_xcsp3() => {
                let count = self.within(1..=4);
                let set = Term::Call("set", integers(self.several(count, |generator| generator.number(span))));
                call(self.pick(&["in", "notin"]), [self.integer(depth, degree, span), set])
            }
            4 => Term::Call(self.pick(&["eq", "ne"]), self.several(arity, |generator| generator.item(span))),
            5 if depth > 0 => call("not", [self.truth(depth - 1, span)]),
            6 | 7 if depth > 0 && self.is_xcsp3() => {
                call("imp", [self.truth(depth - 1, span), self.truth(depth - 1, span)])
            }
            8..=12 if depth > 0 => {
                let operator = self.pick(&["and", "or", "or", "xor", "iff"]);
                Term::Call(operator, self.several(arity, |generator| generator.truth(depth - 1, span)))
            }
            _ => {
                let left = self.integer(depth, degree, span);
                let near = self.worth(&left) + self.rng.i64(-1..=1);
                let right = if self.one_in(3) { Term::Integer(near) } else { self.integer(depth / 2, degree, span) };
                call(self.pick(&COMPARISONS), [left, right])
            }
        }
    }

    /// It multiplies at most `degree` values.
    pub fn integer(&mut self, depth: u32, degree: u32, span: Span) -> Term {
        if depth == 0 || self.one_in(6) {
            return self.item(span);
        }
        let arity = self.arity();
        let operand = |generator: &mut Generator| generator.integer(depth - 1, degree, span);
        let small = Term::Integer(self.rng.i64(-3..=3));
        match self.below(16) {
            0 | 1 => call(self.pick(&["neg", "abs"]), [operand(self)]),
            2 => call("if", [self.truth(depth - 1, span), operand(self), operand(self)]),
            3 if self.is_xcsp3() => self.truth(depth - 1, span),
            4 if self.is_xcsp3() => call("dist", [operand(self), operand(self)]),
            5 if self.is_xcsp3() && degree > 1 => call("sqr", [self.integer(depth - 1, degree / 2, span)]),
            6 if degree > 1 && self.unit == 1 => {
                call("pow", [self.item(span), call("min", [self.item((-1, 3)), Term::Integer(degree.into())])])
            }
            7 | 8 if degree > 1 => {
                let arity = arity.min(degree as usize);
                Term::Call(
                    "mul",
                    self.several(arity, |generator| generator.integer(depth - 1, degree / arity as u32, span)),
                )
            }
            7..=9 => call(self.pick(&["mul", "mul", "div", "mod"]), [operand(self), small]),
            10 | 11 => call(self.pick(&["sub", "sub", "div", "mod"]), [operand(self), operand(self)]),
            _ => Term::Call(self.pick(&["add", "add", "min", "max"]), self.several(arity, operand)),
        }
    }

    pub fn around(&self, value: i64) -> Span {
        let reach = if value.abs() > 100 { 2 * self.unit } else { 2 };
        (value - reach, value + reach)
    }

    /// A pair such as `(le,4)`, which the value meets or nearly does.
    pub fn condition_near(&mut self, value: i64) -> Term {
        let near = value + self.pick(&[0, 0, 0, 1, -1, 2]);
        let (operator, operand) = match self.below(10) {
            0 | 1 => {
                (self.pick(&["in", "in", "notin"]), Term::Range(near - self.rng.i64(0..=2), near + self.rng.i64(0..=1)))
            }
            2 => (self.pick(&["in", "notin"]), Term::Set(integers([near - 3, near, near + self.rng.i64(1..=2)]))),
            3 | 4 => ("eq", self.amount_worth(value, self.around(value))),
            _ => (self.pick(&COMPARISONS), self.amount_worth(near, self.around(near))),
        };
        Term::Tuple(vec![Term::Word(operator), operand])
    }

    pub fn condition(&mut self, value: i64) -> Node {
        leaf("condition", [self.condition_near(value)])
    }
}
