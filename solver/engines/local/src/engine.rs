//! Local search as an engine, for satisfaction, for a linear cost and for Max-CSP.

use std::rc::Rc;

use arcwise_interface::{Engine, Technique};
use arcwise_model::Rule;
use arcwise_model::problem::{Constraint, Form, Problem};
use arcwise_search::tuning::{EARLY_START_UP, GRAPH_START_UP, GRID_DOMAIN, GRID_TUPLES};
use arcwise_search::{Aside, Compiled, Context, Findings, Outlook, Search, Started, Strategy, Turn, Work};
use arcwise_state::domain::{Domain, Value};
use rustc_hash::FxHashSet;

use super::invariants::Invariants;
use super::permutations::Permutations;
use super::{GridSearch, Start};

/// Seeks an assignment that violates no hard constraint.
pub fn satisfying<'a>() -> Strategy<'a> {
    Strategy {
        name: "grid",
        engine: Some(Engine::Local),
        techniques: &[Technique::Local],
        start_up: |context| context.start_up(EARLY_START_UP),
        start: Box::new(start_satisfying),
    }
}

/// Seeks one that violates few soft constraints.
pub fn soft<'a>() -> Strategy<'a> {
    Strategy {
        name: "grid",
        engine: Some(Engine::Local),
        techniques: &[Technique::Local],
        start_up: |_| 0,
        start: Box::new(start_soft),
    }
}

/// Seeks ever cheaper solutions, moving only the variables that no constraint defines.
pub fn general<'a>() -> Strategy<'a> {
    Strategy {
        name: "local",
        engine: Some(Engine::Local),
        techniques: &[Technique::Local],
        start_up: |context| {
            context.start_up(if context.problem.cost.is_constant() { GRAPH_START_UP } else { EARLY_START_UP / 3 })
        },
        start: Box::new(start_general),
    }
}

/// The same for soft constraints, where the grid may need help.
pub fn general_soft<'a>() -> Strategy<'a> {
    Strategy {
        start_up: |context| GRAPH_START_UP * context.problem.cost.violations.len() as Work,
        start: Box::new(start_general_soft),
        ..general()
    }
}

const GRID_IS_FASTER: Aside = Aside::Unsuited("the grid is faster on small tables alone");
const NO_GRID: Aside = Aside::Unsuited("the constraints are too large for tables of bits");

struct General<'a> {
    search: Invariants<'a>,
}

fn start_general<'a>(context: &Rc<Context<'a>>, _: &mut Findings) -> Started<'a> {
    let compiled = context.compiled().ok_or(Aside::Done)?;
    if is_left_to_grid(context, compiled) { Err(GRID_IS_FASTER) } else { on_hard_constraints(context, compiled) }
}

fn start_general_soft<'a>(context: &Rc<Context<'a>>, _: &mut Findings) -> Started<'a> {
    let Problem { cost, domains, .. } = &context.problem;
    if suits_grid(&cost.violations, domains) {
        Err(GRID_IS_FASTER)
    } else {
        on_graph(context, &context.problem, domains)
    }
}

/// Whether the graph would only take time from the grid and the complete engines. If the grid then turns out not to
/// fit, the graph takes its place.
fn is_left_to_grid(context: &Context, compiled: &Compiled) -> bool {
    context.problem.cost.is_constant()
        && !context.options.is_incomplete()
        && has_only_tables(compiled)
        && suits_grid(&context.problem.constraints, &compiled.allowed[..context.problem.domains.len()])
}

/// Whether the domains are narrow, and the tables quick to write.
fn suits_grid(constraints: &[Constraint], allowed: &[Domain]) -> bool {
    let mut seen = FxHashSet::default();
    let distinct = constraints.iter().filter(|constraint| seen.insert(Rc::as_ptr(&constraint.form)));
    let tuples = |constraint: &Constraint| match *constraint.form {
        Form::Extension(_) => constraint.form.row_count() as u64,
        _ => constraint.scope.iter().map(|var| allowed[var.position()].size()).fold(1, u64::saturating_mul),
    };
    allowed.iter().all(|domain| domain.size() <= GRID_DOMAIN)
        && distinct.map(tuples).fold(0, u64::saturating_add) <= GRID_TUPLES
}

fn on_hard_constraints<'a>(context: &Context<'a>, compiled: &Compiled) -> Started<'a> {
    let allowed = &compiled.allowed[..context.problem.domains.len()];
    let restated = Permutations::among(&compiled.model.cliques(), allowed).stated_in(&context.problem);
    on_graph(context, restated.as_ref().unwrap_or(&context.problem), allowed)
}

fn on_graph<'a>(context: &Context<'a>, problem: &Problem<'a>, allowed: &[Domain]) -> Started<'a> {
    // Other engines need most of the memory. Where none may find an assignment, the graph is built whatever it takes.
    let is_needed = context.options.is_incomplete() || !problem.cost.is_linear();
    let memory = if context.options.is_incomplete() { context.memory / 2 } else { context.memory / 5 };
    if !is_needed && Invariants::least_bytes(problem) > memory {
        return Err(Aside::Limit("its graph does not fit in memory"));
    }
    Ok(Box::new(General { search: Invariants::new(problem, allowed, memory, context.seed.get()) }))
}

fn has_only_tables(compiled: &Compiled) -> bool {
    compiled.model.rules.iter().all(|guarded| matches!(guarded.rule, Rule::Table { .. }))
}

impl Search for General<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        let work = self.search.run(budget, shared);
        if self.search.is_done() { Turn::Retired(Aside::Done) } else { Turn::Worked(work) }
    }

    fn outlook(&self) -> Outlook {
        match self.search.nearest() {
            0 => Outlook::Improving,
            violated => Outlook::Repairing { violated: violated as u64, are_all_tables: false },
        }
    }
}

struct Satisfying<'a> {
    context: Rc<Context<'a>>,
    search: GridSearch,
    has_only_tables: bool,
}

fn start_satisfying<'a>(context: &Rc<Context<'a>>, shared: &mut Findings) -> Started<'a> {
    shared.best.is_none().then_some(()).ok_or(Aside::Done)?;
    let (compiled, seed, kernels) = (context.compiled().ok_or(Aside::Done)?, context.seed.get(), context.kernels);
    let (allowed, cliques) = (&compiled.allowed[..context.problem.domains.len()], &compiled.model.cliques());
    let start = Start { allowed, cliques, max_csp: false, seed, memory: context.memory / 5, kernels };
    let Some(search) = GridSearch::new(&context.problem, &mut context.tabulator.borrow_mut(), start) else {
        return if is_left_to_grid(context, compiled) { on_hard_constraints(context, compiled) } else { Err(NO_GRID) };
    };
    let has_only_tables = has_only_tables(compiled);
    Ok(Box::new(Satisfying { context: context.clone(), search, has_only_tables }))
}

impl Search for Satisfying<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        if shared.best.is_some() {
            return Turn::Retired(Aside::Done);
        }

        self.search.run(budget, &mut shared.statistics);
        let (values, 0) = self.search.best() else { return Turn::Worked(budget) };
        shared.offer(values, self.context.problem.cost.linear_part(values));
        Turn::Worked(budget)
    }

    fn outlook(&self) -> Outlook {
        Outlook::Repairing { violated: self.search.best().1, are_all_tables: self.has_only_tables }
    }
}

struct Soft {
    search: GridSearch,
}

fn start_soft<'a>(context: &Rc<Context<'a>>, _: &mut Findings) -> Started<'a> {
    let problem: Problem = context.problem.as_max_csp().ok_or(Aside::Done)?;
    let (seed, memory, kernels) = (context.seed.get(), context.memory / 6, context.kernels);
    let start = Start { allowed: &problem.domains, cliques: &[], max_csp: true, seed, memory, kernels };
    let Some(search) = GridSearch::new(&problem, &mut context.tabulator.borrow_mut(), start) else {
        let is_left_to_grid = suits_grid(&problem.constraints, &problem.domains);
        return if is_left_to_grid { on_graph(context, &context.problem, &problem.domains) } else { Err(NO_GRID) };
    };
    Ok(Box::new(Soft { search }))
}

impl Search for Soft {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        self.search.run(budget, &mut shared.statistics);
        let (values, violated) = self.search.best();
        shared.offer(values, violated as Value);

        Turn::Worked(budget)
    }

    fn outlook(&self) -> Outlook {
        Outlook::Improving
    }
}
