//! Constraints that list their tuples or their transitions.

use std::rc::Rc;

use arcwise_format::Semantics;
use arcwise_format::stated::Item;
use arcwise_model::problem::{Extension, Form, Relation, Term};
use arcwise_state::domain::{Domain, Value};

use super::code::{all, any, eq};
use super::{Loaded, Loader};

impl<'a> Loader<'a> {
    pub(crate) fn table(&mut self, list: &[Item], relation: u32) -> Loaded {
        let terms = self.terms(list)?;
        self.claim_relation(&terms, relation);
        Ok(())
    }

    fn claim_relation(&mut self, terms: &[Term], relation: u32) {
        let positions = self.positions_of(terms);
        let form = self.extensions.entry((relation, positions)).or_insert_with_key(|(_, positions)| {
            let extension = Extension::new(Relation::of(self.native, relation), positions.clone());
            Rc::new(if extension.relation.star.is_some() {
                Form::ShortTable(extension)
            } else {
                Form::Extension(extension)
            })
        });
        let form = form.clone();
        self.claim_form(form);
    }

    /// Claims that the terms form one of these rows.
    pub(crate) fn claim_rows(&mut self, terms: &[Term], cells: Vec<Value>) {
        let positions = self.positions_of(terms);
        let form = self.made_tables.entry((cells, positions)).or_insert_with_key(|(cells, positions)| {
            let relation = Relation::owned(positions.len(), true, cells.clone());
            Rc::new(Form::Extension(Extension::new(relation, positions.clone())))
        });
        let form = form.clone();
        self.claim_form(form);
    }

    pub(crate) fn positions_of(&mut self, terms: &[Term]) -> Box<[u32]> {
        let position = |&term: &Term| {
            let var = self.variable(term);
            self.position(var)
        };
        terms.iter().map(position).collect()
    }

    pub(crate) fn unary_table(&mut self, item: &Item, ranges: &[(Value, Value)], semantics: Semantics) -> Loaded {
        let term = self.term(item)?;
        self.claim_member(term, ranges, semantics == Semantics::Supports)
    }

    pub(crate) fn instantiation(&mut self, list: &[Item], values: &[Option<Value>]) -> Loaded {
        let terms = self.terms(list)?;
        let mut given = terms.into_iter().zip(values).filter_map(|(term, value)| Some((term, (*value)?)));
        if self.is_soft {
            return self.claim(all(given.map(|(term, value)| eq(term, value))));
        }
        given.try_for_each(|(term, value)| self.claim_member(term, &[(value, value)], true))
    }

    pub(crate) fn regular(&mut self, list: &[Item], transitions: u32, start: u32, finals: &[u32]) -> Loaded {
        let finals = Domain::from_values(finals.iter().map(|&state| state.into()));
        self.path(list, transitions, Domain::from_values([start.into()]), &finals)
    }

    pub(crate) fn mdd(&mut self, list: &[Item], transitions: u32) -> Loaded {
        let relation = Relation::of(self.native, transitions);
        let [left, entered] =
            [0, 2].map(|end| Domain::from_values((0..relation.rows()).map(|row| relation.value(row, end))));
        self.path(list, transitions, left.without(&entered), &entered.without(&left))
    }

    /// A variable for the state between each two items, over the states that so many steps reach.
    fn path(&mut self, list: &[Item], transitions: u32, first: Domain, last: &Domain) -> Loaded {
        let (terms, relation) = (self.terms(list)?, Relation::of(self.native, transitions));
        let mut layers = vec![first];
        for _ in &terms {
            let reached = &layers[layers.len() - 1];
            let steps = (0..relation.rows()).filter(|&row| reached.contains(relation.value(row, 0)));
            layers.push(match layers.len() > 1 && *reached == layers[layers.len() - 2] {
                true => reached.clone(),
                false => Domain::from_values(steps.map(|row| relation.value(row, 2))),
            });
        }
        layers[terms.len()] = layers[terms.len()].intersection(last);
        if layers.iter().any(|layer| layer.size() == 0) {
            return self.claim(any([]));
        }
        let states: Vec<Term> =
            layers.into_iter().map(|layer| Term::Variable(self.problem.add_variable(layer).0)).collect();
        for (step, &term) in states.windows(2).zip(&terms) {
            self.claim_relation(&[step[0], term, step[1]], transitions);
        }
        Ok(())
    }
}
