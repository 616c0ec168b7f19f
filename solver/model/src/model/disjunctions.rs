//! A table with stars whose rows hardly share columns is a disjunction of conjunctions. Clauses propagate it as well as
//! Compact-Table does, and a variable for each row gives learning something to name.

use std::collections::BTreeSet;

use arcwise_state::domain::{Value, Var};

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
            let row = self.new_boolean();
            atoms.iter().for_each(|&atom| self.clause([atom], Some(row)));
            self.clause(atoms.iter().map(|&atom| !atom).chain([row]), None);
            clause.push(row);
        }
        self.clause(clause, guard);
        true
    }

    /// `None` if two of them are about one variable, unless they name both of its two values.
    fn disjuncts(&self, scope: &[Var], extension: &Extension) -> Option<Vec<Vec<Atom>>> {
        let (mut cells, mut disjuncts) = (vec![None; scope.len()], Vec::new());
        // For each column, its values in rows that name nothing else, and those in the other rows.
        let mut alone = vec![BTreeSet::<Value>::new(); scope.len()];
        let mut among = alone.clone();
        for row in 0..extension.relation.rows() {
            let named = |cells: &[Option<Value>]| -> Vec<(usize, Value)> {
                cells.iter().enumerate().filter_map(|(column, &cell)| Some((column, cell?))).collect()
            };
            let Some(named) = extension.read_short(row, &mut cells).then(|| named(&cells)) else { continue };
            if !named.iter().all(|&(column, value)| self.domain(scope[column]).contains(value)) {
                continue;
            } else if let [(column, value)] = named[..] {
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
