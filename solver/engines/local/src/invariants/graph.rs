//! The problem as a graph of invariants: each node is a function of earlier ones, and the inputs are the decisions.
//!
//! Most nodes are a cheap function of a weighted sum, which a change updates by one multiplication. That covers
//! tables too, as a tuple's position in an array is a weighted sum.

use std::ops::Range;

use arcwise_state::domain::{Domain, Value};

use super::functions::Function;
use crate::containers::Lists;

/// A position in topological order.
pub type Node = u32;

/// The constant 0. It also stands for no node.
pub const ZERO: Node = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Set from outside.
    Input,
    Sum,
    /// The sum, or 0 if that is more.
    Excess,
    Magnitude,
    IsPositive,
    IsZero,
    IsNonZero,
    /// The sum, held within the node's bounds.
    Clamp,
    /// The cell of [`Graph::cells`] at the sum.
    Lookup,
    /// Whether its one operand equals its constant.
    Indicator,
    /// How many operands beyond the first equal its constant.
    Clashes,
    /// The one of [`Graph::functions`] at its constant.
    Function,
}

#[derive(Clone)]
pub struct Shape {
    pub kind: Kind,
    pub constant: Value,
    /// Where its operands lie in [`Graph::operands`].
    pub operands: Range<u32>,
    /// Its value lies within these, whatever the decisions.
    pub low: Value,
    pub high: Value,
}

/// The nodes that watch for one value each of some node, so that a change wakes only two of them.
#[derive(Clone, Copy, Default)]
pub struct Fan {
    pub first_value: Value,
    /// Where they lie in [`Graph::watchers`].
    pub start: u32,
    pub length: u32,
}

pub struct Decision {
    pub node: Node,
    pub domain: Domain,
    /// The problem's variable.
    pub var: usize,
    /// Which of [`Graph::groups`] it is in, and its position there.
    pub group: Option<(u32, u32)>,
}

/// Decisions and constants that must all differ, which moves keep so.
pub struct Group {
    pub members: Vec<Node>,
    /// For successors, the node that counts their subtours.
    pub circuit: Option<Node>,
}

pub struct Graph<'a> {
    pub shapes: Vec<Shape>,
    pub operands: Vec<(Value, Node)>,
    pub cells: Vec<i32>,
    pub functions: Vec<Function<'a>>,
    /// For each node, those whose sums it is in, with its coefficient.
    pub users: Lists<(Value, Node)>,
    pub fans: Lists<Fan>,
    pub watchers: Vec<Node>,
    /// Those that some constraint or the cost depends on.
    pub decisions: Vec<Decision>,
    /// For each node that is a decision, its position among them.
    pub decision_at: Vec<u32>,
    pub groups: Vec<Group>,
    /// The node of each of the problem's variables.
    pub variables: Vec<Node>,
    /// Nodes that are never negative, and all 0 exactly in a solution.
    pub constraints: Vec<Node>,
    /// Each of those, with the position of a constraint of the problem that it stands for. Ascending.
    pub origins: Vec<(Node, u32)>,
    /// Nodes that are never negative, and positive only while a soft constraint is violated.
    pub soft: Vec<Node>,
    pub cost: Node,
    /// The cost, or a stand-in that has a slope where the cost is flat.
    pub guide: Node,
    /// An input, and the constraints that hold the cost at or below it: one, or one for each item of a maximum.
    pub ceiling: Node,
    pub caps: Vec<Node>,
}

impl<'a> Graph<'a> {
    #[inline(always)]
    pub fn shape(&self, node: Node) -> &Shape {
        &self.shapes[node as usize]
    }

    #[inline(always)]
    pub fn operands(&self, node: Node) -> &[(Value, Node)] {
        let span = &self.shape(node).operands;
        &self.operands[span.start as usize..span.end as usize]
    }

    #[inline(always)]
    pub fn decision(&self, node: Node) -> Option<&Decision> {
        self.decisions.get(self.decision_at[node as usize] as usize)
    }

    pub fn function(&self, node: Node) -> Option<&Function<'a>> {
        let shape = self.shape(node);
        (shape.kind == Kind::Function).then(|| &self.functions[shape.constant as usize])
    }

    /// The nodes that a walk gives weights.
    pub fn weighted(&self) -> impl Iterator<Item = Node> {
        self.constraints.iter().chain(&self.caps).chain(&self.soft).copied()
    }

    /// The work of evaluating all of it.
    pub fn size(&self) -> u64 {
        8 * self.shapes.len() as u64 + 2 * self.operands.len() as u64
    }

    /// The value of a node that is a function of its sum.
    #[inline(always)]
    pub fn activate(&self, node: Node, kind: Kind, sum: Value) -> Value {
        match kind {
            Kind::Input | Kind::Sum | Kind::Indicator | Kind::Function => sum,
            Kind::Excess => sum.max(0),
            Kind::Magnitude => sum.abs(),
            Kind::IsPositive => (sum > 0).into(),
            Kind::IsZero => (sum == 0).into(),
            Kind::IsNonZero => (sum != 0).into(),
            Kind::Clamp => sum.clamp(self.shape(node).low, self.shape(node).high),
            Kind::Lookup => self.cells[sum as usize].into(),
            Kind::Clashes => (sum - 1).max(0),
        }
    }
}
