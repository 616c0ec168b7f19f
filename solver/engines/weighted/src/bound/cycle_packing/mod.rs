//! A bound for two-valued variables under unary and binary tables, where soft arc consistency is weak.
//!
//! Any such network is a graph whose edges each prefer that their ends agree or that they differ, with
//! one more vertex, the *ground*, that has index 0. A cycle on which an odd number of edges prefer to
//! differ cannot please them all. The bound packs such cycles fractionally into the edges' weights:
//! it is the dual of the cycle relaxation of max-cut (Barahona and Mahjoub, 1986).

mod assign;
mod pack;
mod separate;

use arcwise_state::domain::Var;
use separate::Forest;

use super::cost_network::{Cost, CostNetwork};
use super::search::Node;

/// The units in one violated constraint.
const SCALE: i32 = 1 << 12;
/// All tables together may cost so much. It leaves room in 32 bits for any edge.
const MAX_TOTAL_COST: u64 = 1 << 16;
/// Longer cycles add little, and make every cycle larger to store.
const MAX_LENGTH: usize = 14;
/// The cycles to keep for each edge. A best packing needs at most one.
const CYCLES_PER_EDGE: usize = 4;
/// Added to a variable's doubt in branching. More favours heavy edges over doubt.
const LEAST_DOUBT: i32 = pack::CERTAIN / 8;

/// An edge, a direction along it, and a preference.
#[derive(Clone, Copy, Default)]
struct Step(u32);

impl Step {
    fn new(edge: usize, reversed: bool, differs: bool) -> Step {
        Step((edge as u32) << 2 | u32::from(reversed) << 1 | u32::from(differs))
    }

    fn edge(self) -> usize {
        self.0 as usize >> 2
    }

    fn is_reversed(self) -> bool {
        self.0 & 2 != 0
    }

    fn differs(self) -> bool {
        self.0 & 1 != 0
    }

    /// 1 for a preference to agree, and -1 to differ.
    fn sign(self) -> i32 {
        1 - 2 * (self.0 & 1) as i32
    }
}

/// A closed walk on which an odd number of steps prefer to differ.
#[derive(Clone, Copy, Default)]
struct Cycle {
    /// The weight that it has taken from each edge, and so adds to the bound. Never negative.
    amount: i32,
    length: u32,
    steps: [Step; MAX_LENGTH],
}

impl Cycle {
    fn steps(&self) -> &[Step] {
        &self.steps[..self.length as usize]
    }

    fn push(&mut self, step: Step) {
        self.steps[self.length as usize] = step;
        self.length += 1;
    }
}

#[derive(Clone, Copy, Default)]
struct Edge {
    /// What it costs if the ends differ, less if they agree.
    weight: i32,
    /// The weight that no cycle has taken.
    residual: i32,
    /// The last estimate of the relaxation's solution: positive for agreement.
    centre: i32,
}

#[derive(Clone, Default)]
struct State {
    /// The cost if all free variables agreed with the ground.
    constant: i64,
    /// Edge `v` joins the ground to variable `v`. An edge of an assigned variable is all zeros.
    edges: Vec<Edge>,
    cycles: Vec<Cycle>,
    /// Each variable's index, or `None` while it is free.
    chosen: Vec<Option<bool>>,
    /// Whether a variable has lost both values.
    failed: bool,
}

pub struct Cycles {
    /// The two vertices of each edge. The ground comes after the variables.
    ends: Vec<[u32; 2]>,
    /// The edges at each vertex, as the other end and the step to it.
    around: Vec<Vec<(u32, Step)>>,
    state: State,
    saved: Vec<State>,
    max_depth: usize,
    forest: Forest,
    work: u64,
}

impl Cycles {
    /// Whether the network has the form that this bound needs.
    pub fn suits(network: &CostNetwork) -> bool {
        let fits = |scope: &Vec<Var>| scope.len() <= 2 && scope.iter().all(|&var| network.size(var) == 2);
        let total: u64 = network.tables.values().flatten().map(|&cost| u64::from(cost)).sum();
        network.untabulated.is_empty() && network.tables.keys().all(fits) && total <= MAX_TOTAL_COST
    }

    /// The network must suit.
    pub fn new(network: &CostNetwork, memory: u64) -> Cycles {
        let ground = network.domains.len();
        let mut ends: Vec<[u32; 2]> = network.vars().map(|var| [ground as u32, var.0]).collect();
        let mut weights = vec![0; ground];
        let mut constant = i64::from(network.constant) * i64::from(SCALE);
        for (scope, costs) in &network.tables {
            let rise = |cell: usize| (costs[cell] as i32 - costs[0] as i32) * SCALE;
            constant += i64::from(costs[0]) * i64::from(SCALE);
            if let [first, second] = scope[..] {
                let coupling = (rise(0b10) + rise(0b01) - rise(0b11)) / 2;
                weights[first.position()] += rise(0b10) - coupling;
                weights[second.position()] += rise(0b01) - coupling;
                weights.push(coupling);
                ends.push([first.0, second.0]);
            } else {
                weights[scope[0].position()] += rise(1);
            }
        }
        let mut around = vec![Vec::new(); ground + 1];
        for (edge, &[first, second]) in ends.iter().enumerate() {
            around[first as usize].push((second, Step::new(edge, false, false)));
            around[second as usize].push((first, Step::new(edge, true, false)));
        }
        let edges = weights.into_iter().map(|weight| Edge { weight, residual: weight, centre: 0 }).collect();
        let chosen = network.constrained().into_iter().map(|constrained| (!constrained).then_some(false)).collect();
        let state_bytes = 128 + (ends.len() * (16 + CYCLES_PER_EDGE * size_of::<Cycle>())) as u64;
        Cycles {
            ends,
            around,
            state: State { constant, edges, cycles: Vec::new(), chosen, failed: false },
            saved: Vec::new(),
            max_depth: (memory / state_bytes).saturating_sub(2) as usize,
            forest: Forest::new(ground + 1),
            work: 0,
        }
    }

    fn ground(&self) -> usize {
        self.state.chosen.len()
    }

    fn is_free(&self, var: usize) -> bool {
        self.state.chosen[var].is_none()
    }
}

impl Node for Cycles {
    fn assign(&mut self, _: &CostNetwork, var: Var, index: usize) {
        self.fix(var.position(), index == 1);
    }

    fn remove(&mut self, var: Var, index: usize) {
        self.fix(var.position(), index == 0);
    }

    fn bound(&mut self, _: &CostNetwork, upper: Cost) -> Option<Cost> {
        let scale = i64::from(SCALE);
        let bound = self.ascend((i64::from(upper) - 1) * scale + 1)?;
        Some((bound.max(0) as u64).div_ceil(scale as u64) as Cost)
    }

    /// The variable with the heaviest edges, of those that the relaxation leaves most in doubt.
    fn choose(&mut self, _: Cost) -> Option<(Var, usize)> {
        let edges = &self.state.edges;
        let merit = |&var: &usize| {
            let weights = self.around[var][1..].iter().map(|(_, step)| i64::from(edges[step.edge()].weight.abs()));
            (1 + weights.sum::<i64>()) * i64::from(edges[var].doubt() + LEAST_DOUBT)
        };
        let var = (0..self.ground()).filter(|&var| self.is_free(var)).max_by_key(merit)?;
        self.work += 2 * edges.len() as u64;
        Some((Var::at(var), usize::from(edges[var].leaning() < 0)))
    }

    fn indices(&self) -> Vec<usize> {
        self.state.chosen.iter().map(|&index| usize::from(index == Some(true))).collect()
    }

    fn save(&mut self) -> bool {
        self.saved.push(self.state.clone());
        self.work += (100 + self.state.edges.len() + 2 * self.state.cycles.len()) as u64;
        self.saved.len() < self.max_depth
    }

    fn restore(&mut self) {
        self.state = self.saved.pop().expect("a state was saved");
    }

    fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }
}
