//! Raises the bound by sweeps back and forth, as in sequential reweighted message passing (Kolmogorov, 2015). Each
//! variable gives the bound its least cost, and spreads the rest over the functions that reach ahead, which project it
//! on to the variables there. What remains in a function for live values is never negative.

use std::array::from_fn;

use arcwise_search::Work;

use super::{Arc, FREE, SoftArcs, Subproblem, Unit};
use crate::network::{Index, Network};

impl<U: Unit, const N: usize> SoftArcs<U, N> {
    /// Sweeps twice, and then while `patience` more sweeps like the last would end the node, `most` times in all.
    /// Returns whether it would go on, or `None` if the node is ended.
    pub fn ascend(&mut self, node: &Subproblem, patience: i128, most: usize) -> Option<bool> {
        self.kernels.run(
            #[inline(always)]
            || {
                for sweep in 0..most {
                    let (before, places) = (self.bound, &node.places);
                    for step in places.clone() {
                        let place = if self.is_backward { places.start + places.end - 1 - step } else { step };
                        if self.chosen(place) == FREE {
                            self.visit(node, place)?;
                        }
                    }
                    self.work += places.len() as Work;
                    self.is_backward = !self.is_backward;
                    let slack = Some(node.cutoff - self.bound).filter(|&slack| slack > 0)?;
                    if sweep > 0 && (self.bound - before) * patience < slack {
                        return Some(false);
                    }
                }
                Some(true)
            },
        )
    }

    /// Passes the messages of one free variable. `None` if the node is ended.
    #[inline(always)]
    fn visit(&mut self, node: &Subproblem, place: usize) -> Option<()> {
        // 1. Collect from the n-ary functions. The binary ones have projected when their other variable was visited.
        self.ahead.clear();
        let nary_behind = if self.variables[place].messages.is_empty() { 0 } else { self.collect(node.network, place) };

        // 2. Move the least unary cost to the bound, and drop the values that cost too much.
        self.project_unary(node, place)?;
        let size = self.list_live_values(place);
        if size == 1 && place < node.pruned_before {
            self.assign(node.network, place);
            return Some(());
        }

        // 3. List the live arcs that lead ahead, without a branch for each.
        let variable = &self.variables[place];
        let (arcs, mut count) = (&variable.arcs[usize::from(self.is_backward)], 0);
        let (live_arcs, edges) = (&mut self.live_arcs[..], &self.edges[..]);
        for (at, arc) in arcs.iter().enumerate() {
            live_arcs[count] = at as u32;
            count += usize::from(edges[arc.edge as usize] > 0.0);
        }

        // 4. Extend an equal part of the unary costs into each function ahead. If more lie behind, the variable keeps
        // some for the way back.
        let behind = self.states[place].degree as usize - count + nary_behind;
        let fraction = (u32::from(u16::MAX) / (count + self.ahead.len()).max(behind).max(1) as u32) as u16;
        for (block, at) in Self::blocks(variable).enumerate() {
            let mut unary = self.amounts[at];
            let part: [U; N] = from_fn(|i| if unary[i] == U::INFINITE { U::ZERO } else { unary[i] }.part(fraction));
            let amounts = &mut self.amounts[block..];
            for &at in &self.live_arcs[..count] {
                extend(&mut unary, &mut amounts[arcs[at as usize].near as usize], part, U::LIMIT);
            }
            for &(message, limit) in &self.ahead {
                extend(&mut unary, &mut amounts[message as usize], part, limit);
            }
            self.amounts[at] = unary;
        }
        self.work += (25 + arcs.len() + 2 * variable.size) as Work;

        // 5. Project each of those tables on to its far variable.
        let (rows, amounts, live) = (&self.rows[..], &mut self.amounts[..], &self.live[..size]);
        for &at in &self.live_arcs[..count] {
            self.work += project(rows, amounts, &arcs[at as usize], live);
        }
        Some(())
    }

    #[inline(always)]
    fn project_unary(&mut self, node: &Subproblem, place: usize) -> Option<()> {
        let blocks = Self::blocks(&self.variables[place]);
        let mut least = [U::INFINITE; N];
        for unary in &self.amounts[blocks.clone()] {
            least = from_fn(|i| least[i].min(unary[i]));
        }
        let least = Some(least.into_iter().fold(U::INFINITE, U::min)).filter(|&least| least != U::INFINITE)?;
        self.pay(place, least);
        let slack = Some(node.cutoff - self.bound).filter(|&slack| slack > 0)?;
        let most = i128::from(U::LIMIT.into()) + 1;
        let too_dear = U::of(if place < node.pruned_before { slack.min(most) } else { most } as i64);
        for at in blocks {
            let unary = self.amounts[at];
            self.amounts[at] = from_fn(|i| if unary[i] - least >= too_dear { U::INFINITE } else { unary[i] - least });
            self.beliefs[at] = self.amounts[at];
        }
        Some(())
    }

    #[inline(always)]
    fn pay(&mut self, place: usize, amount: U) {
        self.states[place].paid += i128::from(amount.into());
        self.bound += i128::from(amount.into());
    }

    /// Puts them at the front of `live`, and returns their number.
    #[inline(always)]
    pub(super) fn list_live_values(&mut self, place: usize) -> usize {
        let (variable, mut count) = (&self.variables[place], 0);
        for (index, &cost) in self.amounts[variable.unary.clone()].as_flattened()[..variable.size].iter().enumerate() {
            self.live[count] = index as Index;
            count += usize::from(cost != U::INFINITE);
        }
        count
    }

    /// Gives a free variable the one value that was just listed, and hands what its functions then cost to its
    /// neighbours.
    pub(super) fn assign(&mut self, network: &Network, place: usize) {
        let index = self.live[0];
        self.states[place].chosen = index;
        self.pay(place, self.amount(self.variables[place].unary.start as u32, index));
        self.kernels.run(
            #[inline(always)]
            || {
                for arc in self.variables[place].arcs.iter().flatten() {
                    let tightness = std::mem::take(&mut self.edges[arc.edge as usize]);
                    if tightness > 0.0 {
                        self.old_edges.push((arc.edge, tightness));
                        self.states[arc.to as usize].degree -= 1;
                        self.states[arc.to as usize].tightness -= tightness;
                        self.work += 4 + project(&self.rows, &mut self.amounts, arc, &[index]);
                    }
                    self.work += 2;
                }
            },
        );
        for at in 0..self.variables[place].nary.len() {
            self.shorten(network, self.variables[place].nary[at]);
        }
    }
}

/// Moves `part` of a block of unary costs into a function, as far as the limit of its message allows.
#[inline(always)]
fn extend<U: Unit, const N: usize>(unary: &mut [U; N], message: &mut [U; N], part: [U; N], limit: U) {
    let given: [U; N] = from_fn(|i| part[i].min(message[i] + limit));
    *message = from_fn(|i| message[i] - given[i]);
    *unary = from_fn(|i| unary[i] - given[i]);
}

/// Moves to each value at the arc's far end the least that it costs with one of the `live` near values. Returns its work.
#[inline(always)]
fn project<U: Unit, const N: usize>(rows: &[[U; N]], amounts: &mut [[U; N]], arc: &Arc, live: &[Index]) -> Work {
    let blocks = if SoftArcs::<U, N>::HAS_ONE_BLOCK { 1 } else { arc.far_blocks as usize };
    for block in 0..blocks {
        let mut least = [U::INFINITE; N];
        for &index in live {
            let row = &rows[arc.rows as usize + index as usize * blocks + block];
            let moved = amounts.as_flattened()[arc.near as usize * N + index as usize];
            least = from_fn(|i| least[i].min(row[i] - moved));
        }
        receive(amounts, arc.far as usize + block, arc.far_unary as usize + block, least, U::LIMIT);
    }
    (blocks * (4 + live.len()) * size_of::<[U; N]>().div_ceil(32)) as Work
}

/// Raises one block of a message to `least`, or to its limit, and adds the rise to the unary costs. A unary cost that
/// saturates only weakens the bound.
#[inline(always)]
pub fn receive<U: Unit, const N: usize>(amounts: &mut [[U; N]], message: usize, unary: usize, least: [U; N], limit: U) {
    let after = from_fn(|i| least[i].min(limit));
    let (before, costs) = (std::mem::replace(&mut amounts[message], after), amounts[unary]);
    let lost: [U; N] = from_fn(|i| if costs[i].max(least[i]) > U::LIMIT + U::LIMIT { U::INFINITE } else { U::ZERO });
    amounts[unary] = from_fn(|i| (costs[i] + after[i] - before[i]).min(U::LIMIT).max(lost[i]));
}
