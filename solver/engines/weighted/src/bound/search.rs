//! Hybrid best-first search (Allouche et al., CP 2015): depth-first dives from the open node of least
//! bound, so that the lower bound rises long before the search ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use arcwise_interface::Statistics;
use arcwise_state::domain::Var;

use super::cost_network::{Cost, CostNetwork};

/// Dead ends in the first dive. Later dives get as many as keep replaying cheap.
const FIRST_DIVE: u64 = 64;
/// Dead ends in a dive for each decision replayed to start it. More wastes less, and raises the
/// lower bound later.
const DEAD_ENDS_PER_REPLAY: u64 = 32;

/// A subproblem, with a way to bound its cost from below.
pub trait Node {
    /// `var` must be free and have `index`.
    fn assign(&mut self, network: &CostNetwork, var: Var, index: usize);

    /// `var` must be free.
    fn remove(&mut self, var: Var, index: usize);

    /// A lower bound, or `None` if nothing here costs less than `upper`. May drop values, as long as a
    /// best assignment stays if it costs less than `upper`.
    fn bound(&mut self, network: &CostNetwork, upper: Cost) -> Option<Cost>;

    /// After a bound: what to try first, or `None` if no variable is free.
    fn choose(&mut self, upper: Cost) -> Option<(Var, usize)>;

    /// The index of each variable, once none is free.
    fn indices(&self) -> Vec<usize>;

    /// Remembers this state. False if there is no memory for it.
    fn save(&mut self) -> bool;

    /// Returns to the state saved last, and forgets it.
    fn restore(&mut self);

    /// The work done since the last call.
    fn take_work(&mut self) -> u64;
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Decision {
    var: Var,
    index: u16,
    /// Whether the variable takes the value, or loses it.
    takes: bool,
}

/// A decision of the current dive whose opposite is still to be searched.
struct Fork {
    depth: usize,
    bound: Cost,
}

pub struct Search {
    node: Box<dyn Node>,
    /// The number of values, if they are all interchangeable.
    interchangeable: Option<usize>,
    /// Least bound first, then the deepest.
    open: BinaryHeap<(Reverse<Cost>, usize, Vec<Decision>)>,
    /// Bytes that `open` may still take. Without any, a dive goes on to its end.
    room: i64,
    path: Vec<Decision>,
    forks: Vec<Fork>,
    /// The bound of the current node, or `None` between dives.
    bound: Option<Cost>,
    dead_ends_left: u64,
    /// Work done beyond the last turn, which later turns repay. One node of a large network can take many.
    overrun: u64,
    out_of_memory: bool,
}

impl Search {
    pub fn new(node: Box<dyn Node>, interchangeable: Option<usize>, memory: u64) -> Self {
        Search {
            node,
            interchangeable,
            open: BinaryHeap::from([(Reverse(0), 0, Vec::new())]),
            room: memory as i64,
            path: Vec::new(),
            forks: Vec::new(),
            bound: None,
            dead_ends_left: 0,
            overrun: 0,
            out_of_memory: false,
        }
    }

    /// No assignment that is still to be searched costs less.
    pub fn lower_bound(&self) -> Cost {
        let open = self.open.peek().map(|(Reverse(bound), ..)| *bound);
        self.forks.iter().map(|fork| fork.bound).chain(self.bound).chain(open).min().unwrap_or(Cost::MAX)
    }

    pub fn is_out_of_memory(&self) -> bool {
        self.out_of_memory
    }

    /// Searches for about `work`. Returns the best assignment found below `upper`, and lowers that.
    pub fn run(
        &mut self,
        network: &CostNetwork,
        work: u64,
        upper: &mut Cost,
        counts: &mut Statistics,
    ) -> Option<Vec<usize>> {
        let (mut spent, mut best) = (self.overrun, None);
        while spent < work && !self.out_of_memory {
            let Some(inherited) = self.bound.or_else(|| self.start_dive(network, *upper)) else { break };
            let bound = if inherited < *upper { self.node.bound(network, *upper) } else { None };
            match bound.map(|bound| (bound.max(inherited), self.node.choose(*upper))) {
                Some((bound, Some((var, index)))) => {
                    counts.nodes += 1;
                    self.bound = Some(bound);
                    self.forks.push(Fork { depth: self.path.len(), bound });
                    self.out_of_memory |= !self.node.save();
                    self.decide(network, Decision { var, index: index as u16, takes: true });
                }
                Some((_, None)) => {
                    let indices = self.node.indices();
                    let cost = network.cost(&indices);
                    spent += 20 * (network.tables.len() + network.untabulated.len()) as u64;
                    if cost < *upper {
                        (*upper, best) = (cost, Some(indices));
                    }
                    self.backtrack(network);
                }
                None => {
                    counts.conflicts += 1;
                    self.backtrack(network);
                }
            }
            spent += 30 + self.node.take_work();
        }
        self.overrun = spent.saturating_sub(work);
        best
    }

    /// Replays the best open node from the root, and returns its bound.
    fn start_dive(&mut self, network: &CostNetwork, upper: Cost) -> Option<Cost> {
        let (Reverse(bound), _, path) = self.open.pop()?;
        if bound >= upper {
            self.open.clear();
            return None;
        }
        self.room += bytes(&path);
        self.dead_ends_left = FIRST_DIVE + DEAD_ENDS_PER_REPLAY * path.len() as u64;
        self.out_of_memory |= !self.node.save();
        self.path.clear();
        path.into_iter().for_each(|decision| self.decide(network, decision));
        self.bound = Some(bound);
        self.bound
    }

    fn decide(&mut self, network: &CostNetwork, decision: Decision) {
        let Decision { var, index, takes } = decision;
        let is_new = |index: usize| !self.path.iter().any(|earlier| usize::from(earlier.index) == index);
        match self.interchangeable {
            _ if takes => self.node.assign(network, var, index.into()),
            // The values that no decision has named are still alike, so they all fail with this one.
            Some(size) if is_new(index.into()) => {
                (0..size).filter(|&other| is_new(other)).for_each(|other| self.node.remove(var, other));
            }
            _ => self.node.remove(var, index.into()),
        }
        self.path.push(decision);
    }

    /// Turns to the deepest open branch, or ends the dive and leaves its branches for later.
    fn backtrack(&mut self, network: &CostNetwork) {
        self.dead_ends_left = self.dead_ends_left.saturating_sub(1);
        while let Some(Fork { depth, bound }) = self.forks.pop() {
            self.node.restore();
            let opposite = Decision { takes: false, ..self.path[depth] };
            self.path.truncate(depth);
            if self.dead_ends_left > 0 || self.room <= 0 {
                self.bound = Some(bound);
                return self.decide(network, opposite);
            }
            let path = [&self.path[..], &[opposite]].concat();
            self.room -= bytes(&path);
            self.open.push((Reverse(bound), path.len(), path));
        }
        self.node.restore();
        self.bound = None;
    }
}

/// What an open node takes, with the heap's spare capacity.
fn bytes(path: &[Decision]) -> i64 {
    96 + size_of_val(path) as i64
}
