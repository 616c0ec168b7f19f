//! Makes each kind of literal of a variable when a constraint first asks for it.

use std::rc::Rc;

use arcwise_sat::Lit;
use arcwise_state::domain::{Domain, Value, Var};

use super::cnf::{FALSE, TRUE, binary_digits};
use super::encoder::Encoder;
use super::integer::Integer;
use crate::model::{Atom, Test};

impl Encoder {
    pub fn domain(&self, var: Var) -> &Domain {
        &self.integers[var.position()].domain
    }

    /// Whether it may have a literal for each value. A wide variable has only bits.
    pub fn is_narrow(&self, var: Var) -> bool {
        self.domain(var).size() <= self.style.max_values
    }

    pub fn new_integer(&mut self, domain: Domain) -> Var {
        self.integers.push(Integer::new(domain));
        Var::at(self.integers.len() - 1)
    }

    pub fn constant(&mut self, value: Value) -> Var {
        self.new_integer(Domain::interval(value, value))
    }

    /// A variable that is 1 where the literal holds, and 0 elsewhere.
    pub fn indicator(&mut self, lit: Lit) -> Var {
        if lit == TRUE || lit == FALSE {
            return self.constant(Value::from(lit == TRUE));
        }
        let var = self.new_integer(self.boolean.clone());
        self.integers[var.position()].order = Some([TRUE, lit, FALSE].into());
        var
    }

    /// A literal that is equivalent to the atom.
    pub fn literal(&mut self, atom: Atom) -> Lit {
        if let Some(lit) = self.integers[atom.var.position()].find(atom) {
            return lit;
        }
        match (atom.test, self.is_narrow(atom.var)) {
            (Test::Unequal | Test::AtMost, _) => !self.literal(!atom),
            (Test::Equal, true) => self.direct(atom.var)[self.domain(atom.var).rank(atom.value) as usize],
            (Test::AtLeast, true) => self.order(atom.var)[self.domain(atom.var).rank(atom.value) as usize],
            (_, false) => self.compare_bits(atom),
        }
    }

    fn compare_bits(&mut self, atom: Atom) -> Lit {
        if let Some(&lit) = self.comparisons.get(&atom) {
            return lit;
        }
        let (bits, offset) = (self.bits(atom.var), atom.value.abs_diff(self.domain(atom.var).min()).into());
        let lit =
            if atom.is_bound() { self.cnf.reaches(&bits, offset) } else { self.cnf.and(binary_digits(&bits, offset)) };
        self.comparisons.insert(atom, lit);
        lit
    }

    /// The literals of these atoms of one variable. Those at the ends of a domain serve both direct and order.
    fn find_or_make(&mut self, var: Var, atom: fn(Var, Value) -> Atom) -> Vec<Lit> {
        let integer = &self.integers[var.position()];
        let lit = |&value: &Value| integer.find(atom(var, value)).unwrap_or_else(|| self.cnf.fresh());
        integer.domain.values().iter().map(lit).collect()
    }

    /// Of a narrow variable.
    pub fn direct(&mut self, var: Var) -> Rc<[Lit]> {
        if let Some(direct) = &self.integers[var.position()].direct {
            return direct.clone();
        }
        if self.domain(var).size() == 2 {
            self.order(var);
        }
        let direct = self.find_or_make(var, Var::equal).into();
        self.integers[var.position()].direct.insert(direct).clone()
    }

    /// Of a narrow variable.
    pub fn order(&mut self, var: Var) -> Rc<[Lit]> {
        if let Some(order) = &self.integers[var.position()].order {
            return order.clone();
        }
        let order = self.find_or_make(var, Var::at_least).into_iter().chain([FALSE]).collect();
        self.integers[var.position()].order.insert(order).clone()
    }

    pub fn bits(&mut self, var: Var) -> Rc<[Lit]> {
        if let Some(bits) = &self.integers[var.position()].bits {
            return bits.clone();
        }
        let range = self.domain(var).max().abs_diff(self.domain(var).min());
        let places = 0..u64::BITS - range.leading_zeros();
        let bits = if self.domain(var).size() == 2 {
            let is_greater = self.order(var)[1];
            places.map(|place| if range >> place & 1 == 1 { is_greater } else { FALSE }).collect()
        } else {
            places.map(|_| self.cnf.fresh()).collect()
        };
        self.integers[var.position()].bits.insert(bits).clone()
    }
}
