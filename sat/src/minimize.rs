//! Drops the literals of a learned clause that its other literals imply.

use crate::analyze::{Analysis, IMPLIED, POISONED};
use crate::arena::Arena;
use crate::trail::{Assignment, Reason, Trail};
use crate::{Solver, Var};

/// How far back reasons are followed. It bounds the stack, and little is found deeper.
const MAX_DEPTH: u32 = 200;

impl Solver {
    pub(crate) fn minimize(&mut self) {
        let mut clause = std::mem::take(&mut self.analysis.clause);
        self.ticks += clause.len() as u64;
        clause.retain(|lit| !self.analysis.follows_from_reason(lit.var(), &self.trail, &self.arena, 0));
        self.ticks += 2 * self.analysis.marked.len() as u64;
        self.analysis.clause = clause;
    }
}

impl Analysis {
    /// Whether the clause's literals imply the value of `var`. The answer is remembered.
    #[inline(always)]
    pub fn is_implied(&mut self, var: Var, trail: &Trail, arena: &Arena, depth: u32) -> bool {
        if self.marks[var] & (IMPLIED | POISONED) != 0 {
            return self.marks[var] & IMPLIED != 0;
        }
        if trail.assignments[var].level == 0 {
            return true;
        }
        let is_implied = depth < MAX_DEPTH && self.follows_from_reason(var, trail, arena, depth + 1);
        self.marks[var] |= if is_implied { IMPLIED } else { POISONED };
        self.marked.push(var);
        is_implied
    }

    fn follows_from_reason(&mut self, var: Var, trail: &Trail, arena: &Arena, depth: u32) -> bool {
        // A reason leads back to its level's decision, unless an earlier literal of the clause is in the way.
        let Assignment { level, position, reason } = trail.assignments[var];
        let frame = self.frames[level as usize];
        if reason == Reason::DECISION || frame.count == 0 || position <= frame.earliest {
            return false;
        }
        reason.lits(arena).iter().all(|lit| lit.var() == var || self.is_implied(lit.var(), trail, arena, depth))
    }
}
