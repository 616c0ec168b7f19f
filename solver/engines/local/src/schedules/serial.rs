//! The serial scheme, which turns a list of tasks into a schedule: each goes to the first time at which it fits.
//!
//! It also runs backwards, on resources whose time is mirrored. Packing a schedule to the right and then to the left
//! again is *justification* (Valls, Ballestín and Quintanilla), which closes gaps that no single pass would.

use std::rc::Rc;

use arcwise_presolve::scheduling::{Mode, Time, Usage};
use arcwise_search::Work;
use arcwise_state::domain::Value;

use super::agenda::{Agenda, Booking};
use super::profile::Profile;
use super::project::{AFTER, BEFORE, Project, Schedule, next_start, previous_start};

/// What a mode takes from the resources of one profile.
#[derive(Clone, Copy)]
struct Demand {
    profile: usize,
    offset: Time,
    length: Time,
    need: u64,
}

/// Where a cumulative resource is kept.
struct Lane {
    profile: usize,
    shift: u32,
    capacity: Value,
}

/// What the scheme keeps of one mode.
struct Shape {
    demands: Vec<Demand>,
    length: Time,
    /// Whether one search for room settles its start, with no second resource or gap in its starts to upset it.
    is_simple: bool,
}

pub struct Serial {
    project: Rc<Project>,
    /// For each task, for each option.
    shapes: Vec<Vec<Shape>>,
    profiles: Vec<Profile>,
    agendas: Vec<Agenda>,
    list: Vec<usize>,
    keys: Vec<Time>,
    work: Work,
}

impl Serial {
    pub fn new(project: Rc<Project>) -> Serial {
        let (mut profiles, mut lanes) = (Vec::<Profile>::new(), Vec::new());
        for &capacity in &project.scheduling.capacities {
            let shift = profiles.last_mut().and_then(|last| last.add_lane(capacity as u64)).or_else(|| {
                profiles.push(Profile::default());
                profiles.last_mut()?.add_lane(capacity as u64)
            });
            let shift = shift.expect("an empty word has room for any capacity");
            lanes.push(Lane { profile: profiles.len() - 1, shift, capacity });
        }
        let shapes =
            project.tasks().iter().map(|task| task.modes.iter().map(|it| shape(it, &lanes)).collect()).collect();
        let agendas = project.scheduling.machines.iter().map(|machine| Agenda::new(machine.longest_set_up())).collect();
        Serial { project, shapes, profiles, agendas, list: Vec::new(), keys: Vec::new(), work: 0 }
    }

    pub fn take_work(&mut self) -> Work {
        std::mem::take(&mut self.work)
    }

    /// A first schedule. The task with the least time to spare goes first, in the mode that lets it end earliest.
    pub fn dispatch(&mut self) -> Schedule {
        // 1. Find the latest start of each task, with short modes and without resources. Those that have a cost, such
        // as tardinesses, all get the same grace.
        let project = self.project.clone();
        let shortest = |(choice, options): (usize, &Vec<usize>)| {
            let tasks = &project.scheduling.choices[choice].tasks;
            let length = |&option: &usize| tasks.iter().map(|&task| self.shapes[task][option].length).sum::<Time>();
            options.iter().copied().min_by_key(length).unwrap_or(0)
        };
        let options = project.options.iter().enumerate().map(shortest).collect();
        let mut schedule = Schedule { starts: vec![0; project.tasks().len()], options };
        let window = |task: usize, schedule: &Schedule| project.mode(task, &schedule.options).starts.bounds();
        let grace = project.weighted.iter().map(|&task| window(task, &schedule)).map(|(min, max)| max - min).min();
        for task in (0..project.tasks().len()).rev() {
            let limit = grace
                .filter(|_| project.tasks()[task].weight > 0)
                .map_or(Time::MAX, |it| window(task, &schedule).0 + it);
            schedule.starts[task] = self.ready::<AFTER>(task, self.option(task, &schedule), &schedule, limit);
        }

        // 2. Place the tasks in that order. The first task of a choice decides it.
        self.keys.clone_from(&schedule.starts);
        self.start_pass::<BEFORE>();
        let mut is_decided: Vec<bool> = project.options.iter().map(|options| options.len() == 1).collect();
        for at in 0..self.list.len() {
            let (task, choice) = (self.list[at], project.tasks()[self.list[at]].choice);
            if !std::mem::replace(&mut is_decided[choice], true) {
                let options = project.options[choice].iter().copied();
                schedule.options[choice] = options.min_by_key(|&it| self.outlook(task, it, &schedule)).unwrap_or(0);
            }
            self.place::<BEFORE>(task, &mut schedule, Time::MIN);
        }
        schedule
    }

    /// How late a task would be in this mode, and when it would let its successors start.
    fn outlook(&mut self, task: usize, option: usize, schedule: &Schedule) -> (Time, Time) {
        let start = self.fit::<BEFORE>(task, option, self.ready::<BEFORE>(task, option, schedule, Time::MIN));
        let lags = self.project.lags(task, option, AFTER, &schedule.options).map(|(_, lag)| lag);
        let late = (start - self.project.tasks()[task].modes[option].starts.max()).max(0);
        (late, start + lags.fold(self.shapes[task][option].length, Time::max))
    }

    /// Starts each task as early as it can, in the order in which they start now.
    pub fn pack_left(&mut self, schedule: &mut Schedule) {
        self.keys.clone_from(&schedule.starts);
        self.start_pass::<BEFORE>();
        for at in 0..self.list.len() {
            self.place::<BEFORE>(self.list[at], schedule, Time::MIN);
        }
    }

    /// Starts each task as late as it can, in the order in which they end now, last first. No task ends after the
    /// last does now, and none whose start has a cost is put off. Tasks may come to start too early.
    pub fn pack_right(&mut self, schedule: &mut Schedule) {
        let mut keys = std::mem::take(&mut self.keys);
        keys.clear();
        keys.extend((0..self.shapes.len()).map(|task| -schedule.starts[task] - self.length(task, schedule)));
        let horizon = -keys.iter().copied().min().unwrap_or(0);
        self.keys = keys;
        self.start_pass::<AFTER>();
        for at in 0..self.list.len() {
            let task = self.list[at];
            let is_held = self.project.tasks()[task].weight > 0;
            let limit = if is_held { schedule.starts[task] } else { horizon - self.length(task, schedule) };
            self.place::<AFTER>(task, schedule, limit);
        }
    }

    fn option(&self, task: usize, schedule: &Schedule) -> usize {
        schedule.options[self.project.tasks()[task].choice]
    }

    fn length(&self, task: usize, schedule: &Schedule) -> Time {
        self.shapes[task][self.option(task, schedule)].length
    }

    /// Empties the resources, and lists the tasks by their keys. `SIDE` is where the tasks go that are placed first.
    fn start_pass<const SIDE: usize>(&mut self) {
        self.profiles.iter_mut().for_each(Profile::clear);
        self.agendas.iter_mut().for_each(Agenda::clear);
        // A task with a constant origin has nowhere else to go.
        let fixed = self.project.tasks().iter().zip(&mut self.keys).filter(|(task, _)| task.times.is_empty());
        fixed.for_each(|(_, key)| *key = Time::MIN);
        self.project.sort(&mut self.keys, SIDE, &mut self.list);
        self.work += (50 * self.list.len() + 8 * self.project.scheduling.precedences.len()) as Work;
    }

    /// The start nearest to one side that a limit, the mode and the precedences on that side allow.
    #[inline]
    fn ready<const SIDE: usize>(&self, task: usize, option: usize, schedule: &Schedule, limit: Time) -> Time {
        let (mode, lags) =
            (&self.project.tasks()[task].modes[option], self.project.lags(task, option, SIDE, &schedule.options));
        match SIDE {
            BEFORE => next_start(mode, lags.map(|(other, lag)| schedule.starts[other] + lag).fold(limit, Time::max)),
            _ => previous_start(mode, lags.map(|(other, lag)| schedule.starts[other] - lag).fold(limit, Time::min)),
        }
    }

    /// The nearest start, from `ready` on and away from one side, at which all its resources have room.
    #[inline]
    fn fit<const SIDE: usize>(&mut self, task: usize, option: usize, ready: Time) -> Time {
        let (mode, shape) = (&self.project.tasks()[task].modes[option], &self.shapes[task][option]);
        let (sign, mut start) = (if SIDE == BEFORE { 1 } else { -1 }, ready);
        loop {
            let before = start;
            for &Demand { profile, offset, length, need } in &shape.demands {
                let from = mirrored::<SIDE>(start + offset, length);
                start += sign * (self.profiles[profile].first_fit(from, length, need, &mut self.work) - from);
            }
            for usage in &mode.machines {
                let (machine, wanted) =
                    (&self.project.scheduling.machines[usage.resource], booking::<SIDE>(start, usage));
                let set_up = |a, b| if SIDE == BEFORE { machine.set_up(a, b) } else { machine.set_up(b, a) };
                start += sign * (self.agendas[usage.resource].first_fit(wanted, set_up, &mut self.work) - wanted.start);
            }
            if start == before || shape.is_simple {
                return start;
            }
            start = if SIDE == BEFORE { next_start(mode, start) } else { previous_start(mode, start) };
        }
    }

    #[inline]
    fn place<const SIDE: usize>(&mut self, task: usize, schedule: &mut Schedule, limit: Time) {
        let option = self.option(task, schedule);
        let start = self.fit::<SIDE>(task, option, self.ready::<SIDE>(task, option, schedule, limit));
        for &Demand { profile, offset, length, need } in &self.shapes[task][option].demands {
            self.profiles[profile].take(mirrored::<SIDE>(start + offset, length), length, need, &mut self.work);
        }
        for usage in &self.project.tasks()[task].modes[option].machines {
            self.agendas[usage.resource].book(booking::<SIDE>(start, usage), &mut self.work);
        }
        schedule.starts[task] = start;
    }
}

/// Where a stretch begins on the resources, whose time runs backwards in a pass from the right.
#[inline]
fn mirrored<const SIDE: usize>(start: Time, length: Time) -> Time {
    if SIDE == BEFORE { start } else { -start - length }
}

#[inline]
fn booking<const SIDE: usize>(start: Time, usage: &Usage) -> Booking {
    let start = mirrored::<SIDE>(start + usage.offset, usage.length);
    Booking { start, end: start + usage.length, slot: usage.slot }
}

/// Where a mode's own usages overlap, their needs add up. No need is above the capacity, so that each fits somewhere.
fn shape(mode: &Mode, lanes: &[Lane]) -> Shape {
    let mut demands = Vec::new();
    for usages in mode.resources.chunk_by(|a, b| lanes[a.resource].profile == lanes[b.resource].profile) {
        let mut times: Vec<Time> =
            usages.iter().flat_map(|usage| [usage.offset, usage.offset + usage.length]).collect();
        times.sort_unstable();
        times.dedup();
        for pair in times.windows(2) {
            let need = |own: &[Usage]| {
                let running = own.iter().filter(|usage| (usage.offset..usage.offset + usage.length).contains(&pair[0]));
                let Lane { shift, capacity, .. } = lanes[own[0].resource];
                (running.map(|usage| usage.height).fold(0, Value::saturating_add).min(capacity) as u64) << shift
            };
            let (profile, need) =
                (lanes[usages[0].resource].profile, usages.chunk_by(|a, b| a.resource == b.resource).map(need).sum());
            demands.push(Demand { profile, offset: pair[0], length: pair[1] - pair[0], need });
        }
    }
    let is_simple = demands.len() == 1 && mode.machines.is_empty() && !mode.starts.has_holes();
    Shape { demands, length: mode.length(), is_simple }
}
