use arcwise_check::Checker;
use arcwise_format::Native;
use arcwise_hunt::{Case, Objective, Shop, Spelling, call, int, intension, var};
use arcwise_interface::{Goal, Options};
use fastrand::Rng;

use super::graph::{Graph, Move};
use super::*;

fn native(text: &str) -> Native {
    Native::from_bytes(arcwise_converter::convert_bytes("test", text.as_bytes()).unwrap()).unwrap()
}

fn load(native: &Native) -> Problem<'_> {
    arcwise_constraints::load(native, Goal::Satisfy).unwrap().unwrap()
}

/// What came of a search.
struct Outcome {
    cost: Option<i64>,
    has_objected: bool,
    is_shop: bool,
}

/// Searches until it reaches `goal`, and has each solution checked against the instance as it is stated.
/// `None` if it recognises nothing.
fn search(text: &str, is_presolved: bool, goal: i64, turns: u32) -> Option<Outcome> {
    let native = native(text);
    let (mut problem, options) = (load(&native), Options::of(Goal::Satisfy, &[]));
    let postsolve =
        if is_presolved { arcwise_presolve::simplify(&mut problem, &options).ok()? } else { Default::default() };
    let mut search = Schedules::new(&problem, Scheduling::find(&problem)?, 1 << 30, 1);
    let mut shared = Findings::between(problem.cost.bounds(&problem.domains));
    for _ in 0..turns {
        search.turn(50_000, &mut shared);
        let Some(mut values) = shared.best.clone() else { continue };
        postsolve.restore(&mut values);
        let evaluation = Checker::new(&native).evaluate(&values[..problem.stated]).unwrap();
        assert_eq!((evaluation.violated, evaluation.objective), (0, Some(shared.upper)), "{text}");
        if shared.upper <= goal {
            break;
        }
    }
    let cost = shared.best.map(|_| shared.upper);
    Some(Outcome { cost, has_objected: search.referee.has_objected(), is_shop: search.project.is_shop })
}

/// Varies a random shop, and checks that each spelling is understood in full and solved to its optimum.
fn assert_solves(spellings: &[Spelling], vary: impl Fn(&mut Shop, &mut Rng)) {
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let mut shop = Shop::random(rng, 6, 7);
        vary(&mut shop, rng);
        // A job that competes with no other is no part of the structure, so all can start on the first machine.
        for first in shop.operations.iter_mut().step_by(2).filter(|it| it.modes.iter().all(|mode| mode.0 != 0)) {
            first.modes[0].0 = 0;
        }
        let optimum = shop.optimum();
        for &spelling in spellings {
            let text = shop.case(spelling).shuffled(rng).text();
            let case = format!("seed {seed}, {spelling:?}: {text}");
            let outcome = search(&text, seed % 2 == 0, optimum, 400).expect(&case);
            assert_eq!(outcome.cost, Some(optimum), "{case}");
            assert!(!outcome.has_objected || matches!(shop.objective, Objective::LateJobs(_)), "{case}");
            assert!(outcome.is_shop || shop.capacity > 1, "{case}");
        }
    }
}

#[test]
fn every_spelling_of_a_makespan_reaches_the_optimum() {
    assert_solves(&Spelling::ALL, |_, _| {});
    assert_solves(&Spelling::ALL, |shop, _| shop.objective = Objective::Maximum);
}

#[test]
fn other_objectives_reach_their_optimum() {
    assert_solves(&Spelling::ALL, |shop, _| shop.objective = Objective::Tardiness(6));
    assert_solves(&Spelling::ALL, |shop, _| shop.objective = Objective::LateJobs(8));
}

#[test]
fn set_up_times_are_kept() {
    assert_solves(&Spelling::ALL, Shop::draw_set_ups);
}

#[test]
fn release_dates_and_pauses_are_kept() {
    assert_solves(&Spelling::ALL, |shop, rng| {
        let from = rng.i64(2..9);
        (shop.releases, shop.pause) = ((0..3).map(|_| rng.i64(0..6)).collect(), Some((from, from + rng.i64(1..5))));
    });
}

#[test]
fn cumulative_resources_reach_the_optimum() {
    assert_solves(&[Spelling::Height, Spelling::OwnStarts], |shop, _| {
        shop.capacity = 2;
        shop.operations.iter_mut().for_each(|operation| operation.modes[0].0 = 0);
        shop.operations.iter_mut().for_each(|operation| operation.modes.dedup_by_key(|mode| mode.0));
    });
}

/// [`search`] checks each solution, so this passes only if nothing that was misread or overlooked gets out.
#[test]
fn side_constraints_give_only_true_solutions() {
    let (mut solved, mut objections) = (0, 0);
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let mut case = Shop::random(rng, 6, 7).case(Spelling::ALL[seed as usize % Spelling::ALL.len()]);
        for _ in 0..2 {
            let (first, k) = (rng.u32(..4), rng.i64(1..9));
            let (a, next, b) = (|| var(first), var(first + 1), var(rng.u32(first + 2..6)));
            let (after_a, after_b) = (call("add", [a(), int(k)]), call("add", [b.clone(), int(k)]));
            case.require(intension(match rng.u32(..7) {
                0 => call("le", [call("sub", [next, a()]), int(k + 5)]),
                1 => call("ge", [call("dist", [a(), b]), int(k)]),
                2 => call("or", [call("le", [after_a, b]), call("le", [after_b, call("mul", [int(2), a()])])]),
                3 => call("or", [call("le", [after_a, b]), call("le", [after_b, next])]),
                4 => call("eq", [after_a, b]),
                5 => call("ne", [call("mod", [a(), int(3)]), int(k % 3)]),
                _ => call("ge", [call("add", [a(), b]), int(2 * k)]),
            }));
        }
        if let Some(outcome) = search(&case.shuffled(rng).text(), seed % 3 == 0, 0, 12) {
            solved += u32::from(outcome.cost.is_some());
            objections += u32::from(outcome.has_objected);
        }
    }
    assert!(solved > 240 && objections > 60, "{solved} solved, {objections} objections");
}

#[test]
fn a_move_leaves_the_heads_and_tails_that_a_fresh_graph_has() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let mut shop = Shop::random(rng, 6, 7);
        shop.set_ups[0][1] = rng.i64(0..3);
        let native = shop.case(Spelling::Guards).shuffled(rng).native();
        let project = Rc::new(Project::new(Scheduling::find(&load(&native)).unwrap()));
        let (mut graph, mut fresh) = (Graph::new(project.clone()), Graph::new(project.clone()));
        let mut schedule = Serial::new(project.clone()).dispatch();
        graph.load(&schedule);
        for _ in 0..100 {
            let task = rng.usize(..graph.none());
            let option = rng.choice(&project.options[project.tasks()[task].choice]).copied().unwrap();
            let machine = graph.placement(task, option).machine;
            let others = machine.map_or(0, |it| graph.sequences[it].iter().filter(|&&other| other != task).count());
            graph.apply(Move { task, option, position: rng.usize(..=others) }, true);
            graph.write(&mut schedule);
            fresh.load(&schedule);
            assert_eq!((&graph.paths, graph.lateness()), (&fresh.paths, fresh.lateness()), "seed {seed}");
        }
    }
}

#[test]
fn the_bound_is_never_above_the_optimum_of_a_shop_and_often_meets_it() {
    for spelling in Spelling::ALL.into_iter().filter(|&spelling| spelling != Spelling::OwnStarts) {
        let mut met = 0;
        for seed in 0..40 {
            let rng = &mut Rng::with_seed(seed);
            let mut shop = Shop::random(rng, 6, 7);
            shop.capacity = if spelling == Spelling::Height { rng.usize(1..3) } else { 1 };
            shop.releases = (0..3).map(|_| rng.i64(0..4)).collect();
            let native = shop.case(spelling).shuffled(rng).native();
            let (bound, optimum) = (Scheduling::find(&load(&native)).and_then(|it| it.bound()), shop.optimum());
            assert!(bound <= Some(optimum), "seed {seed}, {spelling:?}");
            met += u32::from(bound == Some(optimum));
        }
        assert!(met > 15, "{spelling:?}: {met}");
    }
}

#[test]
fn near_misses_give_only_true_bounds_and_solutions() {
    let mut bounded = 0;
    for seed in 0..200 {
        let case = Case::shop(seed);
        let (native, optimum) = (case.native(), case.optimum().map_or(i64::MAX, |it| it as i64));
        let Some(problem) = arcwise_constraints::load(&native, Goal::Satisfy).unwrap() else { continue };
        let Some(scheduling) = Scheduling::find(&problem) else { continue };
        assert!(scheduling.bound() <= Some(optimum), "seed {seed}: {}", case.text());
        bounded += u32::from(scheduling.bound().is_some());
        search(&case.text(), seed % 2 == 0, optimum, 3);
    }
    assert!(bounded > 50, "{bounded}");
}

/// Three tasks of this length on one machine, with starts up to the horizon and a weight on the makespan.
fn three_tasks(length: i64, horizon: i64, weight: i64) -> String {
    format!(
        "<instance format='XCSP3' type='COP'><variables><array id='s' size='[3]'> 0..{horizon} </array>\
         <var id='z'> 0..{horizon} </var></variables><constraints>\
         <group><intension> le(add(%0,{length}),z) </intension>\
         <args> s[0] </args><args> s[1] </args><args> s[2] </args></group><noOverlap><origins> s[] </origins>\
         <lengths> {length} {length} {length} </lengths></noOverlap></constraints>\
         <objectives><minimize> mul({weight},z) </minimize></objectives></instance>"
    )
}

#[test]
fn huge_numbers_give_the_optimum_or_nothing() {
    for (length, horizon, weight) in [(5, 1 << 57, 1), (1 << 36, 1 << 57, 4), (5, 15, 1 << 55)] {
        let outcome = search(&three_tasks(length, horizon, weight), true, 0, 20);
        assert_eq!(outcome.unwrap().cost, Some(3 * length * weight));
    }
    for (length, horizon, weight) in [(1 << 55, 1 << 57, 1), (1 << 38, 1 << 57, 1), (6, 15, 1 << 55)] {
        assert_eq!(search(&three_tasks(length, horizon, weight), true, 0, 20).and_then(|outcome| outcome.cost), None);
    }
}

#[test]
fn a_problem_without_resources_has_no_schedule() {
    let text = three_tasks(5, 99, 1).replace("noOverlap", "allDifferent").replace("origins", "list");
    assert!(search(&text.replace("<lengths> 5 5 5 </lengths>", ""), true, 0, 1).is_none());
}
