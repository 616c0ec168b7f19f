//! Objectives and soft constraints, which both become the problem's cost.

use arcwise_format::stated::{Aggregate, Extreme, Instruction, Objective};
use arcwise_interface::Goal;
use arcwise_model::problem::expression::Overflow;
use arcwise_model::problem::{Cost, Op, SoftConstraint, Sum, Term};
use arcwise_state::domain::{Value, Var};

use super::code::{Code, fold, total};
use super::connecting::extreme_of;
use super::{Loaded, Loader};

impl Loader<'_> {
    pub(crate) fn objective(&mut self, objective: &Objective, goal: Goal) -> Loaded {
        match objective {
            Objective::Value { is_maximised, aggregate, list, coefficients } => {
                let products = self.products(list, coefficients.as_deref())?;
                if goal != Goal::Satisfy {
                    // Listing and counting ask only that the objective is defined.
                    let mut partial = products.into_iter().filter(Code::may_be_undefined);
                    return partial.try_for_each(|code| self.name(code).map(drop));
                }
                let value = self.aggregate(*aggregate, products)?;
                self.add_cost(if *is_maximised { value.then(Op::Neg) } else { value })?;
            }
            &Objective::Cost { top, .. } => self.finish_weights(top.into())?,
            &Objective::SignedCost { is_maximised, bound, .. } => {
                self.finish_weights(if is_maximised { -i128::from(bound) } else { bound.into() })?;
            }
            Objective::Lexicographic(_) => unreachable!("it was refused"),
        }
        self.settle_cost()
    }

    fn aggregate(&mut self, aggregate: Aggregate, operands: Vec<Code>) -> Loaded<Code> {
        if aggregate == Aggregate::Sum {
            return Ok(total(operands));
        }
        let terms = operands.into_iter().map(|code| self.name(code)).collect::<Loaded<Vec<Term>>>()?;
        Ok(match aggregate {
            Aggregate::Minimum => extreme_of(Extreme::Minimum, terms),
            Aggregate::Maximum => extreme_of(Extreme::Maximum, terms),
            Aggregate::NValues => self.distinct_values(&terms, &[])?,
            Aggregate::Sum | Aggregate::Product => fold(Op::Mul, Op::Constant(1), terms),
        })
    }

    fn add_cost(&mut self, code: Code) -> Loaded {
        let ((terms, constant), cost) = (self.linear(code)?, &mut self.problem.cost);
        cost.constant = cost.constant.checked_add(constant).ok_or(Overflow(Op::Add))?;
        cost.terms.extend(terms);
        Ok(())
    }

    /// The total of the greatest finite magnitudes of the cost's parts.
    pub(super) fn cost_magnitude(&self) -> i128 {
        let Cost { constant, terms, tables, .. } = &self.problem.cost;
        let of_term = |&(weight, var): &(Value, Var)| {
            let (min, max) = self.problem.domains[var.position()].bounds();
            i128::from(weight).abs() * i128::from(max.max(-min).max(1))
        };
        let of_table = |soft: &SoftConstraint| {
            let costs = soft.table.costs.iter().chain([&soft.table.default]);
            costs.filter(|&&cost| cost < soft.table.top).max().map_or(0, |&cost| i128::from(cost))
        };
        terms
            .iter()
            .map(of_term)
            .chain(tables.iter().map(of_table))
            .fold(i128::from(*constant).abs(), i128::saturating_add)
    }

    /// Merges repeated variables, and refuses a cost whose magnitudes are too great.
    fn settle_cost(&mut self) -> Loaded {
        if self.cost_magnitude() > Sum::LIMIT {
            return Err(Overflow(Op::Add));
        }
        let terms = &mut self.problem.cost.terms;
        terms.sort_by_key(|&(_, var)| var);
        terms.dedup_by(|next, kept| {
            kept.0 += if next.1 == kept.1 { next.0 } else { 0 };
            next.1 == kept.1
        });
        terms.retain(|&(weight, _)| weight != 0);
        Ok(())
    }

    pub(crate) fn soft_expression(&mut self, instructions: &[Instruction]) -> Loaded {
        match *instructions {
            [Instruction::Constant(cost @ 0..)] => self.weights.add_constant(cost),
            _ => return self.rewritten(instructions).and_then(|code| self.pay(code, 1)),
        }
        Ok(())
    }
}
