//! The cost, and what guides a walk where the cost is flat.

use arcwise_model::problem::{Constraint, Sum};
use arcwise_state::domain::Value;

use super::Compiler;
use super::builder::Builder;
use crate::invariants::functions::Function;
use crate::invariants::graph::{Kind, Node, ZERO};

/// The greatest count that a guide is made for, which bounds its array of roots.
const MAX_COUNT: Value = 1 << 14;

impl<'a> Compiler<'_, 'a> {
    /// A node that is 1 if the soft constraint is violated, and else 0.
    fn is_violated(&mut self, constraint: &Constraint<'a>) -> Node {
        let parts = self.violations(constraint);
        let mut is_positive = |node: Node| match self.builder.bounds(node) {
            (_, ..=1) => node,
            _ => self.builder.linear(Kind::IsPositive, vec![(1, node)], 0),
        };
        // It costs the same however many parts are violated, so they have one weight.
        let (distance, is_violated) = match parts[..] {
            [only] => (only, is_positive(only)),
            _ => {
                let terms: Vec<_> = parts.iter().map(|&node| (1, is_positive(node))).collect();
                (self.builder.linear(Kind::Excess, terms.clone(), 0), self.builder.linear(Kind::IsPositive, terms, 0))
            }
        };
        self.builder.graph.soft.push(distance);
        is_violated
    }

    /// Adds the cost, and the constraints that keep it under the ceiling.
    pub(super) fn add_cost(&mut self) {
        let cost = &self.problem.cost;
        let mut terms: Vec<_> = cost.terms.iter().map(|&(weight, var)| (weight, self.nodes[var.position()])).collect();
        terms.extend(cost.violations.iter().map(|constraint| (1, self.is_violated(constraint))));
        let builder = &mut self.builder;
        let mut sums = vec![terms.clone()];
        // A maximum falls only when all its greatest items do, so each gets a constraint of its own.
        if let [(weight, mut node)] = terms[..] {
            let graph = &builder.graph;
            while graph.shape(node).kind == Kind::Clamp {
                node = graph.operands(node)[0].1;
            }
            let fits = |&(_, item): &(Value, Node)| {
                let magnitude = builder.bounds(item).1.max(-builder.bounds(item).0);
                i128::from(weight).abs() * i128::from(magnitude) <= Sum::LIMIT
            };
            if let (Some(Function::Maximum), 1..) | (Some(Function::Minimum), ..0) = (graph.function(node), weight)
                && graph.operands(node).iter().all(fits)
            {
                sums = graph.operands(node).iter().map(|&(_, item)| vec![(weight, item)]).collect();
            }
        }
        builder.graph.cost = builder.linear(Kind::Sum, terms, cost.constant);
        builder.graph.guide = cost.is_linear().then(|| concave(builder)).flatten().unwrap_or(builder.graph.cost);
        let (low, high) = builder.bounds(builder.graph.cost);
        builder.graph.ceiling = builder.input((low - 1, high));
        // Soft constraints have weights of their own, and need no cap.
        for mut terms in sums.into_iter().filter(|_| !cost.terms.is_empty()) {
            terms.push((-1, builder.graph.ceiling));
            let cap = builder.linear(Kind::Excess, terms, cost.constant);
            builder.graph.caps.extend((cap != ZERO).then_some(cap));
        }
    }
}

/// If the cost is the number of counts that are positive, such as of bins in use: the sum of their square roots.
/// That falls whenever an item goes from a small count to a greater one.
fn concave(builder: &mut Builder) -> Option<Node> {
    let (graph, mut counts) = (&builder.graph, Vec::new());
    for &(weight, node) in graph.operands(graph.cost) {
        let (shape, terms) = (graph.shape(node), graph.operands(node));
        let is_count = terms.iter().all(|&(weight, item)| weight == 1 && matches!(builder.bounds(item), (0, 1)));
        match shape.kind {
            Kind::IsPositive if is_count && shape.constant == 0 && (terms.len() as Value) < MAX_COUNT => {
                counts.push(terms.to_vec())
            }
            Kind::Indicator => counts.push(vec![(1, node)]),
            _ => return None,
        }
        (weight == 1).then_some(())?;
    }
    let (most, start) = (counts.iter().map(Vec::len).max().filter(|&most| most > 2)?, graph.cells.len());
    builder.graph.cells.extend((0..=most as u64).map(|count| (count << 16).isqrt() as i32));
    let bounds = (0, builder.graph.cells[start + most].into());
    let roots = counts.into_iter().map(|terms| (1, builder.lookup(terms, start as Value, bounds))).collect();
    Some(builder.linear(Kind::Sum, roots, 0))
}
