//! A shop's schedule as a disjunctive graph: an order of the tasks on each machine, with heads and tails.
//!
//! A task's *head* is its earliest start. Its *tail* is the longest path from its start to any deadline, less that
//! deadline. So their sum is how late the worst path through it is. A makespan is the case of one deadline.
//! The graph keeps a topological order, and after a move it recomputes only what lies behind or before the change.

use std::rc::Rc;

use arcwise_presolve::scheduling::Time;
use arcwise_search::Work;

use super::project::{AFTER, BEFORE, Project, Schedule, next_start};

/// Less than any head or tail, with room to add a path to it.
pub const NEVER: Time = Time::MIN / 4;

/// A task's neighbours on one side. A missing one is the task past the last, whose head and tail are [`NEVER`].
#[derive(Clone, Copy)]
struct Links {
    /// Its neighbour on its machine, and one by a precedence.
    machine: u32,
    job: u32,
    machine_lag: Time,
    job_lag: Time,
    /// The least head or tail that its own window allows.
    floor: Time,
    /// Whether it has further precedences on this side, or gaps in its starts.
    is_irregular: bool,
}

/// Where one mode of a task runs.
#[derive(Clone, Copy)]
pub struct Placement {
    pub option: usize,
    pub machine: Option<usize>,
    pub slot: usize,
    pub length: Time,
}

/// Gives a task an option, and a position among the other tasks on that option's machine.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub task: usize,
    pub option: usize,
    pub position: usize,
}

pub struct Graph {
    pub project: Rc<Project>,
    pub options: Vec<usize>,
    pub sequences: Vec<Vec<usize>>,
    pub placements: Vec<Placement>,
    /// For each task that has a choice to itself, where its options put it.
    own_placements: Vec<Vec<Placement>>,
    /// Each task's position in its sequence.
    pub positions: Vec<usize>,
    /// The heads and the tails.
    pub paths: [Vec<Time>; 2],
    links: [Vec<Links>; 2],
    /// The precedences that `links` has no room for.
    further: [Vec<Vec<(usize, Time)>>; 2],
    order: Vec<usize>,
    ranks: Vec<usize>,
    /// The greatest lateness among the tasks up to each rank.
    latenesses: Vec<Time>,
    /// A task that must start no later than this, besides what its window says.
    target: Option<(usize, Time)>,
    has_set_ups: bool,
    is_marked: Vec<bool>,
    marked: Vec<usize>,
    pub work: Work,
}

impl Graph {
    /// It is empty until a schedule is loaded.
    pub fn new(project: Rc<Project>) -> Graph {
        let tasks = project.tasks().len();
        let none = tasks as u32;
        let links = Links { machine: none, job: none, machine_lag: 0, job_lag: 0, floor: 0, is_irregular: false };
        let mut graph = Graph {
            own_placements: vec![Vec::new(); tasks],
            options: Vec::new(),
            sequences: vec![Vec::new(); project.scheduling.machines.len()],
            placements: vec![Placement { option: 0, machine: None, slot: 0, length: 0 }; tasks + 1],
            positions: vec![0; tasks],
            paths: [(); 2].map(|()| vec![NEVER; tasks + 1]),
            links: [(); 2].map(|()| vec![links; tasks + 1]),
            further: [(); 2].map(|()| vec![Vec::new(); tasks]),
            order: Vec::new(),
            ranks: vec![0; tasks],
            latenesses: vec![NEVER; tasks],
            target: None,
            has_set_ups: project.scheduling.machines.iter().any(|machine| machine.longest_set_up() > 0),
            is_marked: vec![false; tasks + 1],
            marked: Vec::new(),
            work: 0,
            project,
        };
        for &choice in &graph.project.flexible {
            if let [task] = graph.project.scheduling.choices[choice].tasks[..] {
                let options = &graph.project.options[choice];
                graph.own_placements[task] = options.iter().map(|&option| graph.placement(task, option)).collect();
            }
        }
        graph
    }

    /// Takes a schedule's options, and orders each machine's tasks by their starts, which may be any numbers.
    pub fn load(&mut self, schedule: &Schedule) {
        self.options.clone_from(&schedule.options);
        self.project.sort(&mut schedule.starts.clone(), BEFORE, &mut self.order);
        self.sequences.iter_mut().for_each(Vec::clear);
        for rank in 0..self.order.len() {
            let task = self.order[rank];
            (self.ranks[task], self.placements[task]) =
                (rank, self.placement(task, self.options[self.project.tasks()[task].choice]));
            self.link_job(task);
            self.enter(task, self.placements[task].machine.map_or(0, |machine| self.sequences[machine].len()));
        }
        self.refresh();
        self.work += 150 * self.order.len() as Work;
    }

    pub fn write(&mut self, schedule: &mut Schedule) {
        schedule.starts.clear();
        schedule.starts.extend(&self.paths[BEFORE][..self.none()]);
        schedule.options.clone_from(&self.options);
        self.work += self.none() as Work;
    }

    /// Gives a task a further deadline, in place of the last such.
    pub fn aim(&mut self, task: usize, deadline: Time) {
        self.target = Some((task, deadline));
        if !self.order.is_empty() {
            self.link_job(task);
            self.refresh();
        }
    }

    /// The number that stands for no task.
    #[inline]
    pub fn none(&self) -> usize {
        self.ranks.len()
    }

    #[inline]
    pub fn option(&self, task: usize) -> usize {
        self.placements[task].option
    }

    /// The other options that a task can take without moving any other task.
    #[inline]
    pub fn alternatives(&self, task: usize) -> impl Iterator<Item = Placement> {
        self.own_placements[task].iter().copied().filter(move |placement| placement.option != self.option(task))
    }

    #[inline]
    pub fn placement(&self, task: usize, option: usize) -> Placement {
        match self.project.tasks()[task].modes[option].machines.first() {
            Some(usage) => Placement { option, machine: Some(usage.resource), slot: usage.slot, length: usage.length },
            None => Placement { option, machine: None, slot: 0, length: 0 },
        }
    }

    #[inline]
    pub fn has_set_ups(&self) -> bool {
        self.has_set_ups
    }

    /// The least time between the starts of two neighbours on a machine.
    #[inline]
    pub fn lag(&self, before: Placement, after: Placement) -> Time {
        match before.machine.and(after.machine) {
            Some(machine) if self.has_set_ups => {
                before.length + self.project.scheduling.machines[machine].set_up(before.slot, after.slot)
            }
            _ => before.length,
        }
    }

    /// A task's neighbour on its machine.
    #[inline]
    pub fn neighbour(&self, task: usize, side: usize) -> usize {
        self.links[side][task].machine as usize
    }

    /// The tasks that precedences put on one side of a task, with their lags.
    #[inline]
    pub fn precedences(&self, task: usize, side: usize) -> impl Iterator<Item = (usize, Time)> {
        let Links { job, job_lag, is_irregular, .. } = self.links[side][task];
        let further = if is_irregular { &self.further[side][task][..] } else { &[] };
        (job as usize != self.none()).then_some((job as usize, job_lag)).into_iter().chain(further.iter().copied())
    }

    /// The head or tail that a task would have if it had its machine to itself.
    #[inline]
    pub fn job_path(&self, task: usize, side: usize) -> Time {
        let (links, paths) = (&self.links[side][task], &self.paths[side]);
        let path = links.floor.max(paths[links.job as usize] + links.job_lag);
        if links.is_irregular {
            self.precedences(task, side).map(|(it, lag)| paths[it] + lag).fold(path, Time::max)
        } else {
            path
        }
    }

    /// The least head or tail that a task's window allows under an option.
    #[inline]
    pub fn floor(&self, task: usize, option: usize, side: usize) -> Time {
        let starts = &self.project.tasks()[task].modes[option].starts;
        match self.target {
            _ if side == BEFORE => starts.min(),
            Some((target, deadline)) if target == task => -starts.max().min(deadline),
            _ => -starts.max(),
        }
    }

    /// The first time from this one on at which a task may start, if it is not before its window.
    #[inline]
    pub fn allowed(&self, task: usize, time: Time) -> Time {
        if self.links[BEFORE][task].is_irregular {
            next_start(self.project.mode(task, &self.options), time)
        } else {
            time
        }
    }

    /// False if no path leads from one task to the other. It counts on each lag being at least the task's length.
    #[inline]
    pub fn may_reach(&self, from: usize, to: usize) -> bool {
        let ([heads, tails], length) = (&self.paths, self.placements[from].length);
        from == to
            || self.ranks[from] < self.ranks[to]
                && heads[from] + length <= heads[to]
                && tails[from] >= length + tails[to]
    }

    /// By how much the worst deadline is missed. It is 0 or less if all are met.
    pub fn lateness(&self) -> Time {
        self.latenesses[self.none() - 1]
    }

    /// The same for any schedule.
    pub fn lateness_of(&self, Schedule { starts, options }: &Schedule) -> Time {
        let late = |task: usize| starts[task] + self.floor(task, options[self.project.tasks()[task].choice], AFTER);
        (0..self.none()).map(late).max().unwrap_or(0)
    }

    /// A task that misses its deadline by most.
    pub fn latest_task(&self) -> usize {
        self.order[self.latenesses.partition_point(|&lateness| lateness < self.lateness())]
    }

    /// The tasks that hold a task up most: one by a precedence and one on its machine, if they do.
    #[inline]
    pub fn blockers(&self, task: usize) -> [Option<usize>; 2] {
        let (links, heads) = (&self.links[BEFORE][task], &self.paths[BEFORE]);
        let by_machine = heads[links.machine as usize] + links.machine_lag;
        let ready = by_machine.max(self.job_path(task, BEFORE));
        let job = self.precedences(task, BEFORE).find(|&(other, lag)| heads[other] + lag == ready);
        [job.map(|(other, _)| other), (by_machine == ready).then_some(links.machine as usize)]
    }

    /// Makes a move and returns the one that undoes it, unless it would close a cycle. Without `tails`, only the heads
    /// are kept right.
    pub fn apply(&mut self, step: Move, tails: bool) -> Option<Move> {
        let (task, old_rank) = (step.task, self.ranks[step.task]);
        let undo = Move { task, option: self.option(task), position: self.positions[task] };
        self.relocate(step);
        let [before, after] = [BEFORE, AFTER].map(|side| self.ranks.get(self.neighbour(task, side)).copied());
        let (low, high) =
            (after.map_or(old_rank, |it| it.min(old_rank)), before.map_or(old_rank, |it| it.max(old_rank)));
        if high > old_rank && !self.reorder::<BEFORE>(task, high) || low < old_rank && !self.reorder::<AFTER>(task, low)
        {
            self.relocate(undo);
            return None;
        }
        self.update_heads(low);
        if tails {
            self.update_tails(high);
        }
        Some(undo)
    }

    fn relocate(&mut self, Move { task, option, position }: Move) {
        if let Some(machine) = self.placements[task].machine {
            self.sequences[machine].remove(self.positions[task]);
            self.number(machine, self.positions[task]);
            self.link_machine(self.neighbour(task, BEFORE), self.neighbour(task, AFTER));
        }
        if option != self.option(task) {
            let project = self.project.clone();
            self.options[project.tasks()[task].choice] = option;
            self.placements[task] = self.placement(task, option);
            let neighbours = project.neighbours(task, BEFORE).chain(project.neighbours(task, AFTER));
            neighbours.chain([task]).for_each(|other| self.link_job(other));
        }
        self.enter(task, position);
    }

    /// Puts a task on the machine of its placement.
    fn enter(&mut self, task: usize, position: usize) {
        let (mut before, mut after) = (self.none(), self.none());
        if let Some(machine) = self.placements[task].machine {
            let sequence = &mut self.sequences[machine];
            before = position.checked_sub(1).map_or(before, |at| sequence[at]);
            after = sequence.get(position).copied().unwrap_or(after);
            sequence.insert(position, task);
            self.number(machine, position);
        }
        self.link_machine(before, task);
        self.link_machine(task, after);
    }

    fn number(&mut self, machine: usize, first: usize) {
        let sequence = &self.sequences[machine];
        (first..sequence.len()).for_each(|position| self.positions[sequence[position]] = position);
        self.work += 30 + (sequence.len() - first) as Work;
    }

    fn link_machine(&mut self, before: usize, after: usize) {
        let lag = self.lag(self.placements[before], self.placements[after]);
        for (side, task, other) in [(AFTER, before, after), (BEFORE, after, before)] {
            (self.links[side][task].machine, self.links[side][task].machine_lag) = (other as u32, lag);
        }
    }

    /// Reads a task's window and precedences under the present options.
    fn link_job(&mut self, task: usize) {
        let (option, none) = (self.option(task), self.none());
        for side in [BEFORE, AFTER] {
            let floor = self.floor(task, option, side);
            let (links, further) = (&mut self.links[side][task], &mut self.further[side][task]);
            further.clear();
            further.extend(self.project.lags(task, option, side, &self.options));
            let (job, lag) = further.pop().unwrap_or((none, 0));
            let has_gaps = side == BEFORE && self.project.mode(task, &self.options).starts.has_holes();
            (links.job, links.job_lag, links.floor) = (job as u32, lag, floor);
            links.is_irregular = has_gaps || !further.is_empty();
            self.work += 20 + 5 * further.len() as Work;
        }
    }

    /// Moves a task in the topological order past its new neighbour on `SIDE`, which has rank `goal`, and takes along
    /// the tasks in between that depend on it. False, with nothing changed, if that neighbour is one of them.
    fn reorder<const SIDE: usize>(&mut self, task: usize, goal: usize) -> bool {
        let (first, count) = (self.ranks[task], self.ranks[task].abs_diff(goal));
        let rank_at = |step: usize| if SIDE == BEFORE { first + step } else { first - step };
        self.marked.clear();
        for step in 0..=count {
            let other = self.order[rank_at(step)];
            let depends = self.is_marked[self.neighbour(other, SIDE)]
                || self.precedences(other, SIDE).any(|(it, _)| self.is_marked[it]);
            if other == task || depends {
                self.is_marked[other] = true;
                self.marked.push(other);
            }
        }
        let is_acyclic = !self.is_marked[self.order[goal]];
        if is_acyclic {
            let mut filled = 0;
            for step in 0..=count {
                let other = self.order[rank_at(step)];
                self.order[rank_at(filled)] = other;
                filled += usize::from(!self.is_marked[other]);
            }
            (filled..).zip(&self.marked).for_each(|(step, &other)| self.order[rank_at(step)] = other);
            (0..=count).for_each(|step| self.ranks[self.order[rank_at(step)]] = rank_at(step));
        }
        self.marked.iter().for_each(|&other| self.is_marked[other] = false);
        self.work += 8 * count as Work;
        is_acyclic
    }

    fn refresh(&mut self) {
        self.update_heads(0);
        self.update_tails(self.none() - 1);
    }

    fn update_heads(&mut self, first: usize) {
        let mut lateness = first.checked_sub(1).map_or(NEVER, |rank| self.latenesses[rank]);
        let mut heads = std::mem::take(&mut self.paths[BEFORE]);
        for (&task, record) in self.order[first..].iter().zip(&mut self.latenesses[first..]) {
            let links = &self.links[BEFORE][task];
            let mut head = longest(links, &heads);
            if links.is_irregular {
                let further = &self.further[BEFORE][task];
                head = further.iter().map(|&(other, lag)| heads[other] + lag).fold(head, Time::max);
                head = next_start(self.project.mode(task, &self.options), head);
                self.work += 10 + further.len() as Work;
            }
            lateness = lateness.max(head + self.links[AFTER][task].floor);
            (heads[task], *record) = (head, lateness);
        }
        self.paths[BEFORE] = heads;
        self.work += 3 * (self.order.len() - first) as Work;
    }

    fn update_tails(&mut self, last: usize) {
        let tails = &mut self.paths[AFTER][..];
        for &task in self.order[..=last].iter().rev() {
            let links = &self.links[AFTER][task];
            let mut tail = longest(links, tails);
            if links.is_irregular {
                let further = &self.further[AFTER][task];
                tail = further.iter().map(|&(other, lag)| tails[other] + lag).fold(tail, Time::max);
                self.work += 5 + further.len() as Work;
            }
            tails[task] = tail;
        }
        self.work += 3 * last as Work;
    }
}

/// The longest path by way of a task's links on one side.
#[inline(always)]
fn longest(links: &Links, paths: &[Time]) -> Time {
    let by_job = paths[links.job as usize] + links.job_lag;
    links.floor.max(by_job).max(paths[links.machine as usize] + links.machine_lag)
}
