//! The recognised structure with the indexes that every walk needs, and what a schedule of it is worth.

use arcwise_presolve::scheduling::{Mode, Precedence, Scheduling, Task, Time};
use arcwise_state::domain::Value;

use crate::random::Random;

pub struct Project {
    pub scheduling: Scheduling,
    /// For each task, the positions of the precedences that lead to it, and of those that leave it.
    arcs: [Vec<Vec<usize>>; 2],
    /// For each choice, the options that can be taken.
    pub options: Vec<Vec<usize>>,
    /// The choices with more than one of those.
    pub flexible: Vec<usize>,
    /// The tasks whose start has a cost.
    pub weighted: Vec<usize>,
    /// Whether no task needs more than one machine, from its start, and there is no other resource.
    pub is_shop: bool,
    /// Whether the cost, if there is one, only grows with the start of one task, as a makespan does.
    pub is_bottleneck: bool,
    /// Whether some choice between options binds several tasks.
    pub has_shared_choices: bool,
}

/// It keeps to precedences and resources, but a task may start later than it is allowed to.
#[derive(Clone, Default, PartialEq)]
pub struct Schedule {
    pub starts: Vec<Time>,
    /// One for each choice.
    pub options: Vec<usize>,
}

impl Schedule {
    /// The first and the last start.
    pub fn extent(&self) -> (Time, Time) {
        let (first, last) = (self.starts.iter().min(), self.starts.iter().max());
        first.zip(last).map_or((0, 0), |(&first, &last)| (first, last))
    }

    /// A copy in which each task is put off by up to this part of the extent. Its starts only give an order.
    pub fn blurred(&self, part: f64, random: &mut Random) -> Schedule {
        let (first, last) = self.extent();
        let blur = part * (last - first + 1) as f64;
        let starts = self.starts.iter().map(|start| start + (random.fraction() * blur) as Time).collect();
        Schedule { starts, options: self.options.clone() }
    }
}

/// Less is better, and any solution is better than what is none.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Score {
    /// By how much the tasks start too late, in all.
    pub lateness: Time,
    /// How far the other constraints are from holding.
    pub penalty: f64,
    pub cost: Value,
}

impl Score {
    pub const WORST: Score = Score { lateness: Time::MAX, penalty: f64::INFINITY, cost: Value::MAX };

    pub fn is_solution(&self) -> bool {
        self.lateness == 0 && self.penalty == 0.0
    }
}

/// The two ways along time. They index what a task has on either side.
pub const BEFORE: usize = 0;
pub const AFTER: usize = 1;

impl Project {
    pub fn new(scheduling: Scheduling) -> Project {
        let Scheduling { tasks, choices, precedences, .. } = &scheduling;
        let mut arcs = [vec![Vec::new(); tasks.len()], vec![Vec::new(); tasks.len()]];
        for (at, precedence) in precedences.iter().enumerate() {
            arcs[BEFORE][precedence.to].push(at);
            arcs[AFTER][precedence.from].push(at);
        }
        let options: Vec<Vec<usize>> = (0..choices.len()).map(|at| scheduling.possible_options(at).collect()).collect();
        let flexible: Vec<usize> = (0..choices.len()).filter(|&choice| options[choice].len() > 1).collect();
        let weighted: Vec<usize> = (0..tasks.len()).filter(|&task| tasks[task].weight != 0).collect();

        let is_plain = |mode: &Mode| mode.machines.len() <= 1 && mode.machines.iter().all(|usage| usage.offset == 0);
        let is_shop = scheduling.capacities.is_empty() && tasks.iter().flat_map(|task| &task.modes).all(is_plain);
        let is_free = |&choice: &usize| choices[choice].costs.windows(2).all(|pair| pair[0] == pair[1]);
        let is_bottleneck =
            weighted.len() <= 1 && tasks.iter().all(|it| it.weight >= 0) && flexible.iter().all(is_free);
        let has_shared_choices = flexible.iter().any(|&choice| choices[choice].tasks.len() > 1);
        Project { scheduling, arcs, options, flexible, weighted, is_shop, is_bottleneck, has_shared_choices }
    }

    #[inline]
    pub fn tasks(&self) -> &[Task] {
        &self.scheduling.tasks
    }

    #[inline]
    pub fn mode(&self, task: usize, options: &[usize]) -> &Mode {
        let task = &self.tasks()[task];
        &task.modes[options[task.choice]]
    }

    /// The tasks that precedences put on one side of a task that takes this option, each with its lag.
    #[inline]
    pub fn lags(
        &self,
        task: usize,
        option: usize,
        side: usize,
        options: &[usize],
    ) -> impl Iterator<Item = (usize, Time)> {
        self.arcs[side][task].iter().map(move |&at| {
            let precedence: &Precedence = &self.scheduling.precedences[at];
            let other = if side == BEFORE { precedence.from } else { precedence.to };
            let others = options[self.tasks()[other].choice];
            (other, if side == BEFORE { precedence.lag(others, option) } else { precedence.lag(option, others) })
        })
    }

    /// The tasks that precedences put on one side of a task.
    #[inline]
    pub fn neighbours(&self, task: usize, side: usize) -> impl ExactSizeIterator<Item = usize> {
        let precedences = self.arcs[side][task].iter().map(|&at| &self.scheduling.precedences[at]);
        precedences.map(move |precedence| if side == BEFORE { precedence.from } else { precedence.to })
    }

    /// Lists the tasks by ascending keys, but each after those that precedences put on one side of it. It raises the
    /// keys to match.
    pub fn sort(&self, keys: &mut [Time], side: usize, list: &mut Vec<usize>) {
        list.clear();
        list.extend(0..keys.len());
        if side == AFTER {
            list.reverse();
        }
        for &task in list.iter() {
            keys[task] = self.neighbours(task, side).map(|other| keys[other]).fold(keys[task], Time::max);
        }
        list.sort_by_key(|&task| keys[task]);
    }

    /// What the recognised structure alone makes of a schedule.
    pub fn score(&self, Schedule { starts, options }: &Schedule) -> Score {
        let late = |(task, start): (usize, &Time)| (start - self.mode(task, options).starts.max()).max(0);
        let lateness = starts.iter().enumerate().map(late).fold(0, Time::saturating_add);
        let timed = self.weighted.iter().map(|&task| self.tasks()[task].weight.saturating_mul(starts[task]));
        Score { lateness, penalty: 0.0, cost: timed.fold(self.untimed_cost(options), Value::saturating_add) }
    }

    /// The part of the cost that does not depend on the starts.
    pub fn untimed_cost(&self, options: &[usize]) -> Value {
        let costs = self.scheduling.choices.iter().zip(options).map(|(choice, &option)| choice.costs[option]);
        costs.fold(self.scheduling.constant, Value::saturating_add)
    }
}

/// The first start that a mode allows from this time on, or the time itself if it is too late for any.
#[inline]
pub fn next_start(mode: &Mode, time: Time) -> Time {
    let ranges = mode.starts.ranges();
    ranges.get(ranges.partition_point(|range| range.1 < time)).map_or(time, |range| range.0.max(time))
}

/// The last start that a mode allows up to this time, or the time itself if it is too early for any.
#[inline]
pub fn previous_start(mode: &Mode, time: Time) -> Time {
    let ranges = mode.starts.ranges();
    ranges[..ranges.partition_point(|range| range.0 <= time)].last().map_or(time, |range| range.1.min(time))
}
