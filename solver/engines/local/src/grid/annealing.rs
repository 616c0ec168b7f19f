//! Simulated annealing on the true cost, a variable at a time.

use super::layout::Layout;
use super::scores::Scores;
use super::{Context, rows};
use crate::cooling::Cooling;

pub struct Annealing {
    pub scores: Scores,
    cooling: Cooling,
    /// The next of the free variables.
    next: usize,
}

impl Annealing {
    pub fn new(layout: &Layout, indices: Vec<u32>) -> Annealing {
        Annealing { scores: Scores::new(layout, indices), cooling: Cooling::new(layout.free.len() as u64), next: 0 }
    }

    /// Draws how much the cost may rise, and moves a variable to any other value within that. Returns the work.
    #[inline(always)]
    pub fn step(&mut self, context: &mut Context) -> u64 {
        let (layout, before) = (context.layout, self.scores.work);
        let var = layout.free[self.next] as usize;
        // Sweeps start at either of two variables, so that the walk cannot fall into step with itself.
        self.next =
            if self.next + 1 < layout.free.len() { self.next + 1 } else { context.random.below(2).min(self.next) };
        let level = self.scores.of_slot(self.scores.slots[var]) + self.cooling.tolerance(context.random.word());
        let (chunks, current) = (&self.scores.chunks[layout.chunks(var)], self.scores.indices[var] as usize);
        let (mut chosen, mut found) = (0, 0);
        for (word, chunks) in chunks.chunks(8).enumerate() {
            let within = rows::at_most(chunks, level) & !(u64::from(current / 64 == word) << (current % 64));
            if within != 0 {
                found += within.count_ones() as usize;
                if context.random.below(found) < within.count_ones() as usize {
                    chosen = 64 * word + context.random.bit_of(within);
                }
            }
        }
        context.statistics.checks += 1;
        self.scores.work += 12 + 2 * chunks.len() as u64;
        if found > 0 {
            self.scores.work += 50;
            self.scores.assign(layout, var, chosen as u32);
            context.moved(var, self.scores.cost(layout), &self.scores.indices);
        }
        self.scores.work - before
    }
}
