//! Preprocessing that tiny random cases seldom set off, against brute force.

use std::ops::ControlFlow;

use arcwise_hunt::{Case, Family, Node, call, int, intension, table, var};
use arcwise_interface::{Engine, Goal, Observer, Options, Statistics, Verdict};
use fastrand::Rng;

/// Ends a search that takes more turns than it has.
struct Turns(u32);

impl Observer for Turns {
    fn assignment(&mut self, _: &[i64], _: u64) {}

    fn progress(&mut self, _: &Statistics) -> ControlFlow<()> {
        self.0 -= 1;
        if self.0 == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

fn solve(case: &Case, goal: Goal) -> (Verdict, Statistics) {
    crate::solve(&case.native(), &Options::of(goal, &[]), &mut Turns(1000)).unwrap()
}

fn assert_agrees_with_brute_force(case: &Case, seed: u64) {
    let count = case.solutions().len() as u64;
    assert_eq!(solve(case, Goal::Count).1.solutions, count, "seed {seed}");
    let expected = if count > 0 { Verdict::Satisfiable } else { Verdict::Unsatisfiable };
    assert_eq!(solve(case, Goal::Satisfy).0, expected, "seed {seed}");
}

fn some_of(count: u32, wanted: usize, rng: &mut Rng) -> Vec<u32> {
    let mut vars: Vec<u32> = (0..count).collect();
    rng.shuffle(&mut vars);
    vars[..wanted].to_vec()
}

/// Lists the tuples over 4 and 5 in which the number of fives is odd, or those in which it is even.
fn parity(scope: Vec<u32>, semantics: &'static str, is_odd: bool) -> Node {
    let tuples = (0..1i64 << scope.len()).filter(|tuple| (tuple.count_ones() % 2 == 1) == is_odd);
    let rows = tuples.map(|tuple| (0..scope.len()).map(|column| 4 + (tuple >> column & 1)).collect());
    table(semantics, &scope, rows)
}

#[test]
fn eliminating_parities_keeps_every_solution() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let constraints = (0..rng.u32(3..12)).map(|_| {
            let semantics = ["supports", "conflicts"][rng.usize(..2)];
            parity(some_of(9, rng.usize(2..7), rng), semantics, rng.bool())
        });
        let case = Case::new(vec![4..=5; 9], constraints);
        assert_agrees_with_brute_force(&case, seed);
    }
}

/// `sum of the scope = 2 * half + rest`.
fn halving(scope: &[u32], half: u32, rest: i64) -> Node {
    let total = scope.iter().fold(int(-rest), |total, &x| call("add", [total, var(x)]));
    intension(call("eq", [total, call("mul", [int(2), var(half)])]))
}

#[test]
fn the_parities_of_equations_keep_every_solution() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let constraints: Vec<Node> =
            (7..11).map(|half| halving(&some_of(7, rng.usize(3..7), rng), half, rng.i64(-1..2))).collect();
        let lows = (0..7).map(|_| if seed % 2 == 0 { 0 } else { rng.i64(-1..2) });
        let domains = lows.map(|low| low..=low + 1).chain(vec![0..=2; 4]).collect();
        assert_agrees_with_brute_force(&Case::new(domains, constraints), seed);
    }
}

#[test]
fn a_graph_with_one_odd_vertex_is_refuted_without_search() {
    const VERTICES: u32 = 200;
    let edges = |vertex: u32| [1, 17].map(|step| (vertex + step) % VERTICES);
    let around = |vertex: u32| vec![vertex, edges(vertex)[0], VERTICES + vertex, VERTICES + edges(vertex)[1]];
    let constraints = (0..VERTICES).map(|vertex| parity(around(vertex), "supports", vertex == 0));
    let case = Case::new(vec![4..=5; 2 * VERTICES as usize], constraints);
    let (verdict, statistics) = solve(&case, Goal::Satisfy);
    assert_eq!((verdict, statistics.nodes), (Verdict::Unsatisfiable, 0));
}

#[test]
fn naming_terms_keeps_every_solution() {
    let mut named = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let term = |rng: &mut Rng| {
            let (first, gap) = (rng.u32(..3), rng.u32(1..3));
            let pair = [var(first), var(first + gap)];
            match rng.u32(..8) {
                0 => call("max", pair),
                1 => call("abs", [call("div", pair)]),
                _ => call("abs", [call("sub", pair)]),
            }
        };
        let constraints = (0..rng.u32(3..9)).map(|_| {
            let compared = call(["ne", "ne", "le", "eq"][rng.usize(..4)], [term(rng), term(rng)]);
            let escape = call("lt", [term(rng), var(rng.u32(..5))]);
            intension(if rng.bool() { compared } else { call("or", [escape, compared]) })
        });
        let case = Case::new(vec![-1..=3; 5], constraints);
        named += u32::from(
            arcwise_presolve::with_named_terms(
                &arcwise_constraints::load(&case.native(), arcwise_interface::Goal::Satisfy).unwrap().unwrap(),
            )
            .is_some(),
        );
        assert_agrees_with_brute_force(&case, seed);
    }
    assert!(named > 150, "only {named} cases repeat a term");
}

#[test]
fn an_odd_cycle_of_remainders_on_wide_domains_is_refuted() {
    let remainder = |x| call("mod", [var(x), int(2)]);
    let alternate = |x| intension(call("ne", [remainder(x), remainder((x + 1) % 9)]));
    let case = Case::new(vec![0..=2100; 9], (0..9).map(alternate));
    assert_eq!(solve(&case, Goal::Satisfy).0, Verdict::Unsatisfiable);
}

#[test]
fn xor_and_iff_of_xcsp2_compare_numbers() {
    for (op, count) in [("xor", 3), ("iff", 1)] {
        let constraints = vec![intension(call(op, [var(0), int(1)]))];
        assert_eq!(solve(&Case::new(vec![0..=3], constraints), Goal::Count).1.solutions, count);
    }
}

#[test]
fn sat_agrees_with_tree_search_on_cases_that_need_search() {
    for (family, seed) in Family::ALL.into_iter().flat_map(|family| (0..2).map(move |seed| (family, seed))) {
        let native = family.case(seed).native();
        let [ours, theirs]: [Verdict; 2] = [Engine::Sat, Engine::Tree].map(|engine| {
            let mut options = Options::default();
            options.engine = Some(engine);
            crate::solve(&native, &options, &mut Turns(1_000_000)).unwrap().0
        });
        assert_eq!(ours, theirs, "{family:?}, seed {seed}");
    }
}
