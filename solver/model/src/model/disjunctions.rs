//! A table with stars as a disjunction of conjunctions. If its rows hardly share columns, clauses propagate it as well as
//! Compact-Table does, and a variable for each row gives learning something to name.

use std::collections::BTreeSet;

use arcwise_state::domain::{Domain, Value, Var};

use super::{Atom, Builder, Guard};
use crate::problem::Extension;

impl Builder<'_, '_> {
    /// Posts allowed rows as clauses, if unit propagation on those is generalised arc consistency.
    pub fn try_disjunction(&mut self, scope: &[Var], extension: &Extension, guard: Guard) -> bool {
        let Some(disjuncts) = self.disjuncts(scope, extension) else { return false };
        let (single, several): (Vec<_>, Vec<_>) = disjuncts.into_iter().partition(|atoms| atoms.len() == 1);
        let mut clause = single.concat();
        if let [atoms] = &several[..] {
            atoms.iter().for_each(|&atom| self.clause(clause.iter().copied().chain([atom]), guard));
            return true;
        }
        for atoms in several {
            let row = self.implying_all(atoms.iter().copied());
            self.clause(atoms.iter().map(|&atom| !atom).chain([row]), None);
            clause.push(row);
        }
        self.clause(clause, guard);
        true
    }

    /// For each row that fits the domains, the columns in which it has no star, with their values.
    fn named_cells<'e>(
        &self,
        scope: &[Var],
        extension: &'e Extension,
    ) -> impl Iterator<Item = Vec<(usize, Value)>> + use<'e> {
        let domains: Vec<Domain> = scope.iter().map(|&var| self.domain(var).clone()).collect();
        let mut cells = vec![None; scope.len()];
        (0..extension.relation.rows()).filter_map(move |row| {
            extension.read_within(row, &domains, &mut cells).then_some(())?;
            Some(cells.iter().enumerate().filter_map(|(column, &cell)| Some((column, cell?))).collect())
        })
    }

    /// A forbidden row is a clause. An allowed one gets a variable that implies its cells.
    pub(super) fn short_clauses(&mut self, scope: &[Var], extension: &Extension, guard: Guard) {
        let mut chosen = Vec::new();
        for named in self.named_cells(scope, extension) {
            let atoms = named.iter().map(|&(column, value)| scope[column].equal(value));
            if extension.supports() {
                chosen.push(self.implying_all(atoms));
            } else {
                self.clause(atoms.map(|atom| !atom), guard);
            }
        }
        if extension.supports() {
            self.clause(chosen, guard);
        }
    }

    fn implying_all(&mut self, atoms: impl Iterator<Item = Atom>) -> Atom {
        let all = self.new_boolean();
        atoms.for_each(|atom| self.clause([atom], Some(all)));
        all
    }

    /// `None` if two of them are about one variable, unless they name both of its two values.
    fn disjuncts(&self, scope: &[Var], extension: &Extension) -> Option<Vec<Vec<Atom>>> {
        let mut disjuncts = Vec::new();
        // For each column, its values in rows that name nothing else, and those in the other rows.
        let mut alone = vec![BTreeSet::<Value>::new(); scope.len()];
        let mut among = alone.clone();
        for named in self.named_cells(scope, extension) {
            if let [(column, value)] = named[..] {
                alone[column].insert(value);
                continue;
            }
            for &(column, value) in &named {
                let size = self.domain(scope[column]).size();
                if size > 1 && (!among[column].insert(value) || (size > 2 && among[column].len() > 1)) {
                    return None;
                }
            }
            disjuncts.push(named.iter().map(|&(column, value)| scope[column].equal(value)).collect());
        }
        for ((&var, alone), among) in scope.iter().zip(&alone).zip(&among) {
            let (domain, Some(&first)) = (self.domain(var), alone.first()) else { continue };
            if !among.is_empty() && (domain.size() > 2 || !among.is_disjoint(alone)) {
                return None;
            }
            disjuncts.push(match domain.size() - alone.len() as u64 {
                0 => Vec::new(),
                _ if alone.len() == 1 => vec![var.equal(first)],
                1 => vec![var.unequal(*domain.values().iter().find(|value| !alone.contains(value))?)],
                _ => return None,
            });
        }
        Some(disjuncts)
    }
}
