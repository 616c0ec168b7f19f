//! Constraints that connect values with positions: extremes, element, channel and circuit.

use arcwise_format::Comparison;
use arcwise_format::stated::{Condition, Extreme, Item, Rank};
use arcwise_model::problem::expression::Overflow;
use arcwise_model::problem::{Op, Term};
use arcwise_state::domain::Value;

use super::code::{Code, all, any, apply, eq, fold, le, ne};
use super::{Loaded, Loader, MAX_VALUE};
use crate::element::Element;

impl Loader<'_> {
    pub(crate) fn extremum(&mut self, extreme: Extreme, list: &[Item], condition: &Condition) -> Loaded {
        let terms = self.terms(list)?;
        match (extreme, condition) {
            (Extreme::Maximum, Condition::Compare(Comparison::Le | Comparison::Lt, _))
            | (Extreme::Minimum, Condition::Compare(Comparison::Ge | Comparison::Gt, _)) => {
                terms.iter().try_for_each(|&term| self.claim_condition(term.into(), condition))
            }
            _ => self.claim_condition(extreme_of(extreme, terms), condition),
        }
    }

    pub(crate) fn extremum_index(
        &mut self,
        extreme: Extreme,
        list: &[Item],
        start: Value,
        rank: Rank,
        condition: &Condition,
    ) -> Loaded {
        let terms = self.terms(list)?;
        let value = self.name(extreme_of(extreme, terms.iter().copied()))?;
        if self.tested.is_some() {
            let mut places: Vec<_> = (start..).zip(terms).collect();
            if rank == Rank::Last {
                places.reverse();
            }
            // From the back: this place is taken, or else one of those that follow may be.
            let mut test = any([]);
            for (at, term) in places.into_iter().rev() {
                let (is_extreme, is_met) = (eq(term, value), self.meets(Term::Constant(at), condition)?);
                let passes_on = if rank == Rank::Any { test } else { all([test, ne(term, value)]) };
                test = any([passes_on, all([is_extreme, is_met])]);
            }
            return self.claim(test);
        }
        let index = Term::Variable(self.new_variable(start, last_index(start, terms.len())?).0);
        self.claim_element(&terms, start, index, value)?;
        self.claim_rank(rank, index, start, terms.iter().map(|&term| eq(term, value)).collect())?;
        self.claim_condition(index.into(), condition)
    }

    pub(crate) fn element(
        &mut self,
        list: &[Item],
        start: Value,
        index: Option<&Item>,
        rank: Rank,
        condition: &Condition,
    ) -> Loaded {
        let terms = self.terms(list)?;
        let tests = match (index, rank) {
            (Some(_), Rank::Any) if self.tested.is_none() => Vec::new(),
            _ => terms.iter().map(|&term| self.meets(term, condition)).collect::<Loaded<_>>()?,
        };
        let Some(index) = index.filter(|_| !terms.is_empty()) else { return self.claim(any(tests)) };
        let index = self.term(index)?;
        if self.tested.is_some() {
            self.claim(any((start..).zip(&tests).map(|(at, test)| all([eq(index, at), test.clone()]))))?;
        } else {
            let value = self.chosen_value(&terms, condition)?;
            self.claim_element(&terms, start, index, value)?;
        }
        self.claim_rank(rank, index, start, tests)
    }

    /// A matrix of constants is a table. Any other is a list, with a table from the two indices to its one.
    pub(crate) fn element_matrix(
        &mut self,
        rows: &[Vec<Item>],
        starts: [Value; 2],
        indices: &[Item; 2],
        condition: &Condition,
    ) -> Loaded {
        let terms = self.lists(rows)?.concat();
        if terms.is_empty() {
            return self.claim(any([]));
        }
        let (row, column, width) = (self.term(&indices[0])?, self.term(&indices[1])?, rows[0].len() as Value);
        last_index(starts[0], rows.len()).and(last_index(starts[1], rows[0].len()))?;
        if self.tested.is_some() {
            let is_chosen = |(at, &term): (Value, &Term)| {
                Ok(all([
                    eq(row, starts[0] + at / width),
                    eq(column, starts[1] + at % width),
                    self.meets(term, condition)?,
                ]))
            };
            return (0..)
                .zip(&terms)
                .map(is_chosen)
                .collect::<Loaded<Vec<_>>>()
                .and_then(|tests| self.claim(any(tests)));
        }
        let value = self.chosen_value(&terms, condition)?;
        let cell = |(at, third): (Value, Value)| [starts[0] + at / width, starts[1] + at % width, third];
        if let Some(constants) = constants(&terms) {
            self.claim_rows(&[row, column, value], (0..).zip(constants).flat_map(cell).collect());
            return Ok(());
        }
        let index = Term::Variable(self.new_variable(0, terms.len() as Value - 1).0);
        self.claim_rows(&[row, column, index], (0..terms.len() as Value).flat_map(|at| cell((at, at))).collect());
        self.claim_element(&terms, 0, index, value)
    }

    /// A term for the value of an indexed item, which is claimed to meet the condition.
    fn chosen_value(&mut self, terms: &[Term], condition: &Condition) -> Loaded<Term> {
        if let Condition::Compare(Comparison::Eq, operand) = condition {
            return self.term(operand);
        }
        let values = self.union(terms);
        let var = self.problem.add_variable(values);
        self.claim_condition(var.into(), condition).map(|()| Term::Variable(var.0))
    }

    fn claim_element(&mut self, terms: &[Term], start: Value, index: Term, value: Term) -> Loaded {
        last_index(start, terms.len())?;
        match (constants(terms), index, value) {
            (Some(constants), Term::Variable(_), Term::Variable(_)) => {
                self.claim_rows(&[index, value], (start..).zip(constants).flat_map(<[Value; 2]>::from).collect());
            }
            _ => self.claim_global(Element::counting_from(start), &[&[index, value], terms].concat()),
        }
        Ok(())
    }

    /// Claims that no item before the index passes its test, or none after it.
    fn claim_rank(&mut self, rank: Rank, index: Term, start: Value, tests: Vec<Code>) -> Loaded {
        (start..).zip(tests).try_for_each(|(at, test)| match rank {
            Rank::Any => Ok(()),
            Rank::First => self.claim(any([test.then(Op::Not), le(index, at)])),
            Rank::Last => self.claim(any([test.then(Op::Not), le(at, index)])),
        })
    }

    /// One list is channelled with itself.
    pub(crate) fn channel(&mut self, lists: [&[Item]; 2], starts: [Value; 2]) -> Loaded {
        let (first, second) = (self.terms(lists[0])?, self.terms(lists[1])?);
        let ends = [last_index(starts[0], first.len())?, last_index(starts[1], second.len())?];
        let (is_mutual, is_single) = (first.len() == second.len(), first == second && starts[0] == starts[1]);
        for (i, &x) in (starts[0]..).zip(&first) {
            self.claim_member(x, &[(starts[1], ends[1])], true)?;
            for (j, &y) in (starts[1]..).zip(&second).filter(|&(j, _)| !is_single || i < j) {
                self.claim(if is_mutual { apply(Op::Iff, eq(x, j), eq(y, i)) } else { any([ne(x, j), eq(y, i)]) })?;
            }
        }
        // Matching sees more than the pairs do.
        self.claim_all_different(&first);
        second.iter().filter(|_| is_mutual).try_for_each(|&y| self.claim_member(y, &[(starts[0], ends[0])], true))
    }

    pub(crate) fn channel_value(&mut self, list: &[Item], start: Value, value: &Item) -> Loaded {
        let (terms, value) = (self.terms(list)?, self.term(value)?);
        self.claim_member(value, &[(start, last_index(start, terms.len())?)], true)?;
        (start..).zip(terms).try_for_each(|(at, term)| self.claim(apply(Op::Iff, eq(term, 1), eq(value, at))))
    }
}

pub(crate) fn extreme_of(extreme: Extreme, terms: impl IntoIterator<Item = Term>) -> Code {
    fold(if extreme == Extreme::Minimum { Op::Min } else { Op::Max }, Op::Constant(0), terms)
}

/// The last index of a list.
pub(crate) fn last_index(start: Value, length: usize) -> Loaded<Value> {
    if start.unsigned_abs() > MAX_VALUE as u64 / 2 { Err(Overflow(Op::Add)) } else { Ok(start + length as Value - 1) }
}

fn constants(terms: &[Term]) -> Option<Vec<Value>> {
    terms.iter().map(|&term| if let Term::Constant(constant) = term { Some(constant) } else { None }).collect()
}
