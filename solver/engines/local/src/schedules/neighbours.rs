//! The moves that can shorten a critical path, each with an estimate from heads and tails of the path it leaves.
//!
//! Within a *block*, a run of critical tasks on one machine, they are the N7 of Zhang, Li, Guan and Rao: an inner task
//! goes to either end, or an end task goes inside. A task may also go to the best place on another machine
//! (Mastrolilli and Gambardella).

use arcwise_presolve::scheduling::Time;
use arcwise_search::Work;

use super::graph::{Graph, Move, Placement};
use super::project::{AFTER, BEFORE, next_start};
use crate::random::Random;

/// No task passes more others in one move, because the estimates for a block take quadratic time.
const MAX_DISTANCE: usize = 48;

/// What the estimates need of one task in a block.
#[derive(Clone, Copy)]
struct Member {
    task: usize,
    placement: Placement,
    /// Its head and tail apart from its machine.
    head: Time,
    tail: Time,
}

#[derive(Default)]
pub struct Neighbours {
    /// A longest path, in order of time.
    pub path: Vec<usize>,
    block: Vec<Member>,
    pub work: Work,
}

impl Neighbours {
    /// Finds a longest path to a task, at random where there are several.
    pub fn trace(&mut self, graph: &Graph, last: usize, random: &mut Random) {
        let previous = |&task: &usize| match graph.blockers(task) {
            [Some(job), Some(machine)] => Some(if random.one_in(2) { job } else { machine }),
            [job, machine] => job.or(machine),
        };
        self.path.clear();
        self.path.extend(std::iter::successors(Some(last), previous));
        self.path.reverse();
        self.work += 15 * self.path.len() as Work;
    }

    /// Calls `visit` with each move within a block of the path, and its estimate.
    pub fn shifts(&mut self, graph: &Graph, mut visit: impl FnMut(Move, Time)) {
        let path = std::mem::take(&mut self.path);
        let is_busy = |task: &&usize| graph.placements[**task].machine.is_some();
        let (first_busy, last_busy) = (path.iter().find(is_busy), path.iter().rfind(is_busy));
        for tasks in path.chunk_by(|&a, &b| graph.neighbour(a, AFTER) == b).filter(|tasks| tasks.len() > 1) {
            self.block.clear();
            self.block.extend(tasks.iter().map(|&task| Member {
                task,
                placement: graph.placements[task],
                head: graph.job_path(task, BEFORE),
                tail: graph.job_path(task, AFTER),
            }));
            // In the path's first block, another task at the front is of no use unless it is ready sooner. The same
            // goes for the back of its last block.
            let (last, slack) = (tasks.len() - 1, |member: &Member| member.tail - member.placement.length);
            let is_plain = !graph.has_set_ups();
            let opens = !is_plain
                || Some(&tasks[0]) != first_busy
                || self.block.iter().any(|member| member.head < self.block[0].head);
            let closes = !is_plain
                || Some(&tasks[last]) != last_busy
                || self.block.iter().any(|member| slack(member) < slack(&self.block[last]));
            let mut offer = |from: usize, to: usize| {
                if from.abs_diff(to) <= MAX_DISTANCE && self.is_acyclic(graph, from, to) {
                    let (task, position) = (tasks[from], graph.positions[tasks[to]]);
                    visit(Move { task, option: graph.option(task), position }, self.estimate(graph, from, to));
                }
            };
            for inner in 0..=last {
                if opens && inner > 0 {
                    offer(inner, 0);
                    (inner > 1).then(|| offer(0, inner));
                }
                if closes && inner < last && (inner > 0 || !opens) {
                    offer(inner, last);
                    (inner + 1 < last).then(|| offer(last, inner));
                }
                // Set-up times also depend on the order within the block.
                if !is_plain && inner > 0 && inner + 1 < last {
                    offer(inner, inner + 1);
                }
            }
        }
        self.path = path;
    }

    /// Whether the block's task at one place can surely go to another without closing a cycle.
    fn is_acyclic(&self, graph: &Graph, from: usize, to: usize) -> bool {
        let (task, passed) = (self.block[from].task, self.block[to].task);
        match from < to {
            true => !graph.precedences(task, AFTER).any(|(next, _)| graph.may_reach(next, passed)),
            false => !graph.precedences(task, BEFORE).any(|(previous, _)| graph.may_reach(passed, previous)),
        }
    }

    /// The longest path through the tasks that a shift reorders, if all other heads and tails stay as they are.
    fn estimate(&mut self, graph: &Graph, from: usize, to: usize) -> Time {
        let (low, high) = (from.min(to), from.max(to));
        let (before, after) =
            (graph.neighbour(self.block[low].task, BEFORE), graph.neighbour(self.block[high].task, AFTER));
        let (mut head, mut placement, mut longest) = (graph.paths[BEFORE][before], graph.placements[before], Time::MIN);
        let mut append = |member: &Member| {
            head = graph.allowed(member.task, member.head.max(head + graph.lag(placement, member.placement)));
            (placement, longest) = (member.placement, longest.max(head + member.tail));
        };
        if from < to {
            self.block[low + 1..=high].iter().for_each(&mut append);
            append(&self.block[from]);
        } else {
            append(&self.block[from]);
            self.block[low..high].iter().for_each(append);
        }
        self.work += 40 + 3 * (high - low) as Work;
        longest.max(head + graph.lag(placement, graph.placements[after]) + graph.paths[AFTER][after])
    }

    /// The best move of a task to another option, with its estimate, unless that is sure to be above `limit`.
    pub fn reinsertion(
        &mut self,
        graph: &Graph,
        task: usize,
        placement: Placement,
        limit: Time,
    ) -> Option<(Move, Time)> {
        let option = placement.option;
        // 1. See how soon the task could start, and what would follow it, on a machine of its own.
        let [head, tail] = [BEFORE, AFTER].map(|side| {
            let paths =
                graph.project.lags(task, option, side, &graph.options).map(|(it, lag)| graph.paths[side][it] + lag);
            paths.fold(graph.floor(task, option, side), Time::max)
        });
        self.work += 45;
        (head + tail <= limit).then_some(())?;
        let [heads, tails] = &graph.paths;
        let Some(machine) = placement.machine else { return Some((Move { task, option, position: 0 }, head + tail)) };
        let (sequence, mode) = (&graph.sequences[machine], &graph.project.tasks()[task].modes[option]);
        let between = |before: usize, after: usize| {
            let head = next_start(mode, head.max(heads[before] + graph.lag(graph.placements[before], placement)));
            head + tail.max(graph.lag(placement, graph.placements[after]) + tails[after])
        };
        if placement.machine == graph.placements[task].machine {
            let estimate = between(graph.neighbour(task, BEFORE), graph.neighbour(task, AFTER));
            return Some((Move { task, option, position: graph.positions[task] }, estimate));
        }

        // 2. It must follow the tasks that may lead to it, and precede those that it may lead to. Try the places
        // between them.
        let done = sequence.partition_point(|&other| heads[other] + graph.placements[other].length <= head);
        let urgent = sequence.partition_point(|&other| tails[other] + placement.length > tail);
        let at = |position: usize| sequence.get(position).copied().unwrap_or(graph.none());
        let estimate = |position: usize| (between(at(position.wrapping_sub(1)), at(position)), position);
        let (estimate, position) = (done.min(urgent)..=done.max(urgent)).map(estimate).min()?;
        self.work += 90 + 12 * done.abs_diff(urgent) as Work;
        Some((Move { task, option, position }, estimate))
    }
}
