//! Cumulative: an order for tasks that exclude each other, and a sum of heights at each time or at each task's start.

use arcwise_model::encoding::{Encoder, FALSE, TRUE};
use arcwise_model::problem::Sense;
use arcwise_sat::Lit;
use arcwise_state::domain::{Domain, Value, Var};

use super::Task;

/// The load is summed at every time while there are at most so many times for each task. That propagates better.
const MAX_TIMES_PER_TASK: u64 = 40;

pub(super) fn encode(encoder: &mut Encoder, guard: Lit, tasks: &[Task], limit: Var) {
    if tasks.is_empty() || !encoder.cnf.affords((tasks.len() as u64).pow(2)) {
        return;
    }
    let limit = at_least_zero(encoder, limit);
    let capacity = encoder.domain(limit).max();
    let least_height = |task: &Task| encoder.domain(task.height).min().max(0);
    let mut heights: Vec<Value> = tasks.iter().map(least_height).collect();
    heights.sort_unstable();
    if heights.get(1).is_none_or(|second| heights[0] + second > capacity) {
        return one_at_a_time(encoder, guard, tasks, limit);
    }

    let first = tasks.iter().map(|task| encoder.domain(task.start).min()).min().unwrap_or(0);
    let last = tasks.iter().map(|task| encoder.domain(task.start).max()).max().unwrap_or(0);
    let is_narrow = tasks.iter().all(|task| encoder.is_narrow(task.start) && encoder.is_narrow(task.length));
    if is_narrow && last.abs_diff(first) <= MAX_TIMES_PER_TASK * tasks.len() as u64 {
        let ends: Vec<(Var, Value)> = tasks.iter().map(|task| end(encoder, task)).collect();
        for time in first..=last {
            limit_load(encoder, guard, tasks, limit, |encoder, index| {
                let (end, offset) = ends[index];
                [tasks[index].start.at_most(time), end.at_least(time + 1 - offset)].map(|atom| encoder.literal(atom))
            });
        }
    } else {
        for task in tasks {
            limit_load(encoder, guard, tasks, limit, |encoder, index| {
                let Task { start, length, .. } = tasks[index];
                if start == task.start {
                    return [TRUE, encoder.literal(length.at_least(1))];
                }
                let starts_later = encoder.condition(&[(1, task.start), (-1, start)], -1);
                [!starts_later, !encoder.condition(&[(1, start), (1, length), (-1, task.start)], 0)]
            });
        }
    }
}

/// No two tasks fit together.
fn one_at_a_time(encoder: &mut Encoder, guard: Lit, tasks: &[Task], limit: Var) {
    for (count, task) in tasks.iter().enumerate() {
        let runs = encoder.literal(task.length.at_least(1));
        let runs = encoder.cnf.and([guard, runs]);
        encoder.linear(runs, &[(1, task.height), (-1, limit)], Sense::AtMost, 0);
        for other in &tasks[..count] {
            let other_runs = encoder.literal(other.length.at_least(1));
            separate(encoder, [runs, other_runs], [(task.start, task.length), (other.start, other.length)]);
        }
    }
}

/// Where both conditions hold, one of two tasks, given by start and length, ends before the other starts.
fn separate(encoder: &mut Encoder, conditions: [Lit; 2], [a, b]: [(Var, Var); 2]) {
    if encoder.cnf.is_abandoned() {
        return;
    }
    let a_is_first = encoder.cnf.fresh();
    let b_is_first = if conditions == [TRUE; 2] { !a_is_first } else { encoder.cnf.fresh() };
    encoder.cnf.clause([!conditions[0], !conditions[1], a_is_first, b_is_first]);
    for (case, (start, length), (next, _)) in [(a_is_first, a, b), (b_is_first, b, a)] {
        encoder.linear(case, &[(1, start), (1, length), (-1, next)], Sense::AtMost, 0);
    }
}

/// Limits the heights of the tasks for which both literals hold.
fn limit_load(
    encoder: &mut Encoder,
    guard: Lit,
    tasks: &[Task],
    limit: Var,
    mut runs: impl FnMut(&mut Encoder, usize) -> [Lit; 2],
) {
    let mut terms = vec![(-1, limit)];
    for (index, task) in tasks.iter().enumerate() {
        if encoder.cnf.is_abandoned() {
            return;
        }
        let conditions = runs(encoder, index);
        let (runs, heights) = (encoder.cnf.and(conditions), encoder.domain(task.height).clone());
        if runs == FALSE {
            continue;
        }
        if heights.size() == 1 {
            terms.push((heights.min().max(0), encoder.indicator(runs)));
        } else {
            let loads = heights.within(0..=Value::MAX - 1).ranges().iter().copied().chain([(0, 0)]).collect::<Vec<_>>();
            let load = encoder.new_integer(Domain::from_ranges(loads));
            encoder.linear(runs, &[(1, task.height), (-1, load)], Sense::AtMost, 0);
            terms.push((1, load));
        }
    }
    encoder.linear(guard, &terms, Sense::AtMost, 0);
}

/// A variable and a constant whose sum is the task's end.
fn end(encoder: &mut Encoder, task: &Task) -> (Var, Value) {
    let (start, length) = (encoder.domain(task.start), encoder.domain(task.length));
    if length.size() == 1 {
        return (task.start, length.min());
    }
    let end = encoder.new_integer(Domain::interval(start.min() + length.min(), start.max() + length.max()));
    encoder.linear(TRUE, &[(1, task.start), (1, task.length), (-1, end)], Sense::Equal, 0);
    (end, 0)
}

fn at_least_zero(encoder: &mut Encoder, var: Var) -> Var {
    if encoder.domain(var).min() >= 0 {
        return var;
    }
    let (zero, clipped) =
        (encoder.constant(0), encoder.new_integer(Domain::interval(0, encoder.domain(var).max().max(0))));
    encoder.maximum(TRUE, [(1, var), (1, zero)], (1, clipped));
    clipped
}
