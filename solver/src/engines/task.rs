//! What an engine is given: the problem, the model that is compiled from it on demand, and the limits.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use super::tree::Tree;
use super::weighted::Weighted;
use super::{Findings, Work};
use crate::interface::{Options, Technique};
use crate::model::tabulate::Tabulator;
use crate::model::{Model, Rule};
use crate::presolve::{self, Symmetry};
use crate::problem::Problem;
use crate::state::domain::{Domain, Value};
use crate::state::kernels::Kernels;

/// Any model counts as this much larger, for what starting an engine costs in itself.
const BASE_SIZE: usize = 3000;
/// So many clauses take as long to set up as one variable or rule.
const CLAUSES_PER_ITEM: usize = 4;

pub struct Task<'a> {
    pub problem: Problem<'a>,
    pub options: &'a Options,
    pub kernels: Kernels,
    /// The bytes that all engines together may plan to use.
    pub memory: u64,
    /// The seed of the engine that has its turn.
    pub seed: Cell<u64>,
    pub tabulator: RefCell<Tabulator<'a>>,
    /// The cost function network, once an engine has asked for it.
    pub weighted: OnceCell<Option<Rc<Weighted<'a>>>>,
    compiled: OnceCell<Option<Compiled<'a>>>,
    symmetries: OnceCell<Vec<Symmetry>>,
}

pub struct Compiled<'a> {
    /// Its first variables are those of the problem.
    pub model: Model<'a>,
    /// The domains after the first propagation.
    pub allowed: Vec<Domain>,
    /// The tree search that made that propagation, until an engine takes it.
    pub tree: RefCell<Option<Tree<'a>>>,
}

impl<'a> Task<'a> {
    pub fn new(problem: Problem<'a>, options: &'a Options, kernels: Kernels, memory: u64, seed: u64) -> Self {
        let tabulator = RefCell::new(Tabulator::new(kernels));
        Task {
            problem,
            options,
            kernels,
            memory,
            seed: Cell::new(seed),
            tabulator,
            weighted: OnceCell::new(),
            compiled: OnceCell::new(),
            symmetries: OnceCell::new(),
        }
    }

    /// `None` if propagation finds that there is no solution.
    pub fn compiled(&self) -> Option<&Compiled<'a>> {
        self.compiled.get_or_init(|| self.compile()).as_ref()
    }

    /// Symmetries that an engine may break to prove an optimum. Without a cost, the model may break others.
    pub fn symmetries(&self) -> &[Symmetry] {
        let cost = &self.problem.cost;
        let applies = self.options.uses(Technique::Symmetry) && cost.is_linear() && !cost.is_constant();
        self.symmetries.get_or_init(|| if applies { self.problem.symmetries() } else { Vec::new() })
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

    /// The work of starting an engine that spends `per_item` on each variable and constraint of the model.
    pub fn start_up(&self, per_item: Work) -> Work {
        let Some(Compiled { model, .. }) = self.compiled() else { return 0 };
        let rows = |rule: &Rule| match rule {
            Rule::Extension(constraint) => constraint.form.row_count(),
            _ => 0,
        };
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
        let model = presolve::compile(problem, &mut self.tabulator.borrow_mut(), self.options, memory);
        let tree = Tree::new(&model, self.kernels, memory, self.seed.get());
        let store = tree.store()?;
        let allowed = model.vars().map(|var| store.domain(var)).collect();
        Some(Compiled { model, allowed, tree: RefCell::new(Some(tree)) })
    }
}
