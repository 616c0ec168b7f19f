//! Shrinks wide domains before compiling, so that they can be listed.  It keeps every solution.

use crate::problem::Sense;
use crate::problem::{Constraint, Form, Problem};
use crate::state::domain::{Domain, Value};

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
                    Form::Extension(extension) if extension.supports() && domain.size() > WIDE => {
                        let column = extension.positions.iter().position(|&at| at as usize == position).unwrap_or(0);
                        let used: rustc_hash::FxHashSet<Value> =
                            (0..extension.relation.rows()).map(|row| extension.relation.value(row, column)).collect();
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
