//! Which engines each goal calls on. Among engines that are equally due, the earlier goes first.

use super::perfection;
use crate::engines::{Entrant, Task, bound, cores, lattice, learning, local, neighbourhood, relaxation, sat, tree};

/// Hard constraints alone.
const SATISFACTION: &[&Entrant] = &[
    &tree::ENTRANT,
    &local::SATISFYING,
    &local::GENERAL,
    &learning::ENTRANT,
    &learning::RELAXED,
    &sat::ENTRANT,
    &relaxation::ENTRANT,
    &lattice::ENTRANT,
];

/// A linear cost.
const OPTIMISATION: &[&Entrant] = &[
    &tree::ENTRANT,
    &local::GENERAL,
    &local::SATISFYING,
    &learning::ENTRANT,
    &learning::RELAXED,
    &sat::ENTRANT,
    &neighbourhood::ON_LEARNING,
    &neighbourhood::ON_TREE,
    &cores::ENTRANT,
];

/// Soft constraints: Max-CSP and weighted instances.
const SOFT: &[&Entrant] = &[&local::SOFT, &perfection::ENTRANT, &bound::ENTRANT, &cores::ENTRANT];

/// The engines that the options allow, and the one that steps in if they all retire.
pub fn choose(task: &Task) -> (Vec<&'static Entrant>, Option<&'static Entrant>) {
    let (cost, options) = (&task.problem.cost, task.options);
    let line_up = match (cost.is_constant(), cost.is_linear()) {
        (true, _) => SATISFACTION,
        (_, true) => OPTIMISATION,
        _ => SOFT,
    };
    let is_allowed = |entrant: &&Entrant| match options.only_engine() {
        Some(engine) => entrant.engine == Some(engine),
        None => entrant.techniques.iter().all(|&technique| options.uses(technique)),
    };
    (line_up.iter().copied().filter(is_allowed).collect(), (!options.is_incomplete()).then_some(&tree::ENTRANT))
}
