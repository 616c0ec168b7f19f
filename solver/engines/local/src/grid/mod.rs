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
use arcwise_search::policy::Arms;
use arcwise_search::tuning::{ANNEALING_ON_GRID, FOCUSED_ON_IRREGULAR, GRID_SLICE_PARTS, PLAIN, WALK_SLICE};
use arcwise_state::kernels::Kernels;
use dense::Dense;
use focused::Focused;
use layout::Layout;
use shapes::Shape;
use sparse::Sparse;
use weighting::{Memory, Weighting};

use super::Start;
use super::permutations::Permutations;
use super::random::Random;
use super::record::Record;

/// With more links and chunks than this, moves wait for memory, and their work counts [`UNCACHED_SLOWDOWN`] times.
const CACHED_ENTRIES: usize = 1 << 18;
/// How much longer a move takes in a problem that does not fit in the cache.
const UNCACHED_SLOWDOWN: u64 = 3;

pub struct Grid {
    layout: Layout,
    /// The shapes whose rows are still to be written.
    unwritten: Vec<Shape>,
    /// A walk starts at its first slice of work, from the best assignment so far.
    walks: Vec<(Kind, Option<Walk>)>,
    arms: Arms,
    current: usize,
    work: u64,
    slice_end: u64,
    random: Random,
    kernels: Kernels,
}

/// No one walk is best everywhere: the focused one wins on random tables, a long memory on structured problems, and a
/// short one on Latin squares.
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
pub struct Context<'s> {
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
        let mut tickets = vec![(Kind::Weighting(Memory::Long), PLAIN)];
        if start.max_csp {
            tickets.push((Kind::Annealing, ANNEALING_ON_GRID));
        } else {
            tickets.push((Kind::Weighting(Memory::Short), PLAIN));
            if focused::suits(&layout) {
                let is_irregular = 2 * unwritten.len() > layout.scopes.len();
                tickets.insert(0, (Kind::Focused, if is_irregular { FOCUSED_ON_IRREGULAR } else { PLAIN }));
            }
        }
        let walks = tickets.iter().map(|&(kind, _)| (kind, None)).collect();
        let (arms, random) = (Arms::new(tickets.iter().map(|walk| walk.1)), Random::new(start.seed));
        Some(Grid { layout, unwritten, walks, arms, current: 0, work: 0, slice_end: 0, random, kernels: start.kernels })
    }

    /// The least cost that moves can reach, for all that is known without search.
    pub fn floor(&self) -> u64 {
        self.layout.constant_cost
    }

    /// Writes the rows of a shape, and returns the work. The last shape must come first.
    fn write(&mut self, shape: &Shape) -> u64 {
        if self.layout.bytes.is_empty() {
            self.layout.bytes = vec![0; shape.start(shape.sizes.len()) + size_of::<u64>()];
        }
        shape.write(&mut self.layout.bytes)
    }

    /// Does some work, about `work` at most, and returns how much. The record must be above the floor.
    pub fn advance(&mut self, work: u64, record: &mut Record, statistics: &mut Statistics) -> u64 {
        // 1. Write the tables before any walk.
        if let Some(shape) = self.unwritten.pop() {
            return self.write(&shape);
        }
        // 2. At the end of a slice, choose the next walk. The counts of violations say too little to reward one.
        if self.work >= self.slice_end {
            let slice = (WALK_SLICE / 2 + 100 * self.layout.free.len() as u64).max(self.work / GRID_SLICE_PARTS);
            self.current = self.arms.next().unwrap_or(0);
            self.arms.note_use(self.current, 0, slice);
            self.slice_end = self.work + slice;
            record.change_walk();
        }
        // 3. Start that walk, or let it go on.
        let mut context = Context { layout: &self.layout, random: &mut self.random, record, statistics };
        let (kind, walk) = &mut self.walks[self.current];
        let (links, chunks) = (self.layout.links.items().len(), self.layout.chunk_count());
        let Some(walk) = walk else {
            *walk = Some(Walk::new(*kind, &mut context));
            return 25 * (links + self.layout.members.items().len()) as u64 + 100 * chunks as u64;
        };
        let slowdown = if links + chunks > CACHED_ENTRIES { UNCACHED_SLOWDOWN } else { 1 };
        let done = walk.advance(&mut context, self.kernels, work.div_ceil(slowdown).min(self.slice_end - self.work));
        self.work += done;
        slowdown * done
    }
}

impl Walk {
    fn new(kind: Kind, context: &mut Context) -> Walk {
        let layout = context.layout;
        let indices: Vec<u32> = layout
            .domains
            .iter()
            .zip(&context.record.values)
            .map(|(domain, &value)| domain.rank(value) as u32)
            .collect();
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
        context.record.offer(cost, |var| layout.value(var, indices[var]));
        walk
    }

    /// Takes steps until `work` is done or the floor is reached, and returns their work.
    fn advance(&mut self, context: &mut Context, kernels: Kernels, work: u64) -> u64 {
        macro_rules! repeat {
            ($walk:ident) => {
                kernels.run(
                    #[inline(always)]
                    || {
                        let mut done = 0;
                        while done < work && context.record.cost > context.layout.constant_cost {
                            done += $walk.step(context);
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

impl Context<'_> {
    /// To be called after each move.
    #[inline(always)]
    fn moved(&mut self, var: usize, cost: u64, indices: &[u32]) {
        self.statistics.nodes += 1;
        self.record.note_move(var);
        self.record.offer(cost, |var| self.layout.value(var, indices[var]));
    }
}
