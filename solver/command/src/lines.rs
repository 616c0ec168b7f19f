//! The competition's protocol on standard output: `c`, `s`, `v`, `o` and `d` lines.

use std::io::{self, Write};

use arcwise_interface::{Goal, Verdict};

use super::arguments::Arguments;
use super::findings::{Ending, Findings, is_exhaustive};
use super::limits::cpu_seconds;
use super::ration::Ration;

/// The CPU seconds before the first progress line. A shorter run has none.
const FIRST_PROGRESS: f64 = 1.0;
/// Each progress line comes this many times later than the last: 19 lines in 40 minutes, 43 in a year.
const PROGRESS_GROWTH: f64 = 1.5;
/// An `o` line, and the `v` and the line feed around the values, at their longest.
const FRAME_BYTES: u64 = 27;
/// The tags and attributes of an instantiation, at their longest.
const TAG_BYTES: u64 = 120;

pub struct Lines {
    quiet: bool,
    no_signals: bool,
    /// Grids take the place of `v` lines, and the live line that of progress and of all `o` lines but the last.
    is_for_a_person: bool,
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
            is_for_a_person: arguments.is_for_a_person,
            next_progress: FIRST_PROGRESS,
            ration: Ration::new(arguments.time),
            printed: 0,
        }
    }

    pub fn expect_values_up_to(&mut self, bytes: u64, findings: &Findings) {
        self.ration.reserve(FRAME_BYTES + wrapping_bytes(findings) + bytes);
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
        if self.quiet || self.is_for_a_person || now < self.next_progress {
            return Ok(());
        }
        self.next_progress = now * PROGRESS_GROWTH;
        writeln!(out, "c {now:.1} s: {}", findings.progress())
    }

    pub fn finish(&mut self, findings: &Findings, ending: Ending, out: &mut dyn Write) -> io::Result<()> {
        let verdict = findings.verdict(ending);
        if findings.optimises() && self.printed < findings.reported {
            self.print_last(findings, out)?;
        }
        if let Some(obstacle) = ending.obstacle().filter(|_| !self.quiet) {
            writeln!(out, "c stopped after {:.1} s: {obstacle}", cpu_seconds())?;
        }
        if findings.direction.is_some() && findings.bound(verdict).is_some() && !self.quiet {
            writeln!(out, "c {}", findings.bounds(verdict))?;
        }
        let already_answered = self.prints_values_at_once(findings) && self.printed > 0;
        if !already_answered || verdict == Verdict::Optimum {
            writeln!(out, "s {}", findings.status(ending))?;
        }
        if findings.best().is_some() && !already_answered {
            self.print_values(findings, verdict, out)?;
        }
        if let Some(conflict) = &findings.conflict {
            let extent =
                if conflict.is_minimal { "and each is needed for that" } else { "but the set may not be minimal" };
            write!(
                out,
                "c these {} constraints have no solution together, {extent}\n{}",
                conflict.size, conflict.members
            )?;
        }
        if let Some(solutions) = findings.count() {
            writeln!(out, "d {} {solutions}", if is_exhaustive(ending) { "SOLUTIONS" } else { "SOLUTIONS_SO_FAR" })?;
        }
        let mut diagnostics =
            findings.diagnostics().into_iter().filter(|_| !self.quiet && ending != Ending::Unsupported);
        diagnostics.try_for_each(|(class, count)| writeln!(out, "d {class} {count}"))
    }

    fn prints_values_at_once(&self, findings: &Findings) -> bool {
        self.no_signals || findings.goal == Goal::List
    }

    fn print_improvement_if_due(&mut self, findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
        let of_values = wrapping_bytes(findings) + findings.last.values.len() as u64;
        let bytes = FRAME_BYTES + if self.no_signals { of_values } else { 0 };
        let waiting = findings.optimises() && self.printed < findings.reported;
        if waiting && !self.is_for_a_person && self.ration.admits(bytes, cpu_seconds()) {
            self.print_last(findings, out)
        } else {
            Ok(())
        }
    }

    fn print_last(&mut self, findings: &Findings, out: &mut dyn Write) -> io::Result<()> {
        let with_values = self.prints_values_at_once(findings);
        if with_values && self.printed == 0 {
            writeln!(out, "s SATISFIABLE")?;
        }
        self.printed = findings.reported;
        if findings.goal == Goal::MaxCsp {
            writeln!(out, "o {}", findings.last.satisfied)?;
        } else if let Some(objective) = findings.last.objective {
            writeln!(out, "o {}", findings.spelt(objective))?;
        }
        if with_values { self.print_values(findings, Verdict::Unknown, out) } else { Ok(()) }
    }

    fn print_values(&self, findings: &Findings, verdict: Verdict, out: &mut dyn Write) -> io::Result<()> {
        match self.is_for_a_person {
            true => writeln!(out, "{}", findings.last.by_name),
            false => writeln!(out, "v {}", findings.instantiation(verdict)),
        }
    }
}

/// The most that an instantiation adds to its values.
fn wrapping_bytes(findings: &Findings) -> u64 {
    findings.list.as_ref().map_or(0, |list| TAG_BYTES + list.len() as u64)
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::super::findings::Assignment;
    use super::*;

    #[test]
    fn any_number_of_improvements_leaves_the_best_within_a_mebibyte() {
        let values = ["-10000"; 20_000].join(" ");
        let lists = [None, Some("some_name ".repeat(20_000))];
        for (variant, list) in
            ["--seed=0", "--no-signals"].into_iter().flat_map(|flag| lists.clone().map(|list| (flag, list)))
        {
            let mut lines = Lines::new(&Arguments::parse_from(["solver", "x", "--time-limit=0", "--max-csp", variant]));
            let last = Assignment { values: values.clone(), ..Assignment::default() };
            let mut findings = Findings { goal: Goal::MaxCsp, list, last, ..Findings::default() };
            lines.expect_values_up_to(values.len() as u64 + 1, &findings);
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
            assert!(last_line("o ") == Some("200000") && last_line("v ").unwrap().contains(&findings.last.values));
        }
    }
}
