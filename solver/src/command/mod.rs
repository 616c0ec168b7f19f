//! The `solver` program: the only part that prints, reads the clock or knows of signals.
//!
//! The search may be anywhere when the run must end, even inside the allocator. So `listener` keeps the `report`
//! ready to be finished at any moment without allocating, and `ending` finishes it from wherever the end comes.

mod arguments;
mod conflict;
mod ending;
mod findings;
mod instance;
mod json;
mod limits;
mod lines;
mod listener;
mod notation;
mod ration;
mod report;
mod solution_file;

use std::convert::Infallible;
use std::process::ExitCode;

use arguments::Arguments;
pub use ending::out_of_memory;
use findings::Ending;
use listener::Listener;
use report::Report;

use crate::Error;

/// Runs `solver` on the arguments of the process. It returns only if it could not begin to search.
pub fn main() -> ExitCode {
    let Err(message) = run();
    report::complain(message);
    ExitCode::FAILURE
}

fn run() -> Result<Infallible, String> {
    ending::postpone_signals();
    let arguments = Arguments::of_process()?;
    let path = instance::locate(&arguments.instance);
    ending::arm(Report::new(&arguments, path.as_deref().ok())?)?;
    let path = path?;
    limits::impose(arguments.time, arguments.memory_limit())?;

    let native = instance::load(&path)?;
    if native.outline().objective.is_none() {
        arguments.expect_no_objective();
    }
    let options = arguments.options();
    let mut listener = Listener::new(&native, &path, &arguments);
    match crate::solve(&native, &options, &mut listener) {
        Ok((verdict, statistics)) => {
            ending::update(|report| report.findings.statistics = statistics);
            ending::end(Ending::Verdict(verdict))
        }
        Err(error @ (Error::Overflow { .. } | Error::ObjectiveOverflow)) => {
            Err(format!("{}: {error}", instance::name(&path)))
        }
        Err(Error::Unsupported(why)) => {
            report::complain(format_args!("{}: {why}", instance::name(&path)));
            ending::end(Ending::Unsupported)
        }
        Err(error) => {
            report::complain(error);
            ending::end(Ending::Bug)
        }
    }
}
