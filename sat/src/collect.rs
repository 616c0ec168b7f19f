//! Garbage collection, and the watches that have to be made again after it.

use crate::Solver;
use crate::arena::{ClauseRef, Flag};
use crate::lists::Lists;
use crate::propagate::Watch;
use crate::table::ByLit;
use crate::trail::{OPEN, Reason};

impl Solver {
    /// Frees the garbage, on any level. Clauses before the first piece stay where they are, and keep their watches.
    pub(crate) fn collect(&mut self) {
        let mut cursor = ClauseRef(0);
        let mut clauses = std::iter::from_fn(|| self.arena.step(&mut cursor));
        let Some(first) = clauses.find(|&clause| self.arena.is(clause, Flag::Garbage)) else { return };
        for lit in self.all_lits() {
            self.watches.retain(lit, |watch| watch.clause < first);
        }
        self.arena.compact(first, |old, clause, lits| {
            if let Some(lit) = self.trail.implied_by(old, lits) {
                self.trail.assignments[lit.var()].reason = Reason::long(clause);
            }
            self.watches.push(lits[0], Watch { blocker: lits[1], clause });
            self.watches.push(lits[1], Watch { blocker: lits[0], clause });
        });
        self.watches.defragment();
        self.binaries.defragment();
        self.find_first_learned();
        self.ticks += self.vars() as u64 / 2 + u64::from(self.arena.end().0) / 8;
    }

    /// Watches the clauses that were added since the last run. They had no assigned literal then.
    pub(crate) fn watch_new_clauses(&mut self, first: ClauseRef) {
        if first == ClauseRef(0) {
            return self.tidy();
        }
        let mut cursor = first;
        while let Some(clause) = self.arena.step(&mut cursor) {
            self.watch(clause);
        }
    }

    /// At level 0, with or without watches: removes satisfied clauses, false literals, repeated binary clauses, and
    /// learned clauses over variables that are gone. Then it makes all watches anew, and propagates.
    pub(crate) fn tidy(&mut self) {
        self.watches = Lists::default();
        let units = self.trail.lits.len();
        self.tidy_long_clauses();
        self.tidy_binaries();
        self.arena.compact(ClauseRef(0), |_, _, _| ());
        self.find_first_learned();

        let mut counts = ByLit::filled(self.vars(), 0);
        self.arena.clauses().flat_map(|clause| &self.arena.lits(clause)[..2]).for_each(|&lit| counts[lit] += 1);
        counts.entries.iter_mut().for_each(|count| *count += *count / 4);
        self.watches = Lists::with_room(&counts);
        let mut cursor = ClauseRef(0);
        while let Some(clause) = self.arena.step(&mut cursor) {
            self.watch(clause);
        }
        self.ticks += self.vars() as u64 + u64::from(self.arena.end().0) / 2;
        self.schedule.tidy_units = units;
        self.trail.propagated = units;
        self.propagate_root();
    }

    fn find_first_learned(&mut self) {
        let first = self.arena.clauses().find(|&clause| self.arena.is(clause, Flag::Learned));
        self.schedule.first_learned = first.unwrap_or(self.arena.end());
    }

    fn tidy_long_clauses(&mut self) {
        let (mut cursor, mut lits) = (ClauseRef(0), Vec::new());
        while let Some(clause) = self.arena.step(&mut cursor) {
            let old = self.arena.lits(clause);
            if self.arena.is(clause, Flag::Garbage) || old.iter().all(|lit| self.is_active(lit.var())) {
                continue;
            }
            old.clone_into(&mut lits);
            if lits.iter().all(|lit| !self.standing[lit.var()].is_gone) && self.normalize(&mut lits) {
                self.rewrite(clause, &lits);
            } else {
                self.discard(clause);
            }
        }
    }

    fn tidy_binaries(&mut self) {
        let mut units = Vec::new();
        self.schedule.binary_literals = 0;
        for lit in self.all_lits() {
            let before = self.binaries.of(lit).len();
            let Solver { binaries, trail, standing, marks, .. } = self;
            let value = trail.values[lit];
            binaries.retain(lit, |other| {
                if standing[lit.var()].is_gone || standing[other.var()].is_gone {
                    return false;
                }
                // A literal holds if its partner is false, or if it has partners of both signs.
                if trail.values[other] < OPEN || marks[!other] {
                    units.push(lit);
                }
                value == OPEN && trail.values[other] == OPEN && !std::mem::replace(&mut marks[other], true)
            });
            binaries.of(lit).iter().for_each(|&other| marks[other] = false);
            standing[lit.var()].may_eliminate |= binaries.of(lit).len() < before;
            self.schedule.binary_literals += binaries.of(lit).len() as u64;
            self.ticks += before as u64 / 2;
        }
        self.binaries.defragment();
        units.into_iter().for_each(|unit| self.add_unit(unit));
    }
}
