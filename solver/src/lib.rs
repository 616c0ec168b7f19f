//! Solves CSP and Max-CSP instances from their native files.
//!
//! Data flows one way: native file, `problem`, engines, `session`, observer.

mod bits;
mod bound;
mod check;
mod cores;
mod domain;
mod exchange;
mod interface;
mod kernels;
mod learning;
mod local;
mod model;
mod probe;
mod problem;
mod propagators;
mod protocol;
mod relaxation;
mod schedule;
mod session;
mod store;
mod tabulate;
mod tree;

use arcwise_format::Native;
pub use interface::{Engine, Error, Goal, Observer, Options, Statistics, Technique, Verdict};
#[doc(hidden)]
pub use probe::Probe;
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

fn search(problem: Problem, session: &mut Session) -> Result<Verdict, Stop> {
    match session.options.goal {
        Goal::Satisfy => schedule::satisfy(problem, session),
        Goal::List | Goal::Count => schedule::enumerate(problem, session),
        Goal::MaxCsp => schedule::max_csp::optimise(problem, session),
    }
}
