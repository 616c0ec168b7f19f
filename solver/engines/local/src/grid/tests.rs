use arcwise_hunt::{Case, table};

use super::focused::Conflicts;
use super::scores::{BARRED, Demand, Scores};
use super::*;
use crate::tests::start;

fn written_layout(problem: &Problem, max_csp: bool) -> Option<Layout> {
    let start = start(&problem.domains, max_csp, 1 << 30);
    let permutations = Permutations::among(&[], &problem.domains);
    let mut grid = Grid::new(problem, &mut Tabulator::new(start.kernels), &start, &permutations)?;
    while let Some(shape) = grid.unwritten.pop() {
        grid.write(&shape);
    }
    Some(grid.layout)
}

fn binary_case(seed: u64, sizes: [usize; 5]) -> Case {
    let mut random = Random::new(seed);
    let draw = |_| {
        let first = random.below(5);
        let scope = [first, (first + 1 + random.below(4)) % 5];
        let rows: Vec<Vec<i64>> =
            (0..random.pick(&[30, 3000])).map(|_| scope.map(|var| random.below(sizes[var]) as i64).into()).collect();
        table(random.pick(&["supports", "conflicts"]), &scope.map(|var| var as u32), rows)
    };
    Case::new(sizes.map(|size| 0..=size as i64 - 1).into(), (0..12).map(draw))
}

/// Some have rows of several bytes, and of several words.
fn cases() -> impl Iterator<Item = (u64, Case)> {
    (0..400).map(|seed| {
        (seed, if seed % 20 == 0 { binary_case(seed, [5, 20, 64, 65, 200]) } else { crate::tests::plain_case(seed, 7) })
    })
}

fn values(layout: &Layout, indices: &[u32]) -> Vec<i64> {
    indices.iter().enumerate().map(|(var, &index)| layout.value(var, index)).collect()
}

/// What the scores are differences of, from the current rows and a fresh count of each cell.
fn weighted_cost(layout: &Layout, scores: &Scores) -> i32 {
    let fresh = Scores::new(layout, scores.indices.clone());
    let times = |demand: usize| match Demand::numbered(layout, demand) {
        Demand::AtMostOne(cell) => {
            let holders = layout.members[cell].iter().filter(|&&member| fresh.holds(member)).count();
            holders as i32 + layout.cells[cell].taken as i32 - 1
        }
        _ => 1,
    };
    fresh.violated.members().iter().map(|&demand| scores.weights[demand as usize] * times(demand as usize)).sum()
}

#[test]
fn scores_predict_every_move_while_weights_change() {
    let mut moves = 0;
    for ((seed, case), max_csp) in cases().flat_map(|case| [(case.clone(), false), (case, true)]) {
        let native = case.native();
        let problem = arcwise_constraints::load(&native, arcwise_interface::Goal::Satisfy).unwrap().unwrap();
        let Some(layout) = written_layout(&problem, max_csp).filter(|layout| !layout.free.is_empty()) else { continue };
        let (mut scores, mut random) = (Scores::new(&layout, vec![0; problem.domains.len()]), Random::new(seed));
        for _ in 0..30 {
            if let Some(at) = random.window(scores.violated.members().len(), 1).next() {
                scores.add_weight(&layout, scores.violated.members()[at] as usize, 1 + random.below(5) as i32);
            }
            let var = random.pick(&layout.free) as usize;
            let index = random.below(layout.domains[var].size() as usize);
            let score = scores.of_slot(layout.slot(var, index) as u32);
            assert!(score < BARRED / 2, "seed {seed}");
            let predicted = weighted_cost(&layout, &scores) + score - scores.of_slot(scores.slots[var]);
            scores.assign(&layout, var, index as u32);
            assert_eq!(weighted_cost(&layout, &scores), predicted, "seed {seed}");
            assert_eq!(scores.cost(&layout), Scores::new(&layout, scores.indices.clone()).cost(&layout), "seed {seed}");
            let violated = case.violated(&values(&layout, &scores.indices));
            assert_eq!(scores.cost(&layout) == 0, violated == 0, "seed {seed}");
            assert!(!max_csp || scores.cost(&layout) == violated, "seed {seed}");
            moves += 1;
        }
    }
    assert!(moves > 10_000);
}

/// Walks for a while, comparing each count with the rows. `violated` gives the cost from the values.
fn check_focused<C: Conflicts>(layout: &Layout, seed: u64, violated: impl Fn(&[i64]) -> u64) -> u64 {
    let count = layout.domains.len();
    let (mut random, mut record) = (Random::new(seed), Record::new(vec![0; count], u64::MAX));
    let mut context =
        Context { layout, random: &mut random, record: &mut record, statistics: &mut Statistics::default() };
    let mut walk = Focused::<C>::new(layout, vec![0; count]);
    for var in (0..count).cycle().take(50) {
        assert_eq!(walk.cost(layout), violated(&values(layout, &walk.indices)), "seed {seed}");
        let index = context.random.below(layout.domains[var].size() as usize);
        let mut changed = walk.indices.clone();
        changed[var] = index as u32;
        let conflicts = |index: u32| {
            walk.conflicts.digits(layout, var, &mut 0).fold(0, |count, digit| 2 * count + (digit >> index & 1))
        };
        let predicted = walk.cost(layout) + conflicts(changed[var]) - conflicts(walk.indices[var]);
        assert_eq!(predicted, violated(&values(layout, &changed)), "seed {seed}");
        if walk.conflicts.len() > 0 {
            walk.step(&mut context);
        }
    }
    context.statistics.nodes
}

#[test]
fn sparse_conflicts_count_violated_tables() {
    let mut moves = 0;
    for (seed, case) in cases() {
        let native = case.native();
        if let Some(layout) = written_layout(
            &arcwise_constraints::load(&native, arcwise_interface::Goal::Satisfy).unwrap().unwrap(),
            true,
        )
        .filter(focused::suits)
        {
            moves += check_focused::<Sparse>(&layout, seed, |values| case.violated(values));
        }
    }
    assert!(moves > 1000);
}

#[test]
fn dense_conflicts_count_pairs_of_variables_in_conflict() {
    let mut moves = 0;
    for seed in 0..30 {
        let case = binary_case(seed, [if seed % 2 == 0 { 5 } else { 60 }, 60, 64, 57, 33]);
        let native = case.native();
        let layout = written_layout(
            &arcwise_constraints::load(&native, arcwise_interface::Goal::Satisfy).unwrap().unwrap(),
            false,
        )
        .unwrap();
        assert!(Dense::suits(&layout));
        let constraints = case.constraints();
        moves += check_focused::<Dense>(&layout, seed, |values| {
            let violated = constraints.iter().filter(|constraint| !case.satisfies(constraint, values));
            let pairs = violated.map(|constraint| constraint.variables().iter().map(|var| 1 << var).sum());
            pairs.collect::<std::collections::BTreeSet<u32>>().len() as u64
        });
    }
    assert!(moves > 500);
}
