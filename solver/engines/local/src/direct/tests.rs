use arcwise_check::Checker;
use arcwise_hunt::Case;

use super::*;
use crate::tests::start;

fn measured<'a>(problem: &Problem<'a>, values: &[Value]) -> State<'a> {
    let mut state = State::new(problem, &problem.domains, &Permutations::among(&[], &problem.domains), values.to_vec());
    while state.measure_next() {}
    state
}

#[test]
fn weighed_and_committed_moves_agree_with_recomputation() {
    let mut moves = 0;
    for seed in 0..600 {
        let native = Case::random(seed, 8).native();
        let problem = arcwise_constraints::load(&native, arcwise_interface::Goal::Satisfy).unwrap().unwrap();
        let values = problem.domains.iter().map(|domain| domain.min()).collect();
        let permutations = Permutations::among(&[], &problem.domains);
        let mut walk = Direct::new(&problem, &start(&problem.domains, true, 0), &permutations, values);
        while walk.state.measure_next() {}
        let total = |state: &State| state.distances.iter().map(|&distance| penalty(distance)).sum::<i64>();
        for constraint in (0..problem.constraints.len()).cycle().take(30) {
            walk.propose(constraint);
            let Some(chosen) = walk.random.window(walk.moves.len(), 1).next() else { continue };
            let predicted = total(&walk.state) + walk.state.weigh(&walk.moves[chosen], |_, distance| penalty(distance));
            walk.state.commit(&walk.moves[chosen]);
            assert_eq!(total(&walk.state), predicted, "seed {seed}");
            assert_eq!(walk.state.distances, measured(&problem, &walk.state.values).distances, "seed {seed}");
            let violated = Checker::new(&native).evaluate(&walk.state.values).map(|evaluation| evaluation.violated);
            assert_eq!(violated, Ok(walk.state.violated.members().len() as u64), "seed {seed}");
            moves += 1;
        }
    }
    assert!(moves > 5000);
}
