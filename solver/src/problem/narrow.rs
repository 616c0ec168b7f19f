//! Shrinks wide domains before compiling, so that they can be listed. Valid for CSP only.

use super::{Constraint, Form, Problem};
use crate::domain::{Domain, Value};
use crate::problem::Sense;

/// A domain of one word is left as it is, so that equal domains go on sharing matrices and masks.
const NARROW_ENOUGH: u64 = 64;

/// A domain that is wider than this is cut to the values in its tables. Narrower ones are cheap to list.
const WIDE: u64 = 1024;

impl Problem<'_> {
    /// Applies unary inequalities and equations, and the columns of tables. False if a domain is emptied.
    pub fn narrow(&mut self) -> bool {
        for Constraint { scope, form } in &self.constraints {
            for (position, var) in scope.iter().enumerate() {
                let domain = &mut self.domains[var.position()];
                match &**form {
                    Form::Sum(sum) if scope.len() == 1 && domain.size() > NARROW_ENOUGH => {
                        let (weight, bound) = (sum.coefficients[0], sum.bound);
                        *domain = domain.within(match sum.sense {
                            Sense::AtMost if weight > 0 => Value::MIN..=bound.div_euclid(weight),
                            Sense::AtMost if weight < 0 => -bound.div_euclid(-weight)..=Value::MAX,
                            Sense::Equal if weight != 0 => bound / weight..=bound / weight,
                            _ => continue,
                        });
                    }
                    Form::Listing(listing) if listing.supports() && domain.size() > WIDE => {
                        let column = listing.positions.iter().position(|&at| at as usize == position).unwrap_or(0);
                        let used: rustc_hash::FxHashSet<Value> = (0..listing.relation.rows())
                            .map(|row| listing.relation.value(row, column).into())
                            .collect();
                        *domain = Domain::from_values(used.into_iter().filter(|&value| domain.contains(value)));
                    }
                    _ => {}
                }
                if domain.size() == 0 {
                    return false;
                }
            }
        }
        true
    }
}
