//! Which engines each goal calls on. Among engines that are equally due, the earlier goes first.

use super::perfection;
use crate::engines::{
    Entrant, TURN, Task, Work, bound, cores, lattice, learning, local, neighbourhood, relaxation, sat, tree, weighted,
};
use crate::interface::{Options, Technique};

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
    &learning::ENTRANT,
    &learning::RELAXED,
    &sat::ENTRANT,
    &neighbourhood::ON_LEARNING,
    &neighbourhood::ON_TREE,
    &cores::ENTRANT,
    &weighted::IMPROVER,
    &weighted::PROVER,
];

/// Constraints that each cost 1, and nothing else.
const MAX_CSP: &[&Entrant] =
    &[&local::SOFT, &perfection::ENTRANT, &bound::ENTRANT, &cores::ENTRANT, &weighted::IMPROVER, &weighted::PROVER];

/// Cost tables, perhaps beside unit and linear costs.
const WEIGHTED: &[&Entrant] =
    &[&weighted::IMPROVER, &weighted::PROVER, &Entrant { delay: hardening, ..cores::ENTRANT }];

/// Soft constraints beside hard ones, which a network may not be able to tabulate.
const MIXED: &[&Entrant] = &[
    &weighted::IMPROVER,
    &weighted::PROVER,
    &Entrant { delay: hardening, ..tree::ENTRANT },
    &Entrant { delay: hardening, ..learning::ENTRANT },
    &Entrant { delay: hardening, ..neighbourhood::ON_LEARNING },
    &Entrant { delay: hardening, ..cores::ENTRANT },
];

/// About what it costs to make hard constraints of the soft ones, and to compile them.
fn hardening(task: &Task) -> Work {
    const PER_CONSTRAINT: Work = 20_000;
    const PER_ROW: Work = 500;
    let cost = &task.problem.cost;
    let rows: Work = cost.tables.iter().map(|soft| soft.table.costs.len() as Work).sum();
    4 * TURN + PER_CONSTRAINT * (cost.tables.len() + cost.violations.len()) as Work + PER_ROW * rows
}

/// False if the options switch off both tree search and learning.
pub fn wants_proofs(options: &Options) -> bool {
    options.uses(Technique::Tree) || options.uses(Technique::Learning)
}

/// The engines that the options allow, and the one that steps in if they all retire.
pub fn choose(task: &Task) -> (Vec<&'static Entrant>, Option<&'static Entrant>) {
    let (cost, options) = (&task.problem.cost, task.options);
    let line_up = match (cost.is_constant(), cost.is_linear()) {
        (true, _) => SATISFACTION,
        (_, true) => OPTIMISATION,
        _ if !task.problem.constraints.is_empty() => MIXED,
        _ if cost.tables.is_empty() && cost.terms.is_empty() => MAX_CSP,
        _ => WEIGHTED,
    };
    let is_allowed = |entrant: &&Entrant| match options.only_engine() {
        Some(engine) => entrant.engine == Some(engine),
        None => entrant.techniques.iter().all(|&technique| options.uses(technique)),
    };
    (line_up.iter().copied().filter(is_allowed).collect(), (!options.is_incomplete()).then_some(&tree::ENTRANT))
}
