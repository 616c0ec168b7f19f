//! A search on a thread of its own, which knows nothing of Python. Its owner can then stop waiting at any moment,
//! also while a large file is read.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::Duration;
use std::{io, thread};

use arcwise_solver::program::{Refusal, load};
use arcwise_solver::{Observer, Options, Statistics, Verdict};

/// As much as a program's main thread has, twice over.
const STACK_BYTES: usize = 16 << 20;
/// The search runs ahead of its owner by so many events at most.
const QUEUED_EVENTS: usize = 16;

pub enum Event {
    /// Each variable's name and whether it is symbolic, the symbols, the names of each variable's values if the file
    /// has such, and the decimals of the objective.
    Loaded(Vec<(String, bool)>, Vec<String>, Vec<Vec<String>>, u32),
    /// With the objective's value, or the number of violated constraints.
    Solution(Vec<i64>, Option<i64>, u64),
    Ended(Result<Verdict, Refusal>),
}

#[derive(Clone, Default)]
pub struct Progress {
    pub statistics: Statistics,
    /// In decimal, once the statistics cannot hold it.
    pub large_count: Option<String>,
}

/// Once this is dropped, the search ends with its current turn.
pub struct Search {
    events: Mutex<Receiver<Event>>,
    progress: Arc<Mutex<Progress>>,
}

struct Sender {
    events: SyncSender<Event>,
    progress: Weak<Mutex<Progress>>,
}

impl Search {
    pub fn start(path: PathBuf, options: Options) -> io::Result<Search> {
        let ((sender, events), progress) = (sync_channel(QUEUED_EVENTS), Arc::default());
        let mut sender = Sender { events: sender, progress: Arc::downgrade(&progress) };
        thread::Builder::new().name("arcwise".into()).stack_size(STACK_BYTES).spawn(move || {
            let ending = sender.search(&path, &options);
            sender.send(Event::Ended(ending));
        })?;
        Ok(Search { events: Mutex::new(events), progress })
    }

    pub fn next(&self, patience: Duration) -> Result<Event, RecvTimeoutError> {
        self.events.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(patience)
    }

    pub fn progress(&self) -> Progress {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Sender {
    fn search(&mut self, path: &Path, options: &Options) -> Result<Verdict, Refusal> {
        let native = load(path)?;
        if self.progress.strong_count() == 0 {
            return Ok(Verdict::Unknown);
        }
        let outline = native.outline();
        let decimals = outline.objective.as_ref().map_or(0, |objective| objective.decimals());
        self.send(Event::Loaded(outline.names(), outline.symbols.clone(), outline.labels.clone(), decimals));
        let solved = arcwise_solver::solve(&native, options, self);
        let (verdict, statistics) = solved.map_err(|error| Refusal::of_search(path, &error))?;
        _ = self.progress(&statistics);
        Ok(verdict)
    }

    /// If nobody listens any more, the next report of progress ends the search.
    fn send(&self, event: Event) {
        _ = self.events.send(event);
    }
}

impl Observer for Sender {
    fn assignment(&mut self, values: &[i64], violated: u64) {
        self.send(Event::Solution(values.into(), None, violated));
    }

    fn improvement(&mut self, values: &[i64], objective: i64) {
        self.send(Event::Solution(values.into(), Some(objective), 0));
    }

    fn large_count(&mut self, digits: &str) {
        if let Some(shared) = self.progress.upgrade() {
            shared.lock().unwrap_or_else(PoisonError::into_inner).large_count = Some(digits.into());
        }
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        let Some(shared) = self.progress.upgrade() else { return ControlFlow::Break(()) };
        shared.lock().unwrap_or_else(PoisonError::into_inner).statistics = *statistics;
        ControlFlow::Continue(())
    }
}
