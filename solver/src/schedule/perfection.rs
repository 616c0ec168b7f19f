//! Max-CSP as satisfaction: an engine that finds an assignment of cost 0, or raises the lower bound to 1.

use std::rc::Rc;

use super::lane::Lane;
use super::line_up::wants_proofs;
use super::parts::Parts;
use crate::engines::progress::{DOMINANT, Progress};
use crate::engines::{Entrant, Findings, Search, Started, Task, Turn, Work};
use crate::state::domain::Value;

pub const ENTRANT: Entrant = Entrant { engine: None, techniques: &[], delay: |_| 0, start };

/// An instance looks satisfiable while at most one in so many constraints is violated, or a few.
const CONSTRAINTS_PER_NEAR_MISS: usize = 50;
const FEW_VIOLATED: usize = 4;

struct Perfection<'a> {
    parts: Parts<'a>,
    near_miss: Value,
    progress: Progress,
}

fn start<'a>(task: &Rc<Task<'a>>, _: &mut Findings) -> Started<'a> {
    let problem = task.problem.as_max_csp().filter(|_| wants_proofs(task.options))?;
    let near_miss = FEW_VIOLATED.max(problem.constraints.len() / CONSTRAINTS_PER_NEAR_MISS) as Value;
    let parts = Parts::new(problem, task.options, task.kernels, task.memory / 6, task.seed.get(), Lane::alone());
    Some(Box::new(Perfection { parts, near_miss, progress: Progress::default() }))
}

impl Search for Perfection<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        self.progress.record(0);
        let goes_on = shared.lower == 0 && self.parts.turn(&mut shared.statistics);
        match self.parts.take_improvement() {
            Some((values, _)) => _ = shared.offer(&values, 0),
            None if self.parts.is_settled() => shared.raise(1),
            None if goes_on => return Turn::Worked(budget),
            None => {}
        }
        Turn::Retired
    }

    fn share(&self, shared: &Findings) -> f64 {
        if shared.upper <= self.near_miss { DOMINANT } else { self.progress.core_share(shared.lower, shared.upper) }
    }
}
