//! That successors form one cycle. Each node has a binary counter, which goes up by one along every arc but the one
//! into the first node of the circuit. A cycle without that node is too short for its counter to wrap round.

use arcwise_model::encoding::{Encoder, TRUE};
use arcwise_sat::Lit;
use arcwise_state::domain::{Value, Var};

/// Other constraints see to it that the successors are distinct nodes. A node that is left out succeeds itself.
pub fn encode(encoder: &mut Encoder, guard: Lit, next: &[Var]) {
    let width = usize::BITS - next.len().leading_zeros();
    let arcs: u64 = next.iter().map(|&var| encoder.domain(var).size().min(next.len() as u64)).sum();
    if !encoder.cnf.affords(6 * u64::from(width) * arcs) {
        return;
    }
    // The first node is sought among those that must be visited before the others, so that it is often known.
    let mut nodes: Vec<usize> = (0..next.len()).collect();
    let is_optional = |encoder: &Encoder, node: usize| encoder.domain(next[node]).contains(node as Value);
    nodes.sort_by_key(|&node| is_optional(encoder, node));
    let has_three = nodes.get(2).is_some_and(|&node| !is_optional(encoder, node));
    let (mut none_yet, mut is_first, mut counters) = (TRUE, vec![TRUE; next.len()], vec![Vec::new(); next.len()]);
    for node in nodes {
        let is_left_out = encoder.literal(next[node].equal(node as Value));
        is_first[node] = encoder.cnf.and([none_yet, !is_left_out]);
        none_yet = encoder.cnf.and([none_yet, is_left_out]);
        counters[node] = (0..width).map(|_| encoder.cnf.fresh()).collect();
        for &bit in &counters[node] {
            encoder.cnf.imply(is_first[node], [!bit]);
            encoder.cnf.imply(is_left_out, [!bit]);
        }
    }
    for (from, &var) in next.iter().enumerate() {
        let incremented = increment(encoder, &counters[from]);
        let targets = encoder.domain(var).within(0..=next.len() as Value - 1);
        for to in targets.values().iter().map(|&to| to as usize).filter(|&to| to != from) {
            let is_used = encoder.literal(var.equal(to as Value));
            for (&bit, &expected) in counters[to].iter().zip(&incremented) {
                encoder.cnf.imply(guard, [!is_used, is_first[to], bit, !expected]);
                encoder.cnf.imply(guard, [!is_used, is_first[to], !bit, expected]);
            }
            if has_three && from < to {
                encoder.any_of(guard, [var.unequal(to as Value), next[to].unequal(from as Value)]);
            }
        }
    }
}

fn increment(encoder: &mut Encoder, bits: &[Lit]) -> Vec<Lit> {
    let mut carry = TRUE;
    let add = |&bit: &Lit| {
        let (either, both) = (encoder.cnf.or([bit, carry]), encoder.cnf.and([bit, carry]));
        carry = both;
        encoder.cnf.and([either, !both])
    };
    bits.iter().map(add).collect()
}
