//! A task as the rules on energy see it: at its least length and height, with time running either way.
//!
//! A task whose length or height may still be 0 is *optional*. It has the size that it would take if it were present,
//! and loads no resource. Its start may serve other resources, so a rule never moves it, but rules the task out.

use arcwise_model::Atom;
use arcwise_state::domain::{Domain, Value, Var};
use arcwise_state::store::{Events, Outcome, Store};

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
    /// What would make an optional task present.
    pub presence: Option<Atom>,
}

/// The least value above 0 in a domain that has one.
pub(super) fn least_positive(domain: &Domain) -> Value {
    domain.ranges().iter().find(|range| range.1 > 0).map_or(1, |range| range.0.max(1))
}

impl Window {
    /// `None` if the task takes no room, or both its length and its height are in doubt.
    #[inline]
    pub(super) fn of(task: Task, is_mirrored: bool, store: &Store) -> Option<Window> {
        let presence = |var: Var| {
            let atom = (store.max(var) > 0).then(|| var.at_least(least_positive(store.universe(var))))?;
            Some((atom.value, Some(atom)))
        };
        let (length, height, presence) = match (store.min(task.length), store.min(task.height)) {
            (length @ 1.., height @ 1..) => (length, height, None),
            (length @ 1.., _) => presence(task.height).map(|(height, atom)| (length, height, atom))?,
            (_, height @ 1..) => presence(task.length).map(|(length, atom)| (length, height, atom))?,
            _ => return None,
        };
        let (first, last) = (store.min(task.start), store.max(task.start) + length);
        let (release, deadline) = if is_mirrored { (-last, -first) } else { (first, last) };
        Some(Window { task, is_mirrored, release, deadline, length, height, presence })
    }

    /// Replaces `windows` by those of the tasks, by ascending release.
    pub(super) fn read(tasks: &[Task], is_mirrored: bool, store: &Store, windows: &mut Vec<Window>) {
        windows.clear();
        windows.extend(tasks.iter().filter_map(|&task| Window::of(task, is_mirrored, store)));
        windows.sort_by_key(|window| window.release);
    }

    /// The changes that narrow the window of some task.
    pub(super) fn subscriptions(tasks: &[Task]) -> Vec<(Var, Events)> {
        let of_task =
            |task: &Task| [(task.start, Events::BOUNDS), (task.length, Events::MIN), (task.height, Events::MIN)];
        tasks.iter().flat_map(of_task).collect()
    }

    pub fn is_present(&self) -> bool {
        self.presence.is_none()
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

    /// Makes the task start from a time on, or rules it out if it is optional and cannot.
    #[inline]
    pub fn delay(&self, time: Value, store: &mut Store, why: impl FnOnce(&Store, &mut Vec<Atom>)) -> Outcome {
        let atom = self.presence.map_or(self.starts_from(time), |presence| !presence);
        if !self.is_present() && time <= self.latest_start() || store.truth(atom) == Some(true) {
            return Ok(());
        }
        store.because(|store, reason| {
            why(store, reason);
            reason.extend(self.presence.map(|_| !self.starts_from(time)));
        });
        store.apply(atom)
    }

    /// States the task's size but for its presence, and that it starts from and ends by the times that are given.
    pub fn describe(&self, from: Option<Value>, by: Option<Value>, store: &Store, reason: &mut Vec<Atom>) {
        let size = [self.task.length.at_least(self.length), self.task.height.at_least(self.height)];
        let is_news = |&atom: &Atom| store.universe(atom.var).min() < atom.value && Some(atom) != self.presence;
        reason.extend(size.into_iter().filter(is_news));
        reason.extend(from.map(|time| self.starts_from(time)));
        reason.extend(by.map(|time| self.ends_by(time)));
    }
}
