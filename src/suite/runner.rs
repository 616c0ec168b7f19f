//! Runs `arcwise solve --json` on one instance of a suite.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};

use arcwise_solver::program;
use clap::ArgMatches;
use clap::parser::ValueSource;
use serde_json::{Map, Value};

/// Flags whose output does not fit on a line of results.
const UNFIT_FLAGS: [&str; 3] = ["all", "no-signals", "solution-file"];
/// The exit status for a wrong command line.
const USAGE_ERROR: i32 = 2;

pub struct Runner {
    /// The program and its arguments, up to the instance.
    before: Vec<OsString>,
    after: Vec<OsString>,
}

pub struct Run {
    /// It has a `status`.
    pub answer: Map<String, Value>,
    pub complaint: String,
    pub has_failed: bool,
}

impl Runner {
    /// Passes on each flag that `solver` has.
    pub fn new(launcher: &[OsString], matches: &ArgMatches) -> Result<Runner, String> {
        let (mut before, mut after) = ([launcher, &["solve".into(), "--json".into()]].concat(), Vec::new());
        for argument in program::definition().get_arguments().filter(|argument| argument.get_id() != "instance") {
            let id = argument.get_id().as_str();
            if matches.value_source(id) != Some(ValueSource::CommandLine) {
                continue;
            }
            let values = matches.get_raw(id).into_iter().flatten().map(OsString::from);
            match argument.get_long() {
                Some(flag) if UNFIT_FLAGS.contains(&flag) => return Err(format!("--{flag} needs a single instance")),
                Some(flag) if !argument.get_action().takes_values() => before.push(format!("--{flag}").into()),
                Some(flag) => before.extend(values.flat_map(|value| [format!("--{flag}").into(), value])),
                None => after.extend(values),
            }
        }
        Ok(Runner { before, after })
    }

    /// An error ends the suite, and leaves this instance to be solved when it resumes.
    pub fn run(&self, instance: &Path) -> Result<Run, String> {
        let mut command = Command::new(&self.before[0]);
        command.args(&self.before[1..]).arg("--").arg(instance).args(&self.after).stdin(Stdio::null());
        #[cfg(target_os = "linux")]
        end_with_parent(&mut command);
        let output = command.output().map_err(|error| format!("cannot start {}: {error}", self.before[0].display()))?;
        let mut complaint = String::from_utf8_lossy(&output.stderr).trim_end().to_owned();
        let mut answer: Map<String, Value> = serde_json::from_slice(&output.stdout).unwrap_or_default();
        if output.status.code() == Some(USAGE_ERROR) {
            return Err(complaint);
        } else if answer.get("stopped").is_some_and(|why| why == "signal") {
            return Err(format!("{}: stopped by a signal", instance.display()));
        }
        let has_failed = !output.status.success();
        if has_failed && complaint.is_empty() {
            complaint = format!("{}: {}", instance.display(), output.status);
        }
        if has_failed {
            answer.insert("error".into(), complaint.lines().next().into());
        }
        answer.entry("status").or_insert("ERROR".into());
        Ok(Run { answer, complaint, has_failed })
    }
}

/// A search may have no limit, so it must not outlive a suite that is killed.
#[cfg(target_os = "linux")]
fn end_with_parent(command: &mut Command) {
    use std::os::unix::process::CommandExt;

    use nix::sys::{prctl, signal};

    // SAFETY: between `fork` and `exec` this makes one system call, and does not allocate.
    unsafe { command.pre_exec(|| Ok(prctl::set_pdeathsig(signal::SIGKILL)?)) };
}
