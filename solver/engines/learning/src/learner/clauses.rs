//! Clauses with two watched literals, and the deletion of learnt ones by their glue (Audemard and Simon, 2009).

use super::literal::{Literal, SignedVar};
use super::trail::{Clash, Event, Reason, Trail};

/// In place of a clause's position: it has two literals, and is nowhere but in its watches.
const BINARY: u32 = u32::MAX;

/// Learnt clauses up to this glue stay while memory lasts, and up to the next while they are being used.
const CORE_GLUE: u16 = 2;
const USEFUL_GLUE: u16 = 6;

#[derive(Clone, Copy)]
struct Watch {
    /// The watched literal is false once the signed variable reaches this bound.
    threshold: i32,
    clause: u32,
    /// Another literal of the clause. While it is true the clause needs no visit.
    blocker: Literal,
}

/// What precedes a clause's literals in the arena, in the room of one.
#[derive(Clone, Copy)]
struct Header {
    length: usize,
    /// The number of levels among its literals, or 0 for a clause of the model.
    glue: u16,
    /// How many reductions it is still safe from.
    grace: u16,
}

impl Header {
    #[inline(always)]
    fn unpack(word: Literal) -> Header {
        Header { length: word.signed.position(), glue: word.bound as u16, grace: (word.bound >> 16) as u16 }
    }

    fn pack(self) -> Literal {
        Literal { signed: SignedVar(self.length as u32), bound: i32::from(self.glue) | i32::from(self.grace) << 16 }
    }
}

#[derive(Default)]
pub struct Clauses {
    pub visits: u64,
    pub work: u64,
    arena: Vec<Literal>,
    watches: Vec<Vec<Watch>>,
    binaries: u64,
    /// Where the clauses of the current neighbourhood start.
    temporary: Option<u32>,
}

impl Clauses {
    pub fn add_int_var(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    /// About the memory that the clauses take, with room for their vectors to grow.
    pub fn bytes(&self) -> u64 {
        24 * self.arena.len() as u64 + 64 * self.binaries
    }

    #[inline(always)]
    pub fn literals(&self, clause: u32) -> &[Literal] {
        &self.arena[clause as usize + 1..][..Header::unpack(self.arena[clause as usize]).length]
    }

    /// Adds a clause that watches its first two literals. Returns it as a reason for the first.
    pub fn add(&mut self, literals: &[Literal], glue: u16) -> Reason {
        let (clause, reason) = match literals {
            [_, other] if self.temporary.is_none() => {
                self.binaries += 1;
                (BINARY, Reason::Literal(!*other))
            }
            _ => {
                let clause = self.arena.len() as u32;
                self.arena.push(Header { length: literals.len(), glue, grace: 1 }.pack());
                self.arena.extend(literals);
                (clause, Reason::Clause(clause))
            }
        };
        self.watch(literals[0], clause, literals[1]);
        self.watch(literals[1], clause, literals[0]);
        reason
    }

    #[inline(always)]
    fn watch(&mut self, literal: Literal, clause: u32, blocker: Literal) {
        self.watches[(!literal).signed.position()].push(Watch { threshold: (!literal).bound, clause, blocker });
    }

    /// The clauses that are added from now on last until [`Clauses::end_temporary`].
    pub fn begin_temporary(&mut self) {
        self.temporary = Some(self.arena.len() as u32);
    }

    pub fn end_temporary(&mut self) {
        let Some(start) = self.temporary.take() else { return };
        let (mut at, mut signed_vars) = (start, Vec::new());
        while (at as usize) < self.arena.len() {
            signed_vars.extend(self.literals(at)[..2].iter().map(|&literal| (!literal).signed));
            at += 1 + self.literals(at).len() as u32;
        }
        signed_vars.sort_unstable();
        signed_vars.dedup();
        for signed in signed_vars {
            self.work += 20 + self.watches[signed.position()].len() as u64;
            self.watches[signed.position()].retain(|watch| watch.clause == BINARY || watch.clause < start);
        }
        self.arena.truncate(start as usize);
    }

    /// Notes that a clause took part in a conflict. `glue` measures it anew.
    #[inline(always)]
    pub fn touch(&mut self, clause: u32, glue: impl FnOnce(&[Literal]) -> u16) {
        let mut header = Header::unpack(self.arena[clause as usize]);
        if header.glue > CORE_GLUE {
            header.glue = header.glue.min(glue(self.literals(clause)).max(1));
            header.grace = if header.glue <= USEFUL_GLUE { 2 } else { 1 };
            self.arena[clause as usize] = header.pack();
        }
    }

    /// Visits the clauses with a watched literal that the event made false.
    #[inline(always)]
    pub fn propagate(&mut self, event: &Event, trail: &mut Trail) -> Result<(), Clash> {
        let signed = event.literal.signed;
        if self.watches[signed.position()].is_empty() {
            return Ok(());
        }
        let mut watches = std::mem::take(&mut self.watches[signed.position()]);
        let (mut at, mut outcome) = (0, Ok(()));
        self.work += 3 * watches.len() as u64;
        while let Some(watch) = watches.get_mut(at) {
            at += 1;
            if watch.threshold > event.literal.bound || watch.threshold <= event.old || trail.is_true(watch.blocker) {
                continue;
            }
            let fallen = Literal { signed, bound: watch.threshold };
            if watch.clause == BINARY {
                outcome = trail.imply(watch.blocker, Reason::Literal(fallen));
            } else {
                self.visits += 1;
                let (header, rest) =
                    self.arena[watch.clause as usize..].split_first_mut().expect("a clause has a header");
                let literals = &mut rest[..Header::unpack(*header).length];
                let other = if literals[0] == !fallen { literals[1] } else { literals[0] };
                watch.blocker = other;
                self.work += 20;
                if trail.is_true(other) {
                    continue;
                }
                let open = literals[2..].iter().position(|&literal| !trail.is_false(literal));
                self.work += open.unwrap_or(literals.len()) as u64;
                if let Some(open) = open {
                    let (next, clause) = (literals[2 + open], watch.clause);
                    (literals[0], literals[1], literals[2 + open]) = (other, next, !fallen);
                    // No clause has two literals on one signed variable, so this is another list.
                    self.watch(next, clause, other);
                    at -= 1;
                    watches.swap_remove(at);
                    continue;
                }
                (literals[0], literals[1]) = (other, !fallen);
                outcome = trail.imply(other, Reason::Clause(watch.clause));
            }
            if outcome.is_err() {
                break;
            }
        }
        self.watches[signed.position()] = watches;
        outcome
    }

    /// At the root, deletes what is satisfied and the worse half of the idle learnt clauses. If memory
    /// `is_short`, every learnt clause counts as idle.
    pub fn reduce(&mut self, trail: &Trail, is_short: bool) {
        let old = std::mem::take(&mut self.arena);
        let clauses = || {
            let next = |&at: &usize| Some(at + 1 + Header::unpack(old[at]).length).filter(|&next| next < old.len());
            std::iter::successors((!old.is_empty()).then_some(0), next).map(|at| (at, Header::unpack(old[at])))
        };
        let is_idle = |header: Header| header.glue > 0 && (is_short || (header.glue > CORE_GLUE && header.grace == 0));
        let rank = |at: usize, header: Header| (header.glue, header.length, std::cmp::Reverse(at));
        let mut idle: Vec<_> =
            clauses().filter(|&(_, header)| is_idle(header)).map(|(at, header)| rank(at, header)).collect();
        idle.sort_unstable();
        let first_to_go = idle.get(idle.len() / 2).copied();
        self.watches.iter_mut().for_each(|watches| watches.retain(|watch| watch.clause == BINARY));
        let mut open = Vec::new();
        for (at, header) in clauses() {
            let literals = &old[at + 1..][..header.length];
            let goes = is_idle(header) && first_to_go.is_some_and(|first| rank(at, header) >= first);
            if !goes && !literals.iter().any(|&literal| trail.is_true(literal)) {
                open.clear();
                open.extend(literals.iter().filter(|&&literal| !trail.is_false(literal)));
                if let Reason::Clause(clause) = self.add(&open, header.glue) {
                    self.arena[clause as usize] =
                        Header { length: open.len(), grace: header.grace.saturating_sub(1), ..header }.pack();
                }
            }
        }
        self.work += 6 * old.len() as u64 + 4 * (self.watches.len() as u64 + self.binaries);
    }
}
