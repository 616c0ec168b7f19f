//! Dead-end elimination (Desmet et al., 1992; Goldstein, 1994). A value, or a pair of values, is dominated if changing
//! one value never costs more, whatever the other variables take. Some best assignment does without it.

use std::cmp::Reverse;

use arcwise_search::Work;

use crate::network::{Cost, FORBIDDEN, Network};

/// Pairs are looked at if that takes at most so many comparisons of two cells. The search waits for them.
const MAX_PAIR_COMPARISONS: u64 = 1 << 22;

/// Each allowed cell of a table in which `var` has the `old` value, with what the `new` one would add to its cost.
fn rises(network: &Network, id: usize, var: usize, [old, new]: [usize; 2]) -> impl Iterator<Item = (usize, Cost)> {
    let (table, stride) = (&network.functions[id].table, network.stride(&network.functions[id].scope, var));
    let firsts = (0..table.len()).step_by(stride * network.size(var)).flat_map(move |block| block..block + stride);
    let cells = firsts.map(move |first| (first + old * stride, first + new * stride));
    cells.filter(|&(old, _)| table[old] != FORBIDDEN).map(|(old, new)| (old, table[new] - table[old]))
}

/// Forbids the dominated values of `var`, which must be in no formula, the dearest first.
pub fn forbid_dominated_values(network: &mut Network, var: usize, work: &mut Work, budget: Work) {
    let mut allowed: Vec<usize> = network.allowed(var).into_iter().map(|index| index as usize).collect();
    let (unary, mut costs) = (&network.unary[var], vec![0; network.size(var)]);
    allowed.sort_by_key(|&index| unary[index]);
    for &old in allowed.iter().rev() {
        // Each table uses up some of what the change saves. It gives up as soon as nothing is left.
        let dominates = |&new: &usize| {
            let spend = |saved: i128, &id: &usize| {
                *work += 10;
                let mut left = rises(network, id, var, [old, new]).map(|(_, rise)| saved - i128::from(rise));
                left.try_fold(saved + i128::from(network.top), |least, left| {
                    *work += 3;
                    (left >= 0).then(|| least.min(left))
                })
            };
            network.on[var].iter().try_fold(i128::from(unary[old] - unary[new]), spend).is_some_and(|saved| saved >= 0)
        };
        if allowed.iter().filter(|&&new| new != old && costs[new] == 0).any(dominates) {
            costs[old] = FORBIDDEN;
        }
        if *work >= budget {
            break;
        }
    }
    network.add(vec![var], costs);
}

/// A copy of the network that forbids its dominated pairs, if most tables have some, as in an independent set. A few
/// prune little, and would draw the branching to them.
pub fn without_dominated_pairs<'a>(network: &Network<'a>) -> Option<Network<'a>> {
    let pairs = dominated_pairs(network);
    if 2 * pairs.chunk_by(|a, b| a.0 == b.0).count() <= network.functions_on(network.vars()).count() {
        return None;
    }
    let mut tightened = network.clone();
    pairs.into_iter().for_each(|(id, cell)| tightened.functions[id].table[cell] = FORBIDDEN);
    Some(tightened)
}

/// The dominated cells of the binary tables, each with its table. They may all be forbidden at once.
///
/// Ties go to the value that comes first in a fixed order, so the best assignment that comes first has no such cell.
/// That order has the dearest value first, which makes a pair that both variables would like the dominated one.
fn dominated_pairs(network: &Network) -> Vec<(usize, usize)> {
    let cells_on = |var: usize| network.on[var].iter().map(|&id| network.functions[id].table.len()).sum::<usize>();
    let mut dominated = Vec::new();
    if network.vars().map(|var| cells_on(var) as u64 * network.size(var) as u64).sum::<u64>() > MAX_PAIR_COMPARISONS {
        return dominated;
    }
    for var in network.vars().filter(|&var| cells_on(var) > 0 && !network.has_formula_on(var)) {
        let (unary, on) = (&network.unary[var], &network.on[var]);
        let changes = (0..unary.len()).flat_map(|old| (0..unary.len()).map(move |new| [old, new]));
        for change @ [old, new] in changes.filter(|[old, new]| old != new) {
            // 1. Sum the most that the change can add to each table. A change to a later value must gain.
            let worst = |&id: &usize| rises(network, id, var, change).map(|(_, rise)| rise).max().map_or(0, i128::from);
            let worst: Vec<i128> = on.iter().map(worst).collect();
            let is_later = (Reverse(unary[new]), new) > (Reverse(unary[old]), old);
            let total = worst.iter().sum::<i128>() + i128::from(unary[new] - unary[old]) + i128::from(is_later);

            // 2. Put each cell of a binary table in the place of that table's worst.
            for (&id, worst) in on.iter().zip(worst).filter(|&(&id, _)| network.functions[id].scope.len() == 2) {
                let cells = rises(network, id, var, change).filter(|&(_, rise)| total - worst + i128::from(rise) <= 0);
                dominated.extend(cells.map(|(cell, _)| (id, cell)));
            }
        }
    }
    dominated.sort_unstable();
    dominated
}
