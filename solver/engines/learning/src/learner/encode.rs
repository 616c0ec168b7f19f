//! Builds the learning engine from a model: clauses and links where they serve, propagators for the rest.

use std::rc::Rc;

use arcwise_model::problem::Sense;
use arcwise_model::tabulate::Supports;
use arcwise_model::{Binary, Guarded, Linear, Masks, Model, Rule};
use arcwise_state::bits;
use arcwise_state::domain::{Domain, Var};
use arcwise_state::kernels::Kernels;
use rustc_hash::FxHashMap;

use super::Learner;
use super::links::Edge;
use super::literal::{IntVar, Literal};
use super::theory::Theory;

/// The memory of an integer variable with its watches, links and event; of a literal in a clause; of a rule.
const UNKNOWN_BYTES: u64 = 400;
const LITERAL_BYTES: u64 = 40;
const RULE_BYTES: u64 = 500;
const TERM_BYTES: u64 = 100;

/// A matrix of at most so many cells is as well served by clauses.
const FEW_CELLS: usize = 16;

/// So is one whose values have at most so many supports, on average.
const FEW_SUPPORTS: usize = 6;

/// Edges run to their fixpoint without a pause, so on wider domains a creeping bound could fill the memory.
const MAX_EDGE_SIZE: u64 = 1 << 17;

/// About the memory that the engine needs before it learns, or `None` if some bound is beyond 32 bits.
pub fn bytes_needed(model: &Model) -> Option<u64> {
    let mut int_vars = 0;
    for (domain, &listed) in model.domains.iter().zip(&model.listed) {
        if !listed && domain.min().abs().max(domain.max().abs()) > IntVar::LIMIT {
            return None;
        }
        int_vars += 1 + if listed && domain.size() > 2 { domain.size() } else { 0 };
    }
    let literals: u64 = model.clauses.iter().map(|clause| clause.len() as u64).sum();
    let tables: u64 = model
        .rules
        .iter()
        .map(|guarded| match &guarded.rule {
            Rule::Linear(linear) => TERM_BYTES * linear.terms.len() as u64,
            Rule::Table { masks, .. } => Masks::state_bytes(masks.rows as u64),
            _ => 0,
        })
        .sum();
    Some(
        tables
            + UNKNOWN_BYTES * int_vars
            + LITERAL_BYTES * literals
            + RULE_BYTES * (model.rules.len() + model.binaries.len() / 4) as u64,
    )
}

fn is_sparse(rows: &Supports) -> bool {
    bits::count(&rows.words) <= FEW_SUPPORTS * (rows.rows + rows.columns) / 2
}

impl<'a> Learner<'a> {
    pub(super) fn encode(&mut self, model: &Model<'a>, allowed: &[Domain], kernels: Kernels) {
        for (var, allowed) in model.vars().zip(allowed) {
            self.encode_variable(var, allowed);
        }
        for clause in &model.clauses {
            self.require(clause);
        }
        let mut all_different = vec![Vec::new(); model.domains.len()];
        let mut rules = Vec::new();
        for (position, guarded) in model.rules.iter().enumerate() {
            match guarded {
                Guarded { guard: None, rule: rule @ Rule::Global { vars: scope, .. } }
                    if rule.all_different().is_some() =>
                {
                    self.encode_all_different(scope);
                    scope.iter().for_each(|var| all_different[var.position()].push(position));
                }
                Guarded { guard, rule: Rule::Linear(linear) }
                    if self.is_difference(linear, guard.map(|guard| guard.var)) =>
                {
                    let guard = guard.map_or(Literal::TRUE, |guard| self.coding.literal(guard));
                    linear.inequalities().iter().for_each(|inequality| self.encode_difference(inequality, guard));
                }
                Guarded { guard, rule: Rule::Linear(linear) } if linear.sense != Sense::Unequal => {
                    let guard = guard.map_or(Literal::TRUE, |guard| self.coding.literal(guard));
                    linear.inequalities().iter().for_each(|inequality| self.encode_sum(inequality, guard));
                }
                _ => rules.push(guarded.clone()),
            }
        }
        let mut suits_clauses = FxHashMap::default();
        let mut binaries = Vec::new();
        for binary @ Binary { scope: [x, y], matrix } in &model.binaries {
            // Where each value has one conflict at most, unit propagation is arc consistency.
            let suits = *suits_clauses.entry(Rc::as_ptr(matrix)).or_insert_with(|| {
                matrix.supports[0].rows * matrix.supports[0].columns <= FEW_CELLS
                    || matrix.supports.iter().all(|rows| rows.most_conflicts() <= 1)
            });
            if allowed[x.position()].size() == 1 || allowed[y.position()].size() == 1 {
                // Arc consistency has made it hold for good.
            } else if suits && self.clauses.bytes() < self.clause_memory / 2 {
                let differ = all_different[x.position()]
                    .iter()
                    .any(|rule| all_different[y.position()].binary_search(rule).is_ok());
                self.encode_conflicts(binary, differ);
            } else if is_sparse(&matrix.supports[0]) && self.clauses.bytes() < self.clause_memory / 4 {
                self.encode_supports(binary);
            } else {
                binaries.push(binary.clone());
            }
        }
        if !rules.is_empty() || !binaries.is_empty() {
            self.theory = Some(Theory::new(model, rules, binaries, &self.coding, kernels, self.clause_memory));
        }
    }

    fn encode_variable(&mut self, var: Var, allowed: &Domain) {
        let universe = self.coding.code(var).universe.clone();
        if !self.coding.code(var).is_listed {
            self.require(&[var.at_least(allowed.min())]);
            return self.require(&[var.at_most(allowed.max())]);
        }
        for &value in universe.values().iter().filter(|&&value| !allowed.contains(value)) {
            self.require(&[var.unequal(value)]);
        }
        if self.coding.code(var).values.is_some() {
            self.encode_choice(
                (0..universe.values().len()).map(|index| self.coding.code(var).equal(index)).collect(),
                true,
            );
        }
    }

    /// At most one of the literals holds, and if `is_needed`, one at least.
    fn encode_choice(&mut self, mut literals: Vec<Literal>, is_needed: bool) {
        literals.retain(|&literal| !self.trail.is_false(literal));
        if is_needed {
            self.add_clause(literals.clone());
        }
        match literals.iter().position(|&literal| self.trail.is_true(literal)) {
            Some(chosen) => {
                literals.swap_remove(chosen);
                literals.into_iter().for_each(|other| self.add_clause(vec![!other]));
            }
            None if literals.len() > 1 => self.links.add_group(literals),
            None => {}
        }
    }

    /// Each value goes to one variable at most, and in a permutation to one at least. Matching is left to
    /// the tree search: here it costs more than it saves.
    fn encode_all_different(&mut self, scope: &[Var]) {
        let mut takers = std::collections::BTreeMap::<_, Vec<Literal>>::new();
        for code in scope.iter().map(|&var| self.coding.code(var)) {
            for (index, &value) in code.universe.values().iter().enumerate() {
                if !self.trail.is_false(code.equal(index)) {
                    takers.entry(value).or_default().push(code.equal(index));
                }
            }
        }
        let is_permutation = takers.len() == scope.len();
        takers.into_values().for_each(|literals| self.encode_choice(literals, is_permutation));
    }

    fn is_difference(&self, linear: &Linear, guard: Option<Var>) -> bool {
        let is_plain = |&(weight, var): &(i64, Var)| {
            weight.abs() == 1
                && !self.coding.code(var).is_listed
                && guard != Some(var)
                && self.coding.code(var).universe.size() <= MAX_EDGE_SIZE
        };
        linear.sense != Sense::Unequal && linear.terms.len() == 2 && linear.terms.iter().all(is_plain)
    }

    /// `a + b <= bound` lifts `-b` with `a`, and `-a` with `b`.
    fn encode_difference(&mut self, linear: &Linear, guard: Literal) {
        let [a, b] = [0, 1].map(|term| {
            let (weight, var) = linear.terms[term];
            let signed = self.coding.literal(var.at_least(0)).signed;
            if weight > 0 { signed } else { !signed }
        });
        for (source, target) in [(a, !b), (b, !a)] {
            let edge = Edge { source, target, offset: -linear.bound, guard };
            self.is_refuted |= edge.propagate(self.links.edges.len() as u32, &mut self.trail).is_err();
            self.links.add_edge(edge);
        }
    }

    /// A sum of two-valued terms may be a clause, or say that at most one is at its greatest.
    fn encode_sum(&mut self, linear: &Linear, guard: Literal) {
        let (mut terms, mut bound, mut slack) = (Vec::new(), linear.bound, linear.bound);
        let mut steps = Some(Vec::new());
        for &(weight, var) in &linear.terms {
            let (code, signed) = (self.coding.code(var), self.coding.literal(var.at_least(0)).signed);
            let (signed, (min, max)) = (if weight > 0 { signed } else { !signed }, code.universe.bounds());
            let values = (code.is_listed && code.universe.has_holes()).then(|| code.universe.values());
            bound -= if code.is_listed && values.is_none() { weight * min } else { 0 };
            slack -= (weight * min).min(weight * max);
            terms.push(self.sums.term(signed, weight.abs(), values, &self.trail));
            steps = steps.filter(|_| code.is_listed && code.universe.size() == 2);
            steps.iter_mut().for_each(|steps| {
                steps.push((weight.abs() * (max - min), Literal { signed, bound: (weight > 0).into() }))
            });
        }
        let steps = steps.unwrap_or_default();
        let (total, lightest) = (steps.iter().map(|step| step.0).sum::<i64>(), steps.iter().map(|step| step.0).min());
        match lightest {
            Some(lightest) if slack < total && total - lightest <= slack => {
                self.add_clause(steps.iter().map(|step| !step.1).chain([!guard]).collect())
            }
            Some(lightest)
                if guard == Literal::TRUE && 2 * lightest > slack && steps.iter().all(|step| step.0 <= slack) =>
            {
                self.encode_choice(steps.iter().map(|step| step.1).collect(), false);
            }
            _ => self.sums.add(terms, bound, guard, &self.trail),
        }
    }

    /// A clause for each value: it is not taken, or one of its supports is.
    fn encode_supports(&mut self, Binary { scope, matrix }: &Binary) {
        for (at, rows) in matrix.supports.iter().enumerate() {
            for row in 0..rows.rows {
                let supports = bits::of(rows.row(row)).map(|column| self.coding.code(scope[1 - at]).equal(column));
                self.add_clause(supports.chain([!self.coding.code(scope[at]).equal(row)]).collect());
            }
        }
    }

    /// A clause for each forbidden pair, but for equal values if the variables are known to `differ`.
    fn encode_conflicts(&mut self, Binary { scope: [x, y], matrix }: &Binary, differ: bool) {
        let rows = &matrix.supports[0];
        for row in 0..rows.rows {
            let first = self.coding.code(*x).equal(row);
            if self.trail.is_false(first) {
                continue;
            }
            for (word, (allowed, all)) in rows.row(row).iter().zip(bits::full(rows.columns)).enumerate() {
                for column in bits::of_word(all & !allowed).map(|bit| 64 * word + bit) {
                    let (of_x, of_y) = (self.coding.code(*x), self.coding.code(*y));
                    if !differ || of_x.universe.values()[row] != of_y.universe.values()[column] {
                        self.add_clause(vec![!first, !of_y.equal(column)]);
                    }
                }
            }
        }
    }
}
