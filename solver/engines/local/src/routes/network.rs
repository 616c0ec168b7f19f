//! What the moves need to know of a routing problem, laid out for speed.

use std::cell::Cell;
use std::rc::Rc;

use arcwise_presolve::routing::{Dimension, FORBIDDEN, Routing};
use arcwise_search::Work;
use arcwise_state::domain::Value;

/// The near neighbours that each node knows. More let a ruin reach further, and take longer to find.
const NEIGHBOURS: usize = 48;

pub struct Network {
    pub nodes: usize,
    /// Each starts a route, which ends at the next. They are in an order that allows those routes to be empty.
    pub depots: Vec<usize>,
    pub is_depot: Vec<bool>,
    pub customers: Vec<u32>,
    /// For each node, the nearest customers first.
    pub neighbours: Vec<Vec<u32>>,
    /// The length of a forbidden arc, which is more than that of any tour without one.
    pub forbidden: Value,
    /// The greatest length of another arc.
    pub longest: Value,
    /// What turns a tour's length into its arcs' cost. `None` if they cost nothing, and lengths only guide the moves.
    pub offset: Option<Value>,
    /// The work of making all this, until it is taken.
    pub work: Cell<Work>,
    /// The length of each arc, which is never negative: by where it starts, and by where it ends.
    outgoing: Vec<Value>,
    incoming: Vec<Value>,
    /// The positions of the dimensions that may bind.
    binding: Vec<usize>,
    routing: Rc<Routing>,
}

impl Network {
    /// `None` if no node restarts all the dimensions.
    pub fn new(routing: Rc<Routing>) -> Option<Network> {
        // 1. Measure the arcs.
        let nodes = routing.nodes;
        let (mut outgoing, offset) = lengths(&routing);
        let longest = outgoing.iter().copied().filter(|&length| length != FORBIDDEN).max()?;
        let forbidden =
            (longest + 1).checked_mul(nodes as Value).filter(|it| it.checked_mul(4 * nodes as Value).is_some())?;
        outgoing.iter_mut().for_each(|length| *length = forbidden.min(*length));
        let incoming: Vec<Value> = (0..nodes * nodes).map(|at| outgoing[at % nodes * nodes + at / nodes]).collect();

        // 2. Find the depots. A tour without dimensions starts at any node that it must visit.
        let binding: Vec<usize> =
            (0..routing.dimensions.len()).filter(|&at| routing.dimensions[at].may_bind(&routing.costs)).collect();
        let restarts = |node: usize, dimension: &Dimension| dimension.restarts[node].is_some();
        let mut is_depot: Vec<bool> =
            (0..nodes).map(|node| binding.iter().all(|&at| restarts(node, &routing.dimensions[at]))).collect();
        if binding.is_empty() {
            let rank = |&node: &usize| {
                (routing.cost(node, node) != FORBIDDEN, !routing.dimensions.iter().all(|it| restarts(node, it)))
            };
            let first = (0..nodes).min_by_key(rank)?;
            is_depot = (0..nodes).map(|node| node == first).collect();
        }
        let customers: Vec<u32> = (0..nodes as u32).filter(|&node| !is_depot[node as usize]).collect();
        customers.first()?;

        // 3. List the neighbours.
        let nearest = |node: usize| {
            let distance = |&other: &u32| {
                (outgoing[node * nodes + other as usize].min(incoming[node * nodes + other as usize]), other)
            };
            let mut others: Vec<u32> = customers.iter().copied().filter(|&other| other as usize != node).collect();
            if others.len() > NEIGHBOURS {
                others.select_nth_unstable_by_key(NEIGHBOURS, distance);
                others.truncate(NEIGHBOURS);
            }
            others.sort_unstable_by_key(distance);
            others
        };
        let neighbours = (0..nodes).map(nearest).collect();
        let work = Cell::new(routing.work + 30 * (nodes * nodes) as Work);
        let depots = Vec::new();
        let mut network = Network {
            nodes,
            depots,
            is_depot,
            customers,
            neighbours,
            forbidden,
            longest,
            offset,
            work,
            outgoing,
            incoming,
            binding,
            routing,
        };
        network.depots = network.ordered_depots()?;
        Some(network)
    }

    /// Follows each depot by the one that makes the best empty route.
    fn ordered_depots(&self) -> Option<Vec<usize>> {
        let mut left: Vec<usize> = (0..self.nodes).filter(|&node| self.is_depot[node]).collect();
        let mut depots = vec![*left.first()?];
        left.remove(0);
        while let Some(&from) = depots.last().filter(|_| !left.is_empty()) {
            let rank = |&at: &usize| (!self.routing.may_follow(from, left[at]), self.length(from, left[at]));
            depots.push(left.remove((0..left.len()).min_by_key(rank)?));
        }
        Some(depots)
    }

    #[inline(always)]
    pub fn length(&self, from: usize, to: usize) -> Value {
        self.outgoing[from * self.nodes + to]
    }

    /// The lengths of the arcs into a node, and of those out of it.
    #[inline(always)]
    pub fn lengths_at(&self, node: usize) -> [&[Value]; 2] {
        [&self.incoming, &self.outgoing].map(|lengths| &lengths[node * self.nodes..][..self.nodes])
    }

    /// Those that may bind.
    #[inline(always)]
    pub fn dimensions(&self) -> impl ExactSizeIterator<Item = &Dimension> {
        self.binding.iter().map(|&at| &self.routing.dimensions[at])
    }

    /// Whether all that counts is the length of a tour through every node, and that is the same both ways.
    pub fn is_plain_tour(&self) -> bool {
        let visits_all = (0..self.nodes).all(|node| self.length(node, node) == self.forbidden);
        self.binding.is_empty() && self.offset.is_some() && visits_all && self.outgoing == self.incoming
    }
}

/// The costs above the least. Where the cost lies in other terms alone, the transits that vary most are the best guide.
fn lengths(routing: &Routing) -> (Vec<Value>, Option<Value>) {
    let allowed = || routing.costs.iter().copied().filter(|&cost| cost != FORBIDDEN);
    let least = allowed().min().unwrap_or(0);
    let variety = |dimension: &&Dimension| {
        let changes = |from: usize| {
            (1..routing.nodes)
                .filter(|&to| dimension.transit(from, to).max(0) != dimension.transit(from, to - 1).max(0))
                .count()
        };
        let changes_into = |to: usize| {
            (1..routing.nodes)
                .filter(|&from| dimension.transit(from, to).max(0) != dimension.transit(from - 1, to).max(0))
                .count()
        };
        (0..routing.nodes).map(changes).sum::<usize>().min((0..routing.nodes).map(changes_into).sum())
    };
    let guide = routing.dimensions.iter().filter(|_| allowed().all(|cost| cost == 0)).max_by_key(variety);
    let length = |(arc, &cost): (usize, &Value)| match guide {
        _ if cost == FORBIDDEN => FORBIDDEN,
        Some(dimension) => dimension.transit(arc / routing.nodes, arc % routing.nodes).max(0),
        None => cost - least,
    };
    (routing.costs.iter().enumerate().map(length).collect(), guide.is_none().then_some(least * routing.nodes as Value))
}
