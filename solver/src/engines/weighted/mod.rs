//! Engines on a cost function network with 64-bit costs and forbidden tuples: one improves assignments, one proves.
//! Both work on one reduced network, which whoever starts first builds.

mod anneal;
mod buckets;
mod decomposition;
mod dual;
mod improver;
mod neighbourhood;
mod network;
mod prover;
mod reduce;
mod search;
#[cfg(test)]
mod tests;

use std::rc::Rc;

pub use improver::IMPROVER;
use network::{Built, Cost, Index, Network};
pub use prover::PROVER;
use reduce::Reduced;

use super::progress::{FULL, MODEST, opening};
use super::{Findings, Task, Work};
use crate::state::domain::Value;

/// The network's tables may take one part in so many of the memory. Reducing and searching copy them.
const MEMORY_PART: u64 = 8;
/// The work of reducing, for each cell and in all. Both engines wait for it.
const REDUCTION_PER_CELL: Work = 2000;
const MAX_REDUCTION: Work = 300_000_000;

/// A task as a reduced network.
pub struct Weighted<'a> {
    reduced: Reduced<'a>,
    /// What turns the network's cost into the problem's.
    offset: Value,
    /// What the shares of both engines are multiplied by.
    standing: f64,
    /// The bytes that both engines plan within.
    memory: u64,
}

impl<'a> Weighted<'a> {
    /// `None` if the task does not suit a network.
    fn of(task: &Task<'a>, shared: &Findings) -> Option<Rc<Self>> {
        let cells = memory(task) / MEMORY_PART / size_of::<Cost>() as u64;
        task.weighted.get_or_init(|| Weighted::new(task, shared, cells).map(Rc::new)).clone()
    }

    fn new(task: &Task<'a>, shared: &Findings, cells: u64) -> Option<Self> {
        // The best solution so far stays, for the improver to start from.
        let upper = shared.upper + Value::from(shared.best.is_some());
        let Built { network, offset, defined } =
            Built::new(&task.problem, &mut task.tabulator.borrow_mut(), upper, cells)?;
        let budget = MAX_REDUCTION.min(REDUCTION_PER_CELL * network.volume());
        let standing = if is_guest(task) { MODEST } else { FULL };
        Some(Weighted { reduced: Reduced::new(network, defined, budget), offset, standing, memory: memory(task) })
    }

    fn network(&self) -> &Network<'a> {
        &self.reduced.network
    }

    /// The cost in the network that there is to beat.
    fn upper(&self, shared: &Findings) -> Cost {
        shared.upper - self.offset
    }

    fn offer(&self, task: &Task, assignment: &[Index], cost: Cost, shared: &mut Findings) {
        if cost < self.upper(shared) {
            let indices = task.problem.domains.iter().zip(self.reduced.expand(assignment));
            let values: Vec<Value> = indices.map(|(domain, index)| domain.nth(index.into())).collect();
            shared.offer(&values, cost + self.offset);
        }
    }

    fn assignment_like(&self, task: &Task, values: &[Value]) -> Vec<Index> {
        let indices = task.problem.domains.iter().zip(values).map(|(domain, &value)| domain.rank(value) as Index);
        self.reduced.contract(indices.collect())
    }
}

/// Whether other engines are made for the task, so that these only try their luck.
fn is_guest(task: &Task) -> bool {
    task.problem.cost.is_linear() || super::bound::suits(task)
}

/// A guest leaves most of it to the others.
fn memory(task: &Task) -> u64 {
    if is_guest(task) { task.memory / 5 } else { task.memory }
}

/// A guest waits so many openings, so that an easy instance never pays for the network.
const GUEST_OPENINGS: Work = 32;

fn delay(task: &Task) -> Work {
    if is_guest(task) { GUEST_OPENINGS * opening(task) } else { 0 }
}
