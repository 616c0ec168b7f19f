//! What an engine is given: the problem, the model that is compiled from it on demand, and the limits.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use arcwise_interface::log::Event;
use arcwise_interface::{Options, Technique};
use arcwise_model::problem::Problem;
use arcwise_model::propagators::Propagation;
use arcwise_model::tabulate::Tabulator;
use arcwise_model::{Model, Rule, Symmetry};
use arcwise_presolve::routing::Routing;
use arcwise_state::domain::{Domain, Value};
use arcwise_state::kernels::Kernels;

use super::{Findings, Work};
use crate::tuning::{CONSTRAINTS_PER_OPENING_TURN, TURN};

/// Any model counts as this much larger, for what starting an engine costs in itself.
const BASE_SIZE: usize = 3000;
/// So many clauses take as long to set up as one variable or rule.
const CLAUSES_PER_ITEM: usize = 4;

pub struct Context<'a> {
    pub problem: Problem<'a>,
    pub options: &'a Options,
    pub kernels: Kernels,
    /// The bytes that all engines together may plan to use.
    pub memory: u64,
    /// The seed of the engine that has its turn.
    pub seed: Cell<u64>,
    pub tabulator: RefCell<Tabulator<'a>>,
    compiled: OnceCell<Option<Compiled<'a>>>,
    /// The size of the model, from when it is compiled until the log takes it.
    compiled_size: Cell<Option<Event>>,
    symmetries: OnceCell<Vec<Symmetry>>,
    routing: OnceCell<Option<Rc<Routing>>>,
}

pub struct Compiled<'a> {
    /// Its first variables are those of the problem.
    pub model: Model<'a>,
    /// The domains after the first propagation.
    pub allowed: Vec<Domain>,
    /// What made that propagation, until tree search takes it.
    pub propagation: RefCell<Option<Propagation<'a>>>,
}

impl<'a> Context<'a> {
    pub fn new(problem: Problem<'a>, options: &'a Options, kernels: Kernels, memory: u64, seed: u64) -> Self {
        let (seed, tabulator) = (Cell::new(seed), RefCell::new(Tabulator::new(kernels)));
        let (compiled, compiled_size, symmetries, routing) = Default::default();
        Context { problem, options, kernels, memory, seed, tabulator, compiled, compiled_size, symmetries, routing }
    }

    /// `None` if propagation finds that there is no solution.
    pub fn compiled(&self) -> Option<&Compiled<'a>> {
        self.compiled.get_or_init(|| self.compile()).as_ref()
    }

    /// Symmetries that an engine may break to prove an optimum. Without a cost, the model may break others.
    pub fn symmetries(&self) -> &[Symmetry] {
        let cost = &self.problem.cost;
        let applies = self.options.uses(Technique::Symmetry) && cost.is_linear() && !cost.is_constant();
        self.symmetries.get_or_init(|| if applies { arcwise_presolve::symmetries(&self.problem) } else { Vec::new() })
    }

    /// The tour that the problem asks for, if it does.
    pub fn routing(&self) -> Option<Rc<Routing>> {
        self.routing.get_or_init(|| Routing::find(&self.problem, self.memory / 2).map(Rc::new)).clone()
    }

    /// Offers a solution of the model.
    pub fn offer(&self, values: &[Value], shared: &mut Findings) {
        if let Some(Compiled { model, .. }) = self.compiled()
            && shared.offer(&values[..self.problem.domains.len()], model.objective.of(values))
        {
            shared.guide = values.to_vec();
        }
    }

    /// Whether compiling was asked for, and found that there is no solution.
    pub fn is_refuted(&self) -> bool {
        matches!(self.compiled.get(), Some(None))
    }

    pub fn take_compiled_size(&self) -> Option<Event> {
        self.compiled_size.take()
    }

    /// The work that local search gets on soft constraints before any proof starts.
    pub fn opening(&self) -> Work {
        let soft = self.problem.cost.violations.len() + self.problem.cost.tables.len();
        TURN * (1 + soft / CONSTRAINTS_PER_OPENING_TURN) as Work
    }

    /// The work of starting an engine that spends `per_item` on each variable and constraint of the model.
    pub fn start_up(&self, per_item: Work) -> Work {
        let Some(Compiled { model, .. }) = self.compiled() else { return 0 };
        let rows = |rule: &Rule| if let Rule::Extension(constraint) = rule { constraint.form.row_count() } else { 0 };
        let longest = model.rules.iter().map(|guarded| rows(&guarded.rule)).max().unwrap_or(0);
        let size = model.domains.len()
            + model.binaries.len()
            + model.clauses.len() / CLAUSES_PER_ITEM
            + model.rules.len()
            + longest;
        per_item * (size + BASE_SIZE) as Work
    }

    fn compile(&self) -> Option<Compiled<'a>> {
        // Beside soft constraints, other engines need most of the memory.
        let hardened = (!self.problem.cost.is_linear()).then(|| self.problem.hardened());
        let memory = if hardened.is_some() { self.memory / 4 } else { self.memory };
        let problem = hardened.as_ref().unwrap_or(&self.problem);
        let model = arcwise_presolve::compile(problem, &mut self.tabulator.borrow_mut(), self.options, memory);
        let variables = model.domains.iter().filter(|domain| domain.size() > 1).count();
        let constraints = model.binaries.len() + model.clauses.len() + model.rules.len();
        self.compiled_size.set(Some(Event::Size { stage: "compiled", variables, constraints }));
        let (propagation, outcome) = Propagation::at_root(&model, self.kernels, memory);
        outcome.ok()?;
        let allowed = model.vars().map(|var| propagation.network.store.domain(var)).collect();
        Some(Compiled { model, allowed, propagation: RefCell::new(Some(propagation)) })
    }
}
