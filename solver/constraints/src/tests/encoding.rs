//! Encodings against brute force: in every style, the clauses have exactly the solutions of what they encode.

use std::collections::BTreeSet;
use std::rc::Rc;

use arcwise_hunt::Case;
use arcwise_interface::{Goal, Options};
use arcwise_model::encoding::{Cnf, Encoder, STYLES, Style};
use arcwise_model::problem::{Extension, Op, Relation, Sense};
use arcwise_model::tabulate::{Matrix, Supports, Table};
use arcwise_model::{Binary, Guarded, Linear, Masks, Model, Objective, Rule, ShortMasks, Symmetry};
use arcwise_sat::{Lit, Outcome, Solver};
use arcwise_search::Context;
use arcwise_state::bits;
use arcwise_state::domain::{Domain, Value, Var};
use arcwise_state::kernels::Kernels;
use fastrand::Rng;

/// Beside the usual style, some that send even tiny domains and sums to the log encoding.
pub const TEST_STYLES: [Style; 4] = [
    STYLES[0],
    Style { max_values: 64, max_clauses: 0 },
    Style { max_values: 4, max_clauses: 30 },
    Style { max_values: 2, max_clauses: 0 },
];

type Tuples = BTreeSet<Vec<Value>>;

/// The values of the first `shown` variables in all models of the clauses. `None` if there is no encoding.
pub fn models(model: &Model, shown: usize, style: Style) -> Option<Tuples> {
    least_models(model, shown, style, &[])
}

/// Likewise, with these symmetries broken.
fn least_models(model: &Model, shown: usize, style: Style, symmetries: &[Symmetry]) -> Option<Tuples> {
    let mut domains = model.domains.clone();
    arcwise_model::encoding::narrow_results(model, &mut domains);
    let mut encoder =
        Encoder::new(&domains, style, Cnf::new(Some(Solver::new(usize::MAX)), 1 << 20), Default::default());
    // A variable in no constraint would have no literals to tell its values apart.
    let is_unused = |var: &Var| !model.rules.iter().any(|guarded| guarded.rule.scope().contains(var));
    for var in model.vars().take(shown).filter(is_unused) {
        _ = if encoder.is_narrow(var) && var.0 % 2 == 0 { encoder.order(var) } else { encoder.bits(var) };
    }
    symmetries.iter().for_each(|symmetry| encoder.lex_leader(symmetry));
    while !encoder.cnf.is_abandoned() && encoder.step(model) {}
    if encoder.cnf.is_abandoned() {
        return None;
    }
    let (mut solver, integers) = (encoder.cnf.solver?, &encoder.integers[..shown]);
    let lits: BTreeSet<Lit> = integers.iter().flat_map(|integer| integer.lits()).collect();
    lits.iter().for_each(|lit| solver.freeze(lit.var()));
    let mut found = Tuples::new();
    while solver.run(u64::MAX) == Outcome::Satisfiable {
        let mut tuples = vec![Vec::new()];
        for integer in integers {
            let is_free = integer.lits().next().is_none();
            let values = if is_free { integer.domain.values().to_vec() } else { vec![integer.value(&solver)] };
            tuples = extended(&tuples, &values);
        }
        assert!(tuples.into_iter().all(|tuple| found.insert(tuple)), "the literals of a variable disagree");
        solver.add_clause(&lits.iter().map(|&lit| lit.signed(!solver.holds(lit))).collect::<Vec<_>>());
    }
    Some(found)
}

fn extended(tuples: &[Vec<Value>], values: &[Value]) -> Vec<Vec<Value>> {
    tuples.iter().flat_map(|tuple| values.iter().map(move |&value| [&tuple[..], &[value]].concat())).collect()
}

fn model_of<'a>(domains: Vec<Domain>, rng: &mut Rng) -> Model<'a> {
    Model { listed: domains.iter().map(|_| rng.bool()).collect(), domains, ..Model::default() }
}

fn random_domains(count: usize, width: Value, rng: &mut Rng) -> Vec<Domain> {
    let domain = |_| {
        let (low, has_holes) = (rng.i64(-width / 2 - 1..3), rng.bool());
        Domain::from_values(
            (low..=low + rng.i64(0..width)).filter(|&value| value == low || !has_holes || rng.u32(..4) > 0),
        )
    };
    (0..count).map(domain).collect()
}

/// Checks one rule over the domains, in half of the cases under a guard.
fn assert_encodes(mut domains: Vec<Domain>, rule: Rule, rng: &mut Rng, seed: u64) {
    let guard = rng.bool().then(|| Var::at(domains.len()).at_least(1));
    domains.extend(guard.map(|_| Domain::interval(0, 1)));
    let holds = |tuple: &Vec<Value>| {
        guard.is_some_and(|guard| tuple[guard.var.position()] == 0) || rule.holds(&domains, |var| tuple[var.position()])
    };
    let all = domains.iter().fold(vec![Vec::new()], |tuples, domain| extended(&tuples, domain.values()));
    let expected: Tuples = all.into_iter().filter(holds).collect();
    let model = Model { rules: vec![Guarded { guard, rule }], ..model_of(domains, rng) };
    for style in TEST_STYLES {
        assert_eq!(models(&model, model.domains.len(), style).as_ref(), Some(&expected), "seed {seed}, {style:?}");
    }
}

fn for_seeds(count: u64, mut case: impl FnMut(&mut Rng) -> (Vec<Domain>, Rule<'static>)) {
    for seed in 0..count {
        let rng = &mut Rng::with_seed(seed);
        let (domains, rule) = case(rng);
        assert_encodes(domains, rule, rng, seed);
    }
}

#[test]
fn sums_keep_exactly_their_solutions() {
    for_seeds(300, |rng| {
        let count = rng.usize(1..8);
        let domains = random_domains(count, [20, 12, 7, 5, 3, 3, 2][count - 1], rng);
        let scale = [2, 6, 1 << 40][rng.usize(..3)];
        let terms: Vec<_> = (0..count).map(|var| (rng.i64(1..scale) * [1, -1][rng.usize(..2)], Var::at(var))).collect();
        let value = |domain: &Domain| domain.nth(rng.u64(..domain.size()));
        let total: Value = domains.iter().map(value).zip(&terms).map(|(value, (weight, _))| value * weight).sum();
        let sense = [Sense::AtMost, Sense::Equal, Sense::Unequal][rng.usize(..3)];
        (domains, Rule::Linear(Linear { terms, sense, bound: total + rng.i64(0..5) / 4 }))
    });
}

#[test]
fn functions_keep_exactly_their_solutions() {
    use Op::*;
    for_seeds(250, |rng| {
        let op = [Neg, Abs, Add, Sub, Mul, Mul, Div, Div, Mod, Mod, Min, Max, If, Lt][rng.usize(..14)];
        let operands = (0..op.operands()).map(|slot| Var::at(if rng.u32(..8) == 0 { 0 } else { slot })).collect();
        let domains = random_domains(op.operands() + 1, if op == If { 5 } else { 11 }, rng);
        (domains, Rule::Function { op, operands, result: Var::at(op.operands()) })
    });
}

#[test]
fn extremes_keep_exactly_their_solutions() {
    for_seeds(60, |rng| {
        let operands = (1..=3).map(Var::at).collect();
        (random_domains(4, 5, rng), Rule::Reached { operands, result: Var::at(0), is_maximum: rng.bool() })
    });
}

/// A test on tuples with the runs, diagonals and noise that covers look for.
fn random_relation(rng: &mut Rng) -> impl FnMut(&[u16]) -> bool + use<> {
    let (shape, noise, mut rng) = (rng.u32(..5), [0, 0, 5, 50][rng.usize(..4)], rng.fork());
    move |row| {
        let (first, second, last) = (row[0], row[1], row[row.len() - 1]);
        let holds = match shape {
            0 => first < last,
            1 => first.abs_diff(last) > 2,
            2 => (first == last) == (second % 2 == 0),
            3 => first + second == last,
            _ => first != 2 || last == 3,
        };
        holds != (rng.u32(..100) < noise)
    }
}

#[test]
fn tables_keep_exactly_their_solutions() {
    for_seeds(150, |rng| {
        let arity = rng.usize(2..6);
        let domains = random_domains(arity, [16, 9, 5, 4][arity - 2], rng);
        let sizes: Vec<usize> = domains.iter().map(|domain| domain.size() as usize).collect();
        let indices =
            sizes.iter().fold(vec![Vec::new()], |rows, &size| extended(&rows, &Vec::from_iter(0..size as Value)));
        let mut is_listed = random_relation(rng);
        let rows = indices.iter().map(|row| row.iter().map(|&index| index as u16).collect::<Vec<_>>());
        let table = Table { arity, supports: rng.bool(), cells: rows.filter(|row| is_listed(row)).flatten().collect() };
        (domains, Rule::Table { scope: (0..arity).map(Var::at).collect(), masks: Rc::new(Masks::new(&table, &sizes)) })
    });
}

#[test]
fn short_tables_keep_exactly_their_solutions() {
    const STAR: Value = 99;
    for_seeds(100, |rng| {
        let (domains, are_pairs) = (random_domains(4, 4, rng), rng.bool());
        let mut cells = Vec::new();
        for _ in 0..rng.usize(..12) {
            let partner = rng.usize(..4);
            cells.extend(domains.iter().enumerate().map(|(column, domain)| {
                let is_named = if are_pairs { column == 1 || column == partner } else { rng.u32(..3) > 0 };
                if is_named { domain.nth(rng.u64(..domain.size())) } else { STAR }
            }));
        }
        let mut relation = Relation::owned(4, true, cells);
        relation.star = Some(STAR);
        let masks = Rc::new(ShortMasks::new(&Extension::new(relation, (0..4).collect()), &domains));
        (domains, Rule::ShortTable { scope: (0..4).map(Var::at).collect(), masks })
    });
}

#[test]
fn matrices_keep_exactly_their_solutions() {
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let domains = random_domains(2, if seed % 20 == 0 { 80 } else { 14 }, rng);
        let (xs, ys, mut allows) = (domains[0].values(), domains[1].values(), random_relation(rng));
        let (mut side, mut expected) = (Supports::filled(xs.len(), ys.len(), false), Tuples::new());
        for (row, column) in (0..xs.len()).flat_map(|row| (0..ys.len()).map(move |column| (row, column))) {
            if allows(&[row as u16, column as u16]) {
                bits::insert(side.row_mut(row), column);
                expected.insert(vec![xs[row], ys[column]]);
            }
        }
        let binaries = vec![Binary { scope: [Var::at(0), Var::at(1)], matrix: Rc::new(Matrix::new(side)) }];
        let model = Model { binaries, ..model_of(domains, rng) };
        for style in TEST_STYLES {
            assert_eq!(models(&model, 2, style).as_ref(), Some(&expected), "seed {seed}, {style:?}");
        }
    }
}

#[test]
fn compiled_models_keep_exactly_their_solutions() {
    let (options, mut encoded) = (Options::of(Goal::Count, &[]), 0);
    for seed in 0..900 {
        let case = Case::random(seed, 5);
        let (native, expected) = (case.native(), Tuples::from_iter(case.solutions()));
        let Ok(Some(problem)) = crate::load(&native, Goal::Count) else { continue };
        let context = Context::new(problem, &options, Kernels::PORTABLE, 1 << 28, 0);
        let Some(compiled) = context.compiled().filter(|_| expected.len() < 500) else { continue };
        let model = Model { objective: Objective::default(), ..compiled.model.clone() };
        if let Some(found) = models(&model, case.domain_sizes().len(), TEST_STYLES[seed as usize % TEST_STYLES.len()]) {
            assert_eq!(found, expected, "seed {seed}");
            encoded += 1;
        }
    }
    assert!(encoded > 300, "only {encoded} cases were encoded");
}

#[test]
fn lex_leader_keeps_just_the_tuples_that_are_at_most_their_images() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let model = model_of(vec![random_domains(1, 4, rng).remove(0); 4], rng);
        let mut images = [0, 1, 2, 3];
        rng.shuffle(&mut images);
        let moved = (0..4).filter(|&var| images[var] != var);
        let symmetry: Symmetry = moved.map(|var| (Var::at(var), Var::at(images[var]))).collect();
        let all = model.domains.iter().fold(vec![Vec::new()], |tuples, domain| extended(&tuples, domain.values()));
        let least: Tuples = all.into_iter().filter(|tuple| tuple[..] <= images.map(|var| tuple[var])[..]).collect();
        let style = TEST_STYLES[rng.usize(..TEST_STYLES.len())];
        assert_eq!(least_models(&model, 4, style, &[symmetry]), Some(least), "seed {seed}");
    }
}
