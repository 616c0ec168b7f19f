//! Unit propagation, with two watched literals to a clause.

use crate::arena::ClauseRef;
use crate::trail::{Conflict, FALSE, OPEN, Reason, TRUE};
use crate::{Lit, Solver};

#[derive(Clone, Copy, Default)]
pub struct Watch {
    /// Another literal of the clause. While it is true the clause need not be fetched.
    pub blocker: Lit,
    pub clause: ClauseRef,
}

impl Solver {
    /// Assigns what the trail implies, or finds a false clause.
    #[inline]
    pub(crate) fn propagate(&mut self) -> Option<Conflict> {
        self.propagate_without(ClauseRef::NONE)
    }

    /// At level 0, where a conflict refutes the formula. Returns whether the formula still stands.
    pub(crate) fn propagate_root(&mut self) -> bool {
        self.is_refuted = self.is_refuted || self.propagate().is_some();
        !self.is_refuted
    }

    pub(crate) fn propagate_without(&mut self, ignored: ClauseRef) -> Option<Conflict> {
        while let Some(&lit) = self.trail.lits.get(self.trail.propagated) {
            self.trail.propagated += 1;
            let conflict = self.visit_binaries(!lit).or_else(|| self.visit_watches(!lit, ignored));
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    #[inline(always)]
    fn visit_binaries(&mut self, falsified: Lit) -> Option<Conflict> {
        let others = self.binaries.of(falsified);
        self.ticks += 2 + others.len() as u64 / 8;
        for &other in others {
            match self.trail.values[other] {
                TRUE => {}
                OPEN => self.trail.assign(other, Reason::binary(falsified)),
                _ => return Some(Conflict { lit: other, reason: Reason::binary(falsified) }),
            }
        }
        None
    }

    #[inline(always)]
    fn visit_watches(&mut self, falsified: Lit, ignored: ClauseRef) -> Option<Conflict> {
        let watches = self.watches.of_mut(falsified);
        let mut ticks = watches.len().div_ceil(4) as u64;
        let (mut next, mut kept, mut conflict) = (0, 0, None);
        while let Some(&watch) = watches.get(next) {
            // Keep the watch for now. Most visits end at a true blocker.
            next += 1;
            // SAFETY: `kept` is behind `next`, which is within the list.
            let slot = unsafe { watches.get_unchecked_mut(kept) };
            *slot = watch;
            kept += 1;
            if self.trail.values[watch.blocker] == TRUE {
                continue;
            }

            // Fetch the clause. If its other watched literal is true, that is the better blocker.
            ticks += 1;
            let (header, lits) = self.arena.parts_mut(watch.clause);
            let other = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
            let other_value = self.trail.values[other];
            if other_value == TRUE {
                slot.blocker = other;
                continue;
            }

            // Look for a literal that is not false, from where the last search ended and round to there again.
            let middle = (header.searched as usize).clamp(2, lits.len());
            let is_free = |&position: &usize| self.trail.values[lits[position]] != FALSE;
            if let Some(position) = (middle..lits.len()).find(is_free).or_else(|| (2..middle).find(is_free)) {
                let replacement = lits[position];
                header.searched = position as u32;
                if self.trail.values[replacement] == TRUE {
                    slot.blocker = replacement;
                    continue;
                }
                (lits[0], lits[1], lits[position]) = (other, replacement, falsified);
                self.moved_watches.push((replacement, Watch { blocker: other, clause: watch.clause }));
                kept -= 1;
                continue;
            }

            // There is none: the clause implies its other watched literal, or is false.
            ticks += 1 + lits.len() as u64 / 8;
            if watch.clause == ignored {
                continue;
            }
            if other_value == FALSE {
                conflict = Some(Conflict { lit: other, reason: Reason::long(watch.clause) });
                watches.copy_within(next.., kept);
                kept += watches.len() - next;
                break;
            }
            self.trail.assign(other, Reason::long(watch.clause));
        }
        self.watches.truncate(falsified, kept);

        // Only now may other lists grow, since that can move this one.
        self.ticks += ticks + self.moved_watches.len() as u64;
        for &(lit, watch) in &self.moved_watches {
            self.watches.push(lit, watch);
        }
        self.moved_watches.clear();
        conflict
    }
}
