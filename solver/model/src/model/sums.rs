//! Compiles linear constraints.

use arcwise_state::domain::{Value, Var};
use num_integer::gcd;

use super::builder::MAX_LISTED;
use super::{Atom, Builder, Guard, Linear, Rule};
use crate::problem::{Constraint, Sense, Sum};

/// The most tuples of an equation or disequation to tabulate, which lets it prune inner values.
const MAX_TABULATED: u64 = 1 << 20;

/// The widest domain of a guarded equation to post value by value.
const MAX_BY_VALUES: u64 = 64;

/// What a sum of at most one term says.
pub enum Simple {
    Always(bool),
    Atom(Atom),
}

impl<'a> Builder<'a, '_> {
    pub fn sum(&mut self, constraint: &Constraint<'a>, sum: &Sum, guard: Guard) {
        let terms = sum.coefficients.iter().copied().zip(constraint.scope.iter().copied());
        let gains_from_table = match (constraint.scope.len(), sum.sense) {
            (2, Sense::Equal | Sense::Unequal) | (3, Sense::Equal) => {
                self.tuple_count(&constraint.scope) <= MAX_TABULATED
            }
            _ => false,
        };
        let linear = self.normalised(terms.collect(), sum.sense, sum.bound);
        if let Some(addition) = self.as_addition(&linear) {
            self.rule(addition, guard);
        } else if !(gains_from_table
            && self.can_list(&constraint.scope, MAX_LISTED)
            && self.try_tabulate(constraint, 2, guard))
        {
            self.linear(linear, guard);
        }
    }

    fn as_addition(&mut self, linear: &Linear) -> Option<Rule<'a>> {
        let (&[a, b, c], Sense::Equal) = (&linear.terms[..], linear.sense) else { return None };
        let mut terms = [a, b, c];
        let sign = a.0 + b.0 + c.0;
        terms.sort_by_key(|&(weight, _)| weight != sign);
        let scope = terms.map(|(_, var)| var);
        let fits =
            sign.abs() == 1 && terms.iter().all(|&(weight, var)| weight.abs() == 1 && !self.domain(var).has_holes());
        (fits && self.tuple_count(&scope) > 8 && self.try_list(&scope, 64))
            .then(|| Rule::Addition { scope, constant: sign * linear.bound })
    }

    /// Merges repeated variables, drops fixed ones, and divides by the weights' common factor.
    pub fn normalised(&self, mut terms: Vec<(Value, Var)>, sense: Sense, mut bound: Value) -> Linear {
        terms.sort_unstable_by_key(|&(weight, var)| (var, weight));
        terms.dedup_by(|next, kept| {
            kept.0 += if next.1 == kept.1 { next.0 } else { 0 };
            next.1 == kept.1
        });
        terms.retain(|&(weight, var)| {
            let domain = self.domain(var);
            bound -= if domain.size() == 1 { weight * domain.min() } else { 0 };
            weight != 0 && domain.size() > 1
        });
        let factor = terms.iter().fold(0, |factor, &(weight, _)| gcd(factor, weight.abs())).max(1);
        if sense != Sense::AtMost && bound % factor != 0 {
            return Linear { terms: Vec::new(), sense, bound: 1 };
        }
        terms.iter_mut().for_each(|(weight, _)| *weight /= factor);
        Linear { terms, sense, bound: bound.div_euclid(factor) }
    }

    /// Posts a normalised sum.
    pub fn linear(&mut self, linear: Linear, guard: Guard) {
        match linear.simple() {
            Some(Simple::Always(true)) => {}
            Some(Simple::Always(false)) => self.clause([], guard),
            Some(Simple::Atom(atom)) => self.clause([atom], guard),
            None => match self.as_clause(&linear) {
                Some(atoms) => self.clause(atoms, guard),
                None if self.try_by_values(&linear, guard) => {}
                None => self.rule(Rule::Linear(linear), guard),
            },
        }
    }

    /// Posts that the terms add up to zero.
    pub fn equate(&mut self, terms: &[(Value, Var)], guard: Guard) {
        let linear = self.normalised(terms.to_vec(), Sense::Equal, 0);
        self.linear(linear, guard);
    }

    /// An atom that implies a normalised sum. Equal sums share it.
    pub(super) fn implying(&mut self, linear: Linear) -> Atom {
        if let Some(&atom) = self.implicants.get(&linear) {
            return atom;
        }
        let atom = self.new_boolean();
        self.implicants.insert(linear.clone(), atom);
        self.linear(linear, Some(atom));
        atom
    }

    /// Posts an equation or disequation of two small variables as a clause for each value, which prunes inner ones.
    fn try_by_values(&mut self, linear: &Linear, guard: Guard) -> bool {
        let (&[first, second], Sense::Equal | Sense::Unequal) = (&linear.terms[..], linear.sense) else { return false };
        let atoms = 3 * (self.domain(first.1).size().saturating_add(self.domain(second.1).size())).min(1 << 32);
        if atoms > self.spare_atoms || !self.try_list(&[first.1, second.1], MAX_BY_VALUES) {
            return false;
        }
        self.spare_atoms -= atoms;
        let sides = [(first, second), (second, first)];
        for &((a, x), (b, y)) in &sides[..if linear.sense == Sense::Equal { 2 } else { 1 }] {
            for &value in self.domain(x).values().clone().iter() {
                let rest = linear.bound - a * value;
                match (linear.sense, rest % b == 0) {
                    (Sense::Equal, true) => self.clause([x.unequal(value), y.equal(rest / b)], guard),
                    (Sense::Equal, false) => self.clause([x.unequal(value)], guard),
                    (_, true) => self.clause([x.unequal(value), y.unequal(rest / b)], guard),
                    (_, false) => {}
                }
            }
        }

        true
    }

    /// An inequality that only fails when every term is at its greatest is a clause.
    fn as_clause(&self, linear: &Linear) -> Option<Vec<Atom>> {
        let extreme = |weight: Value, var| if weight > 0 { self.domain(var).max() } else { self.domain(var).min() };
        let excess =
            linear.terms.iter().map(|&(weight, var)| weight * extreme(weight, var)).sum::<Value>() - linear.bound;
        let relief = |&(weight, var): &(Value, Var)| match extreme(weight, var) {
            greatest if weight > 0 => var.at_most(greatest - 1),
            least => var.at_least(least + 1),
        };
        let is_clause = excess > 0 && linear.terms.iter().all(|(weight, _)| weight.abs() >= excess);
        (linear.sense == Sense::AtMost && is_clause).then(|| linear.terms.iter().map(relief).collect())
    }
}

impl Linear {
    /// A normalised sum of one term has the weight 1 or -1.
    pub fn simple(&self) -> Option<Simple> {
        Some(match (&self.terms[..], self.sense) {
            ([], sense) => Simple::Always(sense.holds(0, self.bound)),
            (&[(1, var)], Sense::AtMost) => Simple::Atom(var.at_most(self.bound)),
            (&[(_, var)], Sense::AtMost) => Simple::Atom(var.at_least(-self.bound)),
            (&[(sign, var)], Sense::Equal) => Simple::Atom(var.equal(sign * self.bound)),
            (&[(sign, var)], Sense::Unequal) => Simple::Atom(var.unequal(sign * self.bound)),
            _ => return None,
        })
    }
}
