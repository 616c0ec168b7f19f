//! Finds the routing problem within a problem, however the model spells it.
//!
//! 1. `sequence` finds the variables that put nodes in an order: a circuit, or a permutation of positions.
//! 2. `consequences` works out what the other constraints say once one node is known to follow another.
//! 3. `dimensions` sorts that into the quantities that pass along the arcs, such as a load or a time.
//!
//! The result leaves out what it does not understand, so each tour must be checked against the problem itself.

mod consequences;
mod dimensions;
mod domains;
mod sequence;

use arcwise_model::problem::Problem;
use arcwise_state::domain::{Domain, Value, Var};
use consequences::Reader;
pub use dimensions::Dimension;
use sequence::Sequence;

/// The cost of an arc that no solution has.
pub const FORBIDDEN: Value = Value::MAX;
/// No quantity, gap or cost of an arc has a greater magnitude, so that sums along a tour fit in 64 bits.
const MAX_MAGNITUDE: Value = 1 << 38;
/// Fewer nodes are no work for the general engines.
const MIN_NODES: usize = 4;
/// About what the matrices and the differences take while they are made.
const BYTES_PER_ARC: u64 = 120;

/// One tour through nodes. A fleet is a tour that passes a depot for each vehicle. A node that is its own successor is
/// left out.
pub struct Routing {
    pub nodes: usize,
    /// A square matrix.
    pub costs: Vec<Value>,
    /// The cost of a solution is this, the costs of its arcs, and the other terms.
    pub constant: Value,
    pub other_terms: Vec<(Value, Var)>,
    /// Whether that sum is sure never to be too much, and no solution to have a forbidden arc.
    pub is_relaxation: bool,
    pub dimensions: Vec<Dimension>,
    /// The problem's domains, narrowed. Only in a relaxation are they sure to keep every solution.
    pub domains: Vec<Domain>,
    /// The steps that finding all this took, each of a nanosecond or so.
    pub work: u64,
    sequence: Sequence,
}

impl Routing {
    /// `None` if nothing is put in an order, or the matrices would take more than `memory` bytes.
    pub fn find(problem: &Problem, memory: u64) -> Option<Routing> {
        let fits = |nodes: usize| nodes >= MIN_NODES && (nodes * nodes) as u64 <= memory / BYTES_PER_ARC;
        let candidates = sequence::candidates(problem, fits);
        candidates.first()?;
        let mut reader = Reader::new(problem, domains::tightened(problem)?);
        // A model may have both successors and predecessors, and say more about one of them.
        let found = candidates.into_iter().filter_map(|sequence| Routing::along(sequence, &mut reader));
        let best = found.min_by_key(|it| (it.other_terms.len(), std::cmp::Reverse(it.dimensions.len())))?;
        Some(Routing { work: reader.work, ..best })
    }

    fn along(mut sequence: Sequence, reader: &mut Reader) -> Option<Routing> {
        let mut arcs = sequence.read(reader)?;
        let is_moderate = |&cost: &Value| cost == FORBIDDEN || cost.abs() <= MAX_MAGNITUDE;
        arcs.costs.iter().all(is_moderate).then_some(())?;
        reader.work += 20 * arcs.differences.len() as u64 + 10 * arcs.costs.len() as u64;
        let dimensions = dimensions::find(&arcs);
        let mut constant = reader.problem.cost.constant;
        let mut other_terms = Vec::new();
        for &(weight, var) in reader.problem.cost.terms.iter().filter(|term| !arcs.priced.contains(&term.1)) {
            match arcs.domains[var.position()].bounds() {
                (min, max) if min == max => constant += weight * min,
                _ => other_terms.push((weight, var)),
            }
        }
        let (nodes, is_relaxation, domains) = (arcs.nodes, arcs.is_relaxation, std::mem::take(&mut arcs.domains));
        Some(Routing {
            nodes,
            costs: arcs.costs,
            constant,
            other_terms,
            is_relaxation,
            dimensions,
            domains,
            work: 0,
            sequence,
        })
    }

    #[inline]
    pub fn cost(&self, from: usize, to: usize) -> Value {
        self.costs[from * self.nodes + to]
    }

    /// Whether some solution may go straight from one node to another, for all that costs and windows show.
    pub fn may_follow(&self, from: usize, to: usize) -> bool {
        let is_in_time = |dimension: &Dimension| {
            let departure = dimension.restarts[from].unwrap_or(dimension.windows[from].0);
            departure + dimension.transit(from, to) <= dimension.windows[to].1
        };
        let has_true_windows = matches!(self.sequence, Sequence::Successors(_));
        self.cost(from, to) != FORBIDDEN && (!has_true_windows || self.dimensions.iter().all(is_in_time))
    }

    /// The variables to which a tour gives values. The others follow from them, or have nothing to do with it.
    pub fn variables(&self) -> Vec<Var> {
        let quantities = self.dimensions.iter().flat_map(Dimension::variables);
        let mut variables: Vec<Var> = self.sequence.variables().into_iter().chain(quantities).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// Writes a tour into the values of the problem's variables, with each quantity as low as the arcs allow. A
    /// quantity that is too high by then gets a value outside its domain.
    pub fn write(&self, next: &[u32], depot: usize, values: &mut [Value]) {
        self.sequence.write(next, values);
        for var in self.dimensions.iter().flat_map(Dimension::variables) {
            values[var.position()] = self.domains[var.position()].min();
        }
        let mut tour = vec![depot];
        tour.extend(std::iter::successors(Some(next[depot] as usize), |&at| (at != depot).then(|| next[at] as usize)));
        // An equation is two dimensions, and what the second raises the first must pass on.
        let rounds = if self.dimensions.len() > 1 { 2 } else { 1 };
        for dimension in self.dimensions.iter().cycle().take(rounds * self.dimensions.len()) {
            dimension.raise(&tour, &self.domains, values);
        }
    }

    /// The successor of each node in a solution of the problem.
    pub fn read(&self, values: &[Value]) -> Vec<u32> {
        self.sequence.successors(values)
    }
}
