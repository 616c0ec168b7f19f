//! Sums, and the constraints that count: each becomes a sum over variables of 0 or 1.

use arcwise_format::stated::{Arc, Condition, Item, Occurs};
use arcwise_model::problem::{Op, Term};
use arcwise_state::domain::{Domain, Value};

use super::code::{Code, all, among, any, apply, eq, le, ne, total};
use super::{Loaded, Loader};

/// With more values than this for each item, distinct values are counted by their first occurrences.
pub(super) const MAX_VALUES_PER_ITEM: u64 = 8;

impl Loader<'_> {
    pub(crate) fn sum(&mut self, list: &[Item], coefficients: Option<&[Item]>, condition: &Condition) -> Loaded {
        let products = self.products(list, coefficients)?;
        let sum = self.linearised(total(products))?;
        self.claim_condition(sum, condition)
    }

    pub(crate) fn flow(&mut self, list: &[Item], arcs: &[Arc], balance: &[Item]) -> Loaded {
        // For each node, the flows that leave it and those that enter it.
        let mut sides = vec![[Vec::new(), Vec::new()]; balance.len()];
        for (flow, arc) in self.terms(list)?.into_iter().zip(arcs) {
            sides[arc.tail][0].push(flow);
            sides[arc.head][1].push(flow);
        }
        sides.into_iter().zip(balance).try_for_each(|([leaving, entering], balance)| {
            let balance = self.code(balance)?;
            self.claim(eq(apply(Op::Sub, total(leaving), total(entering)), balance))
        })
    }

    /// Each item times its coefficient.
    pub(crate) fn products(&mut self, list: &[Item], coefficients: Option<&[Item]>) -> Loaded<Vec<Code>> {
        let product = |(at, item)| {
            let code = self.code(item)?;
            coefficients.map_or(Ok(code.clone()), |coefficients: &[Item]| {
                Ok(apply(Op::Mul, code, self.code(&coefficients[at])?))
            })
        };
        list.iter().enumerate().map(product).collect()
    }

    pub(crate) fn count(&mut self, list: &[Item], values: &[Item], condition: &Condition) -> Loaded {
        let (terms, values) = (self.terms(list)?, self.terms(values)?);
        let count = self.occurrences(&terms, &values)?;
        self.claim_condition(count, condition)
    }

    /// Linear code for the number of terms that equal one of the values.
    pub(super) fn occurrences(&mut self, terms: &[Term], values: &[Term]) -> Loaded<Code> {
        let matches = |&term: &Term| match *values {
            [Term::Constant(value)] => self.indicator(term, value),
            _ => self.name(any(values.iter().map(|&value| eq(term, value)))).map(Code::from),
        };
        terms.iter().map(matches).collect::<Loaded<Vec<_>>>().map(total)
    }

    pub(crate) fn n_values(&mut self, list: &[Item], except: &[Value], condition: &Condition) -> Loaded {
        let terms = self.terms(list)?;
        let count = self.distinct_values(&terms, except)?;
        self.claim_condition(count, condition)
    }

    /// Linear code for the number of values that the terms take.
    pub(crate) fn distinct_values(&mut self, terms: &[Term], except: &[Value]) -> Loaded<Code> {
        let values = self.union(terms);
        let tests: Vec<Code> = if values.size() <= MAX_VALUES_PER_ITEM * terms.len() as u64 {
            let is_used = |&value: &Value| {
                any(terms.iter().filter(|&&term| self.domain(term).contains(value)).map(|&term| eq(term, value)))
            };
            values.values().iter().filter(|value| !except.contains(value)).map(is_used).collect()
        } else {
            let is_first = |(at, &term): (usize, &Term)| {
                all(terms[..at].iter().map(|&other| ne(other, term)).chain([among(term, except).then(Op::Not)]))
            };
            terms.iter().enumerate().map(is_first).collect()
        };
        tests.into_iter().map(|test| self.name(test)).collect::<Loaded<Vec<_>>>().map(total)
    }

    pub(crate) fn cardinality(&mut self, list: &[Item], values: &[Item], occurs: &[Occurs], is_closed: bool) -> Loaded {
        let (terms, values) = (self.terms(list)?, self.terms(values)?);
        let constant = |term: &Term| if let Term::Constant(value) = *term { Some(value) } else { None };
        let constants: Option<Vec<Value>> = values.iter().map(constant).collect();
        for &term in terms.iter().filter(|_| is_closed) {
            match &constants {
                Some(constants) => self.claim_member(term, Domain::from_values(constants.clone()).ranges(), true)?,
                None => self.claim(any(values.iter().map(|&value| eq(term, value))))?,
            }
        }
        let mut exact = Vec::new();
        for (&value, occurs) in values.iter().zip(occurs) {
            let count = self.occurrences(&terms, &[value])?;
            match occurs {
                Occurs::Between(low, high) => self.claim_between(count, (*low, *high))?,
                Occurs::Exactly(item) => {
                    exact.push(self.term(item)?);
                    self.claim(eq(count, exact[exact.len() - 1]))?;
                }
            }
        }
        // The separate counts never see that together they count each item once at most.
        let distinct = constants.map(Domain::from_values).filter(|set| set.size() == exact.len() as u64);
        match distinct.filter(|_| exact.len() == values.len()) {
            Some(set) if self.union(&terms).without(&set).size() == 0 => {
                self.claim(eq(total(exact), terms.len() as Value))
            }
            Some(_) => self.claim(le(total(exact), terms.len() as Value)),
            None => Ok(()),
        }
    }
}
