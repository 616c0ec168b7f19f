//! Each way to the optimum, alone, against brute force.

use arcwise_hunt::{Case, all_different, table};
use arcwise_interface::{Goal, Options};
use fastrand::Rng;

use super::*;

const MEMORY: u64 = 64 << 20;

#[derive(Clone, Copy, Debug)]
enum Way {
    SearchAlone,
    FringeThenSearch,
    EliminationAlone,
}

/// Runs in short turns, from no upper bound and from the tightest that leaves something to find.
fn assert_finds(case: &Case, optimum: u64, ways: &[Way], seed: u64) {
    let native = case.native();
    let problem = arcwise_constraints::load(&native, arcwise_interface::Goal::Satisfy).unwrap().unwrap();
    let options = Options::of(Goal::MaxCsp, &[]);
    for (&way, mut upper) in
        ways.iter().flat_map(|way| [(way, 1 + case.constraints().len() as u64), (way, optimum + 1)])
    {
        let kernels = if seed.is_multiple_of(2) { Kernels::detect() } else { Kernels::PORTABLE };
        let mut tabulator = Tabulator::new(kernels);
        let Some(mut engine) = BranchAndBound::new(&problem, &mut tabulator, &options, kernels, MEMORY) else {
            return assert!(case.domain_sizes().iter().any(|&size| size > cost_network::MAX_DOMAIN), "seed {seed}");
        };
        let mut attempt = engine.attempts.pop().unwrap();
        match way {
            Way::SearchAlone => attempt.elimination = Elimination::fringe(&attempt.network, 0),
            Way::FringeThenSearch => {}
            Way::EliminationAlone => attempt = engine.attempts.pop().unwrap_or(attempt),
        }
        engine.attempts = vec![attempt];
        while engine.lower_bound() < upper {
            if let Some(values) = engine.run(3000, upper, &mut Statistics::default()) {
                let cost = arcwise_check::Checker::new(&native).evaluate(&values).unwrap().violated;
                assert!(cost < upper, "seed {seed}, {way:?}");
                upper = cost;
            }
            assert!(engine.lower_bound() <= optimum && !engine.has_given_up(), "seed {seed}, {way:?}");
        }
        assert_eq!(upper, optimum, "seed {seed}, {way:?}");
    }
}

fn assert_agrees_with_brute_force(case: &Case, seed: u64) {
    assert_finds(case, case.fewest_violated(), &[Way::SearchAlone, Way::FringeThenSearch, Way::EliminationAlone], seed);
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

/// The optimum by elimination, which the other tests compare with brute force.
fn optimum_by_elimination(case: &Case) -> u64 {
    let native = case.native();
    let problem = arcwise_constraints::load(&native, arcwise_interface::Goal::Satisfy).unwrap().unwrap();
    let mut network = CostNetwork::new(&problem, &mut Tabulator::new(Kernels::PORTABLE), MEMORY).unwrap();
    assert!(Elimination::whole(&network, 1 << 30).unwrap().run(&mut network, 1 << 60));
    network.constant.into()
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
fn every_width_of_lanes_gets_the_optimum() {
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
fn searches_of_many_dives_agree_with_elimination() {
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let case = match seed % 5 {
            0 => random_tables(&mut rng, &[4; 10], &[2], 120, 50),
            1 => random_tables(&mut rng, &[2; 18], &[2, 3, 3], 200, 20),
            2 => random_tables(&mut rng, &[2; 19], &[1, 2, 2, 2], 200, 40),
            3 => colouring(&mut rng, 19, 2, 150),
            _ => colouring(&mut rng, 13, 3, 100),
        };
        assert_finds(&case, optimum_by_elimination(&case), &[Way::SearchAlone], seed);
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
fn sparse_cuts_with_long_cycles_agree_with_elimination() {
    for seed in 0..40 {
        let case = colouring(&mut Rng::with_seed(seed), 45, 2, 70 + seed as u32);
        assert_finds(&case, optimum_by_elimination(&case), &[Way::SearchAlone, Way::FringeThenSearch], seed);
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
