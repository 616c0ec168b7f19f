//! The instance as the engines want it: hard constraints of a few forms, and a cost, perhaps empty.
//!
//! Loading deduces nothing. It rewrites each stated constraint into these forms, over more variables if need be.

pub mod arithmetic;

mod cost;
pub mod exact;
pub mod expression;
mod extension;
mod form;
mod forms;

mod op;

use std::rc::Rc;

use arcwise_state::domain::{Domain, Value, Var};
pub use cost::{Cost, CostTable, SoftConstraint};
pub use extension::{Cells, Extension, Relation};
pub use form::{Form, Sense, Sum, Term, term_value};
pub use forms::Forms;
pub use op::Op;

#[derive(Clone, Default)]
pub struct Problem<'a> {
    /// One for each variable. [`Problem::load`] gives no problem with an empty one.
    pub domains: Vec<Domain>,
    /// So many variables, at the front, are the instance's own. Solutions that agree on them count as one.
    pub stated: usize,
    pub constraints: Vec<Constraint<'a>>,
    pub cost: Cost<'a>,
}

#[derive(Clone)]
pub struct Constraint<'a> {
    /// Distinct variables; perhaps none.
    pub scope: Box<[Var]>,
    /// Equal relations, predicates and sums share one allocation, so its address serves as a key.
    pub form: Rc<Form<'a>>,
}

impl Constraint<'_> {
    /// Whether an assignment of all variables satisfies it.
    pub fn holds(&self, values: &[Value]) -> bool {
        self.form.holds(&self.scope.iter().map(|var| values[var.position()]).collect::<Vec<_>>(), &mut Vec::new())
    }
}

impl Problem<'_> {
    pub fn domain(&self, var: Var) -> &Domain {
        &self.domains[var.position()]
    }

    pub fn add_variable(&mut self, domain: Domain) -> Var {
        self.domains.push(domain);
        Var::at(self.domains.len() - 1)
    }

    /// The number of tuples over `scope`, saturating.
    pub fn tuple_count(&self, scope: &[Var]) -> u64 {
        scope.iter().fold(1, |product, &var| product.saturating_mul(self.domain(var).size()))
    }
}
