//! Judges assignments that a specialised search proposes, by all the constraints and the cost of the problem.
//!
//! The search gives values to the variables that it understands. The judge computes those that constraints define,
//! and says what is violated and what it costs. So a constraint that the search overlooks never makes it wrong.

use arcwise_model::problem::Problem;
use arcwise_search::Work;
use arcwise_state::domain::{Domain, Value, Var};

use super::compile::compile;
use super::graph::{Graph, Node};
use super::inversion::snap;
use super::state::{Role, State};

pub struct Judge<'a> {
    graph: Graph<'a>,
    state: State,
    /// The domain of each given variable, and `None` for the others.
    given: Vec<Option<Domain>>,
    /// The given variables whose last value was outside their domain.
    refused: Vec<Var>,
}

/// What the judge finds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Verdict {
    /// How far the assignment is from a solution: at least 0.5 for each violation, and 0 exactly for a solution.
    pub penalty: f64,
    pub cost: Value,
}

impl Verdict {
    pub fn is_solution(&self) -> bool {
        self.penalty == 0.0
    }
}

impl<'a> Judge<'a> {
    /// A judge of values for the `given` variables, among the `allowed` ones, in about `memory` bytes.
    ///
    /// A variable that is neither given nor defined keeps one value: that nearest to 0, if anything depends on it.
    /// The cost must have no tables.
    pub fn new(problem: &Problem<'a>, allowed: &[Domain], given: &[Var], memory: u64) -> Self {
        let (graph, work) = compile(problem, allowed, given, memory);
        let mut first: Vec<Value> = graph.shapes.iter().map(|shape| shape.high).collect();
        graph.decisions.iter().for_each(|decision| first[decision.node as usize] = snap(&decision.domain, 0, 0));
        let mut state = State::new(&graph, |node| first[node as usize]);
        state.work += work;
        let mut domains = vec![None; allowed.len()];
        given.iter().for_each(|var| domains[var.position()] = Some(allowed[var.position()].clone()));
        Judge { graph, state, given: domains, refused: Vec::new() }
    }

    /// Gives a given variable a value, for the next verdict and all later ones. A value outside its domain is a
    /// violation.
    ///
    /// # Panics
    ///
    /// If the variable is not one of the given ones.
    pub fn assign(&mut self, var: Var, value: Value) {
        let domain = self.given[var.position()].as_ref().expect("only given variables are assigned");
        let (node, nearest) = (self.graph.variables[var.position()], snap(domain, value, value));
        self.state.work += 8 + self.refused.len() as Work;
        self.refused.retain(|&other| other != var);
        self.refused.extend((nearest != value).then_some(var));
        if domain.size() > 1 {
            self.state.assign(node, nearest);
        }
    }

    /// Judges the values so far. It evaluates only what depends on those that have changed since the last verdict.
    pub fn verdict(&mut self) -> Verdict {
        self.state.propagate(&self.graph);
        self.state.commit(|_| {});
        let cells = self.state.violated.members().iter().map(|&node| &self.state.cells[node as usize]);
        let penalty = cells.filter(|cell| cell.role == Role::Hard).map(|cell| cell.penalty(cell.value));
        let penalty = penalty.sum::<f64>() + self.refused.len() as f64;
        self.state.work += 3 * self.state.violated.members().len() as Work;
        Verdict { penalty, cost: self.state.value(self.graph.cost) }
    }

    /// The positions of the problem's constraints that the last verdict found violated, perhaps with repeats. A
    /// definition counts as violated if its result leaves the variable's domain.
    pub fn violated(&self) -> impl Iterator<Item = usize> {
        let origins = |&node: &Node| {
            let first = self.graph.origins.partition_point(|origin| origin.0 < node);
            self.graph.origins[first..].iter().take_while(move |origin| origin.0 == node)
        };
        self.state.violated.members().iter().flat_map(origins).map(|origin| origin.1 as usize)
    }

    /// The values of all the problem's variables at the last verdict. This evaluates the whole graph.
    pub fn values(&mut self) -> Vec<Value> {
        let whole = State::new(&self.graph, |node| self.state.value(node));
        self.state.work += whole.work;
        self.graph.variables.iter().map(|&node| whole.value(node)).collect()
    }

    /// The work since the last call. The first includes that of building the judge.
    pub fn take_work(&mut self) -> Work {
        std::mem::take(&mut self.state.work)
    }
}

/// A judge, and the variables that it takes from each proposal.
pub struct Panel<'a> {
    pub judge: Judge<'a>,
    pub given: Vec<Var>,
}

impl<'a> Panel<'a> {
    pub fn new(problem: &Problem<'a>, given: Vec<Var>, memory: u64) -> Self {
        Panel { judge: Judge::new(problem, &problem.domains, &given, memory), given }
    }

    /// Judges the given variables among these values of all, and adds its work.
    pub fn verdict(&mut self, values: &[Value], work: &mut Work) -> Verdict {
        self.given.iter().for_each(|&var| self.judge.assign(var, values[var.position()]));
        let verdict = self.judge.verdict();
        *work += self.judge.take_work();
        verdict
    }

    /// The values of all variables at the last verdict.
    pub fn values(&mut self, work: &mut Work) -> Vec<Value> {
        let values = self.judge.values();
        *work += self.judge.take_work();
        values
    }
}
