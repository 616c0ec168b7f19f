//! Conflicts for the focused walk, counted on demand from the current row of each port.

use arcwise_state::bits;

use super::focused::Conflicts;
use super::layout::{Layout, Link, Member};
use super::rows;
use crate::containers::IndexSet;

/// The binary digits of a count. The last one sticks, so larger counts are not told apart.
const DIGITS: usize = 5;

pub struct Sparse {
    violated: IndexSet,
    cursors: Vec<u32>,
    /// The current row of each port.
    rows: Vec<u64>,
}

impl Conflicts for Sparse {
    fn new(layout: &Layout, indices: &[u32]) -> Sparse {
        let cursors = layout.cursors(indices);
        let rows: Vec<u64> = cursors.iter().map(|&cursor| rows::word(&layout.bytes, cursor as usize)).collect();
        let mut violated = IndexSet::new(layout.scopes.len());
        for table in 0..layout.scopes.len() {
            let Member { var, place } = layout.scopes[table][0];
            violated.set(table, rows[place as usize] >> indices[var as usize] & 1 != 0);
        }
        Sparse { violated, cursors, rows }
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.violated.members().len()
    }

    #[inline(always)]
    fn scope(&self, layout: &Layout, conflict: usize) -> impl Iterator<Item = usize> + Clone {
        layout.scopes[self.violated.members()[conflict] as usize].iter().map(|member| member.var as usize)
    }

    #[inline(always)]
    fn digits(&self, layout: &Layout, var: usize, work: &mut usize) -> impl Iterator<Item = u64> {
        let rows = &self.rows[layout.ports.span(var)];
        *work += 15 + rows.len();
        count(rows).into_iter().rev()
    }

    #[inline(always)]
    fn assign(&mut self, layout: &Layout, var: usize, old: u32, new: u32) -> usize {
        let (cursors, rows, bytes) = (&mut self.cursors[..], &mut self.rows[..], &layout.bytes[..]);
        for &Link { port, stride, .. } in &layout.links[var] {
            let cursor = &mut cursors[port as usize];
            *cursor = cursor.wrapping_add(new.wrapping_sub(old).wrapping_mul(stride));
            rows[port as usize] = rows::word(bytes, *cursor as usize);
        }
        for (rows, ports) in rows[layout.ports.span(var)].chunks(64).zip(layout.ports[var].chunks(64)) {
            let changed = rows.iter().rev().fold(0, |changed, row| 2 * changed + ((row >> old ^ row >> new) & 1));
            for at in bits::of_word(changed) {
                self.violated.set(ports[at].table as usize, rows[at] >> new & 1 != 0);
            }
        }
        40 + 3 * layout.links[var].len()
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
