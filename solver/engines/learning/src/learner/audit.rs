//! The test mode: checks explanations by brute force, and learnt clauses against known solutions.

use arcwise_model::{Atom, Model};
use arcwise_state::domain::{Domain, Value, Var};
use arcwise_state::store::Cause;

use super::Learner;
use super::coding::{Moment, Role};
use super::literal::Literal;

/// An explanation is tried on all its tuples if they are at most so many, and else on a sample.
const MAX_TUPLES: u64 = 20_000;
const SAMPLE: u64 = 20;

/// Whether a constraint holds, given the value of each variable.
type Meaning<'a> = Box<dyn Fn(&dyn Fn(Var) -> Value) -> bool + 'a>;

pub struct Audit {
    domains: Vec<Domain>,
    /// With values for all variables of the model.
    solutions: Vec<Vec<Value>>,
}

impl Audit {
    pub fn new(model: &Model, solutions: Vec<Vec<Value>>) -> Audit {
        Audit { domains: model.domains.clone(), solutions }
    }

    /// From now on, clauses may exclude the known solutions in which the atom fails.
    pub fn retain(&mut self, atom: Atom) {
        self.solutions.retain(|solution| atom.holds_for(solution[atom.var.position()]));
    }
}

impl Learner<'_> {
    /// Panics unless the literals held at `time`, and with the constraint imply `atom`, or with `None` fail.
    pub(super) fn audit_explanation(&self, cause: Cause, atom: Option<Atom>, literals: &[Literal], time: usize) {
        let (Some(audit), Some(theory)) = (&self.audit, &self.theory) else { return };
        let moment = Moment { coding: &self.coding, trail: &self.trail, time };
        assert!(literals.iter().all(|&literal| moment.held(literal)), "a reason for {atom:?} did not hold yet");
        let index = |var: Var, value| audit.domains[var.position()].rank(value) as usize;
        let (mut scope, holds): (Vec<Var>, Meaning) = match cause {
            Cause::Arc(arc) => {
                let binary = &theory.binaries[arc as usize / 2];
                let [x, y] = binary.scope;
                (vec![x, y], Box::new(move |value| binary.matrix.allows(index(x, value(x)), index(y, value(y)))))
            }
            Cause::Propagator(propagator) | Cause::Given { propagator, .. } => {
                let Some(guarded) = theory.rules.get(theory.origins[propagator as usize].0) else {
                    let implied = atom.map_or([!Literal::TRUE; 2], |atom| self.coding.conjuncts(atom));
                    let clause = |last| literals.iter().map(|&literal| !literal).chain([last]).collect::<Vec<_>>();
                    return implied.into_iter().for_each(|last| self.audit_clause(&clause(last)));
                };
                let scope = guarded.rule.scope().into_iter().chain(guarded.guard.map(|guard| guard.var)).collect();
                let is_off = |value: &dyn Fn(Var) -> Value| {
                    guarded.guard.is_some_and(|guard| !guard.holds_for(value(guard.var)))
                };
                (scope, Box::new(move |value| is_off(value) || guarded.rule.holds(&audit.domains, value)))
            }
        };
        scope.sort_unstable();
        scope.dedup();
        if scope.iter().any(|var| audit.domains[var.position()].size() > MAX_TUPLES) {
            return;
        }
        let candidates = |&var: &Var| -> Vec<Value> {
            let fits = |&value: &Value| {
                literals
                    .iter()
                    .all(|&literal| self.literal_holds(literal, |of| (of == var).then_some(value)) != Some(false))
                    && atom.is_none_or(|atom| atom.var != var || !atom.holds_for(value))
            };
            audit.domains[var.position()].values().iter().copied().filter(fits).collect()
        };
        let columns: Vec<Vec<Value>> = scope.iter().map(candidates).collect();
        let tuples = columns.iter().fold(1u64, |product, column| product.saturating_mul(column.len() as u64));
        let mut rng = fastrand::Rng::with_seed(time as u64);
        for count in 0..if tuples <= MAX_TUPLES { tuples } else { SAMPLE } {
            let mut number = if tuples <= MAX_TUPLES { count } else { rng.u64(..) };
            let mut digit = |column: &Vec<Value>| {
                let at = number % column.len() as u64;
                number /= column.len() as u64;
                column[at as usize]
            };
            let tuple: Vec<Value> = columns.iter().map(&mut digit).collect();
            let value = |var: Var| tuple[scope.partition_point(|&other| other < var)];
            assert!(!holds(&value), "{tuple:?} for {scope:?} refutes the reason {literals:?} for {atom:?}");
        }
    }

    /// Panics if a known solution violates the clause.
    pub(super) fn audit_clause(&self, clause: &[Literal]) {
        for solution in self.audit.iter().flat_map(|audit| &audit.solutions) {
            let may_hold =
                |&literal: &Literal| self.literal_holds(literal, |var| Some(solution[var.position()])) != Some(false);
            assert!(clause.iter().any(may_hold), "the learnt clause {clause:?} excludes the solution {solution:?}");
        }
    }

    /// `None` if the value that it needs is not known.
    fn literal_holds(&self, literal: Literal, value: impl Fn(Var) -> Option<Value>) -> Option<bool> {
        let int_var = match self.coding.roles[literal.signed.int_var().position()] {
            Role::Free => return None,
            Role::Value(var, index) => (self.coding.code(var).universe.rank(value(var)?) == u64::from(index)).into(),
            Role::Order(var) if self.coding.code(var).is_listed => {
                self.coding.code(var).universe.rank(value(var)?) as i32
            }
            Role::Order(var) => value(var)? as i32,
        };
        Some(literal.nearest(int_var) == int_var)
    }
}
