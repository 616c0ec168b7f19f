//! Translates units and binary clauses between the SAT solver and the other engines.

use arcwise_sat::{Lit, Solver};

use super::integer::Integer;
use crate::engines::Exchange;
use crate::model::{Atom, Model};
use crate::state::domain::Value;

pub struct Sharing {
    /// What each Boolean variable says of the model, if the other engines can use it.
    atoms: Vec<Option<Atom>>,
    /// How many of the exchange's clauses, and of the solver's units, have been dealt with.
    known_clauses: usize,
    known_units: usize,
}

impl Sharing {
    pub fn new(model: &Model, integers: &[Integer], solver: &Solver) -> Sharing {
        let mut atoms = vec![None; solver.vars()];
        let mut name = |lits: Option<&[Lit]>, integer: &Integer, atom: &dyn Fn(Value) -> Atom| {
            for (rank, lit) in lits.into_iter().flatten().enumerate().take(integer.domain.size() as usize) {
                let atom = atom(integer.domain.nth(rank as u64));
                atoms[lit.var().position()] = Some(if lit.is_positive() { atom } else { !atom });
            }
        };
        for (var, integer) in model.vars().zip(integers) {
            name(integer.order.as_deref(), integer, &|value| var.at_least(value));
            name(integer.direct.as_deref().filter(|_| model.listed[var.position()]), integer, &|value| {
                var.equal(value)
            });
        }
        // The first variable is the constant.
        atoms[0] = None;
        Sharing { atoms, known_clauses: 0, known_units: 0 }
    }

    /// Takes the new clauses whose atoms all have literals.
    pub fn import(&mut self, exchange: &Exchange, integers: &[Integer], solver: &mut Solver) {
        for clause in exchange.read(&mut self.known_clauses) {
            let lits = clause.iter().map(|&atom| integers[atom.var.position()].find(atom));
            if let Some(lits) = lits.collect::<Option<Vec<Lit>>>() {
                solver.add_lemma(&lits);
            }
        }
    }

    pub fn export(&mut self, exchange: &mut Exchange, solver: &mut Solver) {
        let binaries = solver.take_binaries();
        let units = &solver.units()[std::mem::replace(&mut self.known_units, solver.units().len())..];
        for clause in units.chunks(1).chain(binaries.iter().map(|binary| &binary[..])) {
            let atom = |lit: &Lit| {
                let atom = (*self.atoms.get(lit.var().position())?)?;
                Some(if lit.is_positive() { atom } else { !atom })
            };
            if let Some(atoms) = clause.iter().map(atom).collect::<Option<Vec<Atom>>>() {
                exchange.offer(&atoms, &mut self.known_clauses);
            }
        }
    }
}
