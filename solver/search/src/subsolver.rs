//! What large neighbourhood search needs of a complete engine.

use arcwise_interface::Statistics;
use arcwise_model::Atom;
use arcwise_state::domain::Value;

use crate::Work;

pub enum Answer {
    /// A value for each variable of the model.
    Solution(Vec<Value>),
    /// A proof that there is no solution.
    None,
}

/// A complete engine that can search one neighbourhood after another.
pub trait Subsolver {
    fn open(&mut self);
    fn truth(&self, atom: Atom) -> Option<bool>;
    /// Makes an atom true for the rest of this neighbourhood, and propagates. False if that leaves no solution.
    fn fix(&mut self, atom: Atom) -> bool;
    /// From now on it tries these values of the model's first variables.
    fn guide(&mut self, values: &[Value]);
    /// `None` if the work ran out. A solution has a value for each variable of the model.
    fn search(&mut self, work: Work, statistics: &mut Statistics) -> Option<Answer>;
    /// False if the engine is of no more use.
    fn close(&mut self) -> bool;
    fn work(&self) -> Work;
}
