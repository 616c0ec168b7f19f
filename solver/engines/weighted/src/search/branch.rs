//! Chooses where to branch: by weighted degree over domain size, and the last conflict first.

use std::ops::Range;

use arcwise_search::Work;

use crate::dual::{Dual, FREE, Unit};
use crate::network::Index;

/// A domain with more values is split in halves.
const MAX_UNSPLIT: usize = 10;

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

    pub fn opposite(self) -> Decision {
        Decision { is_inside: !self.is_inside, ..self }
    }
}

pub struct Brancher {
    /// The dead ends that followed at once on a decision on each variable.
    conflicts: Vec<f32>,
    total: f32,
    last_conflict: Option<usize>,
}

impl Brancher {
    pub fn new(variables: usize) -> Self {
        Brancher { conflicts: vec![0.0; variables], total: 0.0, last_conflict: None }
    }

    /// Notes how the node after a decision fared.
    pub fn note(&mut self, decided: Option<usize>, has_failed: bool) {
        if let Some(place) = decided.filter(|_| has_failed) {
            self.conflicts[place] += 1.0;
            self.total += 1.0;
            self.last_conflict = Some(place);
        } else if decided == self.last_conflict {
            self.last_conflict = None;
        }
    }

    /// `None` if none of `places` is free.
    pub fn choose<U: Unit>(&mut self, dual: &mut Dual<U>, places: Range<usize>) -> Option<Decision> {
        dual.work += 3 * places.len() as Work;
        let is_open = |place: &usize| places.contains(place) && dual.chosen(*place) == FREE;
        let mean = 1.0 + self.total / self.conflicts.len() as f32;
        let score = |place: usize| {
            let outlook = dual.outlooks[place];
            (outlook.pull * outlook.pull * (mean + self.conflicts[place]) / outlook.room, place)
        };
        let best =
            || places.clone().filter(is_open).map(score).reduce(|best, next| if next.0 > best.0 { next } else { best });
        let place = self.last_conflict.filter(is_open).or_else(|| Some(best()?.1))?;
        let (cheapest, values) = (dual.outlooks[place].cheapest, dual.live_values(place));
        if values.len() <= MAX_UNSPLIT {
            return Some(Decision { place: place as u32, interval: (cheapest, cheapest), is_inside: true });
        }
        let middle = *values.to_vec().select_nth_unstable(values.len() / 2 - 1).1;
        Some(Decision { place: place as u32, interval: (0, middle), is_inside: cheapest <= middle })
    }
}
