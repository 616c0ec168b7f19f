//! Makes one form of equal predicates, and a sum of each that is linear.

use std::rc::Rc;

use arcwise_state::domain::{Domain, Var};
use rustc_hash::FxHashMap;

use super::expression::{Expression, Overflow};
use super::{Constraint, Form, Sum};
use crate::problem::Op;

#[derive(Default)]
pub struct Forms<'a> {
    predicates: FxHashMap<Rc<[Op]>, Rc<Form<'a>>>,
    sums: FxHashMap<Sum, Rc<Form<'a>>>,
}

impl<'a> Forms<'a> {
    /// `code` names variables by their positions in `scope`.
    pub fn of(&mut self, code: &[Op], scope: &[Var], domains: &[Domain]) -> Result<Rc<Form<'a>>, Overflow> {
        let bounds = |position: usize| domains[scope[position].position()].bounds();
        let Ok(expression) = Expression::new(code, bounds) else {
            return super::exact::may_hold(code, bounds).map(|_| Rc::new(Form::Exact(code.into()))).map_err(Overflow);
        };
        if let Some(sum) = expression.as_sum(scope.len()) {
            return Ok(self.sums.entry(sum).or_insert_with_key(|sum| Rc::new(Form::Sum(sum.clone()))).clone());
        }
        if !self.predicates.contains_key(code) {
            let code: Rc<[Op]> = code.into();
            self.predicates.insert(code.clone(), Rc::new(Form::Predicate(code)));
        }
        Ok(self.predicates[code].clone())
    }

    /// `code` names the problem's variables.
    pub fn constraint(&mut self, mut code: Vec<Op>, domains: &[Domain]) -> Result<Constraint<'a>, Overflow> {
        let (mut scope, mut positions) = (Vec::new(), FxHashMap::default());
        for op in &mut code {
            if let Op::Parameter(var) = *op {
                *op = Op::Parameter(*positions.entry(var).or_insert_with(|| {
                    scope.push(Var(var));
                    scope.len() as u32 - 1
                }));
            }
        }
        Ok(Constraint { form: self.of(&code, &scope, domains)?, scope: scope.into() })
    }
}
