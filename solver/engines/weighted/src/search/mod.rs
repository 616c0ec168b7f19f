//! Branch and bound along a tree decomposition (de Givry, Schiex and Verfaillie, 2006). Once a cluster's variables
//! have values, each subtree below it is searched alone, and what that shows is recorded for its separator's values.
//! The root cluster gets hybrid best-first search (Allouche et al., 2015), so that the lower bound rises early.

mod branch;
mod subtrees;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use arcwise_interface::Statistics;
use arcwise_search::Work;
use arcwise_state::kernels::Kernels;
use branch::{Brancher, Decision};
use subtrees::Subtree;

use super::decomposition::Decomposition;
use super::dual::{Dual, Scale, Scope, Unit};
use super::network::{Cost, Index, Network};

/// Dead ends in the first dive, and for each decision replayed to start a later one. More wastes less, and raises the
/// lower bound later.
const FIRST_DIVE: u64 = 64;
const DEAD_ENDS_PER_REPLAY: u64 = 32;
/// Sweeps go on while so many more like the last would end the node. More makes nodes fewer and slower.
const PATIENCE: i128 = 16;
const ROOT_PATIENCE: i128 = 1024;
/// Keeps one step short.
const MAX_SWEEPS: usize = 32;
/// Units of 32 bits are twice as fast, and are used if a cost of 1 is still at least 2 to this power of them.
const LEAST_PRECISION: i32 = 5;

/// A search of one network, which every call must be given.
pub trait Solver {
    /// Searches for about `budget`, and returns the work done. A better assignment goes to `best`.
    fn run(&mut self, network: &Network, budget: Work, best: &mut Best, counts: &mut Statistics) -> Work;

    /// No assignment that is still to be searched costs less.
    fn lower_bound(&self) -> Cost;

    fn is_out_of_memory(&self) -> bool;
}

/// The cost to beat, and an assignment that has it, until someone takes that.
pub struct Best {
    pub cost: Cost,
    pub assignment: Option<Vec<Index>>,
}

/// A search for the assignments below `upper`, within `memory` bytes.
pub fn solver(network: &Network, tree: Decomposition, upper: Cost, kernels: Kernels, memory: u64) -> Box<dyn Solver> {
    let gap = (upper - network.constant).max(1);
    if Scale::fitting::<i32>(gap).0 >= LEAST_PRECISION {
        Box::new(TreeSearch::new(
            network,
            Dual::<i32>::new(network, &tree.vars, gap, kernels, memory / 2),
            tree,
            memory,
        ))
    } else {
        Box::new(TreeSearch::new(
            network,
            Dual::<i64>::new(network, &tree.vars, gap, kernels, memory / 2),
            tree,
            memory,
        ))
    }
}

/// The search of one subtree, for the present values of its separator.
struct Frame {
    cluster: usize,
    /// Only assignments of the subtree that cost less are of interest.
    upper: Cost,
    /// None costs less.
    lower: Cost,
    best: Option<Box<[Index]>>,
    /// So many forks belong to the frames below it.
    forks: usize,
    closed: usize,
}

/// A decision whose opposite is still to be searched.
struct Fork {
    decision: Decision,
    bound: Cost,
    /// The lengths of `path` and `closed` before it.
    depth: usize,
    closed: usize,
}

struct TreeSearch<U> {
    dual: Dual<U>,
    tree: Decomposition,
    subtrees: Vec<Subtree>,
    brancher: Brancher,
    /// The root's comes first.
    frames: Vec<Frame>,
    forks: Vec<Fork>,
    path: Vec<Decision>,
    /// The subtrees whose optimum has replaced their share of the bound.
    closed: Vec<usize>,
    /// By place. It holds the best values of the closed subtrees.
    values: Vec<Index>,
    /// The root cluster's open nodes: least bound first, then the deepest.
    open: BinaryHeap<(Reverse<Cost>, usize, Vec<Decision>)>,
    /// The bound of the root cluster's current node, or `None` between dives.
    bound: Option<Cost>,
    is_ascending_at_root: bool,
    /// The variable of a decision that no sweep has seen yet.
    decided: Option<usize>,
    dead_ends_left: u64,
    /// The bytes that open nodes and records may still take, and those that the trail may take in all.
    room: i64,
    trail_room: u64,
}

impl<U: Unit> Solver for TreeSearch<U> {
    fn run(&mut self, network: &Network, budget: Work, best: &mut Best, counts: &mut Statistics) -> Work {
        self.frames[0].upper = best.cost;
        while self.dual.work < budget && !self.is_out_of_memory() && (self.bound.is_some() || self.start_dive()) {
            self.dual.work += 50;
            counts.nodes += 1;
            if self.expand(network).is_none() {
                counts.conflicts += 1;
                self.backtrack();
            }
        }
        if let Some(values) = self.frames[0].best.take() {
            best.cost = self.frames[0].upper;
            best.assignment = Some(self.dual.places.iter().map(|&place| values[place]).collect());
        }
        std::mem::take(&mut self.dual.work)
    }

    fn lower_bound(&self) -> Cost {
        let forks = &self.forks[..self.frames.get(1).map_or(self.forks.len(), |frame| frame.forks)];
        let open = self.open.peek().map(|(Reverse(bound), ..)| *bound);
        forks.iter().map(|fork| fork.bound).chain(self.bound).chain(open).min().unwrap_or(Cost::MAX)
    }

    fn is_out_of_memory(&self) -> bool {
        self.dual.trail_bytes() > self.trail_room
    }
}

impl<U: Unit> TreeSearch<U> {
    fn new(network: &Network, dual: Dual<U>, tree: Decomposition, memory: u64) -> Self {
        TreeSearch {
            subtrees: Subtree::all(network, &tree, &dual),
            brancher: Brancher::new(tree.vars.len()),
            frames: vec![Frame { cluster: 0, upper: Cost::MAX, lower: 0, best: None, forks: 0, closed: 0 }],
            forks: Vec::new(),
            path: Vec::new(),
            closed: Vec::new(),
            values: vec![0; tree.vars.len()],
            open: BinaryHeap::new(),
            bound: Some(network.constant),
            is_ascending_at_root: true,
            decided: None,
            dead_ends_left: FIRST_DIVE,
            room: (memory / 4) as i64,
            trail_room: memory / 4,
            dual,
            tree,
        }
    }

    fn frame(&self) -> &Frame {
        &self.frames[self.frames.len() - 1]
    }

    /// Bounds the current node, and goes one step down from it. `None` at a dead end or a leaf.
    fn expand(&mut self, network: &Network) -> Option<()> {
        let (frame, is_root) = (self.frame(), self.frames.len() == 1);
        if frame.upper <= if is_root { self.bound? } else { frame.lower } {
            return None;
        }
        let cluster = &self.tree.clusters[frame.cluster];
        let (own, cutoff) = (cluster.own.clone(), self.dual.scale.cutoff(frame.upper));
        let scope = Scope { network, places: cluster.subtree.clone(), pruned_before: own.end, cutoff };
        if self.is_ascending_at_root {
            self.is_ascending_at_root = self.dual.ascend(&scope, ROOT_PATIENCE, 2)?;
            self.bound = self.bound.max(Some(self.dual.scale.cost(self.dual.bound)));
            if !self.is_ascending_at_root {
                self.dual.save();
            }
            return Some(());
        }
        let decided = self.decided.take();
        let bounded = decided.map_or(Some(()), |place| self.dual.settle(&scope, place));
        let recorded =
            bounded.and_then(|()| self.dual.ascend(&scope, PATIENCE, MAX_SWEEPS)).and_then(|_| self.recall(cutoff));
        self.brancher.note(decided, recorded.is_none());
        let bound = self.dual.scale.cost(self.dual.bound + recorded?);
        if is_root {
            self.bound = self.bound.max(Some(bound));
        }
        let Some(decision) = self.brancher.choose(&mut self.dual, own) else { return self.descend(network, cutoff) };
        self.forks.push(Fork { decision, bound: self.bound?, depth: self.path.len(), closed: self.closed.len() });
        self.dual.save();
        self.decide(decision);
        Some(())
    }

    fn decide(&mut self, decision: Decision) {
        self.dual.retain(decision.place(), |index| decision.keeps(index));
        self.decided = Some(decision.place());
        self.path.push(decision);
    }

    /// Replays the best open node from the root. False if there is none.
    fn start_dive(&mut self) -> bool {
        let Some((Reverse(bound), _, path)) = self.open.pop().filter(|(bound, ..)| bound.0 < self.frames[0].upper)
        else {
            self.open.clear();
            return false;
        };
        self.room += bytes(&path);
        self.dead_ends_left = FIRST_DIVE + DEAD_ENDS_PER_REPLAY * path.len() as u64;
        self.dual.save();
        self.path.clear();
        path.into_iter().for_each(|decision| self.decide(decision));
        self.bound = Some(bound);
        true
    }

    /// Turns to the deepest open branch. It may end subtrees on its way, or the dive, whose branches are left for later.
    fn backtrack(&mut self) {
        self.dead_ends_left = self.dead_ends_left.saturating_sub(1);
        self.decided = None;
        loop {
            self.dual.restore();
            let is_root = self.frames.len() == 1;
            let fork = if self.forks.len() > self.frame().forks { self.forks.pop() } else { None };
            self.reopen(fork.as_ref().map_or(self.frame().closed, |fork| fork.closed));
            match fork {
                None if is_root => return self.bound = None,
                None if self.finish_subtree() => return,
                None => {}
                Some(Fork { decision, bound, depth, .. }) => {
                    self.path.truncate(depth);
                    if !is_root || self.dead_ends_left > 0 || self.room <= 0 {
                        self.bound = Some(bound);
                        return self.decide(decision.opposite());
                    }
                    let path = [&self.path[..], &[decision.opposite()]].concat();
                    self.room -= bytes(&path);
                    self.open.push((Reverse(bound), path.len(), path));
                }
            }
        }
    }
}

/// What an open node takes, with the heap's spare capacity.
fn bytes(path: &[Decision]) -> i64 {
    96 + size_of_val(path) as i64
}
