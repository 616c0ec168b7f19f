//! Counts solutions without visiting each: the counts of independent parts multiply, at every node.

use arcwise_interface::Statistics;
use arcwise_model::{Atom, Model};
use arcwise_search::Work;
use arcwise_state::domain::Var;
use num_bigint::BigUint;

use super::Tree;
use super::components::{Component, Components};
use super::heuristics::lower_half;

/// After so many nodes in a row that did not fall apart, one more node goes unexamined between two that are.
const NODES_PER_SKIP: u64 = 8;
const MAX_SKIPPED: u64 = 64;

pub struct Counting<'m, 'a> {
    tree: Tree<'a>,
    components: Components<'m, 'a>,
    /// The root, and then a node for each decision.
    nodes: Vec<Node>,
    splits: bool,
    fruitless: u64,
    skipped: u64,
}

struct Node {
    /// The product of the parts that are counted, and those that are not. The last is being counted.
    product: BigUint,
    parts: Vec<Vec<Var>>,
    /// That part's solutions so far, and the decisions that cover the rest of them.
    sum: BigUint,
    branches: Option<Vec<Atom>>,
}

impl<'m, 'a> Counting<'m, 'a> {
    /// The tree must be at its root, with no clauses but the model's.
    pub fn new(mut tree: Tree<'a>, model: &'m Model<'a>, splits: bool) -> Self {
        tree.propagation.deadline = u64::MAX;
        let is_open = !tree.is_refuted && tree.propagation.run().is_ok();
        let mut counting =
            Counting { tree, components: Components::new(model), nodes: Vec::new(), splits, fruitless: 0, skipped: 0 };
        let root = counting.node(model.vars().filter(|_| is_open).collect());
        counting.nodes.push(if is_open { root } else { Node { product: BigUint::ZERO, ..root } });
        counting
    }

    /// Goes on for about so much work. True once the count is complete.
    pub fn run(&mut self, work: Work, statistics: &mut Statistics) -> bool {
        let (end, checks) = (self.tree.work() + work, self.tree.propagation.checks());
        let is_complete = |nodes: &[Node]| nodes.len() == 1 && nodes[0].parts.is_empty();
        while self.tree.work() < end && !is_complete(&self.nodes) {
            self.step(statistics);
        }
        statistics.checks += self.tree.propagation.checks() - checks;
        is_complete(&self.nodes)
    }

    /// The count once it is complete, and before that a lower bound.
    pub fn so_far(&self) -> BigUint {
        self.nodes.iter().rev().fold(BigUint::ZERO, |below, node| match node.parts.len() {
            0 => node.product.clone(),
            1 => &node.product * (&node.sum + below),
            _ => BigUint::ZERO,
        })
    }

    fn step(&mut self, statistics: &mut Statistics) {
        self.tree.propagation.network.store.work += 60;
        // A node without parts hands its count to its parent.
        if let Some(Node { product, .. }) = self.nodes.pop_if(|node| node.parts.is_empty()) {
            let level = self.nodes.len() - 1;
            self.tree.propagation.network.backtrack(level);
            let parent = &mut self.nodes[level];
            parent.sum += product;
            // Variables that are not the instance's own need only one way to complete it.
            if let Some(branches) = parent.branches.as_mut().filter(|_| parent.sum != BigUint::ZERO) {
                branches.retain(|atom| atom.var.position() < self.tree.stated);
            }
            return;
        }
        let Some(node) = self.nodes.last_mut() else { return };
        let part = &node.parts[node.parts.len() - 1];
        match node.branches.get_or_insert_with(|| branches(&self.tree, part)).pop() {
            None => {
                node.product *= std::mem::take(&mut node.sum);
                node.parts.truncate(if node.product == BigUint::ZERO { 0 } else { node.parts.len() - 1 });
                node.branches = None;
            }
            Some(atom) => {
                statistics.nodes += 1;
                self.tree.propagation.network.store.memory.push_level();
                if self.tree.propagation.enforce(atom).is_ok() {
                    let vars = part.clone();
                    let child = self.node(vars);
                    self.nodes.push(child);
                } else {
                    statistics.conflicts += 1;
                    self.tree.heuristics.weights.note_conflict(&self.tree.propagation);
                    self.tree.propagation.network.backtrack(self.nodes.len() - 1);
                }
            }
        }
    }

    /// A node for these variables, in the current domains.
    fn node(&mut self, mut vars: Vec<Var>) -> Node {
        let (store, stated) = (&mut self.tree.propagation.network.store, self.tree.stated);
        let mut node = Node { product: 1u8.into(), parts: Vec::new(), sum: BigUint::ZERO, branches: None };
        store.work += 8 * vars.len() as u64;
        vars.retain(|&var| !store.is_fixed(var));
        self.skipped += 1;
        if vars.len() > 1 && (!self.splits || self.skipped <= (self.fruitless / NODES_PER_SKIP).min(MAX_SKIPPED)) {
            node.parts.push(vars);
        } else if !vars.is_empty() {
            let components = self.components.split(&vars, store);
            (self.skipped, self.fruitless) =
                (0, if components.len() > 1 { self.fruitless / 2 } else { self.fruitless + 1 });
            for Component { vars, is_free } in components {
                match is_free {
                    true if vars[0].position() < stated => node.product *= store.domain(vars[0]).size(),
                    true => {}
                    false => node.parts.push(vars),
                }
            }
            node.parts.sort_by_key(|vars| std::cmp::Reverse(vars.len()));
        }
        node
    }
}

/// Two opposite decisions on a part, by dom/wdeg with the instance's own variables first. The last is tried first.
fn branches(tree: &Tree, part: &[Var]) -> Vec<Atom> {
    let (store, heuristics) = (&tree.propagation.network.store, &tree.heuristics);
    let own = part.iter().copied().filter(|var| var.position() < tree.stated);
    let var = heuristics.by_degree(own, store).or_else(|| heuristics.by_degree(part.iter().copied(), store));
    let var = var.expect("no part is empty");
    let atom = if store.is_listed(var) { var.equal(store.min(var)) } else { lower_half(var, store) };
    vec![!atom, atom]
}
