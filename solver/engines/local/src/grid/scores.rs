//! An assignment, and for every value the weight of what it would violate.

use super::layout::{Layout, Link, Member};
use super::rows::{self, LANES};
use crate::containers::IndexSet;

/// The score that a value which is not allowed starts with. Sums of weights stay below half of it.
pub const BARRED: i32 = 1 << 30;

/// Something that can be violated and has a weight. They are numbered: tables, then two to a cell.
#[derive(Clone, Copy)]
pub enum Demand {
    Table(usize),
    /// No two variables have this cell's value.
    AtMostOne(usize),
    /// Some variable has this cell's value, if it is needed.
    AtLeastOne(usize),
}

impl Demand {
    #[inline(always)]
    pub fn numbered(layout: &Layout, number: usize) -> Demand {
        match number.checked_sub(layout.scopes.len()) {
            None => Demand::Table(number),
            Some(rest) if rest % 2 == 0 => Demand::AtMostOne(rest / 2),
            Some(rest) => Demand::AtLeastOne(rest / 2),
        }
    }
}

pub struct Scores {
    pub indices: Vec<u32>,
    /// The current slot of each variable.
    pub slots: Vec<u32>,
    /// A move changes the weighted cost by the score of its new slot less that of its old one.
    pub chunks: Vec<[i32; LANES]>,
    pub weights: Vec<i32>,
    pub violated: IndexSet,
    /// Counted work so far.
    pub work: u64,
    cursors: Vec<u32>,
    /// How many terms have the value of each cell.
    counts: Vec<u32>,
}

impl Scores {
    /// All weights start at 1.
    pub fn new(layout: &Layout, indices: Vec<u32>) -> Scores {
        let tables = layout.scopes.len();
        let demands = tables + 2 * layout.cells.len();
        let mut scores = Scores {
            slots: (0..indices.len()).map(|var| layout.slot(var, indices[var] as usize) as u32).collect(),
            chunks: vec![[BARRED; LANES]; layout.chunk_count()],
            weights: vec![0; demands],
            violated: IndexSet::new(demands),
            work: 0,
            cursors: layout.cursors(&indices),
            counts: layout.cells.iter().map(|cell| cell.taken).collect(),
            indices,
        };
        for var in 0..scores.indices.len() {
            layout.allowed_indices(var).for_each(|index| scores.chunks.as_flattened_mut()[layout.slot(var, index)] = 0);
            scores.judge_tables(layout, var);
        }
        for cell in 0..layout.cells.len() {
            scores.counts[cell] += layout.members[cell].iter().filter(|&&member| scores.holds(member)).count() as u32;
            scores.violated.set(tables + 2 * cell, scores.counts[cell] > 1);
            scores.violated.set(tables + 2 * cell + 1, scores.counts[cell] == 0 && layout.cells[cell].needed);
        }
        for demand in 0..demands {
            if !matches!(Demand::numbered(layout, demand), Demand::AtLeastOne(cell) if !layout.cells[cell].needed) {
                scores.add_weight(layout, demand, 1);
            }
        }
        scores
    }

    #[inline(always)]
    pub fn cost(&self, layout: &Layout) -> u64 {
        self.violated.members().len() as u64 + layout.constant_cost
    }

    #[inline(always)]
    pub fn of_slot(&self, slot: u32) -> i32 {
        self.chunks.as_flattened()[slot as usize]
    }

    /// Whether the member's variable is in the member's slot.
    #[inline(always)]
    pub fn holds(&self, member: Member) -> bool {
        self.slots[member.var as usize] == member.place
    }

    #[inline(always)]
    pub fn assign(&mut self, layout: &Layout, var: usize, index: u32) {
        let change = index.wrapping_sub(std::mem::replace(&mut self.indices[var], index));
        let (chunks, cursors, weights, bytes) =
            (&mut self.chunks[..], &mut self.cursors[..], &self.weights[..], &layout.bytes[..]);
        let mut work = 20;
        for &Link { port, stride, table, chunk, chunks: width } in &layout.links[var] {
            let old = cursors[port as usize];
            let new = old.wrapping_add(change.wrapping_mul(stride));
            cursors[port as usize] = new;
            let scores = &mut chunks[chunk as usize..][..width as usize];
            rows::exchange(scores, bytes, old as usize, new as usize, weights[table as usize]);
            work += 4 + u64::from(width);
        }
        self.work += work;
        self.judge_tables(layout, var);
        let slot = layout.slot(var, index as usize);
        let old_slot = std::mem::replace(&mut self.slots[var], slot as u32);
        if !layout.cells.is_empty() {
            for &cell in &layout.cells_of[old_slot as usize] {
                self.count::<false>(layout, cell as usize, var);
            }
            for &cell in &layout.cells_of[slot] {
                self.count::<true>(layout, cell as usize, var);
            }
        }
    }

    #[inline(always)]
    pub fn add_weight(&mut self, layout: &Layout, demand: usize, weight: i32) {
        self.weights[demand] += weight;
        let (cell, when_alone, when_shared) = match Demand::numbered(layout, demand) {
            Demand::AtMostOne(cell) => (cell, 0, weight),
            Demand::AtLeastOne(cell) => (cell, -weight, 0),
            Demand::Table(table) => {
                for &Member { var, place } in &layout.scopes[table] {
                    let scores = &mut self.chunks[layout.chunks(var as usize)];
                    self.work += 10 + scores.len() as u64;
                    rows::add(scores, &layout.bytes[self.cursors[place as usize] as usize..], weight);
                }
                return;
            }
        };
        self.work += 16 + 3 * layout.members[cell].len() as u64;
        for &member in &layout.members[cell] {
            let is_alone = self.counts[cell] == u32::from(self.holds(member));
            self.chunks.as_flattened_mut()[member.place as usize] += if is_alone { when_alone } else { when_shared };
        }
    }

    #[inline(always)]
    fn judge_tables(&mut self, layout: &Layout, var: usize) {
        let (ports, index) = (&layout.ports[var], self.indices[var] as usize);
        self.work += 3 * ports.len() as u64;
        for (port, &cursor) in ports.iter().zip(&self.cursors[layout.ports.span(var)]) {
            self.violated.set(port.table as usize, rows::has(&layout.bytes, cursor, index));
        }
    }

    /// `var` enters or leaves a cell, which matters to the members that no third term shares it with.
    #[inline(always)]
    fn count<const ENTERS: bool>(&mut self, layout: &Layout, cell: usize, var: usize) {
        let others = self.counts[cell] - u32::from(!ENTERS);
        self.counts[cell] = others + u32::from(ENTERS);
        let demand = layout.scopes.len() + 2 * cell;
        match others {
            0 => self.violated.set(demand + 1, !ENTERS && layout.cells[cell].needed),
            1 => self.violated.set(demand, ENTERS),
            _ => return,
        }
        let weight = (self.weights[demand] + self.weights[demand + 1]) * if ENTERS { 1 } else { -1 };
        self.work += 24 + 3 * layout.members[cell].len() as u64;
        for &member in &layout.members[cell] {
            let matters = (member.var as usize != var) & (others == u32::from(self.holds(member)));
            self.chunks.as_flattened_mut()[member.place as usize] += weight * i32::from(matters);
        }
    }
}
