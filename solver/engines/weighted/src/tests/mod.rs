//! Each way to the optimum, alone, against brute force.

mod max_csp;

use std::rc::Rc;

use arcwise_interface::{Options, Statistics};
use arcwise_model::problem::{Constraint, CostTable, Extension, Form, Problem, Relation, Sense, SoftConstraint, Sum};
use arcwise_search::{Context, Findings, Turn};
use arcwise_state::domain::{Domain, Value, Var};
use arcwise_state::kernels::Kernels;
use fastrand::Rng;

use super::anneal::Annealer;
use super::buckets::Elimination;
use super::decomposition::{Decomposition, Order};
use super::network::{Cost, FORBIDDEN, Index, Network};
use super::reduce::Reduced;
use super::search::{Best, Plan, Solver};

const MEMORY: u64 = 64 << 20;

fn tuples(sizes: impl Iterator<Item = usize>) -> Vec<Vec<Index>> {
    sizes.fold(vec![Vec::new()], |rows, size| {
        rows.iter().flat_map(|row| (0..size as Index).map(move |index| [row, &[index][..]].concat())).collect()
    })
}

/// Tables on variables at most `reach` apart. Their costs have one of several magnitudes, and some are functional.
fn random_network(rng: &mut Rng, sizes: &[usize], tables: u32, reach: u32) -> Network<'static> {
    let most = rng.choice([1, 3, 1000, 1 << 33, (1 << 61) / Cost::from(tables)]).unwrap();
    let mut network = Network::new(sizes.iter().copied(), 1 + most * Cost::from(tables));
    let forbidden_percent = rng.choice([0, 0, 4, 15]).unwrap();
    for _ in 0..tables {
        let first = rng.u32(..sizes.len() as u32);
        let arity = rng.choice([1, 2, 2, 2, 3, 4]).unwrap();
        let mut scope: Vec<usize> = (0..arity).map(|_| (first + rng.u32(..=reach)) as usize % sizes.len()).collect();
        scope.sort_unstable();
        scope.dedup();
        let is_functional = scope.len() == 2 && rng.u32(..12) == 0;
        let cost = |row: &Vec<Index>| match rng.u32(..100) {
            _ if is_functional && row[1] != (row[0] + 1) % sizes[scope[1]] as Index => FORBIDDEN,
            percent if percent < forbidden_percent => FORBIDDEN,
            ..40 => 0,
            _ => rng.i64(0..=most),
        };
        let table = tuples(scope.iter().map(|&var| sizes[var])).iter().map(cost).collect();
        network.add(scope, table);
    }
    network
}

fn small_network(seed: u64) -> Network<'static> {
    let mut rng = Rng::with_seed(seed);
    let sizes = match seed % 4 {
        0 => vec![2; 12],
        1 => vec![rng.u32(9..40) as usize, 3, 12, 2],
        _ => (0..9).map(|_| rng.u32(1..=4) as usize).collect(),
    };
    let (tables, reach) = (rng.u32(3..40), rng.u32(1..8));
    random_network(&mut rng, &sizes, tables, reach)
}

/// The network's top if nothing costs less.
fn brute_force(network: &Network) -> Cost {
    tuples(network.unary.iter().map(Vec::len)).iter().map(|tuple| network.cost(tuple)).fold(network.top, Cost::min)
}

/// Runs in short turns, and checks each assignment and each bound.
fn assert_solves(network: &Network, mut search: Box<dyn Solver + '_>, upper: Cost, optimum: Cost, seed: u64) {
    let mut best = Best { cost: upper, assignment: None };
    while search.lower_bound() < best.cost {
        search.run(network, 3000, &mut best, &mut Statistics::default());
        if let Some(assignment) = best.assignment.take() {
            assert_eq!(network.cost(&assignment), best.cost, "seed {seed}");
        }
        assert!(search.lower_bound().min(best.cost) <= optimum && !search.is_out_of_memory(), "seed {seed}");
    }
    assert_eq!(best.cost, optimum, "seed {seed}");
}

/// From no upper bound, and from the tightest that leaves something to find.
fn assert_searches_find(network: &Network, optimum: Cost, seed: u64) {
    let kernels = if seed.is_multiple_of(3) { Kernels::PORTABLE } else { Kernels::detect() };
    let order = Order::min_fill(network);
    for upper in [network.top, network.top.min(optimum + 1)] {
        let trees = [4, 1 << 20].map(|tuples| Decomposition::new(network, &order, tuples));
        for tree in trees.into_iter().chain([Decomposition::trivial(network)]) {
            assert_solves(network, Plan::new(tree, upper, kernels, MEMORY).start(network), upper, optimum, seed);
        }
    }
}

#[test]
fn search_and_elimination_find_the_optimum() {
    for seed in 0..400 {
        let network = small_network(seed);
        let optimum = brute_force(&network);
        assert_searches_find(&network, optimum, seed);
        let elimination = Elimination::new(&network, &Order::min_fill(&network), MEMORY).unwrap();
        assert_solves(&network, Box::new(elimination), network.top, optimum, seed);
    }
}

#[test]
fn searches_of_deep_trees_and_many_dives_agree_with_elimination() {
    let mut clusters = 0;
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let (count, tables, reach) = if seed % 4 == 0 { (16, 200, 15) } else { (26, 70, 3) };
        let sizes: Vec<usize> = (0..count).map(|_| rng.u32(2..=3) as usize).collect();
        let network = random_network(&mut rng, &sizes[..], tables, reach);
        let (order, mut best) = (Order::min_fill(&network), Best { cost: network.top, assignment: None });
        let Some(mut elimination) = Elimination::new(&network, &order, MEMORY / 4) else { continue };
        elimination.run(&network, u64::MAX, &mut best, &mut Statistics::default());
        assert_searches_find(&network, best.cost, seed);
        clusters += Decomposition::new(&network, &order, 1 << 20).clusters.len();
    }
    assert!(clusters > 120);
}

#[test]
fn reducing_keeps_the_optimum_and_the_cost_of_each_assignment() {
    for seed in 0..600 {
        let network = small_network(seed);
        let reduced = Reduced::new(network.clone(), Vec::new(), [u64::MAX, 3000][seed as usize / 4 % 2]);
        assert_eq!(brute_force(&reduced.network), brute_force(&network), "seed {seed}");
        for tuple in tuples(reduced.network.unary.iter().map(Vec::len)).iter().step_by(7) {
            let cost = reduced.network.cost(tuple);
            assert!(cost >= network.top || cost == network.cost(&reduced.expand(tuple)), "seed {seed}");
            assert!(cost >= network.top || reduced.contract(reduced.expand(tuple)) == *tuple, "seed {seed}");
        }
    }
}

#[test]
fn annealing_prices_its_assignments_and_mostly_finds_the_optimum() {
    let (mut feasible, mut optimal) = (0, 0);
    for seed in 0..200 {
        let network = Reduced::new(small_network(seed), Vec::new(), 0).network;
        let optimum = brute_force(&network);
        if optimum < network.top && !network.vars().is_empty() {
            let mut annealer = Annealer::new(&network);
            annealer.reheat(&network, 8);
            annealer.run(&network, u64::MAX, &mut Rng::with_seed(seed));
            assert!(annealer.best().is_none_or(|(assignment, cost)| network.cost(assignment) == *cost), "seed {seed}");
            feasible += 1;
            optimal += u32::from(annealer.best().is_some_and(|&(_, cost)| cost == optimum));
        }
    }
    assert!(4 * optimal > 3 * feasible, "{optimal} of {feasible}");
}

/// Every part of a cost, beside hard sums and tables. The last variable is wide, and in few of them.
fn random_problem(rng: &mut Rng, is_linear: bool) -> Problem<'static> {
    let mut domains: Vec<_> = (0..5).map(|_| Domain::from_values((0..3).map(|_| rng.i64(-2..4)))).collect();
    domains.push(Domain::interval(-3, if rng.u32(..8) == 0 { 300 } else { 8 }));
    let mut problem = Problem { domains, stated: 6, ..Problem::default() };
    for _ in 0..rng.u32(1..12) {
        let odds = |var: u32| if var == 5 { 8 } else { 2 };
        let mut scope: Box<[Var]> = (0..6).filter(|&var| rng.u32(..odds(var)) == 0).map(Var).collect();
        rng.shuffle(&mut scope);
        let (arity, rows) = (scope.len().max(1), rng.u32(..30) as usize);
        let relation = Relation::owned(arity, rng.u32(..4) == 0, (0..arity * rows).map(|_| rng.i64(-2..4)).collect());
        let extension = Extension::new(relation, (0..arity as u32).collect());
        let kind = rng.u32(..if is_linear { 2 } else { 6 });
        if kind >= 4 && !scope.is_empty() {
            let costs = (0..rows).map(|_| rng.u64(..21)).collect();
            let table = Rc::new(CostTable { rows: extension, costs, default: rng.u64(..6), top: 20 });
            problem.cost.tables.push(SoftConstraint { scope, table });
            continue;
        }
        let sense = rng.choice([Sense::AtMost, Sense::AtMost, Sense::Equal, Sense::Unequal]).unwrap();
        let sum = Sum { coefficients: scope.iter().map(|_| rng.i64(-2..=2)).collect(), sense, bound: rng.i64(0..4) };
        let form = Rc::new(if kind.is_multiple_of(2) || scope.is_empty() {
            Form::Sum(sum)
        } else {
            Form::Extension(extension)
        });
        if kind < 2 { &mut problem.constraints } else { &mut problem.cost.violations }.push(Constraint { scope, form });
    }
    problem.cost.terms = (0..6).map(|var| (rng.i64(-3..=3), Var(var))).filter(|&(weight, _)| weight != 0).collect();
    (problem.cost.constant, problem.cost.top) = (rng.i64(-9..9), rng.bool().then(|| rng.i64(0..30)));
    problem
}

fn cost_in(problem: &Problem, values: &[Value]) -> Option<Value> {
    let of_table = |SoftConstraint { scope, table }: &SoftConstraint| {
        table.of_row(table.rows.find(&scope.iter().map(|var| values[var.position()]).collect::<Vec<_>>()))
    };
    let violated = problem.cost.violations.iter().filter(|constraint| !constraint.holds(values)).count() as Value;
    let total =
        problem.cost.tables.iter().map(of_table).sum::<Option<Value>>()? + violated + problem.cost.linear_part(values);
    let is_allowed = problem.constraints.iter().all(|constraint| constraint.holds(values));
    (is_allowed && problem.cost.top.is_none_or(|top| total < top)).then_some(total)
}

#[test]
fn both_engines_find_the_optimum_of_problems_with_tables_or_with_formulas() {
    let options = Options::default();
    for seed in 0..600 {
        let problem = random_problem(&mut Rng::with_seed(seed), seed % 3 == 0);
        let values = |tuple: &Vec<Index>| -> Vec<Value> {
            problem.domains.iter().zip(tuple).map(|(domain, &index)| domain.nth(index.into())).collect()
        };
        let all = tuples(problem.domains.iter().map(|domain| domain.size() as usize));
        let optimum = all.iter().filter_map(|tuple| cost_in(&problem, &values(tuple))).min();
        for proves in [true, false] {
            let context = Rc::new(Context::new(problem.clone(), &options, Kernels::detect(), MEMORY, seed));
            let mut shared = Findings::between(problem.cost.bounds(&problem.domains));
            // Some have room for the domains, and hardly a table.
            let few = 8 * problem.domains.iter().map(Domain::size).sum::<u64>() + 10;
            let cells = if seed % 3 == 1 && !problem.cost.is_linear() { few } else { MEMORY / 64 };
            let strategy = &super::strategies_within(move |_| cells)[usize::from(proves)];
            let mut engine = (strategy.start)(&context, &mut shared).ok();
            for _ in 0..if optimum.is_some() || proves { 20_000 } else { 5 } {
                let Some(search) = engine.as_mut().filter(|_| !shared.is_settled()) else { break };
                if let Turn::Retired(_) = search.turn(5000, &mut shared) {
                    engine = None;
                }
                assert!(optimum.is_none_or(|optimum| shared.lower <= optimum), "seed {seed}");
                assert!(shared.best.iter().all(|best| cost_in(&problem, best) == Some(shared.upper)), "seed {seed}");
            }
            assert_eq!(shared.best.as_ref().map(|best| cost_in(&problem, best).unwrap()), optimum, "seed {seed}");
            assert!(shared.is_settled() || !proves, "seed {seed}");
        }
    }
}
