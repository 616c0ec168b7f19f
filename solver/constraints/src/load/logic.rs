//! Constraints as the operands of a connective, and so those that are reified.

use std::mem::{replace, take};

use arcwise_format::stated::{Connective, Constraint as Stated};
use arcwise_model::problem::Op;

use super::code::{Code, all, any, apply, fold, implies};
use super::{Loaded, Loader};

impl Loader<'_> {
    pub(crate) fn logic(&mut self, connective: Connective, operands: &[Stated]) -> Loaded {
        // Guards do not nest, and a predicate is better seen whole.
        let is_global = |operand| !matches!(operand, &Stated::Intension(_) | &Stated::Logic { .. });
        match (connective, operands) {
            (Connective::And, _) => operands.iter().try_for_each(|operand| self.constraint(operand)),
            (Connective::IfThen, [premise, then]) if !self.is_soft && is_global(then) => {
                self.test(premise).and_then(|premise| self.constraint_if(premise, then))
            }
            _ => {
                let tests = operands.iter().map(|operand| self.test(operand)).collect::<Loaded<_>>()?;
                self.claim(connect(connective, tests))
            }
        }
    }

    /// Half reification, in which a global constraint keeps its propagators.
    fn constraint_if(&mut self, premise: Code, stated: &Stated) -> Loaded {
        let guard = self.new_variable(0, 1);
        self.claim(apply(Op::Iff, premise, guard))?;
        // What is named under the guard has its meaning only there.
        let (before, names, was_soft) =
            (self.problem.constraints.len(), take(&mut self.names), replace(&mut self.is_soft, true));
        self.constraint(stated)?;
        (self.names, self.is_soft) = (names, was_soft);
        let claims = self.problem.constraints.split_off(before);
        self.claim_if(guard, claims);
        Ok(())
    }
}

/// Each test is 0 or 1.
fn connect(connective: Connective, tests: Vec<Code>) -> Code {
    let test = |at: usize| tests[at].clone();
    match connective {
        Connective::Not => test(0).then(Op::Not),
        Connective::And => all(tests),
        Connective::Or => any(tests),
        Connective::Xor => fold(Op::Xor, Op::False, tests),
        Connective::Iff => all((1..tests.len()).map(|at| apply(Op::Iff, test(at - 1), test(at)))),
        Connective::IfThen => implies(test(0), test(1)),
        Connective::IfThenElse => all([implies(test(0), test(1)), any([test(0), test(2)])]),
    }
}
