//! Arithmetic: by its definition where that is linear, by value where the operands are small, and else by bits.

use arcwise_sat::Lit;
use arcwise_state::domain::{Domain, Value, Var};

use super::cnf::TRUE;
use super::encoder::Encoder;
use crate::model::{Guarded, Model, Rule};
use crate::problem::arithmetic::{UNDEFINED, apply_defined};
use crate::problem::{Op, Sense};

/// The most tuples of operands to go through, for clauses or for a result's domain.
const MAX_TUPLES: u64 = 1 << 14;

/// The tuples to go through for all results' domains together.
const NARROWING_BUDGET: u64 = 1 << 22;

/// A product is split into cases by a factor of at most so many values.
const MAX_CASES: u64 = 8;

/// Takes the values that no operands give out of the domains of results. A square has far fewer than its interval.
pub fn narrow_results(model: &Model, domains: &mut [Domain]) {
    let mut budget = NARROWING_BUDGET;
    // An operand is defined after the rule that uses it.
    for Guarded { guard, rule } in model.rules.iter().rev() {
        let (None, Rule::Function { op, operands, result }) = (guard, rule) else { continue };
        if let Some(tuples) = tuples(operands, |var| &domains[var.position()], MAX_TUPLES.min(budget)) {
            budget -= tuples.len() as u64;
            let image = Domain::from_values(tuples.iter().map(|&tuple| apply(*op, tuple)));
            let narrowed = domains[result.position()].intersection(&image);
            if narrowed.size() > 0 {
                domains[result.position()] = narrowed;
            }
        }
    }
}

fn apply(op: Op, [a, b, c]: [Value; 3]) -> Value {
    Some(apply_defined(op, a, b, c)).filter(|&result| result != UNDEFINED).unwrap_or(0)
}

/// All the values that the operands can have together, unless they are more than `most`.
fn tuples<'d>(operands: &[Var], domain: impl Fn(Var) -> &'d Domain, most: u64) -> Option<Vec<[Value; 3]>> {
    let mut tuples = vec![[0; 3]];
    for (slot, &var) in operands.iter().enumerate() {
        if let Some(earlier) = operands[..slot].iter().position(|&other| other == var) {
            tuples.iter_mut().for_each(|tuple| tuple[slot] = tuple[earlier]);
        } else if domain(var).size().saturating_mul(tuples.len() as u64) <= most {
            let with = |mut tuple: [Value; 3], value| {
                tuple[slot] = value;
                tuple
            };
            let values = domain(var).values();
            tuples = tuples.iter().flat_map(|&tuple| values.iter().map(move |&value| with(tuple, value))).collect();
        } else {
            return None;
        }
    }
    Some(tuples)
}

impl Encoder {
    pub fn function(&mut self, guard: Lit, op: Op, operands: &[Var], result: Var) {
        match (op, operands) {
            (Op::Neg, &[a]) => self.linear(guard, &[(1, a), (1, result)], Sense::Equal, 0),
            (Op::Add, &[a, b]) => self.linear(guard, &[(1, a), (1, b), (-1, result)], Sense::Equal, 0),
            (Op::Sub, &[a, b]) => self.linear(guard, &[(1, a), (-1, b), (-1, result)], Sense::Equal, 0),
            (Op::Max, &[a, b]) => self.maximum(guard, [(1, a), (1, b)], (1, result)),
            (Op::Min, &[a, b]) => self.maximum(guard, [(-1, a), (-1, b)], (-1, result)),
            (Op::Abs, &[a]) => self.maximum(guard, [(1, a), (-1, a)], (1, result)),
            (Op::If, &[condition, then, otherwise]) => {
                let holds = self.literal(condition.unequal(0));
                for (case, value) in [(holds, then), (!holds, otherwise)] {
                    let case = self.cnf.and([guard, case]);
                    self.linear(case, &[(1, value), (-1, result)], Sense::Equal, 0);
                }
            }
            _ if self.try_by_value(guard, op, operands, result, self.style.max_clauses.min(MAX_TUPLES)) => {}
            (Op::Mul, &[a, b]) => self.product(guard, [a, b], result),
            (Op::Div | Op::Mod, &[a, b]) => self.division(guard, [a, b], result, op == Op::Div),
            _ if self.try_by_value(guard, op, operands, result, MAX_TUPLES) => {}
            _ => self.cnf.abandon(),
        }
    }

    fn try_by_value(&mut self, guard: Lit, op: Op, operands: &[Var], result: Var, most: u64) -> bool {
        let Some(tuples) = tuples(operands, |var| self.domain(var), most) else { return false };
        for tuple in tuples {
            let differs = operands.iter().zip(tuple).map(|(var, value)| var.unequal(value));
            self.any_of(guard, differs.chain([result.equal(apply(op, tuple))]));
        }
        true
    }

    /// Each term is a variable with a sign.
    pub fn maximum(&mut self, guard: Lit, terms: [(Value, Var); 2], (sign, result): (Value, Var)) {
        terms.iter().for_each(|&term| self.linear(guard, &[term, (-sign, result)], Sense::AtMost, 0));
        self.reached(guard, &terms, (sign, result));
    }

    /// Some term is at least the result. Each is a variable with a sign.
    pub fn reached(&mut self, guard: Lit, terms: &[(Value, Var)], (sign, result): (Value, Var)) {
        if self.is_narrow(result) && terms.iter().all(|&(_, var)| self.is_narrow(var)) {
            let reaches =
                |(sign, var): (Value, Var), least| if sign > 0 { var.at_least(least) } else { var.at_most(-least) };
            for least in self.domain(result).values().clone().iter().map(|value| sign * value) {
                if !self.cnf.is_abandoned() {
                    self.any_of(
                        guard,
                        terms.iter().map(|&term| reaches(term, least)).chain([!reaches((sign, result), least)]),
                    );
                }
            }
            return;
        }
        let cases: Vec<Lit> =
            terms.iter().map(|&(weight, var)| self.condition(&[(sign, result), (-weight, var)], 0)).collect();
        self.cnf.imply(guard, cases);
    }

    fn product(&mut self, guard: Lit, mut factors: [Var; 2], result: Var) {
        factors.sort_by_key(|&var| self.domain(var).size());
        let [a, b] = factors;
        if self.domain(a).size() <= MAX_CASES.min(self.style.max_values) {
            for &value in self.domain(a).values().clone().iter() {
                let has_value = self.literal(a.equal(value));
                let case = self.cnf.and([guard, has_value]);
                self.linear(case, &[(value, b), (-1, result)], Sense::Equal, 0);
            }
            return;
        }
        // With a = p + x and b = q + y for the least values p and q, the product is p b + q a - p q + x y.
        let (p, q, x, y) = (self.domain(a).min(), self.domain(b).min(), self.bits(a), self.bits(b));
        if x.len() + y.len() > 120 {
            return self.cnf.abandon();
        }
        let mut adder = self.adder_of(&[(p, b), (q, a), (-1, result)]);
        adder.constant -= i128::from(p) * i128::from(q);
        for (i, j) in (0..x.len()).flat_map(|i| (0..y.len()).map(move |j| (i, j))) {
            adder.add(1 << (i + j), self.cnf.and([x[i], y[j]]));
        }
        adder.compare_with_zero(&mut self.cnf, guard, true);
    }

    /// The quotient is rounded towards zero. Division by zero gives 0 for it and for the remainder.
    fn division(&mut self, guard: Lit, [dividend, divisor]: [Var; 2], result: Var, wants_quotient: bool) {
        let magnitude = |var: Var| self.domain(var).min().abs().max(self.domain(var).max().abs());
        let (top, bottom) = (magnitude(dividend), magnitude(divisor));
        let like_dividend = Domain::interval(self.domain(dividend).min().min(0), self.domain(dividend).max().max(0));
        let is_natural = self.domain(dividend).min() >= 0 && self.domain(divisor).min() >= 0;
        let most = top / self.domain(divisor).min().max(1);
        let (quotient, remainder) = match wants_quotient {
            true => (result, self.new_integer(like_dividend.within(-bottom..=bottom))),
            false => (self.new_integer(Domain::interval(if is_natural { 0 } else { -most }, most)), result),
        };
        let (multiple, size) = (self.new_integer(like_dividend), self.new_integer(Domain::interval(0, bottom)));

        let is_zero = self.literal(divisor.equal(0));
        let [undefined, defined] = [is_zero, !is_zero].map(|case| self.cnf.and([guard, case]));
        self.any_of(undefined, [result.equal(0)]);
        self.product(defined, [quotient, divisor], multiple);
        self.linear(defined, &[(1, multiple), (1, remainder), (-1, dividend)], Sense::Equal, 0);
        self.maximum(TRUE, [(1, divisor), (-1, divisor)], (1, size));
        [1, -1].into_iter().for_each(|sign| self.linear(defined, &[(sign, remainder), (-1, size)], Sense::AtMost, -1));
        self.any_of(defined, [dividend.at_most(-1), remainder.at_least(0)]);
        self.any_of(defined, [dividend.at_least(0), remainder.at_most(0)]);
    }
}
