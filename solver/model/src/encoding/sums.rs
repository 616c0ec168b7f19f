//! Linear constraints: the cases that need no adding up, and the choice between partial sums and adders.

use arcwise_sat::Lit;
use arcwise_state::domain::{Value, Var};

use super::cnf::{FALSE, TRUE};
use super::encoder::Encoder;
use crate::problem::Sense;

/// Terms whose magnitudes add up to more than this go to the adders, which count in 128 bits.
const MAX_MAGNITUDE: i128 = 1 << 61;

pub type Term = (Value, Var);

impl Encoder {
    /// A variable may come twice.
    pub fn linear(&mut self, guard: Lit, terms: &[Term], sense: Sense, bound: Value) {
        self.wide_linear(guard, terms, sense, bound.into());
    }

    /// A new literal that implies that the terms add up to at most `bound`.
    pub fn condition(&mut self, terms: &[Term], bound: Value) -> Lit {
        let holds = self.cnf.fresh();
        self.linear(holds, terms, Sense::AtMost, bound);
        holds
    }

    fn wide_linear(&mut self, guard: Lit, terms: &[Term], sense: Sense, mut bound: i128) {
        let (mut open, mut least, mut most, mut magnitude) = (Vec::new(), 0, 0, 0);
        for &(weight, var) in terms {
            let [a, b] = [self.domain(var).min(), self.domain(var).max()].map(|end| i128::from(end) * weight as i128);
            if a == b {
                bound -= a;
            } else {
                open.push((weight, var));
                (least, most, magnitude) = (least + a.min(b), most + a.max(b), magnitude + a.abs().max(b.abs()));
            }
        }
        self.cnf.other_work += 100 * terms.len() as u64;
        if self.cnf.is_abandoned() {
            return;
        }
        let is_decided = bound < least || bound > most || least == most || (sense == Sense::AtMost && bound == most);
        if guard == FALSE || is_decided {
            let holds =
                if sense == Sense::AtMost { most <= bound } else { (least == bound) == (sense == Sense::Equal) };
            return self.cnf.imply(guard, [TRUE.signed(holds)]);
        }
        open.sort_by_key(|&(weight, _)| std::cmp::Reverse(weight.abs()));
        let is_unary = magnitude <= MAX_MAGNITUDE && open.iter().all(|&(_, var)| self.is_narrow(var));
        match (&open[..], sense) {
            (&[(weight, var)], _) => self.single_term(guard, (weight, var), sense, bound),
            (&[first, second], Sense::Unequal) if is_unary => {
                for &value in self.domain(first.1).values().clone().iter() {
                    let has_value = self.literal(first.1.equal(value));
                    let completes = self.term_equals(second, bound - i128::from(first.0 * value));
                    self.cnf.imply(guard, [!has_value, !completes]);
                }
            }
            (_, Sense::Unequal) => {
                let [below, above] = [self.cnf.fresh(), self.cnf.fresh()];
                self.cnf.imply(guard, [below, above]);
                self.wide_linear(below, &open, Sense::AtMost, bound - 1);
                open.iter_mut().for_each(|(weight, _)| *weight = -*weight);
                self.wide_linear(above, &open, Sense::AtMost, -bound - 1);
            }
            _ if is_unary && self.try_partial_sums(guard, &open, sense == Sense::Equal, bound as Value) => {}
            _ => {
                let mut adder = self.adder_of(&open);
                adder.constant -= bound;
                adder.compare_with_zero(&mut self.cnf, guard, sense == Sense::Equal);
            }
        }
    }

    /// The bound lies between the least and the greatest value of the term.
    fn single_term(&mut self, guard: Lit, (weight, var): Term, sense: Sense, bound: i128) {
        let quotient = bound.div_euclid(weight.abs().into()) as Value;
        let lit = match sense {
            Sense::AtMost => self.literal(if weight > 0 { var.at_most(quotient) } else { var.at_least(-quotient) }),
            _ => self.term_equals((weight, var), bound).signed(sense == Sense::Equal),
        };
        self.cnf.imply(guard, [lit]);
    }

    fn term_equals(&mut self, (weight, var): Term, total: i128) -> Lit {
        let value = Value::try_from(total / i128::from(weight)).ok().filter(|_| total % i128::from(weight) == 0);
        value.map_or(FALSE, |value| self.literal(var.equal(value)))
    }

    /// An equation of two terms, in the direct encoding if they are narrow.
    pub fn equate_values(&mut self, guard: Lit, terms: [Term; 2], total: Value) {
        if terms.iter().any(|&(weight, var)| weight == 0 || !self.is_narrow(var)) {
            return self.linear(guard, &terms, Sense::Equal, total);
        }
        for [(weight, var), other] in [terms, [terms[1], terms[0]]] {
            for &value in self.domain(var).values().clone().iter() {
                let has_value = self.literal(var.equal(value));
                let completes = self.term_equals(other, i128::from(total) - i128::from(weight) * i128::from(value));
                self.cnf.imply(guard, [!has_value, completes]);
            }
        }
    }
}
