//! What the constraints say in each *case* of one or two key variables, such as each successor of a node.
//!
//! `images` first expresses other variables by the case: a leg's length is a number for each, and the time at the next
//! stop is a variable for each. `differences` then reads the remaining constraints with those put in.

mod differences;
mod images;

use std::rc::Rc;

use arcwise_model::global::{Family, index_value_and_items};
use arcwise_model::problem::{Form, Problem, Term};
use arcwise_state::domain::{Domain, Value, Var};
pub use differences::Difference;
use images::{Function, Image};
use rustc_hash::{FxHashMap, FxHashSet};

use super::MAX_MAGNITUDE;
use super::sequence::arguments;

/// Reading gives up after so much work, a second or two.
const MAX_WORK: u64 = 1_500_000_000;
/// A longer constraint is about more than one arc, unless it is an element.
const MAX_ARITY: usize = 8;

pub struct Reader<'p, 'a> {
    pub problem: &'p Problem<'a>,
    pub domains: Vec<Domain>,
    /// Of each variable in the cost.
    pub weights: Vec<Value>,
    pub work: u64,
    /// The constraints that an image of each variable may bear on.
    constraints_of: Vec<Vec<u32>>,
    /// Whether an element may choose the variable. It then belongs to a node, and not to an arc.
    is_item: Vec<bool>,
    /// By the address of a table, and the position of the result.
    functions: FxHashMap<(usize, usize), Option<Rc<Function>>>,
}

#[derive(Default)]
pub struct Consequences {
    /// For each case.
    pub is_possible: Vec<bool>,
    /// Each with the case that implies it.
    pub differences: Vec<(u32, Difference)>,
    /// Those that may not be about the quantities of nodes. They go last, where the others have the first claim.
    doubtful: Vec<(u32, Difference)>,
    images: FxHashMap<Var, Image>,
}

impl Consequences {
    /// The variables that have one value in each case, with those values.
    pub fn tables(&self) -> impl Iterator<Item = (Var, &[Value])> {
        self.images.iter().filter_map(|(&var, image)| Some((var, image.as_table()?)))
    }

    fn cases(&self) -> Vec<usize> {
        (0..self.is_possible.len()).filter(|&case| self.is_possible[case]).collect()
    }
}

impl<'p, 'a> Reader<'p, 'a> {
    pub fn new(problem: &'p Problem<'a>, domains: Vec<Domain>) -> Self {
        let (mut constraints_of, mut is_item) = (vec![Vec::new(); domains.len()], vec![false; domains.len()]);
        let is_moderate =
            |var: &Var| domains[var.position()].min().abs().max(domains[var.position()].max()) <= MAX_MAGNITUDE;
        let mut work = 0;
        for (at, constraint) in (0..).zip(&problem.constraints).filter(|it| it.1.scope.iter().all(is_moderate)) {
            work += 20 + 10 * constraint.scope.len() as u64;
            if let Form::Global { family: Family::Element { .. }, .. } = *constraint.form {
                let arguments = arguments(constraint);
                let (index, _, items) = index_value_and_items(&arguments);
                let Term::Variable(index) = index else { continue };
                constraints_of[index as usize].push(at);
                items.iter().for_each(|&item| {
                    if let Term::Variable(var) = item {
                        is_item[var as usize] = true
                    }
                });
            } else if (2..=MAX_ARITY).contains(&constraint.scope.len()) {
                constraint.scope.iter().for_each(|var| constraints_of[var.position()].push(at));
            }
        }
        let mut weights = vec![0; domains.len()];
        problem.cost.terms.iter().for_each(|&(weight, var)| weights[var.position()] = weight);
        Reader { problem, domains, weights, work, constraints_of, is_item, functions: FxHashMap::default() }
    }

    /// Takes from variables that all differ the values that are spoken for. Returns the values that they then share, if
    /// those are as many as they are.
    pub fn separate(&mut self, vars: &[Var]) -> Option<Domain> {
        let is_theirs = |scope: &[Var]| scope.len() >= vars.len() && vars.iter().all(|var| scope.contains(var));
        let distinct =
            self.problem.constraints.iter().find(|it| {
                matches!(*it.form, Form::Global { family: Family::AllDifferent, .. }) && is_theirs(&it.scope)
            })?;
        let taken = Domain::from_values(arguments(distinct).into_iter().filter_map(|term| self.constant(term)));
        for var in vars {
            let domain = &mut self.domains[var.position()];
            if domain.size() > 1 {
                *domain = Some(domain.without(&taken)).filter(|left| left.size() > 0)?;
            }
        }
        Some(Domain::union(vars.iter().map(|var| &self.domains[var.position()])))
            .filter(|all| all.size() == vars.len() as u64)
    }

    /// Each key has its value in each case. `None` once reading has taken too long.
    pub fn read(&mut self, keys: Vec<(Var, Vec<Value>)>) -> Option<Consequences> {
        let cases = keys[0].1.len();
        let mut found = Consequences { is_possible: vec![true; cases], ..Consequences::default() };
        let (mut touched, mut used) = (Vec::new(), FxHashSet::default());
        for (var, values) in keys {
            touched.extend_from_slice(&self.constraints_of[var.position()]);
            self.define(var, Image::table(values), &mut found);
        }

        // 1. Define variables for as long as one leads to another.
        let mut next = 0;
        while let Some(&at) = touched.get(next) {
            next += 1;
            if !used.contains(&at)
                && let Some((var, image)) = self.definition(&self.problem.constraints[at as usize], &mut found)
            {
                used.insert(at);
                touched.extend_from_slice(&self.constraints_of[var.position()]);
                self.define(var, image, &mut found);
            }
            self.work += 50;
            (self.work < MAX_WORK).then_some(())?;
        }

        // 2. Read the other constraints on them.
        for at in touched.into_iter().filter(|&at| used.insert(at)) {
            self.add_differences(&self.problem.constraints[at as usize], &mut found);
            (self.work < MAX_WORK).then_some(())?;
        }
        found.differences.append(&mut found.doubtful);
        Some(found)
    }

    /// A case that puts the variable outside its domain is impossible.
    fn define(&mut self, var: Var, mut image: Image, found: &mut Consequences) {
        let domain = &self.domains[var.position()];
        if image.as_table().is_some() {
            for (value, is_possible) in image.constants.iter_mut().zip(&mut found.is_possible) {
                if !domain.contains(*value) {
                    (*value, *is_possible) = (domain.min(), false);
                }
            }
        }
        self.work += 10 * found.is_possible.len() as u64;
        found.images.insert(var, image);
    }

    /// The value of a constant, or of a variable of the problem that has only one.
    fn constant(&self, term: Term) -> Option<Value> {
        match term {
            Term::Constant(constant) => Some(constant),
            Term::Variable(var) => Some(&self.domains[var as usize]).filter(|it| it.size() == 1).map(Domain::min),
        }
    }
}
