//! An assignment and how far it is from satisfying each constraint, in memory linear in the problem.

use std::ops::Range;
use std::rc::Rc;

use arcwise_model::global::Family;
use arcwise_model::problem::Term;
use arcwise_model::problem::{Form, Problem, Sense};
use arcwise_state::domain::{Domain, Value, Var};
use rustc_hash::FxHashSet;

use super::tally::Tally;
use crate::containers::{IndexSet, Lists};
use crate::permutations::{Permutations, is_inequality};
use crate::random::Random;

/// A variable and its new value.
pub type Change = (u32, Value);

/// What is kept up to date about a constraint.
pub enum Gauge {
    /// The total less the bound.
    Sum(Value, Sense),
    Distinct(Box<Tally>),
    /// Nothing: the form is evaluated when one of its variables moves.
    Evaluated,
}

#[derive(Clone, Copy, Default)]
struct Occurrence {
    constraint: u32,
    /// In a sum, the variable's coefficient.
    coefficient: Value,
}

pub struct State<'a> {
    pub domains: Vec<Domain>,
    pub values: Vec<Value>,
    pub forms: Vec<Rc<Form<'a>>>,
    pub scopes: Lists<u32>,
    pub gauges: Vec<Gauge>,
    /// Of each variable. An allDifferent is there as often as it names the variable.
    occurrences: Lists<Occurrence>,
    /// The allDifferent constraints of each variable.
    distinctions: Lists<u32>,
    /// 0 for a satisfied constraint, and greater the further it is from that.
    pub distances: Vec<u64>,
    pub violated: IndexSet,
    /// Counted work so far.
    pub work: u64,
    /// The constraints whose distance is out of date.
    touched: IndexSet,
    unmeasured: Range<usize>,
    /// The addresses of the listings that have had their first look-up, which reads the whole relation.
    looked_up: FxHashSet<usize>,
    undo: Vec<Change>,
    arguments: Vec<Value>,
    scratch: Vec<Value>,
}

impl<'a> State<'a> {
    pub fn new(problem: &Problem<'a>, allowed: &[Domain], permutations: &Permutations, values: Vec<Value>) -> Self {
        let (mut forms, mut scopes) = (Vec::with_capacity(problem.constraints.len()), Lists::new());
        let mut add = |scope: &[Var], form: Rc<Form<'a>>| {
            scopes.push(scope.iter().map(|var| var.0));
            forms.push(form);
        };
        for constraint in &problem.constraints {
            if !(is_inequality(&constraint.form) && permutations.cover(&constraint.scope)) {
                add(&constraint.scope, constraint.form.clone());
            }
        }
        for scope in &permutations.scopes {
            add(
                scope,
                Rc::new(Form::global(
                    arcwise_constraints::all_different::AllDifferent::ByValues,
                    (0..scope.len() as u32).map(Term::Variable).collect(),
                )),
            );
        }
        let count = forms.len();
        State {
            domains: allowed.to_vec(),
            gauges: (0..count).map(|at| gauge(&forms[at], &scopes[at], allowed, &values)).collect(),
            occurrences: occurrences(&forms, &scopes, values.len()),
            distinctions: Lists::grouped(values.len(), |add| {
                for at in
                    (0..count).filter(|&at| matches!(*forms[at], Form::Global { family: Family::AllDifferent, .. }))
                {
                    scopes[at].iter().for_each(|&var| add(var as usize, at as u32));
                }
            }),
            values,
            forms,
            scopes,
            distances: vec![0; count],
            violated: IndexSet::new(count),
            work: 0,
            touched: IndexSet::new(count),
            unmeasured: 0..count,
            looked_up: FxHashSet::default(),
            undo: Vec::new(),
            arguments: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// Finds the first distance of one more constraint, if one is left. No move may come before the last.
    pub fn measure_next(&mut self) -> bool {
        let Some(constraint) = self.unmeasured.next() else { return false };
        if let Form::Extension(extension) = &*self.forms[constraint]
            && self.looked_up.insert(Rc::as_ptr(&self.forms[constraint]).addr())
        {
            self.work += 5 * extension.relation.rows() as u64;
        }
        self.work += 25;
        self.refresh(constraint);
        true
    }

    /// The sum over the constraints that a move touches of `price(constraint, distance)`, after less before.
    #[inline]
    pub fn weigh(&mut self, changes: &[Change], price: impl Fn(usize, u64) -> i64) -> i64 {
        for &(var, value) in changes {
            self.undo.push((var, self.values[var as usize]));
            self.shift::<true>(var, value);
        }
        let mut rise = 0;
        while let Some(constraint) = self.touched.pop() {
            let (before, after) = (self.distances[constraint], self.measure(constraint));
            if before != after {
                rise += price(constraint, after) - price(constraint, before);
            }
        }
        while let Some((var, value)) = self.undo.pop() {
            self.shift::<false>(var, value);
        }
        rise
    }

    pub fn commit(&mut self, changes: &[Change]) {
        changes.iter().for_each(|&(var, value)| self.shift::<true>(var, value));
        while let Some(constraint) = self.touched.pop() {
            self.refresh(constraint);
        }
    }

    /// The tally of a random allDifferent on the variable.
    #[inline]
    pub fn some_tally(&self, var: usize, random: &mut Random) -> Option<&Tally> {
        let constraints = &self.distinctions[var];
        match &self.gauges[*constraints.get(random.below(constraints.len()))? as usize] {
            Gauge::Distinct(tally) => Some(tally),
            _ => None,
        }
    }

    fn refresh(&mut self, constraint: usize) {
        self.distances[constraint] = self.measure(constraint);
        self.violated.set(constraint, self.distances[constraint] > 0);
    }

    #[inline]
    fn shift<const TOUCH: bool>(&mut self, var: u32, value: Value) {
        let old = std::mem::replace(&mut self.values[var as usize], value);
        let occurrences = &self.occurrences[var as usize];
        self.work += 6 + 5 * occurrences.len() as u64;
        for &Occurrence { constraint, coefficient } in occurrences {
            match &mut self.gauges[constraint as usize] {
                Gauge::Sum(excess, _) => *excess += coefficient * (value - old),
                Gauge::Distinct(tally) => {
                    tally.remove(var, old);
                    tally.add(var, value);
                }
                Gauge::Evaluated => {}
            }
            if TOUCH {
                self.touched.insert(constraint as usize);
            }
        }
    }

    #[inline]
    fn measure(&mut self, constraint: usize) -> u64 {
        match self.gauges[constraint] {
            Gauge::Sum(excess, Sense::AtMost) => excess.max(0) as u64,
            Gauge::Sum(excess, Sense::Equal) => excess.unsigned_abs(),
            Gauge::Sum(excess, Sense::Unequal) => u64::from(excess == 0),
            Gauge::Distinct(ref tally) => tally.clashes,
            Gauge::Evaluated => self.evaluate(constraint),
        }
    }

    fn evaluate(&mut self, constraint: usize) -> u64 {
        let form = &*self.forms[constraint];

        self.arguments.clear();
        self.arguments.extend(self.scopes[constraint].iter().map(|&var| self.values[var as usize]));
        self.work += 8 + self.arguments.len() as u64 + evaluation_work(form);
        u64::from(!form.holds(&self.arguments, &mut self.scratch))
    }
}

/// The work of evaluating a form from scratch.
pub fn evaluation_work(form: &Form) -> u64 {
    let depth = |count: usize| u64::from((count + 1).ilog2());
    match form {
        Form::Extension(extension) => 14 * depth(extension.relation.rows()),
        Form::ShortTable(table) => 4 * table.relation.rows() as u64 * depth(table.relation.arity),
        Form::Exact(code) => 300 * code.len() as u64,
        Form::Predicate(code) => 5 * code.len() as u64,
        Form::Global { terms, .. } => 10 * terms.len() as u64,
        _ => 0,
    }
}

fn gauge(form: &Form, scope: &[u32], domains: &[Domain], values: &[Value]) -> Gauge {
    match form {
        Form::Sum(sum) => {
            let total: Value = sum.coefficients.iter().zip(scope).map(|(c, &var)| c * values[var as usize]).sum();
            Gauge::Sum(total - sum.bound, sum.sense)
        }
        Form::Global { family: Family::AllDifferent, terms, .. } => {
            let constants = Domain::from_values(terms.iter().filter_map(|&term| match term {
                Term::Constant(constant) => Some(constant),
                Term::Variable(_) => None,
            }));
            let all = Domain::union(scope.iter().map(|&var| &domains[var as usize]).chain([&constants]));
            let mut tally = Tally::new(terms.len(), &all);
            for &term in terms {
                match term {
                    Term::Variable(at) => tally.add(scope[at as usize], values[scope[at as usize] as usize]),
                    Term::Constant(constant) => tally.add(Tally::CONSTANT, constant),
                }
            }
            Gauge::Distinct(Box::new(tally))
        }
        _ => Gauge::Evaluated,
    }
}

fn occurrences(forms: &[Rc<Form>], scopes: &Lists<u32>, variables: usize) -> Lists<Occurrence> {
    Lists::grouped(variables, |add| {
        for (constraint, form) in (0..).zip(forms) {
            let scope = &scopes[constraint as usize];
            let mut add = |position: usize, coefficient| {
                add(scope[position] as usize, Occurrence { constraint, coefficient });
            };
            match &**form {
                Form::Sum(sum) => sum.coefficients.iter().enumerate().for_each(|(position, &c)| add(position, c)),
                Form::Global { family: Family::AllDifferent, terms, .. } => {
                    for &term in terms {
                        if let Term::Variable(position) = term {
                            add(position as usize, 0);
                        }
                    }
                }
                _ => (0..scope.len()).for_each(|position| add(position, 0)),
            }
        }
    })
}
