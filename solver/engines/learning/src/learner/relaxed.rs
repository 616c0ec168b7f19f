//! Learning with the linear relaxation among its propagators, whose point also chooses values.

use arcwise_linear::relaxation::Relaxation;
use arcwise_model::Model;
use arcwise_state::domain::{Domain, Value};
use arcwise_state::kernels::Kernels;

use super::Learner;
use super::coding::Role;
use super::literal::Literal;
use super::theory::Theory;

impl<'a> Learner<'a> {
    /// Adds the relaxation, if the model suits it.
    pub(super) fn relax(&mut self, model: &Model<'a>, allowed: &[Domain], kernels: Kernels) {
        let Some(relaxation) = Relaxation::new(model, allowed, &|var| self.coding.code(var).order.is_some()) else {
            return;
        };
        self.point = Some(relaxation.point());
        let empty = || Theory::new(model, Vec::new(), Vec::new(), &self.coding, kernels, self.clause_memory);
        self.theory.get_or_insert_with(empty).add_global(Box::new(relaxation));
    }

    /// Whether it has a relaxation that has been earning its work.
    pub fn gains_from_relaxation(&self) -> bool {
        self.point.as_ref().is_some_and(|point| point.borrow().is_useful)
    }

    /// A decision on the same integer variable that leads towards the relaxation's point.
    pub(super) fn towards_point(&self, decision: Literal) -> Option<Literal> {
        let (point, int_var) = (self.point.as_ref()?.borrow(), decision.signed.int_var());
        let wanted = match self.coding.roles[int_var.position()] {
            Role::Free => return None,
            Role::Value(var, index) => {
                point.truth(var.equal(self.coding.code(var).universe.values()[index as usize]))?.round() as Value
            }
            Role::Order(var) => {
                let (code, value) = (self.coding.code(var), point.value(var)?.round() as Value);
                if code.is_listed { code.universe.rank(value) as Value } else { value }
            }
        };
        let (min, max) = self.trail.range(int_var);
        let wanted = wanted.clamp(min.into(), max.into()) as i32;
        Some(if wanted > min { int_var.at_least(wanted) } else { int_var.at_most(min) })
    }
}
