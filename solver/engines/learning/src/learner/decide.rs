//! Branches on the integer variable that was most active in recent conflicts, towards its saved or target value
//! (Biere and Fleury, POS 2020).

use arcwise_sat::Heap;

use super::coding::{Coding, Role};
use super::literal::{IntVar, Literal};
use super::trail::Trail;

/// First activities are less than this, and a conflict adds more.
const MIN_BUMPED: f64 = 1e-5;
/// A value further than this from both bounds is reached by one jump.
const MAX_STEPS: u32 = 1024;

pub struct Brancher {
    pub work: u64,
    /// Whether it follows the best solution in either mode.
    pub is_faithful: bool,
    pub heap: Heap,
    preferences: Vec<Preference>,
    /// The length of the longest trail without conflict, whose values are the targets.
    longest: usize,
    rng: fastrand::Rng,
}

#[derive(Clone, Copy, Default)]
struct Preference {
    first: i32,
    saved: i32,
    target: i32,
    /// Its value in the best solution.
    best: Option<i32>,
    /// `int_var >= pivot` was its last literal in a conflict.
    pivot: i32,
    /// The start of a task waits until the orders of the tasks are decided.
    is_passive: bool,
}

impl Brancher {
    pub fn new(seed: u64) -> Brancher {
        let rng = fastrand::Rng::with_seed(seed);
        Brancher { work: 0, is_faithful: false, heap: Heap::default(), preferences: Vec::new(), longest: 0, rng }
    }

    /// At first, two-valued integer variables go before the others, in a random order.
    pub fn add_int_var(&mut self, (min, max): (i32, i32)) {
        self.heap.grow(if min + 1 == max { 1e-6 * (1.0 + self.rng.f64()) } else { 0.0 });
        self.preferences.push(Preference { first: min, saved: min, target: min, pivot: min, ..Preference::default() });
    }

    pub fn make_passive(&mut self, int_var: IntVar) {
        self.preferences[int_var.position()].is_passive = true;
    }

    /// Makes the literal the first choice for its integer variable.
    pub fn prefer(&mut self, literal: Literal) {
        let preference = &mut self.preferences[literal.signed.int_var().position()];
        let value = literal.nearest(preference.first);
        (preference.first, preference.saved, preference.target) = (value, value, value);
    }

    pub fn follow(&mut self, int_var: IntVar, value: i32) {
        let preference = &mut self.preferences[int_var.position()];
        (preference.best, preference.saved) = (Some(value), value);
    }

    #[inline(always)]
    pub fn bump(&mut self, literal: Literal) {
        let preference = &mut self.preferences[literal.signed.int_var().position()];
        if !preference.is_passive {
            preference.pivot = if literal.signed.is_plus() { literal.bound } else { 1 - literal.bound };
            self.heap.bump(literal.signed.int_var().0);
        }
    }

    #[inline(always)]
    pub fn note_undone(&mut self, literal: Literal) {
        let preference = &mut self.preferences[literal.signed.int_var().position()];
        preference.saved = literal.nearest(preference.saved);
        self.heap.insert(literal.signed.int_var().0);
    }

    /// The first `length` events led to no conflict.
    pub fn note_consistent(&mut self, trail: &Trail, length: usize) {
        if length > self.longest {
            self.longest = length;
            self.work += 2 * length as u64;
            for event in &trail.events[..length] {
                let preference = &mut self.preferences[event.literal.signed.int_var().position()];
                preference.target = event.literal.nearest(preference.target);
            }
        }
    }

    /// Starts a new hunt for a long trail, from the last one's values or `afresh`.
    pub fn rephase(&mut self, afresh: bool) {
        self.longest = 0;
        for preference in &mut self.preferences {
            preference.saved = if afresh { preference.first } else { preference.target };
            preference.target = preference.saved;
        }
    }

    /// Ruling out one value after another is slow where no conflict has spoken against any. So in place of such a
    /// decision it gives the variable a value: one that it had before, or else the one at hand.
    pub fn affirm(&mut self, decision: Literal, coding: &Coding, trail: &Trail) -> Literal {
        let int_var = decision.signed.int_var();
        let Role::Value(var, _) = coding.roles[int_var.position()] else { return decision };
        if decision.signed.is_plus() || self.heap.activity(int_var.0) >= MIN_BUMPED {
            return decision;
        }
        let code = coding.code(var);
        let mut values =
            (0..code.universe.size() as usize).map(|index| code.equal(index)).filter(|&it| !trail.is_false(it));
        self.work += code.universe.size();
        values.find(|value| self.preferences[value.signed.int_var().position()].saved == 1).unwrap_or(!decision)
    }

    /// `None` if every int_var is fixed.
    pub fn choose(&mut self, trail: &Trail, uses_targets: bool) -> Option<Literal> {
        // 1. Take the most active variable that is open.
        let is_open = |number| {
            let (min, max) = trail.range(IntVar(number));
            self.work += 40;
            min < max
        };
        let int_var = IntVar(self.heap.first(is_open)?);
        let (min, max) = trail.range(int_var);

        // 2. Choose the value to head for.
        let Preference { saved, target, best, pivot, is_passive, .. } = self.preferences[int_var.position()];
        let wanted = if is_passive {
            min
        } else if uses_targets {
            best.unwrap_or(target)
        } else if self.is_faithful {
            best.unwrap_or(saved)
        } else {
            saved
        }
        .clamp(min, max);
        // 3. Split the domain. Without targets it steps in from the nearer end, which packs tasks tightly.
        let (below, above) = (wanted.abs_diff(min), wanted.abs_diff(max));
        let steps = !uses_targets && below.min(above) <= MAX_STEPS;
        let pivot = match below <= above {
            true if steps => min + 1,
            false if steps => max,
            _ if min < pivot && pivot <= max => pivot,
            _ => wanted.max(min + 1),
        };
        Some(if wanted >= pivot { int_var.at_least(pivot) } else { int_var.at_most(pivot - 1) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_saved_value_far_from_both_bounds_is_reached_by_a_jump() {
        let (mut trail, mut brancher) = (Trail::default(), Brancher::new(0));
        let int_var = trail.add_int_var(0, 1_000_000);
        brancher.add_int_var((0, 1_000_000));
        brancher.follow(int_var, 300_000);
        assert!(brancher.choose(&trail, false) == Some(int_var.at_least(300_000)));
    }
}
