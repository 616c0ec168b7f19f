//! Bucket elimination (Dechter, 1999): replaces a variable and its tables by one table on its
//! neighbours. That solves a network of small width outright, and trims the fringe of any other.

use std::collections::BTreeSet;

use arcwise_state::domain::Var;

use super::cost_network::{Cost, CostNetwork};

/// The most sums to compute for the fringe, since search waits for them.
const MAX_FRINGE_SUMS: u64 = 1 << 26;
/// With more neighbours than this, a variable of the fringe leaves a table that search bounds badly.
const FRINGE_DEGREE: usize = 2;
/// A table on more variables, each of two values or more, is too large in any case.
const MAX_DEGREE: usize = 26;

pub struct Elimination {
    /// The variables still to go, the next one last.
    order: Vec<Var>,
    /// The scopes that each variable has been in. Some have left the network since.
    scopes: Vec<Vec<Vec<Var>>>,
    current: Option<Bucket>,
    done: Vec<Choices>,
}

/// An eliminated variable's best value for each tuple of its neighbours.
struct Choices {
    var: Var,
    neighbours: Vec<Var>,
    best: Vec<u8>,
}

impl Elimination {
    /// A plan for every variable, if there is one within `memory`.
    pub fn whole(network: &CostNetwork, memory: u64) -> Option<Self> {
        let order = plan(network, MAX_DEGREE, u64::MAX, memory);
        (order.len() == network.domains.len()).then(|| Elimination::new(network, order))
    }

    /// A plan for the variables of low degree.
    pub fn fringe(network: &CostNetwork, memory: u64) -> Self {
        Elimination::new(network, plan(network, FRINGE_DEGREE, MAX_FRINGE_SUMS, memory))
    }

    fn new(network: &CostNetwork, mut order: Vec<Var>) -> Self {
        order.reverse();
        let mut scopes = vec![Vec::new(); network.domains.len()];
        for scope in network.tables.keys() {
            scope.iter().for_each(|var| scopes[var.position()].push(scope.clone()));
        }
        Elimination { order, scopes, current: None, done: Vec::new() }
    }

    /// Goes on for about `work`. True once the plan is carried out; until then `network` lacks tables.
    pub fn run(&mut self, network: &mut CostNetwork, work: u64) -> bool {
        let mut left = work as i64;
        while left > 0 {
            let next = || Some(self.order.pop()?).map(|var| Bucket::take(network, var, &self.scopes[var.position()]));
            let Some(mut bucket) = self.current.take().or_else(next) else {
                self.scopes = Vec::new();
                return true;
            };
            if bucket.fill(&mut left) {
                let scope = &bucket.choices.neighbours;
                scope.iter().for_each(|var| self.scopes[var.position()].push(scope.clone()));
                network.add(scope.clone(), bucket.least);
                self.done.push(bucket.choices);
            } else {
                self.current = Some(bucket);
            }
        }
        false
    }

    /// Gives the eliminated variables their best values.
    pub fn extend(&self, network: &CostNetwork, indices: &mut [usize]) {
        for Choices { var, neighbours, best } in self.done.iter().rev() {
            indices[var.position()] = best[network.cell(neighbours, |other| indices[other.position()])].into();
        }
    }
}

/// Eliminates on the graph alone, the smallest table first, while the limits hold.
fn plan(network: &CostNetwork, max_degree: usize, mut sums: u64, mut memory: u64) -> Vec<Var> {
    let mut graph = vec![BTreeSet::new(); network.domains.len()];
    let join = |graph: &mut [BTreeSet<Var>], scope: &[Var]| {
        for &var in scope {
            graph[var.position()].extend(scope.iter().filter(|&&other| other != var));
        }
    };
    network.tables.keys().for_each(|scope| join(&mut graph, scope));
    let mut pinned = vec![false; graph.len()];
    network.untabulated.iter().flat_map(|constraint| &constraint.scope).for_each(|var| pinned[var.position()] = true);
    let entry = |graph: &[BTreeSet<Var>], var: Var| {
        let neighbours = &graph[var.position()];
        let cells = || neighbours.iter().fold(1u64, |cells, &other| cells.saturating_mul(network.size(other) as u64));
        (!pinned[var.position()] && neighbours.len() <= max_degree).then(|| (cells(), var))
    };
    let mut queue: BTreeSet<(u64, Var)> = network.vars().filter_map(|var| entry(&graph, var)).collect();
    let mut order = Vec::new();
    while let Some((cells, var)) = queue.pop_first() {
        let needed_sums = cells.saturating_mul(network.size(var).max(8) as u64);
        let needed_memory = cells.saturating_mul(size_of::<Cost>() as u64 + 1);
        if needed_sums > sums || needed_memory > memory {
            break;
        }
        (sums, memory) = (sums - needed_sums, memory - needed_memory);
        order.push(var);
        let neighbours: Vec<Var> = std::mem::take(&mut graph[var.position()]).into_iter().collect();
        for &other in &neighbours {
            entry(&graph, other).map(|stale| queue.remove(&stale));
            graph[other.position()].remove(&var);
        }
        join(&mut graph, &neighbours);
        queue.extend(neighbours.iter().filter_map(|&other| entry(&graph, other)));
    }
    order
}

/// The elimination of one variable, under way. It counts through the tuples of the neighbours, and
/// sums anew only the tables that the changed digits reach.
struct Bucket {
    size: usize,
    /// One for each neighbour, after a first of one value for the unary table.
    digits: Vec<Digit>,
    /// The first digit that has changed since `sums` were computed.
    changed: usize,
    /// For each value of the variable: zeros, then the total of the tables up to each digit.
    sums: Vec<Cost>,
    least: Vec<Cost>,
    choices: Choices,
}

struct Digit {
    index: usize,
    size: usize,
    /// The tables whose last neighbour this is.
    terms: Vec<Term>,
}

struct Term {
    costs: Vec<Cost>,
    /// The stride of the eliminated variable.
    stride: usize,
    /// The digit and the stride of each other variable.
    others: Vec<(usize, usize)>,
}

impl Bucket {
    fn take(network: &mut CostNetwork, var: Var, scopes: &[Vec<Var>]) -> Bucket {
        let tables: Vec<_> = scopes.iter().filter_map(|scope| network.tables.remove_entry(scope)).collect();
        let around: BTreeSet<Var> = tables.iter().flat_map(|(scope, _)| scope).copied().collect();
        let neighbours: Vec<Var> = around.into_iter().filter(|&other| other != var).collect();
        let sizes = [1].into_iter().chain(neighbours.iter().map(|&other| network.size(other)));
        let mut digits: Vec<Digit> = sizes.map(|size| Digit { index: 0, size, terms: Vec::new() }).collect();
        for (scope, costs) in tables {
            let place = |other: &Var| Some((neighbours.binary_search(other).ok()? + 1, network.stride(&scope, *other)));
            let others: Vec<_> = scope.iter().filter_map(place).collect();
            let last = others.last().map_or(0, |&(digit, _)| digit);
            digits[last].terms.push(Term { costs, stride: network.stride(&scope, var), others });
        }
        let (size, cells) = (network.size(var), network.cells(&neighbours));
        Bucket {
            size,
            changed: 0,
            sums: vec![0; size * (digits.len() + 1)],
            digits,
            least: Vec::with_capacity(cells),
            choices: Choices { var, neighbours, best: Vec::with_capacity(cells) },
        }
    }

    /// Computes cells while there is work left. True after the last.
    fn fill(&mut self, left: &mut i64) -> bool {
        let size = self.size;
        *left -= 1000;
        loop {
            for digit in self.changed..self.digits.len() {
                let (before, sums) = self.sums[digit * size..][..2 * size].split_at_mut(size);
                sums.copy_from_slice(before);
                for Term { costs, stride, others } in &self.digits[digit].terms {
                    let first: usize = others.iter().map(|&(digit, stride)| self.digits[digit].index * stride).sum();
                    sums.iter_mut().enumerate().for_each(|(index, sum)| *sum += costs[first + index * stride]);
                    *left -= (size + others.len()) as i64;
                }
            }
            let totals = self.sums[self.digits.len() * size..].iter().enumerate();
            let best = totals.fold(u64::MAX, |best, (index, &total)| best.min(u64::from(total) << 8 | index as u64));
            self.least.push((best >> 8) as Cost);
            self.choices.best.push(best as u8);
            let Some(changed) = self.digits.iter().rposition(|digit| digit.index + 1 < digit.size) else {
                return true;
            };
            self.changed = changed;
            self.digits[changed].index += 1;
            self.digits[changed + 1..].iter_mut().for_each(|digit| digit.index = 0);
            *left -= 8 + size as i64;
            if *left <= 0 {
                return false;
            }
        }
    }
}
