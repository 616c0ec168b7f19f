//! The `solver` program: the only part that prints, reads the clock or knows of signals.
//!
//! The search may be anywhere when the run must end, even inside the allocator. So `listener` keeps the `report`
//! ready to be finished at any moment without allocating, and `ending` finishes it from wherever the end comes.

mod allocator;
mod arguments;
mod conflict;
mod decimal;
mod display;
mod ending;
mod findings;
mod instance;
mod json;
mod limits;
mod lines;
mod listener;
mod log;
mod notation;
mod ration;
mod refusal;
mod report;
mod solution_file;

use std::convert::Infallible;
use std::process::ExitCode;

use arguments::Arguments;
use clap::{ArgMatches, Command};
pub use ending::out_of_memory;
use findings::Ending;
use listener::Listener;
use refusal::{Cause, Refusal};
use report::Report;

/// What the `arcwise` command and the Python module share with `solver`.
pub mod program {
    pub use super::allocator::Answering;
    pub use super::arguments::definition;
    pub use super::instance::load;
    pub use super::refusal::{Cause, Refusal};
    pub use super::run_as_subcommand;
}

/// Runs `solver` on the arguments of the process. It returns only if it could not begin to search.
pub fn main() -> ExitCode {
    run(Arguments::of_process)
}

/// Runs `arcwise solve`, whose `command` extends the [`arguments::definition`]. It returns as [`main`] does.
pub fn run_as_subcommand(command: Command, matches: &ArgMatches) -> ExitCode {
    run(|| Arguments::of_subcommand(command, matches))
}

fn run(arguments: impl FnOnce() -> Result<Arguments, String>) -> ExitCode {
    ending::postpone_signals();
    let Err(message) = arguments().and_then(|arguments| answer(&arguments));
    report::complain(message);
    ExitCode::FAILURE
}

fn answer(arguments: &Arguments) -> Result<Infallible, String> {
    let path = instance::locate(&arguments.instance);
    ending::arm(Report::new(arguments, path.as_deref().ok())?)?;
    let path = path?;
    limits::impose(arguments.time, arguments.wall_limit, arguments.memory_limit())?;

    let native = instance::load(&path).map_err(refuse)?;
    if native.outline().objective.is_none() {
        arguments.expect_no_objective();
    }
    let mut listener = Listener::new(&native, &path, arguments);
    let solved = arcwise_schedule::solve(&native, &arguments.options(), &mut listener);
    let (verdict, statistics) = solved.map_err(|error| refuse(Refusal::of_search(&path, &error)))?;
    ending::update(|report| report.findings.statistics = statistics);
    ending::end(Ending::Verdict(verdict))
}

/// Ends the run by the protocol if that has words for the refusal. Otherwise it returns the message.
fn refuse(refusal: Refusal) -> String {
    let ending = match refusal.cause {
        Cause::Invalid => return refusal.message,
        Cause::OutOfMemory => out_of_memory(),
        Cause::Unsupported => Ending::Unsupported,
        Cause::Bug => Ending::Bug,
    };
    report::complain(refusal);
    ending::end(ending)
}
