//! The variable order of stable mode: by a score that conflicts raise and time decays (VSIDS).

use crate::Var;
use crate::table::{ByVar, reserve};

/// What a score keeps from one conflict to the next. Less makes the order follow the latest conflicts.
const DECAY: f64 = 0.95;

/// Scores are scaled down when the increment gets this large.
const MAX_INCREMENT: f64 = 1e150;

const ABSENT: u32 = u32::MAX;

pub struct Heap {
    scores: ByVar<f64>,
    positions: ByVar<u32>,
    /// A binary heap, the best first.
    vars: Vec<Var>,
    increment: f64,
}

impl Default for Heap {
    fn default() -> Heap {
        Heap { scores: ByVar::default(), positions: ByVar::default(), vars: Vec::new(), increment: 1.0 }
    }
}

impl Heap {
    pub fn grow(&mut self, var: Var) {
        self.scores.grow(0.5 / f64::from(var.0 + 1));
        self.positions.grow(ABSENT);
        reserve(&mut self.vars, 1);
        self.insert(var);
    }

    #[inline(always)]
    pub fn insert(&mut self, var: Var) {
        if self.positions[var] == ABSENT {
            self.vars.push(var);
            self.sift_up(var, self.vars.len() - 1);
        }
    }

    /// Raises the scores of one conflict's variables.
    pub fn bump(&mut self, vars: &[Var]) {
        for &var in vars {
            self.scores[var] += self.increment;
            if self.positions[var] != ABSENT {
                self.sift_up(var, self.positions[var] as usize);
            }
        }
        self.increment /= DECAY;
        if self.increment > MAX_INCREMENT {
            // Tiny scores become zero, because arithmetic on subnormal numbers is slow.
            let scale = |score: f64| if score < 1.0 / MAX_INCREMENT { 0.0 } else { score / MAX_INCREMENT };
            self.scores.entries.iter_mut().for_each(|score| *score = scale(*score));
            self.increment /= MAX_INCREMENT;
        }
    }

    #[inline(always)]
    pub fn is_ahead(&self, var: Var, other: Var) -> bool {
        self.scores[var] > self.scores[other]
    }

    /// The best variable that is left to decide. Better ones leave the heap.
    #[inline]
    pub fn first(&mut self, mut is_left: impl FnMut(Var) -> bool) -> Option<Var> {
        loop {
            let best = *self.vars.first()?;
            if is_left(best) {
                return Some(best);
            }
            self.positions[best] = ABSENT;
            let last = self.vars.pop()?;
            if last != best {
                self.sift_down(last);
            }
        }
    }

    fn sift_up(&mut self, var: Var, mut position: usize) {
        while position > 0 && self.is_ahead(var, self.vars[(position - 1) / 2]) {
            self.place(self.vars[(position - 1) / 2], position);
            position = (position - 1) / 2;
        }
        self.place(var, position);
    }

    /// Puts a variable in the place of the best.
    fn sift_down(&mut self, var: Var) {
        let mut position = 0;
        while let Some(&left) = self.vars.get(2 * position + 1) {
            let is_right = self.vars.get(2 * position + 2).is_some_and(|&right| self.is_ahead(right, left));
            let child = 2 * position + 1 + usize::from(is_right);
            if !self.is_ahead(self.vars[child], var) {
                break;
            }
            self.place(self.vars[child], position);
            position = child;
        }
        self.place(var, position);
    }

    #[inline(always)]
    fn place(&mut self, var: Var, position: usize) {
        self.vars[position] = var;
        self.positions[var] = position as u32;
    }
}
