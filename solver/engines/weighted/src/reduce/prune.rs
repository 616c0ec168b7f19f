//! Merges tables, and forbids the values that they do not support.

use arcwise_search::Work;

use crate::network::{FORBIDDEN, Network};

/// Adds each table to one whose scope includes its own, which tightens the bound and saves work at each node.
pub fn absorb_covered_tables(network: &mut Network, work: &mut Work) {
    let is_wide = |id: &usize| network.functions[*id].scope.len() > 2 && network.functions[*id].formula.is_none();
    let wide: Vec<Vec<usize>> = network.on.iter().map(|on| on.iter().copied().filter(is_wide).collect()).collect();
    for id in 0..network.functions.len() {
        let function = &network.functions[id];
        let candidates = function.scope.iter().map(|&var| &wide[var]).min_by_key(|wide| wide.len());
        let Some(candidates) = candidates.filter(|_| function.formula.is_none()) else { continue };
        let covers = |&&other: &&usize| {
            let scope = &network.functions[other].scope;
            scope.len() > function.scope.len() && function.scope.iter().all(|var| scope.contains(var))
        };
        *work += 4 * candidates.len() as Work;
        if let Some(&host) = candidates.iter().find(covers) {
            let function = network.take(id);
            let cells = network.view(&function.scope, &network.functions[host].scope);
            cells.add_to(&mut network.functions[host].table, &function.table);
            *work += 300 + network.functions[host].table.len() as Work;
        }
    }
}

/// One pass of arc consistency on the forbidden tuples.
pub fn forbid_unsupported_values(network: &mut Network, work: &mut Work) {
    for id in 0..network.functions.len() {
        if !network.functions[id].table.contains(&FORBIDDEN) {
            continue;
        }
        for var in network.functions[id].scope.clone() {
            let function = &network.functions[id];
            let (size, stride) = (network.size(var), network.stride(&function.scope, var));
            let mut costs = vec![FORBIDDEN; size];
            for (run, index) in function.table.chunks_exact(stride).zip((0..size).cycle()) {
                if run.iter().any(|&cost| cost != FORBIDDEN) {
                    costs[index] = 0;
                }
            }
            *work += 50 + function.table.len() as Work;
            network.add(vec![var], costs);
        }
    }
}
