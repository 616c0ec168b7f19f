//! Chooses how to compile a predicate: by its shape, as a table, or by decomposition.

use arcwise_state::domain::Var;

use super::builder::MAX_LISTED;
use super::decompose::Decomposition;
use super::magnitudes::unfolded;
use super::{Builder, Guard, Rule};
use crate::problem::expression::Expression;
use crate::problem::{Constraint, Op, Sense};

/// The most tuples to tabulate for a binary predicate, and for any other.
const MAX_MATRIX_TUPLES: u64 = 1 << 22;
const MAX_TABLE_TUPLES: u64 = 1 << 19;

/// The widest domain to tabulate for a binary predicate that bounds serve badly.
const MAX_LISTED_FOR_WEAK_BOUNDS: u64 = 1 << 14;

/// Up to so many tuples a table is best even where the shape is known, as it is small and exact.
const FEW_TUPLES: u64 = 625;

/// The most tuples of logic over equations to tabulate. Larger tables are slow to make, and explain badly.
const MAX_LOGIC_TUPLES: u64 = 1 << 13;

/// Likewise where an atom alone can satisfy the predicate, so that most rows would say nothing.
const MAX_CONDITIONAL_TUPLES: u64 = 1 << 15;

/// A node, and whether it is to be true.
pub(super) type Claim = (usize, bool);

/// The most tuples to tabulate in big integers, and what one operation on them costs.
const MAX_EXACT_TUPLES: u64 = 1 << 14;
const EXACT_STEPS: u64 = 2000;

impl<'a> Builder<'a, '_> {
    pub fn exact_predicate(&mut self, constraint: &Constraint<'a>, code: &std::rc::Rc<[Op]>, guard: Guard) {
        let is_small = self.tuple_count(&constraint.scope) <= MAX_EXACT_TUPLES;
        if !(is_small && self.try_tabulate(constraint, EXACT_STEPS * code.len() as u64, guard)) {
            self.rule(Rule::Exact { scope: constraint.scope.clone(), code: code.clone() }, guard);
        }
    }

    pub fn predicate(&mut self, constraint: &Constraint<'a>, code: &[Op], guard: Guard) {
        let scope = &constraint.scope;
        let bounds = |position: usize| self.domain(scope[position]).bounds();
        let expression = Expression::new(code, bounds).expect("loading refuses what may overflow").made_total();
        let tuples = self.tuple_count(scope);
        // Where logic names a variable twice, its clauses may miss what a table sees.
        let is_repeated = code.iter().filter(|op| matches!(op, Op::Parameter(_))).count() > scope.len();
        let shape = shape(&expression);
        let is_small = match scope.len() {
            // Bounds say next to nothing of a remainder, or of arithmetic that names a variable twice, so such a matrix
            // is worth whatever the budgets allow.
            2 if code.contains(&Op::Mod) || (shape == Shape::Arithmetic && is_repeated && code.contains(&Op::Mul)) => {
                self.can_list(scope, MAX_LISTED_FOR_WEAK_BOUNDS)
            }
            2 => tuples <= MAX_MATRIX_TUPLES && self.can_list(scope, MAX_LISTED),
            _ => tuples <= MAX_TABLE_TUPLES && self.can_list(scope, MAX_LISTED),
        };
        if tuples > FEW_TUPLES
            && let Some(pairs) = differing_pairs(&expression, scope)
            && self.try_list(scope, MAX_LISTED)
        {
            return self.rule(Rule::SomeDiffer(pairs), guard);
        }
        let wants_table = match shape {
            Shape::Atoms => tuples <= FEW_TUPLES && is_repeated,
            Shape::Orders => tuples <= FEW_TUPLES,
            Shape::Equations => tuples <= FEW_TUPLES || (is_small && (scope.len() == 2 || tuples <= MAX_LOGIC_TUPLES)),
            Shape::Arithmetic if scope.len() > 2 && is_conditional(&expression) => tuples <= MAX_CONDITIONAL_TUPLES,
            Shape::Arithmetic => tuples <= FEW_TUPLES || is_small,
        };
        if !(wants_table && self.try_tabulate(constraint, code.len() as u64, guard)) {
            let bounds = |position: usize| self.domain(scope[position]).bounds();
            let unfolded = code.contains(&Op::Abs).then(|| Expression::new(&unfolded(code), bounds).ok()).flatten();
            Decomposition::post(self, &unfolded.map_or(expression, Expression::made_total), scope, guard);
            if let (
                &[source, flag],
                [Op::Parameter(0), Op::Constant(_), _, Op::Parameter(1), Op::Iff],
                Shape::Atoms,
                None,
            ) = (&**scope, code, shape, guard)
                && flag.position() >= self.model.stated
                && source < flag
                && self.domain(flag).is_boolean()
            {
                self.model.indicators.push((flag, source));
            }
        }
    }
}

/// The claims of which one has to hold, found through `or`, `not` and negated `and`.
pub(super) fn disjuncts(expression: &Expression, claim: Claim) -> Vec<Claim> {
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

/// Whether the node says that two truths agree, or that they differ.
pub(super) fn is_equivalence(expression: &Expression, at: usize) -> bool {
    let node = &expression.nodes[at];
    let operands = || node.operands().iter().map(|&operand| &expression.nodes[operand]);
    matches!(node.op, Op::Iff | Op::Xor | Op::Eq | Op::Ne)
        && operands().all(|operand| operand.low >= 0 && operand.high <= 1)
        && operands().any(|operand| operand.op.is_test())
}

/// Whether one of the predicate's alternatives compares a variable with a constant.
fn is_conditional(expression: &Expression) -> bool {
    disjuncts(expression, (expression.root(), true)).into_iter().any(|(at, _)| is_atom(expression, at))
}

/// Whether the node is a variable, or compares one with a constant.
pub(super) fn is_atom(expression: &Expression, at: usize) -> bool {
    let (node, nodes) = (&expression.nodes[at], &expression.nodes);
    let is_variable = |at: usize| matches!(nodes[at].op, Op::Parameter(_));
    let [a, b, _] = node.operands;
    is_variable(at)
        || node.op.is_comparison()
            && [(a, b), (b, a)].iter().any(|&(var, other)| is_variable(var) && nodes[other].constant().is_some())
}

/// What the logic of a predicate joins, at its worst. The earlier, the less a table gains over decomposition.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    Atoms,
    /// Linear inequalities, where bounds prune about as well as a table and explain far better.
    Orders,
    Equations,
    Arithmetic,
}

fn shape(expression: &Expression) -> Shape {
    let (mut pending, mut shape) = (vec![expression.root()], Shape::Atoms);
    while let Some(at) = pending.pop() {
        let node = &expression.nodes[at];
        let is_parameter = |&(_, at): &(i64, usize)| matches!(expression.nodes[at].op, Op::Parameter(_));
        if matches!(node.op, Op::Not | Op::And | Op::Or) || is_equivalence(expression, at) {
            pending.extend(node.operands());
        } else if !node.operands().is_empty() {
            shape = shape.max(
                match expression.comparison(at, true).filter(|(form, _)| form.terms.iter().all(is_parameter)) {
                    Some((form, _)) if form.terms.len() <= 1 => Shape::Atoms,
                    Some((_, Sense::AtMost)) => Shape::Orders,
                    Some(_) => Shape::Equations,
                    None => return Shape::Arithmetic,
                },
            );
        }
    }
    shape
}
