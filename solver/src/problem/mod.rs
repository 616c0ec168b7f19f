//! The instance as the engines want it: sorted domains, distinct scopes, constants filled in.
//!
//! Loading merges and deduces nothing. Each `<constraint>` is one [`Constraint`], so the same problem
//! serves CSP and Max-CSP. `narrow`, `terms` and `components` then rewrite it for CSP.

pub mod arithmetic;
mod components;
pub mod expression;
mod form;
mod forms;
mod listing;
mod load;
mod narrow;
mod terms;

use std::rc::Rc;

pub use components::Part;
pub use form::{Form, Sense, Sum, task_span, term_value};
pub use listing::Listing;

use crate::domain::{Domain, Var};

#[derive(Clone)]
pub struct Problem<'a> {
    /// One for each variable. [`Problem::load`] gives no problem with an empty one.
    pub domains: Vec<Domain>,
    pub constraints: Vec<Constraint<'a>>,
}

#[derive(Clone)]
pub struct Constraint<'a> {
    /// Distinct variables; perhaps none.
    pub scope: Box<[Var]>,
    /// Equal relations, predicates and sums share one allocation, so its address serves as a key.
    pub form: Rc<Form<'a>>,
}

impl Problem<'_> {
    pub fn domain(&self, var: Var) -> &Domain {
        &self.domains[var.position()]
    }

    /// The number of tuples over `scope`, saturating.
    pub fn tuple_count(&self, scope: &[Var]) -> u64 {
        scope.iter().fold(1, |product, &var| product.saturating_mul(self.domain(var).size()))
    }
}
