//! A walk without weights, after Rosin's ULSA (2014), for tables over at most 64 values.
//!
//! A step must change a variable of a violated table. It compares the conflicts of all that variable's
//! values at once, with one word for each binary digit of the counts.

use super::Context;
use super::layout::Layout;

/// Keeps track of what an assignment violates.
pub trait Conflicts {
    fn new(layout: &Layout, indices: &[u32]) -> Self;

    fn len(&self) -> usize;

    /// The variables of a conflict, numbered below `len`.
    fn scope(&self, layout: &Layout, conflict: usize) -> impl Iterator<Item = usize> + Clone;

    /// How many conflicts each value of the variable would have, highest digit first.
    fn digits(&self, layout: &Layout, var: usize, work: &mut usize) -> impl Iterator<Item = u64>;

    /// Returns the work.
    fn assign(&mut self, layout: &Layout, var: usize, old: u32, new: u32) -> usize;
}

pub struct Focused<C> {
    pub indices: Vec<u32>,
    pub conflicts: C,
    allowed: Vec<u64>,
    /// The step at which each variable last moved.
    moved: Vec<u64>,
    now: u64,
}

/// The best other values of a variable.
#[derive(Clone, Copy)]
struct Choice {
    var: usize,
    indices: u64,
    rise: i32,
}

pub fn suits(layout: &Layout) -> bool {
    layout.cells.is_empty() && layout.domains.iter().all(|domain| domain.size() <= 64)
}

impl<C: Conflicts> Focused<C> {
    pub fn new(layout: &Layout, indices: Vec<u32>) -> Self {
        let allowed = (0..indices.len()).map(|var| layout.allowed_indices(var).map(|index| 1 << index).sum()).collect();
        Focused { conflicts: C::new(layout, &indices), moved: vec![0; indices.len()], indices, allowed, now: 1 }
    }

    #[inline(always)]
    pub fn cost(&self, layout: &Layout) -> u64 {
        self.conflicts.len() as u64 + layout.constant_cost
    }

    /// Takes a step, and returns its work.
    #[inline(always)]
    pub fn step(&mut self, context: &mut Context) -> u64 {
        let mut work = 20;
        let Choice { var, indices, .. } = self.choose(context, &mut work);
        if indices != 0 {
            let new = context.random.bit_of(indices) as u32;
            let old = std::mem::replace(&mut self.indices[var], new);
            work += self.conflicts.assign(context.layout, var, old, new);
            self.now += 1;
            self.moved[var] = self.now;
            context.moved(var, self.cost(context.layout), &self.indices);
        }
        work as u64
    }

    /// Of a random conflict, the variable that has rested longest if moving it does no harm, and else the
    /// best variable but the one that moved last.
    #[inline(always)]
    fn choose(&self, context: &mut Context, work: &mut usize) -> Choice {
        let scope = self.conflicts.scope(context.layout, context.random.below(self.conflicts.len()));
        let oldest = scope.clone().min_by_key(|&var| self.moved[var]).expect("a table has a variable");
        let mut best = self.best_values(context, oldest, work);
        if best.rise <= 0 {
            return best;
        }
        let mut ties = best.indices.count_ones();
        for var in scope {
            if var == oldest || (self.moved[var] == self.now && best.indices != 0) {
                continue;
            }
            let choice = self.best_values(context, var, work);
            let count = choice.indices.count_ones();
            if choice.rise <= best.rise {
                ties = if choice.rise < best.rise { count } else { ties + count };
                best = if context.random.below(ties as usize) < count as usize { choice } else { best };
            }
        }
        best
    }

    #[inline(always)]
    fn best_values(&self, context: &mut Context, var: usize, work: &mut usize) -> Choice {
        let current = self.indices[var];
        let mut indices = self.allowed[var] & !(1 << current);
        context.statistics.checks += u64::from(indices.count_ones());
        let mut rise = 0;
        for digit in self.conflicts.digits(context.layout, var, work) {
            let lower = indices & !digit;
            rise = 2 * rise + i32::from(lower == 0) - (digit >> current & 1) as i32;
            indices = std::hint::select_unpredictable(lower == 0, indices, lower);
        }
        Choice { var, indices, rise: if indices == 0 { i32::MAX } else { rise } }
    }
}
