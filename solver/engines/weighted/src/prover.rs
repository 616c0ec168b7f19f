//! The engine that proves: plain branch and bound, the same along a tree decomposition, and where the width is small,
//! the elimination of every variable. Each is complete by itself, and they take turns.

use std::rc::Rc;

use arcwise_interface::Technique;
use arcwise_search::{Aside, Context, Findings, Outlook, Search, Started, Turn, Work};
use arcwise_state::domain::Value;

use super::Weighted;
use super::buckets::Elimination;
use super::cycles::Cycles;
use super::decomposition::{Decomposition, Order};
use super::network::{Cost, Network};
use super::reduce::without_dominated_pairs;
use super::search::{Best, Plan, Solver};

/// A separator has at most so many tuples. More splits the search further, and fixes more of its order.
const MAX_SEPARATOR_TUPLES: u64 = 1 << 24;
/// A decomposition is searched if no cluster has more than one part in so many of the variables. With wider ones the
/// records are seldom used again, and do not repay the fixed order.
const CLUSTER_PART: usize = 2;
/// Plain search has so much work for each cell before the width is looked at.
const WORK_BEFORE_ORDERING: Work = 100;
/// Each search has so much work for each cell of an elimination before that starts: a fair part of what it takes.
const WAIT_PER_CELL: Work = 4;

struct Prover<'a> {
    context: Rc<Context<'a>>,
    weighted: Rc<Weighted<'a>>,
    /// The network without its dominated pairs, if there are many. They would be walls to the improver's moves.
    tightened: Option<Network<'a>>,
    attempts: Vec<Attempt<'a>>,
    /// The work at which the attempts that need an order start.
    ordering_due: Option<Work>,
    spent: Work,
    bound: Value,
}

struct Attempt<'a> {
    solver: Box<dyn Solver + 'a>,
    /// The least goes next. That of a search is the work that it has had.
    clock: Work,
    /// An elimination gives nothing before its end, so it waits until the searches have had their chance, and then
    /// has every turn.
    runs_through: bool,
}

impl<'a> Attempt<'a> {
    fn search(solver: Box<dyn Solver + 'a>) -> Self {
        Attempt { solver, clock: 0, runs_through: false }
    }
}

pub fn start<'a>(context: &Rc<Context<'a>>, weighted: Rc<Weighted<'a>>, shared: &mut Findings) -> Started<'a> {
    let (network, upper) = (weighted.network(), weighted.upper(shared));
    if network.constant >= upper {
        shared.close();
        return Err(Aside::Done);
    }

    // 1. Break the symmetry of the values, or else use their dominance: its ties would spoil the symmetry.
    let mut plan = Plan::new(Decomposition::trivial(network), upper, context.kernels, weighted.memory / 4);
    plan.are_interchangeable = context.options.uses(Technique::Symmetry) && network.has_interchangeable_values();
    let uses_dominance = context.options.uses(Technique::Dominance) && !plan.are_interchangeable;
    let tightened = uses_dominance.then(|| without_dominated_pairs(network)).flatten();

    // 2. Start the plain search. The others follow if it does not end soon.
    let network = tightened.as_ref().unwrap_or(network);
    plan.cycles = Cycles::new(network);
    let attempts = vec![Attempt::search(plan.start(network))];
    let (context, ordering_due) = (context.clone(), Some(WORK_BEFORE_ORDERING * network.volume()));
    Ok(Box::new(Prover { context, weighted, tightened, attempts, ordering_due, spent: 0, bound: Value::MIN }))
}

impl Search for Prover<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        let (weighted, before) = (self.weighted.clone(), self.spent);
        let mut best = Best { cost: weighted.upper(shared), assignment: None };
        if self.ordering_due.take_if(|due| *due <= self.spent || self.attempts.is_empty()).is_some() {
            self.decompose(best.cost);
        }
        let Some(attempt) = self.attempts.iter_mut().min_by_key(|attempt| attempt.clock) else {
            return Turn::Retired(Aside::Limit("its search does not fit in memory"));
        };
        let network = self.tightened.as_ref().unwrap_or(weighted.network());
        let work = attempt.solver.run(network, budget, &mut best, &mut shared.statistics);
        attempt.clock += if attempt.runs_through { 0 } else { work };
        self.spent += work;
        best.assignment
            .into_iter()
            .for_each(|assignment| weighted.offer(&self.context, &assignment, best.cost, shared));
        self.bound = self.bound.max(attempt.solver.lower_bound().min(best.cost) + weighted.offset);
        shared.raise(self.bound);
        self.attempts.retain(|attempt| !attempt.solver.is_out_of_memory());
        Turn::Worked(self.spent - before)
    }

    fn outlook(&self) -> Outlook {
        Outlook::Branching { bound: self.bound }
    }
}

impl Prover<'_> {
    /// Adds the attempts that the width of the network allows.
    fn decompose(&mut self, upper: Cost) {
        let (network, memory) = (self.tightened.as_ref().unwrap_or(self.weighted.network()), self.weighted.memory / 6);
        let order = Order::min_fill(network);
        self.spent += order.work;
        let tree = Decomposition::new(network, &order, MAX_SEPARATOR_TUPLES);
        if tree.clusters.iter().all(|it| CLUSTER_PART * (it.own.len() + it.separator.len()) <= network.vars().len()) {
            self.attempts.push(Attempt::search(Plan::new(tree, upper, self.context.kernels, memory).start(network)));
        }
        if let Some(elimination) = Elimination::new(network, &order, memory) {
            let clock = WAIT_PER_CELL * order.cells(network).sum::<u64>();
            self.attempts.push(Attempt { solver: Box::new(elimination), clock, runs_through: true });
        }
    }
}
