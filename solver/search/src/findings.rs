//! What the engines share. It is plain data, so it can cross to another thread.

use arcwise_interface::Statistics;
use arcwise_interface::log::Event;
use arcwise_state::domain::Value;

use super::{Exchange, Work};
use crate::policy::Rate;

/// Satisfaction is the case in which every solution costs 0: the bounds start at 0 and 1.
#[derive(Clone, Default)]
pub struct Findings {
    /// A value for each variable of the problem, at a cost of `upper` or less.
    pub best: Option<Vec<Value>>,
    /// The same solution with a value for each variable of the model, or nothing if that is not known.
    pub guide: Vec<Value>,
    /// Only solutions that cost less are still of interest.
    pub upper: Value,
    /// None of those costs less than this.
    pub lower: Value,
    /// Clauses over the model that all of those satisfy.
    pub clauses: Exchange,
    pub statistics: Statistics,
    /// The work of all engines so far, and that when `best` was found.
    pub spent: Work,
    pub improved_at: Work,
    /// How fast they have been improving it.
    pub rate: Rate,
    /// Whether solutions differ in cost.
    pub has_cost: bool,
    /// What has happened since the log was last read.
    pub events: Vec<Event>,
}

impl Findings {
    pub fn between((lower, upper): (Value, Value)) -> Self {
        Findings { lower, upper, ..Findings::default() }
    }

    /// Keeps a solution if it is better than the best, and says whether it was.
    pub fn offer(&mut self, values: &[Value], cost: Value) -> bool {
        let is_better = cost < self.upper;
        if is_better {
            (self.best, self.upper, self.improved_at) = (Some(values.to_vec()), cost, self.spent);
            self.guide.clear();
        }
        is_better
    }

    /// The values of the best solution, for as many variables of the model as they are known.
    pub fn guiding_values(&self) -> &[Value] {
        if self.guide.is_empty() { self.best.as_deref().unwrap_or_default() } else { &self.guide }
    }

    /// Notes that no solution of interest costs less than `lower`.
    pub fn raise(&mut self, lower: Value) {
        self.lower = self.lower.max(lower.min(self.upper));
    }

    /// Notes that there is no better solution.
    pub fn close(&mut self) {
        self.raise(self.upper);
    }

    pub fn is_settled(&self) -> bool {
        self.lower >= self.upper
    }
}
