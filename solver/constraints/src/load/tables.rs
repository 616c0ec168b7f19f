//! Constraints that list their tuples or their transitions.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use arcwise_format::stated::{Condition, Item, Transition};
use arcwise_format::{Comparison, Semantics};
use arcwise_model::problem::{Extension, Form, Op, Relation, Term};
use arcwise_state::domain::{Domain, Value};

use super::code::{Code, all, any, eq, le, total};
use super::expressions::representable;
use super::{Loaded, Loader, MAX_VALUE};

impl<'a> Loader<'a> {
    pub(crate) fn table(&mut self, list: &[Item], relation: u32) -> Loaded {
        let terms = self.terms(list)?;
        self.claim_relation(&terms, relation);
        Ok(())
    }

    fn claim_relation(&mut self, terms: &[Term], relation: u32) {
        let positions = self.positions_of(terms);
        let form = self.extensions.entry((relation, positions)).or_insert_with_key(|(_, positions)| {
            Rc::new(form_of(Extension::new(Relation::of(self.native, relation), positions.clone())))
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

    pub(crate) fn hybrid_table(
        &mut self,
        list: &[Item],
        rows: &[Vec<Option<Condition>>],
        semantics: Semantics,
    ) -> Loaded {
        let (terms, mut matches) = (self.terms(list)?, Vec::new());
        for row in rows {
            let cells = terms.iter().zip(row).filter_map(|(&term, cell)| Some(self.meets(term, cell.as_ref()?)));
            matches.push(all(cells.collect::<Loaded<Vec<_>>>()?));
        }
        match semantics {
            Semantics::Supports => self.claim(any(matches)),
            Semantics::Conflicts => matches.into_iter().try_for_each(|row| self.claim(row.then(Op::Not))),
        }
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
        self.stated_path(list, transitions, Domain::from_values([start.into()]), &finals)
    }

    pub(crate) fn mdd(&mut self, list: &[Item], transitions: u32) -> Loaded {
        let relation = Relation::of(self.native, transitions);
        let [left, entered] =
            [0, 2].map(|end| Domain::from_values((0..relation.rows()).map(|row| relation.value(row, end))));
        self.stated_path(list, transitions, left.without(&entered), &entered.without(&left))
    }

    /// The conditions cut the integers into intervals whose values they treat alike. The automaton reads their ranks.
    pub(crate) fn automaton(&mut self, list: &[Item], ends: [&[u32]; 2], transitions: &[Transition]) -> Loaded {
        let labels: Vec<Domain> = transitions.iter().map(|transition| values_meeting(&transition.condition)).collect();
        let cuts = labels.iter().flat_map(Domain::ranges).flat_map(|&(low, high)| [low, high + 1]);
        let cuts: BTreeSet<Value> = cuts.filter(|cut| (1 - MAX_VALUE..=MAX_VALUE).contains(cut)).collect();
        let mut cells = Vec::new();
        for (Transition { from, to, .. }, label) in transitions.iter().zip(&labels) {
            let read = (0..).zip([&-MAX_VALUE].into_iter().chain(&cuts)).filter(|&(_, &least)| label.contains(least));
            cells.extend(read.flat_map(|(rank, _)| [Value::from(*from), rank, Value::from(*to)]));
        }
        let rank = |term: Term| total(cuts.iter().map(|&cut| le(cut, term)));
        let ranks = self.terms(list)?.into_iter().map(|term| self.name(rank(term))).collect::<Loaded<Vec<_>>>()?;
        let [first, last] = ends.map(|states| Domain::from_values(states.iter().map(|&state| state.into())));
        self.path(&ranks, &Relation::owned(3, true, cells.clone()), (first, &last), |it, step| {
            it.claim_rows(step, cells.clone())
        })
    }

    fn stated_path(&mut self, list: &[Item], transitions: u32, first: Domain, last: &Domain) -> Loaded {
        let (terms, relation) = (self.terms(list)?, Relation::of(self.native, transitions));
        self.path(&terms, &relation, (first, last), |it, step| it.claim_relation(step, transitions))
    }

    /// A variable for the state between each two items, over the states that so many steps reach.
    fn path(
        &mut self,
        terms: &[Term],
        relation: &Relation,
        (first, last): (Domain, &Domain),
        claim_step: impl Fn(&mut Self, &[Term]),
    ) -> Loaded {
        if self.tested.is_some() {
            return self.path_by_names(terms, relation, &first, last);
        }
        let mut layers = vec![first];
        for _ in terms {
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
        states.windows(2).zip(terms).for_each(|(step, &term)| claim_step(self, &[step[0], term, step[1]]));
        Ok(())
    }

    /// A name for each prefix and state says that some path leads there.
    fn path_by_names(&mut self, terms: &[Term], relation: &Relation, first: &Domain, last: &Domain) -> Loaded {
        let mut reached: BTreeMap<Value, Term> =
            first.values().iter().map(|&state| (state, Term::Constant(1))).collect();
        for &term in terms {
            let mut ways = BTreeMap::<Value, Vec<Code>>::new();
            for [from, value, to] in (0..relation.rows()).map(|row| [0, 1, 2].map(|at| relation.value(row, at))) {
                if let Some(&before) = reached.get(&from) {
                    ways.entry(to).or_default().push(all([before.into(), eq(term, value)]));
                }
            }
            reached =
                ways.into_iter().map(|(state, ways)| Ok((state, self.name(any(ways))?))).collect::<Loaded<_>>()?;
        }
        self.claim(any(reached.into_iter().filter(|&(state, _)| last.contains(state)).map(|(_, name)| name.into())))
    }
}

pub(super) fn form_of(table: Extension) -> Form {
    if table.relation.star.is_some() { Form::ShortTable(table) } else { Form::Extension(table) }
}

/// Of the values that a term can have, those that meet a condition on a constant.
fn values_meeting(condition: &Condition) -> Domain {
    let outside = |ranges: &[_]| Domain::interval(-MAX_VALUE, MAX_VALUE).without(&representable(ranges));
    match *condition {
        Condition::In(ref ranges) => representable(ranges),
        Condition::NotIn(ref ranges) => outside(ranges),
        Condition::Compare(comparison, Item::Constant(bound)) => match comparison {
            Comparison::Eq => representable(&[(bound, bound)]),
            Comparison::Ne => outside(&[(bound, bound)]),
            Comparison::Ge => representable(&[(bound, Value::MAX)]),
            Comparison::Lt => outside(&[(bound, Value::MAX)]),
            Comparison::Le => representable(&[(Value::MIN, bound)]),
            Comparison::Gt => outside(&[(Value::MIN, bound)]),
        },
        Condition::Compare(..) => unreachable!("the reader has checked that a label is constant"),
    }
}
