//! Random problems that are closed under a permutation, against brute force.

use arcwise_hunt::{Case, Node, call, intension, table, var};
use arcwise_interface::{Goal, Options, Statistics};
use arcwise_model::problem::Problem;
use arcwise_search::{Context, Exchange};
use arcwise_state::domain::{Value, Var};
use arcwise_state::kernels::Kernels;
use fastrand::Rng;

use super::{Finding, Learner};

const VARS: u32 = 6;

/// A few constraints, each with its images under a random permutation. Now and then one image is missing.
fn nearly_symmetric(rng: &mut Rng) -> Case {
    let shuffled = |rng: &mut Rng| {
        let mut vars: Vec<u32> = (0..VARS).collect();
        rng.shuffle(&mut vars);
        vars
    };
    let (images, mut constraints) = (shuffled(rng), Vec::new());
    for _ in 0..rng.u32(1..4) {
        let (first, seed) = (shuffled(rng)[..3].to_vec(), rng.u64(..));
        let next = |scope: &Vec<u32>| {
            Some(scope.iter().map(|&var| images[var as usize]).collect()).filter(|next| *next != first)
        };
        let scopes = std::iter::successors(Some(first.clone()), next).filter(|_| rng.u32(..30) > 0);
        constraints.extend(scopes.map(|scope| constraint(scope, &mut Rng::with_seed(seed))));
    }
    Case::new(vec![0..=2; VARS as usize], constraints)
}

fn constraint(scope: Vec<u32>, rng: &mut Rng) -> Node {
    if rng.u32(..3) == 0 {
        return table("conflicts", &scope, (0..rng.u32(1..9)).map(|_| (0..3).map(|_| rng.i64(0..3)).collect()));
    }
    let [x, y, z] = [0, 1, 2].map(|at| var(scope[at]));
    let inner = ["add", "sub", "mul", "max", "div"][rng.usize(..5)];
    intension(call(["le", "ne", "gt"][rng.usize(..3)], [call(inner, [x, y]), z]))
}

fn solutions(problem: &Problem) -> Vec<Vec<Value>> {
    let assignment = |number: Value| (0..VARS).map(|var| number / Value::pow(3, var) % 3).collect::<Vec<_>>();
    let holds = |values: &Vec<Value>| problem.constraints.iter().all(|constraint| constraint.holds(values));
    (0..Value::pow(3, VARS)).map(assignment).filter(holds).collect()
}

fn image(values: &[Value], symmetry: &[(Var, Var)]) -> Vec<Value> {
    let mut image = values.to_vec();
    symmetry.iter().for_each(|(var, other)| image[var.position()] = values[other.position()]);
    image
}

#[test]
fn a_symmetry_maps_solutions_to_solutions_of_the_same_cost() {
    let mut found = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let native = nearly_symmetric(rng).native();
        let mut problem = arcwise_constraints::load(&native, Goal::Satisfy).unwrap().unwrap();
        problem.cost.terms = (0..VARS).map(|var| (1 + Value::from(rng.u32(..12) == 0), Var(var))).collect();
        let (solutions, symmetries) = (solutions(&problem), arcwise_presolve::symmetries(&problem));
        for (symmetry, solution) in symmetries.iter().flat_map(|one| solutions.iter().map(move |each| (one, each))) {
            let image = image(solution, symmetry);
            assert!(solutions.contains(&image), "seed {seed}");
            assert_eq!(problem.cost.linear_part(&image), problem.cost.linear_part(solution), "seed {seed}");
        }
        found += u32::from(!symmetries.is_empty());
    }
    assert!(found > 100, "only {found} cases have a symmetry");
}

#[test]
fn the_learner_keeps_just_the_solutions_that_are_at_most_their_images() {
    let options = Options::of(Goal::Count, &[]);
    for seed in 0..200 {
        let native = nearly_symmetric(&mut Rng::with_seed(seed)).native();
        let problem = arcwise_constraints::load(&native, Goal::Satisfy).unwrap().unwrap();
        let (mut expected, symmetries) = (solutions(&problem), arcwise_presolve::symmetries(&problem));
        expected.retain(|solution| symmetries.iter().all(|symmetry| *solution <= image(solution, symmetry)));

        let context = Context::new(problem, &options, Kernels::PORTABLE, 1 << 26, 0);
        let mut found = Vec::new();
        if let Ok(mut learner) = Learner::of(&context, context.memory, false) {
            learner.break_symmetries(&symmetries);
            let mut exchange = Exchange::default();
            while let Some(Finding::Solution(values)) = learner.run(1 << 40, &mut exchange, &mut Statistics::default())
            {
                let values = values[..VARS as usize].to_vec();
                learner.exclude(&values);
                found.push(values);
            }
            assert!(symmetries.is_empty() || exchange.read(&mut 0).is_empty(), "seed {seed}");
        }
        [&mut found, &mut expected].into_iter().for_each(|solutions| solutions.sort());
        assert_eq!(found, expected, "seed {seed}");
    }
}
