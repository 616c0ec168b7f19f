//! A case as a native file. Equal domains, relations and predicates are stated once, as in real instances.

use arcwise_format::{self as format, Body, Instance, Native, Op, Predicate, Semantics, Term, Variable};

use crate::{Case, Constraint, Expression};

/// A relation's semantics, arity and cells.
pub(crate) type Relation = (Semantics, usize, Vec<i32>);

impl Case {
    pub fn native(&self) -> Native {
        Native::from_bytes(self.to_bytes()).expect("a case is a valid instance")
    }

    /// The bytes that `convert` writes for [`Case::to_xml`].
    pub fn to_bytes(&self) -> Vec<u8> {
        let (instance, relations) = self.state();
        format::encode(&instance, &relations)
    }

    pub(crate) fn state(&self) -> (Instance, Vec<Relation>) {
        let (mut instance, mut relations) = (Instance::default(), Vec::new());
        for (position, domain) in self.domains.iter().enumerate() {
            let domain = intern(&mut instance.domains, format::Domain { ranges: domain.0.clone() });
            instance.variables.push(Variable { name: format!("V{position}"), domain });
        }
        for constraint in &self.constraints {
            let mut scope = constraint.variables();
            let body = match constraint {
                Constraint::Table(table) => {
                    scope.clone_from(&table.scope);
                    Body::Relation(intern(&mut relations, (table.semantics, scope.len(), table.rows.concat())))
                }
                Constraint::Predicate(expression) => {
                    let (mut code, mut arguments) = (Vec::new(), Vec::new());
                    compile(expression, &mut code, &mut arguments);
                    let predicate = Predicate { parameters: arguments.len() as u32, code };
                    let predicate = intern(&mut instance.predicates, predicate);
                    Body::Predicate { predicate, arguments: arguments.into() }
                }
                Constraint::AllDifferent(terms) => Body::AllDifferent(terms.as_slice().into()),
                Constraint::Sum(sum) => Body::WeightedSum(sum.clone().into()),
                Constraint::Element(element) => Body::Element(element.clone().into()),
                Constraint::Cumulative(cumulative) => Body::Cumulative(cumulative.clone().into()),
            };
            instance.constraints.push(format::Constraint { scope: scope.into(), body });
        }
        (instance, relations)
    }
}

/// The position of `item`, which is added if new.
fn intern<T: PartialEq>(items: &mut Vec<T>, item: T) -> u32 {
    let position = items.iter().position(|known| *known == item).unwrap_or(items.len());
    if position == items.len() {
        items.push(item);
    }
    position as u32
}

/// Even constants stay in the code and odd ones become arguments, so that both spellings occur.
fn compile(expression: &Expression, code: &mut Vec<Op>, arguments: &mut Vec<Term>) {
    match *expression {
        Expression::Leaf(Term::Constant(constant)) if constant % 2 == 0 => code.push(Op::Constant(constant)),
        Expression::Leaf(term) => {
            code.push(Op::Parameter(arguments.len() as u32));
            arguments.push(term);
        }
        Expression::Call(op, ref operands) => {
            operands.iter().for_each(|operand| compile(operand, code, arguments));
            code.push(op);
        }
    }
}
