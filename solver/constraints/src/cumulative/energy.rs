//! cumulative by energy: overload checking and time-table edge finding, in quadratic time (Schutt, Feydy and Stuckey,
//! CPAIOR 2013). A span of time holds the parts of tasks that must run in it, and the tasks that lie within it.

use arcwise_model::Atom;
use arcwise_model::propagators::{Priority, Propagator};
use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Events, Outcome, Store};

use super::Task;
use super::window::Window;

pub struct Energy {
    tasks: Vec<Task>,
    limit: Var,
    windows: Vec<Window>,
    /// The energy of all compulsory parts before each release.
    compulsory: Vec<Value>,
}

/// From the first time until before the second.
type Span = (Value, Value);

fn overlap(a: Span, b: Span) -> Value {
    (a.1.min(b.1) - a.0.max(b.0)).max(0)
}

/// The time for which a task runs in a span if it starts first, and if it starts last.
fn overlaps(window: &Window, span: Span) -> (Value, Value) {
    (overlap((window.release, window.earliest_end()), span), overlap((window.latest_start(), window.deadline), span))
}

impl Energy {
    pub(super) fn new(tasks: &[Task], limit: Var) -> Self {
        Energy { tasks: tasks.to_vec(), limit, windows: Vec::new(), compulsory: Vec::new() }
    }

    fn compulsory_before(&self, time: Value) -> Value {
        let part = |window: &Window| window.height * (window.earliest_end().min(time) - window.latest_start()).max(0);
        self.windows.iter().filter(|window| window.is_present()).map(part).sum()
    }

    /// Looks at the spans from each release to `end`.
    fn sweep(&self, end: Value, store: &mut Store) -> Outcome {
        let (capacity, compulsory) = (store.max(self.limit).max(0), self.compulsory_before(end));
        // The energy beyond compulsory parts, and the task that would add most to it by starting first.
        let (mut free, mut greediest) = (0, (0, 0));
        // The optional task that would add most wherever it started.
        let mut largest = (0, 0);
        for at in (0..self.windows.partition_point(|window| window.release < end)).rev() {
            let (window, span) = (&self.windows[at], (self.windows[at].release, end));
            let (most, least) = overlaps(window, span);
            if window.is_present() {
                free += window.height * (least - overlap((window.latest_start(), window.earliest_end()), span));
                greediest = greediest.max((window.height * (most - least), at));
            } else {
                largest = largest.max((window.height * least, at));
            }
            let room = capacity * (end - span.0) - free - (compulsory - self.compulsory[at]);
            if room < 0 {
                store.because(|store, reason| self.fill(span, None, capacity * (end - span.0) + 1, store, reason));
                return store.fail();
            }
            for (energy, at) in [greediest, largest] {
                if energy > room {
                    self.push(at, span, store)?;
                }
            }
        }
        Ok(())
    }

    /// Delays a task until no more of it is in the span than the others leave room for.
    fn push(&self, at: usize, span: Span, store: &mut Store) -> Outcome {
        let (window, whole) = (&self.windows[at], store.max(self.limit).max(0) * (span.1 - span.0));
        store.work += 4 * self.windows.len() as u64;
        let room = whole - self.loads(span, Some(at)).map(|(other, time)| other.height * time).sum::<Value>();
        let time = room.max(0) / window.height;
        if overlaps(window, span).0 <= time {
            return Ok(());
        }
        window.delay(span.1 - time, store, |store, reason| {
            window.describe(Some(span.0 + time + 1 - window.length), None, store, reason);
            self.fill(span, Some(at), whole + 1 - (time + 1) * window.height, store, reason);
        })
    }

    /// The tasks but `skipped` that must run in the span, and for how long.
    fn loads(&self, span: Span, skipped: Option<usize>) -> impl Iterator<Item = (&Window, Value)> {
        let others = self.windows.iter().enumerate().filter(move |&(at, it)| Some(at) != skipped && it.is_present());
        let least = move |(_, window)| (window, overlaps(window, span).0.min(overlaps(window, span).1));
        others.map(least).filter(|&(_, time)| time > 0)
    }

    /// States the limit, and that the tasks but `skipped` put at least `needed` into the span.
    fn fill(&self, span: Span, skipped: Option<usize>, needed: Value, store: &Store, reason: &mut Vec<Atom>) {
        reason.push(self.limit.at_most(store.max(self.limit).max(0)));
        let mut spare = self.loads(span, skipped).map(|(window, time)| window.height * time).sum::<Value>() - needed;
        for (window, time) in self.loads(span, skipped) {
            let given_up = time.min(spare / window.height);
            spare -= given_up * window.height;
            if given_up < time {
                let outside = window.length - (time - given_up);
                window.describe(Some(span.0 - outside), Some(span.1 + outside), store, reason);
            }
        }
    }
}

impl Propagator for Energy {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        [Window::subscriptions(&self.tasks), vec![(self.limit, Events::MAX)]].concat()
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        for is_mirrored in [false, true] {
            Window::read(&self.tasks, is_mirrored, store, &mut self.windows);
            store.work += (self.tasks.len() * (30 + 7 * self.windows.len())) as u64;
            self.compulsory = self.windows.iter().map(|window| self.compulsory_before(window.release)).collect();
            let mut open = self.windows.iter().filter(|window| window.release < window.latest_start());
            open.try_for_each(|window| self.sweep(window.deadline, store))?;
        }
        Ok(())
    }

    fn priority(&self) -> Priority {
        Priority::Dear
    }
}
