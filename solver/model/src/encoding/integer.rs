//! The literals of an integer variable: direct, order and log.

use std::rc::Rc;

use arcwise_sat::{Lit, Solver};
use arcwise_state::domain::{Domain, Value};

use super::cnf::{FALSE, TRUE, binary_digits};
use crate::model::{Atom, Test};

pub struct Integer {
    pub domain: Domain,
    /// For each value, that the variable has it.
    pub direct: Option<Rc<[Lit]>>,
    /// For each value, that the variable has it or a greater one. A last literal is false.
    pub order: Option<Rc<[Lit]>>,
    /// The distance from the least value, lowest bit first.
    pub bits: Option<Rc<[Lit]>>,
}

impl Integer {
    pub fn new(domain: Domain) -> Integer {
        Integer { domain, direct: None, order: None, bits: None }
    }

    /// The literal of an atom, if it is among those that have been made.
    pub fn find(&self, atom: Atom) -> Option<Lit> {
        let size = self.domain.size();
        match atom.test {
            Test::Unequal | Test::AtMost => self.find(!atom).map(|lit| !lit),
            Test::Equal => match (self.domain.contains(atom.value), self.domain.rank(atom.value)) {
                (false, _) => Some(FALSE),
                (true, _) if size == 1 => Some(TRUE),
                (true, rank) if self.direct.is_some() => Some(self.direct.as_ref()?[rank as usize]),
                (true, 0) => Some(!self.order.as_ref()?[1]),
                (true, rank) => Some(self.order.as_ref().filter(|_| rank == size - 1)?[rank as usize]),
            },
            Test::AtLeast => match self.domain.rank(atom.value) {
                0 => Some(TRUE),
                rank if rank == size => Some(FALSE),
                rank if self.order.is_some() => Some(self.order.as_ref()?[rank as usize]),
                1 => Some(!self.direct.as_ref()?[0]),
                rank => Some(self.direct.as_ref().filter(|_| rank == size - 1)?[rank as usize]),
            },
        }
    }

    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        [&self.direct, &self.order, &self.bits].into_iter().flatten().flat_map(|lits| lits.iter().copied())
    }

    /// Its value in the solver's model. A variable without literals is in no constraint.
    pub fn value(&self, solver: &Solver) -> Value {
        match (&self.order, &self.direct, &self.bits) {
            (Some(order), ..) => self.domain.nth(order.partition_point(|&lit| solver.holds(lit)) as u64 - 1),
            (_, Some(direct), _) => {
                self.domain.nth(direct.iter().take_while(|&&lit| !solver.holds(lit)).count() as u64)
            }
            (.., Some(bits)) => {
                let offset = bits.iter().rev().fold(0, |high, &bit| high << 1 | u64::from(solver.holds(bit)));
                self.domain.min().wrapping_add_unsigned(offset)
            }
            _ => self.domain.min(),
        }
    }

    /// Its literals, each with the sign that it has at this value.
    pub fn lits_at(&self, value: Value) -> impl Iterator<Item = Lit> {
        let (rank, offset) = (self.domain.rank(value) as usize, value.abs_diff(self.domain.min()));
        let direct = self.direct.iter().flat_map(|lits| lits.iter().enumerate());
        let order = self.order.iter().flat_map(|lits| lits.iter().enumerate());
        let bits = self.bits.iter().flat_map(move |bits| binary_digits(bits, offset.into()));
        let direct = direct.map(move |(index, lit)| lit.signed(index == rank));
        direct.chain(order.map(move |(index, lit)| lit.signed(index <= rank))).chain(bits)
    }
}
