//! Routes as linked nodes, with what it takes to price an insertion in constant time (Vidal et al., 2013).
//!
//! A quantity that would miss a window is taken back to its end, and what that takes is the route's *excess* (Nagata et
//! al., 2010, who call it time warp). So every plan has a price, and one without excess is feasible.

use std::rc::Rc;

use arcwise_search::Work;
use arcwise_state::domain::Value;

use super::network::Network;

/// The route of a node that is left out.
pub const OUT: u32 = u32::MAX;

pub struct Plan {
    pub network: Rc<Network>,
    pub next: Vec<u32>,
    pub previous: Vec<u32>,
    /// For each node, the depot that starts its route.
    pub route: Vec<u32>,
    /// The length of the arc out of each node, and of all those.
    pub lengths: Vec<Value>,
    pub length: Value,
    /// For each dimension.
    pub excess: Vec<Value>,
    pub work: Work,
    /// For each node, one for each dimension.
    stops: Vec<Stop>,
    /// Each change since the last commit, as a node with its old successor and route; and the routes that they touch.
    journal: Vec<[u32; 3]>,
    touched: Vec<u32>,
}

/// A dimension at a node.
#[derive(Clone, Copy, Default)]
struct Stop {
    /// The least that can leave it, and the excess up to here.
    departure: Value,
    before: Value,
    /// The most that can arrive without adding to the excess from here on, and that excess.
    latest: Value,
    after: Value,
    /// At a depot, the excess of the route that it starts.
    excess: Value,
}

impl Plan {
    /// Empty routes, with every customer left out.
    pub fn new(network: Rc<Network>) -> Plan {
        let (nodes, dimensions) = (network.nodes, network.dimensions().len());
        let mut next: Vec<u32> = (0..nodes as u32).collect();
        let depots = &network.depots;
        (0..depots.len()).for_each(|at| next[depots[at]] = depots[(at + 1) % depots.len()] as u32);
        let mut plan = Plan {
            next: Vec::new(),
            previous: vec![0; nodes],
            route: Vec::new(),
            lengths: Vec::new(),
            length: 0,
            excess: vec![0; dimensions],
            work: 0,
            stops: vec![Stop::default(); nodes * dimensions],
            journal: Vec::new(),
            touched: Vec::new(),
            network,
        };
        plan.load(&next);
        plan
    }

    /// Takes up a tour that passes every depot.
    pub fn load(&mut self, next: &[u32]) {
        let network = self.network.clone();
        self.next = next.to_vec();
        self.lengths = (0..next.len()).map(|node| network.length(node, next[node] as usize)).collect();
        self.length = self.lengths.iter().sum();
        self.route = vec![OUT; next.len()];
        (0..).zip(next).for_each(|(node, &next)| self.previous[next as usize] = node);
        for &depot in &network.depots {
            let mut node = depot;
            while self.route[node] == OUT && (node == depot || !network.is_depot[node]) {
                self.route[node] = depot as u32;
                node = next[node] as usize;
            }
            for (at, dimension) in network.dimensions().enumerate() {
                let stop = &mut self.stops[depot * self.excess.len() + at];
                (stop.departure, stop.latest) = (dimension.restarts[depot].unwrap_or(0), dimension.windows[depot].1);
            }
        }
        network.depots.iter().for_each(|&depot| self.refresh(depot));
        self.commit();
        self.work += 20 * next.len() as Work;
    }

    pub fn is_feasible(&self) -> bool {
        self.length < self.network.forbidden && self.excess.iter().all(|&excess| excess == 0)
    }

    /// Leaves a customer out. Its route must be refreshed before the next insertion is priced.
    pub fn remove(&mut self, node: usize) {
        let (previous, route) = (self.previous[node] as usize, self.route[node]);
        self.link(previous, self.next[node], route);
        self.link(node, node as u32, OUT);
        self.touch(route);
    }

    /// Puts a customer that is left out after another node.
    pub fn insert(&mut self, node: usize, previous: usize) {
        let route = self.route[previous];
        self.link(node, self.next[previous], route);
        self.link(previous, node as u32, route);
        self.touch(route);
        if !self.excess.is_empty() {
            self.forwards(node);
            self.backwards(node);
        }
    }

    /// What that insertion would add to the excess, with a price for each dimension.
    #[inline(always)]
    pub fn added_excess(&self, node: usize, previous: usize, prices: &[f64]) -> f64 {
        let (next, route, count) = (self.next[previous] as usize, self.route[previous] as usize, prices.len());
        let mut total = 0.0;
        for (at, dimension) in self.network.dimensions().enumerate() {
            let (from, to) = (&self.stops[previous * count + at], &self.stops[next * count + at]);
            let (arrival, (low, high)) = (from.departure + dimension.transit(previous, node), dimension.windows[node]);
            let departure = dimension.restarts[node].unwrap_or(arrival.max(low).min(high));
            let late = (arrival - high).max(0) + (departure + dimension.transit(node, next) - to.latest).max(0);
            total += prices[at] * (from.before + late + to.after - self.stops[route * count + at].excess) as f64;
        }
        total
    }

    pub fn has_touched(&self, route: u32) -> bool {
        self.touched.contains(&route)
    }

    /// Brings the routes that have changed up to date.
    pub fn refresh_touched(&mut self) {
        (0..self.touched.len()).for_each(|at| self.refresh(self.touched[at] as usize));
    }

    pub fn commit(&mut self) {
        self.journal.clear();
        self.touched.clear();
    }

    /// Returns to the last commit.
    pub fn undo(&mut self) {
        let mut journal = std::mem::take(&mut self.journal);
        journal.iter().rev().for_each(|&[node, next, route]| self.set(node as usize, next, route));
        journal.drain(..).for_each(|[node, ..]| self.previous[self.next[node as usize] as usize] = node);
        self.journal = journal;
        self.refresh_touched();
        self.touched.clear();
    }

    fn touch(&mut self, route: u32) {
        if !self.has_touched(route) {
            self.touched.push(route);
        }
    }

    #[inline]
    fn link(&mut self, node: usize, next: u32, route: u32) {
        self.journal.push([node as u32, self.next[node], self.route[node]]);
        self.set(node, next, route);
    }

    #[inline]
    fn set(&mut self, node: usize, next: u32, route: u32) {
        let length = self.network.length(node, next as usize);
        self.length += length - std::mem::replace(&mut self.lengths[node], length);
        (self.next[node], self.route[node], self.previous[next as usize]) = (next, route, node as u32);
        self.work += 10;
    }

    fn refresh(&mut self, depot: usize) {
        if !self.excess.is_empty() {
            let end = self.forwards(self.next[depot] as usize);
            self.backwards(self.previous[end] as usize);
        }
    }

    /// Works out the departures from a node to the end of its route, and the route's excess. Returns that end.
    fn forwards(&mut self, first: usize) -> usize {
        let (count, start, mut end) = (self.excess.len(), self.previous[first] as usize, first);
        for (at, dimension) in self.network.dimensions().enumerate() {
            let Stop { mut departure, mut before, .. } = self.stops[start * count + at];
            let (mut previous, mut node) = (start, first);
            loop {
                let (arrival, (low, high)) = (departure + dimension.transit(previous, node), dimension.windows[node]);
                before += (arrival - high).max(0);
                self.work += 5;
                if self.network.is_depot[node] {
                    break;
                }
                departure = dimension.restarts[node].unwrap_or(arrival.max(low).min(high));
                let stop = &mut self.stops[node * count + at];
                (stop.departure, stop.before) = (departure, before);
                (previous, node) = (node, self.next[node] as usize);
            }
            let route = &mut self.stops[self.route[start] as usize * count + at];
            self.excess[at] += before - std::mem::replace(&mut route.excess, before);
            end = node;
        }
        end
    }

    /// Works out the latest arrivals from a node back to the start of its route.
    fn backwards(&mut self, last: usize) {
        let count = self.excess.len();
        for (at, dimension) in self.network.dimensions().enumerate() {
            let (mut node, mut next) = (last, self.next[last] as usize);
            let Stop { mut latest, mut after, .. } = self.stops[next * count + at];
            while !self.network.is_depot[node] {
                let (limit, (low, high)) = (latest - dimension.transit(node, next), dimension.windows[node]);
                after += (dimension.restarts[node].unwrap_or(low) - limit).max(0);
                latest = if dimension.restarts[node].is_some() { high } else { limit.max(low).min(high) };
                let stop = &mut self.stops[node * count + at];
                (stop.latest, stop.after) = (latest, after);
                (next, node) = (node, self.previous[node] as usize);
                self.work += 5;
            }
        }
    }
}
