//! The variables whose changes have yet to be propagated.

use std::collections::VecDeque;
use std::ops::BitOr;

use crate::domain::Var;

/// A set of kinds of change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Events(u8);

impl Events {
    pub const NONE: Events = Events(0);
    pub const ANY: Events = Events(1);
    pub const MIN: Events = Events(2);
    pub const MAX: Events = Events(4);
    pub const BOUNDS: Events = Events(2 | 4);
    pub const FIXED: Events = Events(8);
    pub const ALL: Events = Events(15);

    #[inline(always)]
    pub fn of(min: bool, max: bool, fixed: bool) -> Events {
        Events(1 | u8::from(min) << 1 | u8::from(max) << 2 | u8::from(fixed) << 3)
    }

    #[inline(always)]
    pub fn meets(self, other: Events) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Events {
    type Output = Events;

    #[inline(always)]
    fn bitor(self, other: Events) -> Events {
        Events(self.0 | other.0)
    }
}

/// Stands for any author but a single propagator.
pub const NOBODY: u32 = u32::MAX;

/// What happened to a variable since it was last taken from the queue.
#[derive(Clone, Copy, Default)]
pub struct Pending {
    pub events: Events,
    /// The propagator that made all these changes, or [`NOBODY`].
    pub author: u32,
}

pub struct Changes {
    queue: VecDeque<Var>,
    pending: Vec<Pending>,
}

impl Changes {
    pub fn new(variables: usize) -> Changes {
        Changes { queue: VecDeque::with_capacity(variables), pending: vec![Pending::default(); variables] }
    }

    /// A fixed variable goes first, as it prunes most.
    #[inline(always)]
    pub fn note(&mut self, var: Var, events: Events, author: u32) {
        let pending = &mut self.pending[var.position()];
        let is_new = pending.events == Events::NONE;
        if events.meets(Events::FIXED) {
            self.queue.push_front(var);
        } else if is_new {
            self.queue.push_back(var);
        }
        pending.author = if is_new || pending.author == author { author } else { NOBODY };
        pending.events = pending.events | events;
    }

    #[inline(always)]
    pub fn take(&mut self) -> Option<(Var, Pending)> {
        loop {
            let var = self.queue.pop_front()?;
            let pending = std::mem::take(&mut self.pending[var.position()]);
            if pending.events != Events::NONE {
                return Some((var, pending));
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }

    pub fn clear(&mut self) {
        while self.take().is_some() {}
    }
}
