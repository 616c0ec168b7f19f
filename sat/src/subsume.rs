//! Subsumption and strengthening. A clause goes if it contains another, and loses a literal if it contains another
//! but for that literal's sign.
//!
//! Clauses are taken shortest first. Each is checked against those before it, which are listed under one literal.

use crate::arena::{ClauseRef, Flag};
use crate::lists::Lists;
use crate::reduce::TIER_2;
use crate::{Lit, Solver};

/// Longer clauses take long to check and seldom subsume.
const MAX_LENGTH: usize = 100;

/// Longer lists are not searched.
const MAX_LIST: usize = 1000;

enum Finding {
    /// By a long clause, or else by a binary one.
    Subsumed(Option<ClauseRef>),
    Needless(Lit),
}

impl Solver {
    /// At level 0, without watches, for about so many ticks.
    pub(crate) fn subsume(&mut self, ticks: u64) {
        let is_candidate = |&clause: &ClauseRef| {
            let lits = self.arena.lits(clause);
            u32::from(self.arena.header(clause).glue) <= TIER_2
                && lits.len() <= MAX_LENGTH
                && lits.iter().filter(|lit| self.standing[lit.var()].may_subsume).count() >= 2
                && lits.iter().all(|lit| self.is_active(lit.var()))
        };
        let with_length = |clause: ClauseRef| (self.arena.lits(clause).len() as u32, clause);
        let mut candidates: Vec<_> = self.arena.clauses().filter(is_candidate).map(with_length).collect();
        candidates.sort_unstable();
        self.standing.entries.iter_mut().for_each(|standing| standing.may_subsume = false);
        self.ticks += 2 * candidates.len() as u64 + u64::from(self.arena.end().0) / 8;

        let (limit, mut listed, mut lits) = (self.ticks + ticks, Lists::new(self.vars()), Vec::new());
        for (_, clause) in candidates {
            self.arena.lits(clause).clone_into(&mut lits);
            if self.ticks > limit {
                lits.iter().for_each(|lit| self.standing[lit.var()].may_subsume = true);
                continue;
            }
            lits.iter().for_each(|&lit| self.marks[lit] = true);
            let finding = lits.iter().find_map(|&lit| self.compare_under(lit, &listed));
            lits.iter().for_each(|&lit| self.marks[lit] = false);
            match finding {
                Some(Finding::Subsumed(by)) => {
                    if let Some(by) = by.filter(|_| !self.arena.is(clause, Flag::Learned)) {
                        let header = self.arena.header_mut(by);
                        header.set(Flag::Learned, false);
                        header.glue = 0;
                    }
                    self.statistics.subsumed += 1;
                    self.discard(clause);
                    continue;
                }
                Some(Finding::Needless(needless)) => {
                    lits.retain(|&lit| lit != needless);
                    if !self.rewrite(clause, &lits) {
                        continue;
                    }
                }
                None => {}
            }
            if let Some(&rarest) = lits.iter().min_by_key(|&&lit| listed.of(lit).len()) {
                listed.push(rarest, clause);
            }
        }
    }

    /// Compares the marked clause with the binary clauses of one of its literals, and with the long clauses that are
    /// listed under that literal or its negation.
    fn compare_under(&mut self, lit: Lit, listed: &Lists<ClauseRef>) -> Option<Finding> {
        let others = self.binaries.of(lit);
        let others = &others[..others.len().min(MAX_LIST)];
        self.ticks += 2 + others.len() as u64 / 4;
        for &other in others {
            if self.marks[other] {
                return Some(Finding::Subsumed(None));
            }
            if self.marks[!other] {
                return Some(Finding::Needless(!other));
            }
        }
        for &clause in listed.of(lit).iter().chain(listed.of(!lit)).take(MAX_LIST) {
            self.ticks += 1;
            let mut missing = self.arena.lits(clause).iter().filter(|&&lit| !self.marks[lit]);
            match missing.next() {
                None => return Some(Finding::Subsumed(Some(clause))),
                Some(&only) if self.marks[!only] && missing.next().is_none() => return Some(Finding::Needless(!only)),
                Some(_) => {}
            }
        }
        None
    }
}
