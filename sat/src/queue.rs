//! The variable order of focused mode: variables of a conflict move to the front (VMTF).

use crate::Var;
use crate::table::ByVar;

const NONE: Var = Var(u32::MAX);

pub struct Queue {
    links: ByVar<Link>,
    /// Stamps grow towards the front.
    stamps: ByVar<i64>,
    front: Var,
    back: Var,
    /// No variable ahead of this one is left to decide.
    cursor: Var,
    sorted: Vec<(i64, Var)>,
}

#[derive(Clone, Copy)]
struct Link {
    ahead: Var,
    behind: Var,
}

impl Default for Queue {
    fn default() -> Queue {
        let (links, stamps) = Default::default();
        Queue { links, stamps, front: NONE, back: NONE, cursor: NONE, sorted: Vec::new() }
    }
}

impl Queue {
    /// Puts a new variable at the back.
    pub fn grow(&mut self, var: Var) {
        self.links.grow(Link { ahead: self.back, behind: NONE });
        self.stamps.grow(-i64::from(var.0));
        if self.back == NONE {
            (self.front, self.cursor) = (var, var);
        } else {
            self.links[self.back].behind = var;
        }
        self.back = var;
    }

    /// Moves assigned variables to the front, in the order that they had.
    pub fn bump(&mut self, vars: &[Var]) {
        self.sorted.clear();
        self.sorted.extend(vars.iter().map(|&var| (self.stamps[var], var)));
        self.sorted.sort_unstable_by_key(|&(stamp, _)| stamp);
        for &(_, var) in &self.sorted {
            let Link { ahead, behind } = self.links[var];
            if ahead == NONE {
                continue;
            }
            self.links[ahead].behind = behind;
            if behind == NONE {
                self.back = ahead;
            } else {
                self.links[behind].ahead = ahead;
            }
            if self.cursor == var {
                self.cursor = ahead;
            }
            self.links[var] = Link { ahead: NONE, behind: self.front };
            self.links[self.front].ahead = var;
            self.stamps[var] = self.stamps[self.front] + 1;
            self.front = var;
        }
    }

    #[inline(always)]
    pub fn note_unassigned(&mut self, var: Var) {
        if self.is_ahead(var, self.cursor) {
            self.cursor = var;
        }
    }

    #[inline(always)]
    pub fn is_ahead(&self, var: Var, other: Var) -> bool {
        self.stamps[var] > self.stamps[other]
    }

    pub fn rewind(&mut self) {
        self.cursor = self.front;
    }

    /// The first variable that is left to decide.
    #[inline]
    pub fn first(&mut self, mut is_left: impl FnMut(Var) -> bool) -> Option<Var> {
        let mut var = self.cursor;
        while var != NONE && !is_left(var) {
            var = self.links[var].behind;
        }
        self.cursor = if var == NONE { self.back } else { var };
        (var != NONE).then_some(var)
    }
}
