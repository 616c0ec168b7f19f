//! Arc consistency on bit matrices (Lecoutre and Vion, 2008), from a changed variable to its neighbours.
//!
//! A neighbour keeps the union of the rows of the values that are left. For a variable with a small
//! domain, the rows of all its constraints lie side by side in a *fan*, so that one vector operation
//! serves eight neighbours. Other arcs use the shared matrices, with residues.

use std::cmp::Reverse;
use std::rc::Rc;

use arcwise_state::bits;
use arcwise_state::domain::Var;
use arcwise_state::kernels::{LANES, Lanes, unite};
use arcwise_state::store::{Cause, Conflict, Store};
use rustc_hash::FxHashMap;

use super::Past;
use crate::model::tabulate::Supports;
use crate::model::{Atom, Binary};

/// The largest fan, and all fans together, in bytes. Fans share nothing, and pay only while in cache.
const MAX_FAN_BYTES: usize = 32 << 10;
const MAX_TOTAL_FAN_BYTES: u64 = 16 << 20;

/// Arc `2 * b + side` leads from `scope[side]` of binary constraint `b` to its other variable.
#[derive(Clone, Copy)]
struct Arc {
    id: u32,
    target: Var,
    /// The arc can prune only when its source has at most so many values: the most that conflict with
    /// one value of the target.
    threshold: u32,
    /// Where the target's residues start, if it has any.
    residues: u32,
}

/// Eight lanes of a fan.
#[derive(Clone, Copy, Default)]
struct Block {
    /// The position of each lane's half of a domain word in [`Memory::halves`](arcwise_state::store::Memory::halves).
    halves: [u32; LANES],
    targets: [u32; LANES],
    arcs: [u32; LANES],
    threshold: u32,
    /// Where its rows start, one for each value of the source.
    rows: u32,
}

pub struct Arcs {
    pub revisions: u64,
    binaries: Vec<Binary>,
    /// Where each variable's blocks and plain arcs start. Both are by falling threshold.
    starts: Vec<(u32, u32)>,
    blocks: Vec<Block>,
    rows: Vec<Lanes>,
    plain: Vec<Arc>,
    /// The last support found for each value of a target. Checking it does not touch the matrix.
    residues: Vec<u16>,
    union: Vec<u64>,
}

const NO_RESIDUES: u32 = u32::MAX;
/// An index that no listed variable has.
const NO_SUPPORT: u16 = u16::MAX;

impl Arcs {
    pub fn new(binaries: &[Binary], store: &Store, memory: u64) -> Arcs {
        let mut thresholds = FxHashMap::default();
        let mut outgoing: Vec<Vec<Arc>> = vec![Vec::new(); store.variable_count()];
        for (position, Binary { scope, matrix }) in binaries.iter().enumerate() {
            let both = *thresholds
                .entry(Rc::as_ptr(matrix))
                .or_insert_with(|| [1, 0].map(|to| matrix.supports[to].most_conflicts()));
            for side in (0..2).filter(|&side| both[side] > 0) {
                let id = (2 * position + side) as u32;
                let arc = Arc { id, target: scope[1 - side], threshold: both[side] as u32, residues: NO_RESIDUES };
                outgoing[scope[side].position()].push(arc);
            }
        }
        let mut arcs = Arcs {
            revisions: 0,
            binaries: binaries.to_vec(),
            starts: vec![(0, 0)],
            blocks: Vec::new(),
            rows: Vec::new(),
            plain: Vec::new(),
            residues: Vec::new(),
            union: Vec::new(),
        };
        for (source, mut around) in outgoing.into_iter().enumerate() {
            around.sort_by_key(|arc| Reverse(arc.threshold));
            arcs.add_source(Var::at(source), &around, store, memory / 16);
        }
        arcs
    }

    fn add_source(&mut self, source: Var, around: &[Arc], store: &Store, memory: u64) {
        let size = |var| store.universe(var).size() as usize;
        let lanes: usize = around.iter().map(|arc| size(arc.target).div_ceil(32)).sum();
        let bytes = lanes.div_ceil(LANES) as u64 * 32 * store.universe(source).size().min(1 << 16);
        let total = 32 * self.rows.len() as u64 + bytes;
        if bytes <= MAX_FAN_BYTES as u64 && total <= MAX_TOTAL_FAN_BYTES.min(memory) {
            let lanes = around.iter().flat_map(|arc| (0..size(arc.target).div_ceil(32)).map(move |half| (arc, half)));
            for (count, (arc, half)) in lanes.enumerate() {
                self.add_lane(count % LANES, arc, half, store);
            }
        } else {
            for &(mut arc) in around {
                if size(source) > 64 && arc.threshold > 64 && ((2 * self.residues.len()) as u64) < memory {
                    arc.residues = self.residues.len() as u32;
                    self.residues.resize(self.residues.len() + size(arc.target), NO_SUPPORT);
                }
                self.plain.push(arc);
            }
        }
        self.starts.push((self.blocks.len() as u32, self.plain.len() as u32));
    }

    fn add_lane(&mut self, lane: usize, arc: &Arc, half: usize, store: &Store) {
        let side = side(&self.binaries, arc.id);
        if lane == 0 {
            self.blocks.push(Block { threshold: arc.threshold, rows: self.rows.len() as u32, ..Block::default() });
            // A lane that stays unused allows everything.
            self.rows.resize(self.rows.len() + side.rows, Lanes([u32::MAX; LANES]));
        }
        let block = self.blocks.last_mut().expect("lane 0 added one");
        block.halves[lane] = 2 * store.cell(arc.target).0 + half as u32;
        block.targets[lane] = arc.target.0;
        block.arcs[lane] = arc.id;
        for (index, row) in self.rows[block.rows as usize..].iter_mut().enumerate() {
            row.0[lane] = (side.row(index)[half / 2] >> (32 * (half % 2))) as u32;
        }
    }

    /// Removes the neighbours' values that have lost their supports. A conflict names its constraint.
    #[inline(always)]
    pub fn revise_from(&mut self, source: Var, store: &mut Store) -> Result<(), (usize, Conflict)> {
        let (start, end) = (self.starts[source.position()], self.starts[source.position() + 1]);
        if start == end {
            return Ok(());
        }
        let size = store.size(source) as u32;
        let blame = |arc: u32| move |conflict| (arc as usize / 2, conflict);
        for block in self.blocks[start.0 as usize..end.0 as usize].iter().take_while(|block| block.threshold >= size) {
            let (halves, mut domains) = (store.memory.halves(), Lanes([0; LANES]));
            domains.0.iter_mut().zip(block.halves).for_each(|(domain, half)| *domain = halves[half as usize]);
            let rows = &self.rows[block.rows as usize..];
            let (Lanes(union), losers) = store.kernels.unite_lanes(rows, store.indices(source), domains);
            self.revisions += LANES as u64;
            store.work += 10 + u64::from(size);
            for lane in bits::of_word(losers) {
                let target = Var(block.targets[lane]);
                let half = (block.halves[lane] - 2 * store.cell(target).0) as usize;
                store.cause = Cause::Arc(block.arcs[lane]);
                let lost = u64::from(!union[lane]) << (32 * (half % 2));
                store.keep(target, half / 2, !lost).map_err(blame(block.arcs[lane]))?;
            }
        }
        for at in start.1 as usize..end.1 as usize {
            let arc = self.plain[at];
            if arc.threshold < size {
                break;
            }
            self.revisions += 1;
            store.cause = Cause::Arc(arc.id);
            self.revise(source, size, arc, store).map_err(blame(arc.id))?;
        }
        Ok(())
    }

    #[inline(always)]
    fn revise(&mut self, source: Var, size: u32, arc: Arc, store: &mut Store) -> Result<(), Conflict> {
        let (forward, backward) = (side(&self.binaries, arc.id), side(&self.binaries, arc.id ^ 1));
        let target_size = store.size(arc.target);
        if u64::from(size) * forward.width as u64 <= 4 * target_size {
            self.union.clear();
            self.union.resize(forward.width, 0);
            bits::of(store.indices(source)).for_each(|index| unite(&mut self.union, forward.row(index)));
            store.work += 12 + u64::from(size) * (2 + forward.width as u64 / 4);
            return self.union.iter().enumerate().try_for_each(|(word, &mask)| store.keep(arc.target, word, mask));
        }
        store.work += 10 + 3 * target_size;
        for word in 0..forward.width {
            let (left, mut lost) = (store.indices(source), 0);
            for bit in bits::of_word(store.indices(arc.target)[word]) {
                let mut no_residue = NO_SUPPORT;
                let residue = match arc.residues {
                    NO_RESIDUES => &mut no_residue,
                    start => &mut self.residues[start as usize + 64 * word + bit],
                };
                let known = usize::from(*residue);
                if known / 64 >= left.len() || !bits::has(left, known) {
                    match support(backward.row(64 * word + bit), left, known / 64) {
                        Some(found) => *residue = found as u16,
                        None => lost |= 1 << bit,
                    }
                }
            }
            store.keep(arc.target, word, !lost)?;
        }
        Ok(())
    }

    /// Why the arc removed `atom`'s value: its source was fixed, or had lost each of the value's supports.
    pub fn explain(&self, arc: u32, past: &dyn Past, store: &Store, atom: Atom, reason: &mut Vec<Atom>) {
        let source = self.binaries[arc as usize / 2].scope[arc as usize % 2];
        let supports = side(&self.binaries, arc ^ 1).row(store.universe(atom.var).rank(atom.value) as usize);
        match past.fixed_index(source) {
            Some(index) if bits::count(supports) > 1 => reason.push(source.equal(store.value(source, index))),
            _ => reason.extend(bits::of(supports).map(|index| source.unequal(store.value(source, index)))),
        }
    }
}

/// The matrix as the arc's source sees it.
#[inline(always)]
fn side(binaries: &[Binary], arc: u32) -> &Supports {
    &binaries[arc as usize / 2].matrix.supports[arc as usize % 2]
}

/// An index in both sets: the greatest of the `likely` word or else of the first that has one, as search
/// takes the least ones first.
#[inline(always)]
fn support(row: &[u64], left: &[u64], likely: usize) -> Option<usize> {
    let common = |(word, (row, left)): (usize, (&u64, &u64))| Some(64 * word + (row & left).checked_ilog2()? as usize);
    let mut words = row.iter().zip(left).enumerate();
    words.clone().nth(likely).and_then(common).or_else(|| words.find_map(common))
}
