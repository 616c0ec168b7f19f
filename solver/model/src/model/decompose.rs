//! Decomposes a predicate into clauses and guarded sums over new variables.
//!
//! It keeps its own list of steps, since expressions may be nested deeper than the stack.

use arcwise_state::domain::{Domain, Value, Var};

use super::predicates::{Claim, disjuncts, is_atom, is_equivalence};
use super::sums::Simple;
use super::{Atom, Builder, Guard, Linear, Rule};
use crate::problem::expression::{Expression, LinearForm};
use crate::problem::{Op, Sense};

/// A conjunction's operands each repeat up to so many atoms of its clause. More get one variable between them.
const MAX_REPEATED_ATOMS: usize = 3;

enum Step {
    /// The claim holds, or one of the atoms does.
    Require(Claim, Vec<Atom>),
    /// Makes this variable the node's value.
    Define(usize, Var),
}

pub(super) struct Decomposition<'a, 'b, 'c> {
    builder: &'c mut Builder<'a, 'b>,
    expression: &'c Expression,
    scope: &'c [Var],
    /// The variable for each node that needed one.
    vars: Vec<Option<Var>>,
    steps: Vec<Step>,
}

impl<'a, 'b, 'c> Decomposition<'a, 'b, 'c> {
    pub fn post(builder: &'c mut Builder<'a, 'b>, expression: &'c Expression, scope: &'c [Var], guard: Guard) {
        let steps = vec![Step::Require((expression.root(), true), guard.map(|guard| !guard).into_iter().collect())];
        let mut this = Decomposition { builder, expression, scope, vars: vec![None; expression.nodes.len()], steps };
        while let Some(step) = this.steps.pop() {
            match step {
                Step::Require(claim, unless) => this.require(claim, unless),
                Step::Define(at, var) => this.define(at, var),
            }
        }
    }

    fn require(&mut self, claim: Claim, mut atoms: Vec<Atom>) {
        // Sort the alternatives into atoms and the rest.
        let mut rest = Vec::new();
        for claim in disjuncts(self.expression, claim) {
            let linear = self.as_linear(claim);
            match linear.as_ref().and_then(Linear::simple) {
                Some(Simple::Always(true)) => return,
                Some(Simple::Always(false)) => {}
                Some(Simple::Atom(atom)) => atoms.push(atom),
                None => rest.push((claim, linear)),
            }
        }
        // Find a guard for each of the rest, with as few new variables as can be.
        let guards = match (&atoms[..], &rest[..]) {
            (_, &[(claim, None)]) if atoms.len() <= MAX_REPEATED_ATOMS => return self.require_parts(claim, atoms),
            ([], [_]) => vec![None],
            (&[atom], [_]) if self.builder.is_expressible(atom) => vec![Some(!atom)],
            ([], [_, _]) => {
                // One variable chooses between two alternatives, such as the two orders of two tasks.
                let first = self.builder.new_boolean();
                vec![Some(first), Some(!first)]
            }
            _ => {
                for (claim, linear) in rest {
                    atoms.push(match linear {
                        Some(linear) => self.builder.implying(linear),
                        None => {
                            let guard = self.builder.new_boolean();
                            self.require_parts(claim, vec![!guard]);
                            guard
                        }
                    });
                }
                return self.builder.clause(atoms, None);
            }
        };
        for ((claim, linear), guard) in rest.into_iter().zip(guards) {
            match linear {
                Some(linear) => self.builder.linear(linear, guard),
                None => self.require_parts(claim, guard.map(|guard| !guard).into_iter().collect()),
            }
        }
    }

    /// A conjunction, or an equivalence.
    fn require_parts(&mut self, (at, holds): Claim, unless: Vec<Atom>) {
        let node = self.expression.nodes[at];
        if matches!(node.op, Op::And | Op::Or) {
            return self
                .steps
                .extend(node.operands().iter().map(|&operand| Step::Require((operand, holds), unless.clone())));
        }
        let agree = holds == matches!(node.op, Op::Iff | Op::Eq);
        let [mut first, mut second, _] = node.operands;
        if is_atom(self.expression, second) {
            (first, second) = (second, first);
        }
        let atom = self.atom(first);
        if at == self.expression.root() {
            self.steps.push(Step::Require((second, agree), [&unless[..], &[!atom]].concat()));
            self.steps.push(Step::Require((second, !agree), [&unless[..], &[atom]].concat()));
        } else {
            // Both cases of a nested one would double the work at each level.
            let other = if agree { self.atom(second) } else { !self.atom(second) };
            self.builder.clause(unless.iter().copied().chain([!atom, other]), None);
            self.builder.clause(unless.into_iter().chain([atom, !other]), None);
        }
    }

    /// An atom that holds exactly if the node is not 0.
    fn atom(&mut self, at: usize) -> Atom {
        if is_atom(self.expression, at)
            && let Some(Simple::Atom(atom)) = self.as_linear((at, true)).and_then(|linear| linear.simple())
        {
            return atom;
        }
        let var = self.var(at);
        if self.expression.nodes[at].low >= 0 { var.at_least(1) } else { var.unequal(0) }
    }

    /// A disjunct as a sum, unless it is a conjunction or an equivalence.
    fn as_linear(&mut self, (at, holds): Claim) -> Option<Linear> {
        if matches!(self.expression.nodes[at].op, Op::And | Op::Or) || is_equivalence(self.expression, at) {
            return None;
        }
        let (form, sense) = self.expression.comparison(at, holds).unwrap_or_else(|| {
            (LinearForm { terms: vec![(1, at)], constant: 0 }, if holds { Sense::Unequal } else { Sense::Equal })
        });
        let terms = form.terms.iter().map(|&(weight, at)| (weight, self.var(at))).collect();
        Some(self.builder.normalised(terms, sense, -form.constant))
    }

    fn var(&mut self, at: usize) -> Var {
        let node = &self.expression.nodes[at];
        *self.vars[at].get_or_insert_with(|| match (node.op, node.constant()) {
            (Op::Parameter(position), _) => self.scope[position as usize],
            (_, Some(constant)) => self.builder.constant(constant),
            _ => {
                let var = self.builder.new_var(Domain::interval(node.low, node.high));
                self.steps.push(Step::Define(at, var));
                var
            }
        })
    }

    fn define(&mut self, at: usize, var: Var) {
        let node = self.expression.nodes[at];
        let is_logic = matches!(node.op, Op::Not | Op::And | Op::Or) || is_equivalence(self.expression, at);
        if is_logic || self.expression.comparison(at, true).is_some() {
            self.steps.push(Step::Require((at, true), vec![var.at_most(0)]));
            self.steps.push(Step::Require((at, false), vec![var.at_least(1)]));
        } else if self.expression.linear_form(&[(1, at)]).is_some_and(|form| form.terms != [(1, at)]) {
            self.relate(&[(1, at)], Sense::Equal, (1, var), None);
        } else if !(self.is_modest(at) && self.define_linearly(at, var)) {
            let operands = node.operands().iter().map(|&operand| self.var(operand)).collect();
            self.builder.rule(Rule::Function { op: node.op, operands, result: var }, None);
        }
    }

    /// Whether any sum of the node and its operands is within the range of sums.
    fn is_modest(&self, at: usize) -> bool {
        let all: Vec<_> = self.expression.nodes[at].operands().iter().chain([&at]).map(|&at| (2, at)).collect();
        self.expression.linear_form(&all).is_some()
    }

    /// Defines the node by sums, which explain better than interval arithmetic does. False if they cannot.
    fn define_linearly(&mut self, at: usize, var: Var) -> bool {
        let nodes = &self.expression.nodes;
        let (op, [a, b, c]) = (nodes[at].op, nodes[at].operands);
        let is_boolean = |at: usize| nodes[at].low >= 0 && nodes[at].high <= 1;
        match op {
            Op::Min | Op::Max => self.define_extreme(at, var),
            Op::If => {
                let test = self.switch(a);
                self.relate(&[(1, b)], Sense::Equal, (1, var), Some(test));
                self.relate(&[(1, c)], Sense::Equal, (1, var), Some(!test));
            }
            Op::Abs => {
                let is_positive = self.builder.new_boolean();
                for (sign, guard) in [(1, is_positive), (-1, !is_positive)] {
                    self.relate(&[(sign, a)], Sense::AtMost, (1, var), None);
                    self.relate(&[(-sign, a)], Sense::AtMost, (-1, var), Some(guard));
                }
            }
            Op::Mul if is_boolean(a) || is_boolean(b) => {
                let (switch, factor) = if is_boolean(a) { (a, b) } else { (b, a) };
                let test = self.switch(switch);
                self.relate(&[(1, factor)], Sense::AtMost, (1, var), (nodes[factor].high > 0).then_some(test));
                self.relate(&[(-1, factor)], Sense::AtMost, (-1, var), (nodes[factor].low < 0).then_some(test));
                self.builder.clause([var.at_most(0), test], None);
                self.builder.clause([var.at_least(0), test], None);
            }
            Op::Div | Op::Mod if nodes[a].low >= 0 && nodes[b].constant().is_some_and(|divisor| divisor > 0) => {
                let (divisor, dividend) = (nodes[b].low, self.var(a));
                let other =
                    if op == Op::Div { (0, divisor - 1) } else { (nodes[a].low / divisor, nodes[a].high / divisor) };
                let other = self.builder.new_var(Domain::interval(other.0, other.1));
                let (quotient, remainder) = if op == Op::Div { (var, other) } else { (other, var) };
                let linear =
                    self.builder.normalised(vec![(divisor, quotient), (1, remainder), (-1, dividend)], Sense::Equal, 0);
                self.builder.linear(linear, None);
            }
            _ => return false,
        }
        true
    }

    /// Nested maxima are one: no operand exceeds the result, and some operand reaches it.
    fn define_extreme(&mut self, at: usize, result: Var) {
        let (nodes, mut pending, mut operands) = (&self.expression.nodes, vec![at], Vec::new());
        let sign = if nodes[at].op == Op::Max { 1 } else { -1 };
        while let Some(next) = pending.pop() {
            if nodes[next].op == nodes[at].op && (next == at || self.is_modest(next)) {
                pending.extend(nodes[next].operands());
            } else {
                let operand = self.var(next);
                let linear = self.builder.normalised(vec![(sign, operand), (-sign, result)], Sense::AtMost, 0);
                self.builder.linear(linear, None);
                operands.push(operand);
            }
        }
        operands.sort_unstable();
        operands.dedup();
        self.builder.rule(Rule::Reached { operands, result, is_maximum: sign > 0 }, None);
    }

    /// The node's atom, in a form that may be a guard.
    fn switch(&mut self, at: usize) -> Atom {
        let atom = self.atom(at);
        if self.builder.is_expressible(atom) {
            return atom;
        }
        let switch = self.builder.new_boolean();
        self.builder.clause([atom], Some(switch));
        self.builder.clause([!atom], Some(!switch));
        switch
    }

    /// Posts that a weighted sum of nodes relates so to a weighted variable.
    fn relate(&mut self, nodes: &[(Value, usize)], sense: Sense, (weight, var): (Value, Var), guard: Guard) {
        let form = self.expression.linear_form(nodes).expect("the caller has seen that the sum is in range");
        let terms = form.terms.iter().map(|&(weight, at)| (weight, self.var(at))).chain([(-weight, var)]).collect();
        let linear = self.builder.normalised(terms, sense, -form.constant);
        self.builder.linear(linear, guard);
    }
}
