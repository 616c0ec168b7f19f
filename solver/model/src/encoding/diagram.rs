//! A table as a reduced decision diagram, with a literal for each node and edge. Unit propagation on it enforces
//! generalised arc consistency.

use arcwise_state::domain::Value;
use rustc_hash::FxHashMap;

/// The cell of a row that allows any value. No domain holds it.
pub const STAR: Value = Value::MIN;

/// For each column, the edges from the nodes before it to those after it. Both ends have the single node 0.
pub struct Diagram {
    pub layers: Vec<Vec<Edge>>,
}

pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub values: Vec<Value>,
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
