//! The engine that proves: plain branch and bound, the same along a tree decomposition, and where the width is small,
//! the elimination of every variable. Each is complete by itself, and they share the time.

use std::rc::Rc;

use arcwise_search::{Aside, Context, Findings, Outlook, Search, Started, Turn, Work};
use arcwise_state::domain::Value;

use super::Weighted;
use super::buckets::Elimination;
use super::decomposition::{Decomposition, Order};
use super::network::Cost;
use super::search::{Best, Solver, solver};

/// A separator has at most so many tuples. More splits the search further, and fixes more of its order.
const MAX_SEPARATOR_TUPLES: u64 = 1 << 24;
/// Plain search has so much work for each cell before the width is looked at.
const WORK_BEFORE_ORDERING: Work = 100;
/// Each search has so much work for each cell of an elimination before that starts: a fair part of what it takes.
const WAIT_PER_CELL: Work = 4;

struct Prover<'a> {
    context: Rc<Context<'a>>,
    weighted: Rc<Weighted<'a>>,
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
    let (network, mut attempts) = (weighted.network(), Vec::new());
    let upper = weighted.upper(shared);
    if network.constant >= upper {
        shared.close();
        return Err(Aside::Done);
    }
    // Unit costs on narrow domains have a faster plain search of their own.
    if !crate::bound::suits(context) {
        let tree = Decomposition::trivial(network);
        attempts.push(Attempt::search(solver(network, tree, upper, context.kernels, weighted.memory / 4)));
    }
    let ordering_due = Some(if attempts.is_empty() { 0 } else { WORK_BEFORE_ORDERING * network.volume() });
    let context = context.clone();
    Ok(Box::new(Prover { context, weighted: weighted.clone(), attempts, ordering_due, spent: 0, bound: Value::MIN }))
}

impl Search for Prover<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        let (weighted, before) = (self.weighted.clone(), self.spent);
        let mut best = Best { cost: weighted.upper(shared), assignment: None };
        if self.ordering_due.take_if(|due| *due <= self.spent || self.attempts.is_empty()).is_some() {
            self.decompose(best.cost);
        }
        let Some(attempt) = self.attempts.iter_mut().min_by_key(|attempt| attempt.clock) else {
            return Turn::Retired(Aside::Unsuited("no search that it has fits the network"));
        };
        let work = attempt.solver.run(weighted.network(), budget, &mut best, &mut shared.statistics);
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
    fn decompose(&mut self, upper: Cost) {
        let (network, memory) = (self.weighted.network(), self.weighted.memory / 6);
        let order = Order::min_fill(network);
        self.spent += order.work;
        let tree = Decomposition::new(network, &order, MAX_SEPARATOR_TUPLES);
        if tree.clusters.len() > 1 {
            self.attempts.push(Attempt::search(solver(network, tree, upper, self.context.kernels, memory)));
        }
        if let Some(elimination) = Elimination::new(network, &order, memory) {
            let clock = WAIT_PER_CELL * order.cells(network).sum::<u64>();
            self.attempts.push(Attempt { solver: Box::new(elimination), clock, runs_through: true });
        }
    }
}
