//! The clauses that make a tuple follow a path of a decision diagram.

use std::collections::BTreeMap;

use arcwise_sat::Lit;
use arcwise_state::domain::{Value, Var};

use super::cnf::TRUE;
use super::diagram::{Diagram, STAR};
use super::encoder::Encoder;

impl Encoder {
    pub fn diagram(&mut self, guard: Lit, scope: &[Var], diagram: &Diagram) {
        if !self.cnf.affords(diagram.literals() / 2) {
            return;
        }
        let mut nodes = vec![guard];
        for (column, (&var, edges)) in scope.iter().zip(&diagram.layers).enumerate() {
            let width = edges.iter().map(|edge| edge.to + 1).max().unwrap_or(0);
            let (mut leaving, mut entering) = (vec![Vec::new(); nodes.len()], vec![Vec::new(); width]);
            let mut supports: BTreeMap<Value, Vec<Lit>> = BTreeMap::new();
            let siblings = edges.chunk_by(|a, b| a.from == b.from);
            for (edge, is_only) in siblings.flat_map(|edges| edges.iter().map(|edge| (edge, edges.len() == 1))) {
                let values =
                    edge.values.iter().copied().filter(|&value| value == STAR || self.domain(var).contains(value));
                let values: Vec<Value> = values.collect();
                self.cnf.other_work += 100;
                if nodes[edge.from] == !TRUE || values.is_empty() {
                    continue;
                }
                let taken = if is_only { nodes[edge.from] } else { self.cnf.fresh() };
                if !is_only {
                    self.cnf.imply(taken, [nodes[edge.from]]);
                }
                if values[0] != STAR && (values.len() as u64) < self.domain(var).size() {
                    self.any_of(taken, values.iter().map(|&value| var.equal(value)));
                }
                leaving[edge.from].push(taken);
                entering[edge.to].push(taken);
                values.into_iter().for_each(|value| supports.entry(value).or_default().push(taken));
            }
            for (&node, edges) in nodes.iter().zip(leaving).filter(|(node, edges)| edges[..] != [**node]) {
                self.cnf.imply(node, edges);
            }
            let is_free = self.cnf.or(supports.remove(&STAR).unwrap_or_default());
            let needs_support = self.cnf.and([guard, !is_free]);
            self.require_supports(needs_support, var, supports);
            if column + 1 < scope.len() {
                nodes = entering.into_iter().map(|edges| self.cnf.or(edges)).collect();
            }
        }
    }

    /// Says that a narrow variable has a value only where one of that value's supports holds.
    pub fn require_supports(&mut self, guard: Lit, var: Var, mut supports: BTreeMap<Value, Vec<Lit>>) {
        if self.is_narrow(var) && guard != !TRUE {
            for &value in self.domain(var).values().clone().iter() {
                let has_value = self.literal(var.equal(value));
                self.cnf.imply(guard, supports.remove(&value).unwrap_or_default().into_iter().chain([!has_value]));
            }
        }
    }
}
