//! Elimination orders, and the tree decompositions that they give.

use std::collections::BTreeSet;
use std::ops::Range;

use arcwise_search::Work;

use super::network::Network;

/// A variable with more neighbours is not eliminated: neither a table nor a separator of that width is of use.
const MAX_DEGREE: usize = 48;
/// The work of ordering, after which the variables that are left stay.
const MAX_WORK: Work = 100_000_000;
/// A subtree with fewer variables joins its parent. It is searched sooner than looked up.
const LEAST_SUBTREE: usize = 4;

/// Some variables in the order of their elimination, each with the neighbours that it has by then.
pub struct Order {
    pub buckets: Vec<(usize, Vec<usize>)>,
    pub work: Work,
}

/// A tree of clusters. It gives the variables *places*, so that those of each subtree are consecutive.
pub struct Decomposition {
    /// The variable at each place.
    pub vars: Vec<usize>,
    /// The root comes first.
    pub clusters: Vec<Cluster>,
}

pub struct Cluster {
    /// The places of the variables that no ancestor has, and those together with all below.
    pub own: Range<usize>,
    pub subtree: Range<usize>,
    /// The variables, not places, that the subtree shares with the rest.
    pub separator: Vec<usize>,
    pub children: Vec<usize>,
}

impl Order {
    /// Takes the variable that adds the fewest edges first. Variables of formulas stay.
    pub fn min_fill(network: &Network) -> Order {
        let stays: Vec<bool> = network.vars().map(|var| network.has_formula_on(var)).collect();
        let neighbours = |var| if stays[var] { Vec::new() } else { network.neighbours(var) };
        // The lists of the variables that stay are not kept, so they all count as adjacent.
        let mut graph: Vec<Vec<usize>> = network.vars().map(neighbours).collect();
        let mut order = Order { buckets: Vec::new(), work: 0 };
        let mut is_near = vec![false; graph.len()];
        let mut rank = |graph: &[Vec<usize>], var: usize, work: &mut Work| {
            let near = Some(&graph[var]).filter(|near| near.len() <= MAX_DEGREE && !stays[var] && *work < MAX_WORK)?;
            near.iter().for_each(|&other| is_near[other] = true);
            let linked = |&other: &usize| graph[other].iter().filter(|&&third| is_near[third]).count();
            let missing = near.iter().filter(|&&other| !stays[other]).map(|other| near.len() - 1 - linked(other));
            let fill: usize = missing.sum();
            near.iter().for_each(|&other| is_near[other] = false);
            *work += near.iter().map(|&other| 10 + graph[other].len() as Work).sum::<Work>();
            Some((fill, network.cell_count(near), var))
        };
        let mut ranks: Vec<_> = network.vars().map(|var| rank(&graph, var, &mut order.work)).collect();
        let mut queue: BTreeSet<_> = ranks.iter().flatten().copied().collect();
        while let Some((.., var)) = queue.pop_first() {
            let near = std::mem::take(&mut graph[var]);
            for &other in near.iter().filter(|&&other| !stays[other]) {
                let list = &mut graph[other];
                list.extend(&near);
                list.retain(|&third| third != var && third != other);
                list.sort();
                list.dedup();
                order.work += 8 * list.len() as Work;
            }
            for &other in &near {
                ranks[other].map(|stale| queue.remove(&stale));
                ranks[other] = rank(&graph, other, &mut order.work);
                queue.extend(ranks[other]);
            }
            order.buckets.push((var, near));
        }
        order
    }

    /// The length of the table that each elimination leaves.
    pub fn cells(&self, network: &Network) -> impl Iterator<Item = u64> {
        self.buckets.iter().map(|(_, near)| network.cell_count(near))
    }
}

impl Decomposition {
    /// One cluster with every variable.
    pub fn trivial(network: &Network) -> Self {
        let root =
            Cluster { own: network.vars(), subtree: network.vars(), separator: Vec::new(), children: Vec::new() };
        Decomposition { vars: network.vars().collect(), clusters: vec![root] }
    }

    /// The tree of the buckets, merged wherever a separator would have more than so many tuples.
    pub fn new(network: &Network, order: &Order, max_tuples: u64) -> Self {
        let mut turn = vec![usize::MAX; network.vars().len()];
        order.buckets.iter().enumerate().for_each(|(at, (var, _))| turn[*var] = at);
        let parent = |near: &[usize]| near.iter().copied().min_by_key(|&other| turn[other]);
        let mut weight = vec![1; turn.len()];
        for (var, near) in &order.buckets {
            parent(near).into_iter().for_each(|parent| weight[parent] += weight[*var]);
        }
        // From the root down, each variable joins its parent's cluster or starts one.
        let mut home = vec![0; turn.len()];
        let mut tree = Decomposition::trivial(network);
        let mut has_heir = vec![false; turn.len()];
        for (var, near) in order.buckets.iter().rev() {
            let above = parent(near).map_or(0, |parent| home[parent]);
            let extends_bag = |&parent: &usize| {
                order.buckets.get(turn[parent]).is_some_and(|(_, bag)| bag.len() + 1 == near.len()) && !has_heir[parent]
            };
            let heir_of = parent(near).filter(extends_bag);
            heir_of.into_iter().for_each(|parent| has_heir[parent] = true);
            let is_first = near.is_empty() && order.buckets.len() == turn.len() && turn[*var] + 1 == turn.len();
            home[*var] = above;
            if heir_of.is_none() && !is_first && weight[*var] >= LEAST_SUBTREE && network.cell_count(near) <= max_tuples
            {
                home[*var] = tree.clusters.len();
                tree.clusters[above].children.push(home[*var]);
                tree.clusters.push(Cluster { own: 0..0, subtree: 0..0, separator: near.clone(), children: Vec::new() });
            }
        }
        tree.place(&home);
        tree
    }

    /// Numbers the variables, each cluster's before its children's.
    fn place(&mut self, home: &[usize]) {
        let mut members = vec![Vec::new(); self.clusters.len()];
        home.iter().enumerate().for_each(|(var, &cluster)| members[cluster].push(var));
        self.vars.clear();
        let mut waiting = vec![0];
        while let Some(at) = waiting.pop() {
            self.clusters[at].own = self.vars.len()..self.vars.len() + members[at].len();
            self.vars.extend(&members[at]);
            waiting.extend(self.clusters[at].children.iter().rev());
        }
        for at in (0..self.clusters.len()).rev() {
            let Cluster { own, children, .. } = &self.clusters[at];
            let end = children.last().map_or(own.end, |&last| self.clusters[last].subtree.end);
            self.clusters[at].subtree = own.start..end;
        }
    }
}
