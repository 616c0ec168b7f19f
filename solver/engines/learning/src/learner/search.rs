//! The search loop: propagate, and then learn, restart or decide.

use arcwise_interface::Statistics;
use arcwise_model::Atom;
use arcwise_sat::{MAX_LEMMA_GLUE, is_lemma};
use arcwise_search::Exchange;
use arcwise_search::tuning::MAX_SHARED_LENGTH;
use arcwise_state::domain::Var;

use super::trail::{Clash, Reason};
use super::{Finding, Learner, links};

/// The work of propagating an event and undoing it, and its memory.
const EVENT_WORK: u64 = 24;
const EVENT_BYTES: u64 = 128;
/// After so many sums in a row have moved a bound the propagators get their turn, in case the bounds are creeping.
const MAX_ROUNDS: u32 = 128;

impl Learner<'_> {
    /// Searches for about so much work.
    pub fn run(&mut self, work: u64, exchange: &mut Exchange, statistics: &mut Statistics) -> Option<Finding> {
        let (end, checks) = (self.work() + work, self.checks());
        let mut finding = None;
        while finding.is_none() && self.work() < end {
            finding = self.step(exchange, statistics);
        }
        statistics.checks += self.checks() - checks;
        finding
    }

    /// Propagates, and then learns, restarts or decides.
    fn step(&mut self, exchange: &mut Exchange, statistics: &mut Statistics) -> Option<Finding> {
        if self.is_refuted {
            self.audit_clause(&[]);
            return Some(Finding::Core(Vec::new()));
        }
        let outcome = self.propagate();
        if self.is_overwhelmed {
            return Some(Finding::Overwhelmed);
        } else if outcome.is_err() {
            statistics.conflicts += 1;
            return self.learn(exchange);
        } else if self.trail.level() == 0 && !self.assumptions.is_empty() {
            return self.take_assumptions();
        } else if self.maintain(exchange) {
            return None;
        }
        let aim = self.aim.filter(|&aim| !self.trail.is_true(aim) && !self.trail.is_false(aim));
        let chosen = self.brancher.choose(&self.trail, self.restarts.is_stable);
        let Some(decision) = aim.or_else(|| self.towards_point(chosen?)).or(chosen) else {
            return Some(Finding::Solution(
                (0..self.coding.codes.len()).map(|var| self.coding.value(Var::at(var), &self.trail)).collect(),
            ));
        };
        let decision = self.brancher.affirm(decision, &self.coding, &self.trail);
        statistics.nodes += 1;
        self.push_level();
        self.is_refuted |= self.trail.imply(decision, Reason::Decision).is_err();
        None
    }

    pub(super) fn propagate(&mut self) -> Result<(), ()> {
        loop {
            self.propagate_literals()?;
            while self.propagate_theory()? {}
            if !self.sums.is_waiting() {
                return Ok(());
            }
        }
    }

    /// Propagates clauses and links to their fixpoint and sums for a while, or sets `conflict`.
    pub(super) fn propagate_literals(&mut self) -> Result<(), ()> {
        let Err(Clash(literal, reason)) = self.propagate_events() else {
            return if self.is_overwhelmed { Err(()) } else { Ok(()) };
        };
        let mut conflict = std::mem::take(&mut self.conflict);
        conflict.clear();
        conflict.push(!literal);
        self.explain(literal, reason, self.trail.events.len(), &mut conflict);
        self.conflict = conflict;
        Err(())
    }

    #[inline(always)]
    fn propagate_events(&mut self) -> Result<(), Clash> {
        let mut rounds = 0;
        loop {
            while let Some(&event) = self.trail.events.get(self.trail.head) {
                // Bounds that chase each other through a wide domain would fill any memory.
                if EVENT_BYTES * self.trail.head as u64 + 16 * self.trail.given.len() as u64 > self.clause_memory {
                    self.is_overwhelmed = true;
                    return Ok(());
                }
                self.trail.head += 1;
                self.work += EVENT_WORK;
                self.sums.account(&event, 1);
                links::channel(&event, &mut self.coding, &mut self.trail)?;
                self.links.propagate(&event, &mut self.trail)?;
                self.clauses.propagate(&event, &mut self.trail)?;
            }
            rounds += 1;
            if rounds > MAX_ROUNDS {
                return Ok(());
            }
            self.sums.propagate(&mut self.trail)?;
            if self.trail.head == self.trail.events.len() {
                return Ok(());
            }
        }
    }

    fn learn(&mut self, exchange: &mut Exchange) -> Option<Finding> {
        let level = self.conflict_level();
        if level <= self.base {
            self.is_refuted = true;
            return None;
        } else if level == 1 && !self.assumptions.is_empty() {
            let core = self.assumptions_behind_conflict();
            self.backtrack(0);
            return Some(Finding::Core(core));
        }
        if self.restarts.is_stable {
            self.brancher.note_consistent(&self.trail, self.trail.start_of(level));
        }
        let depth = level;
        let (level, glue) = self.analyse(level);
        self.backtrack(level);
        let clause = &self.analysis.clause;
        self.audit_clause(clause);
        let reason = if clause.len() == 1 { Reason::Decision } else { self.clauses.add(clause, glue) };
        let asserted = self.trail.imply(clause[0], reason);
        debug_assert!(asserted.is_ok(), "a learnt clause asserts an open literal");
        let is_lemma = exchange.has_peers && is_lemma(clause.len(), glue.into());
        if (is_lemma || clause.len() <= MAX_SHARED_LENGTH)
            && !self.keeps_clauses
            && let Some(atoms) = clause.iter().map(|&literal| self.coding.atom(literal)).collect::<Option<Vec<_>>>()
        {
            exchange.offer(&atoms, &mut self.imported);
            exchange.own.learner.extend((atoms.len() > MAX_SHARED_LENGTH).then_some(atoms));
        }
        self.restarts.note_conflict(glue, depth);
        self.brancher.heap.decay(self.restarts.decay());
        None
    }

    /// All are made before any is propagated, so that the nearest conflict is found, which has a small core.
    fn take_assumptions(&mut self) -> Option<Finding> {
        self.push_level();
        self.work += 5 * self.assumptions.len() as u64;
        let denied = self.assumptions.iter().copied().find(|&it| self.trail.imply(it, Reason::Decision).is_err());
        match denied {
            Some(assumption) => self.conflict = vec![!assumption],
            None if self.propagate().is_ok() => return None,
            None if self.is_overwhelmed => return Some(Finding::Overwhelmed),
            None => {}
        }
        let core = self.assumptions_behind_conflict().into_iter().chain(denied).collect();
        self.backtrack(0);
        Some(Finding::Core(core))
    }

    /// Restarts if that is due, to change mode, forget clauses or read the exchange. True if it did.
    fn maintain(&mut self, exchange: &mut Exchange) -> bool {
        if self.base > 0 {
            // A neighbourhood is too short for anything but restarts.
            return self.restarts.take_restart().then(|| self.backtrack(0)).is_some();
        }
        let is_short = self.clauses.bytes() > self.clause_memory;
        if self.restarts.take_reduction() || is_short {
            self.backtrack(0);
            self.clauses.reduce(&self.trail, is_short);
            self.is_overwhelmed = is_short && self.clauses.bytes() > self.clause_memory / 10 * 9;
        } else if self.restarts.take_switch() {
            self.backtrack(0);
            if self.restarts.is_stable {
                self.brancher.rephase(self.restarts.modes % 8 == 7);
            }
        } else if self.restarts.take_restart() {
            self.backtrack(usize::from(!self.assumptions.is_empty()));
            exchange.read(&mut self.imported).iter().for_each(|clause| self.import(clause, 0));
            if self.assumptions.is_empty() {
                exchange.foreign.learner.drain(..).for_each(|lemma| self.import(&lemma, MAX_LEMMA_GLUE as u16));
            }
        } else {
            return false;
        }
        true
    }

    /// Takes another engine's clause, if it has the literals.
    pub(super) fn import(&mut self, clause: &[Atom], glue: u16) {
        if clause.iter().all(|&atom| self.coding.can_state(atom)) {
            self.add_with_glue(clause.iter().map(|&atom| self.literal(atom)).collect(), glue);
        }
    }

    pub(super) fn push_level(&mut self) {
        if self.base > 0 && self.trail.level() == self.base {
            self.trail.floor = self.trail.events.len();
        }
        self.trail.push_level();
        if let Some(theory) = &mut self.theory {
            theory.network.store.memory.push_level();
            theory.synced = self.trail.events.len();
        }
    }
}
