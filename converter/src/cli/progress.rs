//! What a batch tells its user: errors as they come, a bar on a terminal, and a summary.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, PoisonError};

use super::report;
use crate::error::Error;

const BAR_COLUMNS: usize = 30;
const ERASE_LINE: &str = "\r\x1b[K";

pub enum Outcome {
    /// With its warnings.
    Converted(Vec<Error>),
    UpToDate,
    Failed(Error),
}

pub struct Progress {
    total: usize,
    quiet: bool,
    has_bar: bool,
    tally: Mutex<Tally>,
}

#[derive(Default)]
struct Tally {
    converted: usize,
    up_to_date: usize,
    failed: usize,
}

impl Progress {
    pub fn new(total: usize, quiet: bool) -> Self {
        let progress =
            Progress { total, quiet, has_bar: !quiet && io::stderr().is_terminal(), tally: Mutex::default() };
        progress.draw_bar(0);
        progress
    }

    pub fn record(&self, outcome: Outcome) {
        let mut tally = self.tally.lock().unwrap_or_else(PoisonError::into_inner);
        self.draw(ERASE_LINE);
        match outcome {
            Outcome::Converted(warnings) => {
                tally.converted += 1;
                warnings.iter().filter(|_| !self.quiet).for_each(report);
            }
            Outcome::UpToDate => tally.up_to_date += 1,
            Outcome::Failed(error) => {
                tally.failed += 1;
                report(error);
            }
        }
        self.draw_bar(tally.converted + tally.up_to_date + tally.failed);
    }

    /// Prints the summary, and returns whether nothing failed.
    pub fn finish(self) -> bool {
        self.draw(ERASE_LINE);
        let Tally { converted, up_to_date, failed } = self.tally.into_inner().unwrap_or_else(PoisonError::into_inner);
        if !self.quiet || failed > 0 {
            report(format!("{converted} converted, {up_to_date} up to date, {failed} failed"));
        }
        failed == 0
    }

    fn draw_bar(&self, done: usize) {
        let filled = "#".repeat(BAR_COLUMNS * done / self.total.max(1));
        self.draw(&format!("[{filled:.<BAR_COLUMNS$}] {done}/{}", self.total));
    }

    fn draw(&self, text: &str) {
        if self.has_bar {
            let _ = io::stderr().write_all(text.as_bytes());
        }
    }
}
