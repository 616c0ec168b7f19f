//! Compiles allDifferent, element and cumulative.

use arcwise_format::{Cumulative, Element, Task, Term};

use super::builder::MAX_LISTED;
use super::{Builder, Guard, Job, Rule};
use crate::domain::{Domain, Value, Var};
use crate::problem::{Constraint, Sense};

/// The most variables times values for which allDifferent keeps sets of values.
const MAX_MATCHING_CELLS: u64 = 1 << 21;

/// The most pairs of index and value to tabulate for an element of constants.
const MAX_ELEMENT_TUPLES: u64 = 1 << 20;

impl<'a> Builder<'a, '_> {
    pub(super) fn all_different(&mut self, scope: &[Var], terms: &[Term], guard: Guard) {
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

    pub(super) fn implied_all_different(&mut self, scope: Vec<Var>) {
        if self.fits_matching(&scope) {
            self.rule(Rule::AllDifferent { scope, implied: true }, None);
        }
    }

    fn fits_matching(&mut self, vars: &[Var]) -> bool {
        let values = Domain::union(vars.iter().map(|&var| self.domain(var))).size();
        values.saturating_mul(vars.len() as u64) <= MAX_MATCHING_CELLS && self.try_list(vars, MAX_LISTED)
    }

    pub(super) fn element(&mut self, constraint: &Constraint<'a>, element: &Element, guard: Guard) {
        let scope = &constraint.scope;
        if scope.len() <= 2 && self.tuple_count(scope) <= MAX_ELEMENT_TUPLES && self.try_tabulate(constraint, 10, guard)
        {
            return;
        }
        let list: Vec<Var> = element.list.iter().map(|&term| self.term(scope, term)).collect();
        let (stated, value) = (self.term(scope, element.index), self.term(scope, element.value));
        let positions = self.domain(stated).within(1..=list.len() as Value);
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
                self.equate(&[(1, list[position as usize - 1]), (-1, value)], Some(chosen));
            }
        }
        self.clause([index.at_least(1)], guard);
        self.clause([index.at_most(list.len() as Value)], guard);
        if has_rule {
            self.rule(Rule::Element { index, list, value, by_value }, guard);
        }
    }

    pub(super) fn cumulative(&mut self, scope: &[Var], cumulative: &Cumulative, guard: Guard) {
        let limit = self.term(scope, cumulative.limit);
        let mut jobs: Vec<Job> = cumulative.tasks.iter().map(|task| self.job(scope, task, guard)).collect();
        for job in &jobs {
            self.clause([job.duration.at_least(0)], guard);
            self.clause([job.height.at_least(0)], guard);
            self.clause([job.duration.at_most(0), limit.at_least(0)], guard);
        }
        jobs.retain(|job| self.domain(job.duration).max() > 0 && self.domain(job.height).max() > 0);
        self.rule(Rule::Cumulative { jobs, limit }, guard);
    }

    fn job(&mut self, scope: &[Var], task: &Task, guard: Guard) -> Job {
        let [origin, duration, end] = [task.origin, task.duration, task.end].map(|term| Some(self.term(scope, term?)));
        let mut or_rest = |known: Option<Var>, other: Option<Var>| {
            known.unwrap_or_else(|| {
                let [end, other] = [end, other].map(|var| self.domain(var.expect("a task lacks one field at most")));
                self.new_var(Domain::interval(end.min() - other.max(), end.max() - other.min()))
            })
        };
        let (start, duration) = (or_rest(origin, duration), or_rest(duration, origin));
        if let Some(end) = end {
            self.equate(&[(1, start), (1, duration), (-1, end)], guard);
        }
        Job { start, duration, height: self.term(scope, task.height) }
    }

    /// Posts that the terms add up to zero.
    fn equate(&mut self, terms: &[(Value, Var)], guard: Guard) {
        let linear = self.normalised(terms.to_vec(), Sense::Equal, 0);
        self.linear(linear, guard);
    }

    fn term(&mut self, scope: &[Var], term: Term) -> Var {
        match term {
            Term::Variable(position) => scope[position as usize],
            Term::Constant(constant) => self.constant(constant.into()),
        }
    }
}
