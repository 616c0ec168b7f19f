//! What an assignment is worth, and answers by trying every one.

use std::borrow::Cow;

use crate::by_hand::table;
use crate::case::Case;
use crate::meaning::Assignment;
use crate::node::Node;

/// The most solutions that may be ruled out, since brute force reads them for each assignment.
const MAX_RULED_OUT: usize = 200;

type Visit<'a> = &'a mut dyn FnMut(&[i64], u64) -> u64;

impl Case {
    /// Every solution, in lexicographic order.
    pub fn solutions(&self) -> Vec<Vec<i64>> {
        self.scored_solutions().into_iter().map(|(values, _)| values).collect()
    }

    /// Every solution, with its [`Case::objective`].
    pub fn scored_solutions(&self) -> Vec<(Vec<i64>, i128)> {
        let (constraints, mut solutions) = (self.nodes(), Vec::new());
        self.enumerate(&constraints, 1, &mut |values, _| {
            solutions.extend(self.score(&constraints, values).map(|score| (values.to_vec(), score)));
            1
        });
        solutions
    }

    /// The best [`Case::objective`] of any solution.
    pub fn optimum(&self) -> Option<i128> {
        self.scored_solutions().into_iter().map(|(_, score)| score).min_by_key(|&score| self.as_cost(score))
    }

    /// If there are few solutions, rules out all but the one with this number, or with luck all. An engine that stops
    /// at its first solution then shows any that it loses or invents.
    pub fn with_few_solutions(mut self, number: u64) -> Case {
        let is_numeric = self.variables.len() > 1 && self.variables.iter().all(|variable| !variable.is_symbolic);
        let mut others = if is_numeric && !self.optimises() { self.solutions() } else { Vec::new() };
        if (1..=MAX_RULED_OUT).contains(&others.len()) {
            if !number.is_multiple_of(3) {
                others.swap_remove((number % others.len() as u64) as usize);
            }
            let table = table("conflicts", &Vec::from_iter(0..self.variables.len() as u32), others);
            if self.language.can_state(&table) {
                self.require(table);
            }
        }
        self
    }

    /// The Max-CSP optimum.
    pub fn fewest_violated(&self) -> u64 {
        let mut fewest = u64::MAX;
        self.enumerate(&self.nodes(), fewest, &mut |_, violated| {
            fewest = violated;
            violated
        });
        fewest
    }

    /// How many hard constraints an assignment violates. Panics if `values` is no assignment.
    pub fn violated(&self, values: &[i64]) -> u64 {
        assert!(self.is_assignment(values), "{values:?} is no assignment");
        self.nodes().iter().filter(|node| !node.is_soft() && !self.satisfies(node, values)).count() as u64
    }

    /// Whether the values of the case's variables satisfy this constraint.
    pub fn satisfies(&self, constraint: &Node, values: &[i64]) -> bool {
        self.under(values).satisfies(constraint)
    }

    pub(crate) fn is_solution(&self, values: &[i64]) -> bool {
        self.is_assignment(values) && self.violated(values) == 0 && self.objective(values).is_some()
    }

    fn is_assignment(&self, values: &[i64]) -> bool {
        values.len() == self.variables.len() && self.variables.iter().zip(values).all(|(x, &value)| x.contains(value))
    }

    /// The objective's own value, or the total cost, or 0 if there is neither. `None` if it is undefined or forbidden.
    pub fn objective(&self, values: &[i64]) -> Option<i128> {
        self.score(&self.nodes(), values)
    }

    pub(crate) fn under<'a>(&'a self, values: &'a [i64]) -> Assignment<'a> {
        Assignment { values, case: self }
    }

    fn score(&self, constraints: &[Cow<Node>], values: &[i64]) -> Option<i128> {
        let assignment = self.under(values);
        if let Some((initial, top)) = self.cost_limits() {
            let costs = constraints.iter().filter(|node| node.is_soft()).map(|node| assignment.cost(node));
            return Some(initial + costs.sum::<Option<i128>>()?)
                .filter(|&total| total < top)
                .map(|total| self.as_cost(total));
        }
        let Some(node) = &self.objective else { return Some(0) };
        assignment.defines(node).then(|| assignment.measure(node.keyword("type").unwrap_or("sum"), node))
    }

    /// Visits the assignments that violate fewer than `bound` constraints. Each visit returns the next bound.
    fn enumerate(&self, constraints: &[Cow<Node>], mut bound: u64, visit: Visit) {
        let mut due = vec![Vec::new(); self.variables.len() + 1];
        for node in constraints.iter().filter(|node| !node.is_soft()) {
            due[node.variables().into_iter().max().map_or(0, |last| last as usize + 1)].push(&**node);
        }
        self.extend(&due, &mut Vec::new(), 0, &mut bound, visit);
    }

    /// `due` has the constraints that can be judged once so many variables have values.
    fn extend(&self, due: &[Vec<&Node>], values: &mut Vec<i64>, mut violated: u64, bound: &mut u64, visit: Visit) {
        for node in &due[values.len()] {
            violated += u64::from(violated < *bound && !self.satisfies(node, values));
        }
        match self.variables.get(values.len()) {
            _ if violated >= *bound => {}
            None => *bound = visit(values, violated),
            Some(variable) => variable.values().for_each(|value| {
                values.push(value);
                self.extend(due, values, violated, bound, visit);
                values.pop();
            }),
        }
    }
}
