//! The subtrees below a cluster: their search, and the records of what it showed.

use arcwise_search::Work;
use rustc_hash::FxHashMap;

use super::{Frame, TreeSearch};
use crate::decomposition::Decomposition;
use crate::network::{Cost, Index, Network};
use crate::soft_arcs::{FREE, SoftArcs, Unit};

/// What a record takes beside its values, with the map's spare capacity.
const RECORD_BYTES: i64 = 112;

/// A subtree pays for the functions that have one of its variables.
pub struct Subtree {
    /// The place and the number of values of each variable of the separator.
    separator: Vec<(usize, u64)>,
    /// The messages from its functions to the separator.
    border: Vec<(usize, u32)>,
    /// Its functions that belong to no subtree below.
    functions: Vec<usize>,
    /// By the rank of the separator's tuple.
    records: FxHashMap<u64, Record>,
    /// While it is closed.
    optimum: Option<Cost>,
}

struct Record {
    /// No assignment of the subtree costs less.
    lower: Cost,
    /// One that costs just that.
    best: Option<Box<[Index]>>,
}

impl Subtree {
    pub fn all<U: Unit, const N: usize>(
        network: &Network,
        tree: &Decomposition,
        arcs: &SoftArcs<U, N>,
    ) -> Vec<Subtree> {
        let (mut subtrees, mut home) = (Vec::new(), vec![0; tree.vars.len()]);
        for (at, cluster) in tree.clusters.iter().enumerate() {
            let separator: Vec<_> =
                cluster.separator.iter().map(|&var| (arcs.places[var], network.size(var) as u64)).collect();
            let border = separator.iter().flat_map(|&(place, _)| arcs.messages_from(&cluster.subtree, place)).collect();
            subtrees.push(Subtree {
                separator,
                border,
                functions: Vec::new(),
                records: FxHashMap::default(),
                optimum: None,
            });
            home[cluster.own.clone()].fill(at);
        }
        for (id, function) in network.functions.iter().enumerate() {
            if let Some(deepest) = function.scope.iter().map(|&var| arcs.places[var]).max() {
                subtrees[home[deepest]].functions.push(id);
            }
        }
        subtrees
    }

    /// The rank of the separator's tuple, once it has one.
    fn key<U: Unit, const N: usize>(&self, arcs: &SoftArcs<U, N>) -> Option<u64> {
        let digit = |place| Some(arcs.chosen(place)).filter(|&index| index != FREE).map(u64::from);
        self.separator.iter().try_fold(0, |key, &(place, size)| Some(key * size + digit(place)?))
    }
}

impl<U: Unit, const N: usize> TreeSearch<U, N> {
    fn contribution(&mut self, cluster: usize) -> i128 {
        self.arcs.contribution(self.tree.clusters[cluster].subtree.clone(), &self.subtrees[cluster].border)
    }

    /// Closes the children whose optimum is on record. Returns what the records of the others add to the bound, or
    /// `None` if that reaches `cutoff`.
    pub(super) fn recall(&mut self, cutoff: i128) -> Option<i128> {
        let (cluster, mut extra) = (self.frame().cluster, 0);
        for at in 0..self.tree.clusters[cluster].children.len() {
            let child = self.tree.clusters[cluster].children[at];
            let subtree = &self.subtrees[child];
            self.arcs.work += 30;
            let key = subtree.key(&self.arcs).filter(|_| subtree.optimum.is_none());
            match key.and_then(|key| subtree.records.get(&key)) {
                None => {}
                Some(&Record { lower, best: None }) => {
                    extra += (self.arcs.scale.units(lower) - self.contribution(child)).max(0)
                }
                Some(&Record { lower, best: Some(ref best) }) => {
                    self.values[self.tree.clusters[child].subtree.clone()].copy_from_slice(best);
                    self.close(child, lower);
                }
            }
        }
        (self.arcs.bound + extra < cutoff).then_some(extra)
    }

    /// With the cluster's own variables decided, starts the search of a child. If all are closed, it is at a leaf.
    pub(super) fn descend(&mut self, network: &Network, cutoff: i128) -> Option<()> {
        let children = &self.tree.clusters[self.frame().cluster].children;
        let Some(&child) = children.iter().find(|&&child| self.subtrees[child].optimum.is_none()) else {
            self.reach_leaf(network);
            return None;
        };
        let subtree = &self.subtrees[child];
        let lower = subtree.records.get(&subtree.key(&self.arcs)?).map(|record| record.lower);
        let (contribution, scale) = (self.contribution(child), self.arcs.scale);
        let others = self.recall(cutoff)? + self.arcs.bound
            - lower.map_or(contribution, |lower| contribution.max(scale.units(lower)));
        let lower = lower.unwrap_or(0);
        let (forks, closed) = (self.forks.len(), self.closed.len());
        self.frames.push(Frame {
            cluster: child,
            upper: scale.cost(cutoff - others),
            lower,
            best: None,
            forks,
            closed,
        });
        self.arcs.save(self.tree.clusters[child].subtree.clone());
        self.arcs.bound = contribution;
        Some(())
    }

    /// The bound is rounded, so the cost is taken from the network.
    fn reach_leaf(&mut self, network: &Network) {
        let depth = self.frames.len() - 1;
        let (frame, arcs) = (&mut self.frames[depth], &mut self.arcs);
        let (cluster, functions) = (&self.tree.clusters[frame.cluster], &self.subtrees[frame.cluster].functions);
        arcs.work += 10 * (cluster.subtree.len() + functions.len()) as Work;
        cluster.own.clone().for_each(|place| self.values[place] = arcs.chosen(place));
        let unary = cluster.own.clone().map(|place| network.unary[self.tree.vars[place]][arcs.chosen(place) as usize]);
        let own =
            functions.iter().map(|&id| network.cost_of(&network.functions[id], |var| arcs.chosen(arcs.places[var])));
        let below = cluster.children.iter().filter_map(|&child| self.subtrees[child].optimum);
        let constant = if depth == 0 { network.constant } else { 0 };
        let cost = unary.chain(own).chain(below).fold(constant, Cost::saturating_add);
        if cost < frame.upper {
            (frame.upper, frame.best) = (cost, Some(self.values[cluster.subtree.clone()].into()));
        }
    }

    /// Leaves a subtree that has been searched. False if it had nothing cheap enough, so that its parent fails.
    pub(super) fn finish_subtree(&mut self) -> bool {
        let Some(Frame { cluster, upper, best, .. }) = self.frames.pop() else { return false };
        let (is_solved, places) = (best.is_some(), self.tree.clusters[cluster].subtree.clone());
        if let Some(best) = &best {
            self.values[places].copy_from_slice(best);
            self.close(cluster, upper);
        }
        let subtree = &mut self.subtrees[cluster];
        if let Some(key) = subtree.key(&self.arcs).filter(|_| self.room > 0) {
            self.room -= best.as_deref().map_or(0, size_of_val) as i64;
            let is_new = subtree.records.insert(key, Record { lower: upper, best }).is_none();
            self.room -= if is_new { RECORD_BYTES } else { 0 };
        }
        is_solved
    }

    fn close(&mut self, cluster: usize, optimum: Cost) {
        let contribution = self.contribution(cluster);
        self.arcs.bound += self.arcs.scale.units(optimum) - contribution;
        self.arcs.retire(self.tree.clusters[cluster].subtree.clone());
        self.subtrees[cluster].optimum = Some(optimum);
        self.closed.push(cluster);
    }

    /// Undoes all but the first so many closings.
    pub(super) fn reopen(&mut self, kept: usize) {
        self.closed.drain(kept..).for_each(|cluster| self.subtrees[cluster].optimum = None);
    }
}
