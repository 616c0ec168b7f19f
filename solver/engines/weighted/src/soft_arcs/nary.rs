//! Functions that are not edges: tables on three variables or more, and formulas.
//!
//! A *loose* table has so many tuples of cost 0 that its messages would be empty. It waits until two of its variables
//! are free, and is then added to their edge, where its costs meet those of the other tables on that pair. Any other
//! table passes messages once it has few live tuples. A formula waits for its last free variable.

use arcwise_search::Work;

use super::sweep::receive;
use super::{Arc, FREE, SoftArcs, Unit, Variable};
use crate::network::{Cost, Index, Network};

/// A table passes messages once the other variables have at most so many live tuples. More bounds higher in the tree,
/// and makes nodes slower.
const MAX_TUPLES: usize = 512;

pub struct Nary {
    /// Its position in the network.
    pub function: usize,
    pub ends: Vec<End>,
    /// For a loose table, the arc from the `i`th variable to the `j`th is at `i * arity + j`. Otherwise it is empty.
    pub arcs: Vec<Arc>,
    pub tightness: f32,
}

/// A variable of an n-ary function.
#[derive(Clone, Copy)]
pub struct End {
    pub place: usize,
    /// Its stride in the table, or 0 in a formula.
    pub stride: usize,
    /// The first block of the message to it, unless the table is loose.
    pub message: u32,
}

impl<U: Unit, const N: usize> SoftArcs<U, N> {
    /// Takes the messages of the tables that have a free variable behind `place`, and lists in `ahead` those that have
    /// one ahead. Returns how many lie only behind.
    #[inline(never)]
    pub(super) fn collect(&mut self, network: &Network, place: usize) -> usize {
        let mut only_behind = 0;
        for at in 0..self.variables[place].messages.len() {
            let (id, message) = self.variables[place].messages[at];
            let (mut has_free, mut tuples) = ([false; 2], 1usize);
            for end in self.nary[id].ends.iter().filter(|end| end.place != place && self.chosen(end.place) == FREE) {
                has_free[usize::from((end.place > place) != self.is_backward)] = true;
                tuples = tuples.saturating_mul(self.live_values(end.place).count());
            }
            self.work += 8 * self.nary[id].ends.len() as Work;
            if tuples <= MAX_TUPLES && network.functions[self.nary[id].function].formula.is_none() {
                // The messages to one tuple must stay within the limit together.
                let limit = U::of(U::LIMIT.into() / (self.nary[id].ends.len() as i64 - 1));
                let [is_behind, is_ahead] = has_free;
                if is_behind {
                    self.project_nary(network, id, place, limit);
                    only_behind += usize::from(!is_ahead);
                }
                self.ahead.extend(is_ahead.then_some((message, limit)));
            }
        }
        only_behind
    }

    /// Hands on the costs of a function that has just lost a free variable, if few enough are left.
    pub(super) fn shorten(&mut self, network: &Network, id: usize) {
        let Nary { ends, arcs, tightness, .. } = &self.nary[id];
        self.work += 4 * ends.len() as Work;
        let mut free = (0..ends.len()).filter(|&at| self.chosen(ends[at].place) == FREE);
        match (free.next(), free.next(), free.next()) {
            (Some(first), Some(second), None) if !arcs.is_empty() => self.add_to_edge(network, id, [first, second]),
            (Some(last), None, _) if arcs.is_empty() => {
                self.states[ends[last].place].tightness -= tightness;
                self.project_nary(network, id, ends[last].place, U::LIMIT);
            }
            _ => {}
        }
    }

    /// Moves to each value at `place` the least that the function costs with it, up to `limit`. A formula has no other free variable.
    fn project_nary(&mut self, network: &Network, id: usize, place: usize, limit: U) {
        // 1. List the live tuples of the other variables: each one's first cell, and what has moved from it to them.
        let (Nary { function, ends, .. }, mut tuples) = (&self.nary[id], std::mem::take(&mut self.tuples));
        tuples.clear();
        tuples.push((0, U::ZERO));
        for end in ends.iter().filter(|end| end.place != place) {
            let known = tuples.len();
            for index in self.live_values(end.place) {
                let (offset, moved) = (index as usize * end.stride, self.amount(end.message, index));
                (0..known).for_each(|at| tuples.push((tuples[at].0 + offset, tuples[at].1 + moved)));
            }
            tuples.drain(..known);
        }

        // 2. Take their minimum for each live value, a block at a time.
        let function = &network.functions[*function];
        let own = ends.iter().find(|end| end.place == place).expect("the function is on the variable");
        for (block, unary) in self.variables[place].unary.clone().enumerate() {
            let mut least = [U::INFINITE; N];
            for lane in (0..N).filter(|&lane| self.amounts[unary][lane] != U::INFINITE) {
                let index = block * N + lane;
                let index_of =
                    |var| if self.places[var] == place { index as Index } else { self.chosen(self.places[var]) };
                let cost = |cell: usize| match function.formula {
                    Some(_) => network.cost_of(function, index_of),
                    None => function.table[cell + index * own.stride],
                };
                least[lane] =
                    tuples.iter().map(|&(cell, moved)| self.unit_of(cost(cell)) - moved).fold(U::INFINITE, U::min);
                self.work += 10 + function.formula.as_ref().map_or(3 * tuples.len() as Work, |formula| formula.work());
            }
            receive(&mut self.amounts, own.message as usize + block, unary, least, limit);
        }
        self.work += 20 * ends.len() as Work;
        self.tuples = tuples;
    }

    /// Adds a loose table to the edge between its last two free variables, which are at these positions in its scope.
    fn add_to_edge(&mut self, network: &Network, id: usize, free: [usize; 2]) {
        // 1. Find the slice of the table that the assigned variables select.
        let Nary { function, ends, arcs, tightness } = &self.nary[id];
        let assigned = ends.iter().filter(|end| self.chosen(end.place) != FREE);
        let first: usize = assigned.map(|end| self.chosen(end.place) as usize * end.stride).sum();
        let slice = &network.functions[*function].table[first..];
        let ([near, far], [forth, back]) = (free.map(|at| ends[at]), [free, [free[1], free[0]]]);
        let [forth, back] = [forth, back].map(|[from, to]| arcs[from * ends.len() + to]);
        let [rows, columns] = [near, far].map(|end| self.variables[end.place].size);
        let cost = |row: usize, column: usize| slice[row * near.stride + column * far.stride];
        let mut total = 0.0;
        for row in 0..rows {
            (0..columns).for_each(|column| total += cost(row, column).min(self.gap) as f32);
        }
        let added = total / (self.gap as f32 * (rows * columns) as f32);
        [near, far].iter().for_each(|end| self.states[end.place].tightness += added - tightness);
        self.work += 20 + (rows * columns) as Work;
        if added == 0.0 {
            return;
        }

        // 2. Save the edge. If it comes to life, its messages are not on the trail yet.
        let edge = &mut self.edges[forth.edge as usize];
        self.old_edges.push((forth.edge, *edge));
        let is_new = std::mem::replace(edge, *edge + added) == 0.0;
        for (arc, count) in [(forth, rows), (back, columns)] {
            let blocks = arc.rows..arc.rows + count as u32 * arc.far_blocks;
            self.old_rows.extend(blocks.map(|at| (at, self.rows[at as usize])));
            if is_new {
                self.old_amounts.extend((arc.far..arc.far + arc.far_blocks).map(|at| (at, self.amounts[at as usize])));
                self.states[arc.to as usize].degree += 1;
            }
        }

        // 3. Add the slice to the rows of both arcs.
        self.add_rows([forth, back], [rows, columns], cost);
    }

    /// Adds a table of this shape to both arcs of an edge. A cost that saturates only weakens the bound.
    pub(super) fn add_rows(
        &mut self,
        arcs: [Arc; 2],
        [rows, columns]: [usize; 2],
        cost: impl Fn(usize, usize) -> Cost,
    ) {
        let cell = |arc: Arc, near: usize, far: usize| (arc.rows as usize + near * arc.far_blocks as usize) * N + far;
        for row in 0..rows {
            for column in 0..columns {
                let (added, cells) = (self.unit_of(cost(row, column)), self.rows.as_flattened_mut());
                let old = cells[cell(arcs[0], row, column)];
                let new = if old.max(added) == U::INFINITE { U::INFINITE } else { U::LIMIT.min(old + added) };
                (cells[cell(arcs[0], row, column)], cells[cell(arcs[1], column, row)]) = (new, new);
            }
        }
        self.work += 30 + 5 * (rows * columns) as Work;
    }

    fn live_values(&self, place: usize) -> impl Iterator<Item = Index> {
        let Variable { size, unary, .. } = &self.variables[place];
        let costs = (0..).zip(&self.amounts[unary.clone()].as_flattened()[..*size]);
        costs.filter(|&(_, &cost)| cost != U::INFINITE).map(|(index, _)| index)
    }
}
