//! The bounds of all integer variables, and the events that raised them.

use super::literal::{IntVar, Literal, SignedVar};

const NO_EVENT: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub enum Reason {
    /// Also an assumption, or a fact at the root.
    Decision,
    Literal(Literal),
    Clause(u32),
    Edge(u32),
    /// A sum, and the term that it cut.
    Sum(u32, u32),
    /// This edge's guard is false, as its source had reached this bound and its target could not follow.
    Blocked(u32, i32),
    /// The bound stepped past a value of which this literal says that it is gone.
    Skipped(Literal),
    /// The integer variable of this literal was fixed to its bound.
    Pinned(Literal),
    /// A propagator removed the value, or moved the bound, and explains that on demand.
    Removed(u32),
    Bounded(u32),
    /// So did an arc of a binary constraint.
    Arc(u32),
    /// This range of `Trail::given`.
    Given(u32, u32),
}

#[derive(Clone, Copy)]
pub struct Event {
    pub literal: Literal,
    /// The signed variable's bound before, and the event that had set it.
    pub old: i32,
    previous: u32,
    /// The signed's first event in the least aligned block of 2^k positions that holds this one and `previous`.
    /// Each shortcut leads to a longer one, so a few steps cross the history of a bound that crept.
    shortcut: u32,
    pub level: u32,
    pub reason: Reason,
}

/// A literal that is false, though this reason implies it.
pub struct Clash(pub Literal, pub Reason);

#[derive(Default)]
pub struct Trail {
    bounds: Vec<i32>,
    latest: Vec<u32>,
    pub events: Vec<Event>,
    /// How many events were propagated.
    pub head: usize,
    /// The events before this one count as facts of the root.
    pub floor: usize,
    /// Reasons that propagators gave at once.
    pub given: Vec<Literal>,
    /// The lengths of `events` and `given` when each level began.
    levels: Vec<(usize, usize)>,
}

impl Trail {
    pub fn add_int_var(&mut self, min: i32, max: i32) -> IntVar {
        self.bounds.extend([min, -max]);
        self.latest.extend([NO_EVENT; 2]);
        IntVar(self.bounds.len() as u32 / 2 - 1)
    }

    pub fn int_var_count(&self) -> usize {
        self.bounds.len() / 2
    }

    #[inline(always)]
    pub fn bound(&self, signed: SignedVar) -> i32 {
        self.bounds[signed.position()]
    }

    #[inline(always)]
    pub fn range(&self, int_var: IntVar) -> (i32, i32) {
        (self.bound(int_var.plus()), -self.bound(!int_var.plus()))
    }

    #[inline(always)]
    pub fn is_true(&self, literal: Literal) -> bool {
        self.bound(literal.signed) >= literal.bound
    }

    #[inline(always)]
    pub fn is_false(&self, literal: Literal) -> bool {
        self.is_true(!literal)
    }

    #[inline(always)]
    pub fn level(&self) -> usize {
        self.levels.len()
    }

    /// The first event of a level above the root.
    pub fn start_of(&self, level: usize) -> usize {
        self.levels[level - 1].0
    }

    #[inline(always)]
    pub fn imply(&mut self, literal: Literal, reason: Reason) -> Result<(), Clash> {
        if self.is_true(literal) {
            return Ok(());
        } else if self.is_false(literal) {
            return Err(Clash(literal, reason));
        }
        let old = std::mem::replace(&mut self.bounds[literal.signed.position()], literal.bound);
        let previous = std::mem::replace(&mut self.latest[literal.signed.position()], self.events.len() as u32);
        let shortcut = if previous == NO_EVENT { NO_EVENT } else { self.shortcut_after(previous) };
        self.events.push(Event { literal, old, previous, shortcut, level: self.levels.len() as u32, reason });
        Ok(())
    }

    #[inline(never)]
    fn shortcut_after(&self, previous: u32) -> u32 {
        let position = self.events.len() as u32;
        let block = position & (!1 << (position ^ previous).ilog2());
        let mut shortcut = previous;
        while (block..position).contains(&self.events[shortcut as usize].previous) {
            shortcut = self.events[shortcut as usize].shortcut;
        }
        shortcut
    }

    /// The event that made a true literal so, or `None` if it holds at the root.
    #[inline(always)]
    pub fn cause(&self, literal: Literal) -> Option<usize> {
        let mut at = self.latest[literal.signed.position()] as usize;
        if self.events.get(at)?.old < literal.bound {
            return (at >= self.floor).then_some(at);
        }
        at = self.first_event(at, |event| self.events[event].old >= literal.bound);
        Some(self.events[at].previous)
            .filter(|&event| event != NO_EVENT)
            .map(|event| event as usize)
            .filter(|&event| event >= self.floor)
    }

    /// Whether the signed variable's bound may be above that of the root.
    #[inline(always)]
    pub fn has_moved(&self, signed: SignedVar) -> bool {
        (self.floor..self.events.len()).contains(&(self.latest[signed.position()] as usize))
    }

    #[inline]
    pub fn root_bound(&self, signed: SignedVar) -> i32 {
        self.bound_before(signed, self.floor)
    }

    /// A signed's bound before event number `time`.
    #[inline]
    pub fn bound_before(&self, signed: SignedVar, time: usize) -> i32 {
        match self.latest[signed.position()] {
            at if at == NO_EVENT || (at as usize) < time => self.bound(signed),
            at => self.events[self.first_event(at as usize, |event| event >= time)].old,
        }
    }

    /// Goes back from an event that is late to the first of its signed variable that is.
    #[inline]
    fn first_event(&self, mut at: usize, is_late: impl Fn(usize) -> bool) -> usize {
        let is_late = |event: u32| event != NO_EVENT && is_late(event as usize);
        loop {
            let Event { previous, shortcut, .. } = self.events[at];
            if !is_late(previous) {
                return at;
            }
            at = if is_late(shortcut) { shortcut } else { previous } as usize;
        }
    }

    /// Starts a level. The events of the root, all propagated, are forgotten: they need no reasons.
    pub fn push_level(&mut self) {
        if self.levels.is_empty() {
            self.events.drain(..).for_each(|event| self.latest[event.literal.signed.position()] = NO_EVENT);
            self.given.clear();
            self.head = 0;
        }
        self.levels.push((self.events.len(), self.given.len()));
    }

    /// Undoes the levels above `level`, and shows each literal that goes, the latest first.
    #[inline(always)]
    pub fn backtrack(&mut self, level: usize, mut undone: impl FnMut(Literal)) {
        let Some(&(events, given)) = self.levels.get(level) else { return };
        for event in self.events.drain(events..).rev() {
            self.bounds[event.literal.signed.position()] = event.old;
            self.latest[event.literal.signed.position()] = event.previous;
            undone(event.literal);
        }
        self.given.truncate(given);
        self.levels.truncate(level);
        self.head = events;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_past_is_what_a_scan_of_the_events_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut trail = Trail::default();
        let signed_vars = [(); 3].map(|()| trail.add_int_var(0, 1_000_000).plus());
        for _ in 0..60 {
            trail.backtrack(random.usize(trail.level() / 2..=trail.level()), |_| ());
            trail.push_level();
            for _ in 0..random.usize(..300) {
                let signed = signed_vars[random.usize(..9).saturating_sub(6)];
                let literal = Literal { signed, bound: trail.bound(signed) + random.i32(1..4) };
                assert!(trail.imply(literal, Reason::Decision).is_ok());
            }
            for signed in signed_vars {
                let history = || trail.events.iter().enumerate().filter(|(_, event)| event.literal.signed == signed);
                for bound in 0..=trail.bound(signed) {
                    let cause = history().find(|(_, event)| event.old < bound && bound <= event.literal.bound);
                    assert_eq!(trail.cause(Literal { signed, bound }), cause.map(|(at, _)| at));
                }
                for time in 0..=trail.events.len() {
                    let before = history().rfind(|&(at, _)| at < time).map_or(0, |(_, event)| event.literal.bound);
                    assert_eq!(trail.bound_before(signed, time), before);
                }
            }
        }
    }
}
