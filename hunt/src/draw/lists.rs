//! The constraints that compare or count the items of lists.

use super::variables::Span;
use super::{Generator, Scale};
use crate::case::as_ranges;
use crate::chance::Chance;
use crate::forms::ORDERS;
use crate::node::{Node, leaf, parent};
use crate::term::{Term, integers};

impl Generator {
    pub fn coefficients(&mut self, count: usize, largest: i64) -> Vec<Term> {
        let least = self.pick(&[-largest, -largest, 1]);
        if self.degree() > 1 {
            return self.amounts(count, (least, largest));
        }
        integers(self.several(count, |g| g.number((least, largest))))
    }

    /// Adds a condition near what the hidden assignment gives.
    pub fn measured(&mut self, node: Node) -> Node {
        let assignment = self.case.under(&self.hidden);
        let value = if assignment.defines(&node) { assignment.measure(node.tag, &node) } else { 0 };
        node.and(self.condition(value as i64))
    }

    /// Up to so many values, all different, ascending.
    pub fn distinct_numbers(&mut self, most: usize, span: Span) -> Vec<i64> {
        let count = self.within(1..=most);
        as_ranges(self.several(count, |g| g.number(span))).into_iter().flat_map(|(low, high)| low..=high).collect()
    }

    pub fn except(&mut self, span: Span) -> Option<Node> {
        self.maybe(3, |g| leaf("except", integers(g.distinct_numbers(2, span))))
    }

    /// At least two, of at least two items.
    pub fn rows(&mut self, span: Span) -> Vec<Vec<Term>> {
        let shapes = [(2, 2), (2, 2), (2, 3), (3, 2), (3, 3), (2, 5), (4, 3)];
        let (height, width) = self.pick(&shapes[..if self.scale == Scale::Middling { 7 } else { 4 }]);
        let first = self.hidden.len();
        if first + height * width > self.most_variables || !self.has_room() || self.one_in(3) {
            return self.several(height, |g| g.items(width, span));
        }
        self.matrices.push((first, vec![height as u32, width as u32]));
        let cell = |g: &mut Generator| {
            let value = g.number(span);
            if g.has_room() { g.declare(value, span) } else { g.item(span) }
        };
        self.several(height, |g| g.several(width, cell))
    }

    pub fn all_different(&mut self, length: usize, span: Span) -> Node {
        let steps = length + self.below(2);
        let span = (span.0, span.0 + (steps as i64 - 1) * self.unit);
        let values: Vec<i64> = self.permutation(steps).iter().map(|&step| span.0 + step as i64 * self.unit).collect();
        let list = match self.rng.bool() {
            true => self.rich_items(length, span),
            false => values[..length].iter().map(|&value| self.item_worth(value, span)).collect(),
        };
        parent("allDifferent", [leaf("list", list)]).and(self.except(span))
    }

    pub fn ordered(&mut self, length: usize, span: Span) -> Node {
        let operator = self.pick(&ORDERS);
        let mut list = self.items(length, (span.0, span.1 + self.unit));
        list.sort_by_key(|item| if operator.starts_with('l') { self.worth(item) } else { -self.worth(item) });
        let lengths = self.maybe(2, |g| leaf("lengths", g.amounts(length - 1, (-g.unit, g.unit))));
        parent("ordered", [leaf("list", list)]).and(lengths).and(leaf("operator", [Term::Word(operator)]))
    }

    pub fn precedence(&mut self, length: usize, span: Span) -> Node {
        // Without values the meaning rests on the domains, which must be small enough to list.
        if self.scale != Scale::Wide && self.one_in(3) {
            let mut list = self.several(length, |g| g.variable(span));
            list.sort_by_key(|item| self.worth(item));
            return parent("precedence", [leaf("list", list)]);
        }
        let mut values = self.distinct_numbers(4, span);
        if values.len() == 1 {
            values.push(values[0] + 1);
        }
        self.mix(&mut values);
        let values = leaf("values", integers(values)).with("covered", self.flag());
        parent("precedence", [leaf("list", self.items(length, span)), values])
    }

    /// The value of a Boolean attribute, if it is given.
    pub fn flag(&mut self) -> Option<Term> {
        self.pick(&[None, None, Some("true"), Some("false")]).map(Term::Word)
    }

    pub fn cardinality(&mut self, length: usize, span: Span) -> Node {
        let (list, numbers, is_variable) = (self.items(length, span), self.distinct_numbers(5, span), self.one_in(5));
        let value = |number| if is_variable { self.item_worth(number, span) } else { Term::Integer(number) };
        let (values, style): (Vec<Term>, _) = (numbers.into_iter().map(value).collect(), self.below(4));
        let occurs = values.iter().map(|value| {
            let count = list.iter().filter(|item| self.worth(item) == self.worth(value)).count() as i64;
            match if style == 3 { self.below(3) } else { style } {
                0 => Term::Integer(count),
                1 => Term::Range((count - self.rng.i64(0..=1)).max(0), count + self.rng.i64(0..=2)),
                _ => self.variable_worth(count, (0, length as i64)),
            }
        });
        let occurs = leaf("occurs", occurs);
        parent("cardinality", [leaf("list", list), leaf("values", values).with("closed", self.flag()), occurs])
    }
}

pub fn lists(rows: Vec<Vec<Term>>) -> Vec<Node> {
    rows.into_iter().map(|row| leaf("list", row)).collect()
}

pub fn matrix(rows: Vec<Vec<Term>>) -> Node {
    leaf("matrix", rows.into_iter().map(Term::Tuple))
}
