//! The constraints that follow arcs: automata, decision diagrams, flows, channels and circuits.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;

use super::fields::{Fields, equally_long, paired, position, weighted};
use crate::Result;
use crate::problem::Relation;

type States = BTreeSet<i64>;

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
        let letter = i64::try_from(letter).ok();
        states = states.iter().filter_map(|&state| targets.get(&(Some(state), letter))).flatten().copied().collect();
    }
    states
}

/// An automaton, or else a decision diagram, whose transitions are on conditions.
pub fn on_conditions(is_automaton: bool, fields: &mut Fields) -> Result<bool> {
    let (word, arcs) = (fields.items()?, fields.table::<2>()?);
    let labels = arcs.iter().map(|_| fields.condition()).collect::<Result<Vec<_>>>()?;
    let (left, entered): (BTreeSet<_>, BTreeSet<_>) = arcs.iter().cloned().map(|[from, to]| (from, to)).unzip();
    let (mut states, finals) = match is_automaton {
        true => (BTreeSet::from([fields.item()?]), BTreeSet::from_iter(fields.items()?)),
        false => (&left - &entered, &entered - &left),
    };
    for letter in &word {
        let taken = arcs.iter().zip(&labels).filter(|([from, _], label)| states.contains(from) && label.is_met(letter));
        states = taken.map(|([_, to], _)| to.clone()).collect();
    }
    Ok(!states.is_disjoint(&finals))
}

/// The nodes are numbered from the least that an arc names.
pub fn flow(fields: &mut Fields) -> Result<bool> {
    let (flows, balance, arcs) = (fields.items()?, fields.items()?, fields.table::<2>()?);
    let first = arcs.iter().flatten().min().cloned().unwrap_or_default();
    let node = |number| position(&number, &first, balance.len()).ok_or("a node has no balance");
    if first != BigInt::ZERO {
        let last = arcs.iter().flatten().max().cloned().unwrap_or_default();
        equally_long(balance.len(), node(last)? + 1)?;
    }
    let mut surplus = vec![BigInt::ZERO; balance.len()];
    for (flow, [tail, head]) in paired(flows.clone(), arcs)? {
        surplus[node(tail)?] += &flow;
        surplus[node(head)?] -= flow;
    }
    let is_affordable = fields.remaining() == 0 || {
        let cost = weighted(flows, Some(fields.items()?))?.into_iter().sum();
        fields.condition()?.is_met(&cost)
    };
    Ok(surplus == balance && is_affordable)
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
