//! Reads sums and predicates as clauses of linear atoms, so that it no longer matters how their logic is written.
//!
//! `p & q -> (a + 3 <= b | b + 5 <= a)` becomes the one clause `p = 0 | q = 0 | a - b <= -3 | b - a <= -5`, and
//! `z = max(a, b)` becomes `a - z <= 0`, `b - z <= 0` and `z - a <= 0 | z - b <= 0`.

use std::rc::Rc;

use arcwise_model::problem::{Constraint, Form, Op, Problem, Sense};
use arcwise_state::domain::{Value, Var};
use rustc_hash::FxHashMap;

/// Multiplying out a disjunction of conjunctions stops at so many clauses.
const MAX_PRODUCT: usize = 32;
/// A longer sum is no statement about one or two tasks, even with a term for each machine.
pub const MAX_TERMS: usize = 520;
/// Bounds the recursion, and the steps for each instruction. Chains of one operator count as one level.
const MAX_DEPTH: usize = 24;
const STEPS_PER_INSTRUCTION: usize = 64;
/// A linear disjunction has two times, two lengths and a few Booleans at most.
const MAX_BIG_M_TERMS: usize = 8;

/// `terms` compared with `bound`. The terms name distinct positions in a scope.
#[derive(Clone)]
pub struct Atom {
    pub terms: Vec<(Value, u32)>,
    pub sense: Sense,
    pub bound: Value,
}

/// One of its atoms holds.
#[derive(Clone)]
pub struct Clause {
    pub scope: Rc<[Var]>,
    pub atoms: Rc<[Atom]>,
}

pub struct Clauses {
    pub list: Vec<Clause>,
    /// For each variable, whether it occurs in a constraint that was not read.
    pub is_unread: Vec<bool>,
    pub work: u64,
}

impl Clause {
    /// The coefficients and variables of one of its atoms.
    pub fn terms<'c>(&'c self, atom: &'c Atom) -> impl Iterator<Item = (Value, Var)> + Clone + 'c {
        atom.terms.iter().map(|&(weight, at)| (weight, self.scope[at as usize]))
    }

    /// Its variables, perhaps many times each.
    pub fn variables(&self) -> impl Iterator<Item = Var> + Clone {
        self.atoms.iter().flat_map(|atom| self.terms(atom)).map(|(_, var)| var)
    }

    pub fn holds(&self, values: &[Value]) -> bool {
        self.atoms.iter().any(|atom| {
            let products =
                self.terms(atom).map(|(weight, var)| i128::from(weight) * i128::from(values[var.position()]));
            atom.is_met(products.fold(0, i128::saturating_add))
        })
    }
}

impl Atom {
    /// Whether it holds when its terms add up to `total`.
    pub fn is_met(&self, total: i128) -> bool {
        self.sense.holds(total.cmp(&self.bound.into()) as Value, 0)
    }
}

/// A quick test, which every problem with a disjunction between two times passes.
pub fn may_have_disjunctions(problem: &Problem) -> bool {
    problem.constraints.iter().any(|Constraint { scope, form }| {
        let count = |size: fn(u64) -> bool| scope.iter().filter(|&&var| size(problem.domain(var).size())).count();
        let is_candidate = match &**form {
            Form::Sum(sum) => sum.sense == Sense::AtMost && scope.len() <= MAX_BIG_M_TERMS && count(|it| it == 2) > 0,
            Form::Predicate(code) => {
                code.iter().any(|op| matches!(op, Op::Le | Op::Lt | Op::Ge | Op::Gt)) && !code.contains(&Op::Abs)
            }
            _ => false,
        };
        is_candidate && count(|it| it > 2) >= 2
    })
}

/// A conjunction of disjunctions.
type Cnf = Vec<Vec<Atom>>;

#[derive(Default)]
pub struct Reader {
    /// The clauses of each form that was read, by its address.
    known: FxHashMap<usize, Option<Vec<Rc<[Atom]>>>>,
}

impl Reader {
    pub fn read(&mut self, problem: &Problem) -> Clauses {
        let mut clauses = Clauses { list: Vec::new(), is_unread: vec![false; problem.domains.len()], work: 0 };
        for Constraint { scope, form } in &problem.constraints {
            let known = self.known.entry(Rc::as_ptr(form).addr()).or_insert_with(|| {
                clauses.work += 400 * scope.len().min(MAX_TERMS) as u64;
                Some(cnf_of(form)?.into_iter().map(Rc::from).collect())
            });
            let Some(known) = known else {
                scope.iter().for_each(|var| clauses.is_unread[var.position()] = true);
                continue;
            };
            let scope: Rc<[Var]> = scope[..].into();
            let is_fixed = |var: Var| problem.domain(var).size() == 1;
            for atoms in known {
                let clause = Clause { scope: scope.clone(), atoms: atoms.clone() };
                let has_fixed = clause.variables().any(is_fixed);
                match has_fixed {
                    true => {
                        clauses.list.extend(substitute(&clause, |var| is_fixed(var).then(|| problem.domain(var).min())))
                    }
                    false => clauses.list.push(clause),
                }
                clauses.work += 300 * atoms.len() as u64;
            }
        }
        clauses
    }
}

/// The clause with values in place of some variables. `None` if it then holds, or a number is too great.
pub fn substitute(clause: &Clause, value: impl Fn(Var) -> Option<Value>) -> Option<Clause> {
    let mut atoms = Vec::new();
    for atom in &*clause.atoms {
        let mut rest = Atom { terms: Vec::new(), ..*atom };
        for &(weight, at) in &atom.terms {
            match value(clause.scope[at as usize]) {
                Some(value) => rest.bound = rest.bound.checked_sub(weight.checked_mul(value)?)?,
                None => rest.terms.push((weight, at)),
            }
        }
        if !rest.terms.is_empty() {
            atoms.push(rest);
        } else if rest.is_met(0) {
            return None;
        }
    }
    Some(Clause { scope: clause.scope.clone(), atoms: atoms.into() })
}

fn cnf_of(form: &Form) -> Option<Cnf> {
    match form {
        Form::Sum(sum) if sum.coefficients.len() <= MAX_TERMS => {
            let terms = sum.coefficients.iter().copied().zip(0..).filter(|&(weight, _)| weight != 0).collect();
            Some(vec![vec![Atom { terms, sense: sum.sense, bound: sum.bound }]])
        }
        Form::Predicate(code) => Tree::new(code).truth(code.len() - 1, true, 0),
        _ => None,
    }
}

/// Postfix code with the operands of each instruction.
struct Tree<'c> {
    code: &'c [Op],
    operands: Vec<[usize; 3]>,
    steps_left: usize,
}

/// A weighted sum of nodes, and a constant.
#[derive(Clone)]
struct Linear {
    nodes: Vec<(Value, usize)>,
    constant: Value,
}

impl Linear {
    fn plus(&self, weight: Value, node: usize) -> Linear {
        Linear { nodes: [&self.nodes[..], &[(weight, node)]].concat(), constant: self.constant }
    }
}

impl<'c> Tree<'c> {
    fn new(code: &'c [Op]) -> Self {
        let (mut operands, mut stack) = (vec![[0; 3]; code.len()], Vec::new());
        for (at, op) in code.iter().enumerate() {
            (0..op.operands()).rev().for_each(|slot| operands[at][slot] = stack.pop().unwrap_or(0));
            stack.push(at);
        }
        Tree { code, operands, steps_left: STEPS_PER_INSTRUCTION * code.len() }
    }

    /// The clauses which say that a node is true, or with `holds` false that it is not.
    fn truth(&mut self, node: usize, holds: bool, depth: usize) -> Option<Cnf> {
        let (op, [a, b, c], depth) = (self.code[node], self.operands[node], depth + 1);
        (depth <= MAX_DEPTH).then_some(())?;
        let is_test = |at: usize| self.code[at].is_test();
        let (less, more, gap, sense) = match (op, holds) {
            (Op::Not, _) => return self.truth(a, !holds, depth),
            (Op::And | Op::Or, _) => {
                let parts = self.chain(node).into_iter().map(|part| self.truth(part, holds, depth));
                return if (op == Op::And) == holds { all(parts) } else { any(parts) };
            }
            (Op::If, _) => {
                let branches = [self.truth(b, holds, depth), self.truth(c, holds, depth)];
                return self.cases(a, branches, depth);
            }
            (Op::Iff | Op::Xor, _) => {
                let agree = (op == Op::Iff) == holds;
                let branches = [self.truth(b, agree, depth), self.truth(b, !agree, depth)];
                return self.cases(a, branches, depth);
            }
            (Op::Eq | Op::Ne, _) if is_test(a) && is_test(b) => {
                let agree = (op == Op::Eq) == holds;
                let branches = [self.truth(b, agree, depth), self.truth(b, !agree, depth)];
                return self.cases(a, branches, depth);
            }
            (Op::Eq, true) | (Op::Ne, false) => (a, b, 0, Sense::Equal),
            (Op::Eq, false) | (Op::Ne, true) => (a, b, 0, Sense::Unequal),
            (Op::Le, true) | (Op::Gt, false) => (a, b, 0, Sense::AtMost),
            (Op::Lt, true) | (Op::Ge, false) => (a, b, 1, Sense::AtMost),
            (Op::Ge, true) | (Op::Lt, false) => (b, a, 0, Sense::AtMost),
            (Op::Gt, true) | (Op::Le, false) => (b, a, 1, Sense::AtMost),
            _ => {
                let sense = if holds { Sense::Unequal } else { Sense::Equal };
                return self.compare(Linear { nodes: vec![(1, node)], constant: 0 }, sense, depth);
            }
        };
        self.compare(Linear { nodes: vec![(1, less), (-1, more)], constant: gap }, sense, depth)
    }

    /// The first branch holds if the condition does, and else the second.
    fn cases(&mut self, condition: usize, [then, otherwise]: [Option<Cnf>; 2], depth: usize) -> Option<Cnf> {
        all([any([self.truth(condition, false, depth), then]), any([self.truth(condition, true, depth), otherwise])])
    }

    /// The clauses which say that a sum relates so to zero.
    fn compare(&mut self, sum: Linear, sense: Sense, depth: usize) -> Option<Cnf> {
        (depth <= MAX_DEPTH).then_some(())?;
        // 1. A sum of variables is an atom.
        let mut sum = self.expand(sum)?;
        let Some(odd) = sum.nodes.iter().position(|&(_, node)| !matches!(self.code[node], Op::Parameter(_))) else {
            return self.atom(&sum, sense);
        };
        let (whole, (weight, node)) = (sum.clone(), sum.nodes.swap_remove(odd));
        let (op, [a, b, c], depth) = (self.code[node], self.operands[node], depth + 1);

        // 2. Any other term splits it into cases.
        match (op, sense) {
            (Op::Min | Op::Max, Sense::AtMost) => {
                let parts = self.chain(node).into_iter().map(|part| self.compare(sum.plus(weight, part), sense, depth));
                if (op == Op::Max) == (weight > 0) { all(parts) } else { any(parts) }
            }
            (Op::Min | Op::Max, Sense::Equal) => {
                let nodes = whole.nodes.iter().map(|&(weight, node)| Some((weight.checked_neg()?, node)));
                let negated = Linear { nodes: nodes.collect::<Option<_>>()?, constant: whole.constant.checked_neg()? };
                all([whole, negated].map(|side| self.compare(side, Sense::AtMost, depth)))
            }
            (Op::If, _) => {
                let branches = [b, c].map(|branch| self.compare(sum.plus(weight, branch), sense, depth));
                self.cases(a, branches, depth)
            }
            _ if op.is_test() => {
                let counted = Linear { nodes: sum.nodes.clone(), constant: sum.constant.checked_add(weight)? };
                let branches = [counted, sum].map(|branch| self.compare(branch, sense, depth));
                self.cases(node, branches, depth)
            }
            _ => None,
        }
    }

    /// Opens up additions, subtractions and products with constants.
    fn expand(&mut self, Linear { nodes: mut pending, mut constant }: Linear) -> Option<Linear> {
        let mut nodes = Vec::new();
        while let Some((weight, node)) = pending.pop() {
            self.steps_left = self.steps_left.checked_sub(1)?;
            let [a, b, _] = self.operands[node];
            match (self.code[node], self.code[a], self.code[b]) {
                (Op::Constant(value), ..) => constant = constant.checked_add(weight.checked_mul(value)?)?,
                (Op::True, ..) => constant = constant.checked_add(weight)?,
                (Op::False, ..) => {}
                (Op::Add, ..) => pending.extend([(weight, b), (weight, a)]),
                (Op::Sub, ..) => pending.extend([(weight.checked_neg()?, b), (weight, a)]),
                (Op::Neg, ..) => pending.push((weight.checked_neg()?, a)),
                (Op::Mul, Op::Constant(factor), _) => pending.push((weight.checked_mul(factor)?, b)),
                (Op::Mul, _, Op::Constant(factor)) => pending.push((weight.checked_mul(factor)?, a)),
                _ => nodes.push((weight, node)),
            }
        }
        (nodes.len() <= MAX_TERMS).then_some(Linear { nodes, constant })
    }

    fn atom(&self, sum: &Linear, sense: Sense) -> Option<Cnf> {
        let mut terms: Vec<(Value, u32)> = Vec::with_capacity(sum.nodes.len());
        for &(weight, node) in &sum.nodes {
            let Op::Parameter(at) = self.code[node] else { return None };
            match terms.iter_mut().find(|term| term.1 == at) {
                Some(term) => term.0 = term.0.checked_add(weight)?,
                None => terms.push((weight, at)),
            }
        }
        terms.retain(|&(weight, _)| weight != 0);
        terms.iter().all(|&(weight, _)| weight != Value::MIN).then_some(())?;
        let atom = Atom { terms, sense, bound: sum.constant.checked_neg()? };
        Some(match (atom.terms.is_empty(), atom.is_met(0)) {
            (true, true) => Vec::new(),
            (true, false) => vec![Vec::new()],
            (false, _) => vec![vec![atom]],
        })
    }

    /// The operands of a chain of one associative operator.
    fn chain(&self, root: usize) -> Vec<usize> {
        let (mut pending, mut leaves) = (vec![root], Vec::new());
        while let Some(node) = pending.pop() {
            match self.operands[node] {
                [a, b, _] if self.code[node] == self.code[root] => pending.extend([b, a]),
                _ => leaves.push(node),
            }
        }
        leaves
    }
}

fn all(parts: impl IntoIterator<Item = Option<Cnf>>) -> Option<Cnf> {
    parts.into_iter().try_fold(Vec::new(), |mut clauses, part| {
        clauses.extend(part?);
        Some(clauses)
    })
}

fn any(parts: impl IntoIterator<Item = Option<Cnf>>) -> Option<Cnf> {
    parts.into_iter().try_fold(vec![Vec::new()], |mut clauses: Cnf, part| {
        let part = part?;
        if let [only] = &part[..] {
            clauses.iter_mut().for_each(|clause| clause.extend_from_slice(only));
            return Some(clauses);
        }
        (clauses.len() * part.len() <= MAX_PRODUCT).then_some(())?;
        Some(clauses.iter().flat_map(|left| part.iter().map(move |right| [&left[..], right].concat())).collect())
    })
}
