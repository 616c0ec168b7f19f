//! Each propagator against brute force, along random walks of removals and backtracking.

mod audited;
mod encoding;
mod guards;
mod short_tables;
mod sums;

use std::rc::Rc;

use arcwise_format::{Body, Comparison, Constraint, Instance, Native, Semantics, Term, Variable, WeightedSum};
use arcwise_hunt::{Language, Recipe};
use arcwise_interface::{Goal, Options, Technique};
use arcwise_model::global::Global;
use arcwise_model::problem::{self, Form, Problem};
use arcwise_model::propagators::Propagation;
use arcwise_model::tabulate::Tabulator;
use arcwise_presolve::compile;
use arcwise_state::domain::{Domain, Value, Var};
use arcwise_state::kernels::Kernels;
use fastrand::Rng;

pub const MEMORY: u64 = 100 << 20;

/// One constraint on all variables, and if `is_guarded` on one more.
pub fn only(mut domains: Vec<Domain>, mut form: Form<'static>, is_guarded: bool) -> Problem<'static> {
    if is_guarded {
        domains.push(Domain::interval(0, 1));
        form = Form::Guarded(Rc::new(form));
    }
    let constraint = problem::Constraint { scope: (0..domains.len()).map(Var::at).collect(), form: Rc::new(form) };
    Problem { stated: domains.len(), domains, constraints: vec![constraint], ..Problem::default() }
}

/// A global on all the variables, in their order.
pub fn on_all(domains: Vec<Domain>, global: impl Global + 'static, is_guarded: bool) -> Problem<'static> {
    let form = Form::global(global, (0..domains.len() as u32).map(problem::Term::Variable).collect());
    only(domains, form, is_guarded)
}

/// Holds all that a global brings against its meaning: the propagators, their explanations, the clauses and the
/// violation. Returns the conflicts of the learning engine, by which a test can see that it asks enough.
pub fn assert_sound(problem: &Problem, without: &[Technique], seed: u64) -> u64 {
    walk_problem(problem, seed, Kernels::detect(), if seed.is_multiple_of(2) { MEMORY } else { 0 }, false);
    let (all, mut rng) = (solutions(problem), Rng::with_seed(seed));
    if all.len() < MAX_ENCODED_SOLUTIONS {
        let model =
            compile(problem, &mut Tabulator::new(Kernels::PORTABLE), &Options::of(Goal::Count, without), MEMORY);
        let style = encoding::TEST_STYLES[rng.usize(..encoding::TEST_STYLES.len())];
        let found = encoding::models(&model, problem.domains.len(), style);
        assert!(found.is_none_or(|found| found.iter().eq(&all)), "seed {seed}: the clauses have other solutions");
    }
    for constraint in &problem.constraints {
        let Form::Global { terms, global, .. } = &*constraint.form else { continue };
        let mut random = || problem.domains.iter().map(|domain| domain.nth(rng.u64(..domain.size()))).collect();
        for values in all.iter().take(50).cloned().chain((0..50).map(|_| random())) {
            let values: Vec<Value> = constraint.scope.iter().map(|var| values[var.position()]).collect();
            let arguments: Vec<Value> = terms.iter().map(|&term| problem::term_value(term, &values)).collect();
            let (violation, _) = global.violation(&mut arguments.clone(), &mut Vec::new());
            assert!(violation >= 0 && (violation == 0) == global.holds(&arguments), "seed {seed}: {arguments:?}");
        }
    }
    audited::assert_learns_soundly(problem, without, seed)
}

/// A walk lists every tuple, those of the loader's own variables included.
const MAX_TUPLES: u64 = 1 << 20;
/// Listing more models of the clauses would take long.
const MAX_ENCODED_SOLUTIONS: usize = 300;

/// A domain of about `size` values, with holes or without.
fn domain(rng: &mut Rng, size: i32) -> Vec<i32> {
    let (low, has_holes) = (rng.i32(-2..3), rng.bool());
    (low..low + size).filter(|&value| value == low || !has_holes || rng.u8(..5) > 0).collect()
}

fn single(domains: &[Vec<i32>], body: Body, relations: &[(Semantics, usize, Vec<i32>)]) -> Native {
    let ranges =
        |values: &Vec<i32>| arcwise_format::Domain { ranges: values.iter().map(|&value| (value, value)).collect() };
    let count = domains.len() as u32;
    let instance = Instance {
        domains: domains.iter().map(ranges).collect(),
        variables: (0..count).map(|domain| Variable { name: format!("x{domain}"), domain }).collect(),
        predicates: Vec::new(),
        constraints: vec![Constraint { scope: (0..count).collect(), body }],
    };
    Native::from_bytes(arcwise_format::encode(&instance, relations)).unwrap()
}

fn table(rng: &mut Rng, semantics: Semantics, sizes: &[i32]) -> Native {
    let domains: Vec<_> = sizes.iter().map(|&size| domain(rng, size)).collect();
    let tuples = domains.iter().map(Vec::len).product::<usize>();
    let rows = match semantics {
        Semantics::Supports => 1 + tuples / [1, 4, 40][rng.usize(..3)],
        Semantics::Conflicts => [3, tuples, 3 * tuples][rng.usize(..3)],
    };
    let cells = (0..rows * sizes.len()).map(|cell| *rng.choice(&domains[cell % sizes.len()]).unwrap()).collect();
    single(&domains, Body::Relation(0), &[(semantics, sizes.len(), cells)])
}

/// Every tuple of the domains that satisfies every constraint.
fn solutions(problem: &Problem) -> Vec<Vec<Value>> {
    let extend = |tuples: Vec<Vec<Value>>, domain: &Domain| {
        tuples.iter().flat_map(|tuple| domain.values().iter().map(|&value| [&tuple[..], &[value]].concat())).collect()
    };
    let mut tuples = problem.domains.iter().fold(vec![Vec::new()], extend);
    for constraint in &problem.constraints {
        tuples.retain(|tuple| {
            let values: Vec<Value> = constraint.scope.iter().map(|var| tuple[var.position()]).collect();
            constraint.form.holds(&values, &mut Vec::new())
        });
    }
    tuples
}

/// Checks after each step that no supported value went, and if `is_exact` that all the others did.
/// Returns the domains that it saw.
fn walk(native: &Native, seed: u64, kernels: Kernels, memory: u64, is_exact: bool) -> Vec<Vec<Domain>> {
    let is_small =
        |problem: &Problem| problem.tuple_count(&Vec::from_iter((0..problem.domains.len()).map(Var::at))) <= MAX_TUPLES;
    let Some(problem) = crate::load(native, Goal::Count).ok().flatten().filter(is_small) else { return Vec::new() };
    walk_problem(&problem, seed, kernels, memory, is_exact)
}

pub fn walk_problem(problem: &Problem, seed: u64, kernels: Kernels, memory: u64, is_exact: bool) -> Vec<Vec<Domain>> {
    let options = Options::of(Goal::Count, &[Technique::Throttling]);
    let model = compile(problem, &mut Tabulator::new(kernels), &options, memory);
    let (mut propagation, outcome) = Propagation::new(&model, kernels, memory);
    let mut outcome = outcome.and_then(|()| propagation.run());
    let (mut rng, mut seen) = (Rng::with_seed(seed), Vec::new());
    // The solutions that are left at each level.
    let mut levels = vec![solutions(problem)];
    for _ in 0..60 {
        let (store, left) = (&propagation.network.store, &levels[levels.len() - 1]);
        let domains: Vec<Domain> = (0..model.originals).map(|var| store.domain(Var::at(var))).collect();
        assert!(outcome.is_ok() || left.is_empty(), "seed {seed}: a conflict despite {:?}", left[0]);
        for (var, domain) in domains.iter().enumerate().filter(|_| outcome.is_ok()) {
            let supported = Domain::from_values(left.iter().map(|solution| solution[var]));
            assert!(supported.values().iter().all(|&value| domain.contains(value)), "seed {seed}: {var} lost a value");
            assert!(!is_exact || supported == *domain, "seed {seed}: variable {var} keeps an unsupported value");
        }
        let open: Vec<usize> = (0..domains.len()).filter(|&var| domains[var].size() > 1).collect();
        let is_complete = model.vars().all(|var| store.is_fixed(var));
        assert!(outcome.is_err() || !is_complete || !left.is_empty(), "seed {seed}: a violation went unseen");
        if outcome.is_err() || open.is_empty() || (levels.len() > 1 && rng.u8(..6) == 0) {
            if levels.len() == 1 {
                break;
            }
            levels.truncate(rng.usize(1..levels.len()));
            propagation.network.backtrack(levels.len() - 1);
            outcome = Ok(());
            continue;
        }
        let var = Var::at(*rng.choice(&open).unwrap());
        let value = domains[var.position()].nth(rng.u64(1..domains[var.position()].size()));
        let atoms = [var.at_least(value), var.at_most(value - 1), var.equal(value), var.unequal(value)];
        let atom = atoms[rng.usize(..if store.is_listed(var) { 4 } else { 3 })];
        levels.push(left.iter().filter(|solution| atom.holds_for(solution[var.position()])).cloned().collect());
        propagation.network.store.memory.push_level();
        outcome = propagation.enforce(atom);
        seen.push(domains);
    }
    seen
}

/// The portable kernels and the fastest must both be exact, and walk alike.
fn assert_exact(seeds: u64, memory: u64, make: impl Fn(&mut Rng) -> Native) {
    let mut steps = 0;
    for seed in 0..seeds {
        let native = make(&mut Rng::with_seed(seed));
        let seen = walk(&native, seed, Kernels::PORTABLE, memory, true);
        assert_eq!(seen, walk(&native, seed, Kernels::detect(), memory, true), "seed {seed}");
        steps += seen.len() as u64;
    }
    assert!(steps > 10 * seeds, "the cases are too tight to test anything");
}

fn pick<'a>(rng: &mut Rng, shapes: &[&'a [i32]]) -> &'a [i32] {
    shapes[rng.usize(..shapes.len())]
}

/// Signatures of one, two, four and more words, and two-valued tables that become clauses.
const TABLE_SHAPES: [&[i32]; 7] =
    [&[2, 2, 2, 2], &[4, 4, 4], &[5, 4, 5, 4, 5], &[30, 30, 8], &[70, 3, 66], &[200, 2, 65], &[9]];

#[test]
fn compact_table_removes_exactly_the_unsupported_values() {
    assert_exact(80, MEMORY, |rng| {
        let sizes = pick(rng, &TABLE_SHAPES);
        table(rng, Semantics::Supports, sizes)
    });
}

#[test]
fn conflict_table_removes_exactly_the_unsupported_values_despite_repeated_rows() {
    assert_exact(80, MEMORY, |rng| {
        let sizes = pick(rng, &TABLE_SHAPES);
        table(rng, Semantics::Conflicts, sizes)
    });
}

#[test]
fn arcs_remove_exactly_the_unsupported_values_with_fans_and_without() {
    assert_exact(80, MEMORY, |rng| {
        let sizes = pick(rng, &[&[5, 7], &[33, 64], &[100, 20], &[300, 290], &[1500, 6]]);
        let semantics = [Semantics::Supports, Semantics::Conflicts][rng.usize(..2)];
        table(rng, semantics, sizes)
    });
}

#[test]
fn addition_removes_exactly_the_unsupported_values() {
    assert_exact(80, MEMORY, |rng| {
        let sizes = pick(rng, &[&[6, 6, 6], &[64, 5, 64], &[64, 64, 3]]);
        let domains: Vec<Vec<i32>> = sizes.iter().map(|&size| (0..size).collect()).collect();
        let mut weights = [1, 1, -1];
        rng.shuffle(&mut weights);
        let terms = (0..).zip(weights).map(|(var, weight)| (weight, Term::Variable(var))).collect();
        let bound = Term::Constant(rng.i32(-sizes[0]..sizes[0]));
        single(&domains, Body::WeightedSum(Box::new(WeightedSum { terms, comparison: Comparison::Eq, bound })), &[])
    });
}

#[test]
fn no_propagator_removes_a_supported_value_or_misses_a_violation_whatever_the_memory() {
    for (forms, seed) in Language::Xcsp2.forms().chunks(1).flat_map(|form| (0..150).map(move |seed| (form, seed))) {
        let native = Recipe { language: Language::Xcsp2, forms, size: 4, ..Recipe::default() }.case(seed).native();
        walk(&native, seed, Kernels::detect(), if seed % 2 == 0 { MEMORY } else { 0 }, false);
    }
}
