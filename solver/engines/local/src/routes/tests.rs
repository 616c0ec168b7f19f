use arcwise_check::Checker;
use arcwise_hunt::{Case, Fleet, Linking, call, int, intension, var};
use arcwise_interface::{Goal, Options};
use arcwise_state::domain::Value;
use fastrand::Rng;

use super::plan::{OUT, Plan};
use super::*;

const MEMORY: u64 = 1 << 30;

/// Searches until it reaches `goal`, and has each solution checked against the instance as it is stated. Returns the
/// best cost, and whether any constraint was not understood.
fn search(case: &Case, is_presolved: bool, goal: Option<Value>) -> Option<(Option<Value>, bool)> {
    let (native, options) = (case.native(), Options::of(Goal::Satisfy, &[]));
    let mut problem = arcwise_constraints::load(&native, Goal::Satisfy).unwrap()?;
    let postsolve =
        if is_presolved { arcwise_presolve::simplify(&mut problem, &options).ok()? } else { Default::default() };
    let mut search = Routes::new(&problem, Rc::new(Routing::find(&problem, MEMORY)?), MEMORY, 1)?;
    let mut shared = Findings::between(problem.cost.bounds(&problem.domains));
    for _ in 0..if goal.is_some() { 400 } else { 5 } {
        search.turn(50_000, &mut shared);
        let Some(mut values) = shared.best.clone() else { continue };
        postsolve.restore(&mut values);
        let evaluation = Checker::new(&native).evaluate(&values[..problem.stated]).unwrap();
        assert_eq!((evaluation.violated, evaluation.objective), (0, Some(shared.upper)), "{}", case.text());
        if Some(shared.upper) <= goal {
            break;
        }
    }
    Some((shared.best.map(|_| shared.upper), search.referee.has_side()))
}

/// Varies a random fleet, and checks that each spelling is understood in full and solved to its optimum.
fn assert_solves(linkings: &[Linking], vary: impl Fn(&mut Fleet, &mut Rng)) {
    let mut feasible = 0;
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let mut fleet = Fleet::random(rng, 8, 20);
        vary(&mut fleet, rng);
        let optimum = fleet.optimum();
        feasible += u32::from(optimum.is_some());
        for &linking in linkings {
            let found = search(&fleet.case(linking).shuffled(rng), seed % 2 == 0, optimum);
            assert_eq!(found.unwrap_or((None, false)), (optimum, false), "seed {seed}, {linking:?}");
        }
    }
    assert!(feasible >= 4, "{feasible}");
}

const CIRCUITS: [Linking; 3] = [Linking::Successors, Linking::Predecessors, Linking::Implications];

#[test]
fn every_spelling_of_a_tour_reaches_the_optimum() {
    assert_solves(&Linking::ALL, |_, _| {});
    assert_solves(&Linking::ALL, |fleet, rng| fleet.draw_windows(rng, 90));
}

#[test]
fn every_spelling_of_a_fleet_reaches_the_optimum() {
    assert_solves(&CIRCUITS, |fleet, rng| {
        fleet.vehicles = 2;
        fleet.draw_loads(rng, 7);
        if rng.bool() {
            fleet.draw_windows(rng, 60);
        }
    });
}

#[test]
fn customers_are_left_out_where_that_is_cheaper() {
    assert_solves(&CIRCUITS, |fleet, rng| {
        fleet.prizes = Some((0..8).map(|_| rng.i64(0..15)).collect());
        fleet.draw_loads(rng, 8);
    });
}

#[test]
fn a_side_constraint_is_met_at_the_least_cost() {
    for seed in 0..10 {
        let mut case = Fleet::random(&mut Rng::with_seed(seed), 5, 20).case(Linking::Implications);
        case.require(intension(call("eq", [call("mod", [call("add", [var(0), var(2), var(3)]), int(3)]), int(1)])));
        let optimum = case.scored_solutions().into_iter().map(|(_, cost)| cost as Value).min();
        assert_eq!(search(&case, true, optimum).unwrap().0, optimum, "seed {seed}");
    }
}

#[test]
fn near_misses_give_only_true_solutions() {
    let solved =
        (0..300).filter(|&seed| search(&Case::fleet(seed), seed % 2 == 0, None).is_some_and(|it| it.0.is_some()));
    assert!(solved.count() > 100);
}

#[test]
fn an_insertion_adds_the_excess_that_it_is_priced_at_and_can_be_undone() {
    for seed in 0..20 {
        let (rng, random) = (&mut Rng::with_seed(seed), &mut Random::new(seed));
        let mut fleet = Fleet { vehicles: 2, ..Fleet::random(rng, 12, 20) };
        fleet.draw_loads(rng, 6);
        fleet.draw_windows(rng, 40);
        let native = fleet.case(CIRCUITS[seed as usize % 3]).native();
        let problem = arcwise_constraints::load(&native, Goal::Satisfy).unwrap().unwrap();
        let Some(routing) = Routing::find(&problem, MEMORY) else { continue };
        let mut plan = Plan::new(Rc::new(Network::new(Rc::new(routing)).unwrap()));
        let (prices, mut committed) = (vec![1.0; plan.excess.len()], (plan.length, plan.excess.clone()));
        for _ in 0..200 {
            let (node, previous) = (random.pick(&plan.network.customers) as usize, random.below(plan.next.len()));
            if plan.route[node] != OUT {
                plan.remove(node);
                plan.refresh_touched();
            } else if plan.route[previous] != OUT {
                let expected = plan.excess.iter().sum::<Value>() + plan.added_excess(node, previous, &prices) as Value;
                plan.insert(node, previous);
                assert_eq!(plan.excess.iter().sum::<Value>(), expected, "seed {seed}");
            } else if random.one_in(2) {
                plan.commit();
                committed = (plan.length, plan.excess.clone());
            } else {
                plan.undo();
                assert_eq!((plan.length, plan.excess.clone()), committed, "seed {seed}");
            }
        }
    }
}
