//! Finds sets of variables that binary constraints force to differ pairwise.
//!
//! Matching on such a set sees at once what pairs never do: that there are too few values.

use std::cmp::Reverse;
use std::rc::Rc;

use arcwise_model::{Binary, Model};
use arcwise_state::domain::{Domain, Var};
use rustc_hash::FxHashMap;

/// Neighbours to visit at most.
const BUDGET: usize = 20_000_000;

/// Smaller sets gain too little from matching.
const MIN_SIZE: usize = 3;

/// A set with more than so many values for each variable seldom runs short of them.
const MAX_VALUES_PER_VARIABLE: u64 = 2;

/// Covers the edges greedily with maximal cliques, and keeps those that are short of values.
pub fn find(model: &Model) -> Vec<Vec<Var>> {
    let neighbours = difference_graph(model);
    let mut order: Vec<Var> = model.vars().collect();
    order.sort_by_key(|var| Reverse(neighbours[var.position()].len()));
    let mut cliques: Vec<Vec<Var>> = Vec::new();
    // The cliques of each variable so far, kept or not.
    let mut memberships: Vec<Vec<usize>> = vec![Vec::new(); order.len()];
    let (mut covered_for, mut adjacent_to) = (vec![None; order.len()], vec![None; order.len()]);
    let mut spent = 0;
    for &first in &order {
        let around = &neighbours[first.position()];
        if MAX_VALUES_PER_VARIABLE * (around.len() as u64 + 1) < model.domain(first).size() {
            continue;
        }
        let mut marked = 0;
        for &second in around {
            for &clique in &memberships[first.position()][marked..] {
                cliques[clique].iter().for_each(|var| covered_for[var.position()] = Some(first));
            }
            marked = memberships[first.position()].len();
            if covered_for[second.position()] == Some(first) || spent > BUDGET {
                continue;
            }
            let (mut clique, mut candidates, mut next) = (vec![first], around.clone(), Some(second));
            while let Some(member) = next {
                clique.push(member);
                neighbours[member.position()].iter().for_each(|var| adjacent_to[var.position()] = Some(member));
                spent += neighbours[member.position()].len() + candidates.len();
                candidates.retain(|var| adjacent_to[var.position()] == Some(member));
                next = candidates.iter().copied().min_by_key(|var| covered_for[var.position()] == Some(first));
            }
            clique.iter().for_each(|var| memberships[var.position()].push(cliques.len()));
            cliques.push(clique);
        }
    }
    cliques.retain(|clique| {
        let values = || Domain::union(clique.iter().map(|&var| model.domain(var))).size();
        clique.len() >= MIN_SIZE && values() <= MAX_VALUES_PER_VARIABLE * clique.len() as u64
    });
    cliques
}

/// Each variable's neighbours, those of high degree first.
fn difference_graph(model: &Model) -> Vec<Vec<Var>> {
    let mut neighbours = vec![Vec::new(); model.domains.len()];
    let mut verdicts = FxHashMap::default();
    for binary in &model.binaries {
        if *verdicts.entry(Rc::as_ptr(&binary.matrix)).or_insert_with(|| forbids_equal_values(model, binary)) {
            let [x, y] = binary.scope;
            neighbours[x.position()].push(y);
            neighbours[y.position()].push(x);
        }
    }
    let degrees: Vec<usize> = neighbours.iter().map(Vec::len).collect();
    for around in &mut neighbours {
        around.sort_unstable_by_key(|&var| (Reverse(degrees[var.position()]), var));
        around.dedup();
    }
    neighbours
}

fn forbids_equal_values(model: &Model, Binary { scope: [x, y], matrix }: &Binary) -> bool {
    let mut values = model.domain(*x).values().iter().enumerate();
    values.all(|(row, &value)| model.domain(*y).index_of(value).is_none_or(|column| !matrix.allows(row, column)))
}
