//! Bucket elimination of a whole network, a variable at a time. It beats any search where the width is small.

use arcwise_interface::Statistics;
use arcwise_search::Work;

use super::decomposition::Order;
use super::network::{Cost, Network};
use super::reduce::{Choices, eliminate};
use super::search::{Best, Solver};

/// One table of an elimination. It is made in one step.
const MAX_BUCKET_CELLS: u64 = 1 << 22;
/// A cell of an elimination takes a cost and a choice.
const CELL_BYTES: u64 = 12;

pub struct Elimination<'a> {
    network: Network<'a>,
    /// The next variable comes last.
    waiting: Vec<usize>,
    done: Vec<Choices>,
}

impl<'a> Elimination<'a> {
    /// `None` unless the order has every variable, and its tables fit in `memory` bytes.
    pub fn new(network: &Network<'a>, order: &Order, memory: u64) -> Option<Self> {
        let fits = order.buckets.len() == network.vars().len()
            && order.cells(network).all(|cells| cells <= MAX_BUCKET_CELLS)
            && CELL_BYTES * (order.cells(network).sum::<u64>() + network.volume()) <= memory;
        let waiting = order.buckets.iter().rev().map(|(var, _)| *var).collect();
        fits.then(|| Elimination { network: network.clone(), waiting, done: Vec::new() })
    }
}

impl Solver for Elimination<'_> {
    fn run(&mut self, _: &Network, budget: Work, best: &mut Best, _: &mut Statistics) -> Work {
        let mut work = 0;
        while work < budget && self.network.constant < best.cost.min(self.network.top) {
            if let Some(var) = self.waiting.pop() {
                self.done.push(eliminate(&mut self.network, var, &mut work));
            } else {
                let mut assignment = vec![0; self.done.len()];
                self.done.iter().rev().for_each(|choices| choices.apply(&mut assignment));
                *best = Best { cost: self.network.constant, assignment: Some(assignment) };
            }
        }
        work
    }

    fn lower_bound(&self) -> Cost {
        self.network.constant
    }

    fn is_out_of_memory(&self) -> bool {
        false
    }
}
