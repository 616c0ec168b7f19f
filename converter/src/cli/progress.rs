//! What a batch tells its user: errors as they come, a bar on a terminal, and a summary.

use std::sync::{Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressStyle};

use super::report;
use crate::error::Error;

const BAR: &str = "[{bar:30}] {pos}/{len}";

pub enum Outcome {
    /// With its warnings.
    Converted(Vec<Error>),
    UpToDate,
    Failed(Error),
}

pub struct Progress {
    quiet: bool,
    /// It draws only on a terminal.
    bar: ProgressBar,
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
        let style = ProgressStyle::with_template(BAR).expect("the template is valid").progress_chars("#.");
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(total as u64).with_style(style) };
        bar.tick();
        Progress { quiet, bar, tally: Mutex::default() }
    }

    pub fn record(&self, outcome: Outcome) {
        let mut tally = self.tally.lock().unwrap_or_else(PoisonError::into_inner);
        let report = |line: &Error| self.bar.suspend(|| report(line));
        match outcome {
            Outcome::Converted(warnings) => {
                tally.converted += 1;
                warnings.iter().filter(|_| !self.quiet).for_each(report);
            }
            Outcome::UpToDate => tally.up_to_date += 1,
            Outcome::Failed(error) => {
                tally.failed += 1;
                report(&error);
            }
        }
        self.bar.inc(1);
    }

    /// Prints the summary, and returns whether nothing failed.
    pub fn finish(self) -> bool {
        self.bar.finish_and_clear();
        let Tally { converted, up_to_date, failed } = self.tally.into_inner().unwrap_or_else(PoisonError::into_inner);
        if !self.quiet || failed > 0 {
            report(format!("{converted} converted, {up_to_date} up to date, {failed} failed"));
        }
        failed == 0
    }
}
