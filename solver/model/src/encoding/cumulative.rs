//! Cumulative: an order for jobs that exclude each other, and a sum of heights at each time or at each job's start.

use arcwise_sat::Lit;
use arcwise_state::domain::{Domain, Value, Var};

use super::cnf::{FALSE, TRUE};
use super::encoder::Encoder;
use crate::model::Job;
use crate::problem::Sense;

/// The load is summed at every time while there are at most so many times for each job. That propagates better.
const MAX_TIMES_PER_JOB: u64 = 40;

impl Encoder {
    pub fn cumulative(&mut self, guard: Lit, jobs: &[Job], limit: Var) {
        if jobs.is_empty() || !self.cnf.affords((jobs.len() as u64).pow(2)) {
            return;
        }
        let limit = self.at_least_zero(limit);
        let capacity = self.domain(limit).max();
        let least_height = |job: &Job| self.domain(job.height).min().max(0);
        let mut heights: Vec<Value> = jobs.iter().map(least_height).collect();
        heights.sort_unstable();
        if heights.get(1).is_none_or(|second| heights[0] + second > capacity) {
            return self.one_at_a_time(guard, jobs, limit);
        }

        let first = jobs.iter().map(|job| self.domain(job.start).min()).min().unwrap_or(0);
        let last = jobs.iter().map(|job| self.domain(job.start).max()).max().unwrap_or(0);
        let is_narrow = jobs.iter().all(|job| self.is_narrow(job.start) && self.is_narrow(job.duration));
        if is_narrow && last.abs_diff(first) <= MAX_TIMES_PER_JOB * jobs.len() as u64 {
            let ends: Vec<(Var, Value)> = jobs.iter().map(|job| self.end(job)).collect();
            for time in first..=last {
                self.limit_load(guard, jobs, limit, |encoder, index| {
                    let (end, offset) = ends[index];
                    [jobs[index].start.at_most(time), end.at_least(time + 1 - offset)].map(|atom| encoder.literal(atom))
                });
            }
        } else {
            for job in jobs {
                self.limit_load(guard, jobs, limit, |encoder, index| {
                    let Job { start, duration, .. } = jobs[index];
                    if start == job.start {
                        return [TRUE, encoder.literal(duration.at_least(1))];
                    }
                    let starts_later = encoder.condition(&[(1, job.start), (-1, start)], -1);
                    [!starts_later, !encoder.condition(&[(1, start), (1, duration), (-1, job.start)], 0)]
                });
            }
        }
    }

    /// No two jobs fit together.
    fn one_at_a_time(&mut self, guard: Lit, jobs: &[Job], limit: Var) {
        for (count, job) in jobs.iter().enumerate() {
            let runs = self.literal(job.duration.at_least(1));
            let runs = self.cnf.and([guard, runs]);
            self.linear(runs, &[(1, job.height), (-1, limit)], Sense::AtMost, 0);
            for other in &jobs[..count] {
                let other_runs = self.literal(other.duration.at_least(1));
                self.separate([runs, other_runs], [(job.start, job.duration), (other.start, other.duration)]);
            }
        }
    }

    /// Where both conditions hold, one of two jobs, given by start and duration, ends before the other starts.
    pub fn separate(&mut self, conditions: [Lit; 2], [a, b]: [(Var, Var); 2]) {
        if self.cnf.is_abandoned() {
            return;
        }
        let a_is_first = self.cnf.fresh();
        let b_is_first = if conditions == [TRUE; 2] { !a_is_first } else { self.cnf.fresh() };
        self.cnf.clause([!conditions[0], !conditions[1], a_is_first, b_is_first]);
        for (case, (start, duration), (next, _)) in [(a_is_first, a, b), (b_is_first, b, a)] {
            self.linear(case, &[(1, start), (1, duration), (-1, next)], Sense::AtMost, 0);
        }
    }

    /// Limits the heights of the jobs for which both literals hold.
    fn limit_load(&mut self, guard: Lit, jobs: &[Job], limit: Var, mut runs: impl FnMut(&mut Self, usize) -> [Lit; 2]) {
        let mut terms = vec![(-1, limit)];
        for (index, job) in jobs.iter().enumerate() {
            if self.cnf.is_abandoned() {
                return;
            }
            let conditions = runs(self, index);
            let (runs, heights) = (self.cnf.and(conditions), self.domain(job.height).clone());
            if runs == FALSE {
                continue;
            }
            if heights.size() == 1 {
                terms.push((heights.min().max(0), self.indicator(runs)));
            } else {
                let loads =
                    heights.within(0..=Value::MAX - 1).ranges().iter().copied().chain([(0, 0)]).collect::<Vec<_>>();
                let load = self.new_integer(Domain::from_ranges(loads));
                self.linear(runs, &[(1, job.height), (-1, load)], Sense::AtMost, 0);
                terms.push((1, load));
            }
        }
        self.linear(guard, &terms, Sense::AtMost, 0);
    }

    /// A variable and a constant whose sum is the job's end.
    fn end(&mut self, job: &Job) -> (Var, Value) {
        let (start, duration) = (self.domain(job.start), self.domain(job.duration));
        if duration.size() == 1 {
            return (job.start, duration.min());
        }
        let end = self.new_integer(Domain::interval(start.min() + duration.min(), start.max() + duration.max()));
        self.linear(TRUE, &[(1, job.start), (1, job.duration), (-1, end)], Sense::Equal, 0);
        (end, 0)
    }

    fn at_least_zero(&mut self, var: Var) -> Var {
        if self.domain(var).min() >= 0 {
            return var;
        }
        let (zero, clipped) = (self.constant(0), self.new_integer(Domain::interval(0, self.domain(var).max().max(0))));
        self.maximum(TRUE, [(1, var), (1, zero)], (1, clipped));
        clipped
    }
}
