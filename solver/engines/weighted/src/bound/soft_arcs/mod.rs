//! Soft arc consistency with fractional costs, for variables of at most `N` values.
//!
//! Costs move between binary tables and values without changing the cost of any assignment, and what
//! all values of a variable pay goes to the bound. The tables stay as they are: a node records only
//! how much has left each of them for each value, so that it is saved by a plain copy.

mod branch;
mod build;
mod lanes;
mod long;
mod sweep;

use arcwise_state::domain::Var;
use arcwise_state::kernels::Kernels;
use lanes::Lanes;
use long::Long;

use super::cost_network::{Cost, CostNetwork};
use super::search::Node;

/// The mark of a variable without a value.
const FREE: u16 = u16::MAX;

/// A binary table seen from one of its variables. Arcs `2e` and `2e + 1` are the two sides of edge `e`.
#[derive(Clone, Copy, Default)]
struct Arc {
    id: u32,
    to: u32,
    /// Where the table starts: one row for each value of this variable, one lane for each of the other.
    rows: u32,
}

/// All that changes from node to node. Costs are in units of `1 / scale`.
#[derive(Clone, Default)]
struct State<const N: usize> {
    bound: u64,
    /// What each value costs beyond the bound. It may saturate, which only weakens the bound.
    unary: Vec<Lanes<N>>,
    /// All ones for the values that a variable has lost or never had.
    gone: Vec<Lanes<N>>,
    /// For each arc, the cost moved from its table to the values of its variable, modulo 2^16.
    moved: Vec<Lanes<N>>,
    /// Each variable's index, or [`FREE`].
    chosen: Vec<u16>,
    /// Whether each edge has costs and two free variables.
    live: Vec<bool>,
    /// Each variable's live edges.
    degree: Vec<u32>,
    /// For each long constraint, its free variables; 0 once its costs have been handed on.
    waiting: Vec<u32>,
    /// The length of the log of overwritten rows.
    logged: usize,
    /// The direction of the next sweep.
    backward: bool,
}

pub struct SoftArcs<const N: usize> {
    kernels: Kernels,
    /// The units in one violated constraint.
    scale: u16,
    sizes: Vec<usize>,
    /// The constrained variables, in the order of a forward sweep.
    order: Vec<Var>,
    /// Each variable's arcs to variables later in `order`, and to earlier ones.
    arcs: Vec<[Vec<Arc>; 2]>,
    rows: Vec<Lanes<N>>,
    long: Vec<Long>,
    /// The long constraints on each variable.
    long_on: Vec<Vec<u32>>,
    /// Rows as they were before a long constraint was added to them.
    log: Vec<(u32, Lanes<N>)>,
    state: State<N>,
    /// The first `depth` are in use.
    saved: Vec<State<N>>,
    depth: usize,
    max_depth: usize,
    /// The bytes in a state.
    state_bytes: u64,
    /// Each variable's values as they were priced before the last sweep spread their costs.
    prices: Vec<Lanes<N>>,
    /// Scratch: the live arcs of one variable.
    outgoing: Vec<Arc>,
    work: u64,
}

impl<const N: usize> State<N> {
    fn copy_from(&mut self, other: &Self) {
        (self.bound, self.logged, self.backward) = (other.bound, other.logged, other.backward);
        self.unary.clone_from(&other.unary);
        self.gone.clone_from(&other.gone);
        self.moved.clone_from(&other.moved);
        self.chosen.clone_from(&other.chosen);
        self.live.clone_from(&other.live);
        self.degree.clone_from(&other.degree);
        self.waiting.clone_from(&other.waiting);
    }
}

impl<const N: usize> SoftArcs<N> {
    /// The least bound, in units, that rules out any cost below `upper`.
    fn cutoff(&self, upper: Cost) -> u64 {
        (u64::from(upper) * u64::from(self.scale) + 1).saturating_sub(self.scale.into())
    }
}

impl<const N: usize> Node for SoftArcs<N> {
    fn assign(&mut self, network: &CostNetwork, var: Var, index: usize) {
        self.kernels.run(
            #[inline(always)]
            || self.fix(network, var, index),
        );
    }

    fn remove(&mut self, var: Var, index: usize) {
        self.state.gone[var.position()].0[index] = u16::MAX;
    }

    fn bound(&mut self, network: &CostNetwork, upper: Cost) -> Option<Cost> {
        self.kernels.run(
            #[inline(always)]
            || self.ascend(network, self.cutoff(upper)),
        )?;
        Some(self.state.bound.div_ceil(self.scale.into()) as Cost)
    }

    fn choose(&mut self, upper: Cost) -> Option<(Var, usize)> {
        self.kernels.run(
            #[inline(always)]
            || self.branch(self.cutoff(upper)),
        )
    }

    fn indices(&self) -> Vec<usize> {
        self.state.chosen.iter().map(|&index| if index == FREE { 0 } else { index.into() }).collect()
    }

    fn save(&mut self) -> bool {
        if self.depth == self.saved.len() {
            self.saved.push(State::default());
        }
        self.state.logged = self.log.len();
        self.saved[self.depth].copy_from(&self.state);
        self.depth += 1;
        self.work += 40 + self.state_bytes / 32;
        self.depth < self.max_depth
    }

    fn restore(&mut self) {
        self.depth -= 1;
        std::mem::swap(&mut self.state, &mut self.saved[self.depth]);
        for (row, costs) in self.log.drain(self.state.logged..).rev() {
            self.rows[row as usize] = costs;
        }
    }

    fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }
}
