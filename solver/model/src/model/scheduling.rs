//! Compiles cumulative: an order for each two jobs that cannot overlap, and rules for the load.

use std::cmp::Reverse;

use arcwise_interface::Technique;
use arcwise_state::domain::{Domain, Value, Var};

use super::{Atom, Builder, Guard, Job, Rule};
use crate::problem::{Cumulative, Sense, Sum, Task};

/// The most pairs of one constraint to order. Orders give search its best decisions, but each moved bound visits
/// all those of its job.
const MAX_PAIRS: u64 = 20_000;

/// The memory of one order in all engines.
const PAIR_BYTES: u64 = 1500;

/// The most jobs to reason on by energy, which takes quadratic time.
const MAX_JOBS_FOR_ENERGY: usize = 1000;

impl Builder<'_, '_> {
    pub fn cumulative(&mut self, scope: &[Var], cumulative: &Cumulative, guard: Guard) {
        let limit = self.term(scope, cumulative.limit);
        let mut jobs: Vec<Job> = cumulative.tasks.iter().map(|task| self.job(scope, task, guard)).collect();
        for job in &jobs {
            self.clause([job.duration.at_least(0)], guard);
            self.clause([job.height.at_least(0)], guard);
            self.clause([job.duration.at_most(0), limit.at_least(0)], guard);
        }
        jobs.retain(|job| self.domain(job.duration).max() > 0 && self.domain(job.height).max() > 0);
        jobs.sort_by_key(|job| Reverse(self.least_height(job)));

        // A job clashes with the tallest few, and the first `tall` jobs all clash with each other.
        let capacity = self.domain(limit).max();
        let rivals = |at: usize| {
            jobs[..at].partition_point(|other| self.least_height(other) + self.least_height(&jobs[at]) > capacity)
        };
        let rivals: Vec<usize> = (0..jobs.len()).map(rivals).collect();
        let tall = (0..jobs.len()).take_while(|&at| rivals[at] == at).count();
        let pairs: u64 = rivals.iter().map(|&count| count as u64).sum();
        let is_ordered = self.uses(Technique::Orders) && pairs <= MAX_PAIRS.min(self.memory / PAIR_BYTES);
        if is_ordered {
            self.memory -= pairs * PAIR_BYTES;
            for (&job, &count) in jobs.iter().zip(&rivals) {
                jobs[..count].iter().for_each(|&other| self.keep_apart(other, job, guard));
            }
        }
        if self.uses(Technique::Energy) && jobs.len() <= MAX_JOBS_FOR_ENERGY {
            if tall > 2 {
                self.rule(Rule::Disjunctive(jobs[..tall].to_vec()), guard);
            }
            if tall < jobs.len() && self.is_energy_bounded(&jobs, limit) {
                self.rule(Rule::Energy { jobs: jobs.clone(), limit }, guard);
            }
        }
        let room = self.domain(limit).min();
        if !(is_ordered && tall == jobs.len() && jobs.iter().all(|job| self.domain(job.height).max() <= room)) {
            self.rule(Rule::Cumulative { jobs, limit }, guard);
        }
    }

    /// The least height of a job that takes any room.
    fn least_height(&self, job: &Job) -> Value {
        self.domain(job.height).min().max(1)
    }

    /// Whether any height times any span of time fits a sum.
    fn is_energy_bounded(&self, jobs: &[Job], limit: Var) -> bool {
        let magnitude = |var: Var| i128::from(self.domain(var).max().max(-self.domain(var).min()));
        let horizon = jobs.iter().map(|job| magnitude(job.start) + magnitude(job.duration)).max().unwrap_or(0);
        let height = jobs.iter().map(|job| magnitude(job.height)).sum::<i128>() + magnitude(limit);
        2 * horizon * height <= Sum::LIMIT
    }

    /// One job ends before the other starts, unless one of them takes no room.
    fn keep_apart(&mut self, a: Job, b: Job, guard: Guard) {
        let [a, b] = if a.start <= b.start { [a, b] } else { [b, a] };
        let is_before =
            |a: Job, b: Job| self.domain(a.start).max() + self.domain(a.duration).max() <= self.domain(b.start).min();
        if is_before(a, b) || is_before(b, a) {
            return;
        }
        let empty = [a.duration, a.height, b.duration, b.height].map(|var| var.at_most(0));
        if guard.is_some() || empty.iter().any(|&atom| self.domain(atom.var).decides(atom) != Some(false)) {
            let [first, second] = [self.new_boolean(), self.new_boolean()];
            self.precede(a, b, first);
            self.precede(b, a, second);
            self.clause([first, second].into_iter().chain(empty), guard);
        } else if self.ordered.insert([a.start, a.duration, b.start, b.duration]) {
            let first = self.new_boolean();
            self.precede(a, b, first);
            self.precede(b, a, !first);
        }
    }

    fn precede(&mut self, earlier: Job, later: Job, guard: Atom) {
        let terms = vec![(1, earlier.start), (1, earlier.duration), (-1, later.start)];
        let linear = self.normalised(terms, Sense::AtMost, 0);
        self.linear(linear, Some(guard));
    }

    fn job(&mut self, scope: &[Var], task: &Task, guard: Guard) -> Job {
        let [origin, duration, end] = [task.origin, task.duration, task.end].map(|term| Some(self.term(scope, term?)));
        let mut or_rest = |known: Option<Var>, other: Option<Var>| {
            known.unwrap_or_else(|| {
                let [end, other] = [end, other].map(|var| self.domain(var.expect("a task lacks one field at most")));
                self.new_var(Domain::interval(end.min() - other.max(), end.max() - other.min()))
            })
        };
        let (start, duration) = (or_rest(origin, duration), or_rest(duration, origin));
        if let Some(end) = end {
            self.equate(&[(1, start), (1, duration), (-1, end)], guard);
        }
        Job { start, duration, height: self.term(scope, task.height) }
    }
}
