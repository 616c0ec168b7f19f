//! A table as a reduced decision diagram, with a literal for each node and edge. Unit propagation on it enforces
//! generalised arc consistency.

use std::collections::BTreeMap;

use arcwise_sat::Lit;
use arcwise_state::domain::{Value, Var};
use rustc_hash::FxHashMap;

use super::cnf::TRUE;
use super::encoder::Encoder;

/// The cell of a row that allows any value. No domain holds it.
pub const STAR: Value = Value::MIN;

/// For each column, the edges from the nodes before it to those after it. Both ends have the single node 0.
pub struct Diagram {
    layers: Vec<Vec<Edge>>,
}

struct Edge {
    from: usize,
    to: usize,
    values: Vec<Value>,
}

impl Diagram {
    /// `cells` has the rows end to end.
    pub fn of_rows(cells: &[Value], arity: usize) -> Diagram {
        let mut rows: Vec<&[Value]> = cells.chunks_exact(arity).collect();
        rows.sort_unstable();
        rows.dedup();
        // From the last column back, prefixes with the same continuations become one node.
        let mut prefixes: Vec<(&[Value], usize)> = rows.into_iter().map(|row| (row, 0)).collect();
        let mut layers = Vec::new();
        for column in (0..arity).rev() {
            let (mut nodes, mut edges, mut shorter) = (FxHashMap::default(), Vec::new(), Vec::new());
            for siblings in prefixes.chunk_by(|a, b| a.0[..column] == b.0[..column]) {
                let mut arrows: Vec<(usize, Value)> = siblings.iter().map(|&(row, to)| (to, row[column])).collect();
                arrows.sort_unstable();
                let from = nodes.len();
                let node = nodes.entry(arrows).or_insert_with_key(|arrows| {
                    for bundle in arrows.chunk_by(|a, b| a.0 == b.0) {
                        edges.push(Edge {
                            from,
                            to: bundle[0].0,
                            values: bundle.iter().map(|arrow| arrow.1).collect(),
                        });
                    }
                    from
                });
                shorter.push((siblings[0].0, *node));
            }
            layers.push(edges);
            prefixes = shorter;
        }
        layers.reverse();
        Diagram { layers }
    }

    /// About how many literals its clauses have.
    pub fn literals(&self) -> u64 {
        self.layers.iter().flatten().map(|edge| 7 + 2 * edge.values.len() as u64).sum()
    }
}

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
