//! Small flexible shops, which `spellings` writes in every way that a modeller might.

mod spellings;

use fastrand::Rng;
pub use spellings::Spelling;

use crate::case::Case;
use crate::chance::Chance;
use crate::term::{COMPARISONS, Term};

pub struct Operation {
    pub job: usize,
    /// The machines that can run it, each with its length there.
    pub modes: Vec<(usize, i64)>,
}

pub struct Shop {
    /// Those of one job follow each other, in the order in which they must run.
    pub operations: Vec<Operation>,
    pub machines: usize,
    /// How many operations a machine runs at once.
    pub capacity: usize,
    /// The idle time between operations of two jobs on one machine.
    pub set_ups: Vec<Vec<i64>>,
    pub releases: Vec<i64>,
    /// Nothing runs on the first machine from the one time until the other.
    pub pause: Option<(i64, i64)>,
    /// No time is later than this.
    pub horizon: i64,
    pub objective: Objective,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Objective {
    /// A variable that every job precedes.
    Makespan,
    /// The greatest end.
    Maximum,
    /// Job `j` costs `j + 1` for each unit after this time.
    Tardiness(i64),
    /// The number of jobs that end after this time.
    LateJobs(i64),
}

/// The machine, start and end of an operation.
type Place = (usize, i64, i64);

impl Shop {
    /// So many operations of three jobs, with a makespan and a horizon that no good schedule reaches.
    pub fn random(rng: &mut Rng, count: usize, longest: i64) -> Shop {
        let (machines, is_flexible) = (rng.within(2..=3), rng.bool());
        let operation = |at: usize| {
            let first = rng.below(machines);
            let machines = (first..=first + usize::from(is_flexible && rng.bool())).map(|it| it % machines);
            Operation { job: 3 * at / count, modes: machines.map(|it| (it, rng.i64(1..=longest))).collect() }
        };
        let (operations, horizon) = ((0..count).map(operation).collect(), 2 * count as i64 * longest);
        let (set_ups, releases, objective) = (vec![vec![0; 3]; 3], vec![0; 3], Objective::Makespan);
        Shop { operations, machines, capacity: 1, set_ups, releases, pause: None, horizon, objective }
    }

    /// Gives it set-up times of up to 2 between different jobs.
    pub fn draw_set_ups(&mut self, rng: &mut Rng) {
        self.set_ups = (0..3).map(|a| (0..3).map(|b| if a == b { 0 } else { rng.i64(0..=2) }).collect()).collect();
    }

    /// The operation of the same job before this one.
    fn previous(&self, at: usize) -> Option<usize> {
        at.checked_sub(1).filter(|&other| self.operations[other].job == self.operations[at].job)
    }

    /// The last operation of each job.
    fn lasts(&self) -> impl Iterator<Item = usize> {
        (0..self.operations.len()).filter(|&at| at + 1 == self.operations.len() || self.previous(at + 1).is_none())
    }

    /// The least cost whatever the horizon, from trying every order and mode of the operations, each at the first time
    /// that it fits. This reaches larger shops than trying every assignment does.
    pub fn optimum(&self) -> i64 {
        self.complete(&mut vec![None; self.operations.len()])
    }

    fn complete(&self, placed: &mut [Option<Place>]) -> i64 {
        let mut best = None;
        for (at, Operation { job, modes }) in self.operations.iter().enumerate() {
            let ready = self.previous(at).map_or(Some(self.releases[*job]), |it| placed[it].map(|(.., end)| end));
            let Some(ready) = ready.filter(|_| placed[at].is_none()) else { continue };
            for &(machine, length) in modes {
                let start = (ready..).find(|&start| self.fits(*job, (machine, start, start + length), placed));
                placed[at] = start.map(|start| (machine, start, start + length));
                best = Some(self.complete(placed).min(best.unwrap_or(i64::MAX)));
                placed[at] = None;
            }
        }
        let ends = self.lasts().filter_map(|at| placed[at]).map(|(.., end)| end);
        best.unwrap_or_else(|| match self.objective {
            Objective::Makespan | Objective::Maximum => ends.fold(0, i64::max),
            Objective::Tardiness(due) => (1..).zip(ends).map(|(weight, end)| weight * (end - due).max(0)).sum(),
            Objective::LateJobs(due) => ends.filter(|&end| end > due).count() as i64,
        })
    }

    fn fits(&self, job: usize, (machine, start, end): Place, placed: &[Option<Place>]) -> bool {
        let is_paused = self.pause.is_some_and(|(from, until)| machine == 0 && start < until && from < end);
        let is_full = |time: i64| {
            let others = placed.iter().zip(&self.operations).filter_map(|(place, it)| Some((it.job, (*place)?)));
            let runs = |&(other, (on, from, until)): &(usize, Place)| {
                on == machine && (from - self.set_ups[job][other]..until + self.set_ups[other][job]).contains(&time)
            };
            others.filter(runs).count() >= self.capacity
        };
        !is_paused && !(start..end).any(is_full)
    }
}

impl Case {
    /// A shop that is tiny enough for brute force, in any spelling. Most are *near misses*: a number, an operator or a
    /// variable is changed, or a constraint is left out, so that they only look like shops.
    pub fn shop(seed: u64) -> Case {
        let rng = &mut Rng::with_seed(seed);
        let mut shop = Shop { horizon: rng.i64(4..=5), ..Shop::random(rng, 3, 3) };
        let spelling = rng.pick(&Spelling::ALL);
        if spelling == Spelling::OwnStarts {
            // The start of an absent alternative is free, and multiplies the assignments.
            shop.operations[1..].iter_mut().for_each(|operation| operation.modes.truncate(1));
        }
        shop.operations[1].job = rng.below(2);
        match rng.below(8) {
            0 => shop.draw_set_ups(rng),
            1 => shop.releases[rng.below(3)] = 1,
            2 => shop.pause = Some((1, 2)),
            3 => shop.capacity = 2,
            _ => {}
        }
        let others = [Objective::Maximum, Objective::Maximum, Objective::Tardiness(2), Objective::LateJobs(2)];
        shop.objective = if rng.bool() { Objective::Makespan } else { rng.pick(&others) };
        let mut case = Case { spelling: seed, ..shop.case(spelling) };
        (0..rng.below(3)).for_each(|_| case.slip(rng));
        case
    }

    /// Leaves a constraint out, or changes one term of a predicate.
    pub(crate) fn slip(&mut self, rng: &mut Rng) {
        let at = rng.below(self.statements.len());
        if self.statements[at].tag != "intension" || rng.one_in(6) {
            self.statements.remove(at);
            return;
        }
        let (mut terms, variables) = (0, self.variables.len() as u32);
        self.statements[at].walk(&mut |_| terms += 1);
        let mut left = rng.below(terms);
        self.statements[at].walk(&mut |term| {
            match term {
                _ if left != 0 => {}
                Term::Integer(value) => *value += rng.pick(&[-2, -1, 1]),
                Term::Variable(variable) => *variable = rng.u32(..variables),
                Term::Call(operator @ ("add" | "sub" | "mul"), _) => {
                    *operator = rng.pick(&["add", "sub", "min", "max"])
                }
                Term::Call(operator @ ("or" | "and" | "imp"), _) => *operator = rng.pick(&["or", "and", "xor", "iff"]),
                Term::Call(operator, _) if COMPARISONS.contains(operator) => *operator = rng.pick(&COMPARISONS),
                _ => {}
            }
            left = left.wrapping_sub(1);
        });
    }

    /// The same case with its variables and constraints in a random order. Each variable must be declared alone.
    pub fn shuffled(mut self, rng: &mut Rng) -> Case {
        let (places, old) = (rng.permutation(self.variables.len()), self.variables.clone());
        places.iter().zip(old).for_each(|(&place, variable)| self.variables[place].domain = variable.domain);
        self.renumber(|variable| places[variable as usize] as u32);
        rng.mix(&mut self.statements);
        self
    }
}
