use arcwise_hunt::Case;
use arcwise_interface::{Goal, Options, Statistics};
use arcwise_search::{Context, Exchange};
use arcwise_state::domain::Var;
use arcwise_state::kernels::Kernels;

use super::{Finding, Learner};

#[test]
fn a_true_atom_of_any_kind_can_be_imported_and_loses_no_solution() {
    let options = Options::of(Goal::Count, &[]);
    let mut without_literal = 0;
    for seed in 0..300 {
        let case = Case::random(seed, 4);
        let (native, mut expected) = (case.native(), case.solutions());
        if !(1..200).contains(&expected.len()) {
            continue;
        }
        let problem = arcwise_constraints::load(&native, Goal::Satisfy).unwrap().unwrap();
        let context = Context::new(problem, &options, Kernels::PORTABLE, 1 << 26, 0);
        let Ok(mut learner) = Learner::of(&context, context.memory, false) else { continue };
        for var in (0..case.domain_sizes().len()).map(Var::at) {
            let taken = || expected.iter().map(|solution| solution[var.position()]);
            let (min, max) = (taken().min().unwrap(), taken().max().unwrap());
            let atoms = [var.at_least(min), var.at_most(max), var.unequal(max + 1)];
            for atom in atoms.into_iter().chain((min == max).then(|| var.equal(min))) {
                without_literal += u32::from(!learner.coding.can_state(atom));
                learner.import(&[atom], 0);
            }
        }
        let (mut found, mut exchange) = (Vec::new(), Exchange::default());
        while let Some(Finding::Solution(values)) = learner.run(1 << 40, &mut exchange, &mut Statistics::default()) {
            found.push(values[..case.domain_sizes().len()].to_vec());
            learner.exclude(&values[..case.domain_sizes().len()]);
        }
        [&mut found, &mut expected].into_iter().for_each(|solutions| solutions.sort());
        assert_eq!(found, expected, "seed {seed}");
    }
    assert!(without_literal > 50, "only {without_literal} atoms have no literal");
}
