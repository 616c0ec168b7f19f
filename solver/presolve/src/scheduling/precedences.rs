//! Makes the precedences into a graph without cycles, and numbers the tasks along it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Precedence, Scheduling, Time};

impl Scheduling {
    /// A precedence with these lags under these pairs of options, and none under the others.
    pub(super) fn precedence(&self, from: usize, to: usize, lags: &[([usize; 2], Time)]) -> Precedence {
        let [rows, columns] = [from, to].map(|task| self.tasks[task].modes.len());
        let is_shared = self.tasks[from].choice == self.tasks[to].choice;
        let (strides, size) = if is_shared { ([1, 0], rows) } else { ([columns, 1], rows * columns) };
        let mut table = vec![Precedence::OFF; size];
        lags.iter().for_each(|&([row, column], lag)| table[row * strides[0] + column * strides[1]] = lag);
        if !is_shared && table.chunks(columns).all(|row| row.iter().all(|&lag| lag == row[0])) {
            return Precedence { from, to, lags: table.into_iter().step_by(columns).collect(), strides: [1, 0] };
        }
        Precedence { from, to, lags: table, strides }
    }

    /// Keeps one precedence for each pair of tasks, and returns the tasks in an order that all of them follow.
    ///
    /// A cycle comes from a greatest lag, which reads as a negative lag backwards. Those are left out.
    pub(super) fn add_precedences(&mut self, mut stated: Vec<Precedence>) -> Vec<usize> {
        stated.sort_by_key(|precedence| (precedence.from, precedence.to));
        stated.dedup_by(|next, kept| {
            let is_same = (next.from, next.to) == (kept.from, kept.to);
            if is_same {
                *kept = self.stricter(kept, next);
            }
            is_same
        });

        // Each task waits for its firm and its loose predecessors. Where all wait, one with no firm ones goes first.
        let is_firm = |precedence: &Precedence| precedence.lags.iter().any(|&lag| lag > 0);
        let (mut waits, mut after) = (vec![[0; 2]; self.tasks.len()], vec![Vec::new(); self.tasks.len()]);
        for precedence in &stated {
            let kind = usize::from(!is_firm(precedence));
            waits[precedence.to][kind] += 1;
            after[precedence.from].push((precedence.to, kind));
        }
        let key = |task: usize, [firm, loose]: [u32; 2]| Reverse((firm, loose > 0, after[task].is_empty(), task));
        let mut pending: BinaryHeap<_> = waits.iter().enumerate().map(|(task, &waits)| key(task, waits)).collect();
        let (mut order, mut ranks) = (Vec::new(), vec![usize::MAX; waits.len()]);
        while let Some(Reverse((.., task))) = pending.pop() {
            if ranks[task] == usize::MAX {
                ranks[task] = order.len();
                order.push(task);
                for &(next, kind) in &after[task] {
                    waits[next][kind] -= 1;
                    pending.push(key(next, waits[next]));
                }
            }
        }
        stated.retain(|precedence| ranks[precedence.from] < ranks[precedence.to]);
        self.precedences = stated;
        order
    }

    /// Both of two precedences between the same tasks.
    fn stricter(&self, a: &Precedence, b: &Precedence) -> Precedence {
        let [rows, columns] = [a.from, a.to].map(|task| self.tasks[task].modes.len());
        let pairs = (0..rows).flat_map(|row| (0..columns).map(move |column| [row, column]));
        let lags: Vec<_> =
            pairs.map(|[row, column]| ([row, column], a.lag(row, column).max(b.lag(row, column)))).collect();
        self.precedence(a.from, a.to, &lags)
    }

    pub(super) fn renumber(&mut self, order: &[usize]) {
        let mut ranks = vec![0; order.len()];
        order.iter().enumerate().for_each(|(rank, &task)| ranks[task] = rank);
        self.tasks = order.iter().map(|&task| std::mem::take(&mut self.tasks[task])).collect();
        self.choices.iter_mut().flat_map(|choice| &mut choice.tasks).for_each(|task| *task = ranks[*task]);
        for precedence in &mut self.precedences {
            (precedence.from, precedence.to) = (ranks[precedence.from], ranks[precedence.to]);
        }
    }
}
