//! Lays a network out for the sweeps: each binary table once for each of its variables, in rows along the other.

use arcwise_search::Work;
use arcwise_state::kernels::Kernels;
use rustc_hash::FxHashMap;

use super::nary::{End, Nary};
use super::{Arc, FREE, Scale, SoftArcs, State, Unit, Variable};
use crate::network::{Cost, FORBIDDEN, Function, Network};

/// A formula counts as one tuple in so many that is forbidden.
const FORMULA_TIGHTNESS: f32 = 1.0 / 64.0;
/// A table is loose if it has more than so many cells for each dear one. More lets more tables pass messages, which pays
/// on tables of probabilities and takes time for nothing on clauses.
const CELLS_PER_DEAR_CELL: usize = 4;

impl<U: Unit, const N: usize> SoftArcs<U, N> {
    /// `vars` has the variable for each place. Tables whose edges would exceed `memory` bytes pass messages as n-ary ones.
    pub fn new(network: &Network, vars: &[usize], gap: Cost, scale: Scale, kernels: Kernels, memory: u64) -> Self {
        let (bound, places) = (scale.units(network.constant), vec![0; vars.len()]);
        let mut arcs = SoftArcs { bound, scale, places, gap, kernels, ..Self::default() };
        vars.iter().for_each(|&var| arcs.add_variable(network, var));
        arcs.beliefs = arcs.amounts.clone();
        let (mut pairs, room) = (FxHashMap::default(), (memory / size_of::<[U; N]>() as u64) as usize);
        for (id, function) in network.functions.iter().enumerate().filter(|(_, it)| !it.scope.is_empty()) {
            let sizes = || function.scope.iter().map(|&var| network.size(var));
            let blocks: usize = sizes().map(|size| size.div_ceil(N) * (sizes().sum::<usize>() - size)).sum();
            let has_edges = (function.scope.len() == 2 && function.formula.is_none()) || is_loose(function);
            arcs.add_function(network, id, Some(&mut pairs).filter(|_| has_edges && arcs.rows.len() + blocks <= room));
        }
        arcs.live = vec![0; arcs.variables.iter().map(|variable| variable.size).max().unwrap_or(0)];
        arcs.live_arcs = vec![0; vars.len()];
        arcs.work += 4 * network.volume() + 200 * (arcs.edges.len() + vars.len()) as Work;
        arcs
    }

    fn add_variable(&mut self, network: &Network, var: usize) {
        let (size, first) = (network.size(var), self.amounts.len());
        self.amounts.resize(first + size.div_ceil(N), [U::INFINITE; N]);
        for (index, &cost) in network.unary[var].iter().enumerate() {
            self.amounts[first + index / N][index % N] = self.unit_of(cost);
        }
        self.places[var] = self.variables.len();
        self.variables.push(Variable { size, unary: first..self.amounts.len(), ..Variable::default() });
        self.states.push(State { chosen: FREE, ..State::default() });
    }

    /// With `pairs`, which has the arcs made so far, its costs go to edges. Without, it gets messages of its own.
    fn add_function(&mut self, network: &Network, id: usize, pairs: Option<&mut FxHashMap<[usize; 2], Arc>>) {
        let Function { scope, table, .. } = &network.functions[id];
        let tightness = tightness(table, self.gap);
        let stride = |var| if table.is_empty() { 0 } else { network.stride(scope, var) };
        let ends = scope.iter().map(|&var| End { place: self.places[var], stride: stride(var), message: 0 });
        let (mut ends, mut arcs): (Vec<End>, _) = (ends.collect(), Vec::new());
        ends.iter().for_each(|end| self.states[end.place].tightness += tightness);
        if let Some(pairs) = pairs {
            for pair in ends.iter().flat_map(|from| ends.iter().map(|to| [from.place, to.place])) {
                if pair[0] != pair[1] && !pairs.contains_key(&pair) {
                    pairs.extend(self.add_edge(pair));
                }
                arcs.push(pairs.get(&pair).copied().unwrap_or_default());
            }
        } else {
            for end in &mut ends {
                end.message = self.add_message(end.place);
                self.variables[end.place].messages.push((self.nary.len(), end.message));
            }
        }
        if let [_, forth, back, _] = arcs[..] {
            let shape = [network.size(scope[0]), network.size(scope[1])];
            self.add_rows([forth, back], shape, |row, column| table[row * shape[1] + column]);
            self.edges[forth.edge as usize] = tightness;
            ends.iter().for_each(|end| self.states[end.place].degree += 1);
        } else {
            ends.iter().for_each(|end| self.variables[end.place].nary.push(self.nary.len()));
            self.nary.push(Nary { function: id, ends, arcs, tightness });
        }
    }

    /// Returns both arcs of a new edge without costs, each with its near and far place.
    fn add_edge(&mut self, [first, second]: [usize; 2]) -> [([usize; 2], Arc); 2] {
        let (edge, messages) = (self.edges.len() as u32, [self.add_message(first), self.add_message(second)]);
        self.edges.push(0.0);
        [([first, second], messages), ([second, first], [messages[1], messages[0]])].map(|([from, to], [near, far])| {
            let (rows, unary) = (self.rows.len(), self.variables[to].unary.clone());
            self.rows.resize(rows + self.variables[from].size * unary.len(), [U::ZERO; N]);
            let (far_unary, far_blocks) = (unary.start as u32, unary.len() as u32);
            let arc = Arc { edge, to: to as u32, rows: rows as u32, near, far, far_unary, far_blocks };
            self.variables[from].arcs[usize::from(to < from)].push(arc);
            ([from, to], arc)
        })
    }

    /// Returns the first block of a new message to the variable at `place`.
    fn add_message(&mut self, place: usize) -> u32 {
        let first = self.amounts.len();
        self.amounts.resize(first + self.variables[place].unary.len(), [U::ZERO; N]);
        first as u32
    }
}

/// Whether it is a table that mostly costs nothing or its least positive amount, as a clause or a soft relation does.
fn is_loose(function: &Function) -> bool {
    let least = function.table.iter().copied().filter(|&cost| cost > 0 && cost != FORBIDDEN).min().unwrap_or(0);
    CELLS_PER_DEAR_CELL * function.table.iter().filter(|&&cost| cost > least).count() < function.table.len()
}

/// The mean cost of a table as a part of the gap. It is never 0.
fn tightness(table: &[Cost], gap: Cost) -> f32 {
    if table.is_empty() {
        return FORMULA_TIGHTNESS;
    }
    let total: i128 = table.iter().map(|&cost| i128::from(cost.min(gap))).sum();
    total.max(1) as f32 / gap as f32 / table.len() as f32
}
