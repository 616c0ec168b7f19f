//! Sums in the log encoding, by a network of adders. It propagates little, and its size grows only with the number of
//! digits.

use std::collections::VecDeque;

use arcwise_sat::Lit;

use super::cnf::{Cnf, FALSE, TRUE, binary_digits};
use super::encoder::Encoder;
use super::sums::Term;

/// A constant plus weighted literals.
#[derive(Default)]
pub struct Adder {
    pub constant: i128,
    /// The literals that count 1, those that count 2, 4, and so on.
    columns: Vec<VecDeque<Lit>>,
}

impl Encoder {
    pub fn adder_of(&mut self, terms: &[Term]) -> Adder {
        let mut adder = Adder::default();
        for &(weight, var) in terms {
            adder.constant += i128::from(weight) * i128::from(self.domain(var).min());
            self.bits(var).iter().enumerate().for_each(|(place, &bit)| adder.add(i128::from(weight) << place, bit));
        }
        adder
    }
}

impl Adder {
    pub fn add(&mut self, weight: i128, lit: Lit) {
        if lit == TRUE || lit == FALSE {
            self.constant += if lit == TRUE { weight } else { 0 };
            return;
        }
        // A negative weight is a constant, less what it leaves when the literal is false.
        self.constant += weight.min(0);
        let magnitude = weight.unsigned_abs();
        for place in (0..u128::BITS - magnitude.leading_zeros()).filter(|place| magnitude >> place & 1 == 1) {
            self.push(place as usize, lit.signed(weight > 0));
        }
    }

    fn push(&mut self, place: usize, lit: Lit) {
        self.columns.resize(self.columns.len().max(place + 1), VecDeque::new());
        self.columns[place].push_back(lit);
    }

    /// Requires the total to be at most zero, or to be zero.
    pub fn compare_with_zero(mut self, cnf: &mut Cnf, guard: Lit, is_equation: bool) {
        let Ok(bound) = u128::try_from(-self.constant) else { return cnf.imply(guard, []) };
        let mut bits = Vec::new();
        while bits.len() < self.columns.len() {
            let place = bits.len();
            while self.columns[place].len() > 1 && !cnf.is_abandoned() {
                let inputs = [(); 3].map(|()| self.columns[place].pop_front().unwrap_or(FALSE));
                let (sum, carry) = full_adder(cnf, inputs);
                self.push(place, sum);
                self.push(place + 1, carry);
            }
            bits.push(self.columns[place].pop_front().unwrap_or(FALSE));
        }
        if bits.len() >= u128::BITS as usize {
            cnf.abandon();
        } else if !is_equation {
            cnf.cap(guard, &bits, bound);
        } else if bound >> bits.len() == 0 {
            binary_digits(&bits, bound).for_each(|bit| cnf.imply(guard, [bit]));
        } else {
            cnf.imply(guard, []);
        }
    }
}

/// The sum and the carry of three bits.
fn full_adder(cnf: &mut Cnf, inputs: [Lit; 3]) -> (Lit, Lit) {
    let (sum, carry) = (cnf.fresh(), cnf.fresh());
    for pattern in 0..8_u32 {
        let differs = binary_digits(&inputs, pattern.into()).map(|input| !input);
        cnf.clause(differs.chain([sum.signed(pattern.count_ones() % 2 == 1)]));
    }
    for (first, second) in [(0, 1), (1, 2), (2, 0)].map(|(i, j)| (inputs[i], inputs[j])) {
        for sign in [true, false] {
            // Two equal inputs are the carry. Equal outputs are every input, which only helps propagation.
            cnf.clause([!first, !second, carry].map(|lit| lit.signed(sign)));
            cnf.clause([!sum, !carry, first].map(|lit| lit.signed(sign)));
        }
    }
    (sum, carry)
}
