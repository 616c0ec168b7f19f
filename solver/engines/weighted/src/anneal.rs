//! Simulated annealing on a network. Each value's cost beside the other variables' values is kept up to date, and a
//! forbidden tuple costs its function's penalty, which grows while the function stays violated.

use arcwise_search::Work;
use fastrand::Rng;

use super::network::{Cost, FORBIDDEN, Index, Network};

/// The temperature starts at this part of a great cost, and ends at this part of a small one.
const HOT: f64 = 0.5;
const COLD: f64 = 0.1;
/// A cost is great or small if one function in so many goes beyond it.
const QUANTILE: usize = 10;
/// Sweeps after the last temperature, to repair what is still violated.
const REPAIRS: u32 = 64;

pub struct Annealer {
    assignment: Vec<Index>,
    /// What each value of each variable would cost, with the penalties.
    scores: Vec<Vec<Cost>>,
    /// For each function.
    penalties: Vec<Cost>,
    max_penalty: Cost,
    /// The present cost of each function, the sum of all that is finite, and how many are not.
    costs: Vec<Cost>,
    total: Cost,
    violated: usize,
    range: (f64, f64),
    temperature: f64,
    cooling: f64,
    sweeps_left: u32,
    next_var: usize,
    /// The best assignment of this run.
    best: Option<(Vec<Index>, Cost)>,
    work: Work,
}

impl Annealer {
    /// The work of a sweep that changes every variable.
    pub fn sweep_work(network: &Network) -> Work {
        let of_function = |function: &super::network::Function| {
            let values: Work = function.scope.iter().map(|&var| network.size(var) as Work).sum();
            values * function.scope.len() as Work * function.formula.as_ref().map_or(1, |formula| formula.work())
        };
        network.functions.iter().map(of_function).sum()
    }

    pub fn new(network: &Network) -> Self {
        let (mut least, mut most) = (Vec::new(), Vec::new());
        for table in network.functions.iter().map(|function| &function.table).chain(&network.unary) {
            let finite = || table.iter().copied().filter(|&cost| cost > 0 && cost != FORBIDDEN);
            least.extend(finite().min());
            most.extend(finite().max());
        }
        least.sort_unstable();
        most.sort_unstable_by(|a, b| b.cmp(a));
        let quantile = |costs: &[Cost]| costs.get(costs.len() / QUANTILE).map_or(1.0, |&cost| cost as f64);
        let mut annealer = Annealer {
            assignment: vec![0; network.vars().len()],
            scores: network.unary.clone(),
            penalties: vec![0; network.functions.len()],
            max_penalty: (1 << 61) / (1 + network.on.iter().map(Vec::len).max().unwrap_or(0) as Cost),
            costs: Vec::new(),
            total: network.constant,
            violated: 0,
            range: (HOT * quantile(&most), COLD * quantile(&least)),
            temperature: 0.0,
            cooling: 0.0,
            sweeps_left: 0,
            next_var: 0,
            best: None,
            work: 2 * network.volume(),
        };
        network.vars().for_each(|var| annealer.total += network.unary[var][0]);
        annealer.costs = vec![0; network.functions.len()];
        for id in 0..network.functions.len() {
            annealer.count(network, id, usize::MAX, 1);
            annealer.reprice(network, id);
        }
        annealer
    }

    /// Starts a run of 2 to the power `length` sweeps.
    pub fn reheat(&mut self, network: &Network, length: u32) {
        let (hot, cold) = self.range;
        (self.temperature, self.sweeps_left, self.best) = (hot, (1 << length) + REPAIRS, None);
        self.cooling = (0..length).fold(cold / hot, |ratio, _| ratio.sqrt());
        for id in 0..self.penalties.len() {
            self.set_penalty(network, id, self.penalties[id] / 2);
        }
    }

    /// Goes on for about `budget`, and returns the work done.
    pub fn run(&mut self, network: &Network, budget: Work, rng: &mut Rng) -> Work {
        while self.work < budget && !self.is_finished() {
            self.resample(network, self.next_var, rng);
            self.next_var += 1;
            if self.next_var == self.assignment.len() {
                self.end_sweep(network);
            }
        }
        std::mem::take(&mut self.work)
    }

    pub fn is_finished(&self) -> bool {
        self.sweeps_left == 0
    }

    pub fn best(&self) -> Option<&(Vec<Index>, Cost)> {
        self.best.as_ref()
    }

    /// Slice sampling: any value will do that costs at most a random margin more than the present one.
    fn resample(&mut self, network: &Network, var: usize, rng: &mut Rng) {
        // Minus the binary logarithm of a uniform number, linear between powers of two.
        let word = rng.u32(1..);
        let margin =
            f64::from(word.leading_zeros()) + 2.0 - f64::from(word << word.leading_zeros()) / f64::from(1u32 << 31);
        let (scores, old) = (&self.scores[var], self.assignment[var]);
        let ceiling = scores[old as usize].saturating_add((margin * self.temperature) as Cost);
        let count = scores.iter().filter(|&&score| score <= ceiling).count() as u32;
        self.work += 20 + scores.len() as Work;
        if count > 1 {
            let new = (0..).zip(scores).filter(|&(_, &score)| score <= ceiling).nth(rng.u32(..count) as usize);
            if let Some((new, _)) = new.filter(|&(new, _)| new != old) {
                self.change(network, var, new);
            }
        }
    }

    fn change(&mut self, network: &Network, var: usize, new: Index) {
        network.on[var].iter().for_each(|&id| self.count(network, id, var, -1));
        let old = std::mem::replace(&mut self.assignment[var], new);
        self.total += network.unary[var][new as usize] - network.unary[var][old as usize];
        for &id in &network.on[var] {
            self.count(network, id, var, 1);
            self.reprice(network, id);
        }
    }

    /// Adds a function to the scores of its variables other than `skipped`, or with a `sign` of -1 takes it off.
    #[inline(always)]
    fn count(&mut self, network: &Network, id: usize, skipped: usize, sign: Cost) {
        let (function, penalty, assignment) = (&network.functions[id], self.penalties[id], &self.assignment);
        let priced = |cost: Cost| sign * if cost == FORBIDDEN { penalty } else { cost };
        if let Some(formula) = &function.formula {
            for &var in function.scope.iter().filter(|&&var| var != skipped) {
                for (index, score) in (0..).zip(&mut self.scores[var]) {
                    *score +=
                        priced(network.cost_of(function, |other| if other == var { index } else { assignment[other] }));
                    self.work += formula.work();
                }
            }
            return;
        }
        let cell = function.scope.iter().fold(0, |cell, &var| cell * network.size(var) + assignment[var] as usize);
        let mut stride = 1;
        for &var in function.scope.iter().rev() {
            let scores = &mut self.scores[var];
            if var != skipped {
                let line = &function.table[cell - assignment[var] as usize * stride..];
                scores.iter_mut().enumerate().for_each(|(index, score)| *score += priced(line[index * stride]));
                self.work += 16 + 2 * scores.len() as Work;
            }
            stride *= scores.len();
        }
    }

    #[inline(always)]
    fn reprice(&mut self, network: &Network, id: usize) {
        let new = network.cost_of(&network.functions[id], |var| self.assignment[var]);
        let old = std::mem::replace(&mut self.costs[id], new);
        if old == FORBIDDEN {
            self.violated -= 1
        } else {
            self.total -= old
        }
        if new == FORBIDDEN { self.violated += 1 } else { self.total += new }
    }

    fn set_penalty(&mut self, network: &Network, id: usize, penalty: Cost) {
        if penalty != self.penalties[id] {
            self.count(network, id, usize::MAX, -1);
            self.penalties[id] = penalty.min(self.max_penalty);
            self.count(network, id, usize::MAX, 1);
        }
    }

    fn end_sweep(&mut self, network: &Network) {
        (self.next_var, self.sweeps_left) = (0, self.sweeps_left - 1);
        self.temperature *= self.cooling;
        if self.violated > 0 {
            let rise = 1 + (self.temperature as Cost).min(self.max_penalty);
            for id in 0..self.costs.len() {
                if self.costs[id] == FORBIDDEN {
                    self.set_penalty(network, id, self.penalties[id] + self.penalties[id] / 4 + rise);
                }
            }
            self.work += self.costs.len() as Work;
            return;
        }
        if self.best.as_ref().is_none_or(|&(_, best)| self.total < best) {
            self.best = Some((self.assignment.clone(), self.total));
        }
        if self.sweeps_left <= REPAIRS {
            self.sweeps_left = 0;
        }
    }
}
