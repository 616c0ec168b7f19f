//! element as clauses for the SAT solver.

use std::collections::BTreeMap;

use arcwise_model::encoding::{Encoder, FALSE};
use arcwise_model::problem::Sense;
use arcwise_sat::Lit;
use arcwise_state::domain::{Value, Var};

/// `items` has each value of the index with its variable.
pub fn encode(
    encoder: &mut Encoder,
    guard: Lit,
    index: Var,
    items: impl Iterator<Item = (Value, Var)>,
    result: Var,
    by_value: bool,
) {
    let by_value = by_value && encoder.is_narrow(result);
    let (mut cases, mut supports) = (Vec::new(), BTreeMap::<Value, Vec<Lit>>::new());
    for (position, item) in items {
        let is_chosen = encoder.literal(index.equal(position));
        if is_chosen == FALSE || encoder.cnf.is_abandoned() {
            continue;
        }
        cases.push(is_chosen);
        let case = encoder.cnf.and([guard, is_chosen]);
        if by_value && encoder.domain(item).size() > 1 {
            encoder.equate_values(case, [(1, item), (-1, result)], 0);
        } else {
            encoder.linear(case, &[(1, item), (-1, result)], Sense::Equal, 0);
        }
        if by_value {
            let common = encoder.domain(item).intersection(encoder.domain(result));
            common.values().iter().for_each(|&value| supports.entry(value).or_default().push(is_chosen));
        }
    }
    encoder.cnf.imply(guard, cases);
    if by_value {
        encoder.require_supports(guard, result, supports);
    }
}
