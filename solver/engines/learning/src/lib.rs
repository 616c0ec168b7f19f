//! The engines that learn clauses: the [`learner`] on the model's propagators, [`cores`] on top of that, and a [`sat`]
//! solver on an encoding. Large [`neighbourhood`] search runs the learner or a tree on a part of the problem.

pub mod cores;
pub mod learner;
pub mod neighbourhood;

pub mod sat;
