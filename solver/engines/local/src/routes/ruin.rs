//! Takes strings of customers out of neighbouring routes (Christiaens and Vanden Berghe, 2020).

use super::plan::{OUT, Plan};
use crate::random::Random;

/// The customers that a ruin takes on average, and the most in one string: deeper changes, or more of them.
const MEAN_REMOVED: usize = 10;
const MAX_STRING: usize = 10;
const SHORT_STRING: usize = 2;
/// With fewer routes than this in use, several strings may come from one.
const FEW_ROUTES: usize = 4;

/// Fills `removed` with the customers to place again, which may have been left out before. `routes` are in use. A
/// `small` ruin is one short string.
pub fn ruin(plan: &mut Plan, routes: usize, is_small: bool, random: &mut Random, removed: &mut Vec<u32>) {
    let network = plan.network.clone();
    let longest = (network.customers.len() / routes.max(1)).clamp(1, if is_small { SHORT_STRING } else { MAX_STRING });
    let mut strings = if is_small { 1 } else { 1 + random.below(4 * MEAN_REMOVED / (1 + longest)) };
    let seed = random.pick(&network.customers);
    removed.clear();
    for &node in [seed].iter().chain(&network.neighbours[seed as usize]) {
        let route = plan.route[node as usize];
        if route == OUT && !removed.contains(&node) {
            removed.push(node);
        } else if route != OUT && (routes < FEW_ROUTES || !plan.has_touched(route)) {
            remove_string(plan, node as usize, 1 + random.below(longest), random, removed);
            strings -= 1;
        }
        plan.work += 8;
        if strings == 0 || removed.len() >= 4 * MEAN_REMOVED {
            break;
        }
    }
    plan.refresh_touched();
}

/// Removes about so many customers around one. Half the time it spares some in the middle.
fn remove_string(plan: &mut Plan, around: usize, length: usize, random: &mut Random, removed: &mut Vec<u32>) {
    let network = plan.network.clone();
    let spared = if length > 1 && random.one_in(2) { 1 + random.below(2 * MAX_STRING) } else { 0 };

    // 1. Grow the string at a random end, as far as the route allows.
    let (mut first, mut last, mut size, backwards) = (around, around, 1, random.below(length + spared));
    while size < length + spared {
        let (before, after) = (plan.previous[first] as usize, plan.next[last] as usize);
        match (network.is_depot[before], network.is_depot[after]) {
            (true, true) => break,
            (false, is_at_end) if is_at_end || size <= backwards => first = before,
            _ => last = after,
        }
        size += 1;
    }

    // 2. Take out all but the spared ones.
    let gap_start = 1 + random.below(length - 1);
    let gap = gap_start..gap_start + size.saturating_sub(length);
    let mut node = first;
    for at in 0..size {
        let next = plan.next[node] as usize;
        if !gap.contains(&at) {
            plan.remove(node);
            removed.push(node as u32);
        }
        node = next;
    }
    plan.work += 8 * size as u64;
}
