//! The strategies that choose moves. Each has its own assignment, and all share the best one.

mod annealing;

mod flips;
mod weighting;

pub use annealing::Annealing;
use arcwise_search::Work;
use arcwise_state::domain::Value;
pub use flips::Flips;
pub use weighting::Weighting;

use super::graph::Graph;
use super::moves::Mover;
use crate::containers::IndexSet;

pub trait Walk {
    /// Walks on for about `work`, or until the best is optimal. Returns the work done.
    fn advance(&mut self, work: Work, best: &mut Best) -> Work;
}

/// The best solution of all walks and engines.
pub struct Best {
    /// A value for each decision. Without a solution, those that every walk starts from.
    pub values: Vec<Value>,
    pub is_solution: bool,
    /// Only solutions that cost less than `upper` are of interest, and none costs less than `lower`.
    pub upper: Value,
    pub lower: Value,
    /// The fewest violated hard constraints that a walk has seen.
    pub nearest: usize,
    /// The moves that were weighed, and those that were made.
    pub trials: u64,
    pub moves: u64,
}

impl Best {
    pub fn is_optimal(&self) -> bool {
        self.upper <= self.lower
    }
}

/// The decisions in which a walk may differ from the best, so that an improvement costs as much as its moves.
struct Trace {
    moved: IndexSet,
    /// The cost of the best that `moved` refers to.
    upper: Option<Value>,
}

impl Trace {
    fn new(graph: &Graph) -> Self {
        Trace { moved: IndexSet::new(graph.decisions.len()), upper: None }
    }

    /// Whether there is a solution that this walk has neither found nor adopted.
    fn is_behind(&self, best: &Best) -> bool {
        best.is_solution && self.upper != Some(best.upper)
    }

    /// Keeps the walk's assignment if it is a better solution, and says whether it was.
    #[inline]
    fn offer(&mut self, best: &mut Best, violated: usize, cost: Value, value: impl Fn(usize) -> Value) -> bool {
        best.nearest = best.nearest.min(violated);
        if violated > 0 || cost >= best.upper {
            return false;
        }
        while let Some(at) = self.moved.pop() {
            best.values[at] = value(at);
        }
        if self.upper != Some(best.upper) {
            best.values.iter_mut().enumerate().for_each(|(at, kept)| *kept = value(at));
        }
        (best.is_solution, best.upper, self.upper) = (true, cost, Some(cost));
        true
    }

    /// Commits the mover's changes, and offers the outcome.
    #[inline]
    fn commit(&mut self, mover: &mut Mover, best: &mut Best) -> bool {
        let Mover { graph, state, .. } = mover;
        state.work += 10 + 2 * state.log.len() as u64;
        state.commit(|node| {
            if node != graph.ceiling {
                self.moved.insert(graph.decision_at[node as usize] as usize);
            }
        });
        best.moves += 1;
        self.offer(best, state.hard_violations, state.value(graph.cost), |at| state.value(graph.decisions[at].node))
    }

    /// Moves to the best solution.
    fn adopt(&mut self, mover: &mut Mover, best: &mut Best) {
        let graph = mover.graph.clone();
        mover.set(graph.decisions.iter().map(|decision| decision.node).zip(best.values.iter().copied()));
        self.upper = Some(best.upper);
        self.commit(mover, best);
    }

    /// Makes the caps ask for a better solution than the best.
    fn lower_ceiling(&mut self, mover: &mut Mover, best: &mut Best) {
        let (ceiling, shape) = (mover.graph.ceiling, mover.graph.shape(mover.graph.ceiling));
        mover.set([(ceiling, (best.upper - 1).clamp(shape.low, shape.high))]);
        self.commit(mover, best);
    }
}
