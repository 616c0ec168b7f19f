//! Takes the best move that is not tabu. Where none improves, what is violated gains weight.

use super::Context;
use super::layout::{Layout, Member};
use super::rows::{self, LANES};
use super::scores::{BARRED, Demand, Scores};
use crate::containers::IndexSet;

/// The violated demands that a step looks at: better steps, or more of them.
const MAX_SAMPLE: usize = 40;
/// One in so many moves that leave the cost as it is are taken: plateaus explored, or weights learnt.
const SIDEWAYS_ODDS: usize = 7;
/// With a long memory, one in so many steps that find no improvement take any move, since no weight leads
/// out of a place where every move leaves the demand violated.
const KICK_ODDS: usize = 500;
/// A short memory forgets after so many gains of weight. Fewer make the walk greedier, and since the best
/// number differs from problem to problem, these take turns.
const SHORT_PERIODS: [u32; 4] = [3, 4, 3, 7];
/// The steps that each period lasts.
const PERIOD_STEPS: i32 = 1 << 15;
/// A long memory is halved when the average weight has grown by this: older lessons, or newer ones.
const LONG_SURPLUS: u64 = 6;
/// A long memory bars the way back for up to so many steps. A short one, which is noisier, bars nothing.
const LONG_TENURE: usize = 3;
/// The step count starts again here, long before it overflows.
const LAST_STEP: i32 = 1 << 30;
/// The tabu of the current slots, and of those that are not allowed.
const FOR_EVER: i32 = i32::MAX;

/// How long weights last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Memory {
    /// A few steps: just enough to leave a local minimum, as in PAWS.
    Short,
    /// Long enough to learn which demands are hard to meet.
    Long,
}

pub struct Weighting {
    memory: Memory,
    pub scores: Scores,
    /// The step at which each slot may be taken again.
    tabu_until: Vec<[i32; LANES]>,
    /// The step at which each variable last moved, and at which it was last looked at.
    moved: Vec<i32>,
    seen: Vec<i32>,
    now: i32,
    /// The demands whose weight is above 1.
    heavy: IndexSet,
    /// The sum of the weights above 1.
    surplus: u64,
    max_weight: i32,
    /// How often weight was gained since some was last forgotten.
    gains: u32,
}

/// The best move so far. Of equal rises in cost, the variable that has rested longest wins.
#[derive(Clone, Copy)]
struct Choice {
    rank: i64,
    var: u32,
}

impl Weighting {
    pub fn new(layout: &Layout, indices: Vec<u32>, memory: Memory) -> Weighting {
        let scores = Scores::new(layout, indices);
        let count = scores.indices.len();
        let mut tabu_until = vec![[FOR_EVER; LANES]; layout.chunk_count()];
        let mut most_demands = 1;
        for var in 0..count {
            for slot in layout.allowed_indices(var).map(|index| layout.slot(var, index)) {
                tabu_until.as_flattened_mut()[slot] = if slot == scores.slots[var] as usize { FOR_EVER } else { 0 };
                let cells = if layout.cells.is_empty() { 0 } else { layout.cells_of[slot].len() };
                most_demands = most_demands.max(layout.ports[var].len() + 2 * cells);
            }
        }
        Weighting {
            tabu_until,
            moved: vec![0; count],
            seen: vec![0; count],
            now: 0,
            heavy: IndexSet::new(scores.weights.len()),
            surplus: 0,
            max_weight: BARRED / 2 / most_demands as i32,
            gains: 0,
            memory,
            scores,
        }
    }

    /// Takes a step, and returns its work.
    #[inline(always)]
    pub fn step(&mut self, context: &mut Context) -> u64 {
        let (layout, before) = (context.layout, self.scores.work);
        self.tick();
        let choice = self.choose(context);
        let rise = (choice.rank >> 32) as i32;
        if rise < 0 || (rise == 0 && context.random.one_in(SIDEWAYS_ODDS)) {
            self.take(context, choice.var as usize, rise);
        } else if self.memory == Memory::Long && context.random.one_in(KICK_ODDS) {
            self.kick(context);
        } else {
            self.gain_weight(context);
            let is_due = match self.memory {
                Memory::Short => self.gains >= SHORT_PERIODS[(self.now / PERIOD_STEPS) as usize % SHORT_PERIODS.len()],
                Memory::Long => self.surplus > LONG_SURPLUS * self.scores.weights.len() as u64,
            };
            if is_due {
                self.forget(layout);
            }
        }
        self.scores.work - before
    }

    #[inline(always)]
    fn tick(&mut self) {
        if self.now == LAST_STEP {
            self.now = 0;
            self.moved.fill(0);
            self.seen.fill(0);
            self.tabu_until.as_flattened_mut().iter_mut().filter(|until| **until != FOR_EVER).for_each(|at| *at = 0);
        }
        self.now += 1;
    }

    #[inline(always)]
    fn choose(&mut self, context: &mut Context) -> Choice {
        let (layout, scores) = (context.layout, &self.scores);
        let violated = scores.violated.members();
        let mut best = Choice { rank: i64::MAX, var: 0 };
        let (mut work, mut checks) = (50, 0);
        let mut consider = |var: u32, score: i32| {
            let rise = i64::from(score) - i64::from(scores.of_slot(scores.slots[var as usize]));
            let rank = if score == i32::MAX { i64::MAX } else { rise << 32 | i64::from(self.moved[var as usize]) };
            if rank < best.rank {
                best = Choice { rank, var };
            }
        };
        for at in context.random.window(violated.len(), MAX_SAMPLE) {
            let (members, all) = match Demand::numbered(layout, violated[at] as usize) {
                Demand::Table(table) => (&layout.scopes[table], true),
                Demand::AtMostOne(cell) => (&layout.members[cell], false),
                Demand::AtLeastOne(cell) => {
                    for &Member { var, place } in &layout.members[cell] {
                        let is_tabu = self.tabu_until.as_flattened()[place as usize] > self.now;
                        consider(var, if is_tabu { i32::MAX } else { scores.of_slot(place) });
                    }
                    work += 12 + 5 * layout.members[cell].len();
                    checks += layout.members[cell].len();
                    continue;
                }
            };
            work += 12 + 3 * members.len();
            for &member in members {
                let var = member.var as usize;
                if (all || scores.holds(member)) && std::mem::replace(&mut self.seen[var], self.now) != self.now {
                    let chunks = layout.chunks(var);
                    work += 12 + chunks.len();
                    checks += layout.domains[var].size() as usize - 1;
                    consider(
                        member.var,
                        rows::least(&scores.chunks[chunks.clone()], &self.tabu_until[chunks], self.now),
                    );
                }
            }
        }
        self.scores.work += work as u64;
        context.statistics.checks += checks as u64;
        best
    }

    /// Moves the variable to a random one of the slots that raise the cost by `rise`.
    #[inline(always)]
    fn take(&mut self, context: &mut Context, var: usize, rise: i32) {
        let (layout, old) = (context.layout, self.scores.slots[var]);
        let scores = self.scores.chunks[layout.chunks(var)].as_flattened();
        let tabu_until = self.tabu_until[layout.chunks(var)].as_flattened();
        let target = self.scores.of_slot(old) + rise;
        let (mut index, mut ties) = (0, 0);
        for (at, (&score, &until)) in scores.iter().zip(tabu_until).enumerate() {
            if (score == target) & (until <= self.now) {
                ties += 1;
                index = if context.random.one_in(ties) { at } else { index };
            }
        }
        self.scores.work += 50 + scores.len() as u64;
        self.assign(context, var, index);
    }

    #[inline(always)]
    fn assign(&mut self, context: &mut Context, var: usize, index: usize) {
        let (layout, old) = (context.layout, self.scores.slots[var]);
        self.scores.assign(layout, var, index as u32);
        let tabu_until = self.tabu_until.as_flattened_mut();
        let tenure = if self.memory == Memory::Long { 1 + context.random.below(LONG_TENURE) } else { 0 };
        tabu_until[old as usize] = self.now + tenure as i32;
        tabu_until[layout.slot(var, index)] = FOR_EVER;
        self.moved[var] = self.now;
        context.moved(var, self.scores.cost(layout), &self.scores.indices);
    }

    /// Gives a random variable of a violated demand a random value.
    #[inline(always)]
    fn kick(&mut self, context: &mut Context) {
        let layout = context.layout;
        let members = match Demand::numbered(layout, context.random.pick(self.scores.violated.members()) as usize) {
            Demand::Table(table) => &layout.scopes[table],
            Demand::AtMostOne(cell) | Demand::AtLeastOne(cell) => &layout.members[cell],
        };
        let Some(member) = members.get(context.random.below(members.len())) else { return };
        let var = member.var as usize;
        let index = layout.domains[var].rank(context.random.pick(layout.allowed[var].values()));
        self.assign(context, var, index as usize);
    }

    #[inline(always)]
    fn gain_weight(&mut self, context: &mut Context) {
        self.gains = self.gains.wrapping_add(1);
        for at in context.random.window(self.scores.violated.members().len(), MAX_SAMPLE) {
            let demand = self.scores.violated.members()[at] as usize;
            if self.scores.weights[demand] < self.max_weight {
                self.scores.add_weight(context.layout, demand, 1);
                self.heavy.insert(demand);
                self.surplus += 1;
            }
        }
    }

    /// Lowers every weight above 1.
    #[inline(always)]
    fn forget(&mut self, layout: &Layout) {
        self.gains = 0;
        for at in (0..self.heavy.members().len()).rev() {
            let demand = self.heavy.members()[at] as usize;
            let loss = if self.memory == Memory::Short { 1 } else { self.scores.weights[demand] / 2 };
            self.scores.add_weight(layout, demand, -loss);
            self.surplus -= loss as u64;
            if self.scores.weights[demand] == 1 {
                self.heavy.remove(demand);
            }
        }
    }
}
