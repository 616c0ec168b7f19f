//! The test of whether a stated constraint holds, which negation and reification need.
//!
//! The constraint is loaded as usual, but its claims are gathered and not made. Since all its new variables are names,
//! which have one value in each assignment, it holds exactly if those claims do.

use std::mem::replace;
use std::rc::Rc;

use arcwise_format::stated::Constraint as Stated;
use arcwise_model::global::{Family, index_value_and_items, limit_and_tasks};
use arcwise_model::problem::{Constraint, Extension, Form, Op, Relation, Term};
use arcwise_state::domain::{Value, Var};

use super::code::{Code, all, any, apply, choose, eq, implies, le, ne, total};
use super::expressions::MAX_COPIED;
use super::{Loaded, Loader, pairs};

pub enum Claim<'a> {
    Code(Code),
    /// A table or a global constraint.
    Form(Constraint<'a>),
}

/// An expression that is always defined, and the test of whether the one that it stands for is; `None` is true.
type Total = (Code, Option<Code>);

impl<'a> Loader<'a> {
    /// Code that is 1 if the constraint holds, and else 0.
    pub(crate) fn test(&mut self, stated: &Stated) -> Loaded<Code> {
        let (outer, was_soft) = (self.tested.replace(Vec::new()), replace(&mut self.is_soft, true));
        self.constraint(stated)?;
        let claims = self.tested.take().unwrap_or_default();
        let tests = claims.into_iter().map(|claim| self.test_claim(claim)).collect::<Loaded<Vec<_>>>()?;
        let test = self.shortened(all(tests));
        (self.tested, self.is_soft) = (outer, was_soft);
        Ok(test)
    }

    /// A name is defined for good. That its expression has a value is one more claim to test.
    pub(super) fn name_in_test(&mut self, code: Code) -> Loaded<Term> {
        let mut claims = self.tested.take().unwrap_or_default();
        let (value, defined) = self.total(code);
        let name = self.name(value);
        claims.extend(defined.map(Claim::Code));
        self.tested = Some(claims);
        name
    }

    fn test_claim(&mut self, claim: Claim<'a>) -> Loaded<Code> {
        let Constraint { scope, form } = match claim {
            Claim::Form(constraint) => constraint,
            Claim::Code(code) => {
                let (value, defined) = self.total(code);
                return Ok(all(defined.into_iter().chain([self.truth(value)])));
            }
        };
        let placed =
            |&term: &Term| if let Term::Variable(at) = term { Term::Variable(scope[at as usize].0) } else { term };
        match &*form {
            Form::Global { family, terms, .. } => {
                self.test_global(*family, &terms.iter().map(placed).collect::<Vec<_>>())
            }
            Form::Extension(table) | Form::ShortTable(table) => self.test_table(&scope, table),
            _ => unreachable!("a predicate is claimed as code"),
        }
    }

    /// One variable guards the table, and its complement the opposite table.
    pub(super) fn test_table(&mut self, scope: &[Var], table: &Extension<'a>) -> Loaded<Code> {
        let [holds, fails] = [table.supports(), !table.supports()].map(|supports| {
            let side = Extension::new(Relation { supports, ..table.relation.clone() }, table.positions.clone());
            let guard = self.new_variable(0, 1);
            self.claim_if(guard, [Constraint { scope: scope.into(), form: Rc::new(super::tables::form_of(side)) }]);
            guard
        });
        self.claim(ne(holds, fails)).map(|()| holds.into())
    }

    fn test_global(&mut self, family: Family, terms: &[Term]) -> Loaded<Code> {
        Ok(match family {
            Family::AllDifferent => all(pairs(terms).map(|(&a, &b)| ne(a, b))),
            Family::Element { start } => {
                let (index, value, items) = index_value_and_items(terms);
                any((start..).zip(items).map(|(at, &item)| all([eq(index, at), eq(item, value)])))
            }
            Family::Cumulative => {
                let (limit, tasks) = limit_and_tasks(terms);
                let height_at = |time: Term, &[start, length, height]: &[Term; 3]| {
                    apply(Op::Mul, all([le(start, time), apply(Op::Lt, time, apply(Op::Add, start, length))]), height)
                };
                all(tasks.iter().flat_map(|&[start, length, height]| {
                    let load = total(tasks.iter().map(|task| height_at(start, task)));
                    [le(0, length), le(0, height), implies(le(1, length), le(load, limit))]
                }))
            }
            Family::Circuit => self.test_circuit(terms)?,
            Family::Other => unreachable!("a global of no family must be decomposed in a test"),
        })
    }

    /// The successors are a permutation, and the walk from the last node that is not left out visits all such nodes.
    fn test_circuit(&mut self, next: &[Term]) -> Loaded<Code> {
        let nodes = || (0 as Value..).zip(next.iter().copied());
        let mut walk =
            vec![self.name(nodes().fold(0.into(), |last, (node, term)| choose(ne(term, node), node, last)))?];
        for step in 1..next.len() {
            let successor = nodes().fold(0.into(), |other, (node, term)| choose(eq(walk[step - 1], node), term, other));
            walk.push(self.name(successor)?);
        }
        let is_visited = |(node, term): (Value, Term)| any(walk.iter().chain([&term]).map(|&at| eq(at, node)));
        let is_node = |&term: &Term| all([le(0, term), le(term, next.len() as Value - 1)]);
        let whole = [self.test_global(Family::AllDifferent, next)?, any(nodes().map(|(node, term)| ne(term, node)))];
        Ok(all(whole.into_iter().chain(next.iter().map(is_node)).chain(nodes().map(is_visited))))
    }

    /// Gives an expression a value where it has none, and says where that is.
    fn total(&mut self, code: Code) -> Total {
        if !code.may_be_undefined() {
            return (code, None);
        }
        let mut stack: Vec<Total> = Vec::new();
        for op in code.0 {
            let operands = stack.split_off(stack.len() - op.operands());
            stack.push(self.total_of(op, operands));
        }
        stack.swap_remove(0)
    }

    fn total_of(&mut self, op: Op, operands: Vec<Total>) -> Total {
        let (mut values, defined): (Vec<Code>, Vec<Option<Code>>) = operands.into_iter().unzip();
        let is_lazy = matches!(op, Op::And | Op::Or | Op::If) && defined.iter().any(Option::is_some);
        if is_lazy || matches!(op, Op::Div | Op::Mod | Op::Pow) {
            values = values.into_iter().map(|value| self.shortened(value)).collect();
        }
        let value = |at: usize| values[at].clone();
        let has = |at: usize| defined[at].clone().unwrap_or(Code(vec![Op::True]));
        let settles = |at: usize| all([has(at), if op == Op::And { eq(value(at), 0) } else { ne(value(at), 0) }]);
        let own = match op {
            Op::Div | Op::Mod => Some(ne(value(1), 0)),
            Op::Pow => Some(any([ne(value(0), 0), le(0, value(1))])),
            _ => None,
        };
        let test = match op {
            Op::If if is_lazy => Some(all([has(0), ne(choose(value(0), has(1), has(2)), 0)])),
            _ if is_lazy => Some(any([all([has(0), has(1)]), settles(0), settles(1)])),
            _ => defined.iter().chain([&own]).flatten().cloned().reduce(|a, b| all([a, b])),
        };
        if let Some(own) = own {
            values[1] = choose(own, value(1), 1);
        }
        let value = values.into_iter().reduce(|first, next| Code([first.0, next.0].concat()));
        (value.unwrap_or(Code(Vec::new())).then(op), test.map(|test| self.shortened(test)))
    }

    /// A name in place of long code that is always defined, if its values are small enough to have one.
    fn shortened(&mut self, code: Code) -> Code {
        if code.0.len() <= MAX_COPIED { code } else { self.name(code.clone()).map_or(code, Code::from) }
    }
}
