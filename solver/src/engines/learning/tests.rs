use arcwise_hunt::Case;

use super::{Finding, Learner};
use crate::engines::{Exchange, Task};
use crate::problem::Problem;
use crate::state::domain::Var;
use crate::state::kernels::Kernels;
use crate::{Goal, Options, Statistics};

#[test]
fn a_true_atom_of_any_kind_can_be_imported_and_loses_no_solution() {
    let options = Options { goal: Goal::Count, ..Options::default() };
    let mut without_literal = 0;
    for seed in 0..300 {
        let case = Case::random(seed, 4);
        let (native, mut expected) = (case.native(), case.solutions());
        if !(1..200).contains(&expected.len()) {
            continue;
        }
        let problem = Problem::load(&native, Goal::Satisfy).unwrap().unwrap();
        let task = Task::new(problem, &options, Kernels::PORTABLE, 1 << 26, 0);
        let Some(mut learner) = Learner::of(&task, task.memory) else { continue };
        for var in (0..case.domains.len()).map(Var::at) {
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
            found.push(values[..case.domains.len()].to_vec());
            learner.exclude(&values[..case.domains.len()]);
        }
        [&mut found, &mut expected].into_iter().for_each(|solutions| solutions.sort());
        assert_eq!(found, expected, "seed {seed}");
    }
    assert!(without_literal > 50, "only {without_literal} atoms have no literal");
}
