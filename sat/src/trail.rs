//! The current assignment, in the order in which it was made, with the reason for each step.

use crate::arena::{Arena, ClauseRef};
use crate::table::{ByLit, ByVar};
use crate::{Lit, Var};

/// A literal's value: `TRUE`, `FALSE` or `OPEN`.
pub type Truth = i8;
pub const TRUE: Truth = 1;
pub const FALSE: Truth = -1;
pub const OPEN: Truth = 0;

/// The other literal of a binary clause, or a long clause with the top bit set, or a decision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reason(Lit);

impl Reason {
    /// Also stands for the reasons of level 0, which are never asked for.
    pub const DECISION: Reason = Reason(Lit(u32::MAX));
    const LONG: u32 = 1 << 31;

    #[inline(always)]
    pub fn binary(other: Lit) -> Reason {
        Reason(other)
    }

    #[inline(always)]
    pub fn long(clause: ClauseRef) -> Reason {
        Reason(Lit(clause.0 | Reason::LONG))
    }

    /// Must not be asked of a decision.
    #[inline(always)]
    pub fn clause(self) -> Option<ClauseRef> {
        debug_assert!(self != Reason::DECISION);
        (self.0.0 & Reason::LONG != 0).then_some(ClauseRef(self.0.0 & !Reason::LONG))
    }

    /// The false literals behind an implication. A long clause brings the implied literal along.
    #[inline(always)]
    pub fn lits<'a>(&'a self, arena: &'a Arena) -> &'a [Lit] {
        self.clause().map_or(std::slice::from_ref(&self.0), |clause| arena.lits(clause))
    }
}

/// A clause whose literals are all false: `lit`, and those of the reason that would imply it.
#[derive(Clone, Copy)]
pub struct Conflict {
    pub lit: Lit,
    pub reason: Reason,
}

#[derive(Clone, Copy)]
pub struct Assignment {
    pub level: u32,
    pub position: u32,
    pub reason: Reason,
}

#[derive(Default)]
pub struct Trail {
    pub values: ByLit<Truth>,
    pub assignments: ByVar<Assignment>,
    pub lits: Vec<Lit>,
    /// Where each level after 0 begins in `lits`.
    pub starts: Vec<u32>,
    /// How many of `lits` have been propagated.
    pub propagated: usize,
}

impl Trail {
    pub fn grow(&mut self) {
        self.values.grow(OPEN);
        self.assignments.grow(Assignment { level: 0, position: 0, reason: Reason::DECISION });
    }

    #[inline(always)]
    pub fn level(&self) -> u32 {
        self.starts.len() as u32
    }

    #[inline(always)]
    pub fn is_open(&self, var: Var) -> bool {
        self.values[var.positive()] == OPEN
    }

    /// The value of a literal at level 0.
    pub fn root_value(&self, lit: Lit) -> Truth {
        if self.assignments[lit.var()].level == 0 { self.values[lit] } else { OPEN }
    }

    /// The literals of level 0.
    pub fn units(&self) -> &[Lit] {
        &self.lits[..self.starts.first().map_or(self.lits.len(), |&start| start as usize)]
    }

    /// The decision that was made on top of `level`.
    pub fn decision_after(&self, level: u32) -> Option<Lit> {
        self.lits.get(*self.starts.get(level as usize)? as usize).copied()
    }

    #[inline(always)]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.values[lit] == OPEN);
        self.values[lit] = TRUE;
        self.values[!lit] = FALSE;
        self.assignments[lit.var()] = Assignment { level: self.level(), position: self.lits.len() as u32, reason };
        self.lits.push(lit);
    }

    pub fn open_level(&mut self) {
        self.starts.push(self.lits.len() as u32);
    }

    pub fn decide(&mut self, lit: Lit) {
        self.open_level();
        self.assign(lit, Reason::DECISION);
    }

    /// Takes back the levels above `level`, and shows each literal to `undone`.
    #[inline(always)]
    pub fn unwind(&mut self, level: u32, mut undone: impl FnMut(Lit)) {
        let Some(&start) = self.starts.get(level as usize) else { return };
        for &lit in &self.lits[start as usize..] {
            self.values[lit] = OPEN;
            self.values[!lit] = OPEN;
            undone(lit);
        }
        self.lits.truncate(start as usize);
        self.starts.truncate(level as usize);
        self.propagated = self.propagated.min(start as usize);
    }

    /// For trials that begin and end at level 0, which the variable orders need not hear of.
    pub fn retract(&mut self, level: u32) {
        self.unwind(level, |_| ());
    }

    /// The literal that a clause implies above level 0, if any.
    pub fn implied_by(&self, clause: ClauseRef, lits: &[Lit]) -> Option<Lit> {
        lits[..2].iter().copied().find(|&lit| {
            let Assignment { level, reason, .. } = self.assignments[lit.var()];
            self.values[lit] == TRUE && level > 0 && reason == Reason::long(clause)
        })
    }
}
