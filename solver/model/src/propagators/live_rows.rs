//! The rows of a table that are still valid: Compact-Table's reversible sparse bitset.
//!
//! Each level of the search that changes the set writes its non-zero words as a new *frame*, so
//! backtracking has nothing to restore. Where a word holds only a few rows, a frame lists the rows.

use arcwise_state::bits;
use arcwise_state::kernels::unite;
use arcwise_state::store::{Cell, Store};

use crate::model::{Masks, Piece};

pub struct LiveRows {
    /// How many frames are in force.
    depth: Cell,
    frames: Vec<Frame>,
    /// For each frame, the domains that it is valid for, as a signature.
    snapshots: Vec<u64>,
    /// The positions of a frame's words, ascending, or its rows.
    places: Vec<u32>,
    words: Vec<u64>,
    /// The pieces of a signature, each with its cell in the store.
    pieces: Vec<(Piece, Cell)>,
    /// The domains as [`LiveRows::read_domains`] last saw them.
    pub domains: Vec<u64>,
    /// The values that those have lost since the top frame.
    pub lost: Vec<u64>,
    union: Vec<u64>,
}

#[derive(Clone, Copy)]
pub struct Frame {
    start: usize,
    pub length: usize,
    pub rows: usize,
    pub is_list: bool,
    level: usize,
}

impl LiveRows {
    pub fn new(masks: &Masks, cells: impl Fn(usize) -> Cell, depth: Cell) -> LiveRows {
        let mut snapshots = vec![0; masks.width];
        masks.pieces.iter().for_each(|piece| snapshots[piece.slot] |= piece.all << piece.shift);
        LiveRows {
            depth,
            frames: vec![Frame { start: 0, length: masks.words, rows: masks.rows, is_list: false, level: 0 }],
            snapshots,
            places: (0..masks.words as u32).collect(),
            words: bits::full(masks.rows).collect(),
            pieces: masks.pieces.iter().map(|&piece| (piece, cells(piece.column).plus(piece.word))).collect(),
            domains: vec![0; masks.width],
            lost: vec![0; masks.width],
            union: Vec::new(),
        }
    }

    /// Drops the frames that backtracking has ended, and compares the domains with the top one's.
    #[inline(always)]
    pub fn read_domains(&mut self, store: &Store, width: usize) -> Frame {
        let depth = store.memory.get(self.depth) as usize;
        self.frames.truncate(depth);
        self.snapshots.truncate(depth * width);
        let domains = &mut self.domains[..width];
        domains.fill(0);
        for (piece, cell) in &self.pieces {
            domains[piece.slot] |= store.memory.get(*cell) << piece.shift;
        }
        let snapshot = &self.snapshots[(depth - 1) * width..][..width];
        for ((lost, snapshot), left) in self.lost[..width].iter_mut().zip(snapshot).zip(domains) {
            *lost = snapshot & !*left;
        }
        self.top()
    }

    #[inline(always)]
    pub fn top(&self) -> Frame {
        self.frames[self.frames.len() - 1]
    }

    /// The top frame's places, and unless it is a list, its words.
    #[inline(always)]
    pub fn contents(&self) -> (&[u32], &[u64]) {
        let Frame { start, length, is_list, .. } = self.top();
        (&self.places[start..][..length], if is_list { &[] } else { &self.words[start..][..length] })
    }

    /// Notes the domains that the top frame is valid for. Call it after any change to the rows.
    #[inline(always)]
    pub fn settle(&mut self, width: usize) {
        let start = self.snapshots.len() - width;
        self.snapshots[start..][..width].copy_from_slice(&self.domains[..width]);
    }

    /// Makes the top frame one of this level, and returns where its contents are to be read from.
    #[inline(always)]
    pub fn open(&mut self, store: &mut Store, width: usize) -> usize {
        let (top, level) = (self.top(), store.memory.level());
        if top.level != level {
            self.frames.push(Frame { start: top.start + top.length, level, ..top });
            self.snapshots.resize(self.frames.len() * width, 0);
            store.memory.set(self.depth, self.frames.len() as u64);
            self.make_room(top.start + 2 * top.length, top.is_list);
        }
        top.start
    }

    #[inline(always)]
    fn make_room(&mut self, end: usize, is_list: bool) {
        if self.places.len() < end {
            self.places.resize(end, 0);
        }
        if !is_list && self.words.len() < end {
            self.words.resize(end, 0);
        }
    }

    /// Drops the rows that use a lost value, by the masks of the lost values or of those that are left,
    /// whichever are fewer. Some value must be lost, and the top frame must not be a list.
    #[inline(always)]
    pub fn drop_by_masks(&mut self, masks: &Masks, store: &mut Store, width: usize) {
        let mut from = self.open(store, width);
        for column in masks.pieces.chunk_by(|a, b| a.column == b.column) {
            let count = |values: &[u64]| column.iter().map(|piece| piece.of(values).count_ones()).sum::<u32>();
            let (lost, left) = (count(&self.lost), count(&self.domains));
            let frame = self.frames.last_mut().expect("the first frame stays");
            if lost == 0 || frame.length == 0 {
                continue;
            }
            let (values, flip) = if lost < left { (&self.lost, u64::MAX) } else { (&self.domains, 0) };
            let places = &self.places[from..][..frame.length];
            let (first, span) = (places[0] as usize, (places[frame.length - 1] - places[0]) as usize + 1);
            // Vector code over every word in the span beats picking out the live ones, unless they are rare.
            let is_dense = span <= 4 * frame.length;
            self.union.clear();
            self.union.resize(if is_dense { span } else { frame.length }, 0);
            for piece in column {
                for bit in bits::of_word(piece.of(values)) {
                    let mask = masks.mask(piece.column, 64 * piece.word + bit);
                    if is_dense {
                        unite(&mut self.union, &mask[first..][..span]);
                    } else {
                        self.union.iter_mut().zip(places).for_each(|(union, &place)| *union |= mask[place as usize]);
                    }
                }
            }
            store.work += (frame.length as u64 + 6) * (u64::from(lost.min(left)) + 5) * 2 / 3;
            store.mask_words += self.union.len() as u64 * u64::from(lost.min(left));
            let (mut end, mut rows) = (frame.start, 0);
            for at in 0..frame.length {
                let place = self.places[from + at];
                let word =
                    self.words[from + at] & (self.union[if is_dense { place as usize - first } else { at }] ^ flip);
                (self.places[end], self.words[end]) = (place, word);
                end += usize::from(word != 0);
                rows += word.count_ones() as usize;
            }
            (frame.length, frame.rows, from) = (end - frame.start, rows, frame.start);
        }
    }

    /// Turns the top frame, which is of this level, into a list.
    #[inline(always)]
    pub fn list(&mut self) {
        let Frame { start, length, rows, .. } = self.top();
        self.make_room(start + rows, true);
        // From the back, so that no place is overwritten before it is read.
        let mut end = start + rows;
        for at in (start..start + length).rev() {
            let (place, word) = (self.places[at], self.words[at]);
            end -= word.count_ones() as usize;
            for (slot, bit) in bits::of_word(word).enumerate() {
                self.places[end + slot] = 64 * place + bit as u32;
            }
        }
        let frame = self.frames.last_mut().expect("the first frame stays");
        (frame.length, frame.is_list) = (rows, true);
    }

    /// Drops the rows that use a lost value from a list, and adds the values of the others to `used`.
    #[inline(always)]
    pub fn drop_by_signatures(&mut self, masks: &Masks, store: &mut Store, lost: &[u64], used: &mut [u64]) {
        let width = used.len();
        let from = self.open(store, width);
        let frame = self.frames.last_mut().expect("the first frame stays");
        let mut end = frame.start;
        for at in from..from + frame.length {
            let row = self.places[at];
            let signature = &masks.signatures[row as usize * width..][..width];
            let is_live = !arcwise_state::kernels::intersects(signature, lost);
            self.places[end] = row;
            end += usize::from(is_live);
            let keep = u64::from(is_live).wrapping_neg();
            used.iter_mut().zip(signature).for_each(|(used, signature)| *used |= signature & keep);
        }
        store.work += frame.length as u64 * (8 + width as u64) / 4;
        (frame.length, frame.rows) = (end - frame.start, end - frame.start);
    }
}
