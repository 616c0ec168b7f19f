//! The clauses that make a variable's literals agree on one value. They come last, when it is known which there are.

use arcwise_sat::Lit;
use arcwise_state::domain::{Domain, Var};

use super::cnf::{TRUE, binary_digits};
use super::encoder::Encoder;
use super::integer::Integer;

impl Encoder {
    pub fn channel(&mut self, var: Var) {
        let Integer { domain, direct, order, bits } = &self.integers[var.position()];
        let (domain, direct, order, bits) = (domain.clone(), direct.clone(), order.clone(), bits.clone());
        if domain.size() <= 2 {
            return;
        }
        if let Some(order) = &order {
            order.windows(2).for_each(|pair| self.cnf.imply(pair[1], [pair[0]]));
        }
        match (&direct, &order) {
            (Some(direct), Some(order)) => {
                // The literals at the ends are shared.
                for (&equal, bounds) in direct.iter().zip(order.windows(2)).skip(1).take(direct.len() - 2) {
                    self.cnf.imply(equal, [bounds[0]]);
                    self.cnf.imply(equal, [!bounds[1]]);
                    self.cnf.clause([equal, !bounds[0], bounds[1]]);
                }
                self.cnf.clause(direct.iter().copied());
            }
            (Some(direct), None) => {
                self.cnf.clause(direct.iter().copied());
                self.cnf.at_most_one(TRUE, direct);
            }
            _ => {}
        }
        let Some(bits) = bits else { return };
        self.cnf.cap(TRUE, &bits, domain.max().abs_diff(domain.min()).into());
        match (&direct, &order) {
            (_, Some(order)) => self.channel_order_and_bits(&domain, order, &bits),
            (Some(direct), None) => {
                for (&equal, value) in direct.iter().zip(domain.values().iter()) {
                    let offset = value.abs_diff(domain.min()).into();
                    binary_digits(&bits, offset).for_each(|bit| self.cnf.imply(equal, [bit]));
                    self.cnf.clause(binary_digits(&bits, offset).map(|bit| !bit).chain([equal]));
                }
            }
            (None, None) => {
                for pair in domain.ranges().windows(2) {
                    let [hole, next] = [pair[0].1 + 1, pair[1].0].map(|value| value.abs_diff(domain.min()).into());
                    let [hole, next] = [hole, next].map(|offset| self.cnf.reaches(&bits, offset));
                    self.cnf.imply(hole, [next]);
                }
            }
        }
    }

    /// Where the variable lies within a run of values that agree on a bit, the bit is theirs. The other way round, a
    /// bit moves a bound out of a run that contradicts it.
    fn channel_order_and_bits(&mut self, domain: &Domain, order: &[Lit], bits: &[Lit]) {
        for (place, &bit) in bits.iter().enumerate() {
            let is_set = |value: &i64| value.abs_diff(domain.min()) >> place & 1 == 1;
            let mut start = 0;
            for run in domain.values().chunk_by(|a, b| is_set(a) == is_set(b)) {
                self.cnf.clause([!order[start], order[start + run.len()], bit.signed(is_set(&run[0]))]);
                start += run.len();
            }
        }
    }
}
