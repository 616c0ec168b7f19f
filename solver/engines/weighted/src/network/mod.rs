//! A cost function network: a sum of functions over variables whose values are indices from 0.

mod build;
mod cells;
mod formula;

use arcwise_search::Work;
pub use build::Built;
pub use cells::Cells;
pub use formula::Formula;
use rustc_hash::FxHashMap;

/// Never negative. Sums saturate at [`FORBIDDEN`].
pub type Cost = i64;
pub const FORBIDDEN: Cost = Cost::MAX;

/// A value of a network's variable.
pub type Index = u32;

/// A variable, and the values that it keeps.
pub type Kept = (usize, Vec<Index>);

/// A restricted formula becomes a table if it has no more cells than this. Tables bound better, and take time to fill.
const RESTRICTED_FORMULA_CELLS: u64 = 1 << 10;

#[derive(Clone)]
pub struct Network<'a> {
    /// What every assignment pays.
    pub constant: Cost,
    /// Only assignments that cost less are of interest.
    pub top: Cost,
    /// The cost of each value of each variable.
    pub unary: Vec<Vec<Cost>>,
    /// One that was taken out leaves an empty scope behind.
    pub functions: Vec<Function<'a>>,
    /// The functions on each variable.
    pub on: Vec<Vec<usize>>,
    /// The table on each scope.
    tables: FxHashMap<Vec<usize>, usize>,
}

#[derive(Clone, Default)]
pub struct Function<'a> {
    /// Two variables or more, ascending.
    pub scope: Vec<usize>,
    /// The last variable changes fastest. It is empty if there is a formula.
    pub table: Vec<Cost>,
    pub formula: Option<Box<Formula<'a>>>,
}

impl<'a> Network<'a> {
    pub fn new(sizes: impl Iterator<Item = usize>, top: Cost) -> Self {
        let unary: Vec<_> = sizes.map(|size| vec![0; size]).collect();
        let on = vec![Vec::new(); unary.len()];
        Network { constant: 0, top, unary, functions: Vec::new(), on, tables: FxHashMap::default() }
    }

    pub fn vars(&self) -> std::ops::Range<usize> {
        0..self.unary.len()
    }

    #[inline]
    pub fn size(&self, var: usize) -> usize {
        self.unary[var].len()
    }

    /// The values that their own cost does not forbid.
    pub fn allowed(&self, var: usize) -> Vec<Index> {
        (0..).zip(&self.unary[var]).filter(|&(_, &cost)| cost < self.top - self.constant).map(|(at, _)| at).collect()
    }

    pub fn is_refuted(&self) -> bool {
        self.constant >= self.top
    }

    /// The length of a table on `scope`, saturating.
    pub fn cell_count(&self, scope: &[usize]) -> u64 {
        scope.iter().fold(1, |product, &var| product.saturating_mul(self.size(var) as u64))
    }

    /// About the work of reading all of it once.
    pub fn volume(&self) -> Work {
        let functions = self.functions.iter().map(|function| function.table.len() + 20 * function.scope.len());
        functions.chain(self.unary.iter().map(|costs| costs.len() + 20)).map(|cells| cells as Work).sum()
    }

    /// The greatest cost of each function. A formula may forbid a tuple, for all that is known.
    pub fn dearest_costs(&self) -> Vec<Cost> {
        let unknown = |function: &Function| if function.formula.is_some() { FORBIDDEN } else { 0 };
        self.functions
            .iter()
            .map(|function| function.table.iter().copied().fold(unknown(function), Cost::max))
            .collect()
    }

    /// Whether renaming the values of all variables alike changes no cost, as with colours.
    pub fn has_interchangeable_values(&self) -> bool {
        let size = self.unary.first().map_or(0, Vec::len);
        // A swap and a rotation generate every permutation.
        let renamings: [Vec<usize>; 2] = [[1, 0].into_iter().chain(2..size).collect(), (1..size).chain([0]).collect()];
        let is_kept = |Function { scope, table, formula }: &Function, renamed: &[usize]| {
            let axis = |&var: &usize| renamed.iter().map(|index| index * self.stride(scope, var)).collect();
            formula.is_none() && Cells::new(&scope.iter().map(axis).collect::<Vec<_>>()).gather(table) == *table
        };
        size > 1
            && self.unary.iter().all(|costs| costs.len() == size && costs.iter().all(|&cost| cost == 0))
            && self.functions_on(self.vars()).all(|function| renamings.iter().all(|renamed| is_kept(function, renamed)))
    }

    /// How far apart two cells of a table on `scope` are if they differ by one in `var`; 0 if it has no such variable.
    pub fn stride(&self, scope: &[usize], var: usize) -> usize {
        let Some(at) = scope.iter().position(|&other| other == var) else { return 0 };
        scope[at + 1..].iter().map(|&other| self.size(other)).product()
    }

    /// The cells of a table on `from` that the tuples of `to` select, with the first value of any other variable.
    pub fn view(&self, from: &[usize], to: &[usize]) -> Cells {
        let axis = |&var: &usize| {
            let stride = self.stride(from, var);
            (0..self.size(var)).map(|index| index * stride).collect()
        };
        Cells::new(&to.iter().map(axis).collect::<Vec<_>>())
    }

    /// The other variables of the functions on `var`, ascending.
    pub fn neighbours(&self, var: usize) -> Vec<usize> {
        let around = self.on[var].iter().flat_map(|&id| &self.functions[id].scope);
        let mut neighbours: Vec<usize> = around.copied().filter(|&other| other != var).collect();
        neighbours.sort_unstable();
        neighbours.dedup();
        neighbours
    }

    pub fn has_formula_on(&self, var: usize) -> bool {
        self.on[var].iter().any(|&id| self.functions[id].formula.is_some())
    }

    /// Adds a table on an ascending scope of any length. Its least cost goes to the constant.
    pub fn add(&mut self, scope: Vec<usize>, mut table: Vec<Cost>) {
        let known = match (&scope[..], self.tables.get(&scope)) {
            (&[var], _) => std::mem::take(&mut self.unary[var]),
            (_, Some(&id)) => self.take(id).table,
            _ => Vec::new(),
        };
        table.iter_mut().zip(known).for_each(|(cost, known)| *cost = cost.saturating_add(known));
        let least = table.iter().copied().min().unwrap_or(FORBIDDEN);
        self.constant = self.constant.saturating_add(least);
        let gap = self.top - self.constant;
        table.iter_mut().for_each(|cost| {
            *cost = if *cost == FORBIDDEN || *cost - least >= gap { FORBIDDEN } else { *cost - least }
        });
        if let [var] = scope[..] {
            self.unary[var] = table;
        } else if scope.len() > 1 && table.iter().any(|&cost| cost > 0) {
            self.tables.insert(scope.clone(), self.functions.len());
            self.push(Function { scope, table, formula: None });
        }
    }

    /// Adds a formula, as a table if that has at most `cells` cells.
    fn add_formula(&mut self, scope: Vec<usize>, formula: Formula<'a>, cells: u64) {
        if scope.len() < 2 || self.cell_count(&scope) <= cells {
            self.add(scope, formula.tabulate());
        } else {
            self.push(Function { scope, table: Vec::new(), formula: Some(Box::new(formula)) });
        }
    }

    fn push(&mut self, function: Function<'a>) {
        function.scope.iter().for_each(|&var| self.on[var].push(self.functions.len()));
        self.functions.push(function);
    }

    /// Takes a table out.
    pub fn take(&mut self, id: usize) -> Function<'a> {
        let function = std::mem::take(&mut self.functions[id]);
        self.tables.remove(&function.scope);
        for &var in &function.scope {
            let on = &mut self.on[var];
            on.iter().rposition(|&other| other == id).map(|at| on.swap_remove(at));
        }
        function
    }

    #[inline]
    pub fn cost_of(&self, function: &Function, index_of: impl Fn(usize) -> Index) -> Cost {
        match &function.formula {
            Some(formula) => formula.cost(function.scope.iter().map(|&var| index_of(var))),
            None if function.scope.is_empty() => 0,
            None => {
                let cell = function.scope.iter().fold(0, |cell, &var| cell * self.size(var) + index_of(var) as usize);
                function.table[cell]
            }
        }
    }

    pub fn cost(&self, assignment: &[Index]) -> Cost {
        let functions = self.functions.iter().map(|function| self.cost_of(function, |var| assignment[var]));
        let unary = self.unary.iter().zip(assignment).map(|(costs, &index)| costs[index as usize]);
        functions.chain(unary).fold(self.constant, Cost::saturating_add)
    }

    /// The functions on some of these variables, each once.
    pub fn functions_on(&self, vars: impl Iterator<Item = usize>) -> impl Iterator<Item = &Function<'a>> {
        let mut ids: Vec<usize> = vars.flat_map(|var| &self.on[var]).copied().collect();
        ids.sort_unstable();
        ids.dedup();
        ids.into_iter().map(|id| &self.functions[id])
    }

    /// The costs that depend on the variables of `kept`, which ascend, while the others are as in `around`. Its
    /// variables are those that keep several values. It does not inherit the constant.
    pub fn restricted(&self, kept: &[Kept], around: &[Index], top: Cost) -> Network<'a> {
        let free: Vec<&Kept> = kept.iter().filter(|(_, values)| values.len() > 1).collect();
        let mut part = Network::new(free.iter().map(|(_, values)| values.len()), top);
        let renamed = |var: &usize| free.binary_search_by_key(var, |(var, _)| *var).ok();
        let values_of = |var: usize| match kept.binary_search_by_key(&var, |(var, _)| *var) {
            Ok(at) => &kept[at].1[..],
            Err(_) => std::slice::from_ref(&around[var]),
        };
        for (var, values) in kept {
            let costs = values.iter().map(|&index| self.unary[*var][index as usize]);
            part.add(renamed(var).into_iter().collect(), costs.collect());
        }
        for Function { scope, table, formula } in self.functions_on(kept.iter().map(|(var, _)| *var)) {
            let left = scope.iter().filter_map(renamed).collect();
            if let Some(formula) = formula {
                let formula = formula.restricted(scope.iter().map(|&var| values_of(var)));
                part.add_formula(left, formula, RESTRICTED_FORMULA_CELLS);
            } else {
                let axis = |&var: &usize| {
                    let stride = self.stride(scope, var);
                    values_of(var).iter().map(|&index| index as usize * stride).collect()
                };
                part.add(left, Cells::new(&scope.iter().map(axis).collect::<Vec<_>>()).gather(table));
            }
        }
        part
    }
}

/// Writes an assignment of a restricted network into one of the network that it came from.
pub fn unrestrict(kept: &[Kept], part: &[Index], whole: &mut [Index]) {
    let mut part = part.iter();
    for (var, values) in kept {
        let at = if values.len() > 1 { part.next() } else { None };
        whole[*var] = values[at.map_or(0, |&at| at as usize)];
    }
}
