//! Sets the cycles' amounts by coordinate ascent on an augmented Lagrangian. Any amounts give a valid
//! bound, so rounding and early stops cost only strength.

use super::{Cycle, Cycles, Edge, MEAN_WEIGHT, State};

/// The leaning of an edge that is beyond doubt. It is also the length of a step: more moves the amounts
/// faster, and less precisely.
pub const CERTAIN: i32 = MEAN_WEIGHT * 3 / 16;
/// Moves of the centres between two searches for cycles, which cost far more.
const MOVES_PER_ROUND: u64 = 6;
/// Passes over the cycles after each move. With one, the amounts oscillate.
const PASSES_PER_MOVE: u64 = 2;
/// The bound does not rise in every round, so its gain is taken over so many.
const ROUNDS_JUDGED: usize = 3;
/// Rounds go on while so many more such gains would end the node. More makes nodes fewer and slower.
const PATIENCE: i64 = 2;
/// Keeps one node short.
const MAX_ROUNDS: usize = 24;

impl Edge {
    /// How far the relaxation has the ends agree, within [`CERTAIN`] either way.
    #[inline]
    pub(super) fn leaning(self) -> i32 {
        (self.centre + self.residual).clamp(-CERTAIN, CERTAIN)
    }

    #[inline]
    pub(super) fn doubt(self) -> i32 {
        CERTAIN - self.leaning().abs()
    }
}

impl Cycle {
    /// Takes `amount` of each edge's weight for this cycle.
    #[inline]
    pub(super) fn give(&self, edges: &mut [Edge], amount: i32) {
        self.steps().iter().for_each(|step| edges[step.edge()].residual -= step.sign() * amount);
    }

    /// Grows if the relaxation pleases more of the edges than an assignment could, and else shrinks.
    #[inline]
    pub(super) fn adjust(&mut self, edges: &mut [Edge]) {
        let pleased: i32 = self.steps().iter().map(|step| step.sign() * edges[step.edge()].leaning()).sum();
        let excess = pleased - (self.length as i32 - 2) * CERTAIN;
        let change = (excess / self.length as i32).max(-self.amount);
        self.amount += change;
        self.give(edges, change);
    }
}

impl State {
    /// In units. A cycle pays its amount for the edge that it displeases, and owes it for each edge that
    /// it would have differ.
    fn bound(&self) -> i64 {
        let edges = self.edges.iter().map(|edge| i64::from(edge.residual.min(0)));
        let cycles = self.cycles.iter().map(|cycle| {
            i64::from(cycle.amount) * (1 - cycle.steps().iter().filter(|step| step.differs()).count() as i64)
        });
        self.constant + edges.sum::<i64>() + cycles.sum::<i64>()
    }
}

impl Cycles {
    /// Finds cycles and packs them while it pays. `None` if the bound reaches `cutoff`.
    pub(super) fn ascend(&mut self, cutoff: i64) -> Option<i64> {
        let mut best = i64::MIN;
        let mut earlier = [i64::MIN / 2; ROUNDS_JUDGED];
        for round in 0..MAX_ROUNDS {
            // 1. Add the cycles that the relaxation violates, and adjust the amounts of all.
            self.separate();
            let state = &mut self.state;
            for _ in 0..MOVES_PER_ROUND {
                state.edges.iter_mut().for_each(|edge| edge.centre = edge.leaning());
                for _ in 0..PASSES_PER_MOVE {
                    state.cycles.iter_mut().for_each(|cycle| cycle.adjust(&mut state.edges));
                }
            }
            state.cycles.retain(|cycle| cycle.amount > 0);
            self.work +=
                (MOVES_PER_ROUND * PASSES_PER_MOVE + 1) * (30 * state.cycles.len() + 2 * state.edges.len()) as u64;

            // 2. End the node, or fix a variable whose other value would end it.
            let bound = state.bound();
            best = best.max(bound);
            if bound >= cutoff {
                return None;
            }
            // One at a time, since fixing a variable changes the residuals.
            for var in 0..self.ground() {
                let residual = self.state.edges[var].residual;
                if self.is_free(var) && bound + i64::from(residual.abs()) >= cutoff {
                    self.fix(var, residual < 0);
                    break;
                }
            }

            // 3. Stop once the gains are too small.
            let before = std::mem::replace(&mut earlier[round % ROUNDS_JUDGED], best);
            if (best - before).saturating_mul(PATIENCE) < cutoff - best {
                break;
            }
        }
        Some(best)
    }
}
