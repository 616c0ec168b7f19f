//! Random expressions and conditions.

use super::Generator;
use super::variables::Span;
use crate::case::Language;
use crate::chance::Chance;
use crate::node::{Node, leaf};
use crate::term::{COMPARISONS, Term, call, int, integers};

impl Generator {
    /// How many values may be multiplied within 64 bits, with room for a sum.
    pub fn degree(&self) -> u32 {
        match self.unit {
            ..=1000 => 4,
            1001..=1_000_000 => 2,
            _ => 1,
        }
    }

    pub fn is_xcsp3(&self) -> bool {
        self.case.language == Language::Xcsp3
    }

    /// The number of operands of an operator that XCSP3 gives any number.
    fn arity(&mut self) -> usize {
        if self.is_xcsp3() { self.pick(&[2, 2, 2, 3, 3, 4]) } else { 2 }
    }

    pub fn predicate(&mut self, span: Span) -> Term {
        let depth = self.pick(&[0, 1, 1, 2]);
        if self.rng.bool() { self.common_shape(span) } else { self.truth(depth, span) }
    }

    /// What real models are made of.
    fn common_shape(&mut self, span: Span) -> Term {
        let (x, y, comparison) = (self.variable(span), self.variable(span), self.pick(&COMPARISONS));
        let (gap, spelling) = (int(self.number((-1, 2 * self.unit))), self.below(4));
        let before = |x: &Term, y: &Term| match spelling {
            0 => call("ge", [call("sub", [y.clone(), x.clone()]), gap.clone()]),
            1 => call("gt", [y.clone(), call("add", [gap.clone(), x.clone()])]),
            _ => call("le", [call("add", [x.clone(), gap.clone()]), y.clone()]),
        };
        let distance = |x: &Term, y: &Term| call("abs", [call("sub", [x.clone(), y.clone()])]);
        match self.below(14) {
            0 => call("ne", [x, y]),
            1 => call(comparison, [x, y]),
            2 => before(&x, &y),
            3 => call("or", [before(&x, &y), before(&y, &x)]),
            4 => call("or", [before(&x, &y), before(&self.variable(span), &self.variable(span))]),
            5 => call(comparison, [distance(&x, &y), gap]),
            6 => call(comparison, [distance(&x, &y), distance(&self.variable(span), &self.variable(span))]),
            7 => call("and", [call("ne", [distance(&x, &y), gap]), call("ne", [x, y])]),
            8 => {
                let total = self.chain("add", |g| call("mul", [int(g.rng.i64(-3..=3)), g.variable(span)]));
                call(comparison, [total, int(self.number(span))])
            }
            9 => self.chain("or", |g| call(g.pick(&["eq", "ne", "le", "gt"]), [g.variable(span), int(g.number(span))])),
            10 if self.is_xcsp3() => call("eq", [self.variable((0, 1)), call(comparison, [x, y])]),
            _ => {
                let operator =
                    self.pick(&["add", "sub", "min", "max", "div", "mod", "mul"][..6 + usize::from(self.degree() > 1)]);
                let result = call(operator, [x, y]);
                let value = self.worth(&result);
                call("eq", [self.variable_worth(value, self.around(value)), result])
            }
        }
    }

    /// Two to four parts, joined two at a time.
    fn chain(&mut self, operator: &'static str, part: impl Fn(&mut Generator) -> Term) -> Term {
        (0..self.within(1..=3)).fold(part(self), |left, _| call(operator, [left, part(self)]))
    }

    pub fn truth(&mut self, depth: u32, span: Span) -> Term {
        let (arity, degree) = (self.arity(), self.degree().min(depth + 1));
        match self.below(20) {
            0 if self.is_xcsp3() => self.variable((0, 1)),
            0 => call(self.pick(&["true", "false"]), []),
            1 if self.is_xcsp3() && !self.is_plain => self.integer(depth, degree, span),
            2 | 3 if self.is_xcsp3() => {
                let count = self.within(1..=4);
                let set = Term::Call("set", integers(self.several(count, |g| g.number(span))));
                call(self.pick(&["in", "notin"]), [self.integer(depth, degree, span), set])
            }
            4 => Term::Call(self.pick(&["eq", "ne"]), self.several(arity, |g| g.item(span))),
            5 if depth > 0 => call("not", [self.truth(depth - 1, span)]),
            6 | 7 if depth > 0 && self.is_xcsp3() => {
                call("imp", [self.truth(depth - 1, span), self.truth(depth - 1, span)])
            }
            8..=12 if depth > 0 => {
                let operator = self.pick(&["and", "or", "or", "xor", "iff"]);
                Term::Call(operator, self.several(arity, |g| g.truth(depth - 1, span)))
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
        let operand = |g: &mut Generator| g.integer(depth - 1, degree, span);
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
                Term::Call("mul", self.several(arity, |g| g.integer(depth - 1, degree / arity as u32, span)))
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
