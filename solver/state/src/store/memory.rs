//! Words that get their old values back on backtracking.

/// A reversible word, by its position.
#[derive(Clone, Copy, Debug)]
pub struct Cell(pub u32);

#[derive(Default)]
pub struct Memory {
    words: Vec<u64>,
    trail: Vec<Saved>,
    /// The length of the trail when each level began.
    levels: Vec<usize>,
    /// Changes whenever the level does.
    epoch: u64,
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Saved {
    cell: u32,
    word: u64,
}

impl Cell {
    #[inline(always)]
    pub fn plus(self, offset: usize) -> Cell {
        Cell(self.0 + offset as u32)
    }
}

impl Memory {
    /// Adds consecutive cells, and returns the first.
    pub fn allocate(&mut self, words: impl IntoIterator<Item = u64>) -> Cell {
        let first = Cell(self.words.len() as u32);
        self.words.extend(words);
        first
    }

    #[inline(always)]
    pub fn get(&self, cell: Cell) -> u64 {
        self.words[cell.0 as usize]
    }

    #[inline(always)]
    pub fn slice(&self, first: Cell, length: usize) -> &[u64] {
        &self.words[first.0 as usize..][..length]
    }

    /// All cells as halves, the low one first.
    #[inline(always)]
    pub fn halves(&self) -> &[u32] {
        const { assert!(cfg!(target_endian = "little")) };
        bytemuck::cast_slice(&self.words)
    }

    #[inline(always)]
    pub fn set(&mut self, cell: Cell, word: u64) {
        let old = std::mem::replace(&mut self.words[cell.0 as usize], word);
        self.trail.push(Saved { cell: cell.0, word: old });
    }

    /// For a cell that may change very often in one level. The next cell notes when it was last saved.
    #[inline(always)]
    pub fn set_stamped(&mut self, cell: Cell, word: u64) {
        if std::mem::replace(&mut self.words[cell.0 as usize + 1], self.epoch) == self.epoch {
            self.words[cell.0 as usize] = word;
        } else {
            self.set(cell, word);
        }
    }

    #[inline(always)]
    pub fn level(&self) -> usize {
        self.levels.len()
    }

    pub fn push_level(&mut self) {
        if self.levels.is_empty() {
            self.trail.clear();
        }
        self.levels.push(self.trail.len());
        self.epoch += 1;
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&length) = self.levels.get(level) else { return };
        for saved in self.trail[length..].iter().rev() {
            self.words[saved.cell as usize] = saved.word;
        }
        self.trail.truncate(length);
        self.levels.truncate(level);
        self.epoch += 1;
    }
}
