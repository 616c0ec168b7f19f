//! Chooses where to branch.

use arcwise_state::domain::Var;

use super::{FREE, SoftArcs};

/// A value that costs so many constraints counts as lost. Less would tell dear values apart no longer,
/// and more, cheap ones.
const DEAR: u64 = 12;

impl<const N: usize> SoftArcs<N> {
    /// The variable with the greatest squared degree for the slack that its values leave, and its
    /// cheapest value.
    #[inline(always)]
    pub(super) fn branch(&mut self, cutoff: u64) -> Option<(Var, usize)> {
        let state = &self.state;
        let slack = (cutoff - state.bound).min(u64::from(self.scale) * DEAR) as u16;
        let mut best: Option<(Var, u64, u64)> = None;
        for &var in &self.order {
            let at = var.position();
            if state.chosen[at] != FREE {
                continue;
            }
            let left = self.prices[at].zip(state.gone[at], |price, gone| slack.saturating_sub(price | gone));
            let room = u64::from(left.total());
            let long = self.long_on[at].iter().filter(|&&long| state.waiting[long as usize] > 0).count();
            let pull = (1 + u64::from(state.degree[at]) + long as u64).min(u16::MAX.into()).pow(2);
            if best.is_none_or(|(_, best_pull, best_room)| pull * best_room > best_pull * room) {
                best = Some((var, pull, room));
            }
            self.work += 8 + self.long_on[at].len() as u64;
        }
        let at = best?.0.position();
        let indices = (0..self.sizes[at]).filter(|&index| state.gone[at].0[index] == 0);
        Some((Var::at(at), indices.min_by_key(|&index| self.prices[at].0[index])?))
    }
}
