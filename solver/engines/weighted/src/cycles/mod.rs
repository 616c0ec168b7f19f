//! A bound for two-valued variables under unary and binary tables, where soft arc consistency is weak.
//!
//! Any such network is a graph whose edges each prefer that their ends agree or that they differ, with
//! one more vertex, the *ground*, that has index 0. A cycle on which an odd number of edges prefer to
//! differ cannot please them all. The bound packs such cycles fractionally into the edges' weights:
//! it is the dual of the cycle relaxation of max-cut (Barahona and Mahjoub, 1986).

mod assign;
mod pack;
mod separate;

use arcwise_search::Work;
use separate::Forest;

use crate::network::{Cost, FORBIDDEN, Function, Index, Network};
use crate::soft_arcs::{FREE, Scale, SoftArcs, Unit};

/// A table of the mean weight has about so many units. Fewer would round too much of a cycle's amount away.
const MEAN_WEIGHT: i32 = 1 << 12;
/// All tables together may have so many units. It leaves room in 32 bits for any edge.
const MAX_TOTAL: i128 = 1 << 28;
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
    /// The cost beyond the network's constant if all free variables agreed with the ground.
    constant: i64,
    /// Edge `v` joins the ground to variable `v`. An edge of an assigned variable is all zeros.
    edges: Vec<Edge>,
    cycles: Vec<Cycle>,
    /// Each variable's index, or `None` while it is free.
    chosen: Vec<Option<bool>>,
}

pub struct Cycles {
    /// The two vertices of each edge. The ground comes after the variables.
    ends: Vec<[u32; 2]>,
    /// The edges at each vertex, as the other end and the step to it.
    around: Vec<Vec<(u32, Step)>>,
    state: State,
    saved: Vec<State>,
    forest: Forest,
    scale: Scale,
    work: Work,
}

impl Cycles {
    /// `None` unless the network has the form that this bound needs, and forbids nothing.
    pub fn new(network: &Network) -> Option<Cycles> {
        // 1. Choose the scale.
        let dearest = network.dearest_costs();
        let is_binary = network.functions.iter().all(|function| function.scope.len() <= 2);
        if !is_binary || network.vars().any(|var| network.size(var) != 2) || dearest.contains(&FORBIDDEN) {
            return None;
        }
        let total = dearest.iter().copied().fold(0, Cost::saturating_add);
        let mean = total.checked_div(dearest.iter().filter(|&&cost| cost > 0).count() as Cost)?;
        let scale = Scale(MEAN_WEIGHT.ilog2() as i32 - mean.ilog2() as i32);
        if scale.units(network.unary.iter().flatten().fold(total, |sum, &cost| sum.saturating_add(cost))) > MAX_TOTAL {
            return None;
        }

        // 2. Write each table as weights on three edges. Units are rounded down to even numbers, so halves are exact.
        let (ground, units) = (network.vars().len(), |cost: Cost| scale.units(cost) as i32 & !1);
        let mut ends: Vec<[u32; 2]> = network.vars().map(|var| [ground as u32, var as u32]).collect();
        let mut weights: Vec<i32> = network.unary.iter().map(|costs| units(costs[1]) - units(costs[0])).collect();
        let mut constant: i64 = network.unary.iter().map(|costs| i64::from(units(costs[0]))).sum();
        for Function { scope, table, .. } in network.functions_on(network.vars()) {
            let rise = |cell: usize| units(table[cell]) - units(table[0]);
            let coupling = (rise(0b10) + rise(0b01) - rise(0b11)) / 2;
            constant += i64::from(units(table[0]));
            weights[scope[0]] += rise(0b10) - coupling;
            weights[scope[1]] += rise(0b01) - coupling;
            weights.push(coupling);
            ends.push([scope[0] as u32, scope[1] as u32]);
        }

        // 3. List the edges at each vertex.
        let mut around = vec![Vec::new(); ground + 1];
        for (edge, &[first, second]) in ends.iter().enumerate() {
            around[first as usize].push((second, Step::new(edge, false, false)));
            around[second as usize].push((first, Step::new(edge, true, false)));
        }
        let edges = weights.into_iter().map(|weight| Edge { weight, residual: weight, centre: 0 }).collect();
        let state = State { constant, edges, cycles: Vec::new(), chosen: vec![None; ground] };
        Some(Cycles { ends, around, state, saved: Vec::new(), forest: Forest::new(ground + 1), scale, work: 0 })
    }

    /// A lower bound for the node that `arcs` is at, or `None` if nothing there costs less than `upper`. Afterwards
    /// each of the two has the values that the other has fixed.
    pub fn bound<U: Unit, const N: usize>(
        &mut self,
        network: &Network,
        arcs: &mut SoftArcs<U, N>,
        upper: Cost,
    ) -> Option<Cost> {
        for var in network.vars() {
            if self.is_free(var) && arcs.chosen(var) != FREE {
                self.fix(var, arcs.chosen(var) == 1);
            }
        }
        let bound = self.ascend(self.scale.cutoff(upper - network.constant).min(2 * MAX_TOTAL) as i64);
        arcs.work += std::mem::take(&mut self.work);
        let bound = network.constant.saturating_add(self.scale.cost(bound?.into()));
        for (var, &chosen) in self.state.chosen.iter().enumerate() {
            if let Some(chosen) = chosen.filter(|_| arcs.chosen(var) == FREE) {
                arcs.retain(network, var, |index| index == Index::from(chosen));
            }
        }
        Some(bound)
    }

    /// The free variable with the heaviest edges, of those that the relaxation leaves most in doubt, and its likelier value.
    pub fn choose(&self) -> Option<(usize, Index)> {
        let edges = &self.state.edges;
        let merit = |&var: &usize| {
            let weights = self.around[var][1..].iter().map(|(_, step)| i64::from(edges[step.edge()].weight.abs()));
            (1 + weights.sum::<i64>()) * i64::from(edges[var].doubt() + LEAST_DOUBT)
        };
        let var = (0..self.ground()).filter(|&var| self.is_free(var)).max_by_key(merit)?;
        Some((var, Index::from(edges[var].leaning() < 0)))
    }

    pub fn save(&mut self) {
        self.saved.push(self.state.clone());
        self.work += (100 + 3 * self.state.edges.len() + 2 * self.state.cycles.len()) as Work;
    }

    /// Returns to the state saved last, and forgets it.
    pub fn restore(&mut self) {
        self.saved.pop().into_iter().for_each(|state| self.state = state);
    }

    /// What the saved states take, the same in every build.
    pub fn saved_bytes(&self) -> u64 {
        self.saved.iter().map(|state| 128 + 16 * state.edges.len() as u64 + size_of_val(&state.cycles[..]) as u64).sum()
    }

    fn ground(&self) -> usize {
        self.state.chosen.len()
    }

    fn is_free(&self, var: usize) -> bool {
        self.state.chosen[var].is_none()
    }
}
