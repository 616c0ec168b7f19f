//! The forms of XCSP3 constraint, and those that compare or count the items of lists.

use super::variables::{Span, as_ranges};
use super::{Generator, Scale};
use crate::chance::Chance;
use crate::model::node::{Node, leaf, parent};
use crate::model::term::{STAR, Term, call, integers};

const ORDERS: [&str; 4] = ["lt", "le", "ge", "gt"];

/// An XCSP3 constraint, with all its variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Intension,
    /// Supports or conflicts, starred or not, unary too.
    Extension,
    /// Intension, extension and allDifferent on symbolic variables.
    Symbolic,
    Regular,
    Mdd,
    AllDifferent,
    AllDifferentLists,
    AllDifferentMatrix,
    AllEqual,
    Ordered,
    /// On lists or a matrix.
    Lex,
    Precedence,
    Sum,
    Count,
    NValues,
    Cardinality,
    /// `minimum` and `maximum`.
    Extremum,
    /// `minimumArg` and `maximumArg`.
    ExtremumIndex,
    Element,
    ElementMatrix,
    /// On one list, two lists, or a list and a value.
    Channel,
    NoOverlap,
    Cumulative,
    BinPacking,
    Knapsack,
    Circuit,
    Instantiation,
    Clause,
}

impl Form {
    #[rustfmt::skip]
    pub const ALL: [Form; 28] = {
        use Form::*;
        [
            Intension, Extension, Symbolic, Regular, Mdd, AllDifferent, AllDifferentLists, AllDifferentMatrix, AllEqual,
            Ordered, Lex, Precedence, Sum, Count, NValues, Cardinality, Extremum, ExtremumIndex, Element, ElementMatrix,
            Channel, NoOverlap, Cumulative, BinPacking, Knapsack, Circuit, Instantiation, Clause,
        ]
    };
}

impl Generator {
    pub fn constraint(&mut self, form: Form) -> Node {
        let (length, span) = (self.length(), self.span());
        match form {
            Form::Intension => self.intension(),
            Form::Extension => self.extension(length.min(4), span),
            Form::Symbolic => self.symbolic(),
            Form::Regular => self.regular(length, span),
            Form::Mdd => self.mdd(length, span),
            Form::AllDifferent => self.all_different(length, span),
            Form::AllDifferentLists => {
                let rows = self.rows(span);
                let row = self.pick(&rows);
                let except =
                    self.maybe(3, |g| leaf("except", [Term::Tuple(integers(row.iter().map(|item| g.worth(item))))]));
                parent("allDifferent", lists(rows)).and(except)
            }
            Form::AllDifferentMatrix => {
                let span = (span.0, span.1 + self.unit);
                parent("allDifferent", [matrix(self.rows(span))]).and(self.except(span))
            }
            Form::AllEqual => {
                let (value, except) = (self.number(span), self.except(span));
                let list = self.several(length, |g| {
                    if g.one_in(4) { g.rich_items(1, span).remove(0) } else { g.item_worth(value, span) }
                });
                parent("allEqual", [leaf("list", list)]).and(except)
            }
            Form::Ordered => self.ordered(length.max(2), span),
            Form::Lex => {
                let rows = self.rows(span);
                let children = if self.one_in(3) { vec![matrix(rows)] } else { lists(rows) };
                parent("lex", children).and(leaf("operator", [Term::Word(self.pick(&ORDERS))]))
            }
            Form::Precedence => self.precedence(length, span),
            Form::Sum => {
                let (list, largest) = (self.rich_items(length, span), self.pick(&[1, 3, 3, 20]));
                let coefficients = (!self.one_in(3)).then(|| leaf("coeffs", self.coefficients(length, largest)));
                self.measured(parent("sum", [leaf("list", list)]).and(coefficients))
            }
            Form::Count => {
                let (list, count) = (self.rich_items(length, span), self.pick(&[1, 1, 2, 3]));
                let values = self.amounts(count, span);
                self.measured(parent("count", [leaf("list", list), leaf("values", values)]))
            }
            Form::NValues => {
                let node = parent("nValues", [leaf("list", self.rich_items(length, span))]).and(self.except(span));
                self.measured(node)
            }
            Form::Cardinality => self.cardinality(length, span),
            Form::Extremum => {
                let node = parent(self.pick(&["minimum", "maximum"]), [leaf("list", self.rich_items(length, span))]);
                self.measured(node)
            }
            Form::ExtremumIndex => self.extremum_index(length, span),
            Form::Element => self.element(length, span),
            Form::ElementMatrix => self.element_matrix(span),
            Form::Channel => self.channel(length),
            Form::NoOverlap => self.no_overlap(length.max(2)),
            Form::Cumulative => self.cumulative(length),
            Form::BinPacking => self.bin_packing(length),
            Form::Knapsack => self.knapsack(length),
            Form::Circuit => self.circuit(length.max(2)),
            Form::Instantiation => {
                let list = self.items(length.min(2), span);
                let values =
                    list.iter().map(|item| if self.one_in(5) { STAR } else { Term::Integer(self.worth(item)) });
                let values = leaf("values", values.collect::<Vec<_>>());
                parent("instantiation", [leaf("list", list), values])
            }
            Form::Clause => {
                let literal = |g: &mut Generator| {
                    if g.rng.bool() { g.variable((0, 1)) } else { call("not", [g.variable((0, 1))]) }
                };
                parent("clause", [leaf("list", self.several(length.min(4), literal))])
            }
        }
    }

    pub fn coefficients(&mut self, count: usize, largest: i64) -> Vec<Term> {
        let least = self.pick(&[-largest, -largest, 1]);
        if self.degree() > 1 {
            return self.amounts(count, (least, largest));
        }
        integers(self.several(count, |g| g.number((least, largest))))
    }

    /// Adds a condition near what the hidden assignment gives.
    fn measured(&mut self, node: Node) -> Node {
        let assignment = self.model.under(&self.hidden);
        let value = if assignment.defines(&node) { assignment.measure(node.tag, &node) } else { 0 };
        node.and(self.condition(value as i64))
    }

    /// Up to so many values, all different, ascending.
    pub fn distinct_numbers(&mut self, most: usize, span: Span) -> Vec<i64> {
        let count = self.within(1..=most);
        as_ranges(self.several(count, |g| g.number(span))).into_iter().flat_map(|(low, high)| low..=high).collect()
    }

    fn except(&mut self, span: Span) -> Option<Node> {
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

    fn all_different(&mut self, length: usize, span: Span) -> Node {
        let steps = length as i64 + self.rng.i64(0..=1);
        let span = (span.0, span.0 + (steps - 1) * self.unit);
        let mut values: Vec<i64> = (0..steps).map(|step| span.0 + step * self.unit).collect();
        self.mix(&mut values);
        let list = match self.rng.bool() {
            true => self.rich_items(length, span),
            false => values[..length].iter().map(|&value| self.item_worth(value, span)).collect(),
        };
        parent("allDifferent", [leaf("list", list)]).and(self.except(span))
    }

    fn ordered(&mut self, length: usize, span: Span) -> Node {
        let operator = self.pick(&ORDERS);
        let mut list = self.items(length, (span.0, span.1 + self.unit));
        list.sort_by_key(|item| if operator.starts_with('l') { self.worth(item) } else { -self.worth(item) });
        let lengths = self.maybe(2, |g| leaf("lengths", g.amounts(length - 1, (-g.unit, g.unit))));
        parent("ordered", [leaf("list", list)]).and(lengths).and(leaf("operator", [Term::Word(operator)]))
    }

    fn precedence(&mut self, length: usize, span: Span) -> Node {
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

    fn cardinality(&mut self, length: usize, span: Span) -> Node {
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
        let occurs = leaf("occurs", occurs.collect::<Vec<_>>());
        parent("cardinality", [leaf("list", list), leaf("values", values).with("closed", self.flag()), occurs])
    }
}

fn lists(rows: Vec<Vec<Term>>) -> Vec<Node> {
    rows.into_iter().map(|row| leaf("list", row)).collect()
}

pub fn matrix(rows: Vec<Vec<Term>>) -> Node {
    leaf("matrix", rows.into_iter().map(Term::Tuple).collect::<Vec<_>>())
}
