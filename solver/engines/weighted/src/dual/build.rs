//! Lays a network out for the sweeps: each table once for each of its variables, in rows along that variable.

use arcwise_search::Work;
use arcwise_state::kernels::Kernels;

use super::unit::{Block, LANES, Scale, Unit};
use super::{Arc, Dual, End, FORMULA, FREE, Layout, Outlook, State};
use crate::network::{Cost, Function, Index, Network};

impl<U: Unit> Dual<U> {
    /// `vars` has the variable for each place. Tables whose rows would exceed `memory` bytes are treated as formulas.
    pub fn new(network: &Network, vars: &[usize], gap: Cost, kernels: Kernels, memory: u64) -> Self {
        let scale = Scale::fitting::<U>(gap);
        let mut places = vec![0; vars.len()];
        vars.iter().enumerate().for_each(|(place, &var)| places[var] = place);
        let mut dual = Dual {
            bound: scale.units(network.constant),
            scale,
            outlooks: vec![Outlook::default(); vars.len()],
            work: 0,
            places,
            vars: vars.to_vec(),
            kernels,
            layouts: Vec::new(),
            states: Vec::new(),
            values: Vec::new(),
            arcs: Vec::new(),
            ends: Vec::new(),
            rows: Vec::new(),
            amounts: Vec::new(),
            backward: false,
            level: 0,
            levels_made: 0,
            levels: Vec::new(),
            old_states: Vec::new(),
            old_amounts: Vec::new(),
            tuples: Vec::new(),
            ahead: Vec::new(),
        };
        let moved = dual.add_variables(network, gap);
        let mut room = memory / size_of::<Block<U>>() as u64;
        let mut fits = |function: &Function| {
            let blocks = |&var: &usize| function.table.len() / network.size(var) * network.size(var).div_ceil(LANES);
            let left = room.checked_sub(function.scope.iter().map(|var| blocks(var) as u64).sum());
            room = left.unwrap_or(room);
            left.is_some() && function.formula.is_none()
        };
        let traits: Vec<_> =
            network.functions.iter().map(|function| (fits(function), tightness(function, gap))).collect();
        dual.rows.reserve_exact((memory / size_of::<Block<U>>() as u64 - room) as usize);
        for &var in vars {
            network.on[var].iter().for_each(|&id| dual.add_arc(network, var, id, &moved[id], traits[id], gap));
        }
        dual.work = 40 * dual.rows.len() as Work + 200 * (dual.arcs.len() + vars.len()) as Work;
        dual
    }

    #[inline(always)]
    pub(super) fn unit_of(&self, cost: Cost, gap: Cost) -> U {
        if cost >= gap { U::INFINITE } else { U::of(self.scale.units(cost) as i64) }
    }

    /// Returns, for each function, where the amounts of each of its arcs are.
    fn add_variables(&mut self, network: &Network, gap: Cost) -> Vec<Vec<u32>> {
        let mut moved: Vec<_> = network.functions.iter().map(|function| vec![0; function.scope.len()]).collect();
        let mut arcs = 0;
        for place in 0..self.vars.len() {
            let var = self.vars[place];
            let (size, on) = (network.size(var), &network.on[var]);
            let (unary, blocks) = (self.amounts.len(), size.div_ceil(LANES));
            self.layouts.push(Layout { unary, blocks, values: self.values.len(), arcs });
            self.states.push(State { chosen: FREE, values: size as u32, arcs: on.len() as u32, paid: 0, saved_on: 0 });
            self.values.extend(0..size as Index);
            arcs += on.len();
            self.amounts.resize(unary + blocks, [U::INFINITE; LANES]);
            for (index, &cost) in network.unary[var].iter().enumerate() {
                self.amounts[unary + index / LANES][index % LANES] = self.unit_of(cost, gap);
            }
            for &id in on {
                moved[id][network.functions[id].scope.partition_point(|&other| other < var)] =
                    self.amounts.len() as u32;
                self.amounts.resize(self.amounts.len() + blocks, [U::ZERO; LANES]);
            }
            self.retain(place, |index| network.unary[var][index as usize] < gap);
        }
        moved
    }

    fn add_arc(&mut self, network: &Network, var: usize, id: usize, moved: &[u32], traits: (bool, f32), gap: Cost) {
        let (Function { scope, table, .. }, (has_rows, tightness)) = (&network.functions[id], traits);
        let (size, first_end, first_row) = (network.size(var), self.ends.len(), self.rows.len());
        let blocks = size.div_ceil(LANES);
        let mut stride = blocks as u32;
        for (&other, &moved) in scope.iter().zip(moved).rev().filter(|&(&other, _)| other != var) {
            self.ends.push(End { place: self.places[other] as u32, moved, stride });
            stride = stride.saturating_mul(network.size(other) as u32);
        }
        if has_rows {
            let along = network.stride(scope, var);
            self.rows.resize(first_row + stride as usize, [U::INFINITE; LANES]);
            let firsts = (0..table.len()).step_by(along * size).flat_map(|block| block..block + along);
            for (row, first) in firsts.enumerate() {
                for index in 0..size {
                    let cost = self.unit_of(table[first + index * along], gap);
                    self.rows[first_row + row * blocks + index / LANES][index % LANES] = cost;
                }
            }
        }
        self.arcs.push(Arc {
            function: id as u32,
            moved: moved[scope.partition_point(|&other| other < var)],
            rows: if has_rows { first_row as u32 } else { FORMULA },
            first: self.ends[first_end],
            ends: (first_end as u32, self.ends.len() as u32),
            reach: U::of(U::LIMIT.into() / if has_rows { scope.len() as i64 - 1 } else { 1 }),
            tightness,
        });
    }
}

/// A formula counts as one tuple in so many that is forbidden.
const FORMULA_TIGHTNESS: f32 = 1.0 / 64.0;

fn tightness(function: &Function, gap: Cost) -> f32 {
    if function.table.is_empty() {
        return FORMULA_TIGHTNESS;
    }
    let total: i128 = function.table.iter().map(|&cost| i128::from(cost.min(gap))).sum();
    total as f32 / gap as f32 / function.table.len() as f32
}
