//! Raises the bound by sweeps back and forth, as in sequential reweighted message passing (Kolmogorov, 2015). Each
//! variable collects from the functions that reach behind it, gives the bound its least cost, and shares out the rest
//! among the functions that reach ahead. What remains in a function for live values is never negative.

use std::array::from_fn;
use std::ops::Range;

use arcwise_search::Work;

use super::unit::{Block, LANES, Unit};
use super::{Arc, Dual, FORMULA, FREE, Outlook};
use crate::network::{Cost, Index, Network};

/// A function on three variables or more waits until a projection reads at most so many rows.
const MAX_ROWS: u32 = 512;

/// What the sweeps of one node work on.
pub struct Scope<'n, 'a> {
    pub network: &'n Network<'a>,
    pub places: Range<usize>,
    /// Only variables before this place lose values for their cost. The optimum of a subtree beyond it must not depend
    /// on what the rest pays.
    pub pruned_before: usize,
    /// The bound that ends the node.
    pub cutoff: i128,
}

impl<U: Unit> Dual<U> {
    /// Sweeps twice, and then while `patience` more sweeps like the last would end the node, `most` times in all.
    /// Returns whether it would go on, or `None` if the node is ended.
    pub fn ascend(&mut self, scope: &Scope, patience: i128, most: usize) -> Option<bool> {
        self.kernels.run(
            #[inline(always)]
            || {
                for sweep in 0..most {
                    let (before, Range { start, end }) = (self.bound, scope.places.clone());
                    for step in start..end {
                        let place = if self.backward { start + end - 1 - step } else { step };
                        if self.chosen(place) == FREE {
                            self.visit(scope, place)?;
                        }
                    }
                    self.work += scope.places.len() as Work;
                    self.backward = !self.backward;
                    let slack = Some(scope.cutoff - self.bound).filter(|&slack| slack > 0)?;
                    if sweep > 0 && (self.bound - before) * patience < slack {
                        return Some(false);
                    }
                }
                Some(true)
            },
        )
    }

    /// Gives a variable its value at once if a decision has left it one. `None` if the node is ended.
    pub fn settle(&mut self, scope: &Scope, place: usize) -> Option<()> {
        if self.states[place].values > 1 { Some(()) } else { self.visit(scope, place) }
    }

    #[inline(always)]
    fn visit(&mut self, scope: &Scope, place: usize) -> Option<()> {
        self.touch(place);
        let (layout, is_decided) = (self.layouts[place], self.states[place].values == 1);
        let (mut live, mut behind, mut pull) = (self.states[place].arcs as usize, 0, 0.0);
        self.work += 30 + 6 * live as Work;
        self.ahead.clear();
        // Collect. An arc dies once no other variable of its function is free.
        for at in (0..live).rev() {
            let arc = self.arcs[layout.arcs + at];
            let (has_earlier, has_later, rows) = self.survey(&arc, place);
            let (is_behind, is_ahead) = if self.backward { (has_later, has_earlier) } else { (has_earlier, has_later) };
            if !is_behind && !is_ahead {
                self.collect(scope.network, &arc, place);
                live -= 1;
                self.arcs.swap(layout.arcs + at, layout.arcs + live);
                continue;
            }
            pull += arc.tightness;
            if arc.rows != FORMULA && rows <= MAX_ROWS && !is_decided {
                if is_behind {
                    self.collect(scope.network, &arc, place);
                    behind += usize::from(!is_ahead);
                }
                if is_ahead {
                    self.ahead.push((arc.moved, arc.reach));
                }
            }
        }
        self.states[place].arcs = live as u32;
        self.pay(scope, place, pull)?;
        if let [only] = *self.live_values(place) {
            self.states[place].chosen = only;
        } else if !self.ahead.is_empty() {
            self.share_out(place, self.ahead.len().max(behind));
        }
        Some(())
    }

    /// Whether an arc's function has a free variable before `place`, whether it has one after, and if it has several
    /// others, the number of their live tuples.
    #[inline(always)]
    fn survey(&self, arc: &Arc<U>, place: usize) -> (bool, bool, u32) {
        if arc.ends.1 == arc.ends.0 + 1 {
            let other = arc.first.place as usize;
            let is_free = self.chosen(other) == FREE;
            return (is_free && other < place, is_free && other > place, 0);
        }
        self.ends_of(arc).iter().fold((false, false, 1), |(earlier, later, rows): (bool, bool, u32), end| {
            let (other, state) = (end.place as usize, &self.states[end.place as usize]);
            let is_free = state.chosen == FREE;
            (
                earlier | (is_free && other < place),
                later | (is_free && other > place),
                rows.saturating_mul(state.values),
            )
        })
    }

    /// Moves to each value the least that the arc's function costs with it.
    #[inline(always)]
    fn collect(&mut self, network: &Network, arc: &Arc<U>, place: usize) {
        if arc.rows == FORMULA {
            return self.evaluate(network, arc, place);
        }
        // List the live rows, each with what has moved from it to the other variables.
        let mut tuples = std::mem::take(&mut self.tuples);
        tuples.clear();
        let row = |&index: &Index| (arc.rows + index * arc.first.stride, self.amount(arc.first.moved, index));
        tuples.extend(self.live_values(arc.first.place as usize).iter().map(row));
        for end in &self.ends_of(arc)[1..] {
            let known = tuples.len();
            let Some((&first, rest)) = self.live_values(end.place as usize).split_first() else { continue };
            let extended =
                |(row, moved): (u32, U), index| (row + index * end.stride, moved + self.amount(end.moved, index));
            for &index in rest {
                (0..known).for_each(|at| tuples.push(extended(tuples[at], index)));
            }
            tuples[..known].iter_mut().for_each(|tuple| *tuple = extended(*tuple, first));
        }
        // Take their minimum, a block at a time.
        let blocks = self.layouts[place].blocks;
        for block in 0..blocks {
            let mut least = [U::INFINITE; LANES];
            for &(row, moved) in &tuples {
                let costs = &self.rows[row as usize + block];
                least = from_fn(|lane| least[lane].min(costs[lane] - moved));
            }
            self.receive(arc, place, block, least);
        }
        self.work += ((8 + tuples.len()) * (1 + blocks * size_of::<U>() / 4)) as Work;
        self.tuples = tuples;
    }

    /// Collects from a function that has no rows, and no other free variable.
    #[inline(never)]
    fn evaluate(&mut self, network: &Network, arc: &Arc<U>, place: usize) {
        let function = &network.functions[arc.function as usize];
        let mut costs = vec![[U::INFINITE; LANES]; self.layouts[place].blocks];
        let gap: Cost = self.scale.cost(U::LIMIT.into().into());
        for &index in self.live_values(place) {
            let index_of = |var: usize| if var == self.vars[place] { index } else { self.chosen(self.places[var]) };
            costs.as_flattened_mut()[index as usize] = self.unit_of(network.cost_of(function, index_of), gap);
        }
        self.work += Work::from(self.states[place].values) * function.formula.as_ref().map_or(20, |it| it.work());
        costs.into_iter().enumerate().for_each(|(block, costs)| self.receive(arc, place, block, costs));
    }

    /// Raises what an arc has moved to `least`. A unary cost that saturates only weakens the bound.
    #[inline(always)]
    fn receive(&mut self, arc: &Arc<U>, place: usize, block: usize, least: Block<U>) {
        let moved = from_fn(|lane| least[lane].min(arc.reach));
        let before = std::mem::replace(&mut self.amounts[arc.moved as usize + block], moved);
        let unary = &mut self.amounts[self.layouts[place].unary + block];
        *unary = from_fn(|lane| {
            let is_lost = unary[lane].max(least[lane]) > U::LIMIT + U::LIMIT;
            if is_lost { U::INFINITE } else { (unary[lane] + moved[lane] - before[lane]).min(U::LIMIT) }
        });
    }

    /// Moves the least unary cost to the bound, and drops the values that cost too much.
    #[inline(always)]
    fn pay(&mut self, scope: &Scope, place: usize, pull: f32) -> Option<()> {
        let (layout, state) = (self.layouts[place], &mut self.states[place]);
        let (values, unary) = (&mut self.values[layout.values..], self.amounts[layout.unary..].as_flattened_mut());
        let cheapest = *values[..state.values as usize].iter().min_by_key(|&&index| (unary[index as usize], index))?;
        let least = Some(unary[cheapest as usize]).filter(|&least| least != U::INFINITE)?;
        state.paid += i128::from(least.into());
        self.bound += i128::from(least.into());
        let slack = Some(scope.cutoff - self.bound).filter(|&slack| slack > 0)?;
        let slack = U::of(slack.min(i128::from(U::LIMIT.into()) + 1) as i64);
        let too_dear = if place < scope.pruned_before { slack } else { U::LIMIT + U::LIMIT };
        let mut room = 0.0;
        for at in (0..state.values as usize).rev() {
            let cost = &mut unary[values[at] as usize];
            *cost = *cost - least;
            room += (slack - slack.min(*cost)).into() as f32;
            if *cost >= too_dear {
                *cost = U::INFINITE;
                state.values -= 1;
                values.swap(at, state.values as usize);
            }
        }
        self.work += 4 * Work::from(state.values);
        self.outlooks[place] = Outlook { cheapest, room: room / slack.into() as f32, pull };
        Some(())
    }

    /// Moves one part in `parts` of the unary costs into each function ahead.
    #[inline(always)]
    fn share_out(&mut self, place: usize, parts: usize) {
        let (layout, fraction) = (self.layouts[place], u32::MAX / parts as u32);
        for block in 0..layout.blocks {
            let mut unary = self.amounts[layout.unary + block];
            let share: Block<U> =
                from_fn(|lane| if unary[lane] == U::INFINITE { U::ZERO } else { unary[lane].part(fraction) });
            for &(moved, reach) in &self.ahead {
                let moved = &mut self.amounts[moved as usize + block];
                let given: Block<U> = from_fn(|lane| share[lane].min(moved[lane] + reach));
                *moved = from_fn(|lane| moved[lane] - given[lane]);
                unary = from_fn(|lane| unary[lane] - given[lane]);
            }
            self.amounts[layout.unary + block] = unary;
        }
        self.work += (layout.blocks * (4 + 2 * self.ahead.len())) as Work;
    }
}
