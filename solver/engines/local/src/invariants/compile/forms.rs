//! For each form, the nodes that measure how far it is from holding.

use std::rc::Rc;

use arcwise_model::global::{Family, index_value_and_items, limit_and_tasks};
use arcwise_model::problem::expression::Expression;
use arcwise_model::problem::{Constraint, Form, Op, Term};
use arcwise_state::domain::Value;

use super::predicates::{Translator, is_shallow};
use super::{Compiler, distance_kind};
use crate::invariants::functions::{Function, MAX_DISTANCE};
use crate::invariants::graph::{Group, Kind, Node};

/// An allDifferent with at most so many values for each item counts each value's repeats under its own weight.
const MAX_VALUES_PER_ITEM: u64 = 64;
/// Up to so many items that exclude each other get a constraint for each pair: guidance, or memory.
const MAX_PAIRED: usize = 64;

impl<'a> Compiler<'_, 'a> {
    /// Nodes that are never negative and no inputs, and all 0 exactly if the constraint holds.
    pub(super) fn violations(&mut self, constraint: &Constraint<'a>) -> Vec<Node> {
        let scope = self.scope(constraint);
        if self.builder.bytes() > self.detail_limit
            && matches!(*constraint.form, Form::Predicate(_) | Form::Global { family: Family::Cumulative, .. })
        {
            return vec![self.whole(&constraint.form, &scope)];
        }
        let graded = self.tabulated(constraint).map(|node| vec![node]).or_else(|| self.graded(constraint, &scope));
        graded.unwrap_or_else(|| vec![self.whole(&constraint.form, &scope)])
    }

    fn whole(&mut self, form: &Rc<Form<'a>>, scope: &[Node]) -> Node {
        self.builder.function(Function::Distance(form.clone()), scope, (0, MAX_DISTANCE))
    }

    fn tabulated(&mut self, constraint: &Constraint<'a>) -> Option<Node> {
        let table = self.tables.of(constraint, self.allowed)?;
        let vars: Vec<usize> = constraint.scope.iter().map(|var| var.position()).collect();
        if let Some(mapping) = self.tables.mapping(&table, &[]) {
            return Some(self.look_up(&mapping, 0, &vars));
        }
        let rows = self.tables.rows(&table).filter(|_| !vars.is_empty())?;
        let ranks: Vec<Node> = vars.iter().map(|&var| self.rank(var)).collect();
        Some(self.builder.function(Function::Rows(rows), &ranks, (0, 3)))
    }

    fn graded(&mut self, constraint: &Constraint<'a>, scope: &[Node]) -> Option<Vec<Node>> {
        match &*constraint.form {
            Form::Sum(sum) => {
                let terms = sum.coefficients.iter().copied().zip(scope.iter().copied()).collect();
                Some(vec![self.builder.linear(distance_kind(sum.sense), terms, -sum.bound)])
            }
            Form::Predicate(code) => {
                let expression = Expression::new(code, |at| self.builder.bounds(scope[at])).ok()?.made_total();
                is_shallow(&expression).then(|| Translator::new(&mut self.builder, &expression, scope).violations())
            }
            Form::Global { family: Family::AllDifferent, terms, .. } => {
                let members = self.terms(terms, scope);
                self.groups.push(Group { members: members.clone(), circuit: None });
                self.repeats(&members)
            }
            Form::Global { family: Family::Circuit, terms, .. } => {
                let (members, subtours) = (self.terms(terms, scope), self.whole(&constraint.form, scope));
                let repeats = self.repeats(&members).unwrap_or_default();
                self.groups.push(Group { members, circuit: Some(subtours) });
                Some(repeats.into_iter().chain([subtours]).collect())
            }
            &Form::Global { family: Family::Element { start }, ref terms, .. } => {
                let (index, value, items) = index_value_and_items(terms);
                let ((item, mut violations), value) = (self.item(index, items, start, scope), self.term(value, scope));
                violations.push(self.builder.linear(Kind::Magnitude, vec![(1, item), (-1, value)], 0));
                Some(violations)
            }
            Form::Global { family: Family::Cumulative, terms, .. } => self.overlaps(terms, scope),
            Form::Guarded(inner) => {
                let ((&guard, _), groups) = (scope.split_last()?, self.groups.len());
                let parts = self
                    .violations(&Constraint { scope: constraint.scope[..scope.len() - 1].into(), form: inner.clone() });
                self.groups.truncate(groups);
                let guarded = |part: Node| {
                    let bounds = (0, self.builder.bounds(part).1);
                    self.builder.function(Function::Apply(Op::Mul), &[guard, part], bounds)
                };
                Some(parts.into_iter().map(guarded).collect())
            }
            _ => None,
        }
    }

    fn term(&mut self, term: Term, scope: &[Node]) -> Node {
        match term {
            Term::Variable(position) => scope[position as usize],
            Term::Constant(constant) => self.builder.constant(constant),
        }
    }

    fn terms(&mut self, terms: &[Term], scope: &[Node]) -> Vec<Node> {
        terms.iter().map(|&term| self.term(term, scope)).collect()
    }

    /// The indexed item of a list that has some, and the index's distances from the list.
    pub(super) fn item(&mut self, index: Term, items: &[Term], start: Value, scope: &[Node]) -> (Node, Vec<Node>) {
        let (mut operands, index) = (self.terms(items, scope), self.term(index, scope));
        let offset = self.builder.linear(Kind::Sum, vec![(1, index)], -start);
        let (position, violations) = self.within(offset, (0, operands.len() as Value - 1));
        if let Some(position) = self.builder.as_constant(position) {
            return (operands[position as usize], violations);
        }
        let bounds = self.hull(&operands);
        operands.push(position);
        (self.builder.function(Function::Element, &operands, bounds), violations)
    }

    fn hull(&self, nodes: &[Node]) -> (Value, Value) {
        nodes
            .iter()
            .map(|&node| self.builder.bounds(node))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((0, 0))
    }

    fn repeats(&mut self, members: &[Node]) -> Option<Vec<Node>> {
        let (low, high) = self.hull(members);
        if high.abs_diff(low) < MAX_VALUES_PER_ITEM * members.len() as u64 {
            return Some(self.builder.clashes(members, (low, high)));
        }
        let are_equal =
            |(a, b): (usize, usize)| self.builder.linear(Kind::IsZero, vec![(1, members[a]), (-1, members[b])], 0);
        (members.len() <= MAX_PAIRED).then(|| pairs(members.len()).map(are_equal).collect())
    }

    /// For tasks that cannot run together, how far each pair is from being apart.
    fn overlaps(&mut self, arguments: &[Term], scope: &[Node]) -> Option<Vec<Node>> {
        let (Term::Constant(limit), tasks) = limit_and_tasks(arguments) else { return None };
        let mut spans = Vec::new();
        for &[origin, duration, height] in tasks {
            let Term::Constant(height) = height else { return None };
            let (origin, duration) = (self.term(origin, scope), self.term(duration, scope));
            (height <= limit && limit < 2 * height && self.builder.bounds(duration).0 > 0).then_some(())?;
            spans.push((origin, duration));
        }
        let overlap = |(a, b): (usize, usize)| {
            let sides = [(spans[a], spans[b]), (spans[b], spans[a])].map(|((origin, duration), (next, _))| {
                self.builder.linear(Kind::Excess, vec![(1, origin), (1, duration), (-1, next)], 0)
            });
            self.builder.extreme(false, &sides)
        };
        (spans.len() <= MAX_PAIRED).then(|| pairs(spans.len()).map(overlap).collect())
    }
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|second| (0..second).map(move |first| (first, second)))
}
