//! Chooses where to branch: by weighted degree over domain size, and the last conflict first.

use std::ops::Range;

use arcwise_search::Work;

use crate::network::{Cost, Index};
use crate::soft_arcs::{FREE, SoftArcs, Unit};

/// A domain with more values is split in halves. In a smaller one, trying the cheapest value alone tells more.
const MAX_UNSPLIT: usize = 10;
/// Conflicts count only if one function in `HEAVY_QUANTILE` is hard, or costs `HEAVY_FACTOR` times as much as another.
/// Where many like costs add up to a dead end, the last decision is no more to blame than the rest, and counting it
/// takes half as many nodes again.
const HEAVY_QUANTILE: usize = 10;
const HEAVY_FACTOR: Cost = 8;

/// A variable keeps the values of an interval, or those outside it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Decision {
    place: u32,
    interval: (Index, Index),
    is_inside: bool,
}

impl Decision {
    pub fn place(self) -> usize {
        self.place as usize
    }

    pub fn keeps(self, index: Index) -> bool {
        (self.interval.0..=self.interval.1).contains(&index) == self.is_inside
    }
}

pub struct Brancher {
    /// Whether renaming the values of all variables alike changes no cost.
    are_interchangeable: bool,
    counts_conflicts: bool,
    /// The dead ends that followed at once on a decision on each variable.
    conflicts: Vec<f32>,
    total: f32,
    last_conflict: Option<usize>,
}

impl Brancher {
    /// `dearest` has the greatest cost of each function.
    pub fn new(variables: usize, are_interchangeable: bool, mut dearest: Vec<Cost>) -> Self {
        dearest.retain(|&cost| cost > 0);
        dearest.sort_unstable();
        let heavy = dearest.iter().rev().nth(dearest.len() / HEAVY_QUANTILE);
        let counts_conflicts = heavy.is_some_and(|&cost| cost >= dearest[0].saturating_mul(HEAVY_FACTOR));
        let conflicts = vec![0.0; variables];
        Brancher { are_interchangeable, counts_conflicts, conflicts, total: 0.0, last_conflict: None }
    }

    /// Notes how the node after a decision fared.
    pub fn note(&mut self, decided: Option<usize>, has_failed: bool) {
        if let Some(place) = decided.filter(|_| has_failed && self.counts_conflicts) {
            self.conflicts[place] += 1.0;
            self.total += 1.0;
            self.last_conflict = Some(place);
        } else if decided == self.last_conflict {
            self.last_conflict = None;
        }
    }

    /// The variable to branch on, with its cheapest value, when a bound of `cutoff` would end the node. `None` if none
    /// of `places` is free.
    pub fn choose<U: Unit, const N: usize>(
        &self,
        arcs: &mut SoftArcs<U, N>,
        places: Range<usize>,
        cutoff: i128,
    ) -> Option<(usize, Index)> {
        arcs.work += 12 * places.len() as Work;
        let slack = (cutoff - arcs.bound).min(U::LIMIT.into().into()) as i64;
        let is_open = |place: &usize| places.contains(place) && arcs.chosen(*place) == FREE;
        let mean = 1.0 + self.total / self.conflicts.len() as f32;
        let score = |place: usize| {
            // Each value counts by the slack that it leaves.
            let size: f32 = arcs.beliefs(place).map(|(_, cost)| (slack - cost).max(0) as f32).sum();
            let tightness = arcs.tightness(place);
            (tightness * tightness * (mean + self.conflicts[place]) / size, place)
        };
        let best =
            || places.clone().filter(is_open).map(score).reduce(|best, next| if next.0 > best.0 { next } else { best });
        let place = self.last_conflict.filter(is_open).or_else(|| Some(best()?.1))?;
        Some((place, arcs.beliefs(place).min_by_key(|&(_, cost)| cost)?.0))
    }

    /// The decision to try `index` after `path`, or the half of the variable's `values` that has it, and its opposite.
    pub fn split(&self, place: usize, index: Index, values: &[Index], path: &[Decision]) -> [Decision; 2] {
        let keeping = |interval, is_inside| Decision { place: place as u32, interval, is_inside };
        if self.are_interchangeable {
            // Decisions name the values in order. The rest are still alike, so the first stands for them all.
            let first_new = path.iter().map(|earlier| earlier.interval.0 + 1).max().unwrap_or(0);
            if index >= first_new {
                return [keeping((first_new, first_new), true), keeping((first_new, Index::MAX), false)];
            }
        } else if values.len() > MAX_UNSPLIT {
            let middle = values[values.len() / 2 - 1];
            return [index <= middle, index > middle].map(|is_inside| keeping((0, middle), is_inside));
        }
        [true, false].map(|is_inside| keeping((index, index), is_inside))
    }
}
