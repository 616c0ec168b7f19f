//! Local search as an engine, for satisfaction, for a linear cost and for Max-CSP.

use std::rc::Rc;

use arcwise_interface::{Engine, Technique};
use arcwise_model::Rule;
use arcwise_model::problem::Problem;
use arcwise_search::tuning::{EARLY_START_UP, LATE_START_UP};
use arcwise_search::{Aside, Compiled, Context, Findings, Outlook, Search, Started, Strategy, Turn, Work};
use arcwise_state::domain::Value;

use super::invariants::Invariants;
use super::{LocalSearch, Start};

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
            context.start_up(if context.problem.cost.is_constant() { LATE_START_UP } else { EARLY_START_UP / 3 })
        },
        start: Box::new(start_general),
    }
}

struct General<'a> {
    search: Invariants<'a>,
}

fn start_general<'a>(context: &Rc<Context<'a>>, _: &mut Findings) -> Started<'a> {
    let (compiled, has_cost) = (context.compiled().ok_or(Aside::Done)?, !context.problem.cost.is_constant());
    // On tables alone the grid is faster, and this would only take time from the complete engines.
    if !has_cost && !context.options.is_incomplete() && has_only_tables(compiled) {
        return Err(Aside::Unsuited("the grid is faster on tables alone"));
    }
    let allowed = &compiled.allowed[..context.problem.domains.len()];
    let memory = if context.options.is_incomplete() { context.memory / 2 } else { context.memory / 5 };
    let search = Invariants::new(&context.problem, allowed, memory, context.seed.get())
        .ok_or(Aside::Limit("its graph does not fit in memory"))?;
    Ok(Box::new(General { search }))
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
    search: LocalSearch<'a>,

    has_only_tables: bool,
}

fn start_satisfying<'a>(context: &Rc<Context<'a>>, shared: &mut Findings) -> Started<'a> {
    shared.best.is_none().then_some(()).ok_or(Aside::Done)?;
    let (compiled, seed, kernels) = (context.compiled().ok_or(Aside::Done)?, context.seed.get(), context.kernels);
    let (allowed, cliques) = (&compiled.allowed[..context.problem.domains.len()], &compiled.model.cliques());
    let start = Start { allowed, cliques, max_csp: false, seed, memory: context.memory / 5, kernels };
    let search = LocalSearch::new(&context.problem, &mut context.tabulator.borrow_mut(), start);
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

struct Soft<'a> {
    search: LocalSearch<'a>,
}

fn start_soft<'a>(context: &Rc<Context<'a>>, _: &mut Findings) -> Started<'a> {
    let problem: Problem = context.problem.as_max_csp().ok_or(Aside::Done)?;
    let (seed, memory, kernels) = (context.seed.get(), context.memory / 6, context.kernels);
    let start = Start { allowed: &problem.domains, cliques: &[], max_csp: true, seed, memory, kernels };
    let search = LocalSearch::new(&problem, &mut context.tabulator.borrow_mut(), start);
    Ok(Box::new(Soft { search }))
}

impl Search for Soft<'_> {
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
