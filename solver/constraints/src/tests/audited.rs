//! The learning engine in its test mode, against brute force under random assumptions.

use arcwise_interface::{Goal, Options, Statistics, Technique};
use arcwise_learning::learner::{Finding, Learner, Setting};
use arcwise_model::Atom;
use arcwise_model::problem::Problem;
use arcwise_search::{Context, Exchange};
use arcwise_state::domain::{Value, Var};
use arcwise_state::kernels::Kernels;
use fastrand::Rng;

use super::{MEMORY, solutions};

/// Returns the number of conflicts.
pub fn assert_learns_soundly(problem: &Problem, without: &[Technique], seed: u64) -> u64 {
    let without = [without, &[Technique::Throttling]].concat();
    let options = Options::of(Goal::Count, &without);
    let (context, all) = (Context::new(problem.clone(), &options, Kernels::detect(), MEMORY, seed), solutions(problem));
    let Some(compiled) = context.compiled() else {
        assert!(all.is_empty(), "seed {seed}: refuted despite {:?}", all[0]);
        return 0;
    };
    let (model, kernels) = (&compiled.model, context.kernels);
    let audit = Some(arcwise_tree::extend(model, &all, kernels));
    let setting = Setting { allowed: &compiled.allowed, kernels, memory: MEMORY, seed, is_relaxed: true, audit };
    let mut learner = Learner::new(model, setting).unwrap();
    let (mut rng, mut statistics) = (Rng::with_seed(seed), Statistics::default());
    let mut exchange = Exchange::default();
    for _ in 0..12 {
        let count = rng.usize(..3);
        let atom = |_| {
            let var = Var::at(rng.usize(..problem.domains.len()));
            let value = problem.domain(var).nth(rng.u64(..problem.domain(var).size()));
            let atom = if model.listed[var.position()] { var.equal(value) } else { var.at_most(value) };
            if rng.bool() { atom } else { !atom }
        };
        let atoms: Vec<Atom> = (0..count).map(atom).collect();
        let fits = |values: &[Value]| atoms.iter().all(|atom| atom.holds_for(values[atom.var.position()]));
        // Half the time the cost is bounded by that of some solution.
        let most = rng.choice(&all).map(|values| model.objective.of(values)).filter(|_| rng.bool());
        let cap = model.objective.var.zip(most).map(|(cost, most)| cost.at_most(most));
        let fits = |values: &[Value]| fits(values) && cap.is_none_or(|cap| model.objective.of(values) <= cap.value);
        learner.assume(atoms.iter().chain(&cap).map(|&atom| learner.literal(atom)).collect::<Vec<_>>());
        match learner.run(u64::MAX / 2, &mut exchange, &mut statistics) {
            Some(Finding::Solution(values)) => {
                assert!(fits(&values) && problem.constraints.iter().all(|it| it.holds(&values)), "seed {seed}");
            }
            _ => assert!(!all.iter().any(|values| fits(values)), "seed {seed}: {atoms:?} were refuted"),
        }
    }
    statistics.conflicts
}
