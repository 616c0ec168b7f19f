//! Puts customers back one by one, each where it costs least.

use std::rc::Rc;

use arcwise_state::domain::Value;

use super::network::Network;
use super::plan::{OUT, Plan};
use crate::random::Random;

/// One in so many of the best places is overlooked, so that the same ruin is not always mended alike.
const BLINK: usize = 100;
/// So many where the side may want another place than the shortest.
const BLIND_BLINK: usize = 2;
/// What a unit of excess costs at first, beside the longest arc. It is so much that a first plan has none if it can.
const FIRST_PRICE: f64 = 4.0;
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
    /// Far customers first, or near ones. For each dimension, those that are heavy or have narrow windows first, or those
    /// whose windows close first.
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
            let closings = by(&|node| dimension.windows[node].1);
            if network.customers.iter().any(|&node| closings[node as usize] != closings[network.customers[0] as usize])
            {
                orders.push(closings);
            }
        }
        Recreator { orders }
    }

    /// Tries one order after another until it has a feasible plan, or else takes that with the least excess.
    pub fn construct(&self, network: &Rc<Network>, random: &mut Random) -> Plan {
        let prices = vec![FIRST_PRICE * (1.0 + network.longest as f64); network.dimensions().len()];
        let (mut best, mut customers) = (Plan::new(network.clone()), network.customers.clone());
        for (attempt, keys) in self.orders.iter().cycle().skip(2).take(self.orders.len()).enumerate() {
            let mut plan = Plan::new(network.clone());
            customers.sort_by_key(|&node| keys[node as usize]);
            customers
                .iter()
                .for_each(|&node| place(&mut plan, node as usize, true, &prices, u32::MAX as usize, random));
            plan.commit();
            let work = best.work + plan.work;
            if attempt == 0 || plan.excess.iter().sum::<Value>() < best.excess.iter().sum() {
                best = plan;
            }
            best.work = work;
            if best.excess.iter().all(|&excess| excess == 0) {
                break;
            }
        }
        best
    }

    pub fn recreate(&self, plan: &mut Plan, removed: &mut [u32], prices: &[f64], is_blind: bool, random: &mut Random) {
        match self.orders.get(random.below(self.orders.len() + 2)) {
            Some(keys) => removed.sort_unstable_by_key(|&node| (keys[node as usize], node)),
            None => (1..removed.len()).for_each(|last| removed.swap(last, random.below(last + 1))),
        }
        let (scans_all, blink) = (plan.network.nodes <= MAX_SCANNED, if is_blind { BLIND_BLINK } else { BLINK });
        removed.iter().for_each(|&node| place(plan, node as usize, scans_all, prices, blink, random));
    }
}

/// Inserts a customer, unless leaving it out is cheaper.
fn place(plan: &mut Plan, node: usize, scans_all: bool, prices: &[f64], blink: usize, random: &mut Random) {
    let network = &*plan.network;
    let [incoming, outgoing] = network.lengths_at(node);
    let absence = if plan.lengths[node] == network.forbidden { f64::INFINITY } else { plan.lengths[node] as f64 };
    let (mut best, mut work) = (Best { previous: None, cost: absence }, 30);
    let mut consider = |previous: usize, best: &mut Best| {
        let detour = (incoming[previous] + outgoing[plan.next[previous] as usize] - plan.lengths[previous]) as f64;
        if detour < best.cost && plan.route[previous] != OUT {
            let cost = detour + plan.added_excess(node, previous, prices);
            work += 6 + 7 * prices.len() as u64;
            if cost < best.cost && !random.one_in(blink) {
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
