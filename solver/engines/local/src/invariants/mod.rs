//! Constraint-based local search, for any problem with a linear cost.
//!
//! `compile` finds the variables that are functions of others, and makes a `graph` whose inputs are the rest. A
//! `state` evaluates it incrementally, `blame` and `moves` propose changes, and the `walks` choose among them.

mod blame;
mod compile;
mod functions;
mod graph;
mod moves;
mod state;
#[cfg(test)]
mod tests;
mod tours;
mod walks;

use std::rc::Rc;

use arcwise_model::problem::Problem;
use arcwise_search::{Findings, Work};
use arcwise_state::domain::{Domain, Value};
use blame::snap;
use graph::Graph;
use moves::Mover;
use rustc_hash::FxHashSet;
use state::State;
use walks::{Annealing, Best, Flips, Walk, Weighting};

use super::random::Random;

/// The work of one walk's spell.
const SPELL: Work = 1 << 18;
/// The walk that last improved the best gets so many times the work of another.
const LEADER_SHARE: f64 = 4.0;
/// Reading a solution out evaluates the whole graph. So many times that work lies between two readings.
const WORK_PER_READING: Work = 8;
/// A decision with more values starts at the one nearest to 0, and others at random.
const WIDE_DOMAIN: u64 = 1 << 10;

pub struct Invariants<'a> {
    graph: Rc<Graph<'a>>,
    best: Best,
    /// Each with the work that it has had, over its share.
    walks: Vec<(Box<dyn Walk + 'a>, f64)>,
    leader: Option<usize>,
    pub spent: Work,

    next_reading: Work,
    /// The part of `spent` that a turn has been charged with. The first also pays for compiling.
    charged: Work,
}

impl<'a> Invariants<'a> {
    /// Searches among the `allowed` values. `None` if that needs more than `memory` bytes.
    pub fn new(problem: &Problem<'a>, allowed: &[Domain], memory: u64, seed: u64) -> Option<Self> {
        let (graph, spent) = compile::compile(problem, allowed, memory)?;
        let graph = Rc::new(graph);
        let values = first_values(&graph, &mut Random::new(seed));
        let mover = |salt: u64| Mover::new(&graph, state_at(&graph, &values), seed ^ salt);
        let mut walks: Vec<Box<dyn Walk + 'a>> = Vec::new();
        if !graph.decisions.is_empty() {
            walks.extend(Flips::new(&graph, &values, seed).map(|flips| Box::new(flips) as _));
            walks.push(Box::new(Weighting::new(mover(1))));
            walks.push(Box::new(Annealing::new(mover(2))));
        }
        let (state, (lower, upper)) = (state_at(&graph, &values), problem.cost.bounds(&problem.domains));
        let (nearest, cost) = (state.violated.members().len(), state.value(graph.cost));
        let is_solution = nearest == 0 && cost < upper;
        let upper = if is_solution { cost } else { upper };
        let best = Best { values, is_solution, upper, lower, nearest, trials: 0, moves: 0 };
        let walks = walks.into_iter().map(|walk| (walk, 0.0)).collect();
        Some(Invariants { graph, best, walks, leader: None, spent, next_reading: 0, charged: 0 })
    }

    /// Searches on from the better of its own best and the shared one, and offers what it finds. Returns the work.
    pub fn run(&mut self, work: Work, shared: &mut Findings) -> Work {
        let start = self.spent;
        self.best.lower = shared.lower.max(self.graph.shape(self.graph.cost).low);
        if shared.upper < self.best.upper {
            self.adopt(shared);
        }
        while self.spent - start < work && !self.best.is_optimal() {
            let clock = |at: &usize| self.walks[*at].1;
            let Some(next) = (0..self.walks.len()).min_by(|a, b| clock(a).total_cmp(&clock(b))) else { break };
            let ((walk, clock), before) = (&mut self.walks[next], (self.best.upper, self.best.nearest));
            let done = walk.advance(SPELL, &mut self.best);
            *clock += done as f64 / if self.leader == Some(next) { LEADER_SHARE } else { 1.0 };
            self.spent += done;
            if (self.best.upper, self.best.nearest) < before {
                self.leader = Some(next);
            }
        }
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
            let first = domain.rank(if group.circuit.is_some() { position } else { *value });
            let mut candidates = (first..first + domain.size()).map(|rank| domain.nth(rank % domain.size()));
            *value = candidates.find(|&candidate| taken.insert(candidate)).unwrap_or(*value);
        }
    }
    values
}
