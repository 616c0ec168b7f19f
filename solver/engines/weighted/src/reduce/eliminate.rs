//! Variable elimination (Dechter, 1999): a variable and its tables give way to tables on its neighbours.

use arcwise_search::Work;

use crate::network::{Cells, Cost, FORBIDDEN, Index, Network};

/// The sums for one cheap elimination. More takes out variables of wider domains, and keeps the search waiting.
const MAX_SUMS: u64 = 1 << 22;
/// A cheap elimination may leave so many cells more than it takes out.
const MAX_GROWTH: u64 = 64;

/// An eliminated variable's best value for each tuple of its neighbours.
pub struct Choices {
    var: usize,
    /// Each with its number of values.
    neighbours: Vec<(usize, usize)>,
    best: Vec<Index>,
}

impl Choices {
    /// Leaves the network's `var`, which is in no function any more, with one value that costs nothing.
    pub fn replacing(network: &mut Network, var: usize, neighbours: &[usize], best: Vec<Index>) -> Self {
        network.unary[var].fill(FORBIDDEN);
        network.unary[var][0] = 0;
        Choices { var, neighbours: neighbours.iter().map(|&other| (other, network.size(other))).collect(), best }
    }

    pub fn apply(&self, assignment: &mut [Index]) {
        let cell = self.neighbours.iter().fold(0, |cell, &(other, size)| cell * size + assignment[other] as usize);
        assignment[self.var] = self.best[cell];
    }
}

/// Eliminates `var`, which is in no formula, if that leaves no scope wider than there was.
pub fn cheaply(network: &mut Network, var: usize, work: &mut Work) -> Option<Choices> {
    let (neighbours, on) = (network.neighbours(var), &network.on[var]);
    *work += 100 + 30 * on.len() as Work;
    let functions = || on.iter().map(|&id| &network.functions[id]);
    let widest = functions().map(|function| function.scope.len()).fold(2, usize::max);
    let taken: u64 = functions().map(|function| function.table.len() as u64).sum();
    let cells = network.cell_count(&neighbours);
    if neighbours.len() <= widest && cells <= taken + MAX_GROWTH && cells * network.size(var) as u64 <= MAX_SUMS {
        return Some(eliminate(network, var, work));
    }
    let (source, image) = on.iter().find_map(|&id| determining(network, var, id, work))?;
    Some(substitute(network, var, source, image, work))
}

/// `var` must be in no formula.
pub fn eliminate(network: &mut Network, var: usize, work: &mut Work) -> Choices {
    let neighbours = network.neighbours(var);
    let functions: Vec<_> = network.on[var].clone().into_iter().map(|id| network.take(id)).collect();
    let views: Vec<Cells> = functions.iter().map(|function| network.view(&function.scope, &neighbours)).collect();
    let cells = network.cell_count(&neighbours) as usize;
    let (mut least, mut best, mut totals) = (vec![FORBIDDEN; cells], vec![0; cells], vec![0; cells]);
    for index in network.allowed(var) {
        totals.fill(network.unary[var][index as usize]);
        for (function, view) in functions.iter().zip(&views) {
            view.add_to(&mut totals, &function.table[index as usize * network.stride(&function.scope, var)..]);
        }
        for ((least, best), &total) in least.iter_mut().zip(&mut best).zip(&totals) {
            (*least, *best) = if total < *least { (total, index) } else { (*least, *best) };
        }
        *work += (cells as Work + 100) * (functions.len() as Work + 3);
    }
    let choices = Choices::replacing(network, var, &neighbours, best);
    network.add(neighbours, least);
    choices
}

/// If this table leaves `var` at most one value for each of another variable, which has no more: that variable, and
/// those values.
fn determining(network: &Network, var: usize, id: usize, work: &mut Work) -> Option<(usize, Vec<Index>)> {
    let function = &network.functions[id];
    let &[first, second] = &function.scope[..] else { return None };
    let source = if first == var { second } else { first };
    let (along, across) = (network.stride(&function.scope, var), network.stride(&function.scope, source));
    let image = |given: usize| {
        let mut allowed = (0..network.size(var)).filter(|at| function.table[given * across + at * along] != FORBIDDEN);
        *work += network.size(var) as Work;
        let only = allowed.next().unwrap_or(0);
        allowed.next().is_none().then_some(only as Index)
    };
    let givens = (network.size(source) <= network.size(var)).then(|| 0..network.size(source))?;
    Some((source, givens.map(image).collect::<Option<_>>()?))
}

/// Puts `image[source]` in the place of `var`, in all its tables.
fn substitute(network: &mut Network, var: usize, source: usize, image: Vec<Index>, work: &mut Work) -> Choices {
    let functions: Vec<_> = network.on[var].clone().into_iter().map(|id| network.take(id)).collect();
    let unary: Vec<Cost> = image.iter().map(|&index| network.unary[var][index as usize]).collect();
    network.add(vec![source], unary);
    for function in functions {
        let mut scope: Vec<usize> = function.scope.iter().map(|&old| if old == var { source } else { old }).collect();
        scope.sort_unstable();
        scope.dedup();
        let replaced = network.stride(&function.scope, var);
        let axis = |&other: &usize| {
            let stride = network.stride(&function.scope, other);
            let implied = |index: usize| if other == source { image[index] as usize * replaced } else { 0 };
            (0..network.size(other)).map(|index| index * stride + implied(index)).collect()
        };
        let table = Cells::new(&scope.iter().map(axis).collect::<Vec<_>>()).gather(&function.table);
        *work += 500 + 4 * table.len() as Work;
        network.add(scope, table);
    }
    Choices::replacing(network, var, &[source], image)
}
