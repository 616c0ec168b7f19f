//! The prover on Max-CSP, where it also uses symmetry, dominance and cycles.

use arcwise_check::Checker;
use arcwise_hunt::{Case, all_different, table};
use arcwise_interface::Goal;

use super::*;
use crate::cycles::Cycles;

/// Runs in short turns, from no upper bound and from the tightest that leaves something to find.
fn assert_agrees_with_brute_force(case: &Case, seed: u64) {
    let (native, options, optimum) = (case.native(), Options::of(Goal::MaxCsp, &[]), case.fewest_violated() as Value);
    let problem = arcwise_constraints::load(&native, Goal::MaxCsp).unwrap().unwrap();
    let kernels = if seed.is_multiple_of(2) { Kernels::detect() } else { Kernels::PORTABLE };
    for upper in [1 + case.constraints().len() as Value, optimum + 1] {
        let context = Rc::new(Context::new(problem.clone(), &options, kernels, MEMORY, seed));
        let mut shared = Findings::between((0, upper));
        let [_, prover] = crate::strategies();
        let mut search = (prover.start)(&context, &mut shared).unwrap_or_else(|aside| panic!("seed {seed}: {aside:?}"));
        while !shared.is_settled() {
            assert!(matches!(search.turn(3000, &mut shared), Turn::Worked(_)), "seed {seed}");
            assert!(shared.lower <= optimum, "seed {seed}");
        }
        let violated = Checker::new(&native).evaluate(&shared.best.unwrap()[..problem.stated]).unwrap().violated;
        assert_eq!([violated as Value, shared.upper], [optimum; 2], "seed {seed}");
    }
}

/// Random tables of these arities, each forbidding about `percent` of its tuples.
fn random_tables(rng: &mut Rng, sizes: &[i64], arities: &[u32], count: u32, percent: u32) -> Case {
    let draw = |_| {
        let arity = arities[rng.u32(..arities.len() as u32) as usize];
        let scope: Vec<u32> = (0..arity).map(|_| rng.u32(..sizes.len() as u32)).collect();
        let mut rows = vec![Vec::new()];
        for &var in &scope {
            let longer =
                |row: &Vec<i64>| (0..sizes[var as usize]).map(|v| [row, &[v][..]].concat()).collect::<Vec<_>>();
            rows = rows.iter().flat_map(longer).collect();
        }
        rows.retain(|_| rng.u32(..100) < percent);
        table("conflicts", &scope, rows)
    };
    Case::new(sizes.iter().map(|&size| 0..=size - 1).collect(), (0..count).map(draw))
}

fn colouring(rng: &mut Rng, variables: u32, colours: i64, edges: u32) -> Case {
    let edge = |_| all_different([rng.u32(..variables), rng.u32(..variables)]);
    Case::new(vec![1..=colours; variables as usize], (0..edges).map(edge))
}

#[test]
fn every_kind_of_constraint_gets_its_optimum() {
    (0..600).for_each(|seed| assert_agrees_with_brute_force(&Case::random(seed, 5), seed));
}

#[test]
fn dense_tables_of_mixed_arity_get_their_optimum() {
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let sizes: Vec<i64> = (0..7).map(|_| rng.i64(1..=4)).collect();
        let (count, percent) = (rng.u32(5..60), rng.u32(20..90));
        assert_agrees_with_brute_force(&random_tables(&mut rng, &sizes, &[1, 2, 2, 2, 3, 4], count, percent), seed);
    }
}

#[test]
fn every_width_of_domain_gets_the_optimum() {
    for (seed, widest) in (0..).zip([8, 9, 16, 17, 32, 33, 64, 65, 130, 256]) {
        let case = random_tables(&mut Rng::with_seed(seed), &[widest, 5, 3, 4], &[1, 2, 2], 24, 70);
        assert_agrees_with_brute_force(&case, seed);
    }
}

#[test]
fn constraints_too_large_to_tabulate_still_count() {
    for seed in 0..8 {
        let mut rng = Rng::with_seed(seed);
        let mut case = random_tables(&mut rng, &[7; 6], &[2], 12, 60);
        (0..2).for_each(|_| case.require(all_different(0..6)));
        assert_agrees_with_brute_force(&case, seed);
    }
}

#[test]
fn breaking_interchangeable_values_keeps_the_optimum() {
    for seed in 0..90 {
        let (variables, colours) = [(11, 2), (7, 3), (6, 4)][seed as usize % 3];
        assert_agrees_with_brute_force(&colouring(&mut Rng::with_seed(seed), variables, colours, 50), seed);
    }
}

#[test]
fn heavily_repeated_constraints_keep_their_multiplicity() {
    for seed in 0..10 {
        let mut rng = Rng::with_seed(seed);
        let case = random_tables(&mut rng, &[2 + seed as i64 % 2; 5], &[1, 2, 2], 20, 50);
        let repeated = case.constraints().into_iter().flat_map(|one| vec![one; rng.u32(1..400) as usize]);
        assert_agrees_with_brute_force(&case.with_constraints(repeated), seed);
    }
}

#[test]
fn two_valued_networks_get_their_optimum() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (variables, count) = (rng.u32(3..=10), rng.u32(5..70));
        assert_agrees_with_brute_force(
            &random_tables(&mut rng, &vec![2; variables as usize], &[1, 2, 2, 2], count, 40),
            seed,
        );
    }
}

#[test]
fn independent_sets_keep_their_optimum_under_dominance() {
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let (inside, edges) = (rng.i64(0..=1), rng.u32(5..40));
        let forbid = |scope: Vec<u32>, row| table("conflicts", &scope, [row]);
        let mut constraints: Vec<_> = (0..10).map(|var| forbid(vec![var], vec![1 - inside])).collect();
        constraints.extend((0..edges).map(|_| forbid(vec![rng.u32(..10), rng.u32(..10)], vec![inside; 2])));
        assert_agrees_with_brute_force(&Case::new(vec![0..=1; 10], constraints), seed);
    }
}

#[test]
fn sparse_cuts_with_long_cycles_agree_with_elimination() {
    for seed in 0..40 {
        let (mut rng, mut network) = (Rng::with_seed(seed), Network::new([2; 45].into_iter(), 1000));
        for _ in 0..70 + seed {
            let first = rng.usize(..44);
            network.add(vec![first, rng.usize(first + 1..45)], vec![1, 0, 0, 1]);
        }
        let mut best = Best { cost: network.top, assignment: None };
        let mut elimination = Elimination::new(&network, &Order::min_fill(&network), MEMORY).unwrap();
        elimination.run(&network, u64::MAX, &mut best, &mut Statistics::default());
        let mut plan = Plan::new(Decomposition::trivial(&network), network.top, Kernels::detect(), MEMORY);
        plan.cycles = Some(Cycles::new(&network).unwrap());
        assert_solves(&network, plan.start(&network), network.top, best.cost, seed);
    }
}
