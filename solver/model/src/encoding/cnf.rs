//! Where the clauses go: into a solver, or nowhere while an encoding is only being measured.

use arcwise_sat::{Lit, Solver, Var};

pub const TRUE: Lit = Var::at(0).with(true);
pub const FALSE: Lit = Var::at(0).with(false);

/// What a variable and a clause count for in the size of an encoding, where a literal counts for one.
const VARIABLE_SIZE: u64 = 12;
const CLAUSE_SIZE: u64 = 1;

/// The work of making one unit of size, without the solver's.
const WORK_PER_SIZE: u64 = 8;

/// Up to so many literals, at-most-one has a clause for each pair. That needs no new variable, but is quadratic.
const MAX_PAIRWISE: usize = 12;

pub struct Cnf {
    pub solver: Option<Solver>,
    pub vars: usize,
    pub size: u64,
    pub max_size: u64,
    /// Whether some constraint has no encoding.
    has_failed: bool,
    /// Work that made no clause.
    pub other_work: u64,
    scratch: Vec<Lit>,
}

impl Cnf {
    pub fn new(solver: Option<Solver>, max_size: u64) -> Cnf {
        let mut cnf = Cnf { solver, vars: 0, size: 0, max_size, has_failed: false, other_work: 0, scratch: Vec::new() };
        cnf.fresh();
        cnf.solver.iter_mut().for_each(|solver| solver.add_clause(&[TRUE]));
        cnf
    }

    pub fn work(&self) -> u64 {
        self.size * WORK_PER_SIZE + self.other_work + self.solver.as_ref().map_or(0, Solver::work)
    }

    /// Whether the encoding is of no use any more. Long loops ask, and stop early.
    pub fn is_abandoned(&self) -> bool {
        self.has_failed || self.size > self.max_size
    }

    pub fn abandon(&mut self) {
        self.has_failed = true;
    }

    /// Abandons the encoding unless it has room for so many more literals.
    pub fn affords(&mut self, literals: u64) -> bool {
        self.has_failed |= self.size.saturating_add(literals) > self.max_size;
        !self.has_failed
    }

    pub fn fresh(&mut self) -> Lit {
        self.solver.iter_mut().for_each(|solver| _ = solver.new_var());
        self.vars += 1;
        self.size += VARIABLE_SIZE;
        Var::at(self.vars - 1).positive()
    }

    pub fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.scratch.clear();
        self.scratch.extend(lits.into_iter().filter(|&lit| lit != FALSE));
        if self.scratch.contains(&TRUE) {
            self.other_work += WORK_PER_SIZE * self.scratch.len() as u64;
            return;
        }
        self.size += CLAUSE_SIZE + self.scratch.len() as u64;
        self.solver.iter_mut().for_each(|solver| solver.add_clause(&self.scratch));
    }

    /// A clause that binds only where `condition` holds.
    pub fn imply(&mut self, condition: Lit, lits: impl IntoIterator<Item = Lit>) {
        self.clause(lits.into_iter().chain([!condition]));
    }

    /// A literal that is equivalent to the conjunction.
    pub fn and(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let lits: Vec<Lit> = lits.into_iter().filter(|&lit| lit != TRUE).collect();
        match lits[..] {
            [] => TRUE,
            [only] => only,
            _ if lits.contains(&FALSE) => FALSE,
            _ => {
                let all = self.fresh();
                lits.iter().for_each(|&lit| self.imply(all, [lit]));
                self.clause(lits.iter().map(|&lit| !lit).chain([all]));
                all
            }
        }
    }

    pub fn or(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(lits.into_iter().map(|lit| !lit))
    }

    /// Many literals are laid out in a square, of which at most one row and one column are used (Chen's product).
    pub fn at_most_one(&mut self, guard: Lit, lits: &[Lit]) {
        if lits.len() <= MAX_PAIRWISE {
            for (count, &lit) in lits.iter().enumerate() {
                lits[..count].iter().for_each(|&other| self.imply(guard, [!lit, !other]));
            }
            return;
        }
        let width = (lits.len() - 1).isqrt() + 1;
        let rows: Vec<Lit> = (0..lits.len().div_ceil(width)).map(|_| self.fresh()).collect();
        let columns: Vec<Lit> = (0..width).map(|_| self.fresh()).collect();
        for (position, &lit) in lits.iter().enumerate() {
            self.imply(lit, [rows[position / width]]);
            self.imply(lit, [columns[position % width]]);
        }
        self.at_most_one(guard, &rows);
        self.at_most_one(guard, &columns);
    }

    /// A literal that is equivalent to the number in `bits`, lowest first, being `least` or more.
    pub fn reaches(&mut self, bits: &[Lit], least: u128) -> Lit {
        if least >> bits.len() != 0 {
            return FALSE;
        }
        let step = |lower, (place, &bit): (usize, &Lit)| match least >> place & 1 {
            1 => self.and([bit, lower]),
            _ => self.or([bit, lower]),
        };
        bits.iter().enumerate().fold(TRUE, step)
    }

    /// Requires the number in `bits` to be at most `most`: where that has a 0, it has a 0 or has fallen short already.
    pub fn cap(&mut self, guard: Lit, bits: &[Lit], most: u128) {
        if most >> bits.len() != 0 {
            return;
        }
        let mut ones = Vec::new();
        for (place, &bit) in bits.iter().enumerate().rev() {
            if most >> place & 1 == 1 {
                ones.push(!bit);
            } else {
                self.imply(guard, ones.iter().copied().chain([!bit]));
            }
        }
    }
}

/// The literals that say that the number in `bits` is `number`.
pub fn binary_digits(bits: &[Lit], number: u128) -> impl Iterator<Item = Lit> {
    bits.iter().enumerate().map(move |(place, bit)| bit.signed(number >> place & 1 == 1))
}
