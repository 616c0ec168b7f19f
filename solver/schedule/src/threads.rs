//! Several threads on one problem. Each loads the problem and runs a scheduler of its own.
//!
//! A thread writes to the others after each round of counted work, and reads what they wrote a fixed number of rounds
//! before. So no decision depends on which thread is ahead, and a thread waits only if it is that far ahead.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use arcwise_interface::Statistics;
use arcwise_interface::log::Event;
use arcwise_model::Atom;
use arcwise_search::policy::Holdings;
use arcwise_search::tuning::{LAG, ROUND};
use arcwise_search::{Findings, Lemmas, Work};
use arcwise_state::domain::Value;

/// The seeds of a pair's two threads differ by this.
pub const SEED_STEP: u64 = 1 << 32;

/// What a thread has found in a round.
struct Message {
    /// Its best solution and the guide to it, if that is new.
    best: Option<(Vec<Value>, Vec<Value>)>,
    upper: Value,
    lower: Value,
    clauses: Vec<Vec<Atom>>,
    lemmas: Lemmas,
    holdings: Holdings,
    /// What it has logged, for the first thread to report.
    events: Vec<Event>,
    /// Its own counts so far.
    statistics: Statistics,
}

pub struct Thread {
    pub index: usize,
    pub count: usize,
    /// The other thread of its pair while that is at work, and its holdings once it has told them.
    pub partner: Option<usize>,
    pub partner_holdings: Option<Holdings>,
    pub holdings: Holdings,
    outboxes: Vec<Sender<Arc<Message>>>,
    /// From each other thread, with the counts that it last gave.
    inboxes: Vec<(Receiver<Arc<Message>>, Statistics)>,
    /// Its work so far, each engine's at its pace.
    elapsed: Work,
    rounds: u64,
    /// The cost of the best solution, and the number of clauses, that the others know of.
    told_upper: Value,
    told_clauses: usize,
}

impl Thread {
    pub fn alone() -> Thread {
        Thread::connected(1).remove(0)
    }

    /// So many threads, each connected to all the others.
    pub fn connected(count: usize) -> Vec<Thread> {
        let thread = |index: usize| Thread {
            index,
            count,
            partner: Some(index ^ 1).filter(|&partner| partner < count),
            partner_holdings: None,
            holdings: Vec::new(),
            outboxes: Vec::new(),
            inboxes: Vec::new(),
            elapsed: 0,
            rounds: 0,
            told_upper: Value::MAX,
            told_clauses: 0,
        };
        let mut threads: Vec<Thread> = (0..count).map(thread).collect();
        for (from, to) in
            (0..count).flat_map(|from| (0..count).map(move |to| (from, to))).filter(|(from, to)| from != to)
        {
            let (sender, receiver) = channel();
            threads[from].outboxes.push(sender);
            threads[to].inboxes.push((receiver, Statistics::default()));
        }
        threads
    }

    /// Ends each round that a turn has reached. False if the first thread has left, which ends the search.
    pub fn meet(&mut self, turn: Work, findings: &mut Findings) -> bool {
        self.elapsed += turn;
        while self.count > 1 && self.elapsed >= (self.rounds + 1) * ROUND && !findings.is_settled() {
            self.rounds += 1;
            self.write(findings);
            if self.rounds > LAG && !self.read(findings) {
                return false;
            }
        }
        true
    }

    /// A thread's last message says how it ended.
    pub fn write(&mut self, findings: &mut Findings) {
        if self.count == 1 {
            return;
        }
        let best = findings.best.as_ref().filter(|_| findings.upper < self.told_upper);
        let message = Arc::new(Message {
            best: best.map(|best| (best.clone(), findings.guide.clone())),
            upper: findings.upper,
            lower: findings.lower,
            clauses: findings.clauses.read(&mut self.told_clauses).to_vec(),
            lemmas: std::mem::take(&mut findings.clauses.own),
            holdings: self.holdings.clone(),
            events: if self.index == 0 { Vec::new() } else { std::mem::take(&mut findings.events) },
            statistics: findings.statistics,
        });
        self.told_upper = if best.is_some() { findings.upper } else { self.told_upper };
        // A thread that has left needs no news.
        self.outboxes.iter().for_each(|outbox| _ = outbox.send(message.clone()));
    }

    fn read(&mut self, findings: &mut Findings) -> bool {
        for (position, (inbox, statistics)) in self.inboxes.iter_mut().enumerate() {
            let sender = position + usize::from(position >= self.index);
            let is_partner = self.partner == Some(sender);
            let Ok(message) = inbox.recv() else {
                if sender == 0 {
                    return false;
                }
                self.partner.take_if(|_| is_partner);
                continue;
            };
            if let Some((best, guide)) = &message.best
                && findings.offer(best, message.upper)
            {
                findings.guide.clone_from(guide);
            }
            findings.raise(message.lower);
            if self.index == 0 {
                findings
                    .events
                    .extend(message.events.iter().filter(|event| !matches!(event, Event::Size { .. })).cloned());
            }
            message.clauses.iter().for_each(|clause| findings.clauses.offer(clause, &mut self.told_clauses));
            findings.clauses.foreign.append(&message.lemmas, is_partner);
            if is_partner {
                self.partner_holdings = Some(message.holdings.clone());
            }
            *statistics = message.statistics;
        }
        true
    }

    /// Adds the counts of the other threads to this one's.
    pub fn with_others(&self, mut total: Statistics) -> Statistics {
        for (_, other) in &self.inboxes {
            total.nodes += other.nodes;
            total.checks += other.checks;
            total.sac_checks += other.sac_checks;
            total.conflicts += other.conflicts;
        }
        total
    }
}
