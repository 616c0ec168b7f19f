use arcwise_model::problem::{Form, Problem, Term};
use arcwise_state::domain::{Domain, Value};
use arcwise_state::kernels::Kernels;
use fastrand::Rng;

use super::Element;
use crate::tests::{MEMORY, assert_sound, only, walk_problem};

fn element(rng: &mut Rng, is_guarded: bool) -> Problem<'static> {
    let sizes = [7, 5, 4, 3, [4, 4, 80][rng.usize(..3)]];
    let domain = |size: Value| Domain::from_values((0..size).map(|_| rng.i64(-1..size)));
    let terms =
        [0, 1, 2].map(Term::Variable).into_iter().chain([Term::Constant(1), Term::Variable(3), Term::Variable(4)]);
    only(sizes.map(domain).into(), Form::global(Element::counting_from(rng.i64(0..2)), terms.collect()), is_guarded)
}

#[test]
fn element_removes_exactly_the_unsupported_values() {
    for seed in 0..150 {
        walk_problem(&element(&mut Rng::with_seed(seed), false), seed, Kernels::detect(), MEMORY, true);
    }
}

#[test]
fn element_is_sound_under_a_guard_too() {
    for seed in 0..100 {
        assert_sound(&element(&mut Rng::with_seed(seed), seed % 3 == 0), &[], seed);
    }
}
