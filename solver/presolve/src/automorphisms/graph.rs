//! The problem as a coloured graph. Each of its automorphisms maps solutions to solutions of the same cost.

use std::rc::Rc;

use arcwise_model::global::{Family, limit_and_tasks};
use arcwise_model::problem::expression::Expression;
use arcwise_model::problem::{Constraint, Extension, Form, Op, Problem, Sense, Term};
use arcwise_state::domain::{Domain, Value, Var};
use rustc_hash::FxHashMap;

/// A relation of more cells is not looked into, so its columns count as all different.
const MAX_CELLS: usize = 512;

/// The problem's variables are the first nodes. The others are constraints and their parts.
pub struct Graph {
    pub colours: Vec<u64>,
    /// Each node's operands, sorted. Those with equal labels are interchangeable.
    pub operands: Vec<Vec<Edge>>,
    pub edge_count: usize,
}

/// A label and a node.
pub type Edge = (Value, usize);

#[derive(PartialEq, Eq, Hash)]
enum Colour<'p> {
    /// With its weight in the cost.
    Variable(&'p Domain, Value),
    Operator(Op),
    Sum(Sense, Value),
    Global(Family),
    Task,
    /// Whether its rows are the allowed ones.
    Table(bool),
    Row,
    Guarded,
    /// Any other form, by its address.
    Opaque(usize),
}

struct Builder<'p> {
    problem: &'p Problem<'p>,
    graph: Graph,
    palette: FxHashMap<Colour<'p>, u64>,
}

impl Graph {
    /// `None` if it has more edges than this. The cost must be linear.
    pub fn of(problem: &Problem, max_edges: usize) -> Option<Graph> {
        let graph = Graph { colours: Vec::new(), operands: Vec::new(), edge_count: 0 };
        let mut builder = Builder { problem, graph, palette: FxHashMap::default() };
        let mut weights = vec![0; problem.domains.len()];
        problem.cost.terms.iter().for_each(|&(weight, var)| weights[var.position()] = weight);
        for (domain, weight) in problem.domains.iter().zip(weights) {
            builder.node(Colour::Variable(domain, weight), []);
        }
        for Constraint { scope, form } in &problem.constraints {
            builder.constraint(scope, form);
            if builder.graph.edge_count > max_edges {
                return None;
            }
        }
        Some(builder.graph)
    }

    /// Whether a permutation of the nodes keeps all colours and edges.
    pub fn is_automorphism(&self, images: &[usize]) -> bool {
        let mut mapped = Vec::new();
        images.iter().enumerate().all(|(node, &image)| {
            mapped.clear();
            mapped.extend(self.operands[node].iter().map(|&(label, operand)| (label, images[operand])));
            mapped.sort_unstable();
            self.colours[node] == self.colours[image] && mapped == self.operands[image]
        })
    }
}

impl<'p> Builder<'p> {
    fn node(&mut self, colour: Colour<'p>, operands: impl IntoIterator<Item = Edge>) -> usize {
        let mut operands: Vec<Edge> = operands.into_iter().collect();
        operands.sort_unstable();
        let unused = self.palette.len() as u64;
        self.graph.colours.push(*self.palette.entry(colour).or_insert(unused));
        self.graph.edge_count += operands.len();
        self.graph.operands.push(operands);
        self.graph.colours.len() - 1
    }

    fn term(&mut self, scope: &[Var], term: Term) -> usize {
        match term {
            Term::Variable(position) => scope[position as usize].position(),
            Term::Constant(value) => self.node(Colour::Operator(Op::Constant(value)), []),
        }
    }

    fn over_terms(&mut self, colour: Colour<'p>, scope: &[Var], terms: impl Iterator<Item = (Value, Term)>) -> usize {
        let operands: Vec<Edge> = terms.map(|(label, term)| (label, self.term(scope, term))).collect();
        self.node(colour, operands)
    }

    fn constraint(&mut self, scope: &[Var], form: &Rc<Form>) -> usize {
        let vars = || scope.iter().map(|var| var.position());
        match &**form {
            Form::Sum(sum) => {
                self.node(Colour::Sum(sum.sense, sum.bound), sum.coefficients.iter().copied().zip(vars()))
            }
            &Form::Global { family: family @ Family::AllDifferent, ref terms, .. } => {
                self.over_terms(Colour::Global(family), scope, terms.iter().map(|&term| (0, term)))
            }
            &Form::Global { family: family @ Family::Element { .. }, ref terms, .. } => {
                self.over_terms(Colour::Global(family), scope, (0..).zip(terms.iter().copied()))
            }
            &Form::Global { family: family @ Family::Cumulative, ref terms, .. } => {
                let (limit, tasks) = limit_and_tasks(terms);
                let mut operands = vec![(0, self.term(scope, limit))];
                operands.extend(tasks.iter().map(|&task| (1, self.over_terms(Colour::Task, scope, (0..).zip(task)))));
                self.node(Colour::Global(family), operands)
            }
            Form::Guarded(inner) => {
                let (guard, rest) = scope.split_last().expect("the guard is in the scope");
                let inner = self.constraint(rest, inner);
                self.node(Colour::Guarded, [(0, guard.position()), (1, inner)])
            }
            _ => (self.spelt_out(scope, form))
                .unwrap_or_else(|| self.node(Colour::Opaque(Rc::as_ptr(form).addr()), (0..).zip(vars()))),
        }
    }

    /// A small table, or a predicate that is always defined.
    fn spelt_out(&mut self, scope: &[Var], form: &Form) -> Option<usize> {
        match form {
            Form::Extension(extension) | Form::ShortTable(extension) => {
                (extension.relation.rows() * extension.relation.arity <= MAX_CELLS)
                    .then(|| self.table(scope, extension))
            }
            Form::Predicate(code) => {
                let expression = Expression::new(code, |at| self.problem.domain(scope[at]).bounds()).ok()?;
                (!expression.nodes.last()?.partial).then(|| self.predicate(scope, code))
            }
            _ => None,
        }
    }

    fn table(&mut self, scope: &[Var], Extension { relation, positions, .. }: &Extension) -> usize {
        let mut rows = Vec::new();
        for row in 0..relation.rows() {
            let cell =
                |(column, &at): (usize, &u32)| Some((relation.cell(row, column)?, scope[at as usize].position()));
            rows.push((0, self.node(Colour::Row, positions.iter().enumerate().filter_map(cell))));
        }
        self.node(Colour::Table(relation.supports), rows)
    }

    /// A chain of one associative operator becomes one node.
    fn predicate(&mut self, scope: &[Var], code: &[Op]) -> usize {
        let mut stack: Vec<(Op, Vec<Edge>)> = Vec::new();
        for &op in code {
            let is_associative = matches!(op, Op::Add | Op::Mul | Op::Min | Op::Max | Op::And | Op::Or);
            let commutes = is_associative || matches!(op, Op::Eq | Op::Ne | Op::Xor | Op::Iff);
            let mut operands = Vec::new();
            for (label, (inner, mut edges)) in (0..).zip(stack.split_off(stack.len() - op.operands())) {
                if is_associative && inner == op {
                    edges.append(&mut operands);
                    operands = edges;
                } else {
                    operands.push((if commutes { 0 } else { label }, self.operation(scope, inner, edges)));
                }
            }
            stack.push((op, operands));
        }
        let (op, operands) = stack.pop().expect("a predicate has a value");
        let value = self.operation(scope, op, operands);
        self.node(Colour::Operator(Op::True), [(0, value)])
    }

    fn operation(&mut self, scope: &[Var], op: Op, operands: Vec<Edge>) -> usize {
        match op {
            Op::Parameter(position) => scope[position as usize].position(),
            _ => self.node(Colour::Operator(op), operands),
        }
    }
}
