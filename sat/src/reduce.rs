//! Forgets learned clauses, which keeps propagation fast.
//!
//! Clauses of tier 1 stay for good, those of tier 2 while they are used now and then, and the rest compete by glue.

use std::cmp::Reverse;

use crate::Solver;
use crate::arena::Flag;

/// The greatest glue of each tier.
pub const TIER_1: u32 = 2;
pub const TIER_2: u32 = 6;

/// The part of the unused clauses that goes.
const PERCENT_FORGOTTEN: usize = 75;

/// How many reductions a clause survives after it is used.
pub fn lease(glue: u32) -> u8 {
    1 + u8::from(glue <= TIER_2)
}

impl Solver {
    pub(crate) fn reduce(&mut self) {
        let is_short_of_memory = self.bytes() > self.memory;
        let mut candidates = Vec::new();
        let mut cursor = self.schedule.first_learned;
        while let Some(clause) = self.arena.step(&mut cursor) {
            let (header, lits) = self.arena.parts_mut(clause);
            if !header.is(Flag::Learned) || header.is(Flag::Garbage) {
                continue;
            }
            let is_kept = header.used > 0 || u32::from(header.glue) <= TIER_1;
            header.used = header.used.saturating_sub(1);
            if (!is_kept || is_short_of_memory) && self.trail.implied_by(clause, lits).is_none() {
                candidates.push((Reverse((header.glue, lits.len() as u32)), clause));
            }
        }
        candidates.sort_unstable();
        self.ticks += 8 * candidates.len() as u64;
        for &(_, clause) in &candidates[..candidates.len() * PERCENT_FORGOTTEN / 100] {
            self.discard(clause);
        }
        self.collect();
    }
}
