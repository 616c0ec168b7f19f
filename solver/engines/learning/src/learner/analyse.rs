//! Learns a clause from a conflict: resolves back to the first unique implication point, then drops the
//! literals that the others imply (Sörensson and Biere, SAT 2009).

use arcwise_state::store::Cause;

use super::Learner;
use super::coding::Moment;
use super::literal::Literal;
use super::trail::{Reason, Trail};

/// How far minimisation follows reasons.
const MAX_DEPTH: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    None,
    /// The conflict needs the event's signed variable to have reached this bound.
    Needed(i32),
    Implied,
    Essential,
}

#[derive(Default)]
pub struct Analysis {
    marks: Vec<Mark>,
    marked: Vec<usize>,
    /// The needed events of earlier levels.
    earlier: Vec<usize>,
    reasons: Vec<Literal>,
    /// For each level, the last count or clause in which it was met.
    stamps: Vec<u64>,
    stamp: u64,
    /// The learnt clause: first the literal that it asserts, then one of the highest level left.
    pub clause: Vec<Literal>,
}

impl Analysis {
    /// The number of levels among false literals.
    fn glue(&mut self, literals: &[Literal], trail: &Trail) -> u16 {
        self.stamp += 1;
        let levels =
            literals.iter().filter_map(|&literal| trail.cause(!literal)).map(|event| trail.events[event].level);
        levels
            .filter(|&level| std::mem::replace(&mut self.stamps[level as usize], self.stamp) != self.stamp)
            .count()
            .min(9999) as u16
    }

    /// Marks the event behind a true literal, and returns it if it is new.
    #[inline(always)]
    fn need(&mut self, literal: Literal, trail: &Trail) -> Option<usize> {
        let event = trail.cause(literal)?;
        if let Mark::Needed(bound) = &mut self.marks[event] {
            *bound = literal.bound.max(*bound);
            return None;
        }
        self.marks[event] = Mark::Needed(literal.bound);
        self.marked.push(event);
        Some(event)
    }

    fn needed(&self, event: usize, trail: &Trail) -> Option<Literal> {
        let Mark::Needed(bound) = self.marks[event] else { return None };
        Some(Literal { signed: trail.events[event].literal.signed, bound })
    }

    fn begin(&mut self, trail: &Trail) {
        self.marked.drain(..).for_each(|event| self.marks[event] = Mark::None);
        self.marks.resize(self.marks.len().max(trail.events.len()), Mark::None);
        self.stamps.resize(self.stamps.len().max(trail.level() + 1), 0);
        self.earlier.clear();
    }
}

impl Learner<'_> {
    /// Adds true literals that imply `literal`, which `reason` made true at `time` or earlier.
    #[inline(always)]
    pub(super) fn explain(&mut self, literal: Literal, reason: Reason, time: usize, out: &mut Vec<Literal>) {
        let (cause, atom) = match reason {
            Reason::Decision => return,
            Reason::Literal(other) => return out.push(other),
            Reason::Clause(clause) => {
                return out.extend(self.clauses.literals(clause)[1..].iter().map(|&other| !other));
            }
            Reason::Edge(edge) => {
                let edge = &self.links.edges[edge as usize];
                return out.extend([edge.guard, edge.source_for(literal.bound)]);
            }
            Reason::Sum(sum, term) => return self.sums.explain((sum, term), literal, time, &self.trail, out),
            Reason::Blocked(edge, bound) => {
                let edge = &self.links.edges[edge as usize];
                return out.extend([Literal { signed: edge.source, bound }, edge.target_against(bound)]);
            }
            Reason::Skipped(gone) => return out.extend([gone, Literal { bound: literal.bound - 1, ..literal }]),
            Reason::Pinned(one) => return out.extend([one, Literal { signed: !one.signed, bound: -one.bound }]),
            Reason::Given(start, end) => return out.extend(&self.trail.given[start as usize..end as usize]),
            Reason::Arc(arc) => (Cause::Arc(arc), self.coding.removal(literal)),
            Reason::Removed(propagator) => (Cause::Propagator(propagator), self.coding.removal(literal)),
            Reason::Bounded(propagator) => (Cause::Propagator(propagator), self.coding.atom(literal)),
        };
        let start = out.len();
        if let Some(theory) = &mut self.theory {
            theory.explain(cause, atom, &Moment { coding: &self.coding, trail: &self.trail, time }, out);
        }
        if self.audit.is_some() {
            self.audit_explanation(cause, atom, &out[start..], time);
        }
    }

    /// The highest level among the literals of the conflict.
    pub(super) fn conflict_level(&self) -> usize {
        let last = self.conflict.iter().filter_map(|&literal| self.trail.cause(literal)).max();
        last.map_or(0, |event| self.trail.events[event].level as usize)
    }

    /// Learns from a conflict of this level. Returns the level to go back to, and the clause's glue.
    pub(super) fn analyse(&mut self, level: usize) -> (usize, u16) {
        self.analysis.begin(&self.trail);
        let mut reasons = std::mem::take(&mut self.conflict);
        let (start, mut at, mut open) = (self.trail.start_of(level), self.trail.events.len(), 0);
        let point = loop {
            self.work += 30 + 12 * reasons.len() as u64;
            for literal in reasons.drain(..) {
                match self.analysis.need(literal, &self.trail) {
                    Some(event) if event >= start => open += 1,
                    Some(event) => self.analysis.earlier.push(event),
                    None => continue,
                }
                self.brancher.bump(literal);
            }
            let literal = loop {
                at -= 1;
                if let Some(literal) = self.analysis.needed(at, &self.trail) {
                    break literal;
                }
            };
            open -= 1;
            if open == 0 {
                break literal;
            }
            let reason = self.trail.events[at].reason;
            if let Reason::Clause(clause) = reason {
                self.clauses.touch(clause, |literals| self.analysis.glue(&literals[1..], &self.trail));
            }
            self.explain(literal, reason, at, &mut reasons);
        };
        self.conflict = reasons;
        self.minimise();
        self.assemble(point)
    }

    fn minimise(&mut self) {
        let mut earlier = std::mem::take(&mut self.analysis.earlier);
        let mut stack = std::mem::take(&mut self.analysis.reasons);
        self.analysis.stamp += 1;
        earlier
            .iter()
            .for_each(|&event| self.analysis.stamps[self.trail.events[event].level as usize] = self.analysis.stamp);
        earlier.retain(|&event| {
            self.analysis
                .needed(event, &self.trail)
                .is_some_and(|literal| !self.is_implied(literal, event, 0, &mut stack))
        });
        (self.analysis.earlier, self.analysis.reasons) = (earlier, stack);
    }

    /// Whether the reason of an event follows from earlier needed events.
    fn is_implied(&mut self, literal: Literal, event: usize, depth: usize, stack: &mut Vec<Literal>) -> bool {
        let reason = self.trail.events[event].reason;
        let is_dear = matches!(reason, Reason::Removed(_) | Reason::Bounded(_))
            || matches!(reason, Reason::Sum(sum, _) if self.sums.is_long(sum));
        if matches!(reason, Reason::Decision) || depth > MAX_DEPTH || (is_dear && depth > 0) {
            return false;
        }
        let start = stack.len();
        self.explain(literal, reason, event, stack);
        self.work += 15 + 4 * (stack.len() - start) as u64;
        let implied = (start..stack.len()).all(|at| {
            let Some(cause) = self.trail.cause(stack[at]) else { return true };
            let (whole, level) = (self.trail.events[cause].literal, self.trail.events[cause].level);
            match self.analysis.marks[cause] {
                Mark::Needed(bound) => bound >= stack[at].bound,
                Mark::Implied => true,
                Mark::Essential => false,
                Mark::None => {
                    let implied = self.analysis.stamps[level as usize] == self.analysis.stamp
                        && self.is_implied(whole, cause, depth + 1, stack);
                    self.analysis.marks[cause] = if implied { Mark::Implied } else { Mark::Essential };
                    self.analysis.marked.push(cause);
                    implied
                }
            }
        });
        stack.truncate(start);
        implied
    }

    /// Builds the clause, with only the strongest needed bound of each signed variable.
    fn assemble(&mut self, point: Literal) -> (usize, u16) {
        let mut clause = std::mem::take(&mut self.analysis.clause);
        clause.clear();
        clause.push(!point);
        let needed = self.analysis.earlier.iter().filter_map(|&event| self.analysis.needed(event, &self.trail));
        clause.extend(needed.filter(|literal| literal.signed != point.signed).map(|literal| !literal));
        clause[1..].sort_unstable();
        clause.dedup_by_key(|literal| literal.signed);
        let level_of =
            |at: usize| self.trail.cause(!clause[at]).map_or(0, |event| self.trail.events[event].level as usize);
        let (level, latest) = (1..clause.len()).map(|at| (level_of(at), at)).max().unwrap_or((0, 0));
        clause.swap(latest.min(1), latest);
        let glue = self.analysis.glue(&clause[1..], &self.trail).max(1);
        self.work += 100 + 20 * clause.len() as u64;
        self.analysis.clause = clause;
        (level, glue)
    }

    /// The assumptions that the conflict rests on.
    pub(super) fn assumptions_behind_conflict(&mut self) -> Vec<Literal> {
        self.analysis.begin(&self.trail);
        let (mut reasons, mut core) = (std::mem::take(&mut self.conflict), Vec::new());
        for at in (0..self.trail.events.len()).rev() {
            reasons.drain(..).for_each(|literal| _ = self.analysis.need(literal, &self.trail));
            match (self.analysis.needed(at, &self.trail), self.trail.events[at].reason) {
                (Some(_), Reason::Decision) => core.push(self.trail.events[at].literal),
                (Some(literal), reason) => self.explain(literal, reason, at, &mut reasons),
                (None, _) => {}
            }
        }
        self.work += 4 * self.trail.events.len() as u64;
        core
    }
}
