//! A walk without weights or scores, after Rosin's ULSA (2014), for tables over at most 64 values.
//!
//! A step must change a variable of a violated table. It counts the conflicts of all that variable's
//! values at once, with one word for each binary digit of the counts.

use super::Stage;
use super::layout::{Layout, Link, Member};
use super::rows;
use crate::bits;
use crate::local::containers::IndexSet;

/// The binary digits of a count. The last one sticks, so larger counts are not told apart.
const DIGITS: usize = 5;

pub struct Focused {
    pub indices: Vec<u32>,
    pub violated: IndexSet,
    allowed: Vec<u64>,
    cursors: Vec<u32>,
    /// The current row of each port.
    rows: Vec<u64>,
    /// The step at which each variable last moved.
    moved: Vec<u64>,
    now: u64,
}

/// The best other values of a variable.
#[derive(Clone, Copy)]
struct Choice {
    var: usize,
    indices: u64,
    rise: i32,
}

impl Focused {
    pub fn suits(layout: &Layout) -> bool {
        layout.cells.is_empty() && layout.domains.iter().all(|domain| domain.size() <= 64)
    }

    pub fn new(layout: &Layout, indices: Vec<u32>) -> Focused {
        let cursors = layout.cursors(&indices);
        let rows: Vec<u64> = cursors.iter().map(|&cursor| rows::word(&layout.bytes, cursor as usize)).collect();
        let mut violated = IndexSet::new(layout.scopes.len());
        for table in 0..layout.scopes.len() {
            let Member { var, place } = layout.scopes[table][0];
            violated.set(table, rows[place as usize] >> indices[var as usize] & 1 != 0);
        }
        let allowed = (0..indices.len()).map(|var| layout.allowed_indices(var).map(|index| 1 << index).sum()).collect();
        Focused { moved: vec![0; indices.len()], indices, violated, allowed, cursors, rows, now: 1 }
    }

    /// Moves the table's longest resting variable if that does no harm, and else the best of its variables
    /// but the one that moved last. Returns the work.
    #[inline(always)]
    pub fn step(&mut self, stage: &mut Stage) -> u64 {
        let layout = stage.layout;
        let scope = &layout.scopes[stage.dice.pick(self.violated.members()) as usize];
        let mut oldest = scope[0].var as usize;
        for member in &scope[1..] {
            oldest = if self.moved[member.var as usize] < self.moved[oldest] { member.var as usize } else { oldest };
        }
        let mut best = self.best_values(layout, oldest);
        let (mut rows_read, mut ties) = (layout.ports[oldest].len(), best.indices.count_ones());
        if best.rise > 0 {
            for var in scope.iter().map(|member| member.var as usize) {
                if var == oldest || (self.moved[var] == self.now && best.indices != 0) {
                    continue;
                }
                let choice = self.best_values(layout, var);
                let count = choice.indices.count_ones();
                rows_read += 10 + layout.ports[var].len();
                if choice.rise <= best.rise {
                    ties = if choice.rise < best.rise { count } else { ties + count };
                    best = if stage.dice.below(ties as usize) < count as usize { choice } else { best };
                }
            }
        }
        stage.statistics.checks += rows_read as u64;
        if best.indices != 0 {
            self.assign(layout, best.var, stage.dice.bit_of(best.indices) as u32);
            stage.moved(best.var, self.violated.members().len() as u64 + layout.constant_cost, &self.indices);
        }
        (70 + rows_read + 3 * layout.links[best.var].len()) as u64
    }

    #[inline(always)]
    fn best_values(&self, layout: &Layout, var: usize) -> Choice {
        let current = self.indices[var];
        let mut indices = self.allowed[var] & !(1 << current);
        let mut rise = 0;
        for digit in count(&self.rows[layout.ports.span(var)]).into_iter().rev() {
            let lower = indices & !digit;
            rise = 2 * rise + i32::from(lower == 0) - (digit >> current & 1) as i32;
            indices = if lower == 0 { indices } else { lower };
        }
        Choice { var, indices, rise: if indices == 0 { i32::MAX } else { rise } }
    }

    #[inline(always)]
    fn assign(&mut self, layout: &Layout, var: usize, index: u32) {
        let old = std::mem::replace(&mut self.indices[var], index);
        self.now += 1;
        self.moved[var] = self.now;
        let (cursors, rows, bytes) = (&mut self.cursors[..], &mut self.rows[..], &layout.bytes[..]);
        for &Link { port, stride, .. } in &layout.links[var] {
            let cursor = &mut cursors[port as usize];
            *cursor = cursor.wrapping_add(index.wrapping_sub(old).wrapping_mul(stride));
            rows[port as usize] = rows::word(bytes, *cursor as usize);
        }
        for (rows, ports) in rows[layout.ports.span(var)].chunks(64).zip(layout.ports[var].chunks(64)) {
            let changed = rows.iter().rev().fold(0, |changed, row| 2 * changed + ((row >> old ^ row >> index) & 1));
            for at in bits::of_word(changed) {
                self.violated.set(ports[at].table as usize, rows[at] >> index & 1 != 0);
            }
        }
    }
}

/// For each bit position, how many rows have it, lowest digit first. Carry-save adders take four rows at once.
#[inline(always)]
fn count(rows: &[u64]) -> [u64; DIGITS] {
    let add = |digit: &mut u64, a: u64, b: u64| {
        let carry = (*digit & a) | ((*digit ^ a) & b);
        *digit ^= a ^ b;
        carry
    };
    let [mut ones, mut twos, mut fours, mut eights, mut more] = [0; DIGITS];
    let mut add_four = |[a, b, c, d]: [u64; 4]| {
        let carries = (add(&mut ones, a, b), add(&mut ones, c, d));
        let carry = add(&mut twos, carries.0, carries.1);
        more |= add(&mut eights, add(&mut fours, carry, 0), 0);
    };
    let (fourfold, rest) = rows.as_chunks::<4>();
    fourfold.iter().for_each(|&four| add_four(four));
    add_four(std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0)));
    [ones, twos, fours, eights, more]
}
