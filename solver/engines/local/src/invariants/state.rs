//! The values of all nodes under one assignment. A move is made, weighed, and then committed or undone.

use arcwise_state::domain::Value;

use super::functions::Scratch;
use super::graph::{Graph, Kind, Node, ZERO};
use crate::containers::IndexSet;

/// What being violated at all costs, beside the distance: few violations, or small ones.
const LEAST_PENALTY: f64 = 0.5;
/// Beyond so many units a penalty grows like a root, so that no one constraint drowns the others.
const LINEAR_REACH: f64 = 64.0;
/// The work of evaluating a node, and of telling one user.
const NODE_WORK: u64 = 9;
const USER_WORK: u64 = 2;

/// What it means that a node is positive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Nothing: it is no constraint.
    Plain,
    /// The assignment costs more than it might.
    Soft,
    /// The assignment is no solution.
    Hard,
}

#[derive(Clone, Copy)]
pub struct Cell {
    pub value: Value,
    pub sum: Value,
    /// What the sum gains when the node's turn comes.
    pending: Value,
    /// What its penalty counts for. It is 0 unless the node is a constraint.
    pub weight: f32,
    /// The reciprocal of a typical step in the value.
    pub unit: f32,
    pub role: Role,
    kind: Kind,
    has_fans: bool,
}

/// What a node was before it changed.
#[derive(Clone, Copy)]
pub struct Undo {
    pub node: Node,
    pub value: Value,
    sum: Value,
}

pub struct State {
    pub cells: Vec<Cell>,
    /// The violated constraints as of the last commit, and how many of them are hard.
    pub violated: IndexSet,
    pub hard_violations: usize,
    /// All changes since then, and the rise in the weighted penalty that they make.
    pub log: Vec<Undo>,
    pub rise: f64,
    /// A node whose value the next propagation is known to keep.
    pub unaffected: Node,
    pub work: u64,
    agenda: Agenda,
    scratch: Scratch,
}

/// The nodes that await evaluation: a bit for each, and a bit for each word of those.
struct Agenda {
    words: Vec<u64>,
    summary: Vec<u64>,
}

impl Agenda {
    #[inline(always)]
    fn add(&mut self, node: Node) {
        self.words[node as usize / 64] |= 1 << (node % 64);
        self.summary[node as usize / 4096] |= 1 << (node / 64 % 64);
    }
}

impl Cell {
    /// Unweighted, if the node had this value.
    #[inline(always)]
    pub fn penalty(&self, value: Value) -> f64 {
        let units = value as f64 * f64::from(self.unit);
        let distance = if units <= LINEAR_REACH { units } else { 2.0 * (LINEAR_REACH * units).sqrt() - LINEAR_REACH };
        distance + LEAST_PENALTY * f64::from(u8::from(value > 0))
    }
}

impl State {
    /// Evaluates every node from scratch. Each constraint weighs 1.
    pub fn new(graph: &Graph, input: impl Fn(Node) -> Value) -> State {
        let nodes = graph.shapes.len();
        let mut state = State {
            cells: Vec::with_capacity(nodes),
            violated: IndexSet::new(nodes),
            hard_violations: 0,
            log: Vec::new(),
            rise: 0.0,
            unaffected: ZERO,
            work: graph.size(),
            agenda: Agenda { words: vec![0; nodes.div_ceil(64)], summary: vec![0; nodes.div_ceil(4096)] },
            scratch: Scratch::default(),
        };
        // 1. Evaluate the nodes in order.
        for (node, shape) in (0..).zip(&graph.shapes) {
            let operands = graph.operands(node).iter().map(|&(weight, operand)| (weight, state.value(operand)));
            let sum = match shape.kind {
                Kind::Input => input(node),
                Kind::Indicator | Kind::Clashes => operands.filter(|term| term.1 == shape.constant).count() as Value,
                Kind::Function => state.call(graph, node),
                _ => operands.fold(shape.constant, |sum, (weight, value)| sum.wrapping_add(weight.wrapping_mul(value))),
            };
            let (kind, has_fans) = (shape.kind, !graph.fans[node as usize].is_empty());
            let value = graph.activate(node, kind, sum);
            state.cells.push(Cell {
                value,
                sum,
                pending: 0,
                weight: 0.0,
                unit: 1.0,
                role: Role::Plain,
                kind,
                has_fans,
            });
        }
        // 2. Mark the constraints. A node that stands for a hard one and for a soft one is hard.
        for (nodes, role) in [(&graph.soft, Role::Soft), (&graph.caps, Role::Soft), (&graph.constraints, Role::Hard)] {
            for &node in nodes {
                let cell = &mut state.cells[node as usize];
                (cell.role, cell.weight, cell.unit) = (role, 1.0, 1.0 / typical_step(graph, node));
                state.violated.set(node as usize, cell.value > 0);
                state.hard_violations += usize::from(role == Role::Hard && cell.value > 0);
            }
        }
        state
    }

    #[inline(always)]
    pub fn value(&self, node: Node) -> Value {
        self.cells[node as usize].value
    }

    /// Gives an input a value, which it takes at the next propagation.
    #[inline(always)]
    pub fn assign(&mut self, input: Node, value: Value) {
        let cell = &mut self.cells[input as usize];
        cell.pending = value - cell.sum;
        self.agenda.add(input);
    }

    /// Evaluates the nodes on the agenda in order, so each at most once.
    pub fn propagate(&mut self, graph: &Graph) {
        for block in 0..self.agenda.summary.len() {
            while self.agenda.summary[block] != 0 {
                let word = 64 * block + self.agenda.summary[block].trailing_zeros() as usize;
                while self.agenda.words[word] != 0 {
                    let bits = self.agenda.words[word];
                    self.agenda.words[word] = bits & (bits - 1);
                    self.update(graph, 64 * word as Node + bits.trailing_zeros());
                }
                self.agenda.summary[block] &= !(1 << (word % 64));
            }
        }
        self.unaffected = ZERO;
        self.work += 10 + self.agenda.summary.len() as u64;
    }

    #[inline(always)]
    fn update(&mut self, graph: &Graph, node: Node) {
        // 1. Find the new sum, and from it the new value.
        self.work += NODE_WORK;
        let cell = &mut self.cells[node as usize];
        let (old, old_sum, kind) = (cell.value, cell.sum, cell.kind);
        let mut sum = old_sum.wrapping_add(std::mem::take(&mut cell.pending));
        if kind == Kind::Function && node != self.unaffected {
            sum = self.call(graph, node);
        }
        if sum == old_sum {
            return;
        }
        let new = graph.activate(node, kind, sum);
        self.log.push(Undo { node, value: old, sum: old_sum });
        let cell = &mut self.cells[node as usize];
        (cell.sum, cell.value) = (sum, new);
        if new == old {
            return;
        }
        // 2. Pay for it, if it is a constraint.
        if cell.weight > 0.0 {
            self.rise += f64::from(cell.weight) * (cell.penalty(new) - cell.penalty(old));
        }
        // 3. Tell those that watch for either value, and those that add it up.
        if cell.has_fans {
            self.tell_fans(graph, node, [(old, -1), (new, 1)]);
        }
        let (users, change) = (&graph.users[node as usize], new.wrapping_sub(old));
        for &(weight, user) in users {
            let pending = &mut self.cells[user as usize].pending;
            *pending = pending.wrapping_add(weight.wrapping_mul(change));
            self.agenda.add(user);
        }
        self.work += USER_WORK * users.len() as u64;
    }

    #[inline(always)]
    fn tell_fans(&mut self, graph: &Graph, node: Node, changes: [(Value, Value); 2]) {
        for fan in &graph.fans[node as usize] {
            for (value, change) in changes {
                let offset = value.wrapping_sub(fan.first_value) as u64;
                if offset < fan.length.into() {
                    let watcher = graph.watchers[fan.start as usize + offset as usize];
                    if watcher != ZERO {
                        self.cells[watcher as usize].pending += change;
                        self.agenda.add(watcher);
                    }
                }
            }
        }
    }

    fn call(&mut self, graph: &Graph, node: Node) -> Value {
        let (function, operands) = (&graph.functions[graph.shape(node).constant as usize], graph.operands(node));
        let operand = |at: usize| self.cells[operands[at].1 as usize].value;
        let (value, work) = function.evaluate(operands.len(), operand, &mut self.scratch);
        self.work += work as u64;
        value
    }

    /// Takes back all but the first `kept` entries of the log, after which the rise was `rise`.
    #[inline]
    pub fn undo_to(&mut self, kept: usize, rise: f64) {
        for &Undo { node, value, sum } in self.log[kept..].iter().rev() {
            let cell = &mut self.cells[node as usize];
            (cell.value, cell.sum) = (value, sum);
        }
        self.log.truncate(kept);
        self.rise = rise;
    }

    #[inline]
    pub fn undo(&mut self) {
        self.undo_to(0, 0.0);
    }

    /// Keeps the changes, and names each input among them.
    pub fn commit(&mut self, mut moved: impl FnMut(Node)) {
        for Undo { node, .. } in self.log.drain(..) {
            let cell = &self.cells[node as usize];
            if cell.role != Role::Plain {
                let before = self.violated.members().len();
                self.violated.set(node as usize, cell.value > 0);
                if cell.role == Role::Hard {
                    self.hard_violations = self.hard_violations + self.violated.members().len() - before;
                }
            } else if cell.kind == Kind::Input {
                moved(node);
            }
        }
        self.rise = 0.0;
    }
}

/// About how much one move changes a constraint's distance.
fn typical_step(graph: &Graph, node: Node) -> f32 {
    let reach = |node: Node| (graph.shape(node).high as f32 - graph.shape(node).low as f32).max(1.0).sqrt();
    match graph.shape(node).kind {
        Kind::Excess | Kind::Magnitude | Kind::Sum => {
            let terms = graph.operands(node).iter().filter(|&&(_, operand)| operand != graph.ceiling);
            let total: f32 = terms.clone().map(|&(weight, operand)| weight.abs() as f32 * reach(operand)).sum();
            (total / terms.count().max(1) as f32).max(1.0)
        }
        Kind::Function if graph.shape(node).high < super::functions::MAX_DISTANCE => reach(node),
        _ => 1.0,
    }
}
