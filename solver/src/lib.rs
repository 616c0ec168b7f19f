//! Solves CSP and Max-CSP instances from their native files.
//!
//! Data flows one way: native file, `problem`, engines, `session`, observer.

mod bits;
mod bound;
mod check;
mod domain;
mod interface;
mod kernels;
mod local;
mod problem;
mod protocol;
mod schedule;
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

fn search(problem: Problem, session: &mut Session) -> Result<Verdict, Stop> {
    if session.options.goal == Goal::MaxCsp {
        return schedule::max_csp::optimise(problem, session);
    }
    if session.options.incomplete || session.options.engine == Some(Engine::Local) {
        return search_locally(&problem, session);
    }
    session.progress()?;
    Ok(Verdict::Unknown)
}

fn search_locally(problem: &Problem, session: &mut Session) -> Result<Verdict, Stop> {
    let (max_csp, kernels) = (session.options.goal == Goal::MaxCsp, session.kernels);
    let (seed, memory) = (session.options.seed, session.memory);
    let start = local::Start { allowed: &problem.domains, cliques: &[], max_csp, seed, memory, kernels };
    let mut search = local::LocalSearch::new(problem, &mut tabulate::Tabulator::new(kernels), start);
    loop {
        search.run(2_000_000, &mut session.statistics);
        let (values, cost) = search.best();
        if cost == 0 || (max_csp && session.fewest_violated().is_none_or(|fewest| cost < fewest)) {
            session.offer(values)?;
        }
        if cost == 0 {
            return Ok(if max_csp { Verdict::Optimum } else { Verdict::Satisfiable });
        }
        session.progress()?;
    }
}
