//! allDifferent as clauses for the SAT solver.

use std::collections::BTreeMap;

use arcwise_model::encoding::Encoder;
use arcwise_sat::Lit;
use arcwise_state::domain::{Value, Var};

/// The literals that two wide variables take to differ, at the least.
const LITERALS_PER_WIDE_PAIR: u64 = 50;

/// At most one variable has each value, and in a permutation at least one. An `implied` constraint only adds that.
pub fn encode(encoder: &mut Encoder, guard: Lit, scope: &[Var], implied: bool) {
    if !scope.iter().all(|&var| encoder.is_narrow(var)) {
        if !implied && encoder.cnf.affords((scope.len() as u64).pow(2) / 2 * LITERALS_PER_WIDE_PAIR) {
            for (count, &var) in scope.iter().enumerate() {
                scope[..count].iter().for_each(|&other| encoder.differ(guard, [var, other]));
            }
        }
        return;
    }
    if !encoder.cnf.affords(scope.iter().map(|&var| encoder.domain(var).size()).sum()) {
        return;
    }
    let mut takers: BTreeMap<Value, Vec<Lit>> = BTreeMap::new();
    for &var in scope {
        for (&lit, &value) in encoder.direct(var).iter().zip(encoder.domain(var).values().iter()) {
            takers.entry(value).or_default().push(lit);
        }
        encoder.cnf.other_work += 20 * encoder.domain(var).size();
    }
    if takers.len() < scope.len() {
        return encoder.cnf.imply(guard, []);
    }
    for lits in takers.values() {
        if !implied {
            encoder.cnf.at_most_one(guard, lits);
        }
        if takers.len() == scope.len() {
            encoder.cnf.imply(guard, lits.iter().copied());
        }
    }
}
