//! Compiles allDifferent, element and circuit.

use arcwise_interface::Technique;
use arcwise_state::domain::{Domain, Value, Var};

use super::builder::MAX_LISTED;
use super::{Builder, Guard, Rule};
use crate::problem::{Constraint, Sense};
use crate::problem::{Element, Term};

/// The most variables times values for which allDifferent keeps sets of values.
const MAX_MATCHING_CELLS: u64 = 1 << 21;

/// The most pairs of index and value to tabulate for an element of constants.
const MAX_ELEMENT_TUPLES: u64 = 1 << 20;

impl<'a> Builder<'a, '_> {
    pub fn all_different(&mut self, scope: &[Var], terms: &[Term], guard: Guard) {
        let vars: Vec<Var> = terms.iter().map(|&term| self.term(scope, term)).collect();
        let mut distinct = vars.clone();
        distinct.sort_unstable();
        distinct.dedup();
        if distinct.len() < vars.len() {
            self.clause([], guard);
        } else if self.fits_matching(&vars) {
            self.rule(Rule::AllDifferent { scope: vars, implied: false }, guard);
        } else {
            self.rule(Rule::WideAllDifferent(vars), guard);
        }
    }

    pub fn implied_all_different(&mut self, scope: Vec<Var>) {
        if self.fits_matching(&scope) {
            self.rule(Rule::AllDifferent { scope, implied: true }, None);
        }
    }

    fn fits_matching(&mut self, vars: &[Var]) -> bool {
        let values = Domain::union(vars.iter().map(|&var| self.domain(var))).size();
        values.saturating_mul(vars.len() as u64) <= MAX_MATCHING_CELLS && self.try_list(vars, MAX_LISTED)
    }

    pub fn element(&mut self, constraint: &Constraint<'a>, element: &Element, guard: Guard) {
        let scope = &constraint.scope;
        if scope.len() <= 2 && self.tuple_count(scope) <= MAX_ELEMENT_TUPLES && self.try_tabulate(constraint, 10, guard)
        {
            return;
        }
        let list: Vec<Var> = element.list.iter().map(|&term| self.term(scope, term)).collect();
        let (stated, value) = (self.term(scope, element.index), self.term(scope, element.value));
        let (start, last) = (element.start, element.start + list.len() as Value - 1);
        let positions = self.domain(stated).within(start..=last);
        if positions.size() == 0 {
            return self.clause([], guard);
        }
        let mut index = stated;
        if !self.try_list(&[stated], MAX_LISTED) {
            index = self.new_var(positions.clone());
            self.equate(&[(1, index), (-1, stated)], guard);
        }
        let has_rule = self.try_list(&[index], u64::MAX);
        let by_value = has_rule && self.try_list(&[&list[..], &[value]].concat(), MAX_LISTED);
        if !by_value {
            // The rule then only keeps the value within the items' bounds.
            for &position in positions.values().iter() {
                let chosen = self.new_boolean();
                self.clause([index.unequal(position), chosen], guard);
                self.clause([index.equal(position)], Some(chosen));
                self.equate(&[(1, list[(position - start) as usize]), (-1, value)], Some(chosen));
            }
        }
        self.clause([index.at_least(start)], guard);
        self.clause([index.at_most(last)], guard);
        if has_rule {
            self.rule(Rule::Element { index, list, start, value, by_value }, guard);
        }
    }

    pub fn circuit(&mut self, scope: &[Var], terms: &[Term], guard: Guard) {
        self.all_different(scope, terms, guard);
        let next: Vec<Var> = terms.iter().map(|&term| self.term(scope, term)).collect();
        let last = next.len() as Value - 1;
        for &var in &next {
            self.clause([var.at_least(0)], guard);
            self.clause([var.at_most(last)], guard);
        }
        self.clause((0..).zip(&next).map(|(node, var)| var.unequal(node)), guard);
        if self.uses(Technique::Circuit) && self.try_list(&next, MAX_LISTED) {
            self.rule(Rule::Circuit(next), guard);
        } else {
            self.circuit_by_places(&next, guard);
        }
    }

    /// Each arc but those into one root leads to a later place.
    fn circuit_by_places(&mut self, next: &[Var], guard: Guard) {
        let last = next.len() as Value - 1;
        let places: Vec<Var> = next.iter().map(|_| self.new_var(Domain::interval(0, last))).collect();
        for node in 0..=last {
            // The root is the first node that is not left out.
            let earlier = |node: Value| (0..node).zip(next).map(|(at, var)| var.unequal(at));
            let is_later = self.new_boolean();
            for atom in earlier(node) {
                self.clause([!atom, is_later], None);
            }
            for (from, &source) in (0..).zip(next).filter(|&(from, _)| from != node) {
                if self.domain(source).contains(node) {
                    let leads = self.new_boolean();
                    self.clause([source.unequal(node), !is_later, leads], guard);
                    let terms = vec![(1, places[from as usize]), (-1, places[node as usize])];
                    let linear = self.normalised(terms, Sense::AtMost, -1);
                    self.linear(linear, Some(leads));
                }
            }
        }
    }

    /// Posts that the terms add up to zero.
    pub(super) fn equate(&mut self, terms: &[(Value, Var)], guard: Guard) {
        let linear = self.normalised(terms.to_vec(), Sense::Equal, 0);
        self.linear(linear, guard);
    }

    pub(super) fn term(&mut self, scope: &[Var], term: Term) -> Var {
        match term {
            Term::Variable(position) => scope[position as usize],
            Term::Constant(constant) => self.constant(constant),
        }
    }
}
