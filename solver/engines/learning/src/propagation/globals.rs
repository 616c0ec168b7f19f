//! cumulative, tables with stars and circuit, with a guard and without, in both complete engines.

use std::rc::Rc;

use arcwise_interface::{Options, Technique};
use arcwise_model::problem::{Constraint, Cumulative, Extension, Form, Problem, Relation, Task, Term};
use arcwise_model::tabulate::Tabulator;
use arcwise_presolve::compile;
use arcwise_search::Context;
use arcwise_state::domain::{Domain, Value, Var};
use arcwise_state::kernels::Kernels;
use fastrand::Rng;

use super::audited::assert_learns_soundly;
use super::{MEMORY, walk_problem};

/// One constraint on all variables, and if `is_guarded` on one more.
pub fn single(mut domains: Vec<Domain>, mut form: Form<'static>, is_guarded: bool) -> Problem<'static> {
    if is_guarded {
        domains.push(Domain::interval(0, 1));
        form = Form::Guarded(Rc::new(form));
    }
    let constraint = Constraint { scope: (0..domains.len()).map(Var::at).collect(), form: Rc::new(form) };
    Problem { stated: domains.len(), domains, constraints: vec![constraint], ..Problem::default() }
}

fn task(at: u32, duration: Term, height: Term) -> Task {
    Task { origin: Some(Term::Variable(at)), duration: Some(duration), end: None, height }
}

/// Four or five tasks in tight windows. A few durations, heights and limits are variables.
fn cumulative(rng: &mut Rng, limit: Value) -> Problem<'static> {
    let count = rng.u32(4..6);
    let window = |_| Some(rng.i64(-3..6)).map(|first| Domain::interval(first, first + rng.i64(1..6))).unwrap();
    let mut domains: Vec<Domain> = (0..count).map(window).collect();
    let mut term = |rng: &mut Rng, value: Value| {
        if domains.len() > 6 || rng.u8(..8) > 0 {
            return Term::Constant(value);
        }
        domains.push(Domain::interval(value - 1, value));
        Term::Variable(domains.len() as u32 - 1)
    };
    let make = |at| {
        let (duration, height) = (rng.i64(1..5), rng.i64(1..=limit.min(3)));
        task(at, term(rng, duration), term(rng, height))
    };
    let (tasks, limit) = ((0..count).map(make).collect(), term(rng, limit));
    single(domains, Form::Cumulative(Cumulative { tasks, limit }), rng.u8(..4) == 0)
}

#[test]
fn cumulative_keeps_every_solution_and_explains_itself_with_orders_and_without() {
    let mut conflicts = 0;
    for seed in 0..400 {
        let problem = cumulative(&mut Rng::with_seed(seed), [1, 1, 2, 3, 4][seed as usize % 5]);
        walk_problem(&problem, seed, Kernels::detect(), if seed % 2 == 0 { MEMORY } else { 0 }, false);
        conflicts += assert_learns_soundly(&problem, &[Technique::Orders][..seed as usize % 2], seed);
    }
    assert!(conflicts > 20, "only {conflicts} conflicts");
}

#[test]
fn propagation_alone_refutes_an_overload_on_a_wide_horizon() {
    const LENGTH: Value = 1_000_000;
    for (limit, horizon, is_refuted) in [(1, 12, true), (1, 13, false), (3, 4, true), (3, 5, false)] {
        let tasks = (0..13).map(|at| task(at, Term::Constant(LENGTH), Term::Constant(1))).collect();
        let form = Form::Cumulative(Cumulative { tasks, limit: Term::Constant(limit) });
        let problem = single(vec![Domain::interval(0, (horizon - 1) * LENGTH); 13], form, false);
        let options = Options::default();
        assert_eq!(Context::new(problem, &options, Kernels::detect(), MEMORY, 0).compiled().is_none(), is_refuted);
    }
}

fn short_table(rng: &mut Rng, supports: bool, is_guarded: bool) -> Problem<'static> {
    const STAR: Value = -9;
    let sizes = [&[3, 3, 3, 3, 3][..], &[70, 4, 5], &[7, 66], &[2, 9, 2, 9], &[6]][rng.usize(..5)];
    let (rows, odds) = ([2, 8, 30, 150][rng.usize(..4)], rng.u8(3..30));
    let cell = |at: usize| if rng.u8(..odds) == 0 { STAR } else { rng.i64(0..=sizes[at % sizes.len()]) };
    let cells = (0..rows * sizes.len()).map(cell).collect();
    let relation = Relation { star: Some(STAR), ..Relation::owned(sizes.len(), supports, cells) };
    let form = Form::ShortTable(Extension::new(relation, (0..sizes.len() as u32).collect()));
    single(sizes.iter().map(|&size| Domain::interval(0, size - 1)).collect(), form, is_guarded)
}

#[test]
fn short_table_removes_exactly_the_unsupported_values() {
    for seed in 0..150 {
        walk_problem(&short_table(&mut Rng::with_seed(seed), true, false), seed, Kernels::detect(), MEMORY, true);
    }
}

/// So many stars that the rows often share no column.
fn disjunction(rng: &mut Rng, is_guarded: bool) -> Problem<'static> {
    const STAR: Value = -9;
    let sizes: Vec<Value> = (0..7).map(|_| [1, 2, 2, 2, 3, 4][rng.usize(..6)]).collect();
    let mut cells = vec![STAR; rng.usize(1..6) * sizes.len()];
    for row in cells.chunks_mut(sizes.len()) {
        for _ in 0..[1, 1, 2, 2, 3][rng.usize(..5)] {
            let column = rng.usize(..sizes.len());
            row[column] = rng.i64(0..sizes[column]);
        }
    }
    let relation = Relation { star: Some(STAR), ..Relation::owned(sizes.len(), true, cells) };
    let form = Form::ShortTable(Extension::new(relation, (0..sizes.len() as u32).collect()));
    single(sizes.iter().map(|&size| Domain::interval(0, size - 1)).collect(), form, is_guarded)
}

#[test]
fn short_table_as_clauses_removes_exactly_the_unsupported_values() {
    let mut with_row_variables = 0;
    for seed in 0..1500 {
        let (is_guarded, options) = (seed % 5 == 0, Options::default());
        let problem = disjunction(&mut Rng::with_seed(seed), is_guarded);
        walk_problem(&problem, seed, Kernels::PORTABLE, MEMORY, !is_guarded);
        let model = compile(&problem, &mut Tabulator::new(Kernels::PORTABLE), &options, MEMORY);
        with_row_variables += u32::from(model.domains.len() > problem.domains.len());
    }
    assert!(with_row_variables > 50, "only {with_row_variables} cases have variables for rows");
}

#[test]
fn short_table_of_either_kind_explains_itself_under_a_guard_too() {
    for seed in 0..200 {
        let problem = short_table(&mut Rng::with_seed(seed), seed % 4 > 0, seed % 3 == 0);
        walk_problem(&problem, seed, Kernels::detect(), MEMORY, false);
        assert_learns_soundly(&problem, &[], seed);
    }
}

#[test]
fn circuit_keeps_every_solution_and_explains_itself() {
    let mut conflicts = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let count = rng.i64(2..8);
        let domains = (0..count).map(|_| Domain::from_values((0..4).map(|_| rng.i64(0..=count)))).collect();
        let problem = single(domains, Form::Circuit((0..count as u32).map(Term::Variable).collect()), seed % 4 == 0);
        walk_problem(&problem, seed, Kernels::detect(), MEMORY, false);
        conflicts += assert_learns_soundly(&problem, &[Technique::Circuit][..usize::from(seed % 10 == 1)], seed);
    }
    assert!(conflicts > 20, "only {conflicts} conflicts");
}
