//! Expressions and conditions: rewrites the stated operators into [`Op`]s, and gives variables to subexpressions.

use arcwise_format::stated::{Condition, Instruction, Item, Operator};
use arcwise_model::problem::expression::{Expression, Overflow};
use arcwise_model::problem::{Op, Term};
use arcwise_state::domain::{Domain, Value, Var};

use super::code::{Code, any, apply, compare, eq, fold, implies, le, ne, within};
use super::{Loaded, Loader, MAX_VALUE, pairs};

/// An operand that is needed several times is copied up to this length, and else gets a variable.
pub(super) const MAX_COPIED: usize = 32;

impl Loader<'_> {
    pub(crate) fn rewritten(&mut self, instructions: &[Instruction]) -> Loaded<Code> {
        // The operands lie end to end in `code`.
        let (mut code, mut starts) = (Vec::with_capacity(instructions.len()), Vec::new());
        for &instruction in instructions {
            let (operator, count) = match instruction {
                Instruction::Apply(operator, count) => (operator, count as usize),
                Instruction::Variable(var) => {
                    starts.push(code.len());
                    code.push(Op::Parameter(var));
                    continue;
                }
                Instruction::Constant(constant) => {
                    starts.push(code.len());
                    code.push(Op::Constant(constant));
                    continue;
                }
            };
            let first = starts.len() - count;
            match suffix(operator, count) {
                Some(ops) => code.extend(ops),
                None => {
                    let mut operands: Vec<Code> =
                        starts[first..].iter().rev().map(|&start| Code(code.split_off(start))).collect();
                    operands.reverse();
                    code.extend(self.spelt_out(operator, operands)?.0);
                }
            }
            starts.truncate(first + 1);
        }
        Ok(Code(code))
    }

    /// An operator that needs more than instructions after its operands.
    fn spelt_out(&mut self, operator: Operator, mut operands: Vec<Code>) -> Loaded<Code> {
        // `and` and `or` hide an undefined operand, where `min` and `max` do not.
        let (and, or) = match operands.iter().any(Code::may_be_undefined) {
            true => (Op::Min, Op::Max),
            false => (Op::And, Op::Or),
        };
        if matches!(operator, Operator::Xor | Operator::Iff) || operands.len() == 1 && is_logic(operator) {
            operands = operands.into_iter().map(|operand| self.truth(operand)).collect();
        }
        if operands.len() > 2
            && matches!(operator, Operator::Eq | Operator::Ne | Operator::Iff | Operator::In | Operator::NotIn)
        {
            for operand in operands.iter_mut().filter(|code| code.0.len() > MAX_COPIED && !code.may_be_undefined()) {
                *operand = self.name(operand.clone())?.into();
            }
        }
        let first = || operands[0].clone();
        let with_first = |op| operands[1..].iter().map(move |other| apply(op, first(), other.clone()));
        Ok(match (operator, operands.len()) {
            (Operator::Eq | Operator::Ne | Operator::Iff | Operator::NotIn, 1) => le(apply(Op::Mul, first(), 0), 0),
            (Operator::In, 1) => ne(apply(Op::Mul, first(), 0), 0),
            (Operator::Eq, _) => fold(and, Op::True, with_first(Op::Eq)),
            (Operator::Iff, _) => fold(and, Op::True, with_first(Op::Iff)),
            (Operator::Ne, _) => fold(and, Op::True, pairs(&operands).map(|(a, b)| ne(a.clone(), b.clone()))),
            (Operator::In, _) => fold(or, Op::False, with_first(Op::Eq)),
            (Operator::NotIn, _) => fold(and, Op::True, with_first(Op::Ne)),
            (Operator::Imp, _) => implies(first(), operands[1].clone()),
            (Operator::Add, _) => fold(Op::Add, Op::False, operands),
            (Operator::Mul, _) => fold(Op::Mul, Op::True, operands),
            (Operator::Min, _) => fold(Op::Min, Op::False, operands),
            (Operator::Max, _) => fold(Op::Max, Op::False, operands),
            (Operator::And, _) => fold(Op::And, Op::True, operands),
            (Operator::Or, _) => any(operands),
            _ => fold(Op::Xor, Op::False, operands),
        })
    }

    /// The expression as 0 or 1.
    pub(crate) fn truth(&self, code: Code) -> Code {
        let is_test = match code.0[code.0.len() - 1] {
            Op::Parameter(var) => self.problem.domain(Var(var)).is_boolean(),
            op => op.is_test(),
        };
        if is_test { code } else { ne(code, 0) }
    }

    pub(crate) fn code(&mut self, item: &Item) -> Loaded<Code> {
        match item {
            &Item::Variable(var) => Ok(Var(var).into()),
            &Item::Constant(constant) => Ok(constant.into()),
            Item::Expression(instructions) => self.rewritten(instructions),
        }
    }

    pub(crate) fn term(&mut self, item: &Item) -> Loaded<Term> {
        match item {
            &Item::Variable(var) => Ok(Term::Variable(var)),
            _ => self.code(item).and_then(|code| self.name(code)),
        }
    }

    pub(crate) fn terms(&mut self, list: &[Item]) -> Loaded<Vec<Term>> {
        list.iter().map(|item| self.term(item)).collect()
    }

    /// Code for an item that is claimed to be defined, so that logic may use it.
    pub(crate) fn defined(&mut self, item: &Item) -> Loaded<Code> {
        let code = self.code(item)?;
        if code.may_be_undefined() { self.name(code).map(Code::from) } else { Ok(code) }
    }

    pub(crate) fn literals(&mut self, list: &[Item]) -> Loaded<Vec<Code>> {
        list.iter().map(|item| self.defined(item)).collect()
    }

    pub(crate) fn expression(&self, code: &Code) -> Loaded<Expression> {
        Expression::new(&code.0, |var| self.problem.domains[var].bounds())
    }

    /// A term that has the expression's value, which is claimed to be defined. Equal expressions share it.
    pub(crate) fn name(&mut self, code: Code) -> Loaded<Term> {
        if self.tested.is_some() {
            return self.name_in_test(code);
        }
        if let Some(Term::Variable(var)) = code.as_term().or(self.names.get(&code).map(|var| Term::Variable(var.0))) {
            return Ok(Term::Variable(var));
        }
        let expression = self.expression(&code)?;
        let root = expression.nodes[expression.root()];
        if root.low < -MAX_VALUE || root.high > MAX_VALUE {
            return Err(Overflow(root.op));
        } else if let Some(constant) = root.constant() {
            return Ok(Term::Constant(constant));
        }
        let var = self.new_variable(root.low, root.high);
        self.claim(apply(if root.op.is_test() { Op::Iff } else { Op::Eq }, code.clone(), var))?;
        self.names.insert(code, var);
        Ok(Term::Variable(var.0))
    }

    /// A variable for the term, also if it is a constant.
    pub(crate) fn variable(&mut self, term: Term) -> Var {
        match term {
            Term::Variable(var) => Var(var),
            Term::Constant(constant) => self.new_variable(constant, constant),
        }
    }

    /// Linear code that is 1 if the term has the value, and else 0.
    pub(crate) fn indicator(&mut self, term: Term, value: Value) -> Loaded<Code> {
        Ok(match self.domain(term) {
            domain if !domain.contains(value) => 0.into(),
            domain if domain.size() == 1 => 1.into(),
            domain if domain.is_boolean() && value == 1 => term.into(),
            domain if domain.is_boolean() => apply(Op::Sub, 1, term),
            _ => self.name(eq(term, value))?.into(),
        })
    }

    /// The expression as a weighted sum of variables and a constant, with a name for each part that is not linear.
    pub(crate) fn linear(&mut self, code: Code) -> Loaded<(Vec<(Value, Var)>, Value)> {
        let expression = self.expression(&code)?;
        let form = expression.linear_form(&[(1, expression.root())]).ok_or(Overflow(Op::Add))?;
        let mut terms = Vec::with_capacity(form.terms.len());
        for (weight, at) in form.terms {
            let term = match code.0[at] {
                Op::Parameter(var) => Term::Variable(var),
                _ => self.name(Code(code.0[expression.start_of(at)..=at].to_vec()))?,
            };
            terms.push((weight, self.variable(term)));
        }
        Ok((terms, form.constant))
    }

    /// The same value as linear code, if its magnitudes allow that.
    pub(crate) fn linearised(&mut self, code: Code) -> Loaded<Code> {
        let is_linear = |pair: &[Op]| {
            matches!(pair, [_, Op::Parameter(_) | Op::Constant(_) | Op::Add | Op::Sub] | [Op::Constant(_), Op::Mul])
        };
        if code.0.windows(2).all(is_linear) {
            return Ok(code);
        }
        let Ok((terms, constant)) = self.linear(code.clone()) else { return Ok(code) };
        Ok(terms
            .into_iter()
            .fold(constant.into(), |sum, (weight, var)| apply(Op::Add, sum, apply(Op::Mul, var, weight))))
    }

    /// Claims that a value meets the condition.
    pub(crate) fn claim_condition(&mut self, value: Code, condition: &Condition) -> Loaded {
        match condition {
            Condition::Compare(comparison, operand) => {
                let operand = self.code(operand)?;
                self.claim(compare(*comparison, value, operand))
            }
            Condition::In(ranges) if ranges.len() == 1 => self.claim_between(value, ranges[0]),
            Condition::In(ranges) => self.name(value).and_then(|term| self.claim_member(term, ranges, true)),
            Condition::NotIn(ranges) => self.name(value).and_then(|term| self.claim_member(term, ranges, false)),
        }
    }

    pub(crate) fn claim_between(&mut self, value: Code, (low, high): (Value, Value)) -> Loaded {
        if low == high {
            return self.claim(eq(value, low));
        }
        self.claim(le(low.max(Value::MIN + 2), value.clone()))?;
        self.claim(le(value, high.min(Value::MAX - 1)))
    }

    /// Claims that the term lies in one of the ranges, or with `inside` false in none.
    pub(crate) fn claim_member(&mut self, term: Term, ranges: &[(Value, Value)], inside: bool) -> Loaded {
        let (domain, set) = (self.domain(term), representable(ranges));
        let left = if inside { domain.intersection(&set) } else { domain.without(&set) };
        match term {
            _ if left.size() == domain.size() => Ok(()),
            Term::Variable(var) if left.size() > 0 && !self.is_soft => {
                self.problem.domains[var as usize] = left;
                Ok(())
            }
            _ => self.claim(within(term, left.ranges())),
        }
    }

    /// The test of whether a term meets the condition.
    pub(crate) fn meets(&mut self, term: Term, condition: &Condition) -> Loaded<Code> {
        Ok(match condition {
            Condition::Compare(comparison, operand) => compare(*comparison, term, self.defined(operand)?),
            Condition::In(ranges) => within(term, representable(ranges).ranges()),
            Condition::NotIn(ranges) => within(term, representable(ranges).ranges()).then(Op::Not),
        })
    }
}

/// The values in the ranges that a term can have.
pub(crate) fn representable(ranges: &[(Value, Value)]) -> Domain {
    Domain::from_ranges(ranges.iter().map(|&(low, high)| (low.max(-MAX_VALUE), high.min(MAX_VALUE))))
}

fn is_logic(operator: Operator) -> bool {
    matches!(operator, Operator::And | Operator::Or)
}

/// The instructions that apply an operator to so many operands on the stack, if nothing else is needed.
fn suffix(operator: Operator, count: usize) -> Option<&'static [Op]> {
    Some(match (operator, count) {
        (Operator::Neg, _) => &[Op::Neg],
        (Operator::Abs, _) => &[Op::Abs],
        (Operator::Sqr, _) => &[Op::Constant(2), Op::Pow],
        (Operator::Not, _) => &[Op::Not],
        (Operator::Sub, _) => &[Op::Sub],
        (Operator::Div, _) => &[Op::Div],
        (Operator::Mod, _) => &[Op::Mod],
        (Operator::Pow, _) => &[Op::Pow],
        (Operator::Dist, _) => &[Op::Sub, Op::Abs],
        (Operator::Lt, _) => &[Op::Lt],
        (Operator::Le, _) => &[Op::Le],
        (Operator::Ge, _) => &[Op::Ge],
        (Operator::Gt, _) => &[Op::Gt],
        (Operator::If, _) => &[Op::If],
        (Operator::Add, 2) => &[Op::Add],
        (Operator::Mul, 2) => &[Op::Mul],
        (Operator::Min, 2) => &[Op::Min],
        (Operator::Max, 2) => &[Op::Max],
        (Operator::Eq | Operator::In, 2) => &[Op::Eq],
        (Operator::Ne | Operator::NotIn, 2) => &[Op::Ne],
        (Operator::And, 2) => &[Op::And],
        (Operator::Or, 2) => &[Op::Or],
        _ => return None,
    })
}
