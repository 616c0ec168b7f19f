//! Long sums, and the linear relaxation.

use std::rc::Rc;

use arcwise_interface::{Goal, Options, Statistics};
use arcwise_learning::learner::{Finding, Learner};
use arcwise_model::problem::{Constraint, Extension, Form, Problem, Relation, Sense, Sum, Term};
use arcwise_search::{Context, Exchange};
use arcwise_state::domain::{Domain, Value, Var};
use arcwise_state::kernels::Kernels;
use fastrand::Rng;

use super::audited::assert_learns_soundly;
use super::{MEMORY, only, solutions, walk_problem};
use crate::all_different::AllDifferent;

#[test]
fn long_sum_of_booleans_removes_exactly_the_unsupported_values() {
    for seed in 0..4 {
        let rng = &mut Rng::with_seed(seed);
        let coefficients: Vec<Value> = (0..16).map(|_| rng.i64(1..40) * [1, -1][rng.usize(..2)]).collect();
        let bound = -coefficients.iter().filter(|&&weight| weight > 0).sum::<Value>() + rng.i64(20..70);
        let form = Form::Sum(Sum { coefficients, sense: Sense::AtMost, bound });
        let problem = only(vec![Domain::interval(-1, 0); 16], form, seed == 0);
        walk_problem(&problem, seed, Kernels::detect(), MEMORY, true);
    }
}

fn add(problem: &mut Problem<'static>, scope: &[u32], form: Form<'static>) {
    problem.constraints.push(Constraint { scope: scope.iter().copied().map(Var).collect(), form: Rc::new(form) });
}

/// Mostly sums, near a point, with some of all else that the relaxation states. The last variable may be a guard.
fn program(rng: &mut Rng) -> Problem<'static> {
    let domain = |at| match (rng.i64(-2..3), if at < 4 { rng.u8(..3) } else { 3 }) {
        (_, 3) => Domain::interval(0, 1),
        (low, 0) => Domain::from_values([low, low + 2, low + 5]),
        (low, size) => Domain::interval(low, low + 1 + Value::from(size)),
    };
    let mut problem = Problem { domains: (0..9).map(domain).collect(), stated: 9, ..Problem::default() };
    let point: Vec<Value> = problem.domains.iter().map(|domain| domain.nth(rng.u64(..domain.size()))).collect();
    for _ in 0..rng.usize(3..9) {
        let mut scope: Vec<u32> = (0..8).collect();
        rng.shuffle(&mut scope);
        let kind = rng.u8(..10);
        scope.truncate(if kind < 3 { rng.usize(2..4) } else { rng.usize(2..8) });
        let coefficients: Vec<Value> = scope.iter().map(|_| rng.i64(-9..10)).collect();
        let near = |var: u32| point[var as usize];
        let bound = scope.iter().zip(&coefficients).map(|(&var, weight)| weight * near(var)).sum::<Value>();
        let form = match kind {
            0 => Form::global(AllDifferent::ByValues, (0..scope.len() as u32).map(Term::Variable).collect()),
            1 | 2 => {
                let cell = |at: usize| near(scope[at % scope.len()]) + rng.i64(-1..2);
                let relation = Relation::owned(scope.len(), true, (0..12 * scope.len()).map(cell).collect());
                Form::Extension(Extension::new(relation, (0..scope.len() as u32).collect()))
            }
            3 => Form::Sum(Sum { coefficients, sense: Sense::Equal, bound }),
            _ => Form::Sum(Sum { coefficients, sense: Sense::AtMost, bound: bound + rng.i64(-1..6) }),
        };
        if rng.u8(..6) == 0 {
            add(&mut problem, &[&scope[..], &[8]].concat(), Form::Guarded(Rc::new(form)));
        } else {
            add(&mut problem, &scope, form);
        }
    }
    problem.cost.terms = (0..9).map(|var| (rng.i64(1..20) * [1, -1][rng.usize(..2)], Var(var))).collect();
    problem
}

/// The least cost that a learner with the relaxation finds, and its conflicts.
fn minimise(problem: &Problem) -> (Option<Value>, u64) {
    let options = Options::of(Goal::Count, &[]);
    let context = Context::new(problem.clone(), &options, Kernels::detect(), MEMORY, 0);
    let (Ok(mut learner), Some(compiled)) = (Learner::of(&context, MEMORY, true), context.compiled()) else {
        return (None, 0);
    };
    let (objective, mut statistics, mut best) = (&compiled.model.objective, Statistics::default(), None);
    let mut exchange = Exchange::default();
    while let Some(Finding::Solution(values)) = learner.run(2_000_000_000, &mut exchange, &mut statistics) {
        best = Some(objective.of(&values));
        learner.require(&[objective.var.unwrap().at_most(objective.of(&values) - 1)]);
    }
    (best, statistics.conflicts)
}

#[test]
fn relaxation_explains_itself_and_its_cuts_keep_the_optimum() {
    let mut feasible = 0;
    for seed in 0..400 {
        let problem = program(&mut Rng::with_seed(seed));
        let cost = |values: &Vec<Value>| problem.cost.terms.iter().map(|&(by, var)| by * values[var.position()]).sum();
        let least = solutions(&problem).iter().map(cost).min();
        assert_eq!(minimise(&problem).0, least, "seed {seed}");
        assert_learns_soundly(&problem, &[], seed);
        feasible += u32::from(least.is_some());
    }
    assert!(feasible > 100, "only {feasible} have a solution");
}

#[test]
fn relaxation_proves_an_assignment_optimal_almost_without_conflicts() {
    const SIDE: u32 = 20;
    let mut problem = Problem { domains: vec![Domain::interval(0, 1); 400], stated: 400, ..Problem::default() };
    for (line, (along, across)) in (0..SIDE).flat_map(|line| [(line, (1, SIDE)), (line, (SIDE, 1))]) {
        let scope: Vec<u32> = (0..SIDE).map(|at| line * across + at * along).collect();
        add(&mut problem, &scope, Form::Sum(Sum { coefficients: vec![1; 20], sense: Sense::Equal, bound: 1 }));
    }
    problem.cost.terms = (0..400).map(|at| (Value::from((1 + at / SIDE) * (1 + at % SIDE)), Var(at))).collect();
    // By the rearrangement inequality, the greatest factor goes with the least.
    let (least, conflicts) = minimise(&problem);
    assert_eq!(least, Some((1..=20).map(|factor| factor * (21 - factor)).sum()));
    assert!(conflicts < 50, "{conflicts} conflicts");
}
