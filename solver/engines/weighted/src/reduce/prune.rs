//! Forbids values that no best assignment needs, and merges tables.

use arcwise_search::Work;

use crate::network::{Cost, FORBIDDEN, Network};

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

/// Dead-end elimination (Goldstein, 1994): a value goes if another is no worse, whatever the other variables take.
/// `var` must be in no formula.
pub fn forbid_dominated_values(network: &mut Network, var: usize, work: &mut Work, budget: Work) {
    let mut allowed: Vec<usize> = network.allowed(var).into_iter().map(|index| index as usize).collect();
    let (unary, size) = (&network.unary[var], network.size(var));
    allowed.sort_by_key(|&index| unary[index]);
    let functions = network.on[var].iter().map(|&id| &network.functions[id]);
    let tables: Vec<_> = functions.map(|function| (&function.table, network.stride(&function.scope, var))).collect();
    // The most that a change of value adds to a table, or `None` as soon as that is seen to exceed `margin`.
    let rise = |&(table, stride): &(&Vec<Cost>, usize), [old, new]: [usize; 2], margin: Cost, work: &mut Work| {
        let mut most = -network.top;
        for block in table.chunks_exact(stride * size) {
            for (&old, &new) in block[old * stride..][..stride].iter().zip(&block[new * stride..]) {
                *work += 2;
                if old != FORBIDDEN {
                    most = most.max(new - old);
                    if new == FORBIDDEN || most > margin {
                        return None;
                    }
                }
            }
        }
        Some(most)
    };
    let mut costs = vec![0; size];
    for &old in allowed.iter().rev() {
        let mut rivals = allowed.iter().filter(|&&new| new != old && costs[new] == 0);
        let dominates = |&new: &usize| {
            *work += 4;
            let mut spend = |margin: Cost, table| Some(margin.saturating_sub(rise(table, [old, new], margin, work)?));
            tables.iter().try_fold(unary[old] - unary[new], &mut spend).is_some_and(|margin| margin >= 0)
        };
        if rivals.any(dominates) {
            costs[old] = FORBIDDEN;
        }
        if *work >= budget {
            break;
        }
    }
    network.add(vec![var], costs);
}
