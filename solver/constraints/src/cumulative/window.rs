//! A task as the rules on energy see it: at its least length and height, with time running either way.

use arcwise_model::Atom;
use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Events, Store};

use super::Task;

#[derive(Clone, Copy)]
pub struct Window {
    task: Task,
    /// Time runs backwards, so that a rule for starts works on ends.
    is_mirrored: bool,
    /// The earliest start and the latest end.
    pub release: Value,
    pub deadline: Value,
    pub length: Value,
    pub height: Value,
}

impl Window {
    /// Replaces `windows` by those of the tasks that are sure to take room, by ascending release.
    pub(super) fn read(tasks: &[Task], is_mirrored: bool, store: &Store, windows: &mut Vec<Window>) {
        windows.clear();
        for &task in tasks {
            let (length, height) = (store.min(task.length), store.min(task.height));
            let (first, last) = (store.min(task.start), store.max(task.start) + length);
            let (release, deadline) = if is_mirrored { (-last, -first) } else { (first, last) };
            if length > 0 && height > 0 {
                windows.push(Window { task, is_mirrored, release, deadline, length, height });
            }
        }
        windows.sort_by_key(|window| window.release);
    }

    /// The changes that narrow the window of some task.
    pub(super) fn subscriptions(tasks: &[Task]) -> Vec<(Var, Events)> {
        let of_task =
            |task: &Task| [(task.start, Events::BOUNDS), (task.length, Events::MIN), (task.height, Events::MIN)];
        tasks.iter().flat_map(of_task).collect()
    }

    pub fn earliest_end(&self) -> Value {
        self.release + self.length
    }

    pub fn latest_start(&self) -> Value {
        self.deadline - self.length
    }

    pub fn starts_from(&self, time: Value) -> Atom {
        if self.is_mirrored { self.task.start.at_most(-time - self.length) } else { self.task.start.at_least(time) }
    }

    pub fn ends_by(&self, time: Value) -> Atom {
        !self.starts_from(time - self.length + 1)
    }

    /// States the task's size, and that it starts from and ends by the times that are given.
    pub fn describe(&self, from: Option<Value>, by: Option<Value>, store: &Store, reason: &mut Vec<Atom>) {
        let size = [self.task.length.at_least(self.length), self.task.height.at_least(self.height)];
        reason.extend(size.into_iter().filter(|atom| store.universe(atom.var).min() < atom.value));
        reason.extend(from.map(|time| self.starts_from(time)));
        reason.extend(by.map(|time| self.ends_by(time)));
    }
}
