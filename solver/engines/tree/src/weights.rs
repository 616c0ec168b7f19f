//! What conflicts have taught about the variables, and which variables are still open.

use arcwise_model::Model;
use arcwise_model::propagators::Culprit;
use arcwise_state::domain::Var;
use arcwise_state::store::Store;

use super::Propagation;

/// The most variables to compare for one decision. Beyond it, choosing would cost more than it saves.
const MAX_CANDIDATES: usize = 4096;

pub struct Weights {
    /// The variables, with the `open` ones first. Those after them were fixed at some decision.
    vars: Vec<Var>,
    open: usize,
    /// Who takes the weight of each variable: itself, unless it only says whether an atom on another holds.
    heirs: Vec<Var>,
    /// `open` at each level.
    open_before: Vec<usize>,
    /// The weights of a variable's constraints, less those of binary ones whose other variable is not open.
    degrees: Vec<f64>,
    /// For each binary constraint, its weight for either variable.
    pair_weights: Vec<f64>,
    /// The other variable of each binary constraint, and the position of its weight for that one.
    neighbours: Vec<Vec<(Var, u32)>>,
    /// How often a decision on the variable failed at once, and how many there were.
    trials: Vec<(f64, f64)>,
}

impl Weights {
    /// `noise` breaks ties.
    pub fn new(model: &Model, propagation: &Propagation, mut noise: impl FnMut() -> f64) -> Self {
        let count = propagation.network.store.variable_count();
        let mut degrees: Vec<f64> = (0..count).map(|_| noise()).collect();
        let mut heirs: Vec<Var> = model.vars().collect();
        model.indicators.iter().for_each(|&(flag, source)| heirs[flag.position()] = heirs[source.position()]);
        let vars: Vec<Var> = model.vars().filter(|&var| heirs[var.position()] == var).collect();
        let mut neighbours = vec![Vec::new(); count];
        for (pair, &[x, y]) in (0..).zip(&propagation.pairs) {
            neighbours[x.position()].push((y, 2 * pair + 1));
            neighbours[y.position()].push((x, 2 * pair));
        }
        let scopes = propagation.pairs.as_flattened().iter().chain(propagation.scopes.iter().flatten()).copied();
        scopes.chain(propagation.clauses.occurrences()).for_each(|var| degrees[var.position()] += 1.0);
        Weights {
            open: vars.len(),
            vars,
            heirs,
            open_before: Vec::new(),
            degrees,
            pair_weights: vec![1.0; 2 * propagation.pairs.len()],
            neighbours,
            trials: vec![(0.5, 1.0); count],
        }
    }

    /// All variables that may be open, and those that are known to be fixed.
    pub fn open_and_closed(&self) -> (&[Var], &[Var]) {
        self.vars.split_at(self.open)
    }

    /// Variables that were open when the level began; none only if all were fixed.
    #[inline(always)]
    pub fn candidates(&self) -> &[Var] {
        &self.vars[self.open.saturating_sub(MAX_CANDIDATES)..self.open]
    }

    #[inline(always)]
    pub fn degree(&self, var: Var) -> f64 {
        self.degrees[var.position()]
    }

    #[inline(always)]
    pub fn failure_rate(&self, var: Var) -> f64 {
        let (failures, trials) = self.trials[var.position()];
        failures / trials
    }

    /// Closes the fixed variables, before a decision.
    #[inline(always)]
    pub fn begin_level(&mut self, store: &mut Store) {
        let mut at = self.open;
        while at > 0 && self.open - at < MAX_CANDIDATES {
            at -= 1;
            let var = self.vars[at];
            if store.is_fixed(var) {
                self.open -= 1;
                self.vars.swap(at, self.open);
                self.reweigh_neighbours(var, -1.0);
                store.work += 10 + 2 * self.neighbours[var.position()].len() as u64;
            }
        }
        store.work += 40 + 4 * (self.open - at) as u64;
        self.open_before.push(self.open);
    }

    /// Returns to the variables that were open when `level` was left.
    #[inline(always)]
    pub fn backtrack(&mut self, level: usize) {
        let Some(&open) = self.open_before.get(level) else { return };
        for at in self.open..open {
            self.reweigh_neighbours(self.vars[at], 1.0);
        }
        self.open = open;
        self.open_before.truncate(level);
    }

    #[inline(always)]
    fn reweigh_neighbours(&mut self, var: Var, sign: f64) {
        for &(other, weight) in &self.neighbours[var.position()] {
            self.degrees[other.position()] += sign * self.pair_weights[weight as usize];
        }
    }

    #[inline(always)]
    pub fn note_trial(&mut self, var: Var, failed: bool) {
        let (failures, trials) = &mut self.trials[var.position()];
        *failures += f64::from(u8::from(failed));
        *trials += 1.0;
    }

    /// Weighs the failed constraint's variables the more, the fewer are open and the fewer values each
    /// has: the ca.cd refinement (Wattez et al., ICTAI 2019).
    #[inline(always)]
    pub fn note_conflict(&mut self, propagation: &Propagation) {
        let store = &propagation.network.store;
        let size = |var| f64::from(store.size(var).min(1 << 30) as i32);
        if let (None, Culprit::Binary(pair)) = (propagation.failed_clause, propagation.network.culprit) {
            // Neither variable is closed, or the constraint would be entailed.
            for (side, var) in propagation.pairs[pair].into_iter().enumerate() {
                self.pair_weights[2 * pair + side] += 2.0 / size(var);
                self.degrees[var.position()] += 2.0 / size(var);
            }
        } else {
            let mut open = 1.0;
            propagation.for_each_culprit(|var| open += f64::from(u8::from(!store.is_fixed(var))));
            propagation.for_each_culprit(|var| {
                let heir = self.heirs[var.position()];
                self.degrees[heir.position()] += 4.0 / open / size(heir);
            });
        }
    }
}
