//! Drives propagation alone, for the benchmark of the kernels.

use arcwise_format::Native;
use arcwise_interface::{Goal, Options, Technique};
use arcwise_model::propagators::Propagation;
use arcwise_model::tabulate::Tabulator;
use arcwise_presolve::compile;
use arcwise_state::domain::Var;
use arcwise_state::kernels::Kernels;

pub struct Probe<'a> {
    propagation: Propagation<'a>,
    rng: fastrand::Rng,
}

impl<'a> Probe<'a> {
    /// For an instance of tables. `None` if propagation refutes it.
    pub fn new(native: &'a Native, is_portable: bool) -> Option<Self> {
        let kernels = if is_portable { Kernels::PORTABLE } else { Kernels::detect() };
        let options = Options::of(Goal::Count, &[Technique::Throttling]);
        let model = compile(
            &arcwise_constraints::load(native, Goal::Count).ok()??,
            &mut Tabulator::new(kernels),
            &options,
            1 << 30,
        );
        let (mut propagation, outcome) = Propagation::new(&model, kernels, 1 << 30);
        outcome.and_then(|()| propagation.run()).ok()?;
        Some(Probe { propagation, rng: fastrand::Rng::with_seed(1) })
    }

    /// Removes about half the values of so many random variables, propagates and backtracks.
    pub fn shake(&mut self, variables: usize) {
        let store = &mut self.propagation.network.store;
        store.memory.push_level();
        let mut halve = |_| store.keep(Var::at(self.rng.usize(..store.variable_count())), 0, self.rng.u64(..));
        _ = (0..variables).try_for_each(&mut halve).and_then(|()| self.propagation.run());
        self.propagation.network.backtrack(0);
    }

    pub fn revisions(&self) -> u64 {
        self.propagation.network.arcs.revisions
    }

    pub fn mask_words(&self) -> u64 {
        self.propagation.network.store.mask_words
    }
}
