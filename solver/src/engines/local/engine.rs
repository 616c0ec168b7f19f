//! Local search as an engine, for satisfaction, for a linear cost and for Max-CSP.

use std::rc::Rc;

use super::invariants::Invariants;
use super::{LocalSearch, Start};
use crate::engines::progress::Progress;
use crate::engines::{Compiled, Entrant, Findings, Search, Started, TURN, Task, Turn, Work};
use crate::interface::{Engine, Technique};
use crate::model::Rule;
use crate::problem::Problem;
use crate::state::domain::Value;

/// Seeks an assignment that violates no hard constraint.
pub const SATISFYING: Entrant = Entrant {
    engine: Some(Engine::Local),
    techniques: &[Technique::Local],
    delay: |task| task.start_up(300),
    start: satisfying,
};

/// Seeks one that violates few soft constraints.
pub const SOFT: Entrant = Entrant { delay: |_| 0, start: soft, ..SATISFYING };

/// Seeks ever cheaper solutions, moving only the variables that no constraint defines.
pub const GENERAL: Entrant = Entrant {
    delay: |task| if task.problem.cost.is_constant() { task.start_up(3000) } else { task.start_up(100) },
    start: general,
    ..SATISFYING
};

/// The work for which the general search has a plain share, whatever it finds.
const TRIAL: Work = 50 * TURN;
/// An assignment that violates no more constraints is near a solution.
const NEAR: usize = 2;

struct General<'a> {
    search: Invariants<'a>,
    has_cost: bool,
}

fn general<'a>(task: &Rc<Task<'a>>, _: &mut Findings) -> Started<'a> {
    let (compiled, has_cost) = (task.compiled()?, !task.problem.cost.is_constant());
    // On tables alone the grid is faster, and this would only take time from the complete engines.
    if !has_cost && !task.options.is_incomplete() && has_only_tables(compiled) {
        return None;
    }
    let allowed = &compiled.allowed[..task.problem.domains.len()];
    let memory = if task.options.is_incomplete() { task.memory / 2 } else { task.memory / 5 };
    let search = Invariants::new(&task.problem, allowed, memory, task.seed.get())?;
    Some(Box::new(General { search, has_cost }))
}

fn has_only_tables(compiled: &Compiled) -> bool {
    compiled.model.rules.iter().all(|guarded| matches!(guarded.rule, Rule::Table { .. }))
}

impl Search for General<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        let work = self.search.run(budget, shared);
        if self.search.is_done() { Turn::Retired } else { Turn::Worked(work) }
    }

    /// High while its last progress lies in the latter part of its work, and falling from then on.
    fn share(&self, shared: &Findings) -> f64 {
        let freshness = ((self.search.progressed_at + TRIAL) as f64 / self.search.spent as f64).min(1.0);
        match (self.has_cost, shared.best.is_some()) {
            (true, true) => (4.0 * freshness).clamp(0.15, 2.0),
            (true, false) => (2.0 * freshness).clamp(0.25, 1.0),
            _ if self.search.spent < TRIAL => 0.8,
            _ if self.search.nearest() <= NEAR => (0.5 * freshness).max(0.15),
            _ => (0.25 * freshness).max(0.05),
        }
    }
}

struct Satisfying<'a> {
    task: Rc<Task<'a>>,
    search: LocalSearch<'a>,
    turns: u64,
    has_only_tables: bool,
}

fn satisfying<'a>(task: &Rc<Task<'a>>, shared: &mut Findings) -> Started<'a> {
    shared.best.is_none().then_some(())?;
    let (compiled, seed, kernels) = (task.compiled()?, task.seed.get(), task.kernels);
    let (allowed, cliques) = (&compiled.allowed[..task.problem.domains.len()], &compiled.model.cliques());
    let start = Start { allowed, cliques, max_csp: false, seed, memory: task.memory / 5, kernels };
    let search = LocalSearch::new(&task.problem, &mut task.tabulator.borrow_mut(), start);
    let has_only_tables = has_only_tables(compiled);
    Some(Box::new(Satisfying { task: task.clone(), search, turns: 0, has_only_tables }))
}

impl Search for Satisfying<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        if shared.best.is_some() {
            return Turn::Retired;
        }
        self.turns += 1;
        self.search.run(budget, &mut shared.statistics);
        let (values, 0) = self.search.best() else { return Turn::Worked(budget) };
        shared.offer(values, self.task.problem.cost.linear_part(values));
        Turn::Retired
    }

    /// It mostly wins at once. Later it wins where it keeps coming close on plain tables. Another engine's
    /// confidence says nothing against it, so it keeps its part of the time.
    fn share(&self, shared: &Findings) -> f64 {
        let scale = (0.6 * shared.rival_share).clamp(1.0, 3.0);
        match (self.turns, self.search.best().1) {
            (..30, _) => 1.5,
            (_, ..=2) if self.has_only_tables => 1.0,
            (..300, ..=6) => 0.25 * scale,
            (_, ..=6) | (..100, _) => 0.1 * scale,
            _ => 0.03 * scale,
        }
    }
}

struct Soft<'a> {
    search: LocalSearch<'a>,
    progress: Progress,
}

fn soft<'a>(task: &Rc<Task<'a>>, _: &mut Findings) -> Started<'a> {
    let problem: Problem = task.problem.as_max_csp()?;
    let (seed, memory, kernels) = (task.seed.get(), task.memory / 6, task.kernels);
    let start = Start { allowed: &problem.domains, cliques: &[], max_csp: true, seed, memory, kernels };
    let search = LocalSearch::new(&problem, &mut task.tabulator.borrow_mut(), start);
    Some(Box::new(Soft { search, progress: Progress::default() }))
}

impl Search for Soft<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        self.search.run(budget, &mut shared.statistics);
        let (values, violated) = self.search.best();
        shared.offer(values, violated as Value);
        self.progress.record(violated as Value);
        Turn::Worked(budget)
    }

    fn share(&self, _: &Findings) -> f64 {
        self.progress.improver_share()
    }
}
