//! Finds odd cycles that the relaxation pleases too well: those with little doubt on their edges.
//! Each edge outside a tree of shortest paths closes a candidate.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::pack::CERTAIN;
use super::{CYCLES_PER_EDGE, Cycle, Cycles, MAX_LENGTH, Step};

/// Trees to grow in a round, besides the ground's. More finds more cycles, and takes longer.
const ROOTS_PER_ROUND: usize = 6;
/// Added to the doubt of each edge, so that cycles are short and well worth their place.
const TOLL: i32 = CERTAIN / 16;

#[derive(Clone, Copy, Default)]
struct Branch {
    distance: i32,
    depth: u32,
    parent: u32,
    /// From the parent.
    step: Step,
    /// Whether an odd number of steps from the root prefer to differ.
    odd: bool,
    settled: bool,
}

pub struct Forest {
    /// The current tree, by vertex.
    branches: Vec<Branch>,
    queue: BinaryHeap<Reverse<u64>>,
    /// The vertices take turns as the root.
    root: usize,
    /// The signatures of the cycles in the packing.
    known: FxHashSet<u64>,
}

impl Forest {
    pub fn new(vertices: usize) -> Forest {
        let branches = vec![Branch::default(); vertices];
        Forest { branches, queue: BinaryHeap::new(), root: 0, known: FxHashSet::default() }
    }

    /// The cycle that `step` closes between two vertices of the tree, if it is short and little in doubt.
    fn close(&self, mut from: usize, step: Step, mut to: usize, mut doubt: i32) -> Option<Cycle> {
        let (mut cycle, mut descent) = (Cycle::default(), Cycle::default());
        cycle.push(step);
        while from != to {
            let climbs_from = self.branches[from].depth > self.branches[to].depth;
            let branch = self.branches[if climbs_from { from } else { to }];
            doubt += branch.distance - self.branches[branch.parent as usize].distance;
            if doubt >= 2 * CERTAIN || (cycle.length + descent.length) as usize == MAX_LENGTH {
                return None;
            }
            if climbs_from {
                descent.push(branch.step);
                from = branch.parent as usize;
            } else {
                cycle.push(Step::new(branch.step.edge(), !branch.step.is_reversed(), branch.step.differs()));
                to = branch.parent as usize;
            }
        }
        descent.steps().iter().rev().for_each(|&step| cycle.push(step));
        Some(cycle)
    }
}

impl Cycles {
    pub(super) fn separate(&mut self) {
        self.forest.known.clear();
        self.forest.known.extend(self.state.cycles.iter().map(signature));
        self.work += 15 * self.state.cycles.len() as u64;
        self.grow(self.ground());
        for _ in 0..ROOTS_PER_ROUND {
            let mut vars = (self.forest.root + 1..self.ground()).chain(0..self.ground());
            let Some(root) = vars.find(|&var| self.is_free(var)) else { return };
            self.forest.root = root;
            self.grow(root);
        }
    }

    /// Grows a tree by Dijkstra's algorithm, and adds the cycles that it meets to the packing.
    fn grow(&mut self, root: usize) {
        let Cycles { forest, state, around, work, .. } = self;
        let unreached = Branch { distance: i32::MAX, ..Branch::default() };
        forest.branches.fill(unreached);
        forest.branches[root].distance = 0;
        forest.queue.push(Reverse(root as u64));
        while let Some(Reverse(key)) = forest.queue.pop() {
            let from = key as u32 as usize;
            let here = forest.branches[from];
            if std::mem::replace(&mut forest.branches[from].settled, true) {
                continue;
            }
            *work += 80 + 16 * around[from].len() as u64;
            for &(to, step) in &around[from] {
                if matches!(state.chosen.get(to as usize), Some(Some(_))) {
                    continue;
                }
                let (edge, there) = (state.edges[step.edge()], forest.branches[to as usize]);
                let step = Step::new(step.edge(), step.is_reversed(), edge.leaning() < 0);
                let (length, odd) = (edge.doubt() + TOLL, here.odd ^ step.differs());
                if here.distance + length < there.distance {
                    let (distance, depth, parent) = (here.distance + length, here.depth + 1, from as u32);
                    forest.branches[to as usize] = Branch { distance, depth, parent, step, odd, settled: false };
                    forest.queue.push(Reverse((distance as u64) << 32 | u64::from(to)));
                } else if there.settled && there.odd != odd && state.cycles.len() < CYCLES_PER_EDGE * state.edges.len()
                {
                    *work += 25;
                    let cycle = forest.close(from, step, to as usize, length);
                    if let Some(mut cycle) = cycle.filter(|cycle| cycle.length >= 3)
                        && forest.known.insert(signature(&cycle))
                    {
                        cycle.adjust(&mut state.edges);
                        state.cycles.push(cycle);
                    }
                }
            }
        }
    }
}

/// The same from whichever vertex, and in whichever direction, the cycle is walked.
fn signature(cycle: &Cycle) -> u64 {
    let scatter = |step: &Step| {
        let product = (2 * step.edge() as u64 + u64::from(step.differs()) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        product ^ (product >> 29)
    };
    cycle.steps().iter().map(scatter).fold(0, u64::wrapping_add)
}
