//! Bounded variable elimination: replaces a variable's clauses by their resolvents, if those are hardly more.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::arena::{ClauseRef, Flag};
use crate::gates::find_gate;
use crate::lists::Lists;
use crate::search::Effort;
use crate::table::ByLit;
use crate::trail::{OPEN, TRUE};
use crate::{Lit, Solver, Var};

/// Variables in more clauses than this are not tried.
const MAX_OCCURRENCES: usize = 1000;

/// No longer resolvent is accepted.
const MAX_RESOLVENT: usize = 100;

/// The growth that is allowed doubles up to this, each time that nothing is left to eliminate.
const MAX_GROWTH: usize = 16;

/// Rounds of subsumption and elimination in one turn.
const ROUNDS: u64 = 2;

/// Clauses without their pivot, end to end.
#[derive(Default)]
pub struct Side {
    lits: Vec<Lit>,
    ends: Vec<usize>,
    pub in_gate: Vec<bool>,
}

impl Side {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn clause(&self, index: usize) -> &[Lit] {
        &self.lits[if index == 0 { 0 } else { self.ends[index - 1] }..self.ends[index]]
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        (0..self.len()).map(|index| self.clause(index))
    }

    fn push(&mut self, lits: impl Iterator<Item = Lit>) {
        self.lits.extend(lits);
        self.ends.push(self.lits.len());
        self.in_gate.push(false);
    }

    fn clear(&mut self) {
        self.lits.clear();
        self.ends.clear();
        self.in_gate.clear();
    }
}

struct Round {
    /// Of the long irredundant clauses. Garbage is dropped when it is met.
    occurrences: Lists<ClauseRef>,
    /// The clauses with the pivot, and those with its negation.
    sides: [Side; 2],
    resolvents: Side,
}

impl Solver {
    pub(crate) fn eliminate(&mut self) {
        self.backtrack(0);
        let [subsuming, eliminating] = [Effort::Subsume, Effort::Eliminate].map(|effort| self.take_allowance(effort));
        let before = self.statistics.eliminated;
        let mut is_complete = false;
        for _ in 0..ROUNDS {
            self.watches = Lists::default();
            self.subsume(subsuming / ROUNDS);
            let eliminated = self.statistics.eliminated;
            is_complete = self.eliminate_round(eliminating / ROUNDS);
            self.tidy();
            if self.is_refuted || self.statistics.eliminated == eliminated {
                break;
            }
        }
        // A trickle of eliminations does not hold the bound back.
        let left = self.all_vars().filter(|&var| self.is_active(var) && self.standing[var].may_eliminate).count();
        let is_trickle = (self.statistics.eliminated - before) * 100 <= self.vars() as u64 || left * 20 <= self.vars();
        if is_complete && is_trickle && self.schedule.growth < MAX_GROWTH {
            self.schedule.growth = (2 * self.schedule.growth).max(1);
            self.standing.entries.iter_mut().for_each(|standing| standing.may_eliminate = true);
        }
    }

    /// Tries the variables that lost a clause, those with the fewest resolvents first. Returns whether it tried all.
    fn eliminate_round(&mut self, ticks: u64) -> bool {
        let mut counts = ByLit::filled(self.vars(), 0);
        self.arena.irredundant().flat_map(|clause| self.arena.lits(clause)).for_each(|&lit| counts[lit] += 1);
        let mut occurrences = Lists::with_room(&counts);
        for clause in self.arena.irredundant() {
            self.arena.lits(clause).iter().for_each(|&lit| occurrences.push(lit, clause));
        }
        self.ticks += u64::from(self.arena.end().0) / 2;
        let mut round = Round { occurrences, sides: Default::default(), resolvents: Side::default() };

        let is_candidate = |&var: &Var| self.standing[var].may_eliminate && !self.standing[var].is_frozen;
        let candidates = self.all_vars().filter(is_candidate).filter(|&var| self.is_active(var));
        let mut queue: BinaryHeap<_> = candidates.map(|var| (Reverse(self.pairs(var, &round)), var)).collect();
        let limit = self.ticks + ticks;
        while let Some((Reverse(pairs), var)) = queue.pop() {
            self.ticks += 8;
            if self.ticks > limit || self.is_refuted || self.bytes() + round.occurrences.bytes() > self.memory {
                return false;
            }
            if self.pairs(var, &round) > pairs {
                queue.push((Reverse(self.pairs(var, &round)), var));
            } else if std::mem::take(&mut self.standing[var].may_eliminate) && self.is_active(var) {
                self.try_to_eliminate(var.positive(), &mut round);
            }
        }
        true
    }

    fn occurrence_count(&self, lit: Lit, round: &Round) -> usize {
        self.binaries.of(lit).len() + round.occurrences.of(lit).len()
    }

    /// How many pairs of clauses there are to resolve, at most.
    fn pairs(&self, var: Var, round: &Round) -> u32 {
        let [positive, negative] = [true, false].map(|sign| self.occurrence_count(var.with(sign), round) as u32);
        positive.saturating_mul(negative)
    }

    fn try_to_eliminate(&mut self, pivot: Lit, round: &mut Round) {
        let count = self.occurrence_count(pivot, round) + self.occurrence_count(!pivot, round);
        if count > MAX_OCCURRENCES && self.pairs(pivot.var(), round) > 0 {
            return;
        }
        self.gather(pivot, &mut round.occurrences, &mut round.sides[0]);
        self.gather(!pivot, &mut round.occurrences, &mut round.sides[1]);
        if !self.resolve_all(round) {
            return;
        }

        // One side's clauses are enough to find the pivot's value later: it is false unless one of them needs it.
        let smaller = usize::from(round.sides[1].len() < round.sides[0].len());
        let witness = pivot.signed(smaller == 0);
        round.sides[smaller].clauses().for_each(|rest| self.extension.push(witness, rest));
        self.extension.push(!witness, &[]);
        self.standing[pivot.var()].is_gone = true;
        self.statistics.eliminated += 1;
        for lit in [pivot, !pivot] {
            round.occurrences.of(lit).iter().for_each(|&clause| self.discard(clause));
        }
        for resolvent in round.resolvents.clauses() {
            self.ticks += 4 + 2 * resolvent.len() as u64;
            if let Some(clause) = self.store(resolvent) {
                resolvent.iter().for_each(|&lit| round.occurrences.push(lit, clause));
            }
        }
    }

    /// Copies the clauses of a literal that are not satisfied, without it and without false literals.
    fn gather(&mut self, pivot: Lit, occurrences: &mut Lists<ClauseRef>, side: &mut Side) {
        side.clear();
        self.ticks += 4 + self.binaries.of(pivot).len() as u64 / 2 + 2 * occurrences.of(pivot).len() as u64;
        let values = &self.trail.values;
        let is_left = |&lit: &Lit| lit != pivot && values[lit] == OPEN;
        for &other in self.binaries.of(pivot) {
            let is_live = !self.standing[other.var()].is_gone && values[other] != TRUE;
            if is_live && !std::mem::replace(&mut self.marks[other], true) {
                side.push([other].into_iter().filter(is_left));
            }
        }
        occurrences.retain(pivot, |clause| !self.arena.is(clause, Flag::Garbage));
        for &clause in occurrences.of(pivot) {
            // A clause that contains one of those binary clauses adds nothing.
            let lits = self.arena.lits(clause);
            if lits.iter().all(|&lit| values[lit] != TRUE && !self.marks[lit]) {
                side.push(lits.iter().copied().filter(is_left));
            }
        }
        self.binaries.of(pivot).iter().for_each(|&other| self.marks[other] = false);
    }

    /// Lists the resolvents that are needed. Returns false as soon as they are too many or too long.
    fn resolve_all(&mut self, round: &mut Round) -> bool {
        let Round { sides, resolvents, .. } = round;
        let most = sides[0].len() + sides[1].len() + self.schedule.growth;
        self.ticks += (sides[0].lits.len() + sides[1].lits.len()) as u64 / 2;
        let has_gate = find_gate(sides, &mut self.marks);
        resolvents.clear();
        for (first, &first_in_gate) in sides[0].clauses().zip(&sides[0].in_gate) {
            first.iter().for_each(|&lit| self.marks[lit] = true);
            let mut fits = true;
            for (second, &second_in_gate) in sides[1].clauses().zip(&sides[1].in_gate) {
                if has_gate && !first_in_gate && !second_in_gate {
                    continue;
                }
                self.ticks += 1;
                if second.iter().all(|&lit| !self.marks[!lit]) {
                    resolvents.push(first.iter().chain(second.iter().filter(|&&lit| !self.marks[lit])).copied());
                    fits = resolvents.len() <= most && resolvents.clause(resolvents.len() - 1).len() <= MAX_RESOLVENT;
                    if !fits {
                        break;
                    }
                }
            }
            first.iter().for_each(|&lit| self.marks[lit] = false);
            if !fits {
                return false;
            }
        }
        true
    }
}
