//! Lays out a network's tables as rows of lanes.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use arcwise_state::domain::Var;
use arcwise_state::kernels::Kernels;

use super::lanes::Lanes;
use super::sweep::MAX_TABLE_COST;
use super::{Arc, FREE, Long, SoftArcs, State};
use crate::bound::cost_network::{Cost, CostNetwork};

/// Finer units lose less when a cost is shared out, but the costs of values saturate sooner.
const MAX_SCALE: u16 = 256;

impl<const N: usize> SoftArcs<N> {
    /// `None` if the rows do not fit in `memory`, or the costs in a lane.
    pub fn new(network: &CostNetwork, kernels: Kernels, memory: u64) -> Option<Self> {
        let pairs = pairs(network);
        let heaviest = pairs.values().copied().max().unwrap_or(1);
        let scale = (Cost::from(MAX_TABLE_COST) / heaviest).min(MAX_SCALE.into()) as u16;
        let rows_of = |&[first, second]: &[Var; 2]| (network.size(first) + network.size(second)) as u64;
        let row_count = pairs.keys().map(rows_of).sum::<u64>() + N as u64;
        let (count, lanes) = (network.domains.len(), size_of::<Lanes<N>>() as u64);
        let long = network.tables.iter().filter(|(scope, _)| scope.len() > 2);
        // A long table has a copy of its costs, its arcs, and its share of the log.
        let long_bytes = long.map(|(scope, costs)| {
            let widest = scope.iter().map(|&var| network.size(var)).max().unwrap_or(0) as u64;
            (4 * costs.len() + 12 * scope.len().pow(2)) as u64 + 4 * widest * (lanes + 16)
        });
        let state_bytes = (2 * lanes + 6) * (count + pairs.len()) as u64;
        let state_bytes = state_bytes + 4 * (long_bytes.clone().count() + network.untabulated.len()) as u64;
        let room = memory.checked_sub(row_count * lanes + long_bytes.sum::<u64>() + 4 * state_bytes)?;
        if scale == 0 {
            return None;
        }
        let sizes: Vec<usize> = network.vars().map(|var| network.size(var)).collect();
        let beyond = |&size: &usize| Lanes(std::array::from_fn(|lane| if lane < size { 0 } else { u16::MAX }));
        let mut node = SoftArcs {
            kernels,
            scale,
            order: order(network, &pairs),
            arcs: vec![Default::default(); count],
            rows: vec![Lanes::ZERO; row_count as usize],
            long: Vec::new(),
            long_on: vec![Vec::new(); count],
            log: Vec::new(),
            state: State {
                bound: u64::from(network.constant) * u64::from(scale),
                unary: vec![Lanes::ZERO; count],
                gone: sizes.iter().map(beyond).collect(),
                moved: vec![Lanes::ZERO; 2 * pairs.len()],
                chosen: vec![FREE; count],
                live: vec![false; pairs.len()],
                degree: vec![0; count],
                ..State::default()
            },
            sizes,
            saved: Vec::new(),
            depth: 0,
            max_depth: (room / (state_bytes + 256)) as usize,
            state_bytes,
            prices: vec![Lanes::ZERO; count],
            outgoing: vec![Arc::default(); count],
            work: 0,
        };
        let arcs = node.connect(pairs.into_keys());
        node.fill(network, &arcs);
        Some(node)
    }

    /// Gives each pair its two arcs.
    fn connect(&mut self, pairs: impl Iterator<Item = [Var; 2]>) -> BTreeMap<[Var; 2], Arc> {
        let mut rank = vec![0; self.sizes.len()];
        self.order.iter().enumerate().for_each(|(position, var)| rank[var.position()] = position);
        let (mut arcs, mut rows) = (BTreeMap::new(), 0);
        for [from, to] in pairs.flat_map(|[first, second]| [[first, second], [second, first]]) {
            let arc = Arc { id: arcs.len() as u32, to: to.0, rows };
            rows += self.sizes[from.position()] as u32;
            self.arcs[from.position()][usize::from(rank[to.position()] < rank[from.position()])].push(arc);
            arcs.insert([from, to], arc);
        }
        arcs
    }

    fn fill(&mut self, network: &CostNetwork, arcs: &BTreeMap<[Var; 2], Arc>) {
        let scale = self.scale;
        let units = |cost: Cost| u16::try_from(cost).unwrap_or(u16::MAX).saturating_mul(scale);
        for (scope, costs) in &network.tables {
            match scope[..] {
                [var] => {
                    self.state.unary[var.position()].0.iter_mut().zip(costs).for_each(|(to, &cost)| *to = units(cost));
                }
                [first, second] => {
                    let (forth, back, columns) = (arcs[&[first, second]], arcs[&[second, first]], network.size(second));
                    for (row, costs) in costs.chunks(columns).enumerate() {
                        for (column, &cost) in costs.iter().enumerate() {
                            self.rows[forth.rows as usize + row].0[column] = units(cost);
                            self.rows[back.rows as usize + column].0[row] = units(cost);
                        }
                    }
                    self.state.live[forth.id as usize / 2] = true;
                    scope.iter().for_each(|var| self.state.degree[var.position()] += 1);
                }
                _ => {
                    let pairs = scope.iter().flat_map(|&from| scope.iter().map(move |&to| [from, to]));
                    let table = Long::Table {
                        scope: scope.iter().map(|&var| (var, network.stride(scope, var))).collect(),
                        costs: costs.clone(),
                        arcs: pairs.map(|pair| arcs.get(&pair).copied().unwrap_or_default()).collect(),
                    };
                    self.add_long(scope, table);
                }
            }
        }
        for (position, constraint) in network.untabulated.iter().enumerate() {
            self.add_long(&constraint.scope, Long::Untabulated(position));
        }
    }

    fn add_long(&mut self, scope: &[Var], long: Long) {
        scope.iter().for_each(|var| self.long_on[var.position()].push(self.long.len() as u32));
        self.state.waiting.push(scope.len() as u32);
        self.long.push(long);
    }
}

/// The pairs of variables that share a table, each with the most that its tables can cost.
fn pairs(network: &CostNetwork) -> BTreeMap<[Var; 2], Cost> {
    let mut pairs = BTreeMap::new();
    for (scope, costs) in &network.tables {
        let most = costs.iter().copied().max().unwrap_or(0);
        for (position, &first) in scope.iter().enumerate() {
            scope[position + 1..].iter().for_each(|&second| *pairs.entry([first, second]).or_default() += most);
        }
    }
    pairs
}

/// The constrained variables, those with the most neighbours first.
fn order(network: &CostNetwork, pairs: &BTreeMap<[Var; 2], Cost>) -> Vec<Var> {
    let mut degrees = vec![0; network.domains.len()];
    pairs.keys().flatten().for_each(|var| degrees[var.position()] += 1);
    let constrained = network.constrained();
    let mut order: Vec<Var> = network.vars().filter(|var| constrained[var.position()]).collect();
    order.sort_by_key(|var| Reverse(degrees[var.position()]));
    order
}
