//! The competition's protocol on standard output: `c`, `s`, `v`, `o` and `d` lines.

use std::io::{self, Write};

use super::arguments::Arguments;
use super::findings::{Ending, Findings, is_exhaustive};
use super::limits::cpu_seconds;
use super::ration::Ration;
use crate::{Goal, Statistics, Verdict};

/// The CPU seconds before the first progress line. A shorter run has none.
const FIRST_PROGRESS: f64 = 1.0;
/// Each progress line comes this many times later than the last: 19 lines in 40 minutes, 43 in a year.
const PROGRESS_GROWTH: f64 = 1.5;
/// An `o` line, and the `v` and the line feed around the values, at their longest.
const FRAME_BYTES: u64 = 16;

pub struct Lines {
    quiet: bool,
    no_signals: bool,
    next_progress: f64,
    ration: Ration,
    /// How many assignments had been reported when the last one was printed.
    printed: u64,
}

impl Lines {
    pub fn new(arguments: &Arguments) -> Lines {
        Lines {
            quiet: arguments.quiet,
            no_signals: arguments.no_signals,
            next_progress: FIRST_PROGRESS,
            ration: Ration::new(arguments.time),
            printed: 0,
        }
    }

    pub fn expect_values_up_to(&mut self, bytes: u64) {
        self.ration.reserve(bytes + FRAME_BYTES);
    }

    pub fn assignment(&mut self, findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
        match findings.goal {
            Goal::List => self.print_last(findings, out),
            _ => self.print_improvement_if_due(findings, out),
        }
    }

    pub fn progress(&mut self, findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
        self.print_improvement_if_due(findings, out)?;
        let now = cpu_seconds();
        if self.quiet || now < self.next_progress {
            return Ok(());
        }
        self.next_progress = now * PROGRESS_GROWTH;
        let Statistics { nodes, conflicts, lower_bound, .. } = findings.statistics;
        write!(out, "c {now:.1} s: {nodes} nodes, {conflicts} conflicts")?;
        match (findings.solutions(), findings.best()) {
            (Some(solutions), _) => writeln!(out, ", {solutions} solutions"),
            _ if findings.goal != Goal::MaxCsp => writeln!(out),
            (_, Some(best)) => writeln!(out, ", violated at least {lower_bound} and at most {}", best.violated),
            (_, None) => writeln!(out, ", violated at least {lower_bound}"),
        }
    }

    pub fn finish(&mut self, findings: &Findings, ending: Ending, out: &mut dyn Write) -> io::Result<()> {
        if findings.goal == Goal::MaxCsp && self.printed < findings.reported {
            self.print_last(findings, out)?;
        }
        if let Some(obstacle) = ending.obstacle().filter(|_| !self.quiet) {
            writeln!(out, "c stopped after {:.1} s: {obstacle}", cpu_seconds())?;
        }
        let already_answered = self.prints_values_at_once(findings) && self.printed > 0;
        if !already_answered || findings.verdict(ending) == Verdict::Optimum {
            writeln!(out, "s {}", findings.status(ending))?;
        }
        if let Some(best) = findings.best().filter(|_| !already_answered) {
            writeln!(out, "v {}", best.values)?;
        }
        if let Some(solutions) = findings.solutions() {
            writeln!(out, "d {} {solutions}", if is_exhaustive(ending) { "SOLUTIONS" } else { "SOLUTIONS_SO_FAR" })?;
        }
        let mut diagnostics = findings.diagnostics().into_iter().filter(|_| !self.quiet);
        diagnostics.try_for_each(|(class, count)| writeln!(out, "d {class} {count}"))
    }

    fn prints_values_at_once(&self, findings: &Findings) -> bool {
        self.no_signals || findings.goal == Goal::List
    }

    fn print_improvement_if_due(&mut self, findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
        let bytes = FRAME_BYTES + if self.no_signals { findings.last.values.len() as u64 } else { 0 };
        let waiting = findings.goal == Goal::MaxCsp && self.printed < findings.reported;
        if waiting && self.ration.admits(bytes, cpu_seconds()) { self.print_last(findings, out) } else { Ok(()) }
    }

    fn print_last(&mut self, findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
        let with_values = self.prints_values_at_once(findings);
        if with_values && self.printed == 0 {
            writeln!(out, "s SATISFIABLE")?;
        }
        self.printed = findings.reported;
        if findings.goal == Goal::MaxCsp {
            writeln!(out, "o {}", findings.last.satisfied)?;
        }
        if with_values { writeln!(out, "v {}", findings.last.values) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::super::findings::Assignment;
    use super::*;

    #[test]
    fn any_number_of_improvements_leaves_the_best_within_a_mebibyte() {
        let values = ["-10000"; 20_000].join(" ");
        for variant in ["--seed=0", "--no-signals"] {
            let mut lines = Lines::new(&Arguments::parse_from(["solver", "x", "0", "--max-csp", variant]));
            lines.expect_values_up_to(values.len() as u64 + 1);
            let last = Assignment { values: values.clone(), ..Assignment::default() };
            let mut findings = Findings { goal: Goal::MaxCsp, statistics: Statistics::default(), reported: 0, last };
            let mut out = Vec::new();
            for satisfied in 1..=200_000 {
                (findings.reported, findings.last.satisfied) = (satisfied, satisfied);
                lines.assignment(&findings, &mut out).unwrap();
            }
            findings.last.values.replace_range(..6, "-99999");
            lines.finish(&findings, Ending::TimeLimit, &mut out).unwrap();

            let text = String::from_utf8(out).unwrap();
            let last_line = |prefix| text.lines().rev().find_map(|line| line.strip_prefix(prefix));
            assert!(text.len() <= 1 << 20, "{variant}: {} bytes", text.len());
            assert!(last_line("o ") == Some("200000") && last_line("v ") == Some(&findings.last.values));
        }
    }
}
