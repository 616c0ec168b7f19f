//! Puts customers back one by one, each where it costs least.

use arcwise_state::domain::Value;

use super::network::Network;
use super::plan::{OUT, Plan};
use crate::random::Random;

/// One in so many of the best places is overlooked, so that the same ruin is not always mended alike.
const BLINK: usize = 100;
/// With more nodes than this, a customer is tried only beside so many of its neighbours and at the depots.
const MAX_SCANNED: usize = 200;
const NEAR: usize = 24;

pub struct Recreator {
    /// Each is a key for each node, by which customers may take their turns.
    orders: Vec<Vec<Value>>,
}

/// The node to follow that is best so far, and what that adds.
struct Best {
    previous: Option<usize>,
    cost: f64,
}

impl Recreator {
    /// Far customers first, near ones first, and by each dimension the heavy ones or those with narrow windows first.
    pub fn new(network: &Network) -> Recreator {
        let by = |key: &dyn Fn(usize) -> Value| (0..network.nodes).map(key).collect::<Vec<Value>>();
        let remoteness =
            |node: usize| network.depots.iter().map(|&depot| network.length(depot, node)).min().unwrap_or(0);
        let mut orders = vec![by(&|node| -remoteness(node)), by(&remoteness)];
        for dimension in network.dimensions() {
            let weight = |node: usize| {
                let Some(other) = network.neighbours[node].first().map(|&other| other as usize) else { return 0 };
                let either = [(node, other), (other, node)].map(|(from, to)| dimension.transit(from, to));
                let spread = |of: &dyn Fn(usize) -> Value| {
                    network.neighbours[node].iter().any(|&it| of(it as usize) != of(other))
                };
                if spread(&|to| dimension.transit(node, to)) { either[1] } else { either[0] }
            };
            orders.push(by(&|node| dimension.windows[node].1 - dimension.windows[node].0 - weight(node)));
        }
        Recreator { orders }
    }

    /// The first time, the customers that are hardest to place go first.
    pub fn construct(&self, plan: &mut Plan, prices: &[f64], random: &mut Random) {
        let (mut customers, keys) = (plan.network.customers.clone(), &self.orders[self.orders.len().min(3) - 1]);
        customers.sort_by_key(|&node| keys[node as usize]);
        customers.into_iter().for_each(|node| place(plan, node as usize, true, prices, random));
    }

    pub fn recreate(&self, plan: &mut Plan, removed: &mut [u32], prices: &[f64], random: &mut Random) {
        match self.orders.get(random.below(self.orders.len() + 2)) {
            Some(keys) => removed.sort_unstable_by_key(|&node| (keys[node as usize], node)),
            None => (1..removed.len()).for_each(|last| removed.swap(last, random.below(last + 1))),
        }
        let scans_all = plan.network.nodes <= MAX_SCANNED;
        removed.iter().for_each(|&node| place(plan, node as usize, scans_all, prices, random));
    }
}

/// Inserts a customer, unless leaving it out is cheaper.
fn place(plan: &mut Plan, node: usize, scans_all: bool, prices: &[f64], random: &mut Random) {
    let network = &*plan.network;
    let [incoming, outgoing] = network.lengths_at(node);
    let (mut best, mut work) = (Best { previous: None, cost: plan.lengths[node] as f64 }, 30);
    let mut consider = |previous: usize, best: &mut Best| {
        let detour = (incoming[previous] + outgoing[plan.next[previous] as usize] - plan.lengths[previous]) as f64;
        if detour < best.cost && plan.route[previous] != OUT {
            let cost = detour + plan.added_excess(node, previous, prices);
            work += 6 + 7 * prices.len() as u64;
            if cost < best.cost && (best.previous.is_none() || !random.one_in(BLINK)) {
                *best = Best { previous: Some(previous), cost };
            }
        }
    };

    // The nearest places come first, since a good one spares the pricing of most others.
    let near = network.neighbours[node].iter().take(if scans_all { NEAR / 8 } else { NEAR });
    let ends = network.depots.iter().filter(|_| !scans_all).copied();
    let mut tried = 0;
    for other in near.map(|&other| other as usize).chain(ends) {
        consider(other, &mut best);
        consider(plan.previous[other] as usize, &mut best);
        tried += 4;
    }
    if scans_all
        || best.previous.is_none_or(|previous| plan.added_excess(node, previous, prices) > 0.0)
            && plan.excess.iter().any(|&it| it > 0)
    {
        (0..network.nodes).for_each(|previous| consider(previous, &mut best));
        tried += network.nodes as u64;
    }
    plan.work += work + 3 * tried / 2;
    best.previous.inspect(|&previous| plan.insert(node, previous));
}
