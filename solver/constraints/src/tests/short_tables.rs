//! Tables with stars, with a guard and without, in both complete engines.

use arcwise_interface::Options;
use arcwise_model::problem::{Extension, Form, Problem, Relation};
use arcwise_model::tabulate::Tabulator;
use arcwise_presolve::compile;
use arcwise_state::domain::{Domain, Value};
use arcwise_state::kernels::Kernels;
use fastrand::Rng;

use super::audited::assert_learns_soundly;
use super::{MEMORY, only, walk_problem};

fn short_table(rng: &mut Rng, supports: bool, is_guarded: bool) -> Problem<'static> {
    const STAR: Value = -9;
    let sizes = [&[3, 3, 3, 3, 3][..], &[70, 4, 5], &[7, 66], &[2, 9, 2, 9], &[6]][rng.usize(..5)];
    let (rows, odds) = ([2, 8, 30, 150][rng.usize(..4)], rng.u8(3..30));
    let cell = |at: usize| if rng.u8(..odds) == 0 { STAR } else { rng.i64(0..=sizes[at % sizes.len()]) };
    let cells = (0..rows * sizes.len()).map(cell).collect();
    let relation = Relation { star: Some(STAR), ..Relation::owned(sizes.len(), supports, cells) };
    let form = Form::ShortTable(Extension::new(relation, (0..sizes.len() as u32).collect()));
    only(sizes.iter().map(|&size| Domain::interval(0, size - 1)).collect(), form, is_guarded)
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
    only(sizes.iter().map(|&size| Domain::interval(0, size - 1)).collect(), form, is_guarded)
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
