//! Turns a problem into a graph of invariants.

mod builder;
mod cost;
mod definitions;
mod forms;
mod predicates;
mod tables;

use std::rc::Rc;

use arcwise_model::global::{Family, index_value_and_items};
use arcwise_model::problem::expression::Expression;
use arcwise_model::problem::{Constraint, Form, Problem, Sense, Sum};
use arcwise_state::domain::{Domain, Value, Var};
use builder::{Builder, NODE_BYTES, OPERAND_BYTES};
use definitions::{Step, orient};
use predicates::{Translator, equated, is_shallow};
use rustc_hash::FxHashMap;
use tables::{Mapping, Tables};

use super::functions::Function;
use super::graph::{Decision, Graph, Group, Kind, Node, ZERO};

/// The most values between a domain's bounds for which an array is kept.
const MAX_ARRAY: u64 = 1 << 14;

/// Where an array lies among the graph's cells, and its bounds.
type Placed = (Value, (Value, Value));

struct Compiler<'c, 'a> {
    problem: &'c Problem<'a>,
    allowed: &'c [Domain],
    builder: Builder<'a>,
    tables: Tables<'a>,
    /// The node of each variable, which lies within the bounds of its domain.
    nodes: Vec<Node>,
    ranks: Vec<Option<Node>>,
    placed: FxHashMap<(*const Mapping, usize), Placed>,
    /// Where the ranks of a domain's range lie, and after them the distances to the domain.
    domain_arrays: FxHashMap<Domain, Value>,
    /// For each variable, some allDifferent that it is in.
    distinct_in: Vec<Option<usize>>,
    groups: Vec<Group>,
    /// Once the graph takes so many bytes, each further constraint is one node, which guides moves less well.
    detail_limit: u64,
}

/// The graph over the `allowed` values, and the work of making it. The `given` variables are decisions, whatever
/// could define them. It takes about `memory` bytes at most, unless [`least_bytes`] is more.
pub fn compile<'a>(problem: &Problem<'a>, allowed: &[Domain], given: &[Var], memory: u64) -> (Graph<'a>, u64) {
    // 1. Give each variable a node: an input, or what its definition computes.
    let mut compiler = Compiler::new(problem, allowed, memory);
    let mut is_used = vec![false; problem.constraints.len()];
    for step in orient(problem, allowed, given, &mut compiler.tables) {
        match step {
            Step::Decide(var) => compiler.decide(var),
            Step::Define(constraint, outputs) => {
                compiler.define(&problem.constraints[constraint], &outputs);
                compiler.note_origin(constraint);
                is_used[constraint] = true;
            }
            Step::Tighten(var, constraints) => {
                compiler.tighten(var, &constraints);
                compiler.note_origin(constraints[0]);
                constraints.iter().for_each(|&constraint| is_used[constraint] = true);
            }
        }
    }
    // 2. Measure how far each other constraint is from holding.
    for (at, constraint) in problem.constraints.iter().enumerate().filter(|&(at, _)| !is_used[at]) {
        let violations = compiler.violations(constraint);
        compiler.builder.graph.constraints.extend(violations);
        compiler.note_origin(at);
    }
    // 3. Add the cost, and link each node to its users.
    compiler.add_cost();
    let work = compiler.tables.work + 2 * compiler.builder.bytes();
    (compiler.finish(), work)
}

/// What a graph takes that has one node for each variable and each constraint.
pub fn least_bytes(problem: &Problem) -> u64 {
    let constraints = problem.constraints.iter().chain(&problem.cost.violations);
    let bytes = constraints.map(|constraint| NODE_BYTES + OPERAND_BYTES * constraint.scope.len() as u64);
    NODE_BYTES * problem.domains.len() as u64 + bytes.sum::<u64>()
}

/// What measures the distance of a sum from relating so to 0.
fn distance_kind(sense: Sense) -> Kind {
    match sense {
        Sense::AtMost => Kind::Excess,
        Sense::Equal => Kind::Magnitude,
        Sense::Unequal => Kind::IsZero,
    }
}

/// A predicate `y = expression`, and the root of the expression.
fn equation(constraint: &Constraint, allowed: &[Domain]) -> Option<(Expression, usize)> {
    let Form::Predicate(code) = &*constraint.form else { return None };
    let expression = Expression::new(code, |at| allowed[constraint.scope[at].position()].bounds()).ok()?;
    let (_, root) = equated(&expression).next()?;
    is_shallow(&expression).then_some((expression, root))
}

impl<'c, 'a> Compiler<'c, 'a> {
    fn new(problem: &'c Problem<'a>, allowed: &'c [Domain], memory: u64) -> Self {
        let mut builder = Builder::new();
        let nodes = allowed.iter().map(|d| if d.size() == 1 { builder.constant(d.min()) } else { ZERO }).collect();
        let mut distinct_in = vec![None; allowed.len()];
        for (at, constraint) in problem.constraints.iter().enumerate() {
            if let Form::Global { family: Family::AllDifferent, .. } = *constraint.form {
                constraint.scope.iter().for_each(|var| distinct_in[var.position()] = Some(at));
            }
        }
        Compiler {
            problem,
            allowed,
            builder,
            tables: Tables::new(memory / 2),
            nodes,
            ranks: vec![None; allowed.len()],
            placed: FxHashMap::default(),
            domain_arrays: FxHashMap::default(),
            distinct_in,
            groups: Vec::new(),
            detail_limit: memory.saturating_sub(least_bytes(problem)).max(memory / 4),
        }
    }

    fn scope(&self, constraint: &Constraint) -> Vec<Node> {
        constraint.scope.iter().map(|var| self.nodes[var.position()]).collect()
    }

    /// Notes that the violations which have been added since the last call stand for this constraint.
    fn note_origin(&mut self, constraint: usize) {
        let Graph { constraints, origins, .. } = &mut self.builder.graph;
        origins.extend(constraints[origins.len()..].iter().map(|&node| (node, constraint as u32)));
    }

    fn decide(&mut self, var: usize) {
        let domain = self.allowed[var].clone();
        self.nodes[var] = self.builder.input(domain.bounds());
        self.builder.graph.decisions.push(Decision { node: self.nodes[var], domain, var, group: None });
    }

    fn define(&mut self, constraint: &Constraint<'a>, outputs: &[usize]) {
        let (scope, var) = (self.scope(constraint), constraint.scope[outputs[0]].position());
        let value = match (&*constraint.form, equation(constraint, self.allowed)) {
            (Form::Sum(sum), _) => self.solved(sum, &scope, outputs[0]),
            (&Form::Global { family: Family::Element { start }, ref terms, .. }, _) => {
                let (index, _, items) = index_value_and_items(terms);
                let (item, violations) = self.item(index, items, start, &scope);
                self.builder.graph.constraints.extend(violations);
                item
            }
            (_, Some((expression, root))) => Translator::new(&mut self.builder, &expression, &scope).value(root),
            _ => return self.define_by_table(constraint, outputs),
        };
        self.confine(var, value);
    }

    /// The value at which the position, whose coefficient is 1 or -1, makes the sum meet its bound.
    fn solved(&mut self, sum: &Sum, scope: &[Node], position: usize) -> Node {
        let sign = sum.coefficients[position];
        let terms = (0..scope.len()).filter(|&at| at != position).map(|at| (-sign * sum.coefficients[at], scope[at]));
        self.builder.linear(Kind::Sum, terms.collect(), sign * sum.bound)
    }

    fn define_by_table(&mut self, constraint: &Constraint<'a>, outputs: &[usize]) {
        let mapping = self.tables.of(constraint, self.allowed).and_then(|table| self.tables.mapping(&table, outputs));
        let mapping = mapping.expect("orienting has made the mapping");
        let var = |position: usize| constraint.scope[position].position();
        let inputs: Vec<usize> = (0..constraint.scope.len()).filter(|at| !outputs.contains(at)).map(var).collect();
        for (array, &position) in outputs.iter().enumerate() {
            self.nodes[var(position)] = self.look_up(&mapping, array, &inputs);
        }
        if !self.lacks_only_equal_pairs(&mapping, &inputs) {
            let distance = self.look_up(&mapping, outputs.len(), &inputs);
            self.builder.graph.constraints.push(distance);
        }
    }

    /// Whether an allDifferent forbids all that the mapping does, as with a matrix of distances.
    fn lacks_only_equal_pairs(&self, mapping: &Mapping, inputs: &[usize]) -> bool {
        let &[a, b] = inputs else { return false };
        let (first, second) = (&self.allowed[a], &self.allowed[b]);
        let is_equal_pair = |cell: u64| first.nth(cell / second.size()) == second.nth(cell % second.size());
        self.distinct_in[a].is_some()
            && self.distinct_in[a] == self.distinct_in[b]
            && mapping.gaps.as_ref().is_some_and(|gaps| gaps.iter().all(|&cell| is_equal_pair(cell)))
    }

    /// One of a mapping's outputs, or after those its distance.
    fn look_up(&mut self, mapping: &Rc<Mapping>, array: usize, inputs: &[usize]) -> Node {
        let cells = &mut self.builder.graph.cells;
        let (start, bounds) = *self.placed.entry((Rc::as_ptr(mapping), array)).or_insert_with(|| {
            let array = mapping.outputs.get(array).unwrap_or(&mapping.distances);
            cells.extend(array);
            let bounds = array.iter().fold((i32::MAX, i32::MIN), |(low, high), &cell| (low.min(cell), high.max(cell)));
            ((cells.len() - array.len()) as Value, (bounds.0.into(), bounds.1.into()))
        });
        let (mut terms, mut stride) = (Vec::new(), 1);
        for &var in inputs.iter().rev() {
            terms.push((stride, self.rank(var)));
            stride *= self.allowed[var].size() as Value;
        }
        self.builder.lookup(terms, start, bounds)
    }

    /// For a narrow domain with holes, the cell that value 0 would have in its array of ranks.
    fn domain_array(&mut self, domain: &Domain) -> Option<Value> {
        let ((min, max), cells) = (domain.bounds(), &mut self.builder.graph.cells);
        (domain.has_holes() && max.abs_diff(min) < MAX_ARRAY).then(|| {
            *self.domain_arrays.entry(domain.clone()).or_insert_with(|| {
                let start = cells.len() as Value;
                cells.extend((min..=max).map(|value| domain.rank(value) as i32));
                cells.extend((min..=max).map(|value| i32::from(!domain.contains(value))));
                start - min
            })
        })
    }

    fn rank(&mut self, var: usize) -> Node {
        let (node, domain) = (self.nodes[var], &self.allowed[var]);
        let rank = self.ranks[var].unwrap_or_else(|| match self.domain_array(domain) {
            Some(start) => self.builder.lookup(vec![(1, node)], start, (0, domain.size() as Value - 1)),
            None => self.builder.rank(node, domain),
        });
        *self.ranks[var].insert(rank)
    }

    /// Gives the variable a node's value, which is a violation where it leaves the domain.
    fn confine(&mut self, var: usize, value: Node) {
        let domain = &self.allowed[var];
        let (node, mut violations) = self.within(value, domain.bounds());
        if let Some(start) = self.domain_array(domain) {
            violations.push(self.builder.lookup(vec![(1, node)], start + domain.max() - domain.min() + 1, (0, 1)));
        } else if domain.has_holes() {
            violations.push(self.builder.function(Function::Gap(domain.clone()), &[node], (0, 1)));
        }
        self.builder.graph.constraints.extend(violations);
        self.nodes[var] = node;
    }

    /// The value held within bounds, and its distances from them.
    fn within(&mut self, value: Node, (min, max): (Value, Value)) -> (Node, Vec<Node>) {
        let room = 2 * Sum::LIMIT as Value;
        let value = self.builder.clamp(value, (-room, room));
        let sides =
            [(-1, min), (1, -max)].map(|(sign, end)| self.builder.linear(Kind::Excess, vec![(sign, value)], end));
        (self.builder.clamp(value, (min, max)), sides.into())
    }

    fn tighten(&mut self, var: usize, constraints: &[usize]) {
        let (mut limits, mut is_from_below) = (Vec::new(), true);
        for constraint in constraints.iter().map(|&at| &self.problem.constraints[at]) {
            let position = constraint.scope.iter().position(|other| other.position() == var);
            let (Form::Sum(sum), Some(position)) = (&*constraint.form, position) else {
                unreachable!("it holds it back")
            };
            is_from_below = sum.coefficients[position] < 0;
            limits.push(self.solved(sum, &self.scope(constraint), position));
        }
        limits.push(self.builder.constant(if is_from_below {
            self.allowed[var].min()
        } else {
            self.allowed[var].max()
        }));
        let value = self.builder.extreme(is_from_below, &limits);
        self.confine(var, value);
    }

    fn finish(mut self) -> Graph<'a> {
        let graph = &mut self.builder.graph;
        graph.variables = self.nodes;
        graph.origins.sort_unstable();
        for nodes in [&mut graph.constraints, &mut graph.caps, &mut graph.soft] {
            nodes.sort_unstable();
            nodes.dedup();
            nodes.retain(|&node| node != ZERO);
        }
        let mut graph = self.builder.finish();
        // Moves can keep only groups that share no decision. Circuits gain most from that, and then large groups.
        self.groups.sort_by_key(|group| (group.circuit.is_none(), std::cmp::Reverse(group.members.len())));
        for group in self.groups {
            let is_free = |&node: &Node| match graph.decision(node) {
                Some(decision) => decision.group.is_none(),
                None => graph.shape(node).low == graph.shape(node).high,
            };
            if group.members.iter().all(is_free) {
                for (position, &node) in (0..).zip(&group.members) {
                    if let Some(decision) = graph.decisions.get_mut(graph.decision_at[node as usize] as usize) {
                        decision.group = Some((graph.groups.len() as u32, position));
                    }
                }
                graph.groups.push(group);
            }
        }
        graph
    }
}
