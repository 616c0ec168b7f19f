use arcwise_hunt::Case;

use super::*;
use crate::check::Checker;

/// Memory for all tables, and for none.
const MEMORIES: [u64; 2] = [1 << 30, 0];

pub fn start(allowed: &[Domain], max_csp: bool, memory: u64) -> Start<'_> {
    Start { allowed, cliques: &[], max_csp, seed: 1, memory, kernels: Kernels::detect() }
}

fn search<'a>(problem: &Problem<'a>, start: Start) -> LocalSearch<'a> {
    LocalSearch::new(problem, &mut Tabulator::new(start.kernels), start)
}

#[test]
fn max_csp_costs_are_exact_and_reach_the_optimum() {
    for (seed, memory) in (0..1000).flat_map(|seed| MEMORIES.map(|memory| (seed, memory))) {
        let case = Case::random(seed, 6);
        let (native, optimum) = (case.native(), case.fewest_violated());
        let problem = Problem::load(&native).unwrap().unwrap();
        let mut search = search(&problem, start(&problem.domains, true, memory));
        let reached = (0..10_000).any(|_| {
            let (values, cost) = search.best();
            assert_eq!(Checker::new(&native).count_violated(values), Ok(cost), "seed {seed}, memory {memory}");
            search.run(20_000, &mut Statistics::default());
            cost == optimum
        });
        assert!(reached, "seed {seed}, memory {memory}");
    }
}
