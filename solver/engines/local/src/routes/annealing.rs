//! Ruin and recreate under simulated annealing, in ever longer cycles. Excess and side constraints have prices, which
//! rise while the plan violates them and fall while it does not.

use std::rc::Rc;

use arcwise_search::Work;

use super::network::Network;
use super::plan::Plan;
use super::recreate::Recreator;
use super::referee::Referee;
use super::ruin::ruin;
use crate::random::Random;

/// The steps at one temperature and one set of prices.
const BATCH: u32 = 100;
/// The first cycle has a batch for so many customers, and each is twice as long: an early answer, or less time lost.
const CUSTOMERS_PER_BATCH: usize = 8;
/// A cycle starts at this part of what a step usually loses, and cools to this part of that: a new start, or polish.
const HOT: f64 = 0.25;
const COLD: f64 = 0.02;
/// The part of its steps in which the plan should meet a dimension. Less crosses more barriers, and reports less often.
const FEASIBLE_PART: f64 = 0.6;
const PRICE_CHANGE: f64 = 1.15;
/// What a violated side constraint costs at first, in longest arcs. No detour of a few customers should cost more.
const SIDE_PRICE: f64 = 20.0;
/// How far a price may move from its first value, either way. A forbidden arc counts for so much too.
const PRICE_RANGE: f64 = 1e6;
/// What a unit of length counts for where it is no part of the cost, and only breaks ties.
const GUIDE_WEIGHT: f64 = 0.05;

pub struct Annealing {
    plan: Plan,
    recreator: Recreator,
    random: Random,
    removed: Vec<u32>,
    /// One for each dimension, and a last for the side constraints. Likewise the steps of this batch that met it.
    prices: Vec<f64>,
    met: Vec<u32>,
    /// The penalty of the plan's side constraints, and the cost of its other terms.
    side: (f64, f64),
    /// What the steps of this cycle's first batch have lost.
    losses: Vec<f64>,
    temperature: f64,
    cooling: f64,
    steps: u32,
    /// This cycle has 2 to this power batches.
    doublings: u32,
    batches_left: u64,
    routes: usize,
}

impl Annealing {
    pub fn new(network: Rc<Network>, mut random: Random, referee: &mut Referee) -> Annealing {
        let mut prices = vec![1.0 + network.longest as f64; network.dimensions().len()];
        prices.push(SIDE_PRICE * (1.0 + network.longest as f64));
        let recreator = Recreator::new(&network);
        let plan = recreator.construct(&network, &mut random);
        let mut annealing = Annealing {
            plan,
            recreator,
            random,
            removed: Vec::new(),
            met: vec![0; prices.len()],
            prices,
            side: (0.0, 0.0),
            losses: Vec::new(),
            temperature: 0.0,
            cooling: 0.0,
            steps: 0,
            doublings: network.customers.len().div_ceil(CUSTOMERS_PER_BATCH).ilog2(),
            batches_left: 0,
            routes: 1,
        };
        annealing.rescore(referee);
        annealing.count_routes();
        annealing
    }

    pub fn tour(&self) -> &[u32] {
        &self.plan.next
    }

    /// Judges the plan afresh, as when the side constraints have changed.
    pub fn rescore(&mut self, referee: &mut Referee) {
        self.side = referee.judge_side(&self.plan.next);
        self.show(referee);
    }

    /// Works for about `budget`, shows its feasible plans to the referee, and returns its own work.
    pub fn advance(&mut self, budget: Work, referee: &mut Referee) -> Work {
        while self.plan.work + referee.work() < budget {
            self.step(referee);
            self.steps += 1;
            if self.steps == BATCH {
                self.end_batch(referee);
            }
        }
        std::mem::take(&mut self.plan.work)
    }

    fn step(&mut self, referee: &mut Referee) {
        let (before, side) = (self.score(), self.side);
        // Insertion knows nothing of the side, so half the steps then try a small change at a less obvious place.
        let (prices, is_blind) = (&self.prices[..self.plan.excess.len()], referee.has_side() && self.random.one_in(2));
        ruin(&mut self.plan, self.routes, is_blind, &mut self.random, &mut self.removed);
        self.recreator.recreate(&mut self.plan, &mut self.removed, prices, is_blind, &mut self.random);
        self.side = referee.judge_side(&self.plan.next);
        self.show(referee);
        let loss = self.score() - before;
        // What the price of the side adds says nothing of the steps that matter.
        if self.batches_left == 0 && loss > 0.0 && (self.side.0 <= side.0 || referee.best().is_none()) {
            self.losses.push(loss);
        }
        if loss <= self.temperature * self.random.exponential() {
            self.plan.commit();
        } else {
            self.plan.undo();
            self.side = side;
        }
        let is_met = self.plan.excess.iter().map(|&excess| excess == 0).chain([self.side.0 == 0.0]);
        self.met.iter_mut().zip(is_met).for_each(|(met, is_met)| *met += u32::from(is_met));
        self.plan.work += 200;
    }

    fn score(&self) -> f64 {
        let Plan { network, length, excess, .. } = &self.plan;
        let violations = excess.iter().map(|&excess| excess as f64).chain([self.side.0]);
        let weight = match network.offset {
            _ if *length >= network.forbidden => PRICE_RANGE,
            Some(_) => 1.0,
            None => GUIDE_WEIGHT,
        };
        weight * *length as f64
            + self.side.1
            + violations.zip(&self.prices).map(|(amount, price)| amount * price).sum::<f64>()
    }

    fn show(&self, referee: &mut Referee) {
        if self.plan.is_feasible() && self.side.0 == 0.0 {
            let of_arcs = self.plan.network.offset.map_or(0, |offset| offset + self.plan.length);
            referee.propose(&self.plan.next, of_arcs + self.side.1 as i64);
        }
    }

    fn end_batch(&mut self, referee: &mut Referee) {
        // 1. Adapt the prices. Before the first solution they stay, or else rising ones would outrun the temperature.
        let first = 1.0 + self.plan.network.longest as f64;
        for (price, met) in self.prices.iter_mut().zip(&mut self.met) {
            let is_too_low = f64::from(std::mem::take(met)) < FEASIBLE_PART * f64::from(BATCH);
            let change = if is_too_low { PRICE_CHANGE } else { 1.0 / PRICE_CHANGE };
            if referee.best().is_some() {
                *price = (*price * change).clamp(first / PRICE_RANGE, first * PRICE_RANGE);
            }
        }
        self.steps = 0;
        self.count_routes();

        // 2. Cool. Between two cycles, one cold batch on the best plan measures what steps lose. Blind ones lose
        // more than is usual.
        if self.batches_left == 0 {
            self.losses.sort_by(f64::total_cmp);
            self.temperature =
                HOT * self.losses.get(self.losses.len() / if referee.has_side() { 4 } else { 2 }).unwrap_or(&1.0);
            self.cooling = (0..self.doublings).fold(COLD, |ratio, _| ratio.sqrt());
            self.batches_left = 1 << self.doublings;
            self.losses.clear();
            return;
        }
        (self.temperature, self.batches_left) = (self.temperature * self.cooling, self.batches_left - 1);
        if self.batches_left == 0 {
            (self.temperature, self.doublings) = (0.0, (self.doublings + 1).min(30));
            let passes_depots =
                |next: &&[u32]| self.plan.network.depots.iter().all(|&depot| next[depot] as usize != depot);
            if let Some(best) = referee.best().filter(passes_depots) {
                self.plan.load(best);
                self.rescore(referee);
            }
        }
    }

    fn count_routes(&mut self) {
        let Plan { network, next, .. } = &self.plan;
        self.routes = network.depots.iter().filter(|&&depot| !network.is_depot[next[depot] as usize]).count();
    }
}
