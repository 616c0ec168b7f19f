//! Sorts the differences that arcs imply into *dimensions*: quantities that pass along a tour, such as a load or a time.

use arcwise_state::domain::{Domain, Value, Var};
use rustc_hash::FxHashMap;

use super::consequences::Difference;
use super::sequence::Arcs;
use super::{FORBIDDEN, MAX_MAGNITUDE};
use crate::partition::Partition;

/// The transit of an arc that passes nothing on. It is so low that it never binds.
const UNLINKED: Value = -4 * MAX_MAGNITUDE;
/// Each takes a matrix, and time in every move. Constraints of further ones are still judged.
const MAX_DIMENSIONS: usize = 12;

/// A quantity arrives at each node within a window, and at the next with the arc's transit added, or more.
///
/// One that must fall along the tour is negated. An equation is a rising dimension and a falling one.
pub struct Dimension {
    pub windows: Vec<(Value, Value)>,
    /// What leaves each node, where that does not depend on what arrives, as at a depot.
    pub restarts: Vec<Option<Value>>,
    /// A square matrix.
    transits: Vec<Value>,
    is_negated: bool,
    /// The variables for what arrives at each node, and for what leaves it. One that is missing counts as 0.
    arrivals: Vec<Option<Var>>,
    departures: Vec<Option<Var>>,
}

/// A difference as the transit of an arc.
struct Link {
    arc: [usize; 2],
    is_negated: bool,
    departure: Option<Var>,
    arrival: Option<Var>,
    transit: Value,
}

pub fn find(arcs: &Arcs) -> Vec<Dimension> {
    // 1. A variable belongs to the one node that all its arcs have in common.
    const ANY: [u32; 2] = [u32::MAX - 1; 2];
    const NOBODY: u32 = u32::MAX;
    let mut owners = vec![ANY; arcs.domains.len()];
    for (arc, difference) in &arcs.differences {
        for var in [difference.high, difference.low].into_iter().flatten() {
            let owner = &mut owners[var.position()];
            *owner =
                if *owner == ANY { *arc } else { owner.map(|node| if arc.contains(&node) { node } else { NOBODY }) };
        }
    }
    let owner = |var: Var| Some(owners[var.position()]).filter(|it| it.contains(&NOBODY)).map(|[a, b]| a.min(b));
    let links = || arcs.differences.iter().filter_map(|&(arc, difference)| link(arc, difference, owner));

    // 2. Variables that arcs link are of one kind. Those that no arc links share a kind while they have different nodes.
    let mut kinds = Partition::new(arcs.domains.len());
    let (mut is_linked, mut loners) = (vec![false; arcs.domains.len()], vec![None; arcs.nodes]);
    for (a, b) in links().filter_map(|link| link.departure.zip(link.arrival)) {
        kinds.join(a.position(), b.position());
        (is_linked[a.position()], is_linked[b.position()]) = (true, true);
    }
    let mut first_loner = None;
    for var in links().filter_map(|link| link.departure.or(link.arrival)).filter(|var| !is_linked[var.position()]) {
        if owner(var).is_some_and(|node| *loners[node as usize].get_or_insert(var) == var) {
            kinds.join(*first_loner.get_or_insert(var.position()), var.position());
        }
    }

    // 3. Give each node of each dimension its variables.
    let (mut dimensions, mut places) = (Vec::<Dimension>::new(), FxHashMap::default());
    let mut place_of = |link: &Link, dimensions: &mut Vec<Dimension>| {
        let key = (kinds.find(link.departure.or(link.arrival)?.position()), link.is_negated);
        if !places.contains_key(&key) && dimensions.len() < MAX_DIMENSIONS {
            places.insert(key, dimensions.len());
            dimensions.push(Dimension::new(arcs.nodes, link.is_negated));
        }
        places.get(&key).copied()
    };
    for link in links() {
        let Some(at) = place_of(&link, &mut dimensions) else { continue };
        let (Dimension { arrivals, departures, .. }, [from, to]) = (&mut dimensions[at], link.arc);
        (departures[from], arrivals[to]) = (departures[from].or(link.departure), arrivals[to].or(link.arrival));
    }

    // 4. Fill in the transits that are about those variables.
    for link in links() {
        let Some(at) = place_of(&link, &mut dimensions) else { continue };
        let (dimension, [from, to]) = (&mut dimensions[at], link.arc);
        if dimension.departures[from] == link.departure && dimension.arrivals[to] == link.arrival {
            let transit = &mut dimension.transits[from * arcs.nodes + to];
            *transit = link.transit.max(*transit);
        }
    }
    dimensions.iter_mut().for_each(|dimension| dimension.set_windows(&arcs.domains));
    dimensions
}

/// `None` unless its variables belong to different ends of the arc.
fn link(
    [from, to]: [u32; 2],
    Difference { high, low, gap }: Difference,
    owner: impl Fn(Var) -> Option<u32>,
) -> Option<Link> {
    let is_at = |var: Option<Var>, node: u32| var.is_none_or(|var| owner(var) == Some(node));
    let is_negated = !(is_at(high, to) && is_at(low, from));
    let (departure, arrival) = if is_negated { (high, low) } else { (low, high) };
    let arc = [from as usize, to as usize];
    (is_at(departure, from) && is_at(arrival, to)).then_some(Link { arc, is_negated, departure, arrival, transit: gap })
}

impl Dimension {
    fn new(nodes: usize, is_negated: bool) -> Dimension {
        let (windows, restarts, transits) = (Vec::new(), Vec::new(), vec![UNLINKED; nodes * nodes]);
        Dimension {
            windows,
            restarts,
            transits,
            is_negated,
            arrivals: vec![None; nodes],
            departures: vec![None; nodes],
        }
    }

    fn set_windows(&mut self, domains: &[Domain]) {
        let window = |var: Option<Var>| {
            let (min, max) = var.map_or((0, 0), |var| domains[var.position()].bounds());
            if self.is_negated { (-max, -min) } else { (min, max) }
        };
        for (&arrival, &departure) in self.arrivals.iter().zip(&self.departures) {
            self.windows.push(window(arrival));
            self.restarts.push((departure.is_none() || departure != arrival).then(|| window(departure).0));
        }
    }

    #[inline]
    pub fn transit(&self, from: usize, to: usize) -> Value {
        self.transits[from * self.windows.len() + to]
    }

    /// Whether a tour of arcs that have these costs can ever miss a window.
    pub fn may_bind(&self, costs: &[Value]) -> bool {
        let nodes = self.windows.len();
        let is_late = |arc: usize| {
            let (from, to) = (arc / nodes, arc % nodes);
            self.restarts[from].unwrap_or(self.windows[from].1) + self.transits[arc] > self.windows[to].1
        };
        (0..costs.len()).any(|arc| costs[arc] != FORBIDDEN && is_late(arc))
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> + Clone {
        self.arrivals.iter().chain(&self.departures).flatten().copied()
    }

    /// Raises each variable to the least value of its domain that the arcs of the tour allow.
    pub(super) fn raise(&self, tour: &[usize], domains: &[Domain], values: &mut [Value]) {
        let mut pass = |arc: &[usize]| {
            let ends = (self.departures[arc[0]], self.arrivals[arc[1]]);
            let (low, Some(high)) = (if self.is_negated { (ends.1, ends.0) } else { ends }) else { return };
            let least = low.map_or(0, |low| values[low.position()]) + self.transit(arc[0], arc[1]);
            let (domain, value) = (&domains[high.position()], &mut values[high.position()]);
            if least > *value {
                *value =
                    if domain.has_holes() && least <= domain.max() { domain.nth(domain.rank(least)) } else { least };
            }
        };
        if self.is_negated { tour.windows(2).rev().for_each(&mut pass) } else { tour.windows(2).for_each(&mut pass) }
    }
}
