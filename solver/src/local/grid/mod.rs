//! Local search on tables of bits, for problems with small domains. Several walks take turns on one layout.

mod annealing;
mod focused;
mod layout;
mod rows;
mod scores;
mod shapes;
mod weighting;

use annealing::Annealing;
use focused::Focused;
use layout::Layout;
use shapes::Shape;
use weighting::Weighting;

use super::dice::Dice;
use super::permutations::Permutations;
use super::record::Record;
use super::{Start, knob};
use crate::interface::Statistics;
use crate::kernels::Kernels;
use crate::problem::Problem;
use crate::tabulate::Tabulator;

/// The work of one share in the first round: an early turn for every walk, or fewer changes of cache.
const FIRST_SPELL: u64 = 100_000;
/// Spells grow to one part in so many of the work so far.
const SPELL_PARTS: u64 = 32;

pub struct Grid {
    layout: Layout,
    /// The shapes whose rows are still to be written.
    unwritten: Vec<Shape>,
    /// Each walk starts at its first spell, from the best assignment so far.
    walks: Vec<(Kind, u64, Option<Walk>)>,
    current: usize,
    work: u64,
    spell_end: u64,
    dice: Dice,
    kernels: Kernels,
}

#[derive(Clone, Copy)]
enum Kind {
    Weighting,
    Annealing,
    Focused,
}

enum Walk {
    Weighting(Weighting),
    Annealing(Annealing),
    Focused(Focused),
}

/// What every step needs.
pub struct Stage<'s> {
    layout: &'s Layout,
    dice: &'s mut Dice,
    record: &'s mut Record,
    statistics: &'s mut Statistics,
}

impl Grid {
    /// `None` if the tables would be too large.
    pub fn new<'a>(
        problem: &Problem<'a>,
        tabulator: &mut Tabulator<'a>,
        start: &Start,
        permutations: &Permutations,
    ) -> Option<Grid> {
        let (layout, unwritten) = Layout::new(problem, tabulator, start, permutations)?;
        let shares = match start.max_csp {
            true => [(Kind::Annealing, knob(5, 3)), (Kind::Weighting, knob(6, 1)), (Kind::Focused, 0)],
            false => [
                (Kind::Weighting, knob(6, 1)),
                (Kind::Focused, if Focused::suits(&layout) { knob(7, 1) } else { 0 }),
                (Kind::Annealing, knob(5, 0)),
            ],
        };
        let walks: Vec<_> = shares
            .into_iter()
            .filter(|&(_, share)| share > 0)
            .map(|(kind, share)| (kind, share as u64, None))
            .collect();
        let current = walks.len().checked_sub(1)?;
        Some(Grid {
            layout,
            unwritten,
            walks,
            current,
            work: 0,
            spell_end: 0,
            dice: Dice::new(start.seed),
            kernels: start.kernels,
        })
    }

    /// The least cost that moves can reach, for all that is known without search.
    pub fn floor(&self) -> u64 {
        self.layout.constant_cost
    }

    /// Does some work, about `work` at most, and returns how much. The record must be above the floor.
    pub fn advance(&mut self, work: u64, record: &mut Record, statistics: &mut Statistics) -> u64 {
        if self.layout.bytes.is_empty() {
            self.layout.bytes = vec![0; 8 + self.unwritten.last().map_or(0, |shape| shape.start(shape.sizes.len()))];
        }
        if let Some(shape) = self.unwritten.pop() {
            return shape.write(&mut self.layout.bytes);
        }
        if self.work >= self.spell_end {
            self.current = (self.current + 1) % self.walks.len();
            let least = FIRST_SPELL + 100 * self.layout.free.len() as u64;
            self.spell_end = self.work + self.walks[self.current].1 * least.max(self.work / SPELL_PARTS);
            record.change_walk();
        }
        let mut stage = Stage { layout: &self.layout, dice: &mut self.dice, record, statistics };
        let (kind, _, walk) = &mut self.walks[self.current];
        let Some(walk) = walk else {
            *walk = Some(Walk::new(*kind, &mut stage));
            return 20 * (self.layout.ports.items().len() + self.layout.members.items().len()) as u64;
        };
        let work = work.min(self.spell_end - self.work);
        let done = match walk {
            Walk::Weighting(walk) => stage.repeat(
                self.kernels,
                work,
                #[inline(always)]
                |stage| walk.step(stage),
            ),
            Walk::Annealing(walk) => stage.repeat(
                self.kernels,
                work,
                #[inline(always)]
                |stage| walk.step(stage),
            ),
            Walk::Focused(walk) => stage.repeat(
                self.kernels,
                work,
                #[inline(always)]
                |stage| walk.step(stage),
            ),
        };
        self.work += done;
        done
    }
}

impl Walk {
    fn new(kind: Kind, stage: &mut Stage) -> Walk {
        let layout = stage.layout;
        let indices: Vec<u32> =
            layout.domains.iter().zip(&stage.record.values).map(|(domain, &value)| domain.rank(value) as u32).collect();
        let walk = match kind {
            Kind::Weighting => Walk::Weighting(Weighting::new(layout, indices.clone())),
            Kind::Annealing => Walk::Annealing(Annealing::new(layout, indices.clone())),
            Kind::Focused => Walk::Focused(Focused::new(layout, indices.clone())),
        };
        let violated = match &walk {
            Walk::Weighting(Weighting { scores, .. }) | Walk::Annealing(Annealing { scores, .. }) => &scores.violated,
            Walk::Focused(walk) => &walk.violated,
        };
        let cost = violated.members().len() as u64 + layout.constant_cost;
        stage.record.offer(cost, |var| layout.value(var, indices[var]));
        walk
    }
}

impl Stage<'_> {
    #[inline(always)]
    fn repeat(&mut self, kernels: Kernels, work: u64, mut step: impl FnMut(&mut Self) -> u64) -> u64 {
        kernels.run(
            #[inline(always)]
            || {
                let mut done = 0;
                while done < work && self.record.cost > self.layout.constant_cost {
                    done += step(self);
                }
                done
            },
        )
    }

    /// To be called after each move.
    #[inline(always)]
    fn moved(&mut self, var: usize, cost: u64, indices: &[u32]) {
        self.statistics.nodes += 1;
        self.record.note_move(var);
        self.record.offer(cost, |var| self.layout.value(var, indices[var]));
    }
}
