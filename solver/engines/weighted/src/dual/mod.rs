//! The lower bound: soft arc consistency with fractional costs, by ascent on the dual of the linear relaxation.
//!
//! Costs move between functions and values without changing the cost of any assignment, and what all values of a
//! variable cost goes to the bound. The tables stay as they are; an arc records what has left its function for each
//! value. Variables go by their place in the decomposition.

mod build;
mod sweep;
mod unit;

use std::ops::Range;

pub use sweep::Scope;
use unit::{Block, LANES};
pub use unit::{Scale, Unit};

use arcwise_search::Work;
use arcwise_state::kernels::Kernels;

use super::network::Index;

/// The mark of a variable without a value.
pub const FREE: Index = Index::MAX;

/// A function seen from one of its variables.
#[derive(Clone, Copy)]
struct Arc<U> {
    function: u32,
    /// Its first block in `amounts`.
    moved: u32,
    /// Its first block in `rows`, or [`FORMULA`]. A row has the costs of this variable's values.
    rows: u32,
    /// The function's other variables, in `ends`. The first is repeated here, as most functions have no more.
    first: End,
    ends: (u32, u32),
    /// The most that it may move either way.
    reach: U,
    /// How much the function tends to cost, as a part of the gap.
    tightness: f32,
}

const FORMULA: u32 = u32::MAX;

/// Another variable of an arc's function.
#[derive(Clone, Copy)]
struct End {
    place: u32,
    moved: u32,
    /// The blocks between the rows of two consecutive values.
    stride: u32,
}

/// What a variable keeps from node to node.
#[derive(Clone, Copy)]
struct State {
    /// Its value, or [`FREE`].
    chosen: Index,
    /// So many at the front of its lists are live: its values, and its arcs that have more to give.
    values: u32,
    arcs: u32,
    /// What it has given to the bound.
    paid: i128,
    /// The level on which it was last saved.
    saved_on: u64,
}

/// Where a variable's parts start.
#[derive(Clone, Copy)]
struct Layout {
    unary: usize,
    blocks: usize,
    values: usize,
    arcs: usize,
}

/// What the last sweep saw of a variable.
#[derive(Clone, Copy, Default)]
pub struct Outlook {
    pub cheapest: Index,
    /// Its values, each counted by the part of the gap that it leaves.
    pub room: f32,
    /// The tightness of its live arcs.
    pub pull: f32,
}

struct Level {
    id: u64,
    bound: i128,
    states: usize,
    amounts: usize,
}

pub struct Dual<U> {
    /// In units.
    pub bound: i128,
    pub scale: Scale,
    pub outlooks: Vec<Outlook>,
    pub work: Work,
    /// The place of each variable, and the reverse.
    pub places: Vec<usize>,
    vars: Vec<usize>,
    kernels: Kernels,
    layouts: Vec<Layout>,
    states: Vec<State>,
    values: Vec<Index>,
    arcs: Vec<Arc<U>>,
    ends: Vec<End>,
    rows: Vec<Block<U>>,
    /// For each variable, its unary costs, which are infinite for a lost value, and then what its arcs have moved.
    amounts: Vec<Block<U>>,
    backward: bool,
    level: u64,
    levels_made: u64,
    levels: Vec<Level>,
    old_states: Vec<(usize, State)>,
    old_amounts: Vec<(u32, Block<U>)>,
    /// Scratch: the rows of a projection, each with what has left it, and the arcs that lead ahead.
    tuples: Vec<(u32, U)>,
    ahead: Vec<(u32, U)>,
}

impl<U: Unit> Dual<U> {
    #[inline(always)]
    pub fn chosen(&self, place: usize) -> Index {
        self.states[place].chosen
    }

    /// In no order.
    #[inline(always)]
    pub fn live_values(&self, place: usize) -> &[Index] {
        &self.values[self.layouts[place].values..][..self.states[place].values as usize]
    }

    pub fn save(&mut self) {
        let (states, amounts) = (self.old_states.len(), self.old_amounts.len());
        self.levels.push(Level { id: self.level, bound: self.bound, states, amounts });
        self.levels_made += 1;
        self.level = self.levels_made;
    }

    /// Returns to the state saved last, and forgets it.
    pub fn restore(&mut self) {
        let Some(level) = self.levels.pop() else { return };
        (self.level, self.bound) = (level.id, level.bound);
        self.work += 10 + 2 * (self.old_amounts.len() - level.amounts) as Work;
        self.old_states.drain(level.states..).rev().for_each(|(place, state)| self.states[place] = state);
        self.old_amounts.drain(level.amounts..).rev().for_each(|(at, block)| self.amounts[at as usize] = block);
    }

    /// What the saved states take, the same in every build.
    pub fn trail_bytes(&self) -> u64 {
        self.old_states.len() as u64 * 64 + self.old_amounts.len() as u64 * (8 + size_of::<Block<U>>() as u64)
    }

    /// Takes values from a free variable.
    pub fn retain(&mut self, place: usize, keeps: impl Fn(Index) -> bool) {
        self.touch(place);
        let (layout, state) = (self.layouts[place], &mut self.states[place]);
        let (values, unary) = (&mut self.values[layout.values..], self.amounts[layout.unary..].as_flattened_mut());
        for at in (0..state.values as usize).rev() {
            if !keeps(values[at]) {
                unary[values[at] as usize] = U::INFINITE;
                state.values -= 1;
                values.swap(at, state.values as usize);
            }
        }
    }

    /// Leaves these variables out of all sweeps. Their neighbours must have values.
    pub fn retire(&mut self, places: Range<usize>) {
        for place in places {
            self.old_states.push((place, self.states[place]));
            self.states[place].chosen = 0;
        }
    }

    /// The arcs of the variable at `place` whose function has one of `places`, for [`Dual::share`]. No arc may have
    /// died yet.
    pub fn arcs_into(&self, place: usize, places: &Range<usize>) -> impl Iterator<Item = (usize, u32)> {
        let arcs = &self.arcs[self.layouts[place].arcs..][..self.states[place].arcs as usize];
        let enters = |arc: &&Arc<U>| self.ends_of(arc).iter().any(|end| places.contains(&(end.place as usize)));
        arcs.iter().filter(move |arc| enters(arc)).map(move |arc| (place, arc.moved))
    }

    /// The part of the bound that comes from the functions on `places`, and so bounds their sum. `border` has their
    /// arcs at other variables, which must have values.
    pub fn share(&mut self, places: Range<usize>, border: &[(usize, u32)]) -> i128 {
        self.work += (places.len() + 3 * border.len()) as Work;
        let moved = |&(place, moved): &(usize, u32)| i128::from(self.amount(moved, self.chosen(place)).into());
        self.states[places].iter().map(|state| state.paid).chain(border.iter().map(moved)).sum()
    }

    #[inline(always)]
    fn amount(&self, first_block: u32, index: Index) -> U {
        self.amounts.as_flattened()[first_block as usize * LANES + index as usize]
    }

    #[inline(always)]
    fn ends_of(&self, arc: &Arc<U>) -> &[End] {
        &self.ends[arc.ends.0 as usize..arc.ends.1 as usize]
    }

    /// Saves what a visit may change, once on each level.
    #[inline(always)]
    fn touch(&mut self, place: usize) {
        let (layout, state) = (self.layouts[place], &mut self.states[place]);
        if state.saved_on != self.level {
            self.old_states.push((place, *state));
            state.saved_on = self.level;
            let arcs = &self.arcs[layout.arcs..][..state.arcs as usize];
            for block in 0..layout.blocks as u32 {
                let unary = layout.unary as u32 + block;
                self.old_amounts.push((unary, self.amounts[unary as usize]));
                let moved = arcs.iter().map(|arc| arc.moved + block);
                self.old_amounts.extend(moved.map(|at| (at, self.amounts[at as usize])));
            }
            self.work += (5 + 2 * layout.blocks * arcs.len()) as Work;
        }
    }
}
