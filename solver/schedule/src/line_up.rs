//! Which engines each kind of problem calls on. Among engines that are equally due, the earlier goes first.

use arcwise_interface::{Options, Technique};
use arcwise_learning::{cores, learner, neighbourhood, sat};
use arcwise_linear::{lattice, one_trees};
use arcwise_search::tuning::TURN;
use arcwise_search::{Context, Strategy, Work};

use super::worker::Worker;
use super::zero_cost;

/// The engines that are made for the problem, and those that only try their luck on it.
fn line_up<'a>(context: &Context) -> (Vec<Strategy<'a>>, Vec<Strategy<'a>>) {
    let (cost, network) = (&context.problem.cost, arcwise_weighted::strategies());
    let hardened = |strategy| Strategy { start_up: hardening, ..strategy };
    let (tree, general) = (arcwise_tree::strategy(), arcwise_local::general());
    let (schedules, routes) = (arcwise_local::schedules(), arcwise_local::routes());
    let learners = [learner::strategy(), learner::relaxed(), sat::strategy()];
    if cost.is_constant() {
        let searches = [schedules, routes, tree, arcwise_local::satisfying(), general];
        (searches.into_iter().chain(learners).chain([lattice::strategy()]).collect(), Vec::new())
    } else if cost.is_linear() {
        let searches = [schedules, routes, tree, general];
        let others = [neighbourhood::strategy(), cores::strategy(), one_trees::strategy()];
        (searches.into_iter().chain(learners).chain(others).collect(), network.into())
    } else if !context.problem.constraints.is_empty() {
        // A network may not be able to tabulate the hard constraints beside the soft ones.
        let others = [tree, learner::strategy(), neighbourhood::strategy(), cores::strategy()];
        (network.into_iter().chain(others.map(hardened)).collect(), Vec::new())
    } else if cost.tables.is_empty() && cost.terms.is_empty() {
        // Max-CSP: constraints that each cost 1, and nothing else.
        let [improver, prover] = network;
        let walks = [arcwise_local::soft(), arcwise_local::general_soft()];
        (walks.into_iter().chain([zero_cost::strategy(), prover, cores::strategy()]).collect(), vec![improver])
    } else {
        (network.into_iter().chain([hardened(cores::strategy())]).collect(), Vec::new())
    }
}

/// About what it costs to make hard constraints of the soft ones, and to compile them.
fn hardening(context: &Context) -> Work {
    const PER_CONSTRAINT: Work = 20_000;
    const PER_ROW: Work = 500;
    let cost = &context.problem.cost;
    let rows: Work = cost.tables.iter().map(|soft| soft.table.costs.len() as Work).sum();
    4 * TURN + PER_CONSTRAINT * (cost.tables.len() + cost.violations.len()) as Work + PER_ROW * rows
}

/// False if the options switch off both tree search and learning.
pub fn wants_proofs(options: &Options) -> bool {
    options.uses(Technique::Tree) || options.uses(Technique::Learning)
}

/// The engines of the line-up that the options allow.
pub fn workers<'a>(context: &Context) -> Vec<Worker<'a>> {
    let is_allowed = |strategy: &Strategy| match context.options.only_engine() {
        Some(engine) => strategy.engine == Some(engine),
        None => strategy.techniques.iter().all(|&technique| context.options.uses(technique)),
    };
    let (insiders, outsiders) = line_up(context);
    let all = insiders.into_iter().map(|it| (it, false)).chain(outsiders.into_iter().map(|it| (it, true)));
    let allowed = all.filter(|(strategy, _)| is_allowed(strategy)).enumerate();
    allowed.map(|(place, (strategy, is_outsider))| Worker::new(strategy, place, is_outsider, context)).collect()
}
