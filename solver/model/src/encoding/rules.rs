//! Turns a model into clauses, one constraint at a time.

use arcwise_sat::Lit;
use arcwise_state::domain::{Value, Var};

use super::cnf::TRUE;
use super::encoder::Encoder;
use crate::model::{Atom, Guarded, Model, Rule};
use crate::problem::Sense;

/// The work of taking up a constraint or a variable, whatever comes of it.
const WORK_PER_ITEM: u64 = 200;

impl Encoder {
    /// Encodes the next constraint or variable. Returns false if none is left.
    pub fn step(&mut self, model: &Model) -> bool {
        let after_rules = self.done.checked_sub(model.rules.len());
        let after_binaries = after_rules.and_then(|next| next.checked_sub(model.binaries.len()));
        let after_clauses = after_binaries.and_then(|next| next.checked_sub(model.clauses.len()));
        match (after_rules, after_binaries, after_clauses) {
            (None, ..) => self.rule(model, &model.rules[self.done]),
            (Some(next), None, _) => self.matrix(model, &model.binaries[next]),
            (_, Some(next), None) => self.any_of(TRUE, model.clauses[next].iter().copied()),
            (.., Some(0)) => model.objective.var.into_iter().for_each(|cost| self.prepare_cost(cost)),
            (.., Some(next)) if next <= self.integers.len() => self.channel(Var::at(next - 1)),
            _ => return false,
        }
        self.done += 1;
        self.cnf.other_work += WORK_PER_ITEM;
        true
    }

    pub fn any_of(&mut self, guard: Lit, atoms: impl IntoIterator<Item = Atom>) {
        let lits: Vec<Lit> = atoms.into_iter().map(|atom| self.literal(atom)).collect();
        self.cnf.imply(guard, lits);
    }

    /// Makes the literals that bounds on the cost will need, and keeps them from elimination.
    fn prepare_cost(&mut self, cost: Var) {
        let lits = if self.is_narrow(cost) { self.order(cost) } else { self.bits(cost) };
        if let Some(solver) = &mut self.cnf.solver {
            lits.iter().for_each(|lit| solver.freeze(lit.var()));
        }
    }

    /// May be called after a search, since it uses only the literals that were kept for it.
    pub fn cap_cost(&mut self, guard: Lit, cost: Var, most: Value) {
        let least = self.domain(cost).min();
        if self.is_narrow(cost) || most < least {
            self.any_of(guard, [cost.at_most(most)]);
        } else {
            let bits = self.bits(cost);
            self.cnf.cap(guard, &bits, most.abs_diff(least).into());
        }
    }

    fn rule(&mut self, model: &Model, Guarded { guard, rule }: &Guarded) {
        let guard = guard.map_or(TRUE, |atom| self.literal(atom));
        if guard == !TRUE {
            return;
        }
        match rule {
            Rule::Table { scope, masks } => self.table(model, guard, scope, masks),
            Rule::ShortTable { scope, masks } => self.short_table(model, guard, scope, masks),
            Rule::Extension(constraint) => self.extension(guard, constraint),
            Rule::Linear(linear) => match linear.terms[..] {
                // Two variables whose single values matter elsewhere are best equated value by value.
                [first, second] if linear.sense == Sense::Equal && is_listed(model, [first.1, second.1]) => {
                    self.equate_values(guard, [first, second], linear.bound);
                }
                _ => self.linear(guard, &linear.terms, linear.sense, linear.bound),
            },
            &Rule::Addition { scope: [x, y, z], constant } => {
                self.linear(guard, &[(1, x), (1, y), (-1, z)], Sense::Equal, constant);
            }
            Rule::Global { vars, global, .. } => global.encode(vars, self, guard),
            Rule::SomeDiffer(pairs) => self.some_differ(guard, pairs),
            // It follows from other rules.
            Rule::Together(_) => {}
            Rule::Function { op, operands, result } => self.function(guard, *op, operands, *result),
            Rule::Reached { operands, result, is_maximum } => {
                let sign = if *is_maximum { 1 } else { -1 };
                self.reached(guard, &operands.iter().map(|&var| (sign, var)).collect::<Vec<_>>(), (sign, *result));
            }
            // No variable has literals for values outside its domain.
            Rule::Member(_) => {}
            Rule::Exact { .. } => self.cnf.abandon(),
        }
    }
}

fn is_listed(model: &Model, vars: [Var; 2]) -> bool {
    vars.iter().all(|var| model.listed[var.position()])
}
