//! The values of expressions, lists and conditions under an assignment. `None` is undefined.

use arcwise_format::Comparison;
use arcwise_format::stated::{Condition, Instruction, Item, Operator};

use super::exact::{Exact, ONE, ZERO};
use super::sets::{Multiset, RangeSet};

pub struct Valuation<'a> {
    values: &'a [i64],
    /// The operands that wait for their operator, with 0 in place of an undefined one, and which are defined.
    stack: Vec<Exact>,
    defined: Vec<bool>,
}

/// A condition whose operand has its value.
pub enum Test {
    Compare(Comparison, Exact),
    In(RangeSet),
    NotIn(RangeSet),
}

impl Test {
    pub fn accepts(&self, value: &Exact) -> bool {
        match self {
            Test::Compare(comparison, operand) => compare(value, *comparison, operand),
            Test::In(set) => set.contains(value),
            Test::NotIn(set) => !set.contains(value),
        }
    }
}

pub fn compare<T: Ord>(left: &T, comparison: Comparison, right: &T) -> bool {
    match comparison {
        Comparison::Eq => left == right,
        Comparison::Ne => left != right,
        Comparison::Ge => left >= right,
        Comparison::Gt => left > right,
        Comparison::Le => left <= right,
        Comparison::Lt => left < right,
    }
}

impl<'a> Valuation<'a> {
    pub fn new(values: &'a [i64]) -> Self {
        Valuation { values, stack: Vec::new(), defined: Vec::new() }
    }

    pub fn item(&mut self, item: &Item) -> Option<Exact> {
        match item {
            &Item::Variable(variable) => Some(Exact::of(self.values[variable as usize])),
            &Item::Constant(constant) => Some(Exact::of(constant)),
            Item::Expression(code) => self.expression(code),
        }
    }

    /// `Some(None)` if there is no item.
    pub fn optional(&mut self, item: &Option<Item>) -> Option<Option<Exact>> {
        item.as_ref().map_or(Some(None), |item| self.item(item).map(Some))
    }

    pub fn list(&mut self, list: &[Item]) -> Option<Vec<Exact>> {
        let mut values = Vec::with_capacity(list.len());
        for item in list {
            values.push(self.item(item)?);
        }
        Some(values)
    }

    pub fn lists(&mut self, lists: &[Vec<Item>]) -> Option<Vec<Vec<Exact>>> {
        lists.iter().map(|list| self.list(list)).collect()
    }

    /// Each item times its coefficient, if there are any.
    pub fn products(&mut self, list: &[Item], coefficients: Option<&[Item]>) -> Option<Vec<Exact>> {
        let mut values = self.list(list)?;
        for (value, coefficient) in values.iter_mut().zip(coefficients.unwrap_or_default()) {
            *value = &*value * &self.item(coefficient)?;
        }
        Some(values)
    }

    pub fn test(&mut self, condition: &Condition) -> Option<Test> {
        Some(match condition {
            Condition::Compare(comparison, operand) => Test::Compare(*comparison, self.item(operand)?),
            Condition::In(ranges) => Test::In(RangeSet::new(ranges.iter().copied())),
            Condition::NotIn(ranges) => Test::NotIn(RangeSet::new(ranges.iter().copied())),
        })
    }

    pub fn expression(&mut self, code: &[Instruction]) -> Option<Exact> {
        for &instruction in code {
            let result = match instruction {
                Instruction::Variable(variable) => Some(Exact::of(self.values[variable as usize])),
                Instruction::Constant(constant) => Some(Exact::of(constant)),
                Instruction::Apply(operator, operands) => {
                    let first = self.stack.len() - operands as usize;
                    let result = match (&self.stack[first..], &self.defined[first..]) {
                        (operands, defined) if defined.contains(&false) => {
                            despite_undefined(operator, operands, defined)
                        }
                        (operands, _) => apply(operator, operands),
                    };
                    self.stack.truncate(first);
                    self.defined.truncate(first);
                    result
                }
            };
            self.defined.push(result.is_some());
            self.stack.push(result.unwrap_or(ZERO));
        }
        self.stack.pop().zip(self.defined.pop()).and_then(|(value, is_defined)| is_defined.then_some(value))
    }
}

/// The result, if the defined operands settle it.
fn despite_undefined(operator: Operator, operands: &[Exact], defined: &[bool]) -> Option<Exact> {
    let is = |position: usize, truth: bool| defined[position] && operands[position].is_true() == truth;
    match operator {
        Operator::And => (0..operands.len()).any(|position| is(position, false)).then_some(ZERO),
        Operator::Or => (0..operands.len()).any(|position| is(position, true)).then_some(ONE),
        Operator::Imp => (is(0, false) || is(1, true)).then_some(ONE),
        Operator::If if is(0, true) && defined[1] => Some(operands[1].clone()),
        Operator::If if is(0, false) && defined[2] => Some(operands[2].clone()),
        _ => None,
    }
}

fn apply(operator: Operator, operands: &[Exact]) -> Option<Exact> {
    let (first, others) = operands.split_first()?;
    let last = others.last().unwrap_or(first);
    Some(match operator {
        Operator::Neg => &ZERO - first,
        Operator::Abs => first.abs(),
        Operator::Sqr => first * first,
        Operator::Sub => first - last,
        Operator::Div => first.quotient(last)?,
        Operator::Mod => first.remainder(last)?,
        Operator::Pow => first.power(last)?,
        Operator::Dist => (first - last).abs(),
        Operator::If => others[usize::from(!first.is_true())].clone(),
        Operator::Add => operands.iter().sum(),
        Operator::Mul => operands.iter().product(),
        Operator::Min => operands.iter().min()?.clone(),
        Operator::Max => operands.iter().max()?.clone(),
        Operator::Not => Exact::of(!first.is_true()),
        Operator::Lt => Exact::of(first < last),
        Operator::Le => Exact::of(first <= last),
        Operator::Ge => Exact::of(first >= last),
        Operator::Gt => Exact::of(first > last),
        Operator::Imp => Exact::of(!first.is_true() || last.is_true()),
        Operator::Eq => Exact::of(others.iter().all(|other| other == first)),
        Operator::Ne if others.len() == 1 => Exact::of(first != last),
        Operator::Ne => Exact::of(!Multiset::new(operands).has_repeats()),
        Operator::And => Exact::of(operands.iter().all(Exact::is_true)),
        Operator::Or => Exact::of(operands.iter().any(Exact::is_true)),
        Operator::Xor => Exact::of(operands.iter().filter(|operand| operand.is_true()).count() % 2 == 1),
        Operator::Iff => Exact::of(others.iter().all(|other| other.is_true() == first.is_true())),
        Operator::In => Exact::of(others.contains(first)),
        Operator::NotIn => Exact::of(!others.contains(first)),
    })
}
