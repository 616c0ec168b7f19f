use arcwise_state::domain::Domain;
use arcwise_state::kernels::Kernels;
use fastrand::Rng;

use super::AllDifferent;
use crate::tests::{MEMORY, assert_sound, on_all, walk_problem};

/// A few values for each variable. The first may have more than a word of them.
fn domains(rng: &mut Rng) -> Vec<Domain> {
    let mut domains: Vec<Domain> =
        (0..rng.u32(3..7)).map(|_| Domain::from_values((0..4).map(|_| rng.i64(0..7)))).collect();
    domains[0] = Domain::interval(-1, [5, 5, 7, 90][rng.usize(..4)]);
    domains
}

#[test]
fn all_different_removes_exactly_the_unsupported_values() {
    for (seed, kernels) in (0..300).zip([Kernels::PORTABLE, Kernels::detect()].into_iter().cycle()) {
        let problem = on_all(domains(&mut Rng::with_seed(seed)), AllDifferent::ByValues, false);
        walk_problem(&problem, seed, kernels, MEMORY, true);
    }
}

#[test]
fn all_different_is_sound_on_narrow_and_wide_domains_and_under_a_guard() {
    for seed in 0..120 {
        let mut domains = domains(&mut Rng::with_seed(seed));
        if seed % 20 == 0 {
            domains.truncate(3);
            domains[0] = Domain::interval(0, 2100);
        }
        assert_sound(&on_all(domains, AllDifferent::ByValues, seed % 3 == 1), &[], seed);
    }
}
