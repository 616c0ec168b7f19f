//! Replaces all the literals that a learned clause has on one level by that level's own UIP, where this brings in
//! no new literal of a lower level. The clause gets shorter and its glue stays.

use std::cmp::Reverse;

use crate::analyze::IN_BLOCK;
use crate::trail::Assignment;
use crate::{Lit, Solver};

impl Solver {
    /// Also sorts the clause, latest literal first.
    pub(crate) fn shrink(&mut self) {
        let mut clause = std::mem::take(&mut self.analysis.clause);
        clause.sort_unstable_by_key(|lit| Reverse(self.trail.assignments[lit.var()].position));
        self.ticks += 2 * clause.len() as u64;
        let (mut start, mut kept) = (0, 0);
        while start < clause.len() {
            let level = |lit: &Lit| self.trail.assignments[lit.var()].level;
            let len = clause[start..].iter().take_while(|lit| level(lit) == level(&clause[start])).count();
            if let Some(uip) = (len > 1).then(|| self.block_uip(&clause[start..start + len])).flatten() {
                clause[kept] = !uip;
                kept += 1;
            } else {
                clause.copy_within(start..start + len, kept);
                kept += len;
            }
            start += len;
        }
        clause.truncate(kept);
        self.analysis.clause = clause;
    }

    /// The latest literal of a level that implies all of `block`, with the help of the clause's lower levels.
    fn block_uip(&mut self, block: &[Lit]) -> Option<Lit> {
        let Assignment { level, position, .. } = self.trail.assignments[block[0].var()];
        block.iter().for_each(|lit| self.analysis.marks[lit.var()] |= IN_BLOCK);
        let mut unresolved = block.len();
        for &lit in self.trail.lits[..=position as usize].iter().rev() {
            if self.analysis.marks[lit.var()] & IN_BLOCK == 0 {
                continue;
            }
            unresolved -= 1;
            if unresolved == 0 {
                return Some(lit);
            }
            self.ticks += 3;
            for var in self.trail.assignments[lit.var()].reason.lits(&self.arena).iter().map(|lit| lit.var()) {
                if self.trail.assignments[var].level < level {
                    if !self.analysis.is_implied(var, &self.trail, &self.arena, 0) {
                        return None;
                    }
                } else if self.analysis.marks[var] & IN_BLOCK == 0 {
                    self.analysis.marks[var] |= IN_BLOCK;
                    self.analysis.marked.push(var);
                    unresolved += 1;
                }
            }
        }
        None
    }
}
