use arcwise_interface::{Goal, Options, Technique};
use arcwise_model::problem::{Form, Problem, Term};
use arcwise_search::Context;
use arcwise_state::domain::{Domain, Value};
use arcwise_state::kernels::Kernels;
use fastrand::Rng;

use super::Cumulative;
use crate::tests::{MEMORY, assert_sound, only};

/// Three to five tasks in tight windows. A few lengths, heights and limits are variables, which may be 0 or less.
fn cumulative(rng: &mut Rng, limit: Value) -> Problem<'static> {
    let (count, stretch) = (rng.u32(3..6), [1, 1, 1, 100][rng.usize(..4)]);
    let window = |_| {
        let first = rng.i64(-3..6);
        Domain::from_values((first..=first + rng.i64(1..6)).map(|start| start * stretch))
    };
    let mut domains: Vec<Domain> = (0..count).map(window).collect();
    let mut term = |rng: &mut Rng, value: Value| {
        if domains.len() > 6 || rng.u8(..8) > 0 {
            return Term::Constant(value);
        }
        domains.push(Domain::interval(value - rng.i64(1..3), value));
        Term::Variable(domains.len() as u32 - 1)
    };
    let mut terms = vec![term(rng, limit)];
    for start in (0..count).map(Term::Variable) {
        let (length, height) = (stretch * rng.i64(1..5), rng.i64(1..=limit.min(3)));
        terms.extend([start, term(rng, length), term(rng, height)]);
    }
    only(domains, Form::global(Cumulative::Timetable, terms), rng.u8(..4) == 0)
}

#[test]
fn cumulative_is_sound_with_orders_and_without() {
    let mut conflicts = 0;
    for seed in 0..400 {
        let problem = cumulative(&mut Rng::with_seed(seed), [1, 1, 2, 3, 4][seed as usize % 5]);
        conflicts += assert_sound(&problem, &[Technique::Orders][..usize::from(seed % 3 > 0)], seed);
    }
    assert!(conflicts > 20, "only {conflicts} conflicts");
}

/// Four tasks, of which most have a height or a length that is either 0 or one other value.
fn with_optional_tasks(rng: &mut Rng, limit: Value) -> Problem<'static> {
    let window = |_| {
        let first = rng.i64(-2..3);
        Domain::interval(first, first + rng.i64(0..4))
    };
    let (mut domains, mut terms): (Vec<Domain>, _) = ((0..4).map(window).collect(), vec![Term::Constant(limit)]);
    for start in (0..4).map(Term::Variable) {
        let (sizes, doubtful) = ([rng.i64(1..5), rng.i64(1..=limit)], rng.usize(..3));
        let mut task = [start, Term::Constant(sizes[0]), Term::Constant(sizes[1])];
        if let Some(&size) = sizes.get(doubtful) {
            task[1 + doubtful] = Term::Variable(domains.len() as u32);
            domains.push(Domain::from_values([0, size]));
        }
        terms.extend(task);
    }
    only(domains, Form::global(Cumulative::Timetable, terms), false)
}

#[test]
fn cumulative_is_sound_on_optional_tasks() {
    for seed in 0..400 {
        let problem = with_optional_tasks(&mut Rng::with_seed(seed), [1, 1, 2, 3, 4][seed as usize % 5]);
        assert_sound(&problem, &[Technique::Orders][..usize::from(seed % 3 > 0)], seed);
    }
}

#[test]
fn each_rule_rules_out_an_optional_task_that_cannot_fit() {
    // The limit, the other tasks with their latest start and length, and what is left out.
    let cases: [(Value, usize, Value, Value, &[Technique]); 3] =
        [(1, 1, 2, 9, &[Technique::Orders, Technique::Energy]), (1, 3, 7, 3, &[]), (2, 6, 7, 3, &[])];
    for (limit, others, latest, length, without) in cases {
        let mut domains = vec![Domain::interval(0, 1), Domain::interval(0, 7)];
        domains.resize(2 + others, Domain::interval(0, latest));
        let mut terms = vec![Term::Constant(limit), Term::Variable(1), Term::Constant(3), Term::Variable(0)];
        terms.extend(
            (2..2 + others as u32).flat_map(|at| [Term::Variable(at), Term::Constant(length), Term::Constant(1)]),
        );
        let options = Options::of(Goal::Count, without);
        let problem = only(domains, Form::global(Cumulative::Timetable, terms), false);
        let context = Context::new(problem, &options, Kernels::detect(), MEMORY, 0);
        assert_eq!(context.compiled().unwrap().allowed[0].bounds(), (0, 0), "{others} other tasks");
    }
}

#[test]
fn propagation_alone_refutes_an_overload_on_a_wide_horizon() {
    const LENGTH: Value = 1_000_000;
    for (limit, horizon, is_refuted) in [(1, 12, true), (1, 13, false), (3, 4, true), (3, 5, false)] {
        let tasks = (0..13).flat_map(|at| [Term::Variable(at), Term::Constant(LENGTH), Term::Constant(1)]);
        let form = Form::global(Cumulative::Timetable, [Term::Constant(limit)].into_iter().chain(tasks).collect());
        let problem = only(vec![Domain::interval(0, (horizon - 1) * LENGTH); 13], form, false);
        let options = Options::default();
        assert_eq!(Context::new(problem, &options, Kernels::detect(), MEMORY, 0).compiled().is_none(), is_refuted);
    }
}
