//! Reads each clause on two tasks, for each pair of their options, as nothing, a precedence or a disjunction.

use arcwise_model::problem::Sense;
use arcwise_state::domain::Value;

use super::choices::{Places, Role};
use super::clauses::{Atom, Clause};
use super::{MAX_TIME, Precedence, Scheduling, Time};

/// With more disjunctions or work than this, the structure costs more memory and time than it is likely to repay.
const MAX_CONFLICTS: usize = 2_000_000;
const MAX_WORK: u64 = 3_000_000_000;
/// The most pairs of options for each clause on average, which suits 64 machines for every task. With more, the options
/// are coordinates in a packing, and reading them would only delay the other engines.
const MAX_MEAN_PAIRS: usize = 64 * 64;
/// An atom with a greater sum is not read, so that two sums add up within 64 bits.
const MAX_SUM: i128 = 1 << 61;

/// Two tasks in these modes, of which one must start at least its gap before the other.
#[derive(Clone, Copy)]
pub struct Conflict {
    pub tasks: [u32; 2],
    pub options: [u16; 2],
    pub gaps: [Time; 2],
}

/// An atom as `direction * (start[0] - start[1]) + sums[0][option] + sums[1][option]` compared with 0.
#[derive(Default)]
struct Split {
    direction: Value,
    sums: [Vec<Value>; 2],
}

impl Scheduling {
    /// `None` if there is too much.
    pub(super) fn read_pairs(
        &mut self,
        clauses: &[Clause],
        places: &Places,
    ) -> Option<(Vec<Precedence>, Vec<Conflict>)> {
        let (mut precedences, mut conflicts, mut splits) = (Vec::new(), Vec::new(), Vec::new());
        let (mut lags, mut open) = ([Vec::new(), Vec::new()], Vec::new());
        let on_two = |clause| Some((clause, self.tasks_of(clause, places).filter(|[a, b]| a != b)?));
        let clauses: Vec<(&Clause, [usize; 2])> = clauses.iter().filter_map(on_two).collect();
        let pairs = clauses.iter().map(|&(_, [a, b])| self.tasks[a].modes.len() * self.tasks[b].modes.len());
        (pairs.sum::<usize>() <= MAX_MEAN_PAIRS * clauses.len()).then_some(())?;
        for (clause, tasks) in clauses {
            // 1. Split each atom into a part for each task.
            splits.resize_with(splits.len().max(clause.atoms.len()), Split::default);
            let mut atoms = clause.atoms.iter().zip(&mut splits);
            if !atoms.all(|(atom, split)| self.split(clause, atom, tasks, places, split)) {
                continue;
            }
            let (timed, timeless): (Vec<_>, Vec<_>) =
                clause.atoms.iter().zip(&splits).partition(|it| it.1.direction != 0);
            let [rows, columns] = tasks.map(|task| self.tasks[task].modes.len());
            let is_shared = self.tasks[tasks[0]].choice == self.tasks[tasks[1]].choice;
            lags.iter_mut().for_each(Vec::clear);
            self.work += (20 * (rows + columns + 4) * clause.atoms.len()) as u64;

            for row in 0..rows {
                // 2. Find the options under which no atom holds whatever the times.
                if timeless.iter().any(|(atom, split)| split.holds_in_row(atom.sense, row)) {
                    continue;
                }
                open.clear();
                open.extend(if is_shared { row..row + 1 } else { 0..columns });
                for (atom, Split { sums, .. }) in &timeless {
                    open.retain(|&column| !atom.sense.holds(sums[0][row] + sums[1][column], 0));
                }
                self.work += (3 * columns * clause.atoms.len()) as u64;

                // 3. Under those, see which of the two tasks may go first, and by how much.
                for &column in &open {
                    match gaps(&timed, row, column) {
                        [Some(a), Some(b)] if a.min(b) >= 0 && a + b > 1 => conflicts.push(Conflict {
                            tasks: tasks.map(|task| task as u32),
                            options: [row as u16, column as u16],
                            gaps: [a, b],
                        }),
                        [Some(gap), None] => lags[0].push(([row, column], gap)),
                        [None, Some(gap)] => lags[1].push(([column, row], gap)),
                        _ => {}
                    }
                }
            }
            for side in [0, 1].into_iter().filter(|&side| !lags[side].is_empty()) {
                precedences.push(self.precedence(tasks[side], tasks[1 - side], &lags[side]));
            }
            (conflicts.len() <= MAX_CONFLICTS && self.work <= MAX_WORK).then_some(())?;
        }
        Some((precedences, conflicts))
    }

    /// False if the atom is about more than the distance between the two starts.
    fn split(&self, clause: &Clause, atom: &Atom, tasks: [usize; 2], places: &Places, split: &mut Split) -> bool {
        let (mut weights, mut fits) = ([0i128; 2], i128::from(atom.bound).abs() <= MAX_SUM);
        for (sums, (task, constant)) in split.sums.iter_mut().zip(tasks.into_iter().zip([-i128::from(atom.bound), 0])) {
            sums.clear();
            sums.resize(self.tasks[task].modes.len(), constant as Value);
        }
        for (weight, var) in clause.terms(atom) {
            let mut add = |sum: &mut Value, value: Value| {
                let total = i128::from(*sum) + i128::from(weight) * i128::from(value);
                (*sum, fits) = (total as Value, fits && total.abs() <= MAX_SUM);
            };
            match places.roles[var.position()] {
                Role::Time { task, place } => {
                    let side = usize::from(task != tasks[0]);
                    weights[side] += i128::from(weight);
                    let modes = &self.tasks[task].modes;
                    split.sums[side].iter_mut().zip(modes).for_each(|(sum, mode)| add(sum, mode.offsets[place]));
                }
                Role::Chosen { choice, place } => {
                    let side = usize::from(choice != self.tasks[tasks[0]].choice);
                    let options = &self.choices[choice].options;
                    split.sums[side].iter_mut().zip(options).for_each(|(sum, option)| add(sum, option[place]));
                }
                Role::Other => return false,
            }
        }
        split.direction = weights[0].signum() as Value;
        let is_distance = weights[0].abs() == 1 && weights[1] == -weights[0] && atom.sense != Sense::Equal;
        fits && (weights == [0, 0] || is_distance)
    }
}

impl Split {
    /// Whether the first task's option makes it hold, as an atom that says nothing about the second does.
    fn holds_in_row(&self, sense: Sense, row: usize) -> bool {
        self.sums[1].iter().all(|sum| sense.holds(self.sums[0][row] + sum, 0))
    }
}

/// For each task, the least time by which it must start before the other for some atom to hold.
fn gaps(atoms: &[(&Atom, &Split)], row: usize, column: usize) -> [Option<Time>; 2] {
    let mut gaps = [None; 2];
    let mut allow = |side: usize, gap: Value| {
        let gap = gap.clamp(Precedence::OFF, MAX_TIME);
        gaps[side] = Some(gaps[side].map_or(gap, |other: Time| other.min(gap)));
    };
    for (atom, split) in atoms {
        let (side, sum) = (usize::from(split.direction < 0), split.sums[0][row] + split.sums[1][column]);
        if atom.sense == Sense::Unequal {
            allow(side, sum + 1);
            allow(1 - side, 1 - sum);
        } else {
            allow(side, sum);
        }
    }
    gaps
}
