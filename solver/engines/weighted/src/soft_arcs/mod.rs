//! The lower bound: soft arc consistency with fractional costs, by ascent on the dual of the linear relaxation.
//!
//! Costs move between functions and values without changing the cost of any assignment, and what all values of a
//! variable cost goes to the bound. A move leaves the table as it is: a *message* records how much has left a function
//! for each value of one of its variables. Variables go by their place in the decomposition.

mod build;
mod nary;
mod sweep;
mod unit;

use std::ops::Range;

use arcwise_search::Work;
use arcwise_state::kernels::Kernels;
use nary::Nary;
pub use unit::{Scale, Unit};

use crate::network::{Cost, Index, Network};

/// The mark of a variable without a value.
pub const FREE: Index = Index::MAX;

/// What the bound of one node works on.
pub struct Subproblem<'n, 'a> {
    pub network: &'n Network<'a>,
    pub places: Range<usize>,
    /// Only variables before this place lose values for their cost, or are assigned. The optimum of a subtree beyond
    /// it must not depend on what the rest pays.
    pub pruned_before: usize,
    /// The bound that ends the node.
    pub cutoff: i128,
}

/// A binary table seen from one of its variables, the near one.
#[derive(Clone, Copy, Default)]
struct Arc {
    edge: u32,
    /// The place of the far variable.
    to: u32,
    /// The first block of the table in `rows`. Each near value has a row, with the costs of the far values.
    rows: u32,
    /// The first blocks in `amounts` of the messages to both variables, and of the far one's unary costs.
    near: u32,
    far: u32,
    far_unary: u32,
    far_blocks: u32,
}

/// What does not change about a variable.
#[derive(Default)]
struct Variable {
    size: usize,
    /// The blocks of its unary costs in `amounts`.
    unary: Range<usize>,
    /// Its arcs to later places, and to earlier ones.
    arcs: [Vec<Arc>; 2],
    /// The n-ary functions on it.
    nary: Vec<usize>,
    /// Those that send it messages, each with the first block of the message.
    messages: Vec<(usize, u32)>,
}

/// What a variable keeps from node to node.
#[derive(Clone, Copy, Default)]
struct State {
    /// Its value, or [`FREE`].
    chosen: Index,
    /// The number of its live edges.
    degree: u32,
    /// The sum of the tightness of the functions that link it to free variables.
    tightness: f32,
    /// What it has given to the bound.
    paid: i128,
}

/// The bound, and the length of each trail, when a node was saved.
struct Level {
    bound: i128,
    states: usize,
    amounts: usize,
    rows: usize,
    edges: usize,
}

/// Costs are held in blocks of `N` values, which the compiler turns into vectors.
#[derive(Default)]
pub struct SoftArcs<U, const N: usize> {
    /// In units.
    pub bound: i128,
    pub scale: Scale,
    pub work: Work,
    /// The place of each variable.
    pub places: Vec<usize>,
    /// A cost of this much is as good as forbidden.
    gap: Cost,
    kernels: Kernels,
    variables: Vec<Variable>,
    nary: Vec<Nary>,
    states: Vec<State>,
    rows: Vec<[U; N]>,
    /// The unary costs, which are infinite for a lost value, and then the messages.
    amounts: Vec<[U; N]>,
    /// The tightness of each edge. It is positive just while the edge is live: it has costs, and two free variables.
    edges: Vec<f32>,
    /// The unary costs as the last sweep saw them, before it spread them over the functions.
    beliefs: Vec<[U; N]>,
    is_backward: bool,
    levels: Vec<Level>,
    old_states: Vec<(u32, State)>,
    old_amounts: Vec<(u32, [U; N])>,
    old_rows: Vec<(u32, [U; N])>,
    old_edges: Vec<(u32, f32)>,
    /// Scratch: the live values of one variable, its live arcs, and the n-ary messages that lead ahead with their limits.
    live: Vec<Index>,
    live_arcs: Vec<u32>,
    ahead: Vec<(u32, U)>,
    tuples: Vec<(usize, U)>,
}

impl<U: Unit, const N: usize> SoftArcs<U, N> {
    /// A block of half a vector is for domains that fit in it, so the compiler may drop the loops over blocks.
    const HAS_ONE_BLOCK: bool = size_of::<[U; N]>() < 32;

    #[inline(always)]
    pub fn chosen(&self, place: usize) -> Index {
        self.states[place].chosen
    }

    /// How much the functions that link a variable to free ones tend to cost, as a part of the gap.
    pub fn tightness(&self, place: usize) -> f32 {
        self.states[place].tightness
    }

    /// The values that a variable had in the last sweep, each with what it would add to the bound.
    pub fn beliefs(&self, place: usize) -> impl Iterator<Item = (Index, i64)> {
        let Variable { size, unary, .. } = &self.variables[place];
        let costs = (0..).zip(&self.beliefs[unary.clone()].as_flattened()[..*size]);
        costs.filter(|&(_, &cost)| cost != U::INFINITE).map(|(index, &cost)| (index, cost.into()))
    }

    /// Remembers the state. Until it is restored, only the variables at `places` may change.
    pub fn save(&mut self, places: Range<usize>) {
        let (states, amounts) = (self.old_states.len(), self.old_amounts.len());
        let (rows, edges) = (self.old_rows.len(), self.old_edges.len());
        self.levels.push(Level { bound: self.bound, states, amounts, rows, edges });
        for place in places.filter(|&place| self.states[place].chosen == FREE) {
            let variable @ Variable { unary, arcs, messages, .. } = &self.variables[place];
            self.old_states.push((place as u32, self.states[place]));
            let mut keep = |first: u32| {
                (first..first + Self::blocks(variable).len() as u32)
                    .for_each(|at| self.old_amounts.push((at, self.amounts[at as usize])))
            };
            keep(unary.start as u32);
            messages.iter().for_each(|&(_, message)| keep(message));
            for arcs in arcs {
                arcs.iter().filter(|arc| self.edges[arc.edge as usize] > 0.0).for_each(|arc| keep(arc.near));
                self.work += 4 + arcs.len() as Work;
            }
        }
        self.work += 3 * (self.old_amounts.len() - amounts) as Work;
    }

    /// Returns to the state saved last, and forgets it.
    pub fn restore(&mut self) {
        fn undo<T>(trail: &mut Vec<(u32, T)>, kept: usize, items: &mut [T]) {
            trail.drain(kept..).rev().for_each(|(at, old)| items[at as usize] = old);
        }
        let Some(level) = self.levels.pop() else { return };
        self.bound = level.bound;
        undo(&mut self.old_states, level.states, &mut self.states);
        undo(&mut self.old_amounts, level.amounts, &mut self.amounts);
        undo(&mut self.old_rows, level.rows, &mut self.rows);
        undo(&mut self.old_edges, level.edges, &mut self.edges);
    }

    /// What the saved states take, the same in every build.
    pub fn trail_bytes(&self) -> u64 {
        let blocks = self.old_amounts.len() + self.old_rows.len();
        self.old_states.len() as u64 * 48 + blocks as u64 * (8 + size_of::<[U; N]>() as u64)
    }

    /// Takes values from a free variable, and assigns it if one is left.
    pub fn retain(&mut self, network: &Network, place: usize, keeps: impl Fn(Index) -> bool) {
        let unary = self.amounts[self.variables[place].unary.clone()].as_flattened_mut();
        (0..).zip(unary).filter(|&(index, _)| !keeps(index)).for_each(|(_, cost)| *cost = U::INFINITE);
        if self.list_live_values(place) == 1 {
            self.assign(network, place);
        }
    }

    /// Leaves these variables out of all sweeps. Their neighbours must have values.
    pub fn retire(&mut self, places: Range<usize>) {
        self.states[places].iter_mut().for_each(|state| state.chosen = 0);
    }

    /// The messages to the variable at `place` from the functions that have one of `places`.
    pub fn messages_from(&self, places: &Range<usize>, place: usize) -> impl Iterator<Item = (usize, u32)> {
        let Variable { arcs, messages, .. } = &self.variables[place];
        let binary = arcs[0].iter().filter(|arc| places.contains(&(arc.to as usize))).map(|arc| arc.near);
        let nary = messages.iter().filter(|&&(id, _)| self.nary[id].ends.iter().any(|end| places.contains(&end.place)));
        binary.chain(nary.map(|&(_, message)| message)).map(move |message| (place, message))
    }

    /// The part of the bound that comes from the functions on `places`, and so bounds their sum. `border` has their
    /// messages to other variables, which must have values.
    pub fn contribution(&mut self, places: Range<usize>, border: &[(usize, u32)]) -> i128 {
        self.work += (places.len() + 3 * border.len()) as Work;
        let moved = |&(place, message): &(usize, u32)| i128::from(self.amount(message, self.chosen(place)).into());
        self.states[places].iter().map(|state| state.paid).chain(border.iter().map(moved)).sum()
    }

    /// Those of a variable's unary costs in `amounts`.
    #[inline(always)]
    fn blocks(Variable { unary, .. }: &Variable) -> Range<usize> {
        if Self::HAS_ONE_BLOCK { unary.start..unary.start + 1 } else { unary.clone() }
    }

    #[inline(always)]
    fn amount(&self, first_block: u32, index: Index) -> U {
        self.amounts.as_flattened()[first_block as usize * N + index as usize]
    }

    #[inline(always)]
    fn unit_of(&self, cost: Cost) -> U {
        if cost >= self.gap { U::INFINITE } else { U::of(self.scale.units(cost) as i64) }
    }
}
