//! Simulated annealing on the cost plus penalties, in ever longer cycles from hot to cold.
//!
//! A constraint's penalty rises while it is violated, and all fall while none is, so the walk stays near the
//! edge of the feasible. Each kind of move gets time by how often it is accepted.

use arcwise_search::Work;
use arcwise_search::policy::Arms;
use arcwise_search::tuning::SLIGHT;

use super::{Best, Trace, Walk};
use crate::invariants::moves::Mover;
use crate::invariants::state::State;

#[derive(Clone, Copy)]
enum Move {
    Change,
    Directed,
    Swap,
    Shift,
    Reverse,
    Relabel,
    /// A change, and repairs of what it breaks.
    Chain,
}

const MOVES: [Move; 7] =
    [Move::Change, Move::Directed, Move::Swap, Move::Shift, Move::Reverse, Move::Relabel, Move::Chain];
/// The work for which one kind of move is kept to, and after which the penalties adapt: less overhead, or
/// quicker adaptation.
const BATCH: Work = 1 << 12;
/// The temperatures of a cycle. With the factors below, so many reach one at which nothing worse is accepted.
const LEVELS: u32 = 64;
/// The work at each temperature of the first cycles, for each decision: an early answer, or a better one.
const FIRST_LEVEL: Work = 500;
/// The first temperature of a cycle and what each level multiplies it by: in units of a typical change in cost,
/// and without a solution in units of penalty.
const FOR_COST: (f64, f64) = (0.5, 0.95);
const FOR_PENALTY: (f64, f64) = (0.6, 0.975);
/// What a batch multiplies the penalty of a violated constraint by, and all penalties if none is violated or if
/// some is. Nearer to 1 is steadier, and slower to find the edge.
const TIGHTENING: f32 = 1.02;
const EASING: f64 = 0.95;
const FADING: f64 = 0.9995;
/// The most repairs that extend a move: deeper chains, or more of them.
const MAX_REPAIRS: usize = 5;
/// The moves that are drawn to see how much the cost can change: enough for a steady quartile.
const SAMPLES: usize = 200;
/// The bounds of a constraint's weight, so that none is forgotten and none drowns the others' changes in rounding.
const MIN_PENALTY: f32 = 0.5;
const MAX_PENALTY: f32 = 1e6;

pub struct Annealing<'a> {
    mover: Mover<'a>,
    trace: Trace,
    /// What turns a change in cost, and one in the weighted penalty, into energy. The first is 0 until there is a
    /// solution.
    cost_factor: f64,
    penalty_factor: f64,
    temperature: f64,
    cooling: f64,
    cycles: u32,
    levels_left: u32,
    level_work: Work,
    level_end: Work,
    moves: Arms,
}

impl<'a> Annealing<'a> {
    pub fn new(mut mover: Mover<'a>) -> Self {
        // Soft constraints count in the cost, and so take no penalty.
        mover.graph.soft.iter().for_each(|&node| mover.state.cells[node as usize].weight = 0.0);
        Annealing {
            trace: Trace::new(&mover.graph),
            cost_factor: 0.0,
            penalty_factor: 1.0,
            temperature: 0.0,
            cooling: 0.0,
            cycles: 0,
            levels_left: 0,
            level_work: FIRST_LEVEL * mover.graph.decisions.len() as Work,
            level_end: 0,
            moves: Arms::new(MOVES.map(|_| SLIGHT)),
            mover,
        }
    }

    /// Starts from the best solution. Every other cycle starts half cooled, and so stays near it.
    fn next_cycle(&mut self, best: &mut Best) {
        (self.temperature, self.cooling) = FOR_PENALTY;
        if best.is_solution {
            self.trace.adopt(&mut self.mover, best);
            if self.cost_factor == 0.0 {
                (self.cycles, self.level_work) = (0, FIRST_LEVEL * self.mover.graph.decisions.len() as Work);
            }
            self.cost_factor = 1.0 / self.typical_change();
            (self.temperature, self.cooling) = FOR_COST;
        }
        if self.cycles == 0 || !best.is_solution {
            self.reset_penalties();
        }
        self.levels_left = LEVELS;
        if self.cycles.is_multiple_of(2) {
            self.levels_left /= 2;
            (0..LEVELS / 2).for_each(|_| self.temperature *= self.cooling);
        } else {
            self.level_work *= 2;
        }
        self.cycles += 1;
    }

    fn reset_penalties(&mut self) {
        let Mover { graph, state, .. } = &mut self.mover;
        graph.constraints.iter().for_each(|&node| state.cells[node as usize].weight = 1.0);
        self.penalty_factor = 1.0;
    }

    /// The lower quartile of the changes that random moves make in the cost.
    fn typical_change(&mut self) -> f64 {
        let (cost, mut changes) = (self.mover.graph.guide, Vec::new());
        let before = self.mover.state.value(cost);
        for _ in 0..SAMPLES {
            self.start(Move::Change);
            changes.extend(Some(self.mover.state.value(cost).abs_diff(before)).filter(|&change| change > 0));
            self.mover.state.undo();
        }
        changes.sort_unstable();
        changes.get(changes.len() / 4).map_or(1.0, |&change| change as f64)
    }

    fn start(&mut self, kind: Move) -> Option<()> {
        let mover = &mut self.mover;
        let node = mover.any_decision();
        let change = match kind {
            Move::Swap => return mover.swap(node),
            Move::Shift => return mover.rearrange(false),
            Move::Reverse => return mover.rearrange(true),
            Move::Relabel => return Some(mover.wander(node)).and_then(|change| mover.relabel(change)),
            Move::Change => mover.wander(node),
            Move::Chain if mover.random.one_in(2) => mover.wander(node),
            Move::Directed | Move::Chain => {
                let target = mover.any_violated().unwrap_or(mover.graph.cost);
                mover.propose(target)?
            }
        };
        mover.reassign(change)
    }

    /// Tries a move, and says whether it was accepted and made a difference.
    fn trial(&mut self, kind: Move, best: &mut Best) -> bool {
        self.mover.state.work += 30;
        best.trials += 1;
        let (cost, cost_factor, penalty_factor) = (self.mover.graph.guide, self.cost_factor, self.penalty_factor);
        let before = self.mover.state.value(cost);
        let energy = |state: &State| cost_factor * (state.value(cost) - before) as f64 + penalty_factor * state.rise;
        if self.start(kind).is_none() {
            return false;
        }
        let tolerance = self.temperature * self.mover.random.exponential();
        for _ in 0..if let Move::Chain = kind { MAX_REPAIRS } else { 0 } {
            if energy(&self.mover.state) <= tolerance || self.mover.repair(energy).is_none() {
                break;
            }
        }
        let change = energy(&self.mover.state);
        if change > tolerance {
            self.mover.state.undo();
            return false;
        }
        if self.trace.commit(&mut self.mover, best) {
            self.follow_best(best);
        }
        change != 0.0
    }

    /// The cost of a maximum is flat, so there the caps guide the walk.
    fn follow_best(&mut self, best: &mut Best) {
        if self.mover.graph.caps.len() > 1 {
            self.trace.lower_ceiling(&mut self.mover, best);
        }
    }

    fn batch(&mut self, best: &mut Best) {
        let kind = self.moves.next().unwrap_or(0);
        let (start, mut accepted) = (self.mover.state.work, 0);
        while self.mover.state.work < start + BATCH && !best.is_optimal() {
            accepted += u32::from(self.trial(MOVES[kind], best));
        }
        self.moves.note_use(kind, accepted, self.mover.state.work - start);
        // Without a solution, every other pair of cycles leaves the penalties alone: some problems prefer that.
        if self.cost_factor > 0.0 || self.cycles % 4 >= 2 {
            self.adapt_penalties();
        }
    }

    fn adapt_penalties(&mut self) {
        let Mover { graph, state, .. } = &mut self.mover;
        if graph.constraints.is_empty() && graph.caps.is_empty() {
            return;
        }
        state.work += 3 * state.violated.members().len() as u64;
        for &node in state.violated.members() {
            let weight = &mut state.cells[node as usize].weight;
            *weight = (*weight * TIGHTENING).min(MAX_PENALTY);
        }
        self.penalty_factor *= if state.violated.members().is_empty() { EASING } else { FADING };
        if self.penalty_factor < 0.5 {
            // The common factor goes into the weights. None falls so low that its constraint is forgotten.
            state.work += 3 * graph.constraints.len() as u64;
            for &node in graph.constraints.iter().chain(&graph.caps) {
                let weight = &mut state.cells[node as usize].weight;
                *weight = (*weight * self.penalty_factor as f32).max(MIN_PENALTY);
            }
            self.penalty_factor = 1.0;
        }
    }
}

impl Walk for Annealing<'_> {
    fn advance(&mut self, work: Work, best: &mut Best) -> Work {
        let start = self.mover.state.work;
        self.trace.commit(&mut self.mover, best);
        if best.is_solution {
            self.follow_best(best);
        }
        while self.mover.state.work - start < work && !best.is_optimal() {
            if best.is_solution && self.cost_factor == 0.0 {
                (self.levels_left, self.level_end) = (0, 0);
            }
            if self.mover.state.work >= self.level_end {
                if self.levels_left == 0 {
                    self.next_cycle(best);
                }
                self.levels_left -= 1;
                self.temperature *= self.cooling;
                self.level_end = self.mover.state.work + self.level_work;
            }
            self.batch(best);
        }
        self.mover.state.work - start
    }
}
