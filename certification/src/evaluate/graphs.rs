//! The constraints that follow arcs: automata, decision diagrams, channels and circuits.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;

use super::fields::{Fields, position};
use crate::Result;
use crate::problem::Relation;

type States = BTreeSet<i32>;

/// A list, and the index of its first item.
type Indexed = (Vec<BigInt>, BigInt);

pub fn regular(transitions: &Relation, fields: &mut Fields) -> Result<bool> {
    let word = fields.items()?;
    let states = |items: Vec<BigInt>| items.iter().filter_map(|state| state.try_into().ok()).collect::<States>();
    let (initial, finals) = (states(vec![fields.item()?]), states(fields.items()?));
    Ok(!reached(transitions, initial, &word).is_disjoint(&finals))
}

pub fn mdd(transitions: &Relation, fields: &mut Fields) -> Result<bool> {
    let column = |position: usize| transitions.rows().filter_map(|row| row[position]).collect::<States>();
    let (left, entered) = (column(0), column(2));
    Ok(!reached(transitions, &left - &entered, &fields.items()?).is_disjoint(&(&entered - &left)))
}

/// Where the paths that spell a word end.
fn reached(transitions: &Relation, mut states: States, word: &[BigInt]) -> States {
    let mut targets = BTreeMap::<_, States>::new();
    for row in transitions.rows() {
        targets.entry((row[0], row[1])).or_default().extend(row[2]);
    }
    for letter in word {
        let letter = i32::try_from(letter).ok();
        states = states.iter().filter_map(|&state| targets.get(&(Some(state), letter))).flatten().copied().collect();
    }
    states
}

/// Each item of `from` is an index of `to`, and the item there is its own index.
pub fn points_back((from, from_start): &Indexed, (to, to_start): &Indexed) -> bool {
    let target = |index| position(index, to_start, to.len());
    from.iter().enumerate().all(|(own, index)| target(index).is_some_and(|there| to[there] == from_start + own))
}

pub fn channel(fields: &mut Fields) -> Result<bool> {
    let (first, second) = ((fields.items()?, fields.item()?), (fields.items()?, fields.item()?));
    if first.0.len() > second.0.len() {
        return Err("the second list is shorter than the first".into());
    }
    Ok(points_back(&first, &second) && (first.0.len() < second.0.len() || points_back(&second, &first)))
}

pub fn circuit(fields: &mut Fields) -> Result<bool> {
    let (list, start, size) = (fields.items()?, fields.item()?, fields.optional_item()?);
    let successors: Option<Vec<usize>> = list.iter().map(|index| position(index, &start, list.len())).collect();
    let Some(successors) = successors else { return Ok(false) };
    let members: Vec<usize> = (0..list.len()).filter(|&node| successors[node] != node).collect();
    let Some(&first) = members.first() else { return Ok(false) };
    // The walk from one member must first come back after as many steps as there are members.
    let walk = std::iter::successors(Some(successors[first]), |&node| Some(successors[node]));
    let is_one_cycle = walk.take(members.len()).position(|node| node == first) == Some(members.len() - 1);
    Ok(is_one_cycle && size.is_none_or(|size| size == members.len().into()))
}
