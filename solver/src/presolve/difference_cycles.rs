//! Finds difference constraints that contradict each other round a cycle, as `x < y` and `y < x` do.
//!
//! Bounds would find that too, but one value at a time, which on a wide domain takes for ever.

use crate::model::{Guarded, Model, Rule};
use crate::state::domain::Value;

/// Edges to relax at most.
const BUDGET: usize = 20_000_000;

/// On narrower domains bounds are quick enough.
const MIN_SIZE: u64 = 10_000;

/// Bellman and Ford's algorithm: without such a cycle, no longest path needs more rounds than there are nodes.
pub fn has_contradictory_cycle(model: &Model) -> bool {
    // Each variable is two nodes, itself and its negation. An edge says `to >= from + gap`.
    let mut edges: Vec<(usize, usize, Value)> = Vec::new();
    for guarded in &model.rules {
        let Guarded { guard: None, rule: Rule::Linear(linear) } = guarded else { continue };
        if linear.terms.len() == 2
            && linear.terms.iter().all(|&(weight, var)| weight.abs() == 1 && model.domain(var).size() >= MIN_SIZE)
        {
            for inequality in linear.inequalities() {
                let [a, b] =
                    [0, 1].map(|at| 2 * inequality.terms[at].1.position() + usize::from(inequality.terms[at].0 < 0));
                edges.extend([(a, b ^ 1, -inequality.bound), (b, a ^ 1, -inequality.bound)]);
            }
        }
    }
    // The longest path to each node so far, and its number of edges.
    let mut paths = vec![(0i128, 0); 2 * model.domains.len()];
    for _ in 0..BUDGET / edges.len().max(1) {
        let mut has_grown = false;
        for &(from, to, gap) in &edges {
            if paths[from].0 + i128::from(gap) > paths[to].0 {
                paths[to] = (paths[from].0 + i128::from(gap), paths[from].1 + 1);
                has_grown = true;
                if paths[to].1 > edges.len() {
                    return true;
                }
            }
        }
        if !has_grown {
            break;
        }
    }
    false
}
