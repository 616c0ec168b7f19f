//! Constraint-based local search, for any problem with a cost of linear terms and soft constraints.
//!
//! `compile` finds the variables that are functions of others, and makes a `graph` whose inputs are the rest. A
//! `state` evaluates it incrementally, `inversion` and `moves` propose changes, and the `walks` choose among them.

mod compile;
mod functions;
mod graph;
mod inversion;
mod judge;
mod moves;
mod state;
#[cfg(test)]
mod tests;
mod tours;
mod walks;

use std::rc::Rc;

use arcwise_model::problem::Problem;
use arcwise_search::policy::Arms;
use arcwise_search::tuning::{PLAIN, WALK_SLICE, WORK_PER_READING};
use arcwise_search::{Findings, Work};
use arcwise_state::domain::{Domain, Value};
use graph::Graph;
use inversion::snap;
pub use judge::{Judge, Panel, Verdict};
use moves::Mover;
use rustc_hash::FxHashSet;
use state::State;
use walks::{Annealing, Best, Flips, Walk, Weighting};

use super::random::Random;

/// A decision with more values starts at the one nearest to 0, where solutions of wide problems tend to lie. Others
/// start at random.
const WIDE_DOMAIN: u64 = 1 << 10;

pub struct Invariants<'a> {
    graph: Rc<Graph<'a>>,
    best: Best,
    walks: Vec<Box<dyn Walk + 'a>>,
    arms: Arms,
    spent: Work,
    next_reading: Work,
    /// The part of `spent` that a turn has been charged with. The first also pays for compiling.
    charged: Work,
}

impl<'a> Invariants<'a> {
    /// Searches among the `allowed` values. The graph gets coarser as it nears `memory` bytes.
    pub fn new(problem: &Problem<'a>, allowed: &[Domain], memory: u64, seed: u64) -> Self {
        let (graph, spent) = compile::compile(problem, allowed, &[], memory);
        // 1. Start every walk from the same values.
        let graph = Rc::new(graph);
        let values = first_values(&graph, &mut Random::new(seed));
        let mover = |salt: u64| Mover::new(&graph, state_at(&graph, &values), seed ^ salt);
        let mut walks: Vec<Box<dyn Walk + 'a>> = Vec::new();
        if !graph.decisions.is_empty() {
            walks.extend(Flips::new(&graph, &values, seed).map(|flips| Box::new(flips) as _));
            walks.push(Box::new(Weighting::new(mover(1))));
            walks.push(Box::new(Annealing::new(mover(2))));
        }
        // 2. Those values may be a solution already.
        let (state, (lower, upper)) = (state_at(&graph, &values), problem.cost.bounds(&problem.domains));
        let (nearest, cost) = (state.hard_violations, state.value(graph.cost));
        let is_solution = nearest == 0 && cost < upper;
        let upper = if is_solution { cost } else { upper };
        let best = Best { values, is_solution, upper, lower, nearest, trials: 0, moves: 0 };
        let arms = Arms::new(walks.iter().map(|_| PLAIN));
        Invariants { graph, best, walks, arms, spent, next_reading: 0, charged: 0 }
    }

    /// About the memory that the coarsest graph takes.
    pub fn least_bytes(problem: &Problem) -> u64 {
        compile::least_bytes(problem)
    }

    /// Searches on from the better of its own best and the shared one, and offers what it finds. Returns the work.
    pub fn run(&mut self, work: Work, shared: &mut Findings) -> Work {
        // 1. Learn what other engines have found.
        let start = self.spent;
        self.best.lower = shared.lower.max(self.graph.shape(self.graph.cost).low);
        if shared.upper < self.best.upper {
            self.adopt(shared);
        }
        // 2. Let the walks take turns.
        while self.spent - start < work && !self.best.is_optimal() {
            let Some(next) = self.arms.next() else { break };
            let before = (self.best.upper, self.best.nearest);
            let done = self.walks[next].advance(WALK_SLICE, &mut self.best);
            self.arms.note_use(next, ((self.best.upper, self.best.nearest) < before).into(), done);
            self.spent += done;
        }
        // 3. Offer a better solution, unless one was read out just now.
        if self.best.upper < shared.upper && (self.spent >= self.next_reading || self.is_done()) {
            let state = state_at(&self.graph, &self.best.values);
            let values: Vec<Value> = self.graph.variables.iter().map(|&node| state.value(node)).collect();
            shared.offer(&values, self.best.upper);
            self.spent += state.work;
            self.next_reading = self.spent + WORK_PER_READING * state.work;
        }
        shared.statistics.checks += std::mem::take(&mut self.best.trials);
        shared.statistics.nodes += std::mem::take(&mut self.best.moves);
        self.spent - std::mem::replace(&mut self.charged, self.spent)
    }

    /// Takes another engine's solution. Its values may be ones that presolve has set aside.
    fn adopt(&mut self, shared: &Findings) {
        self.best.upper = shared.upper;
        let Some(values) = &shared.best else { return };
        for (value, decision) in self.best.values.iter_mut().zip(&self.graph.decisions) {
            *value = snap(&decision.domain, *value, values[decision.var]);
        }
        (self.best.is_solution, self.best.nearest) = (true, 0);
    }

    /// Whether it can find nothing better.
    pub fn is_done(&self) -> bool {
        self.walks.is_empty() || self.best.is_optimal()
    }

    /// The fewest constraints that it has seen violated.
    pub fn nearest(&self) -> usize {
        self.best.nearest
    }
}

/// With a value for each decision, and no bound on the cost.
fn state_at(graph: &Graph, values: &[Value]) -> State {
    State::new(graph, |node| *values.get(graph.decision_at[node as usize] as usize).unwrap_or(&graph.shape(node).high))
}

/// Values that mostly differ within each group. A circuit visits its nodes in order, where it may.
fn first_values(graph: &Graph, random: &mut Random) -> Vec<Value> {
    let mut draw = |domain: &Domain| match domain.size() {
        size @ ..=WIDE_DOMAIN => domain.nth(random.rank(size)),
        _ => snap(domain, 0, 0),
    };
    let mut values: Vec<Value> = graph.decisions.iter().map(|decision| draw(&decision.domain)).collect();
    for group in &graph.groups {
        let fixed = group.members.iter().filter(|&&node| graph.decision(node).is_none());
        let mut taken: FxHashSet<Value> = fixed.map(|&node| graph.shape(node).low).collect();
        for (position, &node) in (1..).zip(&group.members) {
            let Some(domain) = graph.decision(node).map(|decision| &decision.domain) else { continue };
            let value = &mut values[graph.decision_at[node as usize] as usize];
            // Wide domains all start at one value, and each would scan past all that came before it.
            let first = match group.circuit {
                Some(_) => domain.rank(position),
                None => domain.rank(*value) + if domain.size() > WIDE_DOMAIN { position as u64 - 1 } else { 0 },
            };
            let mut candidates = (first..first + domain.size()).map(|rank| domain.nth(rank % domain.size()));
            *value = candidates.find(|&candidate| taken.insert(candidate)).unwrap_or(*value);
        }
    }
    values
}
