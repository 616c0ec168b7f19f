//! Solves CSP and Max-CSP instances from their native files.
//!
//! Data flows one way: native file, `problem`, engines, `session`, observer.

mod bits;
mod check;
mod domain;
mod interface;
mod kernels;
mod problem;
mod protocol;
mod session;
mod tabulate;

use arcwise_format::Native;
pub use interface::{Engine, Error, Goal, Observer, Options, Statistics, Technique, Verdict};
use problem::Problem;
pub use protocol::{main, out_of_memory};
use session::{Session, Stop};

/// Searches until the goal is reached or the observer ends it.
pub fn solve(native: &Native, options: &Options, observer: &mut dyn Observer) -> Result<(Verdict, Statistics), Error> {
    let mut session = Session::new(native, options, observer);
    let ending = match Problem::load(native)? {
        None if options.incomplete => Ok(Verdict::Unknown),
        None => Ok(Verdict::Unsatisfiable),
        Some(problem) => search(problem, &mut session),
    };
    match ending {
        Ok(verdict) => Ok((verdict, session.statistics)),
        Err(Stop::Asked) => Ok((Verdict::Unknown, session.statistics)),
        Err(Stop::Failed(error)) => Err(error),
    }
}

fn search(_problem: Problem, session: &mut Session) -> Result<Verdict, Stop> {
    session.progress()?;
    Ok(Verdict::Unknown)
}
