//! The catalog globals of XCSP 2.1.

use super::Generator;
use super::expressions::COMPARISONS;
use crate::chance::Chance;
use crate::model::node::{Node, leaf, parent};
use crate::model::term::{Term, integers};

fn single(term: Term) -> Node {
    leaf("single", [term])
}

impl Generator {
    pub fn global(&mut self) -> Node {
        let (length, span) = (self.length(), self.span());
        let list = |g: &mut Generator| leaf("items", g.items(length, span));
        let count = |g: &mut Generator| g.item((0, length as i64));
        match self.below(12) {
            0 => parent(
                "among",
                [single(count(self)), list(self), leaf("items", integers(self.distinct_numbers(3, span)))],
            ),
            1 | 2 => {
                let (count, value) = (Term::Integer(self.rng.i64(0..=length as i64)), Term::Integer(self.number(span)));
                parent(self.pick(&["atleast", "atmost"]), [single(count), list(self), single(value)])
            }
            3 => {
                let (list, values) = (list(self), self.distinct_numbers(3, span));
                let pair = |value| Term::Tuple(vec![Term::Integer(value), self.item((0, 2))]);
                parent("global_cardinality", [list, leaf("items", values.into_iter().map(pair).collect::<Vec<_>>())])
            }
            4 => parent("nvalue", [single(count(self)), list(self)]),
            5 => parent("nvalues", [list(self), single(Term::Word(self.pick(&COMPARISONS))), single(count(self))]),
            6 => parent("not_all_equal", [list(self)]),
            7 | 8 => parent(self.pick(&["lex_less", "lex_lesseq"]), [list(self), list(self)]),
            9 => parent("disjunctive", [leaf("items", self.several(length.min(4), |g| g.side(false)))]),
            10 => {
                let dimensions = self.within(1..=2);
                let boxes = self.several(length.min(3), |g| Term::Set(g.several(dimensions, |g| g.side(true))));
                parent("diffn", [leaf("items", boxes)])
            }
            _ => self.intension(),
        }
    }

    /// An origin, a size and perhaps an end. The catalog has no negative sizes.
    fn side(&mut self, has_end: bool) -> Term {
        let (horizon, size) = ((0, 5 * self.unit), self.number((0, 2 * self.unit)));
        let origin = self.item(horizon);
        let size = match self.amount_worth(size, (0, 2 * self.unit)) {
            Term::Variable(variable) if self.model.variables[variable as usize].domain[0].0 < 0 => Term::Integer(size),
            term => term,
        };
        let end = has_end.then(|| self.item_worth(self.worth(&origin) + self.worth(&size), horizon));
        Term::Tuple([origin, size].into_iter().chain(end).collect())
    }
}
