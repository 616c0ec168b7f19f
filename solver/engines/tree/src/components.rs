//! The independent parts of what is still open at a node: constraints that are sure to hold join nothing.

use arcwise_model::problem::Sense;
use arcwise_model::{Atom, Guarded, Linear, Model, Rule};
use arcwise_state::domain::Var;
use arcwise_state::store::Store;

pub struct Components<'m, 'a> {
    constraints: Vec<(Kind<'m, 'a>, Vec<Var>)>,
    occurrences: Vec<Vec<u32>>,
    /// The last split that met each variable, and each constraint.
    met: [Vec<u64>; 2],
    splits: u64,
}

enum Kind<'m, 'a> {
    Matrix,
    Clause(&'m [Atom]),
    Rule(&'m Guarded<'a>),
}

/// Open variables that constraints join, or one that none binds.
pub struct Component {
    pub vars: Vec<Var>,
    pub is_free: bool,
}

impl<'m, 'a> Components<'m, 'a> {
    pub fn new(model: &'m Model<'a>) -> Self {
        let matrices = model.binaries.iter().map(|binary| (Kind::Matrix, binary.scope.to_vec()));
        let clauses =
            model.clauses.iter().map(|clause| (Kind::Clause(clause), clause.iter().map(|atom| atom.var).collect()));
        let rules = model.rules.iter().filter(|guarded| !matches!(guarded.rule, Rule::Member(_) | Rule::Together(_)));
        let rules = rules
            .map(|it| (Kind::Rule(it), it.rule.scope().into_iter().chain(it.guard.map(|guard| guard.var)).collect()));
        let constraints: Vec<(Kind, Vec<Var>)> = matrices.chain(clauses).chain(rules).collect();
        let mut occurrences = vec![Vec::new(); model.domains.len()];
        for (at, (_, scope)) in (0..).zip(&constraints) {
            scope.iter().for_each(|var| occurrences[var.position()].push(at));
        }
        Components {
            met: [vec![0; occurrences.len()], vec![0; constraints.len()]],
            constraints,
            occurrences,
            splits: 0,
        }
    }

    /// Of variables that are open after propagation, and that nothing joins with any others.
    pub fn split(&mut self, open: &[Var], store: &mut Store) -> Vec<Component> {
        self.splits += 1;
        let ([vars_met, constraints_met], mut components) = (&mut self.met, Vec::new());
        let is_new = |met: &mut u64| std::mem::replace(met, self.splits) != self.splits;
        for &first in open {
            if !is_new(&mut vars_met[first.position()]) {
                continue;
            }
            let (mut vars, mut is_free, mut next) = (vec![first], true, 0);
            while let Some(var) = vars.get(next).copied() {
                next += 1;
                for &at in
                    self.occurrences[var.position()].iter().filter(|&&at| is_new(&mut constraints_met[at as usize]))
                {
                    let (kind, scope) = &self.constraints[at as usize];
                    store.work += 6 * scope.len() as u64;
                    if !is_entailed(kind, scope, store) {
                        is_free = false;
                        vars.extend(
                            scope.iter().filter(|&&var| !store.is_fixed(var) && is_new(&mut vars_met[var.position()])),
                        );
                    }
                }
            }
            components.push(Component { vars, is_free });
        }
        components
    }
}

fn is_entailed(kind: &Kind, scope: &[Var], store: &Store) -> bool {
    match kind {
        Kind::Matrix => scope.iter().any(|&var| store.is_fixed(var)),
        Kind::Clause(atoms) => atoms.iter().any(|&atom| store.truth(atom) == Some(true)),
        Kind::Rule(Guarded { guard: Some(guard), .. }) if store.truth(*guard) == Some(false) => true,
        Kind::Rule(Guarded { rule: Rule::Linear(Linear { terms, sense, bound }), .. }) => {
            let ends = terms.iter().map(|&(weight, var)| (weight * store.min(var), weight * store.max(var)));
            let (low, high) = ends.fold((0, 0), |(low, high), (a, b)| (low + a.min(b), high + a.max(b)));
            match sense {
                Sense::AtMost => high <= *bound,
                Sense::Equal => (low, high) == (*bound, *bound),
                Sense::Unequal => *bound < low || high < *bound,
            }
        }
        Kind::Rule(_) => false,
    }
}
