//! Compiles a problem into a model, choosing a propagator for each constraint within the memory plan.

use std::rc::Rc;

use arcwise_interface::{Options, Technique};
use arcwise_state::domain::{Domain, Value, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::tables::Encoding;
use super::{Atom, Guard, Guarded, Linear, Model, Objective, Rule, Test};
use crate::global::Global;
use crate::model::tabulate::{Table, Tabulator};
use crate::problem::{Constraint, Form, Problem, Sense, Term};

/// The widest domain to list for the sake of an atom, a global or its holes. Extension lets propagation
/// remove inner values, and costs a bit for each value, or a literal in the learning engine.
pub const MAX_LISTED: u64 = 2048;

/// Operator evaluations to spend on tabulating predicates: about a second.
const TABULATION_BUDGET: u64 = 5_000_000_000;

/// Clauses that a sum could stand in for get an atom for so many bytes of the memory plan.
const BYTES_PER_SPARE_ATOM: u64 = 400;

pub struct Builder<'a, 'b> {
    pub model: Model<'a>,
    pub tabulator: &'b mut Tabulator<'a>,
    /// Bytes left for matrices, masks and the state of tables.
    pub memory: u64,
    pub tabulation: u64,
    /// The widest domain that memory allows every variable to list.
    pub max_listed: u64,
    /// By the address of a table, which the tabulator keeps alive.
    pub encodings: FxHashMap<*const Table, Rc<Encoding>>,
    /// The unguarded tables on two-valued variables.
    pub boolean_tables: Vec<(Box<[Var]>, Rc<Table>)>,
    /// The variable that implies each sum.
    pub(super) implicants: FxHashMap<Linear, Atom>,
    /// Atoms that clauses for guarded equations may still take.
    pub(super) spare_atoms: u64,
    /// The starts and lengths of the pairs of tasks that have an order.
    pub ordered: FxHashSet<[Var; 4]>,
    without: Vec<Technique>,
    constants: FxHashMap<Value, Var>,
    boolean: Domain,
}

impl<'a, 'b> Builder<'a, 'b> {
    /// Posts the constraints and the cost, which must be linear.
    pub fn of(problem: &Problem<'a>, tabulator: &'b mut Tabulator<'a>, options: &Options, memory: u64) -> Self {
        let mut builder = Builder { without: options.without.clone(), ..Builder::new(problem, tabulator, memory) };
        for constraint in &problem.constraints {
            builder.post(constraint, None);
        }
        builder.post_cost(problem);
        builder
    }

    fn post_cost(&mut self, problem: &Problem) {
        let (cost, (low, high)) = (&problem.cost, problem.cost.bounds(&problem.domains));
        let var = (!cost.terms.is_empty()).then(|| self.new_var(Domain::interval(low, low.max(high - 1))));
        if let Some(var) = var {
            let linear = self.normalised([&cost.terms[..], &[(-1, var)]].concat(), Sense::AtMost, -cost.constant);
            self.linear(linear, None);
        }
        if high <= low {
            self.clause([], None);
        }
        self.model.objective = Objective { constant: cost.constant, terms: cost.terms.clone(), var };
    }

    fn new(problem: &Problem<'a>, tabulator: &'b mut Tabulator<'a>, memory: u64) -> Self {
        let originals = problem.domains.len();
        Builder {
            model: Model {
                domains: problem.domains.clone(),
                originals,
                stated: problem.stated,
                listed: vec![false; originals],
                ..Model::default()
            },
            tabulator,
            memory: memory / 4,
            tabulation: TABULATION_BUDGET,
            max_listed: (memory / 2 / originals.max(1) as u64).clamp(64, Table::MAX_DOMAIN),
            encodings: FxHashMap::default(),
            boolean_tables: Vec::new(),
            implicants: FxHashMap::default(),
            spare_atoms: memory / BYTES_PER_SPARE_ATOM,
            ordered: FxHashSet::default(),
            without: Vec::new(),
            constants: FxHashMap::default(),
            boolean: Domain::interval(0, 1),
        }
    }

    pub fn post(&mut self, constraint: &Constraint<'a>, guard: Guard) {
        match &*constraint.form {
            form if constraint.scope.is_empty() => {
                if !form.holds(&[], &mut Vec::new()) {
                    self.clause([], guard);
                }
            }
            Form::Extension(extension) => self.extension(constraint, extension, guard),
            Form::Predicate(code) => self.predicate(constraint, code, guard),
            Form::Exact(code) => self.exact_predicate(constraint, code, guard),
            Form::Sum(sum) => self.sum(constraint, sum, guard),

            Form::ShortTable(extension) => self.short_table(constraint, extension, guard),
            Form::Global { terms, global, .. } => {
                let var = |&term: &Term| match term {
                    Term::Variable(position) => constraint.scope[position as usize],
                    Term::Constant(constant) => self.constant(constant),
                };
                let vars = terms.iter().map(var).collect();
                global.compile(self, constraint, vars, guard);
            }
            Form::Guarded(form) => {
                let (&switch, scope) = constraint.scope.split_last().expect("the guard is in the scope");
                if self.domain(switch).max() > 0 {
                    let guard = self.both(guard, (self.domain(switch).min() == 0).then_some(switch.at_least(1)));
                    self.post(&Constraint { scope: scope.into(), form: form.clone() }, guard);
                }
            }
        }
    }

    /// A guard that has to hold where these two do.
    fn both(&mut self, outer: Guard, inner: Guard) -> Guard {
        let (Some(outer), Some(inner)) = (outer, inner) else { return outer.or(inner) };
        let both = self.new_boolean();
        self.clause([!outer, !inner, both], None);
        Some(both)
    }

    pub fn finish(mut self) -> Model<'a> {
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

    pub fn uses(&self, technique: Technique) -> bool {
        !self.without.contains(&technique)
    }

    pub fn domain(&self, var: Var) -> &Domain {
        self.model.domain(var)
    }

    pub fn tuple_count(&self, scope: &[Var]) -> u64 {
        scope.iter().fold(1, |product, &var| product.saturating_mul(self.domain(var).size()))
    }

    pub fn can_list(&self, vars: &[Var], max_size: u64) -> bool {
        vars.iter().all(|&var| self.domain(var).size() <= max_size.min(self.max_listed))
    }

    /// Lists all these variables or none.
    pub fn try_list(&mut self, vars: &[Var], max_size: u64) -> bool {
        let fit = self.can_list(vars, max_size);
        vars.iter().for_each(|var| self.model.listed[var.position()] |= fit);
        fit
    }

    pub fn new_var(&mut self, domain: Domain) -> Var {
        self.model.domains.push(domain);
        self.model.listed.push(false);
        Var::at(self.model.domains.len() - 1)
    }

    /// A new variable of 0 or 1, as the atom that it is 1.
    pub fn new_boolean(&mut self) -> Atom {
        self.new_var(self.boolean.clone()).at_least(1)
    }

    pub fn constant(&mut self, value: Value) -> Var {
        if !self.constants.contains_key(&value) {
            let var = self.new_var(Domain::interval(value, value));
            self.constants.insert(value, var);
        }
        self.constants[&value]
    }

    pub fn rule(&mut self, rule: Rule<'a>, guard: Guard) {
        self.model.rules.push(Guarded { guard, rule });
    }

    /// Posts a global as a rule, for its own propagators to enforce.
    pub fn global(&mut self, global: impl Global + 'static, vars: Vec<Var>, guard: Guard) {
        self.rule(Rule::Global { family: global.family(), vars, global: Rc::new(global) }, guard);
    }

    /// Posts that one of the atoms holds.
    pub fn clause(&mut self, atoms: impl IntoIterator<Item = Atom>, guard: Guard) {
        let mut clause = Vec::new();
        for atom in atoms.into_iter().chain(guard.map(|guard| !guard)) {
            let atom = self.domain(atom.var).as_bound(atom);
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
        clause.sort_unstable();
        clause.dedup();
        self.model.clauses.push(clause.into());
    }

    /// Whether the atom may stand in a clause or guard, listing its variable if that helps.
    pub fn is_expressible(&mut self, atom: Atom) -> bool {
        atom.is_bound() || self.model.listed[atom.var.position()] || self.try_list(&[atom.var], MAX_LISTED)
    }
}
