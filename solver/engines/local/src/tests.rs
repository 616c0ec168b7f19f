use arcwise_check::Checker;
use arcwise_hunt::{Case, all_different, call, int, intension, sum, var};
use arcwise_interface::Goal;
use arcwise_search::Findings;

use super::invariants::Invariants;
use super::*;

const MEMORY: u64 = 1 << 30;

#[derive(Clone, Copy, Debug)]
enum Method {
    /// The graph steps in where the grid does not apply.
    Grid,
    /// With so much memory.
    Graph(u64),
}

const METHODS: [Method; 3] = [Method::Grid, Method::Graph(MEMORY), Method::Graph(0)];

pub fn start(allowed: &[Domain], max_csp: bool, memory: u64) -> Start<'_> {
    Start { allowed, cliques: &[], max_csp, seed: 1, memory, kernels: Kernels::detect() }
}

fn grid(problem: &Problem, start: Start) -> Option<GridSearch> {
    GridSearch::new(problem, &mut Tabulator::new(start.kernels), start)
}

/// A random case that is loaded with the same variables and constraints, so that its assignments can be compared.
pub fn plain_case(seed: u64, size: usize) -> Case {
    let is_plain = |case: &Case| {
        let native = case.native();
        let problem = arcwise_constraints::load(&native, Goal::Satisfy).unwrap().unwrap();
        problem.domains.len() == problem.stated && problem.constraints.len() == native.constraint_count()
    };
    (0..).map(|attempt: u64| Case::random(seed + (attempt << 32), size)).find(is_plain).unwrap()
}

/// The best assignment and its cost after each short turn. The problem has no cost, or only soft constraints.
fn turns<'a>(
    problem: &Problem<'a>,
    start: Start,
    method: Method,
) -> Box<dyn Iterator<Item = Option<(Vec<Value>, Value)>> + 'a> {
    let (allowed, max_csp) = (start.allowed, start.max_csp);
    let restated = Permutations::among(start.cliques, allowed).stated_in(problem);
    let memory = match method {
        Method::Graph(memory) => memory,
        Method::Grid => {
            let Some(mut search) = grid(problem.as_max_csp().as_ref().unwrap_or(problem), start) else {
                return turns(problem, self::start(allowed, max_csp, MEMORY), Method::Graph(MEMORY));
            };
            return Box::new(std::iter::repeat_with(move || {
                search.run(20_000, &mut Statistics::default());
                let (values, cost) = search.best();
                (max_csp || cost == 0).then(|| (values.to_vec(), cost as Value))
            }));
        }
    };
    let mut search = Invariants::new(restated.as_ref().unwrap_or(problem), allowed, memory, 1);
    let mut shared = Findings::between(problem.cost.bounds(allowed));
    Box::new(std::iter::repeat_with(move || {
        search.run(20_000, &mut shared);
        shared.best.clone().map(|values| (values, shared.upper))
    }))
}

#[test]
fn max_csp_costs_are_exact_and_reach_the_optimum() {
    for (seed, method) in (0..1000).flat_map(|seed| METHODS.map(|method| (seed, method))) {
        let case = plain_case(seed, 6);
        let (native, optimum) = (case.native(), case.fewest_violated());
        let mut problem = arcwise_constraints::load(&native, Goal::Satisfy).unwrap().unwrap();
        problem.cost.violations = std::mem::take(&mut problem.constraints);
        let mut found = turns(&problem, start(&problem.domains, true, MEMORY), method).take(10_000).flatten();
        let reached = found.any(|(values, cost)| {
            let violated = Checker::new(&native).evaluate(&values).map(|evaluation| evaluation.violated);
            assert_eq!(violated, Ok(cost as u64), "seed {seed}, {method:?}");
            cost as u64 == optimum
        });
        assert!(reached, "seed {seed}, {method:?}");
    }
}

/// The solution that the search finds within so many turns.
fn solution(case: &Case, cliques: &[Vec<Var>], method: Method, most: usize) -> Option<Vec<Value>> {
    let native = case.native();
    let problem = arcwise_constraints::load(&native, Goal::Satisfy).unwrap().unwrap();
    let start = Start { cliques, ..start(&problem.domains, false, MEMORY) };
    let (values, _) = turns(&problem, start, method).take(most).flatten().next()?;
    assert_eq!(Checker::new(&native).evaluate(&values).map(|evaluation| evaluation.violated), Ok(0));
    Some(values)
}

#[test]
fn csp_is_solved_exactly_when_brute_force_solves_it() {
    for (seed, method) in (0..1000).flat_map(|seed| METHODS.map(|method| (seed, method))) {
        let case = plain_case(seed, 6);
        let is_satisfiable = case.fewest_violated() == 0;
        let found = solution(&case, &[], method, if is_satisfiable { 10_000 } else { 2 });
        assert_eq!(found.is_some(), is_satisfiable, "seed {seed}, {method:?}");
    }
}

#[test]
fn only_allowed_values_are_taken() {
    for (seed, method) in (0..400).flat_map(|seed| METHODS.map(|method| (seed, method))) {
        let case = plain_case(seed, 6);
        let native = case.native();
        let problem = arcwise_constraints::load(&native, Goal::Satisfy).unwrap().unwrap();
        let every_other = |domain: &Domain| Domain::from_values(domain.values().iter().copied().step_by(2));
        let allowed: Vec<Domain> = problem.domains.iter().map(every_other).collect();
        let is_allowed = |values: &[Value]| allowed.iter().zip(values).all(|(domain, &value)| domain.contains(value));
        let is_satisfiable = case.solutions().iter().any(|values| is_allowed(values));
        let turns = turns(&problem, start(&allowed, false, MEMORY), method);
        let found = turns.take(if is_satisfiable { 10_000 } else { 2 }).flatten().next();
        assert_eq!(
            found.map(|(values, _)| is_allowed(&values)),
            is_satisfiable.then_some(true),
            "seed {seed}, {method:?}"
        );
    }
}

#[test]
fn moves_on_the_grid_depend_neither_on_the_length_of_turns_nor_on_the_instructions() {
    for (seed, max_csp) in (0..40).flat_map(|seed| [(seed, false), (seed, true)]) {
        let native = Case::random(seed, 8).native();
        let problem = arcwise_constraints::load(&native, Goal::Satisfy).unwrap().unwrap();
        let outcome = |turns: u64, kernels| {
            let mut search = grid(&problem, Start { kernels, ..start(&problem.domains, max_csp, MEMORY) })?;
            let mut statistics = Statistics::default();
            (0..turns).for_each(|_| search.run(3_000_000 / turns, &mut statistics));
            Some((search.best().0.to_vec(), statistics))
        };
        assert_eq!(outcome(1, Kernels::detect()), outcome(3000, Kernels::PORTABLE), "seed {seed}");
    }
}

#[test]
fn cliques_stand_in_for_their_inequalities_but_not_for_stronger_constraints() {
    let lines =
        |line: u32| [(0..7).map(|at| Var(7 * line + at)).collect(), (0..7).map(|at| Var(7 * at + line)).collect()];
    let cliques: Vec<Vec<Var>> = (0..7).flat_map(lines).collect();
    let mut case = Case::new(vec![1..=7; 49], []);
    for (first, second) in (0..7).flat_map(|first| (0..first).map(move |second| (first, second))) {
        for (line, clique) in cliques.iter().enumerate() {
            let operator = if line == 0 { "lt" } else { "ne" };
            case.require(intension(call(operator, [var(clique[first].0), var(clique[second].0)])));
        }
    }
    for method in METHODS {
        assert_eq!(solution(&case, &cliques, method, 10_000).unwrap()[..7], [7, 6, 5, 4, 3, 2, 1]);
    }
}

#[test]
fn swaps_complete_a_magic_square() {
    let lines = |line: u32| {
        [sum((0..9).map(|at| (1, 9 * line + at)), "eq", 369), sum((0..9).map(|at| (1, 9 * at + line)), "eq", 369)]
    };
    let case = Case::new(vec![1..=81; 81], (0..9).flat_map(lines).chain([all_different(0..81)]));
    assert!(solution(&case, &[], Method::Graph(MEMORY), 400).is_some());
}

#[test]
fn jumps_find_single_values_among_a_billion() {
    let distance = |x| call("abs", [call("sub", [var(x), var(x + 1)])]);
    let apart = |x| intension(call("eq", [distance(x), int(1_234_567)]));
    let others = [sum([(3, 0)], "eq", 999_999_999), all_different(0..6)];
    let case = Case::new(vec![0..=1_000_000_000; 6], (0..5).map(apart).chain(others));
    assert_eq!(solution(&case, &[], Method::Graph(MEMORY), 400).unwrap()[5].abs_diff(333_333_333), 5 * 1_234_567);
}
