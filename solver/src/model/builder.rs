//! Compiles a problem into a model, choosing a propagator for each constraint within the memory plan.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::parity::Parity;
use super::tables::Encoding;
use super::{Atom, Guard, Guarded, Model, Rule, Test, cliques, cycles, merge, symmetry};
use crate::domain::{Domain, Value, Var};
use crate::interface::{Goal, Options, Technique};
use crate::problem::{Constraint, Form, Problem};
use crate::tabulate::{Table, Tabulator};

/// The widest domain to list for the sake of an atom, a global or its holes. Listing lets propagation
/// remove inner values, and costs a bit for each value, or a literal in the learning engine.
pub(super) const MAX_LISTED: u64 = 2048;

/// Operator evaluations to spend on tabulating predicates: about a second.
const TABULATION_BUDGET: u64 = 5_000_000_000;

pub struct Builder<'a, 'b> {
    pub(super) model: Model<'a>,
    pub(super) tabulator: &'b mut Tabulator<'a>,
    /// Bytes left for matrices, masks and the state of tables.
    pub(super) memory: u64,
    pub(super) tabulation: u64,
    /// The widest domain that memory allows every variable to list.
    pub(super) max_listed: u64,
    /// By the address of a table, which the tabulator keeps alive.
    pub(super) encodings: FxHashMap<*const Table, Rc<Encoding>>,
    pub(super) parities: Vec<Parity>,
    constants: FxHashMap<Value, Var>,
    boolean: Domain,
}

impl<'a, 'b> Builder<'a, 'b> {
    /// A model that has the problem's solutions, or when only one is sought, one at least of each kind.
    pub fn satisfaction(
        problem: &Problem<'a>,
        tabulator: &'b mut Tabulator<'a>,
        options: &Options,
        memory: u64,
    ) -> Model<'a> {
        let named = options.uses(Technique::Terms).then(|| problem.with_named_terms()).flatten();
        let posted = named.as_ref().unwrap_or(problem);
        let mut builder = Builder::new(posted, tabulator, memory);
        builder.model.originals = problem.domains.len();
        for constraint in &posted.constraints {
            builder.post(constraint, None);
        }
        builder.model.is_throttled = options.uses(Technique::Throttling);
        if cycles::has_contradictory_cycle(&builder.model) {
            builder.clause([], None);
        }
        if options.uses(Technique::Merging) {
            merge::merge_binaries(&mut builder.model.binaries);
        }
        if options.uses(Technique::Parity) {
            builder.eliminate_parities();
        }
        let cliques = if options.uses(Technique::Cliques) { cliques::find(&builder.model) } else { Vec::new() };
        if options.uses(Technique::Symmetry) && matches!(options.goal, Goal::Satisfy | Goal::MaxCsp) {
            symmetry::break_value_symmetry(&mut builder, problem, &cliques);
        }
        for scope in cliques {
            builder.implied_all_different(scope);
        }
        builder.finish()
    }

    /// A model in which each constraint holds if its atom does, and those atoms.
    pub fn relaxation(problem: &Problem<'a>, tabulator: &'b mut Tabulator<'a>, memory: u64) -> (Model<'a>, Vec<Atom>) {
        let mut builder = Builder::new(problem, tabulator, memory);
        let guards: Vec<Atom> = problem.constraints.iter().map(|_| builder.new_boolean()).collect();
        for (constraint, &guard) in problem.constraints.iter().zip(&guards) {
            builder.post(constraint, Some(guard));
        }
        (builder.finish(), guards)
    }

    fn new(problem: &Problem<'a>, tabulator: &'b mut Tabulator<'a>, memory: u64) -> Self {
        let originals = problem.domains.len();
        Builder {
            model: Model {
                domains: problem.domains.clone(),
                originals,
                listed: vec![false; originals],
                ..Model::default()
            },
            tabulator,
            memory: memory / 4,
            tabulation: TABULATION_BUDGET,
            max_listed: (memory / 2 / originals.max(1) as u64).clamp(64, Table::MAX_DOMAIN),
            encodings: FxHashMap::default(),
            parities: Vec::new(),
            constants: FxHashMap::default(),
            boolean: Domain::interval(0, 1),
        }
    }

    fn post(&mut self, constraint: &Constraint<'a>, guard: Guard) {
        match &*constraint.form {
            form if constraint.scope.is_empty() => {
                if !form.holds(&[], &mut Vec::new()) {
                    self.clause([], guard);
                }
            }
            Form::Listing(listing) => self.listing(constraint, listing, guard),
            Form::Predicate(code) => self.predicate(constraint, code, guard),
            Form::Sum(sum) => self.sum(constraint, sum, guard),
            Form::AllDifferent(terms) => self.all_different(&constraint.scope, terms, guard),
            Form::Element(element) => self.element(constraint, element, guard),
            Form::Cumulative(cumulative) => self.cumulative(&constraint.scope, cumulative, guard),
        }
    }

    fn finish(mut self) -> Model<'a> {
        for var in self.model.vars() {
            let (size, has_holes) = (self.domain(var).size(), self.domain(var).has_holes());
            if size <= 2 || has_holes {
                self.try_list(&[var], MAX_LISTED);
            }
            if has_holes && !self.model.listed[var.position()] {
                self.rule(Rule::Member(var), None);
            }
        }
        self.model
    }

    pub(super) fn domain(&self, var: Var) -> &Domain {
        self.model.domain(var)
    }

    pub(super) fn tuple_count(&self, scope: &[Var]) -> u64 {
        scope.iter().fold(1, |product, &var| product.saturating_mul(self.domain(var).size()))
    }

    pub(super) fn can_list(&self, vars: &[Var], max_size: u64) -> bool {
        vars.iter().all(|&var| self.domain(var).size() <= max_size.min(self.max_listed))
    }

    /// Lists all these variables or none.
    pub(super) fn try_list(&mut self, vars: &[Var], max_size: u64) -> bool {
        let fit = self.can_list(vars, max_size);
        vars.iter().for_each(|var| self.model.listed[var.position()] |= fit);
        fit
    }

    pub(super) fn new_var(&mut self, domain: Domain) -> Var {
        self.model.domains.push(domain);
        self.model.listed.push(false);
        Var::at(self.model.domains.len() - 1)
    }

    /// A new variable of 0 or 1, as the atom that it is 1.
    pub(super) fn new_boolean(&mut self) -> Atom {
        self.new_var(self.boolean.clone()).at_least(1)
    }

    pub(super) fn constant(&mut self, value: Value) -> Var {
        if !self.constants.contains_key(&value) {
            let var = self.new_var(Domain::interval(value, value));
            self.constants.insert(value, var);
        }
        self.constants[&value]
    }

    pub(super) fn rule(&mut self, rule: Rule<'a>, guard: Guard) {
        self.model.rules.push(Guarded { guard, rule });
    }

    /// Posts that one of the atoms holds.
    pub(super) fn clause(&mut self, atoms: impl IntoIterator<Item = Atom>, guard: Guard) {
        let mut clause = Vec::new();
        for atom in atoms.into_iter().chain(guard.map(|guard| !guard)) {
            match self.domain(atom.var).decides(atom) {
                Some(true) => return,
                Some(false) => {}
                None if self.is_expressible(atom) => clause.push(atom),
                None if atom.test == Test::Unequal => {
                    clause.extend([atom.var.at_most(atom.value - 1), atom.var.at_least(atom.value + 1)]);
                }
                None => {
                    let equal = self.new_boolean();
                    self.clause([atom.var.at_least(atom.value)], Some(equal));
                    self.clause([atom.var.at_most(atom.value)], Some(equal));
                    clause.push(equal);
                }
            }
        }
        self.model.clauses.push(clause.into());
    }

    /// Whether the atom may stand in a clause or guard, listing its variable if that helps.
    pub(super) fn is_expressible(&mut self, atom: Atom) -> bool {
        atom.is_bound() || self.model.listed[atom.var.position()] || self.try_list(&[atom.var], MAX_LISTED)
    }
}

impl Domain {
    /// Whether the atom holds for every value or for none.
    pub(super) fn decides(&self, atom: Atom) -> Option<bool> {
        let at_ends = atom.holds_for(self.min());
        match atom.test {
            Test::Equal | Test::Unequal => (self.size() == 1 || !self.contains(atom.value)).then_some(at_ends),
            Test::AtMost | Test::AtLeast => (at_ends == atom.holds_for(self.max())).then_some(at_ends),
        }
    }
}
