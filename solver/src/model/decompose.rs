//! Compiles predicates: by their shape, as a table, or piece by piece over new variables.
//!
//! Decomposition keeps its own list of tasks, since expressions may be nested deeper than the stack.

use crate::problem::Op;

use super::builder::MAX_LISTED;
use super::sums::Simple;
use super::{Atom, Builder, Guard, Linear, Rule};
use crate::problem::expression::{Expression, LinearForm};
use crate::problem::{Constraint, Sense};
use crate::state::domain::{Domain, Var};

/// The most tuples to tabulate for a binary predicate, and for any other.
const MAX_MATRIX_TUPLES: u64 = 1 << 22;
const MAX_TABLE_TUPLES: u64 = 1 << 19;

/// The widest domain of a binary predicate with `mod` to tabulate.
const MAX_LISTED_FOR_REMAINDERS: u64 = 1 << 14;

/// Up to so many tuples a table is best even where the shape is known, as it is small and exact.
const FEW_TUPLES: u64 = 625;

/// A node, and whether it is to be true.
type Claim = (usize, bool);

impl<'a> Builder<'a, '_> {
    pub(crate) fn predicate(&mut self, constraint: &Constraint<'a>, code: &[Op], guard: Guard) {
        let scope = &constraint.scope;
        let bounds = |position: usize| self.domain(scope[position]).bounds();
        let expression = Expression::new(code, bounds).expect("loading refuses what may overflow").made_total();
        let tuples = self.tuple_count(scope);
        let is_small = match scope.len() {
            // Bounds say next to nothing of a remainder, so its matrix is worth whatever the budgets allow.
            2 if code.contains(&Op::Mod) => self.can_list(scope, MAX_LISTED_FOR_REMAINDERS),
            2 => tuples <= MAX_MATRIX_TUPLES && self.can_list(scope, MAX_LISTED),
            _ => tuples <= MAX_TABLE_TUPLES && self.can_list(scope, MAX_LISTED),
        };
        if tuples > FEW_TUPLES
            && let Some(pairs) = differing_pairs(&expression, scope)
            && self.try_list(scope, MAX_LISTED)
        {
            return self.rule(Rule::SomeDiffer(pairs), guard);
        }
        let wants_table = tuples <= FEW_TUPLES || (is_small && !is_logic_of_orders(&expression));
        if !(wants_table && self.try_tabulate(constraint, code.len() as u64, guard)) {
            let tasks = vec![Task::Require((expression.root(), true), guard)];
            let vars = vec![None; expression.nodes.len()];
            Decomposition { builder: self, expression: &expression, scope, vars, tasks }.run();
        }
    }
}

/// The claims of which one has to hold, found through `or`, `not` and negated `and`.
fn disjuncts(expression: &Expression, claim: Claim) -> Vec<Claim> {
    let (mut pending, mut found) = (vec![claim], Vec::new());
    while let Some((at, holds)) = pending.pop() {
        let [a, b, _] = expression.nodes[at].operands;
        match (expression.nodes[at].op, holds) {
            (Op::Not, _) => pending.push((a, !holds)),
            (Op::Or, true) | (Op::And, false) => pending.extend([(b, holds), (a, holds)]),
            _ => found.push((at, holds)),
        }
    }
    found
}

/// The pairs of `x != y or z != w or ...`.
fn differing_pairs(expression: &Expression, scope: &[Var]) -> Option<Vec<[Var; 2]>> {
    let pair = |(at, holds): Claim| {
        let node = &expression.nodes[at];
        match (node.op, holds, node.operands.map(|at| expression.nodes[at].op)) {
            (Op::Ne, true, [Op::Parameter(x), Op::Parameter(y), _])
            | (Op::Eq, false, [Op::Parameter(x), Op::Parameter(y), _]) => {
                (x != y).then(|| [scope[x as usize], scope[y as usize]])
            }
            _ => None,
        }
    };
    disjuncts(expression, (expression.root(), true)).into_iter().map(pair).collect()
}

/// Whether it is logic over atoms and linear inequalities, where bounds prune about as well as a table
/// and explain far better.
fn is_logic_of_orders(expression: &Expression) -> bool {
    let mut pending = vec![expression.root()];
    while let Some(at) = pending.pop() {
        let node = &expression.nodes[at];
        let is_parameter = |&(_, at): &(i64, usize)| matches!(expression.nodes[at].op, Op::Parameter(_));
        match node.op {
            Op::Not | Op::And | Op::Or | Op::Iff | Op::Xor => pending.extend(node.operands()),
            _ => match expression.comparison(at, true) {
                Some((form, sense))
                    if form.terms.iter().all(is_parameter) && (sense == Sense::AtMost || form.terms.len() <= 1) => {}
                _ => return false,
            },
        }
    }
    true
}

enum Task {
    Require(Claim, Guard),
    /// Makes this variable the node's value.
    Define(usize, Var),
}

struct Decomposition<'a, 'b, 'c> {
    builder: &'c mut Builder<'a, 'b>,
    expression: &'c Expression,
    scope: &'c [Var],
    /// The variable for each node that needed one.
    vars: Vec<Option<Var>>,
    tasks: Vec<Task>,
}

impl Decomposition<'_, '_, '_> {
    fn run(mut self) {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Require(claim, guard) => self.require(claim, guard),
                Task::Define(at, var) => self.define(at, var),
            }
        }
    }

    fn require(&mut self, claim: Claim, guard: Guard) {
        let mut atoms: Vec<Atom> = guard.map(|guard| !guard).into_iter().collect();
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
        // One new variable chooses between two alternatives, such as the two orders of two tasks.
        let guards = match (&atoms[..], rest.len()) {
            ([], 1) => vec![None],
            (&[atom], 1) if self.builder.is_expressible(atom) => vec![Some(!atom)],
            ([], 2) => {
                let first = self.builder.new_boolean();
                vec![Some(first), Some(!first)]
            }
            _ => {
                let guards: Vec<Guard> = rest.iter().map(|_| Some(self.builder.new_boolean())).collect();
                self.builder.clause(atoms.into_iter().chain(guards.iter().flatten().copied()), None);
                guards
            }
        };
        for (((at, holds), linear), guard) in rest.into_iter().zip(guards) {
            match linear {
                Some(linear) => self.builder.linear(linear, guard),
                None => {
                    let conjuncts = self.expression.nodes[at].operands().iter();
                    self.tasks.extend(conjuncts.map(|&operand| Task::Require((operand, holds), guard)));
                }
            }
        }
    }

    /// A disjunct as a sum, unless it is a conjunction.
    fn as_linear(&mut self, (at, holds): Claim) -> Option<Linear> {
        if matches!(self.expression.nodes[at].op, Op::And | Op::Or) {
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
                self.tasks.push(Task::Define(at, var));
                var
            }
        })
    }

    fn define(&mut self, at: usize, var: Var) {
        let node = &self.expression.nodes[at];
        if matches!(node.op, Op::Not | Op::And | Op::Or) || self.expression.comparison(at, true).is_some() {
            self.tasks.push(Task::Require((at, true), Some(var.at_least(1))));
            self.tasks.push(Task::Require((at, false), Some(var.at_most(0))));
        } else if let Some(form) = self.expression.linear_form(&[(1, at)])
            && form.terms != [(1, at)]
        {
            let terms = form.terms.iter().map(|&(weight, at)| (weight, self.var(at))).chain([(-1, var)]).collect();
            let linear = self.builder.normalised(terms, Sense::Equal, -form.constant);
            self.builder.linear(linear, None);
        } else {
            let operands = node.operands().iter().map(|&operand| self.var(operand)).collect();
            self.builder.rule(Rule::Function { op: node.op, operands, result: var }, None);
        }
    }
}
