//! Compiles cumulative: an order for each two tasks that cannot overlap, and rules for the load.

use std::cmp::Reverse;

use arcwise_interface::Technique;
use arcwise_model::problem::{Sense, Sum};
use arcwise_model::{Atom, Builder, Guard};
use arcwise_state::domain::{Value, Var};

use super::window::least_positive;
use super::{Cumulative, Task, arguments};

/// The most pairs of one constraint to order. Orders give search its best decisions, but each moved bound visits
/// all those of its task.
const MAX_PAIRS: u64 = 20_000;

/// The memory of one order in all engines.
const PAIR_BYTES: u64 = 1500;

/// The most tasks to reason on by energy, which takes quadratic time.
const MAX_TASKS_FOR_ENERGY: usize = 1000;

pub(super) fn compile(builder: &mut Builder, mut tasks: Vec<Task>, limit: Var, guard: Guard) {
    // 1. Post what each task asks by itself, and keep those that may take room, the tallest first.
    for task in &tasks {
        builder.clause([task.length.at_least(0)], guard);
        builder.clause([task.height.at_least(0)], guard);
        builder.clause([task.length.at_most(0), limit.at_least(0)], guard);
    }
    tasks.retain(|task| builder.domain(task.length).max() > 0 && builder.domain(task.height).max() > 0);
    tasks.sort_by_key(|task| Reverse(least_height(builder, task)));

    // 2. Order the pairs that cannot overlap. A task clashes with the tallest few, and the first `tall` tasks all
    // clash with each other.
    let capacity = builder.domain(limit).max();
    let rivals = |at: usize| {
        tasks[..at].partition_point(|other| least_height(builder, other) + least_height(builder, &tasks[at]) > capacity)
    };
    let rivals: Vec<usize> = (0..tasks.len()).map(rivals).collect();
    let tall = (0..tasks.len()).take_while(|&at| rivals[at] == at).count();
    let pairs: u64 = rivals.iter().map(|&count| count as u64).sum();
    let is_ordered = builder.uses(Technique::Orders) && pairs <= MAX_PAIRS.min(builder.memory / PAIR_BYTES);
    if is_ordered {
        builder.memory -= pairs * PAIR_BYTES;
        for (&task, &count) in tasks.iter().zip(&rivals) {
            tasks[..count].iter().for_each(|&other| keep_apart(builder, other, task, guard));
        }
    }

    // 3. Add the reasoning on energy, and the timetable unless the orders say it all.
    if builder.uses(Technique::Energy) && tasks.len() <= MAX_TASKS_FOR_ENERGY {
        if tall > 2 {
            builder.global(Cumulative::Disjunctive, arguments(limit, &tasks[..tall]), guard);
        }
        if tall < tasks.len() && is_energy_bounded(builder, &tasks, limit) {
            builder.global(Cumulative::Energy, arguments(limit, &tasks), guard);
        }
    }
    let room = builder.domain(limit).min();
    if !(is_ordered && tall == tasks.len() && tasks.iter().all(|task| builder.domain(task.height).max() <= room)) {
        builder.global(Cumulative::Timetable, arguments(limit, &tasks), guard);
    }
}

/// The least height of a task that takes any room.
fn least_height(builder: &Builder, task: &Task) -> Value {
    least_positive(builder.domain(task.height))
}

/// Whether any height times any span of time fits a sum.
fn is_energy_bounded(builder: &Builder, tasks: &[Task], limit: Var) -> bool {
    let magnitude = |var: Var| i128::from(builder.domain(var).max().max(-builder.domain(var).min()));
    let horizon = tasks.iter().map(|task| magnitude(task.start) + magnitude(task.length)).max().unwrap_or(0);
    let height = tasks.iter().map(|task| magnitude(task.height)).sum::<i128>() + magnitude(limit);
    2 * horizon * height <= Sum::LIMIT
}

/// One task ends before the other starts, unless one of them takes no room.
fn keep_apart(builder: &mut Builder, a: Task, b: Task, guard: Guard) {
    let [a, b] = if a.start <= b.start { [a, b] } else { [b, a] };
    let is_before = |a: Task, b: Task| {
        builder.domain(a.start).max() + builder.domain(a.length).max() <= builder.domain(b.start).min()
    };
    if is_before(a, b) || is_before(b, a) {
        return;
    }
    let empty = [a.length, a.height, b.length, b.height].map(|var| var.at_most(0));
    if guard.is_some() || empty.iter().any(|&atom| builder.domain(atom.var).decides(atom) != Some(false)) {
        let [first, second] = [builder.new_boolean(), builder.new_boolean()];
        precede(builder, a, b, first);
        precede(builder, b, a, second);
        builder.clause([first, second].into_iter().chain(empty), guard);
    } else if builder.ordered.insert([a.start, a.length, b.start, b.length]) {
        let first = builder.new_boolean();
        precede(builder, a, b, first);
        precede(builder, b, a, !first);
    }
}

fn precede(builder: &mut Builder, earlier: Task, later: Task, guard: Atom) {
    let terms = vec![(1, earlier.start), (1, earlier.length), (-1, later.start)];
    let linear = builder.normalised(terms, Sense::AtMost, 0);
    builder.linear(linear, Some(guard));
}
