//! Constraints that compare the items of lists.

use arcwise_format::Comparison;
use arcwise_format::stated::Item;
use arcwise_model::problem::{Op, Term};
use arcwise_state::domain::{Domain, Value};

use super::code::{Code, all, among, any, apply, compare, eq, implies, le, ne};
use super::{Loaded, Loader, pairs};

impl Loader<'_> {
    pub(crate) fn all_different_lists(&mut self, lists: &[Vec<Item>], except: &[Vec<Value>]) -> Loaded {
        let lists = self.lists(lists)?;
        pairs(&lists).try_for_each(|(first, second)| {
            self.claim(any(first.iter().zip(second).map(|(&a, &b)| ne(a, b)).chain(matches(first, except))))
        })
    }

    pub(crate) fn all_equal_lists(&mut self, lists: &[Vec<Item>], except: &[Vec<Value>]) -> Loaded {
        let lists = self.lists(lists)?;
        let agree = |first: &[Term], second: &[Term]| all(first.iter().zip(second).map(|(&a, &b)| eq(a, b)));
        if except.is_empty() {
            return lists.windows(2).try_for_each(|pair| self.claim(agree(&pair[0], &pair[1])));
        }
        let excepted = lists.iter().map(|list| self.name(any(matches(list, except)))).collect::<Loaded<Vec<_>>>()?;
        pairs(&lists.iter().zip(excepted).collect::<Vec<_>>())
            .try_for_each(|(a, b)| self.claim(any([a.1.into(), b.1.into(), agree(a.0, b.0)])))
    }

    pub(crate) fn lists(&mut self, lists: &[Vec<Item>]) -> Loaded<Vec<Vec<Term>>> {
        lists.iter().map(|list| self.terms(list)).collect()
    }

    pub(crate) fn all_equal(&mut self, list: &[Item], except: &[Value]) -> Loaded {
        let terms = self.terms(list)?;
        if except.is_empty() || terms.is_empty() {
            return terms.windows(2).try_for_each(|pair| self.claim(eq(pair[0], pair[1])));
        }
        if self.tested.is_some() {
            return pairs(&terms)
                .try_for_each(|(&a, &b)| self.claim(any([eq(a, b), among(a, except), among(b, except)])));
        }
        let values = self.union(&terms);
        let common = self.problem.add_variable(values);
        terms.iter().try_for_each(|&term| self.claim(any([eq(term, common), among(term, except)])))
    }

    pub(crate) fn not_all_equal(&mut self, list: &[Item]) -> Loaded {
        let terms = self.terms(list)?;
        self.claim(any(terms.windows(2).map(|pair| ne(pair[0], pair[1]))))
    }

    pub(crate) fn ordered(&mut self, list: &[Item], lengths: Option<&[Item]>, comparison: Comparison) -> Loaded {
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
    pub(crate) fn lex(&mut self, lists: &[Vec<Item>], comparison: Comparison) -> Loaded {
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
    pub(crate) fn precedence(&mut self, list: &[Item], values: Option<&[Value]>, is_covered: bool) -> Loaded {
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

/// For each tuple, whether the terms have its values.
fn matches(terms: &[Term], tuples: &[Vec<Value>]) -> impl Iterator<Item = Code> {
    tuples.iter().map(|tuple| all(terms.iter().zip(tuple).map(|(&term, &value)| eq(term, value))))
}
