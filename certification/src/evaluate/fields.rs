//! The fields of a constraint with each item replaced by its value, to be taken in order.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::Assignment;
use super::expression::{NoValue, Value, apply};
use crate::Result;
use crate::limits::BITS;
use crate::problem::{CONDITIONS, Field, Word, terms};

#[derive(PartialEq)]
pub enum Term {
    Value(BigInt),
    Nil,
    Range(i64, i64),
}

pub struct Fields(std::vec::IntoIter<Vec<Term>>);

/// An entry of `CONDITIONS`, and its operand or its set.
pub struct Condition(&'static str, Vec<Term>);

impl Fields {
    /// `None` if an item is undefined.
    pub fn evaluate<'a>(fields: impl IntoIterator<Item = &'a Field>, assignment: &Assignment) -> Result<Option<Self>> {
        let (mut evaluated, mut lack) = (Vec::new(), None);
        for field in fields {
            let mut values = Vec::new();
            for term in terms(field) {
                match *term {
                    [Word::Nil] => values.push(Term::Nil),
                    [Word::Range(low, high)] => values.push(Term::Range(low, high)),
                    _ => match run(term, assignment)? {
                        Ok(value) => values.push(Term::Value(value)),
                        Err(NoValue::Undefined) => return Ok(None),
                        Err(NoValue::TooLarge) => lack = Some(BITS.refusal()),
                    },
                }
            }
            evaluated.push(values);
        }
        lack.map_or(Ok(Some(Fields(evaluated.into_iter()))), Err)
    }

    pub fn remaining(&self) -> usize {
        self.0.len()
    }

    pub fn terms(&mut self) -> Result<Vec<Term>> {
        self.0.next().ok_or_else(|| "a part is missing".into())
    }

    pub fn items(&mut self) -> Result<Vec<BigInt>> {
        self.optional()?.ok_or_else(|| "a list is missing".into())
    }

    pub fn optional(&mut self) -> Result<Option<Vec<BigInt>>> {
        let terms = self.terms()?;
        (terms != [Term::Nil]).then(|| terms.into_iter().map(Term::value).collect()).transpose()
    }

    pub fn item(&mut self) -> Result<BigInt> {
        self.items().and_then(single)
    }

    pub fn optional_item(&mut self) -> Result<Option<BigInt>> {
        self.optional()?.map(single).transpose()
    }

    /// A position, a count or the code of a choice.
    pub fn code(&mut self) -> Result<usize> {
        usize::try_from(self.item()?).map_err(|_| "a code is out of range".into())
    }

    pub fn choice(&mut self, names: &[&'static str]) -> Result<&'static str> {
        names.get(self.code()?).copied().ok_or_else(|| "a code is out of range".into())
    }

    pub fn flag(&mut self) -> Result<bool> {
        Ok(self.code()? != 0)
    }

    pub fn condition(&mut self) -> Result<Condition> {
        let mut terms = self.terms()?.into_iter();
        let name = Fields(vec![terms.next().into_iter().collect()].into_iter()).choice(&CONDITIONS)?;
        match (name, terms.as_slice()) {
            ("in" | "notin", set) if !set.contains(&Term::Nil) => Ok(Condition(name, terms.collect())),
            (_, [Term::Value(_)]) => Ok(Condition(name, terms.collect())),
            _ => Err(format!("the condition {name} has the wrong kind of operand")),
        }
    }

    /// A cell of a hybrid tuple: a condition, or `None` for `*`.
    pub fn cell(&mut self) -> Result<Option<Condition>> {
        if self.0.as_slice().first().is_some_and(|terms| *terms == [Term::Nil]) {
            self.terms().map(|_| None)
        } else {
            self.condition().map(Some)
        }
    }

    /// A field of rows end to end.
    pub fn table<const N: usize>(&mut self) -> Result<Vec<[BigInt; N]>> {
        let cells = self.items()?;
        equally_long(cells.len().next_multiple_of(N), cells.len()).map(|()| cells.as_chunks().0.to_vec())
    }

    /// All the fields that are left, which are equally long and not empty.
    pub fn rows(&mut self) -> Result<Vec<Vec<BigInt>>> {
        let rows = (0..self.remaining()).map(|_| self.items()).collect::<Result<Vec<_>>>()?;
        let length = rows.first().map(Vec::len).filter(|&length| length > 0).ok_or("a list is empty")?;
        rows.iter().try_for_each(|row| equally_long(length, row.len()))?;
        Ok(rows)
    }
}

impl Term {
    pub fn value(self) -> Result<BigInt> {
        if let Term::Value(value) = self { Ok(value) } else { Err("a range or * stands for an item".into()) }
    }

    /// `*` matches anything.
    pub fn matches(&self, value: &BigInt) -> bool {
        match self {
            Term::Value(own) => own == value,
            Term::Nil => true,
            &Term::Range(low, high) => i64::try_from(value).is_ok_and(|value| (low..=high).contains(&value)),
        }
    }
}

impl Condition {
    pub fn compare(comparison: &'static str, operand: BigInt) -> Self {
        Condition(comparison, vec![Term::Value(operand)])
    }

    pub fn is_met(&self, value: &BigInt) -> bool {
        match (self.0, &self.1[..]) {
            (name, [Term::Value(operand)]) if !["in", "notin"].contains(&name) => compares(name, value.cmp(operand)),
            (name, set) => set.iter().any(|member| member.matches(value)) == (name == "in"),
        }
    }
}

pub fn compares(comparison: &str, ordering: Ordering) -> bool {
    match ordering {
        Ordering::Less => matches!(comparison, "ne" | "le" | "lt"),
        Ordering::Equal => matches!(comparison, "eq" | "le" | "ge"),
        Ordering::Greater => matches!(comparison, "ne" | "ge" | "gt"),
    }
}

pub fn equally_long(first: usize, second: usize) -> Result<()> {
    if first == second { Ok(()) } else { Err(format!("a list has {second} items where {first} are expected")) }
}

pub fn paired<A, B>(first: Vec<A>, second: Vec<B>) -> Result<impl Iterator<Item = (A, B)>> {
    equally_long(first.len(), second.len()).map(|()| first.into_iter().zip(second))
}

/// Each item times its coefficient, if there are any.
pub fn weighted(items: Vec<BigInt>, coefficients: Option<Vec<BigInt>>) -> Result<Vec<BigInt>> {
    let Some(coefficients) = coefficients else { return Ok(items) };
    Ok(paired(items, coefficients)?.map(|(item, coefficient)| item * coefficient).collect())
}

/// The position that an index stands for, in a list of some length whose first index is `start`.
pub fn position(index: &BigInt, start: &BigInt, length: usize) -> Option<usize> {
    usize::try_from(index - start).ok().filter(|&position| position < length)
}

fn single(items: Vec<BigInt>) -> Result<BigInt> {
    equally_long(1, items.len()).map(|()| items.into_iter().sum())
}

/// The value of one item.
fn run(code: &[Word], assignment: &Assignment) -> Result<Value> {
    let mut stack: Vec<Value> = Vec::new();
    for &word in code {
        let value = match word {
            Word::Variable(variable) => Ok(assignment[variable].ok_or("one of its variables has no value")?.into()),
            Word::Constant(constant) => Ok(constant.into()),
            Word::Truth(truth) => Ok(truth.into()),
            Word::Operator(operator, operands) => apply(operator.name(), stack.split_off(stack.len() - operands)),
            _ => return Err("a range or * stands for an operand".into()),
        };
        stack.push(value);
    }
    Ok(stack.swap_remove(0))
}
