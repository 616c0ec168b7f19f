//! Engines on a cost function network with 64-bit costs and forbidden tuples: one improves assignments, one proves.
//! Both work on one reduced network, which whoever starts first builds.

mod anneal;
mod buckets;
mod cycles;
mod decomposition;
mod improver;
mod neighbourhood;
mod network;
mod prover;
mod reduce;
mod search;
mod soft_arcs;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;
use std::rc::Rc;

use arcwise_interface::{Engine, Technique};
use arcwise_search::tuning::TURN;
use arcwise_search::{Aside, Context, Findings, Start, Started, Strategy, Work};
use arcwise_state::domain::Value;
use network::{Built, Cost, Index, Network};
use reduce::Reduced;

/// The network's tables may take one part in so many of the memory. Reducing and searching copy them.
const MEMORY_PART: u64 = 8;
/// The work of reducing, for each cell and in all. Both engines wait for it.
const REDUCTION_PER_CELL: Work = 2000;
const MAX_REDUCTION: Work = 300_000_000;
/// About what tabulating and reducing take for each cell, when little is reduced.
const BUILDING_PER_CELL: Work = 30;
/// On a problem that other engines are made for, an engine waits so many openings and plans within one part in so many
/// of the memory. Less of either would cost the many instances on which it does not help.
const OUTSIDER_OPENINGS: Work = 32;
const OUTSIDER_MEMORY_PART: u64 = 5;

/// The improver and the prover. Whichever starts first builds the network for both.
pub fn strategies<'a>() -> [Strategy<'a>; 2] {
    let cells = |context: &Context| memory(context) / MEMORY_PART / size_of::<Cost>() as u64;
    strategies_within(cells)
}

/// Likewise, with so many cells for the network's tables.
fn strategies_within<'a>(cells: impl Fn(&Context) -> u64 + Copy + 'a) -> [Strategy<'a>; 2] {
    let network = Rc::new(OnceCell::new());
    let on_network = |start: fn(&Rc<Context<'a>>, Rc<Weighted<'a>>, &mut Findings) -> Started<'a>| -> Start<'a> {
        let network = network.clone();
        Box::new(move |context, shared| {
            let built = network.get_or_init(|| Weighted::new(context, shared, cells(context)).map(Rc::new));
            const WHY: &str = "the problem is too large for a cost function network";
            let aside = if context.problem.cost.is_linear() { Aside::Unsuited(WHY) } else { Aside::Limit(WHY) };
            start(context, built.clone().ok_or(aside)?, shared)
        })
    };
    [
        Strategy {
            name: "network improver",
            engine: Some(Engine::Local),
            techniques: &[Technique::Local],
            start_up: |context| start_up(context, OUTSIDER_OPENINGS),
            start: on_network(improver::start),
        },
        Strategy {
            name: "network prover",
            engine: Some(Engine::Bound),
            techniques: &[],
            start_up: |context| start_up(context, 1).max(2 * TURN),
            start: on_network(prover::start),
        },
    ]
}

/// A problem as a reduced network.
pub struct Weighted<'a> {
    reduced: Reduced<'a>,
    /// What turns the network's cost into the problem's.
    offset: Value,
    /// The bytes that both engines plan within.
    memory: u64,
}

impl<'a> Weighted<'a> {
    fn new(context: &Context<'a>, shared: &Findings, cells: u64) -> Option<Self> {
        // The best solution so far stays, for the improver to start from.
        let upper = shared.upper + Value::from(shared.best.is_some());
        let Built { network, offset, defined } =
            Built::new(&context.problem, &mut context.tabulator.borrow_mut(), upper, cells)?;
        let budget = MAX_REDUCTION.min(REDUCTION_PER_CELL * network.volume());
        Some(Weighted { reduced: Reduced::new(network, defined, budget), offset, memory: memory(context) })
    }

    fn network(&self) -> &Network<'a> {
        &self.reduced.network
    }

    /// The cost in the network that there is to beat.
    fn upper(&self, shared: &Findings) -> Cost {
        shared.upper - self.offset
    }

    fn offer(&self, context: &Context, assignment: &[Index], cost: Cost, shared: &mut Findings) {
        if cost < self.upper(shared) {
            let indices = context.problem.domains.iter().zip(self.reduced.expand(assignment));
            let values: Vec<Value> = indices.map(|(domain, index)| domain.nth(index.into())).collect();
            shared.offer(&values, cost + self.offset);
        }
    }

    fn assignment_like(&self, context: &Context, values: &[Value]) -> Vec<Index> {
        let indices = context.problem.domains.iter().zip(values).map(|(domain, &value)| domain.rank(value) as Index);
        self.reduced.contract(indices.collect())
    }
}

/// With an objective, other engines are made for the problem and get most of the memory.
fn memory(context: &Context) -> u64 {
    if context.problem.cost.is_linear() { context.memory / OUTSIDER_MEMORY_PART } else { context.memory }
}

/// The work that other engines do first, so that an easy instance never pays for the network. On Max-CSP it is so
/// many openings of local search, and about what the network takes to build.
fn start_up(context: &Context, openings: Work) -> Work {
    let (problem, cost) = (&context.problem, &context.problem.cost);
    if cost.is_linear() {
        OUTSIDER_OPENINGS * context.opening()
    } else if problem.constraints.is_empty() && cost.tables.is_empty() && cost.terms.is_empty() {
        let cells = cost.violations.iter().map(|it| problem.tuple_count(&it.scope)).fold(0, u64::saturating_add);
        openings * context.opening() + BUILDING_PER_CELL.saturating_mul(cells).min(MAX_REDUCTION)
    } else {
        0
    }
}
