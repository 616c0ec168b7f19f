//! The inverse of the *kernel* of a simplex basis: the tight rows on the basic columns.
//!
//! It is dense. Loose rows have no part in it, so a program of many rows is cheap while few of them bind.

/// Smaller entries are rounding errors, and dropping them keeps the inverse sparse.
pub const NOISE: f64 = 1e-11;

#[derive(Default)]
pub struct Kernel {
    /// The basic variable of each line of the inverse, and the row of each place in a line.
    pub basic: Vec<usize>,
    pub tight: Vec<usize>,
    pub inverse: Vec<Vec<f64>>,
}

impl Kernel {
    /// Takes in a row whose activity is the basic `variable`, given the row as a combination of the tight ones.
    pub fn grow(&mut self, row: usize, variable: usize, mut combination: Vec<f64>) {
        self.inverse.iter_mut().for_each(|line| line.push(0.0));
        combination.push(-1.0);
        self.inverse.push(combination);
        self.basic.push(variable);
        self.tight.push(row);
    }

    /// Lets go of the row at `place`, whose activity is the basic variable of `line`.
    pub fn shrink(&mut self, line: usize, place: usize) {
        self.inverse.swap_remove(line);
        self.basic.swap_remove(line);
        self.inverse.iter_mut().for_each(|line| _ = line.swap_remove(place));
        self.tight.swap_remove(place);
    }

    /// Gives `line` to a variable with these places and weights in the tight rows. Returns the work.
    pub fn exchange(&mut self, line: usize, variable: usize, entries: &[(usize, f64)]) -> u64 {
        let mut pivot = std::mem::take(&mut self.inverse[line]);
        let factor = 1.0 / dot(&pivot, entries);
        pivot.iter_mut().for_each(|entry| *entry = if entry.abs() > NOISE { *entry * factor } else { 0.0 });
        let sparse: Vec<(usize, f64)> = pivot.iter().copied().enumerate().filter(|&(_, entry)| entry != 0.0).collect();
        let mut work = pivot.len() * (6 + entries.len());
        for other in self.inverse.iter_mut().filter(|other| !other.is_empty()) {
            let multiple = dot(other, entries);
            if multiple.abs() > NOISE && 4 * sparse.len() < pivot.len() {
                sparse.iter().for_each(|&(place, entry)| other[place] -= multiple * entry);
                work += sparse.len();
            } else if multiple.abs() > NOISE {
                other.iter_mut().zip(&pivot).for_each(|(other, entry)| *other -= multiple * entry);
                work += pivot.len() / 3;
            }
        }
        (self.inverse[line], self.basic[line]) = (pivot, variable);
        work as u64
    }
}

#[inline]
pub fn dot(line: &[f64], entries: &[(usize, f64)]) -> f64 {
    entries.iter().map(|&(place, weight)| line[place] * weight).sum()
}
