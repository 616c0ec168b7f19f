//! What to decide next. The variable and value orders take turns across restarts.

use arcwise_model::{Atom, Model};
use arcwise_state::bits;
use arcwise_state::domain::{Value, Var};
use arcwise_state::store::Store;

use super::weights::Weights;
use super::{Propagation, value_order};

/// An interval with more values is split, where a smaller one is tried at a bound.
const MAX_ENUMERATED: u64 = 64;

#[derive(Clone, Copy, PartialEq)]
enum VariableOrder {
    /// dom/wdeg (Boussemart et al., ECAI 2004).
    WeightedDegree,
    /// The same, but a variable whose decision failed goes first until one succeeds (Lecoutre et al., 2009).
    LastConflict,
    /// The failure rate of deciding on the variable, over its size (Li et al., CP 2021).
    FailureRate,
    /// The least minimum first and at that minimum, as when a schedule is built from left to right.
    Earliest,
}

#[derive(Clone, Copy, PartialEq)]
enum ValueOrder {
    /// The value that the constraints allow most, or else the least.
    Promising,
    Greatest,
    Random,
    /// That of the deepest node so far.
    Deepest,
}

/// The lengths have no common factor, so that every pair of orders comes up.
const VARIABLE_ORDERS: [VariableOrder; 4] = [
    VariableOrder::WeightedDegree,
    VariableOrder::LastConflict,
    VariableOrder::WeightedDegree,
    VariableOrder::FailureRate,
];
const VALUE_ORDERS: [ValueOrder; 5] =
    [ValueOrder::Promising, ValueOrder::Greatest, ValueOrder::Promising, ValueOrder::Random, ValueOrder::Deepest];

/// The runs that use [`VariableOrder::Earliest`]. It succeeds soon or not at all.
const EARLIEST_RUNS: [usize; 2] = [2, 22];

pub struct Heuristics {
    pub weights: Weights,
    promises: Vec<Vec<f32>>,
    /// For a variable of the cost, whether its greatest value is its cheapest.
    cheap_ends: Vec<Option<bool>>,
    orders: (VariableOrder, ValueOrder),
    last_conflict: Option<Var>,
    deepest: Vec<Option<Value>>,
    /// The best solution, if there is one to improve on.
    best: Vec<Value>,
    fewest_open: usize,
    restarts: usize,
    rng: fastrand::Rng,
}

impl Heuristics {
    pub fn new(model: &Model, propagation: &Propagation, seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut cheap_ends = vec![None; model.domains.len()];
        model.objective.terms.iter().for_each(|&(weight, var)| cheap_ends[var.position()] = Some(weight < 0));
        Heuristics {
            weights: Weights::new(model, propagation, || if seed == 0 { 0.0 } else { rng.f64() }),
            promises: value_order::scores(model),
            cheap_ends,
            orders: (VARIABLE_ORDERS[0], VALUE_ORDERS[0]),
            last_conflict: None,
            deepest: vec![None; model.domains.len()],
            best: Vec::new(),
            // The first run notes no depths: on a large easy instance it would do so at every node.
            fewest_open: 0,
            restarts: 0,
            rng,
        }
    }

    /// The next decision and the fraction of the space that it covers, or `None` if every variable is fixed.
    /// The caller then starts a new level.
    #[inline(always)]
    pub fn choose(&mut self, store: &mut Store) -> Option<(Atom, f64)> {
        self.weights.begin_level(store);
        let (open, closed) = self.weights.open_and_closed();
        if open.len() + open.len() / 64 < self.fewest_open {
            self.fewest_open = open.len();
            closed.iter().for_each(|&var| self.deepest[var.position()] = Some(store.min(var)));
            store.work += 3 * closed.len() as u64;
        }
        let var = match self.last_conflict {
            Some(var) if !store.is_fixed(var) => var,
            _ => self.best_variable(store)?,
        };
        Some(self.decision(var, store))
    }

    /// As [`Heuristics::choose`], but no variable from `limit` on is decided while an earlier one is open.
    pub fn choose_before(&mut self, limit: Var, store: &mut Store) -> Option<(Atom, f64)> {
        let chosen = self.choose(store)?;
        let mut earlier =
            self.weights.open_and_closed().0.iter().copied().filter(|&var| var < limit && !store.is_fixed(var));
        let replacement = if chosen.0.var < limit { None } else { earlier.next() };
        Some(replacement.map_or(chosen, |var| self.decision(var, store)))
    }

    /// The best of these open variables by dom/wdeg, whichever order this run uses.
    pub fn by_degree(&self, open: impl Iterator<Item = Var>, store: &Store) -> Option<Var> {
        let score = |var: Var| self.weights.degree(var) / store.size(var) as f64;
        open.reduce(|best, var| if score(var) > score(best) { var } else { best })
    }

    #[inline(always)]
    fn best_variable(&self, store: &Store) -> Option<Var> {
        let candidates = self.weights.candidates().iter().copied();
        if self.orders.0 == VariableOrder::Earliest {
            return candidates.min_by_key(|&var| (store.min(var), store.max(var)));
        }
        let mut best = (f64::NEG_INFINITY, None);
        for var in candidates {
            let by_rate = self.orders.0 == VariableOrder::FailureRate;
            let weight = if by_rate { self.weights.failure_rate(var) } else { self.weights.degree(var) };
            let score = weight / f64::from(store.size(var).min(1 << 30) as i32);
            if score > best.0 {
                best = (score, Some(var));
            }
        }
        best.1
    }

    #[inline(always)]
    fn decision(&mut self, var: Var, store: &Store) -> (Atom, f64) {
        let (min, max, size) = (store.min(var), store.max(var), store.size(var));
        let value = self.value(var, store).unwrap_or(min);

        match size {
            _ if store.is_listed(var) => (var.equal(value), 1.0 / size as f64),
            ..=MAX_ENUMERATED if value == max => (var.at_least(max), 1.0 / size as f64),
            ..=MAX_ENUMERATED if value == min => (var.at_most(min), 1.0 / size as f64),
            _ if self.orders.0 == VariableOrder::Earliest => (var.at_most(min), 1.0 / size as f64),
            _ => {
                let half = lower_half(var, store);
                (if half.holds_for(value) { half } else { !half }, 0.5)
            }
        }
    }

    /// `None` stands for the least.
    #[inline(always)]
    fn value(&mut self, var: Var, store: &Store) -> Option<Value> {
        if let Some(&value) = self.best.get(var.position()).filter(|&&value| store.contains(var, value)) {
            return Some(value);
        }
        if let (Some(is_greatest), ValueOrder::Promising) = (self.cheap_ends[var.position()], self.orders.1) {
            return is_greatest.then(|| store.max(var));
        }
        let (mut indices, scores) = (bits::of(store.indices(var)), &self.promises[var.position()]);
        let index = match self.orders {
            (VariableOrder::Earliest, _) => None,
            (_, ValueOrder::Greatest) => return Some(store.max(var)),
            (_, ValueOrder::Deepest) => {
                return self.deepest[var.position()].filter(|&value| store.contains(var, value));
            }
            (_, ValueOrder::Random) => indices.nth(self.rng.u32(..store.size(var).min(1 << 16) as u32) as usize),
            (_, ValueOrder::Promising) if scores.is_empty() => None,
            (_, ValueOrder::Promising) => indices.reduce(|a, b| if scores[b] > scores[a] { b } else { a }),
        };
        index.map(|index| store.value(var, index))
    }

    #[inline(always)]
    pub fn note_trial(&mut self, var: Var, failed: bool) {
        self.weights.note_trial(var, failed);
        self.last_conflict = (failed && self.orders.0 == VariableOrder::LastConflict).then_some(var);
    }

    pub fn follow(&mut self, best: &[Value]) {
        self.best = best.to_vec();
    }

    pub fn restart(&mut self) {
        if self.restarts.is_multiple_of(VARIABLE_ORDERS.len() * VALUE_ORDERS.len()) {
            self.fewest_open = self.deepest.len();
        }
        self.restarts += 1;
        self.last_conflict = None;
        self.orders =
            (VARIABLE_ORDERS[self.restarts % VARIABLE_ORDERS.len()], VALUE_ORDERS[self.restarts % VALUE_ORDERS.len()]);
        if EARLIEST_RUNS.contains(&self.restarts) {
            self.orders.0 = VariableOrder::Earliest;
        }
    }
}

/// The atom that keeps the lower half of an open variable's values.
pub fn lower_half(var: Var, store: &Store) -> Atom {
    let middle = (store.size(var) - 2) / 2;
    let index = store.is_listed(var).then(|| bits::of(store.indices(var)).nth(middle as usize)).flatten();
    var.at_most(index.map_or(store.min(var).wrapping_add_unsigned(middle), |index| store.value(var, index)))
}
