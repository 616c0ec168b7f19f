//! What to decide next. The variable and value orders take turns across restarts.

use super::Propagation;
use crate::bits;
use crate::domain::{Value, Var};
use crate::model::Atom;
use crate::propagators::Culprit;
use crate::store::Store;

/// The most variables to compare for one decision. Beyond it, choosing would cost more than it saves.
const MAX_CANDIDATES: usize = 4096;

/// An interval with more values is split, where a smaller one is tried at a bound.
const MAX_ENUMERATED: u64 = 64;

#[derive(Clone, Copy, PartialEq)]
enum VariableOrder {
    /// dom/wdeg (Boussemart et al., ECAI 2004).
    WeightedDegree,
    /// The failure rate of deciding on the variable, over its size (Li et al., CP 2021).
    FailureRate,
}

#[derive(Clone, Copy, PartialEq)]
enum ValueOrder {
    Least,
    Greatest,
    /// That of the deepest node so far.
    Deepest,
    Random,
}

const VARIABLE_ORDERS: [VariableOrder; 3] =
    [VariableOrder::WeightedDegree, VariableOrder::WeightedDegree, VariableOrder::FailureRate];
const VALUE_ORDERS: [ValueOrder; 4] =
    [ValueOrder::Least, ValueOrder::Greatest, ValueOrder::Random, ValueOrder::Deepest];

pub struct Heuristics {
    /// The variables, with the `open` ones first. Those after them were fixed at some decision.
    vars: Vec<Var>,
    open: usize,
    /// `open` at each level.
    open_before: Vec<usize>,
    /// The weights of a variable's constraints, less those of binary ones whose other variable is not open.
    degrees: Vec<f32>,
    pair_weights: Vec<f32>,
    /// The other variable and the number of each binary constraint.
    neighbours: Vec<Vec<(Var, u32)>>,
    /// How often a decision on the variable failed at once, and how many there were.
    trials: Vec<(f32, f32)>,
    /// The variable whose decision failed last, which goes first until one succeeds (Lecoutre et al., 2009).
    last_conflict: Option<Var>,
    deepest: Vec<Option<Value>>,
    fewest_open: usize,
    restarts: usize,
    rng: fastrand::Rng,
}

impl Heuristics {
    pub fn new(propagation: &Propagation, seed: u64) -> Self {
        let count = propagation.network.store.variable_count();
        let (mut degrees, mut neighbours) = (vec![0.0; count], vec![Vec::new(); count]);
        for (pair, &[x, y]) in propagation.pairs.iter().enumerate() {
            neighbours[x.position()].push((y, pair as u32));
            neighbours[y.position()].push((x, pair as u32));
        }
        let scopes = propagation.pairs.as_flattened().iter().chain(propagation.scopes.iter().flatten()).copied();
        scopes.chain(propagation.clauses.occurrences()).for_each(|var| degrees[var.position()] += 1.0);
        let mut rng = fastrand::Rng::with_seed(seed);
        if seed != 0 {
            degrees.iter_mut().for_each(|degree| *degree += rng.f32());
        }
        Heuristics {
            vars: (0..count).map(Var::at).collect(),
            open: count,
            open_before: Vec::new(),
            degrees,
            pair_weights: vec![1.0; propagation.pairs.len()],
            neighbours,
            trials: vec![(0.5, 1.0); count],
            last_conflict: None,
            deepest: vec![None; count],
            fewest_open: count,
            restarts: 0,
            rng,
        }
    }

    /// The next decision and the share of the space that it covers, or `None` if every variable is fixed.
    /// The caller then starts a new level.
    #[inline(always)]
    pub fn choose(&mut self, store: &mut Store) -> Option<(Atom, f64)> {
        self.close_fixed(store);
        self.open_before.push(self.open);
        if self.open < self.fewest_open && self.restarts > 0 {
            self.fewest_open = self.open;
            self.vars[self.open..].iter().for_each(|&var| self.deepest[var.position()] = Some(store.min(var)));
            store.work += 3 * (self.vars.len() - self.open) as u64;
        }
        let var = self.last_conflict.filter(|&var| !store.is_fixed(var)).or_else(
            #[inline(always)]
            || self.best_variable(store),
        )?;
        Some(self.decision(var, store))
    }

    /// As [`Heuristics::choose`], but no variable from `limit` on is decided while an earlier one is open.
    pub fn choose_before(&mut self, limit: Var, store: &mut Store) -> Option<(Atom, f64)> {
        let chosen = self.choose(store)?;
        let mut earlier = self.vars[..self.open].iter().copied().filter(|&var| var < limit && !store.is_fixed(var));
        let replacement = if chosen.0.var < limit { None } else { earlier.next() };
        Some(replacement.map_or(chosen, |var| self.decision(var, store)))
    }

    #[inline(always)]
    fn close_fixed(&mut self, store: &mut Store) {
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
    }

    #[inline(always)]
    fn reweigh_neighbours(&mut self, var: Var, sign: f32) {
        for &(other, pair) in &self.neighbours[var.position()] {
            self.degrees[other.position()] += sign * self.pair_weights[pair as usize];
        }
    }

    #[inline(always)]
    fn best_variable(&self, store: &Store) -> Option<Var> {
        let by_rate = VARIABLE_ORDERS[self.restarts % VARIABLE_ORDERS.len()] == VariableOrder::FailureRate;
        let mut best = (f32::NEG_INFINITY, None);
        for &var in &self.vars[self.open.saturating_sub(MAX_CANDIDATES)..self.open] {
            let (failures, trials) = self.trials[var.position()];
            let weight = if by_rate { failures / trials } else { self.degrees[var.position()] };
            let score = weight / store.size(var).min(1 << 30) as i32 as f32;
            if score > best.0 {
                best = (score, Some(var));
            }
        }
        best.1
    }

    #[inline(always)]
    fn decision(&mut self, var: Var, store: &Store) -> (Atom, f64) {
        let (min, max, size) = (store.min(var), store.max(var), store.size(var));
        let value = match VALUE_ORDERS[self.restarts % VALUE_ORDERS.len()] {
            ValueOrder::Least => min,
            ValueOrder::Greatest => max,
            ValueOrder::Deepest => {
                self.deepest[var.position()].filter(|&value| store.contains(var, value)).unwrap_or(min)
            }
            ValueOrder::Random => {
                match bits::of(store.indices(var)).nth(self.rng.u32(..size.min(1 << 16) as u32) as usize) {
                    Some(index) => store.value(var, index),
                    None => min,
                }
            }
        };
        let middle = min.wrapping_add_unsigned(max.abs_diff(min) / 2 - u64::from(size % 2 == 1));
        match size {
            _ if store.is_listed(var) => (var.equal(value), 1.0 / size as f64),
            ..=MAX_ENUMERATED if value == min => (var.at_most(min), 1.0 / size as f64),
            ..=MAX_ENUMERATED if value == max => (var.at_least(max), 1.0 / size as f64),
            _ if value <= middle => (var.at_most(middle), 0.5),
            _ => (var.at_least(middle + 1), 0.5),
        }
    }

    #[inline(always)]
    pub fn note_trial(&mut self, var: Var, failed: bool) {
        let (failures, trials) = &mut self.trials[var.position()];
        *failures += f32::from(u8::from(failed));
        *trials += 1.0;
        self.last_conflict = failed.then_some(var);
    }

    /// A binary constraint that fails has both its variables open, as any other is already entailed.
    #[inline(always)]
    pub fn note_conflict(&mut self, propagation: &Propagation) {
        if let (None, Culprit::Binary(pair)) = (propagation.failed_clause, propagation.network.culprit) {
            self.pair_weights[pair] += 1.0;
        }
        propagation.for_each_culprit(|var| self.degrees[var.position()] += 1.0);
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

    pub fn restart(&mut self) {
        self.restarts += 1;
        self.last_conflict = None;
        if self.restarts.is_multiple_of(4 * VALUE_ORDERS.len()) {
            self.fewest_open = self.vars.len();
        }
    }
}
