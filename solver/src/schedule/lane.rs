//! Several threads on one problem. Each *lane* loads the problem and runs a scheduler of its own.
//!
//! A lane writes to the others after each round of counted work, and reads what they wrote a fixed number of rounds
//! before. So no decision depends on which thread is ahead, and a thread waits only if it is that far ahead.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use crate::engines::{Findings, Lemmas, TURN, Work};
use crate::interface::Statistics;
use crate::model::Atom;
use crate::state::domain::Value;

/// The work between two letters, and the rounds that a letter takes: fresher news, or less waiting.
const ROUND: Work = 5 * TURN;
const LAG: u64 = 6;

/// The place in the line-up, and the share, of each engine that is at home on a lane.
pub type Shares = Vec<(usize, f64)>;

/// What a lane has found in a round.
struct Letter {
    /// Its best solution and the guide to it, if that is new.
    best: Option<(Vec<Value>, Vec<Value>)>,
    upper: Value,
    lower: Value,
    clauses: Vec<Vec<Atom>>,
    lemmas: Lemmas,
    shares: Shares,
    /// Its own counts so far.
    statistics: Statistics,
}

pub struct Lane {
    pub index: usize,
    pub count: usize,
    /// The other lane of its pair while that is at work, and its shares once it has told them.
    pub partner: Option<usize>,
    pub partner_shares: Option<Shares>,
    pub shares: Shares,
    outboxes: Vec<Sender<Arc<Letter>>>,
    /// From each other lane, with the counts that it last gave.
    inboxes: Vec<(Receiver<Arc<Letter>>, Statistics)>,
    /// Its work so far, each engine's at its pace.
    elapsed: Work,
    rounds: u64,
    /// The cost of the best solution, and the number of clauses, that the others know of.
    told_upper: Value,
    told_clauses: usize,
}

impl Lane {
    pub fn alone() -> Lane {
        Lane::connected(1).remove(0)
    }

    /// So many lanes, each connected to all the others.
    pub fn connected(count: usize) -> Vec<Lane> {
        let lane = |index: usize| Lane {
            index,
            count,
            partner: Some(index ^ 1).filter(|&partner| partner < count),
            partner_shares: None,
            shares: Vec::new(),
            outboxes: Vec::new(),
            inboxes: Vec::new(),
            elapsed: 0,
            rounds: 0,
            told_upper: Value::MAX,
            told_clauses: 0,
        };
        let mut lanes: Vec<Lane> = (0..count).map(lane).collect();
        for (from, to) in
            (0..count).flat_map(|from| (0..count).map(move |to| (from, to))).filter(|(from, to)| from != to)
        {
            let (sender, receiver) = channel();
            lanes[from].outboxes.push(sender);
            lanes[to].inboxes.push((receiver, Statistics::default()));
        }
        lanes
    }

    /// Ends each round that a turn has reached. False if the first lane has left, which ends the search.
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

    /// A lane's last letter says how it ended.
    pub fn write(&mut self, findings: &mut Findings) {
        if self.count == 1 {
            return;
        }
        let best = findings.best.as_ref().filter(|_| findings.upper < self.told_upper);
        let letter = Arc::new(Letter {
            best: best.map(|best| (best.clone(), findings.guide.clone())),
            upper: findings.upper,
            lower: findings.lower,
            clauses: findings.clauses.read(&mut self.told_clauses).to_vec(),
            lemmas: std::mem::take(&mut findings.clauses.own),
            shares: self.shares.clone(),
            statistics: findings.statistics,
        });
        self.told_upper = if best.is_some() { findings.upper } else { self.told_upper };
        // A lane that has left needs no news.
        self.outboxes.iter().for_each(|outbox| _ = outbox.send(letter.clone()));
    }

    fn read(&mut self, findings: &mut Findings) -> bool {
        for (position, (inbox, statistics)) in self.inboxes.iter_mut().enumerate() {
            let sender = position + usize::from(position >= self.index);
            let is_partner = self.partner == Some(sender);
            let Ok(letter) = inbox.recv() else {
                if sender == 0 {
                    return false;
                }
                self.partner.take_if(|_| is_partner);
                continue;
            };
            if let Some((best, guide)) = &letter.best
                && findings.offer(best, letter.upper)
            {
                findings.guide.clone_from(guide);
            }
            findings.raise(letter.lower);
            letter.clauses.iter().for_each(|clause| findings.clauses.offer(clause, &mut self.told_clauses));
            findings.clauses.foreign.append(&letter.lemmas, is_partner);
            if is_partner {
                self.partner_shares = Some(letter.shares.clone());
            }
            *statistics = letter.statistics;
        }
        true
    }

    /// Adds the counts of the other lanes to this one's.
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
