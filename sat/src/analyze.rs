//! Learning a clause from a conflict, by resolving back to the first unique implication point (UIP).

use crate::arena::{ClauseRef, Flag};
use crate::reduce::{TIER_1, lease};
use crate::table::ByVar;
use crate::trail::{Assignment, Conflict, Reason};
use crate::{Lit, Solver, Var};

/// What an activity keeps from one conflict to the next. Less makes the order follow the latest conflicts.
pub const DECAY: f64 = 0.95;

/// Met while resolving.
pub const SEEN: u8 = 1;
/// In the clause, or implied by its literals.
pub const IMPLIED: u8 = 2;
/// Found not to be implied.
pub const POISONED: u8 = 4;
/// Between a level's literals and the one that may replace them.
pub const IN_BLOCK: u8 = 8;

/// Reasons are bumped only with fewer decisions to a conflict than this. With more, it scatters the search.
const MAX_DECISION_RATE: f64 = 10.0;

/// Bumping reasons is given up if it multiplies the bumped variables by more than this.
const MAX_REASON_GROWTH: usize = 10;

#[derive(Default)]
pub struct Analysis {
    pub marks: ByVar<u8>,
    /// The variables that are `SEEN`.
    pub seen: Vec<Var>,
    /// The variables with other marks.
    pub marked: Vec<Var>,
    /// The clause being learned, without the literal of the conflict's level.
    pub clause: Vec<Lit>,
    pub frames: Vec<Frame>,
    /// The levels of `clause`.
    levels: Vec<u32>,
    stamp: u64,
}

/// What analysis notes of one decision level.
#[derive(Clone, Copy, Default)]
pub struct Frame {
    /// How many literals the clause has on it, and the first of their trail positions.
    pub count: u32,
    pub earliest: u32,
    stamp: u64,
}

impl Solver {
    /// Learns a clause from a conflict above level 0, jumps back to where it is a unit, and assigns that.
    pub(crate) fn learn(&mut self, conflict: Conflict) {
        self.statistics.conflicts += 1;
        let frames = self.analysis.frames.len().max(self.trail.level() as usize + 1);
        self.analysis.frames.resize(frames, Frame::default());

        let asserted = !self.resolve_to_uip(conflict);
        let glue = self.analysis.levels.len() as u32;
        self.minimize();
        self.shrink();
        self.restarts.note_conflict(glue, self.trail.level(), self.statistics.decisions);
        self.bump();
        self.clear_analysis();
        if self.restarts.is_stable {
            self.phases.note_conflict(&self.trail);
        }

        // Shrinking has put the literal of the highest level first, and that is the other one to watch.
        let mut lits = std::mem::take(&mut self.analysis.clause);
        self.backtrack(lits.first().map_or(0, |lit| self.trail.assignments[lit.var()].level));
        lits.insert(0, asserted);
        self.export(&lits, glue);
        let reason = match lits[..] {
            [_] => Reason::DECISION,
            [_, other] => {
                self.store(&lits);
                Reason::binary(other)
            }
            _ => {
                let clause = self.arena.add(&lits, Some(glue));
                self.arena.header_mut(clause).used = lease(glue);
                self.watch(clause);
                Reason::long(clause)
            }
        };
        self.trail.assign(asserted, reason);
        lits.clear();
        self.analysis.clause = lits;
    }

    /// Fills the clause with the literals of lower levels, and returns the UIP.
    fn resolve_to_uip(&mut self, conflict: Conflict) -> Lit {
        let level = self.trail.level();
        let (mut reason, mut position) = (conflict.reason, self.trail.lits.len());
        let mut unresolved = self.analysis.meet(conflict.lit, &self.trail.assignments, level);
        loop {
            // Take in the reason's literals.
            if let Some(clause) = reason.clause() {
                self.note_use(clause);
            }
            let lits = reason.lits(&self.arena);
            self.ticks += 2 + lits.len() as u64 / 2;
            for &lit in lits {
                unresolved += self.analysis.meet(lit, &self.trail.assignments, level);
            }

            // Go on with the latest literal that was met, unless it is the only one left on this level.
            let is_seen = |lit: &Lit| self.analysis.marks[lit.var()] != 0;
            position = self.trail.lits[..position].iter().rposition(is_seen).expect("a conflict is on its level");
            let lit = self.trail.lits[position];
            unresolved -= 1;
            if unresolved == 0 {
                return lit;
            }
            reason = self.trail.assignments[lit.var()].reason;
        }
    }

    /// Renews the lease of a learned clause, and lowers its glue if it now spans fewer levels.
    #[inline]
    fn note_use(&mut self, clause: ClauseRef) {
        let (header, lits) = self.arena.parts_mut(clause);
        if !header.is(Flag::Learned) || u32::from(header.glue) <= TIER_1 {
            return;
        }
        self.analysis.stamp += 1;
        let mut levels = 0;
        for lit in lits {
            let frame = &mut self.analysis.frames[self.trail.assignments[lit.var()].level as usize];
            levels += u32::from(std::mem::replace(&mut frame.stamp, self.analysis.stamp) != self.analysis.stamp);
        }
        header.glue = u32::from(header.glue).min(levels - 1) as u16;
        header.used = lease(header.glue.into());
    }

    /// Brings the variables of the conflict forward in the order that the mode uses.
    fn bump(&mut self) {
        if self.restarts.is_stable {
            if self.restarts.decision_rate() < MAX_DECISION_RATE {
                self.see_reasons();
            }
            self.analysis.seen.iter().for_each(|&var| self.heap.bump(var.0));
            self.heap.decay(DECAY);
        } else {
            self.queue.bump(&self.analysis.seen);
        }
        self.ticks += 20 + 4 * self.analysis.seen.len() as u64;
    }

    /// Adds the variables one step behind the learned clause to those that are bumped.
    fn see_reasons(&mut self) {
        let Analysis { marks, seen, clause, .. } = &mut self.analysis;
        let before = seen.len();
        for lit in clause.iter() {
            let reason = self.trail.assignments[lit.var()].reason;
            if reason == Reason::DECISION {
                continue;
            }
            self.ticks += 1;
            for var in reason.lits(&self.arena).iter().map(|lit| lit.var()) {
                if marks[var] & SEEN == 0 && self.trail.assignments[var].level > 0 {
                    marks[var] |= SEEN;
                    seen.push(var);
                }
            }
            if seen.len() > MAX_REASON_GROWTH * before {
                return seen.drain(before..).for_each(|var| marks[var] &= !SEEN);
            }
        }
    }

    fn clear_analysis(&mut self) {
        let Analysis { marks, seen, marked, frames, levels, .. } = &mut self.analysis;
        seen.drain(..).for_each(|var| marks[var] = 0);
        marked.drain(..).for_each(|var| marks[var] = 0);
        levels.drain(..).for_each(|level| frames[level as usize].count = 0);
    }

    /// Lists the negations of the decisions that the variables of `lits` depend on. Returns whether a learned long
    /// clause is among the reasons on the way.
    pub(crate) fn trace_to_decisions(&mut self, lits: &[Lit], decisions: &mut Vec<Lit>) -> bool {
        let Analysis { marks, seen, .. } = &mut self.analysis;
        let mut meet = |lits: &[Lit], seen: &mut Vec<Var>| {
            let vars = lits.iter().map(|lit| lit.var()).filter(|&var| self.trail.assignments[var].level > 0);
            seen.extend(vars.filter(|&var| std::mem::replace(&mut marks[var], SEEN) == 0));
        };
        meet(lits, seen);
        let (mut next, mut uses_learned) = (0, false);
        while let Some(&var) = seen.get(next) {
            next += 1;
            let Assignment { position, reason, .. } = self.trail.assignments[var];
            if reason == Reason::DECISION {
                decisions.push(!self.trail.lits[position as usize]);
            } else {
                uses_learned |= reason.clause().is_some_and(|clause| self.arena.is(clause, Flag::Learned));
                meet(reason.lits(&self.arena), seen);
            }
        }
        self.ticks += 2 * seen.len() as u64;
        self.clear_analysis();
        uses_learned
    }
}

impl Analysis {
    /// Notes a literal of a reason. Returns 1 if it is new and of the conflict's level, and so is to be resolved.
    #[inline(always)]
    fn meet(&mut self, lit: Lit, assignments: &ByVar<Assignment>, conflict_level: u32) -> u32 {
        let var = lit.var();
        if self.marks[var] != 0 || assignments[var].level == 0 {
            return 0;
        }
        let Assignment { level, position, .. } = assignments[var];
        self.seen.push(var);
        if level == conflict_level {
            self.marks[var] = SEEN;
            return 1;
        }
        self.marks[var] = SEEN | IMPLIED;
        self.clause.push(lit);
        let frame = &mut self.frames[level as usize];
        if frame.count == 0 {
            self.levels.push(level);
            frame.earliest = position;
        }
        frame.count += 1;
        frame.earliest = frame.earliest.min(position);
        0
    }
}
