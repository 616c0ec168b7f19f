//! Makes nodes. Constants are folded, and equal nodes are made once.

use std::hash::BuildHasher;

use arcwise_state::domain::{Domain, Value};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::containers::Lists;
use crate::invariants::functions::Function;
use crate::invariants::graph::{Fan, Graph, Kind, Node, Shape, ZERO};

/// A node with a wider range has no fan: memory, or the time of waking every test of it.
pub const MAX_FAN: u64 = 2048;
/// About what a node and an operand take, in the graph and in all walks.
pub const NODE_BYTES: u64 = 256;
pub const OPERAND_BYTES: u64 = 48;

pub type Terms = Vec<(Value, Node)>;

pub struct Builder<'a> {
    pub graph: Graph<'a>,
    /// By a hash of their shapes.
    known: FxHashMap<u64, Node>,
    /// Those of the [`Kind::Clashes`] nodes.
    fans: Vec<(Node, Fan)>,
}

impl<'a> Builder<'a> {
    pub fn new() -> Self {
        let graph = Graph {
            shapes: Vec::new(),
            operands: Vec::new(),
            cells: Vec::new(),
            functions: Vec::new(),
            users: Lists::new(),
            fans: Lists::new(),
            watchers: Vec::new(),
            decisions: Vec::new(),
            decision_at: Vec::new(),
            groups: Vec::new(),
            variables: Vec::new(),
            constraints: Vec::new(),
            origins: Vec::new(),
            soft: Vec::new(),
            cost: ZERO,
            guide: ZERO,
            ceiling: ZERO,
            caps: Vec::new(),
        };
        let mut builder = Builder { graph, known: FxHashMap::default(), fans: Vec::new() };
        builder.constant(0);
        builder
    }

    pub fn bytes(&self) -> u64 {
        let Graph { shapes, operands, cells, watchers, .. } = &self.graph;
        NODE_BYTES * shapes.len() as u64
            + OPERAND_BYTES * operands.len() as u64
            + 8 * (cells.len() + watchers.len()) as u64
    }

    pub fn bounds(&self, node: Node) -> (Value, Value) {
        (self.graph.shape(node).low, self.graph.shape(node).high)
    }

    pub fn as_constant(&self, node: Node) -> Option<Value> {
        let (low, high) = self.bounds(node);
        (low == high).then_some(low)
    }

    fn push(&mut self, kind: Kind, constant: Value, terms: &[(Value, Node)], (low, high): (Value, Value)) -> Node {
        let start = self.graph.operands.len() as u32;
        self.graph.operands.extend(terms);
        self.graph.shapes.push(Shape { kind, constant, operands: start..start + terms.len() as u32, low, high });
        self.graph.shapes.len() as Node - 1
    }

    fn shared(&mut self, kind: Kind, constant: Value, terms: &[(Value, Node)], bounds: (Value, Value)) -> Node {
        if bounds.0 == bounds.1 && (kind, terms.len()) != (Kind::Sum, 0) {
            return self.constant(bounds.0);
        }
        let hash = FxBuildHasher.hash_one((kind, constant, terms, bounds));
        if let Some(&node) = self.known.get(&hash) {
            let shape = self.graph.shape(node);
            if (shape.kind, shape.constant, self.graph.operands(node), self.bounds(node))
                == (kind, constant, terms, bounds)
            {
                return node;
            }
        }
        let node = self.push(kind, constant, terms, bounds);
        self.known.insert(hash, node);
        node
    }

    pub fn constant(&mut self, value: Value) -> Node {
        self.shared(Kind::Sum, value, &[], (value, value))
    }

    pub fn input(&mut self, bounds: (Value, Value)) -> Node {
        self.push(Kind::Input, 0, &[], bounds)
    }

    /// The same sum without constants, views of one node and repeats. Also its bounds.
    fn normalised(&self, mut terms: Terms, mut constant: Value) -> (Terms, Value, (Value, Value)) {
        for (weight, node) in &mut terms {
            let shape = self.graph.shape(*node);
            let (offset, factor, inner) = match self.graph.operands(*node) {
                _ if shape.low == shape.high => (shape.low, 0, ZERO),
                &[(factor, inner)] if shape.kind == Kind::Sum && is_small(&[*weight, factor, shape.constant]) => {
                    (shape.constant, factor, inner)
                }
                _ => continue,
            };
            constant += *weight * offset;
            (*weight, *node) = (*weight * factor, inner);
        }
        terms.sort_unstable_by_key(|&(_, node)| node);
        terms.dedup_by(|next, kept| {
            kept.0 += if next.1 == kept.1 { next.0 } else { 0 };
            next.1 == kept.1
        });
        terms.retain(|&(weight, _)| weight != 0);
        let bounds = terms.iter().fold((constant, constant), |(low, high), &(weight, node)| {
            let ends = [weight * self.bounds(node).0, weight * self.bounds(node).1];
            (low + ends[0].min(ends[1]), high + ends[0].max(ends[1]))
        });
        (terms, constant, bounds)
    }

    /// A function of a sum, whose magnitudes must add up to less than 2^62.
    pub fn linear(&mut self, kind: Kind, terms: Terms, constant: Value) -> Node {
        let (mut terms, mut constant, (low, high)) = self.normalised(terms, constant);
        let (may_be_zero, must_be_zero) = (low <= 0 && 0 <= high, low == 0 && high == 0);
        let bounds = match kind {
            Kind::Excess => (low.max(0), high.max(0)),
            Kind::Magnitude => (low.max(-high).max(0), high.max(-low)),
            Kind::IsPositive => ((low > 0).into(), (high > 0).into()),
            Kind::IsZero => (must_be_zero.into(), may_be_zero.into()),
            Kind::IsNonZero => ((!may_be_zero).into(), (!must_be_zero).into()),
            _ => (low, high),
        };
        if matches!(kind, Kind::IsZero | Kind::IsNonZero | Kind::Magnitude) && terms.first().is_some_and(|t| t.0 < 0) {
            terms.iter_mut().for_each(|term| term.0 = -term.0);
            constant = -constant;
        }
        let is_narrow = |node| (2..MAX_FAN).contains(&self.bounds(node).1.abs_diff(self.bounds(node).0));
        match (kind, &terms[..]) {
            (Kind::Sum, &[(1, node)]) if constant == 0 => node,
            (Kind::IsZero, &[(1, node)]) if is_narrow(node) => self.shared(Kind::Indicator, -constant, &terms, bounds),
            (Kind::IsNonZero, &[(1, node)]) if is_narrow(node) => {
                let equals = self.linear(Kind::IsZero, terms, constant);
                self.linear(Kind::Sum, vec![(-1, equals)], 1)
            }
            _ => self.shared(kind, constant, &terms, bounds),
        }
    }

    pub fn clamp(&mut self, node: Node, (min, max): (Value, Value)) -> Node {
        let (low, high) = self.bounds(node);
        if min <= low && high <= max {
            return node;
        }
        self.shared(Kind::Clamp, 0, &[(1, node)], (low.clamp(min, max), high.clamp(min, max)))
    }

    /// The cell at a sum, among cells that have these bounds.
    pub fn lookup(&mut self, terms: Terms, constant: Value, bounds: (Value, Value)) -> Node {
        match self.normalised(terms, constant) {
            (terms, at, _) if terms.is_empty() => self.constant(self.graph.cells[at as usize].into()),
            (terms, constant, _) => self.shared(Kind::Lookup, constant, &terms, bounds),
        }
    }

    pub fn function(&mut self, function: Function<'a>, operands: &[Node], bounds: (Value, Value)) -> Node {
        if bounds.0 == bounds.1 {
            return self.constant(bounds.0);
        }
        self.graph.functions.push(function);
        let terms: Terms = operands.iter().map(|&node| (0, node)).collect();
        self.push(Kind::Function, self.graph.functions.len() as Value - 1, &terms, bounds)
    }

    pub fn extreme(&mut self, is_maximum: bool, operands: &[Node]) -> Node {
        let pick = if is_maximum { Value::max } else { Value::min };
        let bounds = operands.iter().map(|&node| self.bounds(node)).reduce(|a, b| (pick(a.0, b.0), pick(a.1, b.1)));
        let function = if is_maximum { Function::Maximum } else { Function::Minimum };
        if let [only] = *operands { only } else { self.function(function, operands, bounds.unwrap_or((0, 0))) }
    }

    /// For each value from `low` to `high`, a node that counts its repeats among the operands.
    pub fn clashes(&mut self, operands: &[Node], (low, high): (Value, Value)) -> Vec<Node> {
        let terms: Terms = operands.iter().map(|&node| (1, node)).collect();
        let first = self.push(Kind::Clashes, low, &terms, (0, terms.len() as Value));
        let shape = self.graph.shape(first).clone();
        self.graph.shapes.extend((low + 1..=high).map(|constant| Shape { constant, ..shape.clone() }));
        let nodes: Vec<Node> = (first..self.graph.shapes.len() as Node).collect();
        let fan = Fan { first_value: low, start: self.graph.watchers.len() as u32, length: nodes.len() as u32 };
        self.graph.watchers.extend(&nodes);
        self.fans.extend(operands.iter().map(|&node| (node, fan)));
        nodes
    }

    /// The position in the domain of a node that lies within its bounds.
    pub fn rank(&mut self, node: Node, domain: &Domain) -> Node {
        match domain.has_holes() {
            false => self.linear(Kind::Sum, vec![(1, node)], -domain.min()),
            true => self.function(Function::Rank(domain.clone()), &[node], (0, domain.size() as Value - 1)),
        }
    }

    /// Links each node to its users. Nodes that no constraint and no cost depends on are left out of that.
    pub fn finish(self) -> Graph<'a> {
        let Builder { mut graph, mut fans, .. } = self;
        // 1. Find the live nodes, from the last to the first.
        let mut is_live = vec![false; graph.shapes.len()];
        graph.weighted().chain([graph.cost, graph.guide]).for_each(|node| is_live[node as usize] = true);
        fans.iter().for_each(|&(node, _)| is_live[node as usize] = true);
        let mut indicators = Vec::new();
        for node in (0..graph.shapes.len() as Node).rev() {
            let shape = graph.shape(node);
            if is_live[node as usize] && shape.kind != Kind::Clashes {
                graph.operands(node).iter().for_each(|&(_, operand)| is_live[operand as usize] = true);
                indicators
                    .extend((shape.kind == Kind::Indicator).then(|| (graph.operands(node)[0].1, shape.constant, node)));
            }
        }
        // 2. Gather the indicators of each node into a fan.
        indicators.sort_unstable();
        // Two indicators of one value, which a collision of hashes can make, go to separate fans.
        for tests in indicators.chunk_by(|a, b| a.0 == b.0 && a.1 != b.1) {
            let ((source, first_value, _), start) = (tests[0], graph.watchers.len());
            let length = (tests[tests.len() - 1].1 - first_value + 1) as u32;
            graph.watchers.resize(start + length as usize, ZERO);
            tests.iter().for_each(|&(_, value, node)| graph.watchers[start + (value - first_value) as usize] = node);
            fans.push((source, Fan { first_value, start: start as u32, length }));
        }
        graph.fans = Lists::grouped(is_live.len(), |add| fans.iter().for_each(|&(node, fan)| add(node as usize, fan)));
        // 3. List the users of each node, and number the decisions.
        graph.users = Lists::grouped(is_live.len(), |add| {
            let adds_up = |&node: &Node| !matches!(graph.shape(node).kind, Kind::Indicator | Kind::Clashes);
            for node in (0..is_live.len() as Node).filter(|&node| is_live[node as usize]).filter(adds_up) {
                graph.operands(node).iter().for_each(|&(weight, operand)| add(operand as usize, (weight, node)));
            }
        });
        graph.decisions.retain(|decision| is_live[decision.node as usize]);
        graph.decisions.sort_by_key(|decision| decision.var);
        graph.decision_at = vec![u32::MAX; is_live.len()];
        (0..).zip(&graph.decisions).for_each(|(at, decision)| graph.decision_at[decision.node as usize] = at);
        graph
    }
}

/// Whether products of two of them are far from any overflow.
fn is_small(numbers: &[Value]) -> bool {
    numbers.iter().all(|number| number.unsigned_abs() < 1 << 20)
}
