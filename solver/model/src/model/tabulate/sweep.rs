//! Evaluates a constraint on every tuple, a whole domain of its last variable at a time.

use arcwise_state::bits;
use arcwise_state::domain::{Domain, Value};
use arcwise_state::kernels::Kernels;

use super::Supports;
use super::lanes::Lanes;
use crate::problem::Form;

/// One row for each tuple of all variables but the last, in lexicographic order, with the values of
/// the last that complete it.
pub fn sweep(form: &Form, domains: &[Domain], kernels: Kernels) -> Supports {
    let (last, leading) = domains.split_last().expect("a scope to tabulate is not empty");
    let last = last.values();
    let rows = leading.iter().map(|domain| domain.values().len()).product();
    let mut supports = Supports::filled(rows, last.len(), false);
    let mut lanes = match form {
        Form::Predicate(code) => Lanes::new(code, domains),
        _ => None,
    };
    let (mut indices, mut values, mut scratch) = (vec![0; leading.len()], vec![0; domains.len()], Vec::new());
    for row in 0..rows {
        for ((value, domain), &index) in values.iter_mut().zip(leading).zip(&indices) {
            *value = domain.values()[index];
        }
        let words = supports.row_mut(row);
        if let Some(lanes) = &mut lanes {
            kernels.run(
                #[inline(always)]
                || lanes.evaluate(&values, words),
            );
        } else if let Form::Sum(sum) = form {
            let rest: Value =
                sum.coefficients.iter().zip(&values).map(|(coefficient, value)| coefficient * value).sum();
            pack(last, |value| sum.sense.holds(rest + sum.coefficients[leading.len()] * value, sum.bound), words);
        } else {
            for (index, &value) in last.iter().enumerate() {
                values[leading.len()] = value;
                if form.holds(&values, &mut scratch) {
                    bits::insert(words, index);
                }
            }
        }
        advance(&mut indices, leading);
    }
    supports
}

/// Steps to the next tuple of indices in lexicographic order.
pub fn advance(indices: &mut [usize], domains: &[Domain]) {
    for (index, domain) in indices.iter_mut().zip(domains).rev() {
        *index += 1;
        if (*index as u64) < domain.size() {
            return;
        }
        *index = 0;
    }
}

#[inline(always)]
fn pack(results: &[Value], holds: impl Fn(Value) -> bool, words: &mut [u64]) {
    for (word, chunk) in words.iter_mut().zip(results.chunks(64)) {
        *word = 0;
        for (bit, &result) in chunk.iter().enumerate() {
            *word |= u64::from(holds(result)) << bit;
        }
    }
}
