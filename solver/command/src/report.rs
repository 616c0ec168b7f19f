//! Sends the findings to standard output and the solution file, and settles the exit status.
//!
//! Once a report is made, nothing that it does allocates: it may be finished from a signal handler.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::os::fd::AsFd;
use std::path::Path;

use arcwise_interface::log::Event;
use arcwise_interface::{Statistics, Verdict};
use nix::errno::Errno;

use super::arguments::Arguments;
use super::display::ERASE_LINE;
use super::findings::{Assignment, Direction, Ending, Findings};
use super::lines::Lines;
use super::log::{self, Log};
use super::solution_file::SolutionFile;
use super::{instance, json};

const SUCCESS: i32 = 0;
pub const FAILURE: i32 = 1;
/// The competition's form ended without an answer.
const NO_SOLUTION_FILE: i32 = 3;

pub struct Report {
    pub findings: Findings,
    log: Log,
    /// `None` for JSON.
    lines: Option<Lines>,
    stdout: Channel<BufWriter<File>>,
    file: Option<Channel<SolutionFile>>,
    owes_solution_file: bool,
    has_live_line: bool,
    instance_name: String,
    stderr: BufWriter<File>,
}

/// Something to write to, until that fails.
struct Channel<T> {
    target: T,
    error: Option<io::Error>,
}

impl<T> Channel<T> {
    fn new(target: T) -> Self {
        Channel { target, error: None }
    }

    fn send(&mut self, write: impl FnOnce(&mut T) -> io::Result<()>) {
        if self.error.is_none() {
            self.error = write(&mut self.target).err();
        }
    }
}

impl Report {
    pub fn new(arguments: &Arguments, instance: Option<&Path>) -> Result<Report, String> {
        let file = arguments.solution_file().map(|path| SolutionFile::clear(&path, instance)).transpose()?;
        let goal = arguments.goal();
        Ok(Report {
            findings: Findings { goal, ..Findings::default() },
            log: Log::new(arguments.log, arguments.quiet || arguments.json),
            lines: (!arguments.json).then(|| Lines::new(arguments)),
            stdout: Channel::new(buffered(io::stdout())?),
            file: file.map(Channel::new),
            owes_solution_file: arguments.owes_solution_file,
            has_live_line: arguments.has_live_line(),
            instance_name: instance::name(instance.unwrap_or(&arguments.instance)),
            stderr: buffered(io::stderr())?,
        })
    }

    /// Learns of the instance. The values of an assignment will take at most so many bytes.
    pub fn expect(&mut self, direction: Option<Direction>, decimals: u32, list: Option<String>, bytes: u64) {
        (self.findings.direction, self.findings.decimals, self.findings.list) = (direction, decimals, list);
        if let Some(lines) = &mut self.lines {
            lines.expect_values_up_to(bytes, &self.findings);
        }
    }

    /// Takes the assignment, and leaves the one before in its place.
    pub fn assignment(&mut self, assignment: &mut Assignment) {
        std::mem::swap(&mut self.findings.last, assignment);
        self.findings.reported += 1;
        if let Some(file) = &mut self.file {
            file.send(|file| file.assignment(&self.findings));
        }
        self.print(|lines, findings, out| match lines {
            Some(lines) => lines.assignment(findings, out),
            None => json::assignment(findings, out),
        });
    }

    pub fn event(&mut self, event: &Event) {
        if self.log.note(event) {
            let decimals = self.findings.decimals;
            self.comment(|_, out| log::write_line(event, decimals, out));
        }
    }

    /// Writes `c` lines. Beside JSON they go to standard error, where a failure is of no consequence.
    fn comment(&mut self, write: impl FnOnce(&Log, &mut dyn Write) -> io::Result<()>) {
        if self.has_live_line {
            _ = self.stderr.write_all(ERASE_LINE.as_bytes()).and_then(|()| self.stderr.flush());
        }
        match self.lines {
            Some(_) => self.stdout.send(|out| write(&self.log, out).and_then(|()| out.flush())),
            None => _ = write(&self.log, &mut self.stderr).and_then(|()| self.stderr.flush()),
        }
    }

    pub fn progress(&mut self, statistics: &Statistics) {
        self.findings.statistics = *statistics;
        self.print(|lines, findings, out| lines.map_or(Ok(()), |lines| lines.progress(findings, out)));
    }

    /// Whether some output has failed, so that searching on is of no use.
    pub fn is_cut_off(&self) -> bool {
        self.stdout.error.is_some() || self.file.as_ref().is_some_and(|file| file.error.is_some())
    }

    /// Writes the answer, and returns the exit status.
    pub fn finish(&mut self, ending: Ending) -> i32 {
        self.comment(Log::write_table);
        if ending == Ending::InstanceLost {
            _ = writeln!(
                self.stderr,
                "{}: the file was cut short or became unreadable during the run",
                self.instance_name
            );
        }
        _ = self.stderr.flush();
        if let Some(file) = &mut self.file {
            file.send(|file| file.finish(&self.findings, ending));
        }
        self.stdout.send(|out| {
            match &mut self.lines {
                Some(lines) => lines.finish(&self.findings, ending, out)?,
                None => json::finish(&self.findings, &self.log, ending, out)?,
            }
            out.flush()
        });
        let of_stdout = self.stdout.error.as_ref().filter(|error| error.kind() != ErrorKind::BrokenPipe);
        let of_file = self.file.as_ref().and_then(|file| Some((file.target.name(), file.error.as_ref()?)));
        if let Some((name, error)) = of_file.or(of_stdout.map(|error| ("standard output", error))) {
            let why = Errno::from_raw(error.raw_os_error().unwrap_or(0)).desc();
            let _ = writeln!(self.stderr, "{name}: {why}").and_then(|()| self.stderr.flush());
            return FAILURE;
        }
        match ending {
            Ending::Bug | Ending::Unsupported | Ending::InstanceLost => FAILURE,
            _ if self.owes_solution_file && self.findings.verdict(ending) == Verdict::Unknown => NO_SOLUTION_FILE,
            _ => SUCCESS,
        }
    }

    fn print(&mut self, write: impl FnOnce(Option<&mut Lines>, &Findings, &mut dyn Write) -> io::Result<()>) {
        self.stdout.send(|out| write(self.lines.as_mut(), &self.findings, out).and_then(|()| out.flush()));
    }
}

/// A standard stream without the locks of the standard library, which the interrupted code may hold.
fn buffered(stream: impl AsFd) -> Result<BufWriter<File>, String> {
    let descriptor = stream.as_fd().try_clone_to_owned().map_err(|error| format!("cannot write: {error}"))?;
    Ok(BufWriter::new(descriptor.into()))
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic on a closed pipe.
pub fn complain(message: impl Display) {
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}
