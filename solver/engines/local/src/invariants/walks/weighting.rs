//! Constraint weighting. A step draws a violated constraint and tries moves against it. If none improves, the
//! constraint gains weight. Once there is a solution, beating its cost is one more constraint.
//! Soft constraints are weighted as hard ones are.

use arcwise_search::Work;
use arcwise_search::policy::Arms;
use arcwise_search::tuning::SLIGHT;
use arcwise_state::domain::Value;

use super::{Best, Trace, Walk};
use crate::invariants::graph::Node;
use crate::invariants::inversion::{Target, snap};
use crate::invariants::moves::Mover;

/// What a step makes of a decision and a value.
#[derive(Clone, Copy, PartialEq)]
enum Move {
    Change,
    Swap,
    Relabel,
    /// A change, and repairs of what it breaks.
    Chain,
}

const MOVES: [Move; 4] = [Move::Change, Move::Swap, Move::Relabel, Move::Chain];
/// The moves that a step looks at once one improves, and if none does: better steps, or more of them.
const LEAST_PROBES: usize = 4;
const MOST_PROBES: usize = 12;
/// A decision that moved rests for fewer steps than this: fewer cycles, or more choice.
const TENURE: usize = 3;
/// Weights are halved when the average one has gained this: older lessons, or newer ones.
const MEMORY: u64 = 6;
/// A small problem remembers as long as if it had so many more constraints, or it would forget at once.
const MEMORY_BASE: usize = 10;
/// One in so many steps that find no improvement take any move: a sooner escape, or less disruption.
const KICK_ODDS: usize = 100;
/// A smaller rise is an error of rounding.
const NOISE: f64 = 1e-9;
/// The most repairs that extend a move: deeper chains, or more of them.
const MAX_REPAIRS: usize = 4;
/// After so much work a step settles for the best move so far, so that turns end on time.
const MAX_STEP_WORK: Work = 1 << 18;
/// The steps, for each decision, of the first run without a solution. Each run is a quarter longer than the last.
/// Shorter runs try more magnitudes, and longer ones finish harder problems.
const FIRST_RUN: u64 = 200;
/// A domain with more values is searched by secants, and restarts near 0. In a narrower one, sampling finds the value.
const WIDE_DOMAIN: u64 = 1 << 10;

pub struct Weighting<'a> {
    mover: Mover<'a>,
    trace: Trace,
    /// The moves of this step so far, and the best one with its rise.
    tried: Vec<Target>,
    chosen: Vec<Target>,
    least: f64,
    /// What the weights have gained since they were last halved.
    gained: u64,
    run_length: u64,
    run_left: u64,
    moves: Arms,
}

impl<'a> Weighting<'a> {
    pub fn new(mover: Mover<'a>) -> Self {
        let (trace, run_length) = (Trace::new(&mover.graph), FIRST_RUN * mover.graph.decisions.len() as u64);
        Weighting {
            mover,
            trace,
            tried: Vec::new(),
            chosen: Vec::new(),
            least: 0.0,
            gained: 0,
            run_length,
            run_left: run_length,
            moves: Arms::new(MOVES.map(|_| SLIGHT)),
        }
    }

    fn step(&mut self, target: Node, best: &mut Best) {
        // 1. Weigh some moves of one kind against the constraint.
        let (start, kind) = (self.mover.state.work, self.moves.next().unwrap_or(0));
        self.tried.clear();
        self.least = f64::INFINITY;
        for probe in 0..MOST_PROBES {
            if self.least < 0.0 && probe >= LEAST_PROBES || self.mover.state.work > start + MAX_STEP_WORK {
                break;
            }
            let Some(mut change) = self.mover.propose(target) else { continue };
            if self.tried.contains(&change) {
                change = self.mover.wander(change.0);
            }
            if !self.tried.contains(&change) {
                self.tried.push(change);
                self.try_out(target, change, MOVES[kind]);
            }
        }
        best.trials += self.tried.len() as u64;
        self.mover.step += 1;
        // 2. At a local minimum, the constraint gains weight.
        let is_stuck = self.least >= -NOISE;
        self.moves.note_use(kind, (!is_stuck).into(), self.mover.state.work - start);
        if is_stuck {
            self.add_weight(target);
            // No weight leads out of a place where every move leaves the constraint as violated as it is.
            if self.mover.random.one_in(KICK_ODDS) {
                let node = self.tried.first().map(|change| change.0).unwrap_or_else(|| self.mover.any_decision());
                let change = self.mover.wander(node);
                self.mover.reassign(change);
                return self.commit(best);
            }
        }
        // 3. Make the best move unless it is worse, and make its decisions tabu.
        if self.least <= NOISE {
            for &(node, _) in &self.chosen {
                self.mover.rests_until[node as usize] = self.mover.step + self.mover.random.below(TENURE) as u64;
            }
            self.mover.set(self.chosen.iter().copied());
            self.commit(best);
        }
    }

    fn commit(&mut self, best: &mut Best) {
        if self.trace.commit(&mut self.mover, best) {
            self.trace.lower_ceiling(&mut self.mover, best);
        }
    }

    /// Weighs a move, what follows from it, and on a wide domain the value at which a secant meets the target.
    fn try_out(&mut self, target: Node, (node, value): Target, kind: Move) {
        let (old, before) = (self.mover.state.value(node), self.mover.state.cells[target as usize].sum);
        let moved = match kind {
            Move::Swap => self.mover.swap(node),
            Move::Relabel => self.mover.relabel((node, value)),
            Move::Change | Move::Chain => self.mover.reassign((node, value)),
        };
        if moved.is_none() {
            return;
        }
        let after = self.mover.state.cells[target as usize].sum;
        self.consider();
        for _ in 0..if kind == Move::Chain { MAX_REPAIRS } else { 0 } {
            if self.mover.state.rise < 0.0 || self.mover.repair(|state| state.rise).is_none() {
                break;
            }
            self.consider();
        }
        self.mover.state.undo();
        let Some(domain) = self.mover.graph.decision(node).map(|decision| &decision.domain) else { return };
        if kind != Move::Swap && domain.size() > WIDE_DOMAIN && after != before && after != 0 {
            let step = (value - old) as f64 * before as f64 / (before as f64 - after as f64);
            let root = snap(domain, old, old.saturating_add(step.round() as Value));
            if root != old && root != value && self.mover.reassign((node, root)).is_some() {
                self.consider();
                self.mover.state.undo();
            }
        }
    }

    fn consider(&mut self) {
        if self.mover.state.rise < self.least {
            self.least = self.mover.state.rise;
            self.mover.note_changes(&mut self.chosen);
        }
    }

    fn add_weight(&mut self, constraint: Node) {
        let Mover { graph, state, .. } = &mut self.mover;
        state.cells[constraint as usize].weight += 1.0;
        self.gained += 1;
        if self.gained > MEMORY * (graph.constraints.len() + graph.caps.len() + graph.soft.len() + MEMORY_BASE) as u64 {
            self.gained = 0;
            for node in graph.weighted() {
                let weight = &mut state.cells[node as usize].weight;
                *weight = (*weight + 1.0) / 2.0;
            }
        }
    }

    /// Draws each wide decision anew, with any number of digits as likely as any other: solutions are often small.
    fn restart(&mut self, best: &mut Best) {
        let (graph, random) = (self.mover.graph.clone(), &mut self.mover.random);
        let digits = 1 + random.below(32) * random.below(32) / 16;
        let wide = graph.decisions.iter().filter(|decision| decision.domain.size() > WIDE_DOMAIN);
        self.chosen.clear();
        for decision in wide.filter(|decision| decision.group.is_none()) {
            let (origin, reach) = (snap(&decision.domain, 0, 0), decision.domain.size().min(1 << digits));
            let value = origin + random.rank(reach) as Value * random.pick(&[-1, 1]);
            self.chosen.push((decision.node, snap(&decision.domain, origin, value)));
        }
        self.mover.set(self.chosen.iter().copied());
        self.commit(best);
        self.run_length += self.run_length / 4;
        self.run_left = self.run_length;
    }
}

impl Walk for Weighting<'_> {
    fn advance(&mut self, work: Work, best: &mut Best) -> Work {
        let start = self.mover.state.work;
        if self.trace.is_behind(best) {
            self.trace.adopt(&mut self.mover, best);
        }
        self.trace.lower_ceiling(&mut self.mover, best);
        while self.mover.state.work - start < work && !best.is_optimal() {
            self.mover.state.work += 30;
            self.run_left = self.run_left.saturating_sub(1);
            match self.mover.any_violated() {
                Some(_) if self.run_left == 0 && !best.is_solution => self.restart(best),
                Some(target) => self.step(target, best),
                None => self.trace.lower_ceiling(&mut self.mover, best),
            }
        }
        self.mover.state.work - start
    }
}
