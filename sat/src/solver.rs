//! The solver's state, and how clauses enter and leave it.

use crate::analyze::Analysis;
use crate::arena::{Arena, ClauseRef, Flag};
use crate::extend::Extension;
use crate::heap::Heap;
use crate::lemmas::Lemmas;
use crate::lists::Lists;
use crate::propagate::Watch;
use crate::queue::Queue;
use crate::rephase::Phases;
use crate::restart::Restarts;
use crate::search::Schedule;
use crate::table::{ByLit, ByVar};
use crate::trail::{FALSE, OPEN, Reason, TRUE, Trail};
use crate::{Lit, Statistics, Var};

/// A formula in conjunctive normal form, and a search for its models.
pub struct Solver {
    pub(crate) arena: Arena,
    /// For each literal, the others of its binary clauses. These are never forgotten.
    pub(crate) binaries: Lists<Lit>,
    /// For each literal, the long clauses that have it among their first two.
    pub(crate) watches: Lists<Watch>,
    /// Watches on their way to another list.
    pub(crate) moved_watches: Vec<(Lit, Watch)>,
    /// Long clauses from here on have no watches yet. They get them in bulk when the search goes on.
    pub(crate) unwatched: Option<ClauseRef>,
    pub(crate) is_refuted: bool,

    pub(crate) trail: Trail,
    pub(crate) analysis: Analysis,
    pub(crate) queue: Queue,
    pub(crate) heap: Heap,
    pub(crate) phases: Phases,
    pub(crate) restarts: Restarts,
    pub(crate) schedule: Schedule,

    pub(crate) standing: ByVar<Standing>,
    /// The literal that stands for a variable, which is its own unless they were found equivalent.
    pub(crate) representatives: ByVar<Lit>,
    pub(crate) extension: Extension,
    /// Scratch space, all false between uses.
    pub(crate) marks: ByLit<bool>,
    pub(crate) scratch: Vec<Lit>,

    pub(crate) assumptions: Vec<Lit>,
    pub(crate) core: Vec<Lit>,
    pub(crate) lemmas: Lemmas,
    pub(crate) model: ByVar<bool>,

    pub(crate) memory: usize,
    /// Roughly, the cache lines touched so far.
    pub(crate) ticks: u64,
    pub(crate) random: fastrand::Rng,
    pub(crate) statistics: Statistics,
}

/// What inprocessing knows of a variable.
#[derive(Clone, Copy, Default)]
pub struct Standing {
    pub is_frozen: bool,
    /// Eliminated or substituted, and so in no clause.
    pub is_gone: bool,
    /// Has lost a clause since elimination last tried it.
    pub may_eliminate: bool,
    /// Is in a clause that is new since the last subsumption.
    pub may_subsume: bool,
}

impl Solver {
    pub(crate) fn all_vars(&self) -> impl DoubleEndedIterator<Item = Var> + use<> {
        (0..self.vars()).map(Var::at)
    }

    pub(crate) fn all_lits(&self) -> impl Iterator<Item = Lit> + use<> {
        (0..2 * self.vars() as u32).map(Lit)
    }

    /// Whether a variable is unassigned and still part of the formula.
    #[inline(always)]
    pub(crate) fn is_active(&self, var: Var) -> bool {
        self.trail.is_open(var) && !self.standing[var].is_gone
    }

    pub(crate) fn representative(&self, mut lit: Lit) -> Lit {
        while self.representatives[lit.var()].var() != lit.var() {
            lit = self.representatives[lit.var()].signed(lit.is_positive());
        }
        lit
    }

    /// Drops false and repeated literals, at level 0. Returns false if the clause always holds.
    pub(crate) fn normalize(&mut self, lits: &mut Vec<Lit>) -> bool {
        let mut holds = false;
        lits.retain(|&lit| {
            holds |= self.trail.values[lit] == TRUE || self.marks[!lit];
            self.trail.values[lit] == OPEN && !std::mem::replace(&mut self.marks[lit], true)
        });
        lits.iter().for_each(|&lit| self.marks[lit] = false);
        !holds
    }

    /// Stores an irredundant clause of distinct literals at level 0. A long one is returned, and not watched.
    pub(crate) fn store(&mut self, lits: &[Lit]) -> Option<ClauseRef> {
        lits.iter().for_each(|lit| self.standing[lit.var()].may_subsume = true);
        match *lits {
            [] => self.is_refuted = true,
            [unit] => self.add_unit(unit),
            [first, second] => self.add_binary(first, second),
            _ => return Some(self.arena.add(lits, None)),
        }
        None
    }

    pub(crate) fn add_unit(&mut self, unit: Lit) {
        debug_assert!(self.trail.level() == 0);
        match self.trail.values[unit] {
            OPEN => self.trail.assign(unit, Reason::DECISION),
            value => self.is_refuted |= value == FALSE,
        }
    }

    pub(crate) fn add_binary(&mut self, first: Lit, second: Lit) {
        self.binaries.push(first, second);
        self.binaries.push(second, first);
    }

    pub(crate) fn watch(&mut self, clause: ClauseRef) {
        let lits = self.arena.lits(clause);
        self.watches.push(lits[0], Watch { blocker: lits[1], clause });
        self.watches.push(lits[1], Watch { blocker: lits[0], clause });
    }

    pub(crate) fn unwatch(&mut self, clause: ClauseRef) {
        for &lit in &self.arena.lits(clause)[..2] {
            self.ticks += 1 + self.watches.of(lit).len() as u64 / 8;
            self.watches.retain(lit, |watch| watch.clause != clause);
        }
    }

    /// Marks a clause as garbage. Its watches stay until the next collection.
    pub(crate) fn discard(&mut self, clause: ClauseRef) {
        self.touch(clause);
        self.arena.header_mut(clause).set(Flag::Garbage, true);
    }

    /// Replaces an unwatched clause at level 0 by one that is no longer. Returns whether it is still in the arena.
    pub(crate) fn rewrite(&mut self, clause: ClauseRef, lits: &[Lit]) -> bool {
        if lits.len() < 3 {
            self.discard(clause);
            self.store(lits);
            return false;
        }
        self.touch(clause);
        lits.iter().for_each(|lit| self.standing[lit.var()].may_subsume = true);
        self.arena.overwrite(clause, lits);
        true
    }

    /// Notes that a clause is about to go or to shrink, which may let its variables be eliminated.
    fn touch(&mut self, clause: ClauseRef) {
        if !self.arena.is(clause, Flag::Learned) {
            self.arena.lits(clause).iter().for_each(|lit| self.standing[lit.var()].may_eliminate = true);
        }
    }
}
