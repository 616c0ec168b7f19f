//! The forms of constraint: how each is drawn, and what it means.
//!
//! A new form takes a variant and an arm in each of the two matches here. Its XCSP3 text, its groups and its shrinking
//! follow from the shape of its [`Node`].

use crate::by_hand::intension;
use crate::case::Language;
use crate::chance::Chance;
use crate::draw::{Generator, lists, matrix};
use crate::meaning::{Assignment, are_apart, count, cycle_length, ranked, start_of};
use crate::node::{Node, leaf, parent};
use crate::term::{STAR, Term, call, compare, integers, pairwise};

pub const ORDERS: [&str; 4] = ["lt", "le", "ge", "gt"];

/// A constraint of XCSP3, with all its variants.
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
    AllEqualLists,
    Flow,
    HybridTable,
    /// `regular` and `mdd` with conditions in their transitions.
    OnConditions,
    /// Connectives on constraints of all forms, and reification.
    Logic,
}

impl Form {
    #[rustfmt::skip]
    pub const ALL: [Form; 33] = {
        use Form::*;
        [
            Intension, Extension, Symbolic, Regular, Mdd, AllDifferent, AllDifferentLists, AllDifferentMatrix, AllEqual,
            Ordered, Lex, Precedence, Sum, Count, NValues, Cardinality, Extremum, ExtremumIndex, Element, ElementMatrix,
            Channel, NoOverlap, Cumulative, BinPacking, Knapsack, Circuit, Instantiation, Clause, AllEqualLists,
            Flow, HybridTable, OnConditions, Logic,
        ]
    };
}

impl Language {
    /// The forms of which it can state some variant. One that stands twice is drawn twice as often.
    pub fn forms(self) -> &'static [Form] {
        use Form::*;
        match self {
            Language::Xcsp3 => &Form::ALL,
            Language::Xcsp2 => {
                &[Extension, Extension, Extension, Intension, Intension, AllDifferent, Sum, Element, Cumulative]
            }
            Language::Catalog => &[Intension, Count, Count, NValues, NValues, Cardinality, Lex, NoOverlap],
            Language::WeightedXcsp => &[Intension, Extension, AllDifferent, Sum, Count, NValues, Lex, NoOverlap],
            Language::Wcsp | Language::Cfn => &[],
        }
    }
}

impl Generator {
    pub fn constraint(&mut self, form: Form) -> Node {
        let (length, span) = (self.length(), self.span());
        match form {
            Form::Intension => intension(self.predicate(span)),
            Form::Extension => self.extension(length.min(4), span),
            Form::Symbolic => self.symbolic(),
            Form::Regular => self.regular(length, span),
            Form::Mdd => self.mdd(length, span),
            Form::AllDifferent => self.all_different(length, span),
            Form::AllDifferentLists | Form::AllEqualLists => {
                let rows = self.rows(span);
                let row = self.pick(&rows);
                let except =
                    self.maybe(3, |g| leaf("except", [Term::Tuple(integers(row.iter().map(|item| g.worth(item))))]));
                parent(if form == Form::AllEqualLists { "allEqual" } else { "allDifferent" }, lists(rows)).and(except)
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
                let values = leaf("values", values);
                parent("instantiation", [leaf("list", list), values])
            }
            Form::Flow => self.flow(length, span),
            Form::HybridTable => self.hybrid_table(length.min(4), span),
            Form::OnConditions => self.on_conditions(length, span),
            Form::Logic => self.logic(2),
            Form::Clause => {
                let literal = |g: &mut Generator| {
                    if g.rng.bool() { g.variable((0, 1)) } else { call("not", [g.variable((0, 1))]) }
                };
                parent("clause", [leaf("list", self.several(length.min(4), literal))])
            }
        }
    }
}

impl Assignment<'_> {
    pub fn satisfies(self, node: &Node) -> bool {
        if node.is_logic() || !self.defines(node) {
            return node.is_logic() && self.connects(node);
        }
        let list = self.list(node, "list");
        let start = node.child("list").map_or(0, start_of);
        let meets = |value| self.meets(&node.terms_of("condition")[0], value);
        match node.tag {
            "intension" => self.list(node, "function")[0] != 0,
            "extension" => {
                let rows = &node.children[1];
                let is_taken = |row: &Term| match node.is_hybrid() {
                    true => row.parts().iter().zip(&list).all(|(cell, &item)| self.fits_cell(cell, item, &list)),
                    false => self.matches(row, &list),
                };
                rows.terms.iter().any(is_taken) == (rows.tag == "supports")
            }
            "regular" | "mdd" => self.is_accepted(node, &list),
            "allDifferent" => self.all_differ(node),
            "allEqual" if node.all("list").count() > 1 => {
                let is_excepted = |items: &[i128]| node.terms_of("except").iter().any(|it| self.matches(it, items));
                pairwise(&self.lines(node)[0], |a, b| a == b || is_excepted(a) || is_excepted(b))
            }
            "flow" => {
                let balance = self.list(node, "balance");
                balance == self.net_flows(node, balance.len())
                    && (node.child("weights").is_none() || meets(self.scaled(node, "weights").iter().sum()))
            }
            "allEqual" => self.distinct(node).len() <= 1,
            "ordered" => {
                let (lengths, operator) = (self.list(node, "lengths"), node.terms_of("operator")[0].word());
                (1..list.len()).all(|i| compare(operator, list[i - 1] + lengths.get(i - 1).unwrap_or(&0), list[i]))
            }
            "lex" => {
                let operator = node.terms_of("operator")[0].word();
                self.lines(node).iter().all(|lines| lines.windows(2).all(|two| compare(operator, &two[0], &two[1])))
            }
            "precedence" => self.precede(node, &list),
            "sum" | "count" | "nValues" | "minimum" | "maximum" => meets(self.measure(node.tag, node)),
            "cardinality" => {
                let values = self.list(node, "values");
                let is_closed = node.children[1].keyword("closed") == Some("true");
                let occurs = |(value, occurs)| self.matches(occurs, &[count(&list, &[value])]);
                values.iter().copied().zip(node.terms_of("occurs")).all(occurs)
                    && (!is_closed || list.iter().all(|item| values.contains(item)))
            }
            "minimumArg" | "maximumArg" => {
                let extreme = self.measure(&node.tag[..7], node);
                ranked(&list, start, node.keyword("rank"), |item| item == extreme).into_iter().any(meets)
            }
            "element" => self.has_element(node, &list, start),
            "channel" => self.is_channel(node, &list, start),
            "noOverlap" => {
                let rows = |tag| node.terms_of(tag).iter().map(|term| self.row(term));
                let boxes = rows("origins").zip(rows("lengths"));
                self.ends_fit(node) && are_apart(boxes, node.keyword("zeroIgnored") != Some("false"))
            }
            "cumulative" => self.loads(node).is_some_and(|loads| loads.into_iter().all(meets)),
            "binPacking" => self.is_packed(node, &list),
            "knapsack" => (["weights", "profits"].into_iter().zip(node.all("condition")))
                .all(|(tag, condition)| self.meets(&condition.terms[0], self.scaled(node, tag).iter().sum())),
            "circuit" => {
                cycle_length(&list, start).is_some_and(|size| self.list(node, "size").iter().all(|&s| s == size))
            }
            "instantiation" => {
                list.iter().zip(node.terms_of("values")).all(|(&item, cell)| self.matches(cell, &[item]))
            }
            "clause" => list.iter().any(|&literal| literal != 0),
            other => unreachable!("{other} is no constraint"),
        }
    }
}
