//! Constraints that compare the items of lists.

use std::rc::Rc;

use arcwise_format::Comparison;
use arcwise_format::stated::Item;
use arcwise_model::problem::{Form, Op, Term};
use arcwise_state::domain::{Domain, Value};

use super::code::{Code, all, among, any, apply, compare, eq, implies, le, ne, total};
use super::{Loaded, Loader, pairs};

/// With at most so many values for each item, exceptions are handled value by value, and else pair by pair.
const MAX_VALUES_PER_ITEM: u64 = 4;

impl Loader<'_> {
    pub(super) fn all_different(&mut self, list: &[Item], except: &[Value]) -> Loaded {
        let terms = self.terms(list)?;
        let values = if except.is_empty() { None } else { Some(self.union(&terms)) };
        let Some(values) = values.filter(|values| except.iter().any(|&value| values.contains(value))) else {
            self.claim_all_different(&terms);
            return Ok(());
        };
        if values.size() > MAX_VALUES_PER_ITEM * terms.len() as u64 {
            return pairs(&terms).try_for_each(|(&a, &b)| self.claim(any([ne(a, b), among(a, except)])));
        }
        for &value in values.values().iter().filter(|value| !except.contains(value)) {
            let takers = terms.iter().map(|&term| self.indicator(term, value)).collect::<Loaded<Vec<_>>>()?;
            self.claim(le(total(takers), 1))?;
        }
        Ok(())
    }

    pub(super) fn claim_all_different(&mut self, terms: &[Term]) {
        let form = Form::AllDifferent(self.all_placed(terms));
        self.claim_form(Rc::new(form));
    }

    pub(super) fn all_different_lists(&mut self, lists: &[Vec<Item>], except: &[Vec<Value>]) -> Loaded {
        let lists = self.lists(lists)?;
        pairs(&lists).try_for_each(|(first, second)| {
            let spells = |tuple: &Vec<Value>| all(first.iter().zip(tuple).map(|(&term, &value)| eq(term, value)));
            self.claim(any(first.iter().zip(second).map(|(&a, &b)| ne(a, b)).chain(except.iter().map(spells))))
        })
    }

    pub(super) fn lists(&mut self, lists: &[Vec<Item>]) -> Loaded<Vec<Vec<Term>>> {
        lists.iter().map(|list| self.terms(list)).collect()
    }

    pub(super) fn all_equal(&mut self, list: &[Item], except: &[Value]) -> Loaded {
        let terms = self.terms(list)?;
        if except.is_empty() || terms.is_empty() {
            return terms.windows(2).try_for_each(|pair| self.claim(eq(pair[0], pair[1])));
        }
        let values = self.union(&terms);
        let common = self.problem.add_variable(values);
        terms.iter().try_for_each(|&term| self.claim(any([eq(term, common), among(term, except)])))
    }

    pub(super) fn not_all_equal(&mut self, list: &[Item]) -> Loaded {
        let terms = self.terms(list)?;
        self.claim(any(terms.windows(2).map(|pair| ne(pair[0], pair[1]))))
    }

    pub(super) fn ordered(&mut self, list: &[Item], lengths: Option<&[Item]>, comparison: Comparison) -> Loaded {
        let terms = self.terms(list)?;
        for (at, pair) in terms.windows(2).enumerate() {
            let end = match lengths {
                Some(lengths) => apply(Op::Add, pair[0], self.code(&lengths[at])?),
                None => pair[0].into(),
            };
            self.claim(compare(comparison, end, pair[1]))?;
        }
        Ok(())
    }

    /// A variable for each prefix says that the two lists agree on it.
    pub(super) fn lex(&mut self, lists: &[Vec<Item>], comparison: Comparison) -> Loaded {
        let mut lists = self.lists(lists)?;
        if matches!(comparison, Comparison::Ge | Comparison::Gt) {
            lists.reverse();
        }
        let is_strict = matches!(comparison, Comparison::Lt | Comparison::Gt);
        for pair in lists.windows(2) {
            let mut is_tied = Term::Constant(1);
            for (at, (&a, &b)) in pair[0].iter().zip(&pair[1]).enumerate() {
                let is_last = at + 1 == pair[0].len();
                let order = apply(if is_last && is_strict { Op::Lt } else { Op::Le }, a, b);
                self.claim(if at == 0 { order } else { implies(is_tied, order) })?;
                if !is_last {
                    is_tied = self.name(if at == 0 { le(b, a) } else { all([is_tied.into(), le(b, a)]) })?;
                }
            }
            if is_strict && pair[0].is_empty() {
                self.claim(any([]))?;
            }
        }
        Ok(())
    }

    /// A variable for each value and prefix says that the value occurs in it.
    pub(super) fn precedence(&mut self, list: &[Item], values: Option<&[Value]>, is_covered: bool) -> Loaded {
        let terms = self.terms(list)?;
        let values = match values {
            Some(values) => values.to_vec(),
            None => {
                // No value can occur that has more before it than there are other items.
                let all =
                    Domain::union(terms.iter().map(|&term| self.declared_domain(term)).collect::<Vec<_>>().iter());
                let values: Vec<Value> =
                    (0..all.size().min(terms.len() as u64 + 1)).map(|rank| all.nth(rank)).collect();
                if let Some(&last) = values.last() {
                    terms.iter().try_for_each(|&term| self.claim_member(term, &[(Value::MIN, last)], true))?;
                }
                values
            }
        };
        for pair in values.windows(2) {
            let mut has_occurred = Code(vec![Op::False]);
            for (at, &term) in terms.iter().enumerate() {
                self.claim(any([ne(term, pair[1]), has_occurred.clone()]))?;
                if at + 1 < terms.len() {
                    has_occurred = self.name(any([has_occurred, eq(term, pair[0])]))?.into();
                }
            }
        }
        match values.last().filter(|_| is_covered) {
            Some(&last) => self.claim(any(terms.iter().map(|&term| eq(term, last)))),
            None => Ok(()),
        }
    }

    fn declared_domain(&self, term: Term) -> Domain {
        let Term::Variable(var) = term else { return self.domain(term) };
        let stated = self.native.outline().variables.get(var as usize);
        stated.map_or_else(|| self.domain(term), |&domain| self.declared[domain as usize].clone())
    }
}
