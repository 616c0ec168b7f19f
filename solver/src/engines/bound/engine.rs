//! Branch and bound with soft arc consistency, as an engine.

use std::rc::Rc;

use super::{BranchAndBound, CostNetwork, NETWORK_PART};
use crate::engines::progress::{Progress, opening};
use crate::engines::{Entrant, Findings, Search, Started, Task, Turn, Work};
use crate::interface::Engine;
use crate::state::domain::Value;

pub const ENTRANT: Entrant = Entrant { engine: Some(Engine::Bound), techniques: &[], delay: opening, start };

struct Bounding<'a> {
    task: Rc<Task<'a>>,
    search: BranchAndBound<'a>,
    progress: Progress,
}

/// Whether the task is a Max-CSP that this engine takes on.
pub fn suits(task: &Task) -> bool {
    task.problem.as_max_csp().is_some_and(|problem| CostNetwork::room(&problem, memory(task) / NETWORK_PART).is_some())
}

fn memory(task: &Task) -> u64 {
    if task.options.engine.is_some() { task.memory / 2 } else { task.memory / 6 }
}

fn start<'a>(task: &Rc<Task<'a>>, _: &mut Findings) -> Started<'a> {
    let memory = memory(task);
    let problem = task.problem.as_max_csp()?;
    let search = BranchAndBound::new(&problem, &mut task.tabulator.borrow_mut(), task.options, task.kernels, memory)?;
    Some(Box::new(Bounding { task: task.clone(), search, progress: Progress::default() }))
}

impl Search for Bounding<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        if let Some(values) = self.search.run(budget, shared.upper as u64, &mut shared.statistics) {
            let violations = self.task.problem.cost.violations.iter();
            shared.offer(&values, violations.filter(|constraint| !constraint.holds(&values)).count() as Value);
        }
        shared.raise(self.search.lower_bound() as Value);
        self.progress.record(self.search.lower_bound() as Value);
        if self.search.has_given_up() { Turn::Retired } else { Turn::Worked(budget) }
    }

    fn share(&self, shared: &Findings) -> f64 {
        self.progress.search_share(shared.lower, shared.upper)
    }
}
