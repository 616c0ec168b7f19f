//! Chooses which variables are decisions, and which constraint defines each of the others.
//!
//! A constraint defines its last unknown variables if it can. When none can, the variable that looks least like
//! a result becomes a decision. So there is no cycle, and the steps come in topological order.

use std::cmp::Reverse;
use std::collections::VecDeque;

use arcwise_model::global::{Family, index_value_and_items};
use arcwise_model::problem::expression::Expression;
use arcwise_model::problem::{Constraint, Form, Problem, Sense, Sum, Term};
use arcwise_state::domain::{Domain, Value, Var};

use super::predicates::{equated, is_shallow};
use super::tables::Tables;
use crate::containers::Lists;

/// The most variables that one table defines. Each takes an array.
const MAX_OUTPUTS: usize = 8;
/// An equation is rarely met by chance on a domain of more values, so any such variable is solved for.
const WIDE_DOMAIN: u64 = 1 << 12;

pub enum Step {
    Decide(usize),
    /// A constraint, and the positions in its scope that it defines.
    Define(usize, Vec<usize>),
    /// The variable takes the cheapest value that these inequalities allow.
    Tighten(usize, Vec<usize>),
}

struct Orienter<'o, 'a> {
    problem: &'o Problem<'a>,
    allowed: &'o [Domain],
    tables: &'o mut Tables<'a>,
    weights: Vec<Value>,
    constraints_of: Lists<u32>,
    /// For each constraint, the positions that it could define.
    candidates: Lists<usize>,
    /// Whether some constraint could define this variable and no other.
    is_result: Vec<bool>,
    /// For each variable that only inequalities keep from a cheaper value, how many of them are not ready.
    awaited: Vec<u32>,
    is_known: Vec<bool>,
    open_counts: Vec<usize>,
    ready: VecDeque<usize>,
    steps: Vec<Step>,
}

/// Steps for all variables that have more than one value. The `given` ones are decisions.
pub fn orient<'a>(problem: &Problem<'a>, allowed: &[Domain], given: &[Var], tables: &mut Tables<'a>) -> Vec<Step> {
    let (variables, constraints) = (allowed.len(), &problem.constraints);
    let mut is_known: Vec<bool> = allowed.iter().map(|domain| domain.size() == 1).collect();
    let undecided = given.iter().map(|var| var.position()).filter(|&var| !std::mem::replace(&mut is_known[var], true));
    let steps = undecided.map(Step::Decide).collect();
    let open_counts =
        constraints.iter().map(|c| c.scope.iter().filter(|var| !is_known[var.position()]).count()).collect();
    let constraints_of = Lists::grouped(variables, |add| {
        (0..).zip(constraints).for_each(|(at, c)| c.scope.iter().for_each(|var| add(var.position(), at)));
    });
    let mut weights = vec![0; variables];
    problem.cost.terms.iter().for_each(|&(weight, var)| weights[var.position()] = weight);
    let mut orienter = Orienter {
        problem,
        allowed,
        tables,
        weights,
        constraints_of,
        candidates: Lists::new(),
        is_result: vec![false; variables],
        awaited: vec![0; variables],
        is_known,
        open_counts,
        ready: VecDeque::new(),
        steps,
    };
    orienter.run();
    orienter.steps
}

impl<'a> Orienter<'_, 'a> {
    fn run(&mut self) {
        // 1. Find what each constraint could define.
        let problem = self.problem;
        let mut is_candidate = vec![false; self.allowed.len()];
        for (at, constraint) in problem.constraints.iter().enumerate() {
            let mut positions = self.definable(at, constraint);
            positions.retain(|&position| !self.is_known[constraint.scope[position].position()]);
            for var in positions.iter().map(|&position| constraint.scope[position].position()) {
                is_candidate[var] = true;
                self.is_result[var] |= positions.len() == 1;
            }
            self.candidates.push(positions);
        }
        self.find_bounded(&mut is_candidate);
        // 2. Order the variables, from those that look most like decisions.
        let mut order: Vec<usize> = (0..self.allowed.len()).collect();
        order.sort_by_key(|&var| {
            let degree = Reverse(self.constraints_of[var].len());
            (is_candidate[var], var >= problem.stated, self.is_result[var], self.weights[var] != 0, degree)
        });
        // 3. Define all that can be defined, decide the next variable, and so on.
        self.ready.extend((0..self.open_counts.len()).filter(|&at| self.open_counts[at] <= MAX_OUTPUTS));
        let mut is_counted = vec![false; self.open_counts.len()];
        for var in order {
            while let Some(constraint) = self.ready.pop_front() {
                self.try_to_define(constraint, &mut is_counted);
            }
            if !self.is_known[var] {
                self.decide_with_group(var);
            }
        }
    }

    fn definable(&mut self, at: usize, constraint: &Constraint<'a>) -> Vec<usize> {
        match &*constraint.form {
            Form::Sum(sum) if sum.sense == Sense::Equal => return self.solvable(at, &constraint.scope, sum),
            Form::Global { family: Family::Element { .. }, terms, .. } => {
                let (index, value, items) = index_value_and_items(terms);
                return match value {
                    Term::Variable(position) if index != value && !items.contains(&value) => vec![position as usize],
                    _ => Vec::new(),
                };
            }
            Form::Predicate(code) => {
                let bounds = |position: usize| self.allowed[constraint.scope[position].position()].bounds();
                let expression = Expression::new(code, bounds).ok().filter(is_shallow);
                if let Some((position, _)) = expression.as_ref().and_then(|expression| equated(expression).next()) {
                    return vec![position];
                }
            }
            _ => {}
        }
        self.tables.of(constraint, self.allowed).map_or(Vec::new(), |table| table.dependent.clone())
    }

    /// The positions that an equation is fairly solved for: their domains hold much of what the rest can add up to.
    fn solvable(&self, at: usize, scope: &[Var], sum: &Sum) -> Vec<usize> {
        let units = || (0..scope.len()).filter(|&position| sum.coefficients[position].abs() == 1);
        let is_new = |var: usize| {
            var >= self.problem.stated && !self.is_known[var] && self.constraints_of[var][0] as usize == at
        };
        if let Some(position) = units().rfind(|&position| is_new(scope[position].position())) {
            return vec![position];
        }
        let span = |var: &Var| self.problem.domain(*var).max().abs_diff(self.problem.domain(*var).min());
        let mut spans: Vec<u64> = scope.iter().map(span).collect();
        spans.sort_unstable();
        let costly = scope.iter().filter(|var| self.weights[var.position()] != 0).count();
        let is_fair = |&position: &usize| {
            let (own, widest) = (span(&scope[position]), spans[spans.len() - 1]);
            let stands_out = own > 2 * spans[spans.len() / 2] || scope.len() <= 2 + usize::from(own > 1);
            let is_the_cost = costly == 1 && own > 1 && self.weights[scope[position].position()] != 0;
            is_the_cost || own > WIDE_DOMAIN || own == widest && stands_out
        };
        units().filter(is_fair).collect()
    }

    /// Whether the constraint is an inequality that keeps the variable from a cheaper value. `None` if it may do
    /// so in a way that cannot be solved for.
    fn holds_back(&self, constraint: usize, var: usize) -> Option<bool> {
        let Constraint { scope, form } = &self.problem.constraints[constraint];
        let Form::Sum(Sum { coefficients, sense: Sense::AtMost, .. }) = &**form else { return None };
        let against = |position: usize| coefficients[position].signum() * self.weights[scope[position].position()] < 0;
        let mut held = (0..scope.len()).filter(|&position| against(position));
        match (held.next(), held.next()) {
            (None, _) => Some(false),
            (Some(only), None) if scope[only].position() != var => Some(false),
            (Some(only), None) => (coefficients[only].abs() == 1).then_some(true),
            _ => None,
        }
    }

    /// Finds the likes of a makespan.
    fn find_bounded(&mut self, is_candidate: &mut [bool]) {
        for var in self.problem.cost.terms.iter().map(|term| term.1.position()) {
            let holders = self.constraints_of[var].iter().map(|&at| self.holds_back(at as usize, var).map(u32::from));
            if let Some(count @ 1..) = holders.sum::<Option<u32>>().filter(|_| !self.allowed[var].has_holes()) {
                (self.awaited[var], self.is_result[var], is_candidate[var]) = (count, true, true);
            }
        }
    }

    fn try_to_define(&mut self, at: usize, is_counted: &mut [bool]) {
        let constraint = &self.problem.constraints[at];
        let var = |position: usize| constraint.scope[position].position();
        let open: Vec<usize> = (0..constraint.scope.len()).filter(|&position| !self.is_known[var(position)]).collect();
        if let [only] = open[..]
            && self.awaited[var(only)] > 0
        {
            if self.holds_back(at, var(only)) == Some(true) && !std::mem::replace(&mut is_counted[at], true) {
                self.count_down(var(only));
            }
            return;
        }
        let candidates = &self.candidates[at];
        let may_define = |position: &usize| {
            candidates.contains(position) && (candidates.len() == 1 || !self.is_result[var(*position)])
        };
        if open.is_empty() || !open.iter().all(may_define) {
            return;
        }
        let is_stated_so = super::equation(constraint, self.allowed).is_some();
        let defines = match self.tables.of(constraint, self.allowed).filter(|_| !is_stated_so) {
            Some(table) => self.tables.mapping(&table, &open).is_some(),
            None => open.len() == 1,
        };
        if defines {
            open.iter().for_each(|&position| self.mark_known(var(position)));
            self.steps.push(Step::Define(at, open));
        }
    }

    fn count_down(&mut self, var: usize) {
        self.awaited[var] -= 1;
        if self.awaited[var] == 0 {
            let constraints = self.constraints_of[var].iter().map(|&at| at as usize);
            self.steps
                .push(Step::Tighten(var, constraints.filter(|&at| self.holds_back(at, var) == Some(true)).collect()));
            self.mark_known(var);
        }
    }

    /// Variables that must differ are decided together, so that they can swap their values.
    fn decide_with_group(&mut self, var: usize) {
        let is_group = |constraint: &&Constraint| match *constraint.form {
            Form::Global { family: Family::AllDifferent, .. } => {
                self.allowed[var].size() <= 2 * constraint.scope.len() as u64
            }
            _ => matches!(*constraint.form, Form::Global { family: Family::Circuit, .. }),
        };
        let group = self.constraints_of[var].iter().map(|&at| &self.problem.constraints[at as usize]).find(is_group);
        for member in group.iter().flat_map(|group| group.scope.iter().map(|var| var.position())).chain([var]) {
            if !self.is_known[member] && (member == var || !self.is_result[member]) {
                self.steps.push(Step::Decide(member));
                self.mark_known(member);
            }
        }
    }

    fn mark_known(&mut self, var: usize) {
        self.is_known[var] = true;
        for at in self.constraints_of[var].iter().map(|&at| at as usize) {
            self.open_counts[at] -= 1;
            if (1..=self.candidates[at].len().clamp(1, MAX_OUTPUTS)).contains(&self.open_counts[at]) {
                self.ready.push_back(at);
            }
        }
    }
}
