//! The objectives of XCSP3.

use super::{Generator, Scale};
use crate::chance::Chance;
use crate::node::{Node, leaf, parent};
use crate::term::Term;

impl Generator {
    pub fn objective(&mut self) -> Node {
        self.mentioned.clear();
        let (tag, span) = (self.pick(&["minimize", "maximize"]), self.span());
        let kind =
            self.pick(&["expression", "expression", "sum", "sum", "sum", "product", "minimum", "maximum", "nValues"]);
        if kind == "expression" {
            let term = match self.below(12) {
                0 => Term::Integer(self.number(span)),
                1..=5 => self.variable(span),
                _ => self.integer(2, self.degree().min(2), span),
            };
            return parent(tag, [leaf("list", [term])]).with("type", self.maybe(4, |_| Term::Word(kind)));
        }
        let length = match kind {
            "product" => self.length().min(self.degree().min(3) as usize),
            _ if self.scale == Scale::Middling => self.within(4..=self.most_variables),
            _ => self.length(),
        };
        let (list, largest) = (self.rich_items(length, span), self.pick(&[2, 5, 40]));
        let coefficients = match kind {
            "sum" => (!self.one_in(4)).then(|| self.coefficients(length, largest)),
            _ => self.maybe(4, |g| g.several(length, |g| Term::Integer(g.rng.i64(-2..=3)))),
        };
        parent(tag, [leaf("list", list)])
            .and(coefficients.map(|terms| leaf("coeffs", terms)))
            .with("type", Term::Word(kind))
    }
}
