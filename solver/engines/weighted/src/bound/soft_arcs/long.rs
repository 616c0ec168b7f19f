//! Constraints on three variables or more. A table joins the binary table of its last two free
//! variables, where it takes full part in the bound. Any other waits for its last free variable.

use arcwise_state::domain::{Value, Var};

use super::lanes::Lanes;
use super::{Arc, FREE, SoftArcs};
use crate::bound::cost_network::{Cost, CostNetwork};

pub enum Long {
    Table {
        /// Each variable with its stride.
        scope: Vec<(Var, usize)>,
        costs: Vec<Cost>,
        /// The arc from the `i`th variable to the `j`th is at `i * scope.len() + j`.
        arcs: Vec<Arc>,
    },
    /// A position in [`CostNetwork::untabulated`].
    Untabulated(usize),
}

impl<const N: usize> SoftArcs<N> {
    /// Tells the long constraints on `var` that it has been assigned.
    pub(super) fn shorten(&mut self, network: &CostNetwork, var: Var) {
        for position in 0..self.long_on[var.position()].len() {
            let long = self.long_on[var.position()][position] as usize;
            self.work += 3;
            match (&self.long[long], self.state.waiting[long]) {
                (_, 0) => continue,
                (Long::Table { .. }, 3) => self.join_edge(long),
                (&Long::Untabulated(constraint), 2) => self.check_forward(network, constraint),
                _ => {
                    self.state.waiting[long] -= 1;
                    continue;
                }
            }
            self.state.waiting[long] = 0;
        }
    }

    fn join_edge(&mut self, long: usize) {
        let Long::Table { scope, costs, arcs } = &self.long[long] else { return };
        let (mut first, mut free) = (0, [0; 2]);
        for (position, &(var, stride)) in scope.iter().enumerate() {
            match self.state.chosen[var.position()] {
                FREE => free = [free[1], position],
                index => first += usize::from(index) * stride,
            }
        }
        let mut any = 0;
        for [from, to] in [free, [free[1], free[0]]] {
            let ((near, row_stride), (far, lane_stride)) = (scope[from], scope[to]);
            let (rows, lanes) = (self.sizes[near.position()], self.sizes[far.position()]);
            for index in 0..rows {
                let row = arcs[from * scope.len() + to].rows + index as u32;
                self.log.push((row, self.rows[row as usize]));
                for (lane, total) in self.rows[row as usize].0[..lanes].iter_mut().enumerate() {
                    let cost = costs[first + index * row_stride + lane * lane_stride];
                    *total += cost as u16 * self.scale;
                    any |= cost;
                }
            }
            self.work += (10 + rows * (lanes + 3)) as u64;
        }
        let edge = arcs[free[0] * scope.len() + free[1]].id as usize / 2;
        if any != 0 && !std::mem::replace(&mut self.state.live[edge], true) {
            free.iter().for_each(|&position| self.state.degree[scope[position].0.position()] += 1);
        }
    }

    fn check_forward(&mut self, network: &CostNetwork, constraint: usize) {
        let constraint = &network.untabulated[constraint];
        let (mut values, mut scratch, mut last) = (Vec::<Value>::new(), Vec::new(), 0);
        for (position, &var) in constraint.scope.iter().enumerate() {
            let index = self.state.chosen[var.position()];
            last = if index == FREE { position } else { last };
            values.push(network.value(var, if index == FREE { 0 } else { index.into() }));
        }
        let var = constraint.scope[last];
        let mut costs = Lanes::ZERO;
        for index in (0..self.sizes[var.position()]).filter(|&index| self.state.gone[var.position()].0[index] == 0) {
            values[last] = network.value(var, index);
            costs.0[index] = if constraint.form.holds(&values, &mut scratch) { 0 } else { self.scale };
            self.work += 50 + 10 * values.len() as u64;
        }
        let unary = &mut self.state.unary[var.position()];
        *unary = unary.zip(costs, u16::saturating_add);
    }
}
