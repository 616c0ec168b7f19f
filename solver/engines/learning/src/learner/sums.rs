//! Linear inequalities on the trail itself. Each keeps its slack up to date, so that an event costs a subtraction
//! for each sum of its signed variable, and a sum is read only when its slack is less than some term could take.

use std::collections::VecDeque;
use std::rc::Rc;

use arcwise_state::domain::Value;

use super::literal::{Literal, SignedVar};
use super::trail::{Clash, Event, Reason, Trail};

/// In place of a scale: the signed variable's bound is its value.
const PLAIN: u32 = u32::MAX;
/// In place of a term: the sum refuted its guard.
const GUARD: u32 = u32::MAX;
/// Longer sums wait until the short ones have reached their fixpoint.
const MAX_SHORT: usize = 8;

/// A positive weight times the value of a signed variable.
#[derive(Clone, Copy)]
pub struct Term {
    pub signed: SignedVar,
    scale: u32,
    weight: Value,
    /// The most that it can add to its least.
    range: Value,
}

/// While the guard holds, the terms add up to at most the bound.
struct Sum {
    /// By falling range.
    terms: Box<[Term]>,
    bound: Value,
    guard: Literal,
}

#[derive(Clone, Copy)]
struct Slack {
    /// The bound less the least total, after the events that were propagated.
    left: Value,
    /// With this much left, the sum has nothing to do.
    ample: Value,
    is_queued: bool,
    is_long: bool,
}

/// A sum in which a signed variable occurs. A guard has no weight.
#[derive(Clone, Copy)]
struct Occurrence {
    sum: u32,
    scale: u32,
    weight: Value,
}

#[derive(Default)]
pub struct Sums {
    pub work: u64,
    pub runs: u64,
    sums: Vec<Sum>,
    slacks: Vec<Slack>,
    occurrences: Vec<Vec<Occurrence>>,
    /// The values of each integer variable that stands for indices into a domain with holes.
    scales: Vec<Rc<[Value]>>,
    queues: [VecDeque<u32>; 2],
}

/// What a signed variable is worth at this bound.
#[inline(always)]
fn worth(scales: &[Rc<[Value]>], scale: u32, signed: SignedVar, bound: i32) -> Value {
    match scale {
        PLAIN => bound.into(),
        _ if signed.is_plus() => scales[scale as usize][bound as usize],
        _ => -scales[scale as usize][-bound as usize],
    }
}

impl Sums {
    pub fn is_empty(&self) -> bool {
        self.sums.is_empty()
    }

    pub fn is_long(&self, sum: u32) -> bool {
        self.slacks[sum as usize].is_long
    }

    /// `values` are what its variable stands for, unless it stands for itself.
    pub fn term(&mut self, signed: SignedVar, weight: Value, values: Option<&Rc<[Value]>>, trail: &Trail) -> Term {
        let scale = values.map_or(PLAIN, |values| {
            self.scales.push(values.clone());
            self.scales.len() as u32 - 1
        });
        let at = |bound| worth(&self.scales, scale, signed, bound);
        Term { signed, scale, weight, range: weight * (at(-trail.bound(!signed)) - at(trail.bound(signed))) }
    }

    /// Only at the root.
    pub fn add(&mut self, mut terms: Vec<Term>, bound: Value, guard: Literal, trail: &Trail) {
        let sum = self.sums.len() as u32;
        terms.sort_by_key(|term| std::cmp::Reverse(term.range));
        self.occurrences.resize(2 * trail.int_var_count(), Vec::new());
        for &Term { signed, scale, weight, .. } in &terms {
            self.occurrences[signed.position()].push(Occurrence { sum, scale, weight });
        }
        if guard != Literal::TRUE {
            self.occurrences[guard.signed.position()].push(Occurrence { sum, scale: PLAIN, weight: 0 });
        }
        let least: Value = terms.iter().map(|term| self.load(term, trail.bound_before(term.signed, trail.head))).sum();
        let (ample, is_long) = (terms.first().map_or(0, |term| term.range), terms.len() > MAX_SHORT);
        self.slacks.push(Slack { left: bound - least, ample, is_queued: true, is_long });
        self.queues[usize::from(is_long)].push_back(sum);
        self.sums.push(Sum { terms: terms.into(), bound, guard });
    }

    #[inline(always)]
    fn load(&self, term: &Term, bound: i32) -> Value {
        term.weight * worth(&self.scales, term.scale, term.signed, bound)
    }

    /// Takes an event's rise from the slacks, or with `sign` -1 gives it back.
    #[inline(always)]
    pub fn account(&mut self, event: &Event, sign: Value) {
        let Literal { signed, bound } = event.literal;
        let Some(occurrences) = self.occurrences.get(signed.position()) else { return };
        self.work += 3 * occurrences.len() as u64;
        for &Occurrence { sum, scale, weight } in occurrences {
            let rise = worth(&self.scales, scale, signed, bound) - worth(&self.scales, scale, signed, event.old);
            let slack = &mut self.slacks[sum as usize];
            slack.left -= sign * weight * rise;
            if sign > 0 && slack.left < slack.ample && !slack.is_queued {
                slack.is_queued = true;
                self.queues[usize::from(slack.is_long)].push_back(sum);
            }
        }
    }

    pub fn is_waiting(&self) -> bool {
        self.queues.iter().any(|queue| !queue.is_empty())
    }

    pub fn clear_queues(&mut self) {
        self.queues
            .iter_mut()
            .flat_map(|queue| queue.drain(..))
            .for_each(|sum| self.slacks[sum as usize].is_queued = false);
    }

    /// Runs waiting sums until one implies something. Every event must have been accounted for.
    pub fn propagate(&mut self, trail: &mut Trail) -> Result<(), Clash> {
        while trail.head == trail.events.len()
            && let Some(id) = self.queues[0].pop_front().or_else(|| self.queues[1].pop_front())
        {
            self.slacks[id as usize].is_queued = false;
            let (sum, slack) = (&self.sums[id as usize], self.slacks[id as usize].left);
            self.runs += 1;
            self.work += 12;
            if slack < 0 {
                trail.imply(!sum.guard, Reason::Sum(id, GUARD))?;
            } else if trail.is_true(sum.guard) {
                // Each term that could take more than the slack is cut to what fits.
                for (at, term) in (0..).zip(&sum.terms).take_while(|(_, term)| term.range > slack) {
                    self.work += 3;
                    let (low, high) = (trail.bound(term.signed), -trail.bound(!term.signed));
                    if low < high && self.load(term, high) - self.load(term, low) > slack {
                        let most = self.greatest_within(term, self.load(term, low) + slack);
                        trail.imply(Literal { signed: !term.signed, bound: -most }, Reason::Sum(id, at))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The greatest bound at which a term's load is at most `load`. There must be one.
    #[inline(always)]
    fn greatest_within(&self, term: &Term, load: Value) -> i32 {
        let most = if term.weight == 1 { load } else { load.div_euclid(term.weight) };
        match term.scale {
            PLAIN => most as i32,
            scale if term.signed.is_plus() => {
                self.scales[scale as usize].partition_point(|&value| value <= most) as i32 - 1
            }
            scale => -(self.scales[scale as usize].partition_point(|&value| -value > most) as i32),
        }
    }

    /// Adds the literals for which a sum made `literal` true before event number `time`.
    pub fn explain(
        &mut self,
        (id, implied): (u32, u32),
        literal: Literal,
        time: usize,
        trail: &Trail,
        out: &mut Vec<Literal>,
    ) {
        // Find by how much the total would exceed the bound if the literal were false.
        let (sum, start) = (&self.sums[id as usize], out.len());
        let mut spare = -sum.bound - 1;
        for (at, term) in (0..).zip(&sum.terms) {
            let bound = if at == implied { (!literal).bound } else { trail.bound_before(term.signed, time) };
            spare += self.load(term, bound);
            if at != implied && trail.has_moved(term.signed) {
                // For now the term's position stands in place of its signed variable.
                out.push(Literal { signed: SignedVar(at), bound });
            }
        }
        assert!(spare >= 0, "a sum implies what it was the reason for");
        // Spend that on leaving terms out, the narrow ones first, and the rest of it on weaker bounds.
        let mut kept = out.len();
        for at in (start..out.len()).rev() {
            let (term, bound) = (&sum.terms[out[at].signed.position()], out[at].bound);
            let gain = self.load(term, bound) - self.load(term, trail.root_bound(term.signed));
            if gain <= spare {
                spare -= gain;
            } else {
                kept -= 1;
                out[kept] = out[at];
            }
        }
        out.drain(start..kept);
        for literal in &mut out[start..] {
            let term = &sum.terms[literal.signed.position()];
            literal.signed = term.signed;
            if term.scale == PLAIN && spare >= term.weight {
                literal.bound -= (spare / term.weight) as i32;
                spare %= term.weight;
            }
        }
        out.extend((implied != GUARD).then_some(sum.guard));
        self.work += 20 + 4 * sum.terms.len() as u64;
    }
}
