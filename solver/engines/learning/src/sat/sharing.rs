//! Translates units and binary clauses between the SAT solver and the other engines.

use arcwise_model::encoding::Integer;
use arcwise_model::{Atom, Model};
use arcwise_sat::{Lemma, Lit, Solver};
use arcwise_search::Exchange;
use arcwise_search::tuning::MAX_SHARED_LENGTH;
use arcwise_state::domain::Value;

pub struct Sharing {
    /// What each Boolean variable says of the model, if the other engines can use it.
    atoms: Vec<Option<Atom>>,
    /// How many of the exchange's clauses, and of the solver's units, have been dealt with.
    known_clauses: usize,
    known_units: usize,
}

impl Sharing {
    /// A solver that breaks symmetries `keeps_clauses` from engines of other kinds.
    pub fn new(model: &Model, integers: &[Integer], solver: &Solver, keeps_clauses: bool) -> Sharing {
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
        if keeps_clauses {
            atoms.fill(None);
        }
        Sharing { atoms, known_clauses: 0, known_units: 0 }
    }

    /// Takes the new units that have a literal, and the lemmas of the SAT solvers on other threads.
    pub fn import(&mut self, exchange: &mut Exchange, integers: &[Integer], solver: &mut Solver) {
        // The binary clauses of other engines slow it down on instances that have a solution.
        for clause in exchange.read(&mut self.known_clauses).iter().filter(|clause| clause.len() <= 1) {
            let lits = clause.iter().map(|&atom| integers[atom.var.position()].find(atom));
            if let Some(lits) = lits.collect::<Option<Vec<Lit>>>() {
                solver.add_lemma(Lemma { lits, glue: 1 });
            }
        }
        if exchange.has_peers {
            solver.export_long_lemmas();
            exchange.foreign.sat.drain(..).for_each(|lemma| solver.add_lemma(lemma));
        }
    }

    pub fn export(&mut self, exchange: &mut Exchange, solver: &mut Solver) {
        let mut lemmas = solver.take_lemmas();
        let units = &solver.units()[std::mem::replace(&mut self.known_units, solver.units().len())..];
        lemmas.splice(..0, units.iter().map(|&unit| Lemma { lits: vec![unit], glue: 0 }));
        // Variables that were made after the encoding mean something else on another thread.
        for lemma in
            lemmas.into_iter().filter(|lemma| lemma.lits.iter().all(|lit| lit.var().position() < self.atoms.len()))
        {
            match self.short_clause(&lemma.lits) {
                Some(atoms) => exchange.offer(&atoms, &mut self.known_clauses),
                None if exchange.has_peers => exchange.own.sat.push(lemma),
                None => {}
            }
        }
    }

    fn short_clause(&self, lits: &[Lit]) -> Option<Vec<Atom>> {
        let atom =
            |lit: &Lit| self.atoms[lit.var().position()].map(|atom| if lit.is_positive() { atom } else { !atom });
        (lits.len() <= MAX_SHARED_LENGTH).then(|| lits.iter().map(atom).collect())?
    }
}
