//! Branch and bound for Max-CSP: eliminates the variables of low degree, then searches the rest under
//! a lower bound. Where the width is small, eliminating every variable runs beside it.

mod cost_network;
mod cycle_packing;
mod dominance;
mod eliminate;
mod engine;
mod search;
mod soft_arcs;
#[cfg(test)]
mod tests;

use arcwise_interface::{Options, Statistics, Technique};
use arcwise_model::problem::Problem;
use arcwise_model::tabulate::Tabulator;
use arcwise_state::domain::Value;
use arcwise_state::kernels::Kernels;
use cost_network::{Cost, CostNetwork};
use cycle_packing::Cycles;
use eliminate::Elimination;
pub use engine::{strategy, suits};
use search::{Node, Search};
use soft_arcs::SoftArcs;

/// The network may take one part in so many of the memory.
const NETWORK_PART: u64 = 8;

pub struct BranchAndBound<'a> {
    /// Each is complete by itself. One that outgrows its memory is dropped.
    attempts: Vec<Attempt<'a>>,
    settings: Settings,
    lower_bound: Cost,
}

#[derive(Clone, Copy)]
struct Settings {
    kernels: Kernels,
    breaks_symmetry: bool,
    /// The bytes for a search.
    memory: u64,
}

/// An elimination, then a search of what it leaves.
struct Attempt<'a> {
    network: CostNetwork<'a>,
    elimination: Elimination,
    search: Option<Search>,
}

struct OutOfMemory;

impl<'a> BranchAndBound<'a> {
    /// `None` if the domains are too wide, or the tables too large for `memory` bytes.
    pub fn new(
        problem: &Problem<'a>,
        tabulator: &mut Tabulator<'a>,
        options: &Options,
        kernels: Kernels,
        memory: u64,
    ) -> Option<Self> {
        let network = CostNetwork::new(problem, tabulator, memory / NETWORK_PART)?;
        let lower_bound = network.constant;
        let whole = Elimination::whole(&network, memory / 3).map(|plan| Attempt::new(network.clone(), plan));
        let fringe = Elimination::fringe(&network, memory / 16);
        let settings = Settings {
            kernels,
            breaks_symmetry: options.uses(Technique::Symmetry),
            memory: if whole.is_some() { memory / 3 } else { memory / 4 * 3 },
        };
        let attempts = whole.into_iter().chain([Attempt::new(network, fringe)]).collect();
        Some(BranchAndBound { attempts, settings, lower_bound })
    }

    /// Goes on for about `work`. Returns an assignment if it finds one that costs less than `upper`,
    /// which must be the cost of a known one.
    pub fn run(&mut self, work: u64, upper: u64, statistics: &mut Statistics) -> Option<Vec<Value>> {
        let (mut upper, mut best) = (upper as Cost, None);
        let share = work.div_ceil(self.attempts.len().max(1) as u64);
        self.attempts.retain_mut(|attempt| {
            let Ok(found) = attempt.run(self.settings, share, &mut upper, statistics) else { return false };
            best = found.or(best.take());
            self.lower_bound = self.lower_bound.max(attempt.lower_bound().min(upper));
            true
        });
        best
    }

    pub fn lower_bound(&self) -> u64 {
        self.lower_bound.into()
    }

    /// Whether the search has outgrown its memory, so that more turns are of no use.
    pub fn has_given_up(&self) -> bool {
        self.attempts.is_empty()
    }
}

impl<'a> Attempt<'a> {
    fn new(network: CostNetwork<'a>, elimination: Elimination) -> Self {
        Attempt { network, elimination, search: None }
    }

    /// Returns an assignment that costs less than `upper`, if it finds one, and lowers `upper` to it.
    fn run(
        &mut self,
        settings: Settings,
        work: u64,
        upper: &mut Cost,
        statistics: &mut Statistics,
    ) -> Result<Option<Vec<Value>>, OutOfMemory> {
        let network = &mut self.network;
        if self.search.is_none() && self.elimination.run(network, work) {
            self.search = Some(settings.search(network).ok_or(OutOfMemory)?);
        }
        let Some(search) = &mut self.search else { return Ok(None) };
        let Some(mut indices) = search.run(network, work, upper, statistics) else {
            return if search.is_out_of_memory() { Err(OutOfMemory) } else { Ok(None) };
        };
        self.elimination.extend(network, &mut indices);
        Ok(Some(network.vars().zip(indices).map(|(var, index)| network.value(var, index)).collect()))
    }

    /// A bound on the assignments that are cheaper than the best known.
    fn lower_bound(&self) -> Cost {
        self.network.constant.max(self.search.as_ref().map_or(0, Search::lower_bound))
    }
}

impl Settings {
    /// A search with the bound that suits the network.
    fn search(self, network: &mut CostNetwork) -> Option<Search> {
        let interchangeable = self.breaks_symmetry.then(|| network.interchangeable_values()).flatten();
        // Dominance breaks ties between values, which would spoil their symmetry.
        let dominated = if interchangeable.is_none() { dominance::penalise_dominated_pairs(network) } else { 0 };
        // Where most tables then forbid a pair, values fall so fast that cheap nodes beat strong ones.
        let packs_cycles = 2 * dominated < network.tables.len() && Cycles::suits(network);
        let constrained = network.constrained();
        let sizes = network.vars().filter(|var| constrained[var.position()]).map(|var| network.size(var));
        let node = match sizes.max().unwrap_or(0) {
            _ if packs_cycles => self.cycles(network),
            0..=8 => self.soft_arcs::<8>(network),
            9..=16 => self.soft_arcs::<16>(network),
            17..=32 => self.soft_arcs::<32>(network),
            33..=64 => self.soft_arcs::<64>(network),
            _ => self.soft_arcs::<256>(network),
        }?;
        Some(Search::new(node, interchangeable, self.memory / 4))
    }

    fn cycles(self, network: &CostNetwork) -> Option<Box<dyn Node>> {
        Some(Box::new(Cycles::new(network, self.memory / 4 * 3)))
    }

    fn soft_arcs<const N: usize>(self, network: &CostNetwork) -> Option<Box<dyn Node>> {
        Some(Box::new(SoftArcs::<N>::new(network, self.kernels, self.memory / 4 * 3)?))
    }
}
