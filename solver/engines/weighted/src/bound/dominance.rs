//! Dead-end elimination on pairs of values (Desmet et al., 1992). A pair is dominated if changing one
//! of its values never costs more, whatever the other variables take.
//!
//! Ties go to the lower index. Of the best assignments, the first in lexicographic order then has no
//! dominated pair, so such pairs may be made dearer without changing the optimum.

use std::collections::BTreeSet;

use arcwise_state::domain::Var;

use super::cost_network::{Cost, CostNetwork};

/// What a dominated pair is charged. More prunes sooner, but coarsens the fractional costs.
const PENALTY: Cost = 16;
/// The comparisons of two cells to spend at most.
const MAX_COMPARISONS: u64 = 1 << 22;

/// Returns how many pairs and single values were charged.
pub fn penalise_dominated_pairs(network: &mut CostNetwork) -> usize {
    let comparisons = |(scope, costs): (&Vec<Var>, &Vec<Cost>)| {
        costs.len() as u64 * scope.iter().map(|&var| network.size(var) as u64).sum::<u64>()
    };
    if !network.untabulated.is_empty() || network.tables.iter().map(comparisons).sum::<u64>() > MAX_COMPARISONS {
        return 0;
    }
    let mut tables_on = vec![Vec::new(); network.domains.len()];
    for table @ (scope, _) in &network.tables {
        scope.iter().for_each(|var| tables_on[var.position()].push(table));
    }
    let mut dominated = BTreeSet::new();
    for (var, tables) in network.vars().zip(&tables_on).filter(|(_, tables)| !tables.is_empty()) {
        let size = network.size(var);
        for (old, new) in (0..size).flat_map(|old| (0..size).map(move |new| (old, new))).filter(|(old, new)| old != new)
        {
            // Each cell of a table that has the old value, with what the change adds to its cost.
            let rises = |table: usize| {
                let (scope, costs) = tables[table];
                let stride = network.stride(scope, var);
                let firsts = (0..costs.len()).step_by(stride * size).flat_map(move |block| block..block + stride);
                firsts.map(move |first| {
                    let [old, new] = [first + old * stride, first + new * stride];
                    (old, i64::from(costs[new]) - i64::from(costs[old]))
                })
            };
            let worst: Vec<i64> =
                (0..tables.len()).filter_map(|table| rises(table).map(|(_, rise)| rise).max()).collect();
            let total = worst.iter().sum::<i64>() + i64::from(new > old);
            for (table, (scope, _)) in tables.iter().enumerate().filter(|(_, (scope, _))| scope.len() <= 2) {
                let cells = rises(table).filter(|(_, rise)| total - worst[table] + rise <= 0);
                dominated.extend(cells.map(|(cell, _)| (*scope, cell)));
            }
        }
    }
    let dominated: Vec<_> = dominated.into_iter().map(|(scope, cell)| (scope.clone(), cell)).collect();
    for (scope, cell) in &dominated {
        network.tables.entry(scope.clone()).and_modify(|costs| costs[*cell] += PENALTY);
    }
    dominated.len()
}
