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

use crate::cycles::Cycles;
use crate::decomposition::Decomposition;
use crate::network::{Cost, Index, Network};
use crate::soft_arcs::{Scale, SoftArcs, Subproblem, Unit};

/// Dead ends in the first dive, and for each decision replayed to start a later one. More wastes less, and raises the
/// lower bound later.
const FIRST_DIVE: u64 = 64;
const DEAD_ENDS_PER_REPLAY: u64 = 32;
/// Sweeps go on while so many more like the last would end the node. More makes nodes fewer and slower.
const PATIENCE: i128 = 16;
/// The root gets more, since every dive starts from its bound.
const ROOT_PATIENCE: i128 = 1024;
/// Keeps one step short.
const MAX_SWEEPS: usize = 32;
/// A narrower unit is twice as fast. It is used if a cost of 1 is still at least 2 to this power of it: with fewer,
/// rounding loses so much of the bound that the search takes more nodes than the speed repays.
const LEAST_PRECISION: i32 = 7;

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

/// What a search is to do.
pub struct Plan {
    pub tree: Decomposition,
    /// Only assignments that cost less are of interest.
    pub upper: Cost,
    pub kernels: Kernels,
    /// In bytes.
    pub memory: u64,
    /// Whether to try only one of the values that are still alike. The tree must be trivial.
    pub are_interchangeable: bool,
    /// A second bound. The tree must be trivial.
    pub cycles: Option<Cycles>,
}

impl Plan {
    pub fn new(tree: Decomposition, upper: Cost, kernels: Kernels, memory: u64) -> Plan {
        Plan { tree, upper, kernels, memory, are_interchangeable: false, cycles: None }
    }

    /// Starts the search, in the narrowest unit that serves.
    pub fn start(self, network: &Network) -> Box<dyn Solver> {
        // A unit must hold what one value can cost, short of what would rule it out.
        let dearest = network.dearest_costs();
        let costs_on =
            |var: usize| network.on[var].iter().map(|&id| dearest[id]).chain(network.unary[var].iter().copied().max());
        let load = network.vars().map(|var| costs_on(var).fold(0, Cost::saturating_add)).max().unwrap_or(0);
        let span = load.min(self.upper - network.constant);
        let is_small = Scale::fitting::<i16>(span).0 >= LEAST_PRECISION;
        if is_small && network.vars().all(|var| network.size(var) <= 8) {
            Box::new(TreeSearch::<i16, 8>::new(network, self, span, dearest))
        } else if is_small {
            Box::new(TreeSearch::<i16, 16>::new(network, self, span, dearest))
        } else if Scale::fitting::<i32>(span).0 >= LEAST_PRECISION {
            Box::new(TreeSearch::<i32, 8>::new(network, self, span, dearest))
        } else {
            Box::new(TreeSearch::<i64, 4>::new(network, self, span, dearest))
        }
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

/// A branch that is still to be searched.
struct Fork {
    decision: Decision,
    bound: Cost,
    /// The lengths of `path` and `closed` before it.
    depth: usize,
    closed: usize,
}

struct TreeSearch<U, const N: usize> {
    arcs: SoftArcs<U, N>,
    cycles: Option<Cycles>,
    tree: Decomposition,
    subtrees: Vec<Subtree>,
    brancher: Brancher,
    /// The root's comes first.
    frames: Vec<Frame>,
    forks: Vec<Fork>,
    path: Vec<Decision>,
    /// The subtrees whose optimum has replaced their contribution to the bound.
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

impl<U: Unit, const N: usize> Solver for TreeSearch<U, N> {
    fn run(&mut self, network: &Network, budget: Work, best: &mut Best, counts: &mut Statistics) -> Work {
        self.frames[0].upper = best.cost;
        while self.arcs.work < budget && !self.is_out_of_memory() && (self.bound.is_some() || self.start_dive(network))
        {
            self.arcs.work += 50;
            counts.nodes += 1;
            if self.expand(network).is_none() {
                counts.conflicts += 1;
                self.backtrack(network);
            }
        }
        if let Some(values) = self.frames[0].best.take() {
            best.cost = self.frames[0].upper;
            best.assignment = Some(self.arcs.places.iter().map(|&place| values[place]).collect());
        }
        std::mem::take(&mut self.arcs.work)
    }

    fn lower_bound(&self) -> Cost {
        let forks = &self.forks[..self.frames.get(1).map_or(self.forks.len(), |frame| frame.forks)];
        let open = self.open.peek().map(|(Reverse(bound), ..)| *bound);
        forks.iter().map(|fork| fork.bound).chain(self.bound).chain(open).min().unwrap_or(Cost::MAX)
    }

    fn is_out_of_memory(&self) -> bool {
        self.arcs.trail_bytes() + self.cycles.as_ref().map_or(0, Cycles::saved_bytes) > self.trail_room
    }
}

impl<U: Unit, const N: usize> TreeSearch<U, N> {
    fn new(network: &Network, plan: Plan, span: Cost, dearest: Vec<Cost>) -> Self {
        let Plan { tree, upper, kernels, memory, are_interchangeable, cycles } = plan;
        let (gap, scale) = ((upper - network.constant).max(1), Scale::fitting::<U>(span));
        let arcs = SoftArcs::new(network, &tree.vars, gap, scale, kernels, memory / 2);
        TreeSearch {
            subtrees: Subtree::all(network, &tree, &arcs),
            brancher: Brancher::new(tree.vars.len(), are_interchangeable, dearest),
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
            arcs,
            cycles,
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
        let (cluster, upper) = (&self.tree.clusters[frame.cluster], frame.upper);
        let (own, cutoff) = (cluster.own.clone(), self.arcs.scale.cutoff(upper));
        let node = Subproblem { network, places: cluster.subtree.clone(), pruned_before: own.end, cutoff };

        // 1. Before the first decision, sweep in short steps until the bound settles.
        if self.is_ascending_at_root {
            self.is_ascending_at_root = self.arcs.ascend(&node, ROOT_PATIENCE, 2)?;
            self.bound = self.bound.max(Some(self.arcs.scale.cost(self.arcs.bound)));
            if !self.is_ascending_at_root {
                self.save();
            }
            return Some(());
        }

        // 2. Bound the node by soft arc consistency, by the records of its subtrees, and by cycles.
        let recorded = self.arcs.ascend(&node, PATIENCE, MAX_SWEEPS).and_then(|_| self.recall(cutoff));
        self.brancher.note(self.decided.take(), recorded.is_none());
        let mut bound = self.arcs.scale.cost(self.arcs.bound + recorded?);
        if let Some(cycles) = &mut self.cycles {
            bound = bound.max(cycles.bound(network, &mut self.arcs, upper)?);
        }
        if is_root {
            self.bound = self.bound.max(Some(bound));
        }

        // 3. Branch, or with the cluster's own variables decided, turn to its children.
        let choice = self.cycles.as_ref().and_then(Cycles::choose);
        let Some((place, index)) = choice.or_else(|| self.brancher.choose(&mut self.arcs, own, cutoff)) else {
            return self.descend(network, cutoff);
        };
        let values: Vec<Index> = self.arcs.beliefs(place).map(|(index, _)| index).collect();
        let [first, decision] = self.brancher.split(place, index, &values, &self.path);
        self.forks.push(Fork { decision, bound: self.bound?, depth: self.path.len(), closed: self.closed.len() });
        self.save();
        self.decide(network, first);
        Some(())
    }

    fn save(&mut self) {
        self.arcs.save(self.tree.clusters[self.frame().cluster].subtree.clone());
        self.cycles.iter_mut().for_each(Cycles::save);
    }

    fn decide(&mut self, network: &Network, decision: Decision) {
        self.arcs.retain(network, decision.place(), |index| decision.keeps(index));
        self.decided = Some(decision.place());
        self.path.push(decision);
    }

    /// Replays the best open node from the root. False if there is none.
    fn start_dive(&mut self, network: &Network) -> bool {
        let Some((Reverse(bound), _, path)) = self.open.pop().filter(|(bound, ..)| bound.0 < self.frames[0].upper)
        else {
            self.open.clear();
            return false;
        };
        self.room += bytes(&path);
        self.dead_ends_left = FIRST_DIVE + DEAD_ENDS_PER_REPLAY * path.len() as u64;
        self.save();
        self.path.clear();
        path.into_iter().for_each(|decision| self.decide(network, decision));
        self.bound = Some(bound);
        true
    }

    /// Turns to the deepest open branch. It may end subtrees on its way, or the dive, whose branches are left for later.
    fn backtrack(&mut self, network: &Network) {
        self.dead_ends_left = self.dead_ends_left.saturating_sub(1);
        self.decided = None;
        loop {
            self.arcs.restore();
            self.cycles.iter_mut().for_each(Cycles::restore);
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
                        return self.decide(network, decision);
                    }
                    let path = [&self.path[..], &[decision]].concat();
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
