//! cumulative by timetabling: the parts of tasks that must run make a profile, which pushes the others
//! aside, and rules out optional tasks that it has no room for. Reasons name as short a time as they can (Schutt
//! et al., Constraints 2011).

use arcwise_model::Atom;
use arcwise_model::propagators::{Priority, Propagator};
use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Events, Outcome, Store};

use super::Task;
use super::window::Window;

pub struct Timetable {
    tasks: Vec<Task>,
    limit: Var,
    parts: Vec<Part>,
    steps: Vec<(Value, Value)>,
    profile: Vec<Part>,
}

/// A load from `start` until before `end`.
#[derive(Clone, Copy)]
struct Part {
    start: Value,
    end: Value,
    height: Value,
}

impl Timetable {
    pub(super) fn new(tasks: &[Task], limit: Var) -> Self {
        Timetable { tasks: tasks.to_vec(), limit, parts: Vec::new(), steps: Vec::new(), profile: Vec::new() }
    }

    fn build_profile(&mut self, store: &Store) {
        self.parts.clear();
        self.parts.extend(self.tasks.iter().map(|task| Part {
            start: store.max(task.start),
            end: store.min(task.start) + store.min(task.length),
            height: store.min(task.height),
        }));
        self.steps.clear();
        for part in self.parts.iter().filter(|part| part.start < part.end && part.height > 0) {
            self.steps.extend([(part.start, part.height), (part.end, -part.height)]);
        }
        self.steps.sort_unstable();
        self.profile.clear();
        let mut height = 0;
        for pair in self.steps.windows(2) {
            height += pair[0].1;
            if pair[0].0 < pair[1].0 && height > 0 {
                self.profile.push(Part { start: pair[0].0, end: pair[1].0, height });
            }
        }
    }

    /// States that tasks other than `skipped` load all of `first..=last` by more than `room`.
    fn overload(
        &self,
        store: &Store,
        (first, last): (Value, Value),
        mut room: Value,
        skipped: Option<usize>,
        reason: &mut Vec<Atom>,
    ) {
        for (at, (task, part)) in self.tasks.iter().zip(&self.parts).enumerate() {
            if room >= 0 && Some(at) != skipped && part.start <= first && last < part.end && part.height > 0 {
                let length = store.min(task.length);
                reason.extend([task.start.at_most(first), task.start.at_least(last - length + 1)]);
                reason.extend([task.length.at_least(length), task.height.at_least(part.height)]);
                room -= part.height;
            }
        }
    }

    /// Moves a task's start away from both ends of its window while it would overlap too high a load.
    fn push(&self, store: &mut Store, at: usize) -> Outcome {
        let (task, own) = (self.tasks[at], self.parts[at]);
        let (length, limit) = (store.min(task.length), store.max(self.limit).max(0));
        let room = limit - own.height;
        let blocks = |load: &&Part| load.height > room && !(own.start <= load.start && load.end <= own.end);
        let because = |store: &mut Store, times: (Value, Value), start: Atom| {
            store.because(|store, reason| {
                reason.extend([
                    start,
                    task.length.at_least(length),
                    task.height.at_least(own.height),
                    self.limit.at_most(limit),
                ]);
                self.overload(store, times, room, Some(at), reason);
            });
        };
        if length <= 0 || own.height <= 0 {
            return Ok(());
        } else if room < 0 {
            because(store, (own.start, own.start), task.length.at_least(length));
            return store.fail();
        } else if store.is_fixed(task.start) {
            return Ok(());
        }
        let (earliest, latest) = (store.min(task.start), store.max(task.start) + length);
        let window = &self.profile[self.profile.partition_point(|load| load.end <= earliest)
            ..self.profile.partition_point(|load| load.start < latest)];
        for load in window.iter().filter(blocks) {
            if store.min(task.start) < load.end && load.start < store.min(task.start) + length {
                let first = load.end.min(store.min(task.start) + length) - 1;
                because(store, (first, load.end - 1), task.start.at_least(first - length + 1));
                store.set_min(task.start, load.end)?;
            }
        }
        for load in window.iter().rev().filter(blocks) {
            if store.max(task.start) < load.end && load.start < store.max(task.start) + length {
                let last = load.start.max(store.max(task.start));
                because(store, (load.start, last), task.start.at_most(last));
                store.set_max(task.start, load.start - length)?;
            }
        }
        Ok(())
    }

    /// Rules out an optional task if the profile has no room for it anywhere in its window.
    fn rule_out(&self, store: &mut Store, window: Window) -> Outcome {
        let limit = store.max(self.limit).max(0);
        let room = limit - window.height;
        // Each load that is in the way of the earliest start left, and the part of it that says so.
        let obstacles = || {
            let loads = &self.profile[self.profile.partition_point(|load| load.end <= window.release)..];
            loads.iter().filter(|load| load.height > room).scan(window.release, |start, load| {
                let end = *start + window.length;
                (*start <= window.latest_start() && load.start < end).then_some(())?;
                *start = load.end;
                Some((load.end.min(end) - 1, load.end - 1))
            })
        };
        let Some((_, last)) = obstacles().last() else { return Ok(()) };
        window.delay(last + 1, store, |store, reason| {
            window.describe(Some(window.release), None, store, reason);
            reason.push(self.limit.at_most(limit));
            obstacles().for_each(|times| self.overload(store, times, room, None, reason));
        })
    }
}

impl Propagator for Timetable {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        let of_task =
            |task: &Task| [(task.start, Events::BOUNDS), (task.length, Events::MIN), (task.height, Events::MIN)];
        self.tasks.iter().flat_map(of_task).chain([(self.limit, Events::MAX)]).collect()
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        self.build_profile(store);
        store.work += self.tasks.len() as u64 * (20 + self.profile.len() as u64);
        if let Some(peak) = self.profile.iter().max_by_key(|load| load.height) {
            let needed = peak.height.min(store.max(self.limit).max(0) + 1);
            if needed > store.min(self.limit) {
                let time = peak.start + (peak.end - peak.start) / 2;
                store.because(|store, reason| self.overload(store, (time, time), needed - 1, None, reason));
                store.set_min(self.limit, needed)?;
            }
        }
        let spare = store.max(self.limit).max(0) - self.profile.iter().map(|load| load.height).max().unwrap_or(0);
        for (at, &task) in self.tasks.iter().enumerate() {
            match Window::of(task, false, store).filter(|window| window.height > spare) {
                Some(window) if window.is_present() => self.push(store, at)?,
                Some(window) => self.rule_out(store, window)?,
                None => {}
            }
        }
        Ok(())
    }

    fn priority(&self) -> Priority {
        Priority::Dear
    }
}
