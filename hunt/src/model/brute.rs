//! What an assignment is worth, and answers by trying every one.

use super::meaning::Assignment;
use super::node::{Node, leaf, parent};
use super::statement::Statement;
use super::term::{Term, integers};
use super::{INFINITY, Model, Objective};

/// The most solutions that may be ruled out, since brute force reads them for each assignment.
const MAX_RULED_OUT: usize = 200;

impl Model {
    /// Every solution, in lexicographic order.
    pub fn solutions(&self) -> Vec<Vec<i64>> {
        self.scored_solutions().into_iter().map(|(values, _)| values).collect()
    }

    /// Every solution, with its [`Model::objective`].
    pub fn scored_solutions(&self) -> Vec<(Vec<i64>, i128)> {
        let (constraints, mut solutions) = (self.constraints(), Vec::new());
        self.enumerate(&constraints, 1, &mut |values, _| {
            solutions.extend(self.score(&constraints, values).map(|score| (values.to_vec(), score)));
            1
        });
        solutions
    }

    /// The best [`Model::objective`] of any solution.
    pub fn optimum(&self) -> Option<i128> {
        let scores = self.scored_solutions().into_iter().map(|(_, score)| score);
        if self.maximises() { scores.max() } else { scores.min() }
    }

    /// If there are few solutions, rules out all but the one with this number, or with luck all. An engine that stops
    /// at its first solution then shows any that it loses or invents.
    pub fn with_few_solutions(mut self, number: u64) -> Model {
        let is_numeric = self.variables.len() > 1 && self.variables.iter().all(|variable| !variable.is_symbolic);
        let mut others = if is_numeric && !self.optimises() { self.solutions() } else { Vec::new() };
        if (1..=MAX_RULED_OUT).contains(&others.len()) {
            if !number.is_multiple_of(3) {
                others.swap_remove((number % others.len() as u64) as usize);
            }
            let list: Vec<Term> = (0..self.variables.len() as u32).map(Term::Variable).collect();
            let rows: Vec<Term> = others.into_iter().map(|values| Term::Tuple(integers(values))).collect();
            let table = parent("extension", [leaf("list", list), leaf("conflicts", rows)]);
            self.statements.extend(table.has_narrow_tuples().then_some(Statement::Single(table)));
            self.planted = None;
        }
        self
    }

    /// The Max-CSP optimum.
    pub fn fewest_violated(&self) -> u64 {
        let mut fewest = u64::MAX;
        self.enumerate(&self.constraints(), fewest, &mut |_, violated| {
            fewest = violated;
            violated
        });
        fewest
    }

    /// How many hard constraints an assignment violates. Panics if `values` is no assignment.
    pub fn violated(&self, values: &[i64]) -> u64 {
        assert_eq!(values.len(), self.variables.len(), "one value for each variable");
        assert!(
            self.variables.iter().zip(values).all(|(variable, &value)| variable.contains(value)),
            "outside a domain"
        );
        self.constraints().iter().filter(|node| !is_soft(node) && !self.under(values).satisfies(node)).count() as u64
    }

    /// The objective's own value, or the total cost, or 0 if there is neither. `None` if it is undefined or forbidden.
    pub fn objective(&self, values: &[i64]) -> Option<i128> {
        self.score(&self.constraints(), values)
    }

    pub(super) fn under<'a>(&'a self, values: &'a [i64]) -> Assignment<'a> {
        Assignment { values, variables: &self.variables }
    }

    fn score(&self, constraints: &[Node], values: &[i64]) -> Option<i128> {
        let assignment = self.under(values);
        match &self.objective {
            Objective::None => Some(0),
            Objective::Value(node) => {
                assignment.defines(node).then(|| assignment.measure(node.keyword("type").unwrap_or("sum"), node))
            }
            &Objective::Cost { initial, top } => {
                let costs = constraints.iter().filter(|node| is_soft(node)).map(|node| assignment.cost(node));
                Some(costs.sum::<Option<i128>>()? + i128::from(initial)).filter(|&total| total < top.into())
            }
        }
    }

    /// Visits the assignments that violate fewer than `bound` constraints. Each visit returns the next bound.
    fn enumerate(&self, constraints: &[Node], bound: u64, visit: &mut dyn FnMut(&[i64], u64) -> u64) {
        let mut due = vec![Vec::new(); self.variables.len() + 1];
        for node in constraints.iter().filter(|node| !is_soft(node)) {
            due[node.variables().into_iter().max().map_or(0, |last| last as usize + 1)].push(node);
        }
        Enumeration { model: self, due, values: Vec::new(), bound, visit }.extend(0);
    }
}

pub fn is_soft(node: &Node) -> bool {
    matches!(node.tag, "soft" | "function")
}

impl Assignment<'_> {
    /// Of a soft constraint; `None` is forbidden. A row of `costs` is a tuple and then its cost.
    pub fn cost(self, node: &Node) -> Option<i128> {
        if node.tag == "function" {
            return node.terms_of("function")[0].value(self.values).filter(|&cost| cost >= 0);
        }
        let list = self.list(node, "list");
        let listed = node.terms_of("costs").iter().rev().find(|row| self.matches(row, &list));
        let cost = listed.map_or(node.number("defaultCost"), |row| Some(self.value(&row.parts()[list.len()])));
        cost.filter(|&cost| cost != INFINITY.into())
    }
}

struct Enumeration<'a> {
    model: &'a Model,
    /// The constraints that can be judged once so many variables have values.
    due: Vec<Vec<&'a Node>>,
    values: Vec<i64>,
    bound: u64,
    visit: &'a mut dyn FnMut(&[i64], u64) -> u64,
}

impl Enumeration<'_> {
    fn extend(&mut self, mut violated: u64) {
        for node in &self.due[self.values.len()] {
            violated += u64::from(violated < self.bound && !self.model.under(&self.values).satisfies(node));
        }
        if violated >= self.bound {
            return;
        }
        let Some(variable) = self.model.variables.get(self.values.len()) else {
            self.bound = (self.visit)(&self.values, violated);
            return;
        };
        for value in variable.values() {
            self.values.push(value);
            self.extend(violated);
            self.values.pop();
        }
    }
}
