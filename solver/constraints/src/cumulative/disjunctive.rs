//! Tasks that never overlap: overload checking, edge finding and detectable precedences (Vilím, CPAIOR 2004), in
//! quadratic time and with windows for reasons (Vilím, CPAIOR 2005). They also rule out optional tasks (Vilím,
//! Barták and Čepek, Constraints 2005).

use arcwise_model::propagators::{Priority, Propagator};
use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Events, Outcome, Store};

use super::Task;
use super::window::Window;

pub struct Disjunctive {
    tasks: Vec<Task>,
    windows: Vec<Window>,
    /// Those of the tasks that are present.
    present: Vec<Window>,
}

/// The tasks of some set that are released at `from` or later, and the time before which they cannot all end.
#[derive(Clone, Copy)]
struct Block {
    from: Value,
    end: Value,
}

const NO_BLOCK: Block = Block { from: Value::MAX, end: Value::MIN };

impl Disjunctive {
    pub(super) fn new(tasks: &[Task]) -> Self {
        Disjunctive { tasks: tasks.to_vec(), windows: Vec::new(), present: Vec::new() }
    }

    /// The block that ends last if these tasks, in the order of their releases, each run as soon as they can.
    #[inline(always)]
    fn last_block<'w>(windows: impl Iterator<Item = &'w Window>) -> Block {
        windows.fold(NO_BLOCK, Block::then)
    }

    /// Fails if the tasks that are due by `deadline` cannot end by then. Any other task that does not fit among them
    /// goes after them all.
    fn find_edges(&self, deadline: Value, store: &mut Store) -> Outcome {
        let due = || self.present.iter().filter(|window| window.deadline <= deadline);
        let last = Self::last_block(due());
        if last.end > deadline {
            store.because(|store, reason| {
                let block = due().filter(|window| window.release >= last.from);
                block.for_each(|window| window.describe(Some(last.from), Some(last.end - 1), store, reason));
            });
            return store.fail();
        }
        // `before` is the last block of the due tasks that were passed, and `rest` the length of the others.
        let (mut before, mut rest) = (NO_BLOCK, due().map(|window| window.length).sum::<Value>());
        for window in self.windows.iter().take_while(|window| window.release < last.end) {
            let Block { from, end } = before.then(window);
            if window.deadline <= deadline && window.is_present() {
                (before, rest) = (Block { from, end }, rest - window.length);
            } else if end + rest > deadline {
                window.delay(last.end, store, |store, reason| {
                    window.describe(Some(from), None, store, reason);
                    for other in due() {
                        if let Some(start) = [from, last.from].into_iter().filter(|&at| at <= other.release).max() {
                            other.describe(Some(start), Some(end + rest - 1), store, reason);
                        }
                    }
                })?;
            }
        }
        Ok(())
    }

    /// A task goes after all those that have to start before it can end.
    fn follow_predecessors(&self, window: &Window, store: &mut Store) -> Outcome {
        let is_earlier =
            |other: &&Window| other.latest_start() < window.earliest_end() && !std::ptr::eq(*other, window);
        let last = Self::last_block(self.present.iter().filter(is_earlier));
        if last.end <= window.release {
            return Ok(());
        }
        window.delay(last.end, store, |store, reason| {
            let block = || self.present.iter().filter(is_earlier).filter(|other| other.release >= last.from);
            let latest = block().map(Window::latest_start).max().unwrap_or(0);
            window.describe(Some(latest + 1 - window.length), None, store, reason);
            block().for_each(|other| other.describe(Some(last.from), Some(latest + other.length), store, reason));
        })
    }
}

impl Block {
    #[inline(always)]
    fn then(self, window: &Window) -> Block {
        let from = if window.release > self.end { window.release } else { self.from };
        Block { from, end: self.end.max(window.release) + window.length }
    }
}

impl Propagator for Disjunctive {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        Window::subscriptions(&self.tasks)
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        for is_mirrored in [false, true] {
            Window::read(&self.tasks, is_mirrored, store, &mut self.windows);
            self.present.clear();
            self.present.extend(self.windows.iter().filter(|window| window.is_present()));
            store.work += (self.tasks.len() * (30 + 5 * self.present.len())) as u64;
            self.present.iter().try_for_each(|window| self.find_edges(window.deadline, store))?;
            let optional = self.windows.iter().filter(|window| !window.is_present());
            self.present.iter().chain(optional).try_for_each(|window| self.follow_predecessors(window, store))?;
        }
        Ok(())
    }

    fn priority(&self) -> Priority {
        Priority::Dear
    }
}
