//! Local search on tables of bits, for problems with small domains. Several walks take turns on one layout.

mod annealing;
mod dense;
mod focused;
mod layout;
mod rows;
mod scores;
mod shapes;
mod sparse;
#[cfg(test)]
mod tests;
mod weighting;

use annealing::Annealing;
use arcwise_interface::Statistics;
use arcwise_model::problem::Problem;
use arcwise_model::tabulate::Tabulator;
use arcwise_state::kernels::Kernels;
use dense::Dense;
use focused::Focused;
use layout::Layout;
use shapes::Shape;
use sparse::Sparse;
use weighting::{Memory, Weighting};

use super::permutations::Permutations;
use super::random::Random;
use super::record::Record;
use super::{Start, UNCACHED_SLOWDOWN};

/// The walks and their shares of the work. No one of them is best everywhere: the focused walk wins on
/// random tables, a long memory on structured problems, and a short one on Latin squares.
const CSP_SHARES: [(Kind, u64); 3] =
    [(Kind::Focused, 1), (Kind::Weighting(Memory::Long), 1), (Kind::Weighting(Memory::Short), 1)];
/// The shares where most tables are unlike any other, which leaves little structure for weights to learn.
const IRREGULAR_SHARES: [(Kind, u64); 3] =
    [(Kind::Focused, 12), (Kind::Weighting(Memory::Long), 1), (Kind::Weighting(Memory::Short), 1)];
/// Annealing wins where much is violated, and weighting where little is.
const MAX_CSP_SHARES: [(Kind, u64); 2] = [(Kind::Weighting(Memory::Long), 1), (Kind::Annealing, 3)];
/// The work of one share in the first round: an early turn for every walk, or fewer changes of cache.
const FIRST_SPELL: u64 = 100_000;
/// One share grows to one part in so many of the work so far.
const SPELL_PARTS: u64 = 64;
/// With more links and chunks than this, moves wait for memory, and their work counts [`UNCACHED_SLOWDOWN`] times.
const CACHED_ENTRIES: usize = 1 << 18;

pub struct Grid {
    layout: Layout,
    /// The shapes whose rows are still to be written.
    unwritten: Vec<Shape>,
    walkers: Vec<Walker>,
    current: usize,
    work: u64,
    spell_end: u64,
    random: Random,
    kernels: Kernels,
}

struct Walker {
    kind: Kind,
    share: u64,
    /// It starts at its first spell, from the best assignment so far.
    walk: Option<Walk>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Weighting(Memory),
    Annealing,
    Focused,
}

enum Walk {
    Weighting(Weighting),
    Annealing(Annealing),
    Sparse(Focused<Sparse>),
    Dense(Focused<Dense>),
}

/// What every step needs.
pub struct Stage<'s> {
    layout: &'s Layout,
    random: &'s mut Random,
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
        let shares: &[_] = match start.max_csp {
            true => &MAX_CSP_SHARES,
            false if 2 * unwritten.len() > layout.scopes.len() => &IRREGULAR_SHARES,
            false => &CSP_SHARES,
        };
        let suited = shares.iter().filter(|&&(kind, _)| kind != Kind::Focused || focused::suits(&layout));
        let walkers: Vec<Walker> = suited.map(|&(kind, share)| Walker { kind, share, walk: None }).collect();
        let (current, random) = (walkers.len() - 1, Random::new(start.seed));
        Some(Grid { layout, unwritten, walkers, current, work: 0, spell_end: 0, random, kernels: start.kernels })
    }

    /// Whether the walks can begin.
    pub fn is_written(&self) -> bool {
        self.unwritten.is_empty()
    }

    /// Whether some table links two variables.
    pub fn has_links(&self) -> bool {
        !self.layout.links.items().is_empty()
    }

    /// The least cost that moves can reach, for all that is known without search.
    pub fn floor(&self) -> u64 {
        self.layout.constant_cost
    }

    /// Writes the rows of one more shape, and returns the work.
    fn write_next(&mut self) -> u64 {
        let Some(shape) = self.unwritten.pop() else { return 0 };
        if self.layout.bytes.is_empty() {
            self.layout.bytes = vec![0; shape.start(shape.sizes.len()) + size_of::<u64>()];
        }
        shape.write(&mut self.layout.bytes)
    }

    /// Does some work, about `work` at most, and returns how much. The record must be above the floor.
    pub fn advance(&mut self, work: u64, record: &mut Record, statistics: &mut Statistics) -> u64 {
        if !self.is_written() {
            return self.write_next();
        }
        if self.work >= self.spell_end {
            self.current = (self.current + 1) % self.walkers.len();
            let least = FIRST_SPELL + 100 * self.layout.free.len() as u64;
            self.spell_end = self.work + self.walkers[self.current].share * least.max(self.work / SPELL_PARTS);
            record.change_walk();
        }
        let mut stage = Stage { layout: &self.layout, random: &mut self.random, record, statistics };
        let Walker { kind, walk, .. } = &mut self.walkers[self.current];
        let (links, chunks) = (self.layout.links.items().len(), self.layout.chunk_count());
        let Some(walk) = walk else {
            *walk = Some(Walk::new(*kind, &mut stage));
            return 25 * (links + self.layout.members.items().len()) as u64 + 100 * chunks as u64;
        };
        let slowdown = if links + chunks > CACHED_ENTRIES { UNCACHED_SLOWDOWN } else { 1 };
        let done = walk.advance(&mut stage, self.kernels, work.div_ceil(slowdown).min(self.spell_end - self.work));
        self.work += done;
        slowdown * done
    }
}

impl Walk {
    fn new(kind: Kind, stage: &mut Stage) -> Walk {
        let layout = stage.layout;
        let indices: Vec<u32> =
            layout.domains.iter().zip(&stage.record.values).map(|(domain, &value)| domain.rank(value) as u32).collect();
        let walk = match kind {
            Kind::Weighting(memory) => Walk::Weighting(Weighting::new(layout, indices.clone(), memory)),
            Kind::Annealing => Walk::Annealing(Annealing::new(layout, indices.clone())),
            Kind::Focused if Dense::suits(layout) => Walk::Dense(Focused::new(layout, indices.clone())),
            Kind::Focused => Walk::Sparse(Focused::new(layout, indices.clone())),
        };
        let cost = match &walk {
            Walk::Weighting(Weighting { scores, .. }) | Walk::Annealing(Annealing { scores, .. }) => {
                scores.cost(layout)
            }
            Walk::Sparse(walk) => walk.cost(layout),
            Walk::Dense(walk) => walk.cost(layout),
        };
        stage.record.offer(cost, |var| layout.value(var, indices[var]));
        walk
    }

    /// Takes steps until `work` is done or the floor is reached, and returns their work.
    fn advance(&mut self, stage: &mut Stage, kernels: Kernels, work: u64) -> u64 {
        macro_rules! repeat {
            ($walk:ident) => {
                kernels.run(
                    #[inline(always)]
                    || {
                        let mut done = 0;
                        while done < work && stage.record.cost > stage.layout.constant_cost {
                            done += $walk.step(stage);
                        }
                        done
                    },
                )
            };
        }
        match self {
            Walk::Weighting(walk) => repeat!(walk),
            Walk::Annealing(walk) => repeat!(walk),
            Walk::Sparse(walk) => repeat!(walk),
            Walk::Dense(walk) => repeat!(walk),
        }
    }
}

impl Stage<'_> {
    /// To be called after each move.
    #[inline(always)]
    fn moved(&mut self, var: usize, cost: u64, indices: &[u32]) {
        self.statistics.nodes += 1;
        self.record.note_move(var);
        self.record.offer(cost, |var| self.layout.value(var, indices[var]));
    }
}
