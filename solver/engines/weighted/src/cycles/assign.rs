//! Assigns a variable by merging it into the ground.

use super::{Cycle, Cycles, Edge, Step};

impl Cycles {
    /// `var` must be free, and `differs` is whether it takes index 1.
    pub(super) fn fix(&mut self, var: usize, differs: bool) {
        // 1. Reroute the cycles that pass through the variable.
        self.state.chosen[var] = Some(differs);
        let ground = self.ground();
        let mut cycles = std::mem::take(&mut self.state.cycles);
        cycles.retain_mut(|cycle| {
            if cycle.steps().iter().any(|&step| self.walk(step)[0] == var) {
                cycle.give(&mut self.state.edges, -cycle.amount);
                let Some(rerouted) = self.reroute(cycle, var, differs) else { return false };
                *cycle = rerouted;
                cycle.give(&mut self.state.edges, cycle.amount);
            }
            true
        });
        self.work += (25 * cycles.len() + 5 * self.around[var].len()) as u64;
        self.state.cycles = cycles;

        // 2. Add each of its edges to the edge between the ground and the other end.
        for &(other, step) in &self.around[var] {
            let Edge { weight, .. } = std::mem::take(&mut self.state.edges[step.edge()]);
            self.state.constant += if differs { i64::from(weight) } else { 0 };
            if other as usize != ground {
                let (edge, weight) = (&mut self.state.edges[other as usize], if differs { -weight } else { weight });
                edge.weight += weight;
                edge.residual += weight;
            }
        }
    }

    /// The vertices that a step leaves and reaches.
    fn walk(&self, step: Step) -> [usize; 2] {
        let [first, second] = self.ends[step.edge()].map(|vertex| vertex as usize);
        if step.is_reversed() { [second, first] } else { [first, second] }
    }

    /// A cycle through `var` becomes one or two through the ground, of which one is odd. `None` if that
    /// has under three edges, since the merged weights then account for it.
    fn reroute(&self, cycle: &Cycle, var: usize, differs: bool) -> Option<Cycle> {
        let is_ground = |vertex| vertex == var || vertex == self.ground();
        let start = cycle.steps().iter().position(|&step| self.walk(step)[0] == var)?;
        let (mut piece, mut odd) = (Cycle { length: 0, ..*cycle }, false);
        for &step in cycle.steps()[start..].iter().chain(&cycle.steps()[..start]) {
            let [from, to] = self.walk(step);
            let differs = step.differs() ^ (differs && (from == var || to == var));
            odd ^= differs;
            piece.push(match (is_ground(from), is_ground(to)) {
                (true, _) => Step::new(to, false, differs),
                (_, true) => Step::new(from, true, differs),
                _ => step,
            });
            if is_ground(to) && odd {
                return (piece.length >= 3).then_some(piece);
            } else if is_ground(to) {
                piece.length = 0;
            }
        }
        None
    }
}
