//! Builds the problem from a native file.

use std::rc::Rc;

use arcwise_format::{Body, Comparison, Cumulative, Element, Native, Op, Task, Term, WeightedSum};
use rustc_hash::FxHashMap;

use super::expression::Overflow;
use super::forms::Forms;
use super::{Constraint, Form, Listing, Problem};
use crate::domain::{Domain, Var};
use crate::interface::Error;

impl<'a> Problem<'a> {
    /// `None` if some variable has no value, so that there is no assignment at all.
    pub fn load(native: &'a Native) -> Result<Option<Problem<'a>>, Error> {
        let instance = native.instance();
        let declared: Vec<Domain> = (instance.domains.iter())
            .map(|domain| Domain::from_ranges(domain.ranges.iter().map(|&(low, high)| (low.into(), high.into()))))
            .collect();
        let domains: Vec<Domain> = instance.variables.iter().map(|var| declared[var.domain as usize].clone()).collect();
        if domains.iter().any(|domain| domain.size() == 0) {
            return Ok(None);
        }
        let mut loader = Loader {
            native,
            domains: &domains,
            scope: Vec::new(),
            positions: vec![0; domains.len()],
            listings: FxHashMap::default(),
            forms: Forms::default(),
        };
        let mut constraints = Vec::with_capacity(instance.constraints.len());
        for (position, stated) in instance.constraints.iter().enumerate() {
            loader.scope.clear();
            let form = loader.form(stated).map_err(|Overflow(op)| Error::Overflow {
                constraint: position + 1,
                operator: format!("{op:?}").to_lowercase(),
            })?;
            constraints.push(Constraint { scope: loader.scope.as_slice().into(), form });
        }
        Ok(Some(Problem { domains, constraints }))
    }
}

struct Loader<'a, 'b> {
    native: &'a Native,
    domains: &'b [Domain],
    /// The variables that the current constraint has named so far.
    scope: Vec<Var>,
    /// Each variable's position in `scope`, if it is there.
    positions: Vec<u32>,
    listings: FxHashMap<(u32, Box<[u32]>), Rc<Form<'a>>>,
    forms: Forms<'a>,
}

impl<'a> Loader<'a, '_> {
    fn form(&mut self, stated: &arcwise_format::Constraint) -> Result<Rc<Form<'a>>, Overflow> {
        Ok(match &stated.body {
            &Body::Relation(relation) => {
                let positions = stated.scope.iter().map(|&var| self.position(var)).collect();
                let shared = self.listings.entry((relation, positions)).or_insert_with_key(|(_, positions)| {
                    Rc::new(Form::Listing(Listing::new(self.native.relation(relation), positions.clone())))
                });
                shared.clone()
            }
            Body::Predicate { predicate, arguments } => {
                let code = self.native.instance().predicates[*predicate as usize].code.iter();
                let code: Vec<Op> = code
                    .map(|&op| match op {
                        Op::Parameter(formal) => self.operand(arguments[formal as usize]),
                        _ => op,
                    })
                    .collect();
                self.forms.of(&code, &self.scope, self.domains)?
            }
            Body::WeightedSum(sum) => {
                let code = self.spell_out(sum);
                self.forms.of(&code, &self.scope, self.domains)?
            }
            Body::AllDifferent(terms) => Rc::new(Form::AllDifferent(self.terms(terms))),
            Body::Element(element) => Rc::new(Form::Element(Element {
                index: self.term(element.index),
                list: self.terms(&element.list),
                value: self.term(element.value),
            })),
            Body::Cumulative(cumulative) => Rc::new(Form::Cumulative(Cumulative {
                tasks: cumulative.tasks.iter().map(|task| self.task(task)).collect(),
                limit: self.term(cumulative.limit),
            })),
        })
    }

    /// A weighted sum as a predicate, so that both meet the same test for overflow.
    fn spell_out(&mut self, sum: &WeightedSum) -> Vec<Op> {
        let mut code = vec![Op::Constant(0)];
        for &(coefficient, term) in &sum.terms {
            code.extend([Op::Constant(coefficient), self.operand(term), Op::Mul, Op::Add]);
        }
        code.push(self.operand(sum.bound));
        code.push(match sum.comparison {
            Comparison::Eq => Op::Eq,
            Comparison::Ne => Op::Ne,
            Comparison::Ge => Op::Ge,
            Comparison::Gt => Op::Gt,
            Comparison::Le => Op::Le,
            Comparison::Lt => Op::Lt,
        });
        code
    }

    /// The variable's position in the scope, to which it is added if new.
    fn position(&mut self, var: u32) -> u32 {
        let position = &mut self.positions[var as usize];
        if self.scope.get(*position as usize) != Some(&Var(var)) {
            *position = self.scope.len() as u32;
            self.scope.push(Var(var));
        }
        *position
    }

    fn term(&mut self, term: Term) -> Term {
        match term {
            Term::Variable(var) => Term::Variable(self.position(var)),
            constant => constant,
        }
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|&term| self.term(term)).collect()
    }

    fn operand(&mut self, term: Term) -> Op {
        match self.term(term) {
            Term::Variable(position) => Op::Parameter(position),
            Term::Constant(constant) => Op::Constant(constant),
        }
    }

    fn task(&mut self, task: &Task) -> Task {
        Task {
            origin: task.origin.map(|term| self.term(term)),
            duration: task.duration.map(|term| self.term(term)),
            end: task.end.map(|term| self.term(term)),
            height: self.term(task.height),
        }
    }
}
