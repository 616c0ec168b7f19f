//! Raises the bound by sweeps back and forth over the variables, as in tree-reweighted message passing
//! (Kolmogorov, 2006). Each variable gives the bound its least cost, and shares out the rest through
//! its tables to the variables still ahead.
//!
//! What remains in a table for two live values is its cost less both amounts moved. That is never
//! negative, and because sweeps alternate it is at most `3 * MAX_TABLE_COST + 2 * MAX_SHARE`. So
//! arithmetic modulo 2^16 gives it exactly.

use arcwise_state::bits;
use arcwise_state::domain::Var;

use super::lanes::{Indices, Lanes};
use super::{Arc, FREE, SoftArcs, State};
use crate::bound::cost_network::CostNetwork;

/// In units, with every long constraint that may be added to the table.
pub const MAX_TABLE_COST: u16 = 1 << 13;
const MAX_SHARE: u16 = 1 << 14;

/// Sweeps go on while so many more like the last would end the node. More makes nodes fewer and slower.
const PATIENCE: u64 = 16;
/// Keeps one node short.
const MAX_SWEEPS: usize = 64;

impl<const N: usize> SoftArcs<N> {
    /// Sweeps while it pays. `None` if the bound reaches `cutoff`.
    #[inline(always)]
    pub(super) fn ascend(&mut self, network: &CostNetwork, cutoff: u64) -> Option<()> {
        for sweep in 0..MAX_SWEEPS {
            let before = self.state.bound;
            let (count, backward) = (self.order.len(), self.state.backward);
            for step in 0..count {
                let var = self.order[if backward { count - 1 - step } else { step }];
                if self.state.chosen[var.position()] == FREE {
                    self.visit(network, var, cutoff)?;
                }
            }
            self.work += count as u64;
            self.state.backward = !backward;
            let slack = cutoff.checked_sub(self.state.bound + 1)?;
            if sweep > 0 && (self.state.bound - before) * PATIENCE <= slack {
                break;
            }
        }
        Some(())
    }

    #[inline(always)]
    fn visit(&mut self, network: &CostNetwork, var: Var, cutoff: u64) -> Option<()> {
        let (state, at) = (&mut self.state, var.position());
        let unary = state.unary[at].zip(state.gone[at], |cost, gone| cost | gone);
        let least = unary.least();
        state.bound += u64::from(least);
        let slack = cutoff.checked_sub(state.bound + 1)?.min(u16::MAX.into()) as u16;
        let unary = unary.map(|cost| cost - least);
        let gone = state.gone[at].zip(unary, |gone, cost| if cost > slack { u16::MAX } else { gone });
        (state.unary[at], state.gone[at], self.prices[at]) = (unary, gone, unary);

        let indices = gone.zeros();
        let size = bits::count(&indices[..N.div_ceil(64)]);
        if size <= 1 {
            return bits::of(&indices).next().map(|index| self.fix(network, var, index));
        }

        let mut ahead = 0;
        let arcs = &self.arcs[at][usize::from(state.backward)];
        for &arc in arcs {
            self.outgoing[ahead] = arc;
            ahead += usize::from(state.live[arc.id as usize / 2]);
        }
        let parts = (ahead as u32).max(state.degree[at] - ahead as u32).max(1);
        let fraction = (u32::from(u16::MAX) / parts) as u16;
        let share = unary.map(|cost| (((u32::from(cost) * u32::from(fraction)) >> 16) as u16).min(MAX_SHARE));
        state.unary[at] = unary.zip(share, |cost, share| cost.wrapping_sub(share.wrapping_mul(ahead as u16)));
        for &arc in &self.outgoing[..ahead] {
            let moved = &mut state.moved[arc.id as usize];
            *moved = moved.zip(share, u16::wrapping_sub);
            state.project(&self.rows, arc, &indices);
        }
        self.work += (20 + arcs.len() + ahead * (3 + size) * N.div_ceil(16)) as u64;
        Some(())
    }

    /// Assigns a free variable, and hands what its tables then cost to its neighbours.
    #[inline(always)]
    pub(super) fn fix(&mut self, network: &CostNetwork, var: Var, index: usize) {
        let (state, at) = (&mut self.state, var.position());
        state.chosen[at] = index as u16;
        state.bound += u64::from(state.unary[at].0[index]);
        let mut indices = Indices::default();
        bits::insert(&mut indices, index % N);
        for arcs in &self.arcs[at] {
            for &arc in arcs {
                if std::mem::take(&mut state.live[arc.id as usize / 2]) {
                    state.degree[arc.to as usize] -= 1;
                    state.project(&self.rows, arc, &indices);
                }
            }
            self.work += (10 + arcs.len() * 4 * N.div_ceil(16)) as u64;
        }
        if !self.long_on[at].is_empty() {
            self.shorten(network, var);
        }
    }
}

impl<const N: usize> State<N> {
    /// Moves to each value at the arc's far end the least that it costs with one of `indices`.
    #[inline(always)]
    fn project(&mut self, rows: &[Lanes<N>], arc: Arc, indices: &Indices) {
        let (near, far) = (&self.moved[arc.id as usize], self.moved[arc.id as usize ^ 1]);
        let rows = &rows[arc.rows as usize..][..N];
        let mut least = Lanes::FULL;
        for (word, &set) in indices[..N.div_ceil(64)].iter().enumerate() {
            for index in bits::of_word(set).map(|bit| (64 * word + bit) % N) {
                let remaining = rows[index].zip(far, u16::wrapping_sub).map(|cost| cost.wrapping_sub(near.0[index]));
                least = least.zip(remaining, u16::min);
            }
        }
        self.moved[arc.id as usize ^ 1] = far.zip(least, u16::wrapping_add);
        let unary = &mut self.unary[arc.to as usize];
        *unary = unary.zip(least, u16::saturating_add);
    }
}
