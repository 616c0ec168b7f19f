//! Vivification: makes a clause's literals false one by one, and keeps only those that a conflict needs.
//!
//! Common literals go first and similar clauses follow each other, so that most decisions serve many clauses.

use std::cmp::Reverse;

use crate::arena::{ClauseRef, Flag};
use crate::reduce::{TIER_1, TIER_2};
use crate::search::Effort;
use crate::table::ByLit;
use crate::trail::{Conflict, OPEN, TRUE};
use crate::{Lit, Solver};

/// About the fewest ticks that a clause takes. No more clauses are sorted than the allowance could reach.
const TICKS_PER_CANDIDATE: u64 = 100;

#[derive(Clone, Copy, PartialEq)]
enum Tier {
    First,
    Second,
    Irredundant,
}

/// The order of the tiers, each with the percentage of the allowance that is spent by its end.
const ROUNDS: [(Tier, u64); 3] = [(Tier::First, 30), (Tier::Second, 80), (Tier::Irredundant, 100)];

impl Solver {
    pub(crate) fn vivify(&mut self) {
        let (start, allowance) = (self.ticks, self.take_allowance(Effort::Vivify));
        for (tier, percent) in ROUNDS {
            let ticks = (start + allowance * percent / 100).saturating_sub(self.ticks).max(allowance / 10);
            let candidates = self.vivify_candidates(tier, ticks / TICKS_PER_CANDIDATE);
            let limit = self.ticks + ticks;
            for (lits, clause) in candidates {
                if self.ticks > limit || self.is_refuted {
                    break;
                }
                self.arena.header_mut(clause).set(Flag::Vivified, true);
                self.vivify_clause(clause, &lits);
            }
            self.trail.retract(0);
        }
    }

    /// Clauses of a tier with their literals, in the order to try them. None has a second turn before all had one.
    fn vivify_candidates(&mut self, tier: Tier, most: u64) -> Vec<(Vec<Lit>, ClauseRef)> {
        let is_of_tier = |&clause: &ClauseRef| match self.arena.header(clause) {
            header if !header.is(Flag::Learned) => tier == Tier::Irredundant,
            header if u32::from(header.glue) <= TIER_1 => tier == Tier::First,
            header => tier == Tier::Second && u32::from(header.glue) <= TIER_2,
        };
        let mut clauses: Vec<ClauseRef> = self.arena.clauses().filter(is_of_tier).collect();
        if clauses.iter().all(|&clause| self.arena.is(clause, Flag::Vivified)) {
            clauses.iter().for_each(|&clause| self.arena.header_mut(clause).set(Flag::Vivified, false));
        }
        clauses.retain(|&clause| !self.arena.is(clause, Flag::Vivified));
        clauses.drain(..clauses.len().saturating_sub(most as usize));

        let mut counts = ByLit::filled(self.vars(), 0_u32);
        clauses.iter().flat_map(|&clause| self.arena.lits(clause)).for_each(|&lit| counts[lit] += 1);
        let rank = |&lit: &Lit| (Reverse(counts[lit]), lit);
        let with_lits = |clause: ClauseRef| (self.arena.lits(clause).to_vec(), clause);
        let mut candidates: Vec<_> = clauses.into_iter().map(with_lits).collect();
        candidates.iter_mut().for_each(|(lits, _)| lits.sort_unstable_by_key(rank));
        candidates.sort_by(|(first, _), (second, _)| first.iter().map(rank).cmp(second.iter().map(rank)));
        self.ticks += 30 * candidates.len() as u64 + u64::from(self.arena.end().0) / 16;
        candidates
    }

    fn vivify_clause(&mut self, clause: ClauseRef, lits: &[Lit]) {
        if lits.iter().any(|&lit| self.trail.root_value(lit) == TRUE) {
            return;
        }
        if let Some(lit) = self.trail.implied_by(clause, self.arena.lits(clause)) {
            self.trail.retract(self.trail.assignments[lit.var()].level - 1);
        }

        // Find the literals that the clause needs, and whether other clauses are enough to show that it holds.
        let mut needed = Vec::new();
        let conflict = self.falsify(clause, lits);
        let mut culprits = conflict.map_or(lits, |_| &[]).to_vec();
        let mut uses_learned = false;
        if let Some(Conflict { lit, reason }) = conflict {
            culprits.extend(reason.lits(&self.arena).iter().chain([&lit]));
            if self.trail.values[lit] == TRUE {
                culprits.retain(|&other| other != lit);
                needed.push(lit);
            }
            uses_learned = reason.clause().is_some_and(|reason| self.arena.is(reason, Flag::Learned));
        }
        let is_implied = !needed.is_empty();
        uses_learned |= self.trace_to_decisions(&culprits, &mut needed);
        if conflict.is_some() && !is_implied {
            self.trail.retract(self.trail.level() - 1);
        }

        let is_learned = self.arena.is(clause, Flag::Learned);
        let is_dispensable = is_implied && u32::from(self.arena.header(clause).glue) > TIER_1;
        if needed.len() < lits.len() {
            self.statistics.vivified += 1;
            self.trail.retract(0);
            self.unwatch(clause);
            self.export(&needed, needed.len() as u32);
            if self.rewrite(clause, &needed) {
                self.watch(clause);
            }
            self.propagate_root();
        } else if conflict.is_some() && if is_learned { is_dispensable } else { !uses_learned } {
            self.unwatch(clause);
            self.discard(clause);
        }
    }

    /// Decides against the literals in turn, keeping the decisions that are there already. It stops at a conflict, or
    /// at a literal that is implied, which it returns with its reason as if it were one.
    fn falsify(&mut self, clause: ClauseRef, lits: &[Lit]) -> Option<Conflict> {
        let mut level = 0;
        for &lit in lits {
            if self.trail.decision_after(level) == Some(!lit) {
                level += 1;
                continue;
            }
            if self.trail.values[lit] == OPEN || self.trail.assignments[lit.var()].level > level {
                self.trail.retract(level);
                self.trail.decide(!lit);
                level += 1;
                if let Some(conflict) = self.propagate_without(clause) {
                    return Some(conflict);
                }
            } else if self.trail.values[lit] == TRUE {
                return Some(Conflict { lit, reason: self.trail.assignments[lit.var()].reason });
            }
        }
        None
    }
}
