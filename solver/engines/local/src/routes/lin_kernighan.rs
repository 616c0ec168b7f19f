//! Iterated Lin-Kernighan for a plain symmetric tour: chains of 2-opt moves between near neighbours, and a double bridge
//! as the kick (Lin and Kernighan, 1973; Martin, Otto and Felten, 1991).

use std::rc::Rc;

use arcwise_search::Work;
use arcwise_state::domain::Value;

use super::network::Network;
use super::referee::Referee;
use crate::containers::IndexSet;
use crate::random::Random;

/// How many neighbours are tried at each depth of a chain: better optima, or more kicks.
const BREADTHS: [usize; 10] = [5, 3, 2, 1, 1, 1, 1, 1, 1, 1];
/// The most nodes in each of the two segments that a kick swaps. Longer ones change more, and take longer to mend.
const MAX_SEGMENT: usize = 50;
/// After so many kicks for each node without a gain, a worse tour is accepted.
const PATIENCE: usize = 10;

pub struct LinKernighan {
    network: Rc<Network>,
    random: Random,
    tour: Vec<u32>,
    positions: Vec<usize>,
    length: Value,
    /// The nodes from which a chain may gain.
    active: IndexSet,
    /// The reversals since the last kick, by first position and size; and the length before it.
    reversals: Vec<(usize, usize)>,
    length_before: Value,
    /// The edges that the present chain has added.
    added: Vec<[usize; 2]>,
    fruitless: usize,
    work: Work,
}

impl LinKernighan {
    pub fn new(network: Rc<Network>, next: &[u32], random: Random) -> Self {
        // Where forbidden arcs have kept a node out of the first tour, it comes last.
        let first = network.depots[0] as u32;
        let mut tour: Vec<u32> =
            std::iter::successors(Some(first), |&node| Some(next[node as usize]).filter(|&it| it != first)).collect();
        tour.extend((0..next.len() as u32).filter(|&node| node != first && next[node as usize] == node));
        let (mut positions, mut active) = (vec![0; tour.len()], IndexSet::new(tour.len()));
        tour.iter().enumerate().for_each(|(at, &node)| positions[node as usize] = at);
        (0..tour.len()).for_each(|node| active.insert(node));
        let length =
            (0..tour.len()).map(|at| network.length(tour[at] as usize, tour[(at + 1) % tour.len()] as usize)).sum();
        let (reversals, added) = Default::default();
        LinKernighan {
            network,
            random,
            tour,
            positions,
            length,
            active,
            reversals,
            length_before: Value::MAX,
            added,
            fruitless: 0,
            work: 0,
        }
    }

    /// Works for about `budget`, shows its local optima to the referee, and returns its own work.
    pub fn advance(&mut self, budget: Work, referee: &mut Referee) -> Work {
        while self.work < budget {
            match self.active.pop() {
                Some(node) => self.improve(node),
                None => {
                    self.settle(referee);
                    self.kick();
                }
            }
        }
        std::mem::take(&mut self.work)
    }

    /// Keeps a local optimum, or returns to the last one.
    fn settle(&mut self, referee: &mut Referee) {
        self.fruitless = if self.length < self.length_before { 0 } else { self.fruitless + 1 };
        if self.fruitless == 0 && self.length < self.network.forbidden {
            let next: Vec<u32> = (0..self.tour.len()).map(|node| self.neighbour(node, true) as u32).collect();
            referee.propose(&next, self.length + self.network.offset.unwrap_or(0));
            self.work += 3 * next.len() as Work;
        }
        if self.length > self.length_before && self.fruitless < PATIENCE * self.tour.len() {
            self.undo_to(0);
            self.length = self.length_before;
        } else if self.length > self.length_before {
            self.fruitless = 0;
        }
        self.reversals.clear();
        self.length_before = self.length;
    }

    /// Swaps two segments that follow each other.
    fn kick(&mut self) {
        let (nodes, start) = (self.tour.len(), self.random.below(self.tour.len()));
        let [first, second] = [(); 2].map(|()| 1 + self.random.below(MAX_SEGMENT.min(nodes / 2 - 1)));
        let at = |offset: usize| self.tour[(start + offset) % nodes] as usize;
        let [a, b, c, d, e, f] = [0, 1, first, first + 1, first + second, first + second + 1].map(at);
        let lengths =
            |edges: [[usize; 2]; 3]| edges.iter().map(|&[from, to]| self.network.length(from, to)).sum::<Value>();
        self.length += lengths([[a, d], [e, b], [c, f]]) - lengths([[a, b], [c, d], [e, f]]);
        for (offset, size) in [(1, first), (1 + first, second), (1, first + second)] {
            self.reverse((start + offset) % nodes, size);
        }
        [a, b, c, d, e, f].into_iter().for_each(|node| self.active.insert(node));
    }

    fn improve(&mut self, base: usize) {
        for end in [true, false].map(|is_forward| self.neighbour(base, is_forward)) {
            self.added.clear();
            if let Some(gain) = self.extend(base, end, self.network.length(base, end)) {
                self.length -= gain;
                return self.active.insert(base);
            }
        }
    }

    /// Goes on with a chain that has gained so much once the edge from `base` to `end` is gone. Returns the gain of
    /// the closed tour, or leaves the tour as it was.
    fn extend(&mut self, base: usize, end: usize, gain: Value) -> Option<Value> {
        let network = self.network.clone();
        let mut breadth = *BREADTHS.get(self.added.len())?;
        for &near in &network.neighbours[end] {
            let (near, is_forward) = (near as usize, self.neighbour(base, true) == end);
            let open_gain = Some(gain - network.length(end, near)).filter(|&gain| gain > 0 && breadth > 0)?;
            let freed = self.neighbour(near, !is_forward);
            self.work += 20;
            if near == base || freed == end || self.added.iter().any(|it| it.contains(&near) && it.contains(&freed)) {
                continue;
            }
            breadth -= 1;
            let kept = self.reversals.len();
            if is_forward {
                self.reverse_path(end, freed)
            } else {
                self.reverse_path(freed, end)
            }
            self.added.push([end, near]);
            let open_gain = open_gain + network.length(near, freed);
            let closed = Some(open_gain - network.length(freed, base)).filter(|&gain| gain > 0);
            if let Some(gain) = closed.or_else(|| self.extend(base, freed, open_gain)) {
                [end, near, freed].into_iter().for_each(|node| self.active.insert(node));
                return Some(gain);
            }
            self.added.pop();
            self.undo_to(kept);
        }
        None
    }

    #[inline(always)]
    fn neighbour(&self, node: usize, is_forward: bool) -> usize {
        let at = self.positions[node] + if is_forward { 1 } else { self.tour.len() - 1 };
        self.tour[if at < self.tour.len() { at } else { at - self.tour.len() }] as usize
    }

    /// Reverses the path from one node forwards to another, or else the rest, which gives the same edges.
    fn reverse_path(&mut self, from: usize, to: usize) {
        let (nodes, first, last) = (self.tour.len(), self.positions[from], self.positions[to]);
        let size = (last + nodes - first) % nodes + 1;
        if 2 * size <= nodes { self.reverse(first, size) } else { self.reverse((last + 1) % nodes, nodes - size) }
    }

    fn reverse(&mut self, first: usize, size: usize) {
        let nodes = self.tour.len();
        let (mut low, mut high) = (first, (first + size + nodes - 1) % nodes);
        for _ in 0..size / 2 {
            self.tour.swap(low, high);
            (self.positions[self.tour[low] as usize], self.positions[self.tour[high] as usize]) = (low, high);
            (low, high) = (if low + 1 == nodes { 0 } else { low + 1 }, high.checked_sub(1).unwrap_or(nodes - 1));
        }
        self.reversals.push((first, size));
        self.work += 20 + size as Work;
    }

    fn undo_to(&mut self, kept: usize) {
        while self.reversals.len() > kept
            && let Some((first, size)) = self.reversals.pop()
        {
            self.reverse(first, size);
            self.reversals.pop();
        }
    }
}
