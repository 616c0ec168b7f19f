//! Bounds the cost of a tour by 1-trees under node penalties (Held and Karp, 1971), and branches on their edges
//! (Volgenant and Jonker, 1982).
//!
//! An edge costs the less of its two arcs, and all other constraints are left out, so this holds for a fleet too. Every
//! bound is a sum of integers. It finds no solutions, and is done once a tour of its own costs as little as its bound.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use arcwise_interface::Technique;
use arcwise_presolve::routing::{FORBIDDEN, Routing};
use arcwise_search::tuning::TURN;
use arcwise_search::{Aside, Findings, Outlook, Search, Strategy, Turn, Work};
use arcwise_state::domain::Value;

/// Penalties are in so many parts of a unit of cost.
const SCALE: Value = 1 << 8;
/// What keeps an edge out of a tree, or negated puts it in. No scaled cost or penalty comes near it.
const OUTWEIGHING: Value = 1 << 56;
const MAX_PENALTY: Value = 1 << 48;
/// An ascent halves its step after so many trees without a gain, at the root and elsewhere, and ends after so many
/// halvings: better bounds, or more nodes.
const PATIENCE: [u32; 2] = [20, 4];
const HALVINGS: [u32; 2] = [10, 5];

pub fn strategy<'a>() -> Strategy<'a> {
    Strategy {
        name: "1-trees",
        engine: None,
        techniques: &[Technique::Circuit],
        start_up: |_| 2 * TURN,
        start: Box::new(|context, _| {
            let search = context.routing().and_then(|routing| OneTrees::new(&routing, context.memory / 16));
            Ok(Box::new(search.ok_or(Aside::Unsuited("no tour through every node has a cost"))?))
        }),
    }
}

pub struct OneTrees {
    nodes: usize,
    /// A symmetric matrix of scaled costs, with [`OUTWEIGHING`] for an edge that no solution has.
    costs: Vec<Value>,
    /// The same with the decisions of the current subproblem.
    weights: Vec<Value>,
    /// The least that the rest of the cost can be.
    offset: Value,
    open: BinaryHeap<Reverse<Subproblem>>,
    max_open: usize,
    current: Option<Ascent>,
    /// The least bound of the subproblems that cannot be split.
    floor: Value,
    work: Work,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Subproblem {
    bound: Value,
    /// Edges, each with whether it must be in the tour or out of it.
    decisions: Vec<([usize; 2], bool)>,
    penalties: Vec<Value>,
}

/// A subproblem whose penalties are being improved.
struct Ascent {
    /// With the best penalties so far, and then their scaled bound and their tree.
    best: Subproblem,
    value: Value,
    edges: Vec<[usize; 2]>,
    penalties: Vec<Value>,
    halvings: u32,
    stalls: u32,
}

impl OneTrees {
    /// `None` unless every node must be visited, and arcs differ in cost.
    pub fn new(routing: &Routing, memory: u64) -> Option<OneTrees> {
        let nodes = routing.nodes;
        let visits_all = (0..nodes).all(|node| routing.cost(node, node) == FORBIDDEN);
        (routing.is_relaxation && visits_all && routing.costs.iter().any(|&cost| cost != 0 && cost != FORBIDDEN))
            .then_some(())?;
        let arc = |from, to| if routing.may_follow(from, to) { SCALE * routing.cost(from, to) } else { OUTWEIGHING };
        let costs: Vec<Value> =
            (0..nodes * nodes).map(|at| arc(at / nodes, at % nodes).min(arc(at % nodes, at / nodes))).collect();
        let least = |&(weight, var): &(Value, arcwise_state::domain::Var)| {
            let (min, max) = routing.domains[var.position()].bounds();
            (weight * min).min(weight * max)
        };
        let offset = routing.constant + routing.other_terms.iter().map(least).sum::<Value>();
        let root = Subproblem { bound: Value::MIN, decisions: Vec::new(), penalties: vec![0; nodes] };
        let (open, max_open) = ([Reverse(root)].into(), (memory / (1000 + 8 * nodes as u64)) as usize);
        Some(OneTrees {
            nodes,
            weights: Vec::new(),
            offset,
            open,
            max_open,
            current: None,
            floor: Value::MAX,
            work: 20 * costs.len() as Work,
            costs,
        })
    }

    /// No solution that is still of interest costs less.
    fn bound(&self) -> Value {
        let open = self.open.peek().map(|it| &it.0).into_iter().chain(self.current.as_ref().map(|it| &it.best));
        open.map(|subproblem| subproblem.bound).fold(self.floor, Value::min)
    }

    fn enter(&mut self, subproblem: Subproblem) -> Ascent {
        self.weights.clone_from(&self.costs);
        for &([a, b], is_in) in &subproblem.decisions {
            let weight = if is_in { -OUTWEIGHING } else { OUTWEIGHING };
            (self.weights[a * self.nodes + b], self.weights[b * self.nodes + a]) = (weight, weight);
        }
        // A node that has its two edges can have no other.
        for node in (0..self.nodes).filter(|&node| required(&subproblem, node) == 2) {
            for other in 0..self.nodes {
                if self.weights[node * self.nodes + other] != -OUTWEIGHING {
                    (self.weights[node * self.nodes + other], self.weights[other * self.nodes + node]) =
                        (OUTWEIGHING, OUTWEIGHING);
                }
            }
        }
        self.work += (self.costs.len() + self.nodes * subproblem.decisions.len()) as Work;
        Ascent {
            penalties: subproblem.penalties.clone(),
            best: subproblem,
            value: Value::MIN,
            edges: Vec::new(),
            halvings: 0,
            stalls: 0,
        }
    }

    /// A lightest spanning tree of all nodes but 0, by Prim's method, and the two lightest edges of node 0.
    fn tree(&mut self, penalties: &[Value]) -> Vec<[usize; 2]> {
        let nodes = self.nodes;
        let weight = |a: usize, b: usize| self.weights[a * nodes + b] + penalties[a] + penalties[b];
        let mut waiting: Vec<(Value, usize, usize)> = (2..nodes).map(|node| (Value::MAX, node, 1)).collect();
        let (mut edges, mut last) = (Vec::with_capacity(nodes), 1);
        while !waiting.is_empty() {
            let mut nearest = (Value::MAX, 0);
            for (at, (key, node, parent)) in waiting.iter_mut().enumerate() {
                let weight = weight(last, *node);
                (*key, *parent) = if weight < *key { (weight, last) } else { (*key, *parent) };
                nearest = if *key < nearest.0 { (*key, at) } else { nearest };
            }
            let (_, node, parent) = waiting.swap_remove(nearest.1);
            edges.push([parent, node]);
            last = node;
        }
        let mut others: Vec<usize> = (1..nodes).collect();
        others.select_nth_unstable_by_key(1, |&node| (weight(0, node), node));
        edges.extend(others[..2].iter().map(|&node| [0, node]));
        self.work += (nodes * (nodes + 50)) as Work;
        edges
    }

    /// One step of subgradient ascent. Returns the ascent if it goes on.
    fn step(&mut self, mut ascent: Ascent, upper: Value) -> Option<Ascent> {
        // 1. Bound the subproblem. It has no tour if even a tree needs an edge that is out.
        let edges = self.tree(&ascent.penalties);
        edges.iter().all(|&[a, b]| self.weights[a * self.nodes + b] != OUTWEIGHING).then_some(())?;
        let surplus = surplus(&edges);
        let of_edges: i128 = edges.iter().map(|&[a, b]| i128::from(self.costs[a * self.nodes + b])).sum();
        let of_nodes: i128 =
            surplus.iter().zip(&ascent.penalties).map(|(&it, &penalty)| i128::from(it) * i128::from(penalty)).sum();
        let value = (of_edges + of_nodes).clamp((-OUTWEIGHING).into(), (32 * OUTWEIGHING).into()) as Value;
        let bound = self.offset - (-value).div_euclid(SCALE);
        (bound < upper).then_some(())?;
        let norm: Value = surplus.iter().map(|it| it * it).sum();
        if norm == 0 {
            self.floor = self.floor.min(bound);
            return None;
        }

        // 2. Keep the best penalties, and branch once the steps have become small.
        let depth = usize::from(!ascent.best.decisions.is_empty());
        if value > ascent.value {
            ascent.best.penalties.clone_from(&ascent.penalties);
            (ascent.best.bound, ascent.value, ascent.edges, ascent.stalls) =
                (bound.max(ascent.best.bound), value, edges, 0);
        } else if ascent.stalls < PATIENCE[depth] {
            ascent.stalls += 1;
        } else if ascent.halvings < HALVINGS[depth] {
            (ascent.halvings, ascent.stalls) = (ascent.halvings + 1, 0);
        } else {
            self.branch(ascent);
            return None;
        }

        // 3. Step towards the best cost, or towards a tenth more than the bound if that is nearer.
        let gap = (SCALE as f64 * (upper as f64 - bound as f64)).min(0.1 * ascent.value.abs() as f64 + SCALE as f64);
        let step = 2.0 * gap / (norm << ascent.halvings) as f64;
        for (penalty, &surplus) in ascent.penalties.iter_mut().zip(&surplus) {
            *penalty =
                penalty.saturating_add((step * surplus as f64).round() as Value).clamp(-MAX_PENALTY, MAX_PENALTY);
        }
        Some(ascent)
    }

    /// Takes the node with most edges. Each child keeps some of its free edges and loses the next, until it has two.
    fn branch(&mut self, Ascent { mut best, edges, .. }: Ascent) {
        let surplus = surplus(&edges);
        let Some(node) = (0..self.nodes).max_by_key(|&node| surplus[node]) else { return };
        let is_free =
            |edge: &&[usize; 2]| edge.contains(&node) && self.weights[edge[0] * self.nodes + edge[1]] != -OUTWEIGHING;
        let mut free: Vec<[usize; 2]> = edges.iter().filter(is_free).copied().collect();
        free.sort_by_key(|&[a, b]| Reverse(self.costs[a * self.nodes + b]));
        let Some(room @ 1..) = 2usize.checked_sub(required(&best, node)) else { return };
        for &edge in free.iter().take(room) {
            let decisions = [&best.decisions[..], &[(edge, false)]].concat();
            self.open.push(Reverse(Subproblem { decisions, ..best.clone() }));
            best.decisions.push((edge, true));
        }
        self.open.push(Reverse(best));
    }
}

/// How many edges each node of a 1-tree has beyond two.
fn surplus(edges: &[[usize; 2]]) -> Vec<Value> {
    let mut surplus = vec![-2; edges.len()];
    edges.as_flattened().iter().for_each(|&node| surplus[node] += 1);
    surplus
}

/// How many of a node's edges must be in the tour.
fn required(subproblem: &Subproblem, node: usize) -> usize {
    subproblem.decisions.iter().filter(|(edge, is_in)| *is_in && edge.contains(&node)).count()
}

impl Search for OneTrees {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        while self.work < budget {
            let upper = shared.upper.min(self.floor);
            if let Some(ascent) = self.current.take() {
                self.current = self.step(ascent, upper);
            } else if let Some(Reverse(subproblem)) = self.open.pop().filter(|it| it.0.bound < upper) {
                shared.statistics.nodes += 1;
                self.current = Some(self.enter(subproblem));
            } else {
                shared.raise(self.floor);
                return Turn::Retired(Aside::Done);
            }
        }
        shared.raise(self.bound());
        if self.open.len() > self.max_open {
            Turn::Retired(Aside::Done)
        } else {
            Turn::Worked(std::mem::take(&mut self.work))
        }
    }

    fn outlook(&self) -> Outlook {
        Outlook::Bounding { bound: self.bound().clamp(Value::MIN / 8, Value::MAX / 8) }
    }
}

#[cfg(test)]
mod tests {
    use arcwise_hunt::{Case, Fleet, Linking, call, int, intension, var};
    use arcwise_interface::Goal;
    use fastrand::Rng;

    use super::*;

    /// The last bound, with no solution known. `None` if it does not apply.
    fn bound(case: &Case) -> Option<Value> {
        let native = case.native();
        let problem = arcwise_constraints::load(&native, Goal::Satisfy).unwrap()?;
        let mut search = OneTrees::new(&Routing::find(&problem, 1 << 30)?, 1 << 30)?;
        let mut shared = Findings::between(problem.cost.bounds(&problem.domains));
        while let Turn::Worked(_) = search.turn(5000, &mut shared) {}
        Some(if shared.is_settled() { Value::MAX } else { shared.lower })
    }

    #[test]
    fn the_bound_is_the_optimum_of_a_symmetric_tour_and_no_more_than_that_of_any_other() {
        for seed in 0..120 {
            let (rng, linking) = (&mut Rng::with_seed(seed), Linking::ALL[seed as usize % 4]);
            let mut fleet = Fleet::random(rng, 5 + seed as usize % 7 / 2, 30);
            if seed % 3 == 0 {
                fleet.draw_windows(rng, 100);
            }
            let is_symmetric =
                fleet.distances.iter().enumerate().all(|(a, row)| (0..a).all(|b| row[b] == fleet.distances[b][a]));
            let (Some(optimum), bound) = (fleet.optimum(), bound(&fleet.case(linking))) else { continue };
            let bound = bound.unwrap();
            assert!(
                if is_symmetric && fleet.windows.is_none() { bound == optimum } else { bound <= optimum },
                "seed {seed}"
            );
        }
    }

    #[test]
    fn no_bound_rests_on_what_one_position_implies_for_some_of_its_nodes() {
        let mut fleet = Fleet::random(&mut Rng::with_seed(0), 5, 10);
        fleet.windows = Some(vec![(0, 100); 5]);
        let mut case = fleet.case(Linking::Positions);
        assert!(bound(&case).is_some());
        // Five positions and five legs come before the time of the depot.
        case.require(intension(call("ge", [var(10), call("mul", [int(20), var(2)])])));
        assert_eq!(bound(&case), None);
    }

    #[test]
    fn the_bound_holds_for_near_misses() {
        let mut bounded = 0;
        for (seed, case) in (0..400).map(|seed| (seed, Case::fleet(seed))) {
            let Some(bound) = bound(&case) else { continue };
            assert!(case.scored_solutions().iter().all(|&(_, cost)| cost >= bound.into()), "seed {seed}");
            bounded += 1;
        }
        assert!(bounded > 100, "{bounded}");
    }
}
