//! The simplest statements about one variable.

use std::ops::Not;

use crate::domain::{Domain, Value, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    pub var: Var,
    pub test: Test,
    pub value: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Test {
    Equal,
    Unequal,
    AtMost,
    AtLeast,
}

impl Var {
    pub fn equal(self, value: Value) -> Atom {
        Atom { var: self, test: Test::Equal, value }
    }

    pub fn unequal(self, value: Value) -> Atom {
        Atom { var: self, test: Test::Unequal, value }
    }

    pub fn at_most(self, value: Value) -> Atom {
        Atom { var: self, test: Test::AtMost, value }
    }

    pub fn at_least(self, value: Value) -> Atom {
        Atom { var: self, test: Test::AtLeast, value }
    }
}

impl Atom {
    pub fn holds_for(self, value: Value) -> bool {
        match self.test {
            Test::Equal => value == self.value,
            Test::Unequal => value != self.value,
            Test::AtMost => value <= self.value,
            Test::AtLeast => value >= self.value,
        }
    }

    pub fn is_bound(self) -> bool {
        matches!(self.test, Test::AtMost | Test::AtLeast)
    }
}

impl Not for Atom {
    type Output = Atom;

    fn not(self) -> Atom {
        match self.test {
            Test::Equal => self.var.unequal(self.value),
            Test::Unequal => self.var.equal(self.value),
            Test::AtMost => self.var.at_least(self.value + 1),
            Test::AtLeast => self.var.at_most(self.value - 1),
        }
    }
}

impl Domain {
    /// On two values, any atom as a bound, so that it has one form.
    pub fn as_bound(&self, atom: Atom) -> Atom {
        match (atom.holds_for(self.min()), atom.holds_for(self.max())) {
            (true, false) if self.size() == 2 => atom.var.at_most(self.min()),
            (false, true) if self.size() == 2 => atom.var.at_least(self.min() + 1),
            _ => atom,
        }
    }

    /// Whether the atom holds for every value or for none.
    pub fn decides(&self, atom: Atom) -> Option<bool> {
        let at_ends = atom.holds_for(self.min());
        match atom.test {
            Test::Equal | Test::Unequal => (self.size() == 1 || !self.contains(atom.value)).then_some(at_ends),
            Test::AtMost | Test::AtLeast => (at_ends == atom.holds_for(self.max())).then_some(at_ends),
        }
    }
}
