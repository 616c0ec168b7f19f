//! Local search on the constraints as they are stated, for any form and any width of domain.
//!
//! A step draws a violated constraint, proposes moves for it and weighs each by the constraints that
//! it touches. If none improves, the constraint gains weight. For Max-CSP, annealing takes turns with that.

mod moves;
mod state;
mod tally;
#[cfg(test)]
mod tests;

use arcwise_interface::Statistics;
use arcwise_model::problem::Problem;
use arcwise_state::domain::Value;
use moves::Proposer;
use state::{Change, State};

use super::containers::Lists;
use super::cooling::Cooling;
use super::permutations::Permutations;
use super::random::Random;
use super::record::Record;
use super::{Start, UNCACHED_SLOWDOWN};

/// The work of the first spell of weighting or of annealing.
const FIRST_SPELL: u64 = 1 << 20;
/// After so much work a step settles for the best move so far, so that turns end on time.
const MAX_STEP_WORK: u64 = 1 << 20;
/// A variable that moved rests for fewer steps than this: fewer cycles, or more choice.
const TENURE: usize = 4;
/// Weights are halved when the average one has gained this: older lessons, or newer ones.
const MEMORY: u64 = 6;
/// The penalty at distance 1. Each doubling adds 64, so more favours few violations over small ones.
const LEAST_PENALTY: i64 = 96;
/// One in so many steps that find no improvement take any move, since no weight leads out of a place
/// where every move leaves the constraint violated.
const KICK_ODDS: usize = 200;
/// With more constraints than this, moves wait for memory, and their work counts [`UNCACHED_SLOWDOWN`] times.
const CACHED_CONSTRAINTS: usize = 1 << 16;
/// The moves for one constraint that annealing tries: proposals put to use, or a wider mix of constraints.
const MAX_TRIALS: usize = 4;

pub struct Direct<'a> {
    state: State<'a>,
    max_csp: bool,
    random: Random,
    moves: Lists<Change>,
    weights: Vec<u32>,
    /// What the weights have gained since they were last halved.
    gained: u64,
    /// The step at which each variable may move again.
    tabu_until: Vec<u64>,
    step: u64,
    cooling: Cooling,
    anneals: bool,
    spell_end: u64,
}

impl<'a> Direct<'a> {
    pub fn new(problem: &Problem<'a>, start: &Start, permutations: &Permutations, values: Vec<Value>) -> Self {
        let state = State::new(problem, start.allowed, permutations, values);
        Direct {
            max_csp: start.max_csp,
            random: Random::new(start.seed),
            moves: Lists::new(),
            weights: vec![1; state.forms.len()],
            gained: 0,
            tabu_until: vec![0; state.values.len()],
            step: 0,
            cooling: Cooling::new(state.values.len() as u64),
            anneals: false,
            spell_end: FIRST_SPELL,
            state,
        }
    }

    /// Takes a step, and returns its work. Some constraint must be violated.
    pub fn step(&mut self, record: &mut Record, statistics: &mut Statistics) -> u64 {
        let before = self.state.work;
        if self.state.measure_next() {
            return self.state.work - before;
        }
        if self.max_csp && before >= self.spell_end {
            self.anneals = !self.anneals;
            self.spell_end = before + FIRST_SPELL.max(before / 4);
        }
        self.step += 1;
        let chosen = if self.anneals { self.anneal(statistics) } else { self.descend(statistics) };
        if let Some(chosen) = chosen {
            statistics.nodes += 1;
            self.state.commit(&self.moves[chosen]);
            for &(var, _) in &self.moves[chosen] {
                self.tabu_until[var as usize] = self.step + self.random.below(TENURE) as u64;
                record.note_move(var as usize);
            }
        }
        record.offer(self.state.violated.members().len() as u64, |var| self.state.values[var]);
        (self.state.work - before) * if self.weights.len() > CACHED_CONSTRAINTS { UNCACHED_SLOWDOWN } else { 1 }
    }

    fn propose(&mut self, constraint: usize) {
        self.moves.clear();
        let mut proposer = Proposer {
            state: &self.state,
            constraint,
            keeps_permutations: !self.max_csp,
            random: &mut self.random,
            moves: &mut self.moves,
            work: 40,
        };
        proposer.propose();
        self.state.work += proposer.work;
    }

    /// The best move for a violated constraint, unless it raises the weighted penalty.
    fn descend(&mut self, statistics: &mut Statistics) -> Option<usize> {
        let constraint = self.random.pick(self.state.violated.members()) as usize;
        self.propose(constraint);
        let limit = self.state.work + MAX_STEP_WORK;
        let (mut chosen, mut least) = (None, 1);
        for at in self.random.window(self.moves.len(), self.moves.len()) {
            let changes = &self.moves[at];
            if changes.iter().any(|&(var, _)| self.tabu_until[var as usize] > self.step) {
                continue;
            }
            statistics.checks += 1;
            let rise = self.state.weigh(changes, |at, distance| i64::from(self.weights[at]) * penalty(distance));
            if rise < least {
                (chosen, least) = (Some(at), rise);
            }
            if self.state.work > limit {
                break;
            }
        }
        if least >= 0 {
            self.add_weight(constraint);
            if self.random.one_in(KICK_ODDS) {
                return self.random.window(self.moves.len(), 1).next();
            }
        }
        chosen
    }

    fn add_weight(&mut self, constraint: usize) {
        self.weights[constraint] = self.weights[constraint].saturating_add(1);
        self.gained += 1;
        if self.gained > MEMORY * self.weights.len() as u64 {
            self.gained = 0;
            self.weights.iter_mut().for_each(|weight| *weight = weight.div_ceil(2));
        }
    }

    /// The first move for a random constraint that passes the Metropolis test on the true cost.
    fn anneal(&mut self, statistics: &mut Statistics) -> Option<usize> {
        let constraint = match self.random.one_in(2) {
            true => self.random.pick(self.state.violated.members()) as usize,
            false => self.random.below(self.weights.len()),
        };
        self.propose(constraint);
        self.random.window(self.moves.len(), MAX_TRIALS).find(|&at| {
            statistics.checks += 1;
            let rise = self.state.weigh(&self.moves[at], |_, distance| i64::from(distance > 0));
            rise <= self.cooling.tolerance(self.random.word()).into()
        })
    }
}

/// Grows like the logarithm of the distance, so that nearer is better but no scale drowns the others.
#[inline]
fn penalty(distance: u64) -> i64 {
    if distance == 0 {
        return 0;
    }
    let exponent = distance.ilog2();
    let fraction = (distance << (63 - exponent) >> 57) as i64 - 64;
    LEAST_PENALTY + 64 * i64::from(exponent) + fraction
}
