//! Who searches when. Engines take turns by counted work, never by the clock, so every run is the same.

mod conflict;
mod enumerate;
mod line_up;
mod portfolio;
mod scheduler;
mod session;
#[cfg(test)]
mod tests;
mod threads;
mod worker;
mod zero_cost;

use arcwise_format::Native;
use arcwise_format::stated::Objective;
use arcwise_interface::{Error, Goal, Observer, Options, Statistics, Verdict};
use arcwise_model::problem::Problem;
use arcwise_state::domain::{Domain, Value};
use portfolio::Portfolio;
use session::{Session, Stop};
use threads::Thread;

/// Searches until the goal is reached or the observer ends it.
pub fn solve(native: &Native, options: &Options, observer: &mut dyn Observer) -> Result<(Verdict, Statistics), Error> {
    if options.explain && native.outline().objective.as_ref().is_some_and(Objective::is_weighted) {
        return Err(Error::Unsupported("a weighted instance has costs, and no conflict to explain".into()));
    }
    let mut session = Session::new(native, options, observer);
    let ending = match (arcwise_constraints::load(native, options.goal)?, options.goal) {
        (None, _) => Ok(Verdict::Unsatisfiable),
        (Some(problem), Goal::List | Goal::Count) => enumerate::enumerate(native, problem, &mut session),
        (Some(problem), _) => optimise_in_threads(native, problem, &mut session),
    };
    let ending = match ending {
        Ok(Verdict::Unsatisfiable) if options.explain && !options.is_incomplete() => {
            match conflict::explain(native, session.spent, &mut session) {
                Ok(()) | Err(Stop::Asked) => Ok(Verdict::Unsatisfiable),
                Err(failure) => Err(failure),
            }
        }
        ending => ending,
    };
    match ending {
        Ok(Verdict::Unsatisfiable) if options.is_incomplete() => Ok((Verdict::Unknown, session.statistics)),
        Ok(verdict) => Ok((verdict, session.statistics)),
        Err(Stop::Asked) => Ok((Verdict::Unknown, session.statistics)),
        Err(Stop::Failed(error)) => Err(error),
    }
}

/// The calling thread is the first thread, and the only one that reports.
fn optimise_in_threads<'a>(native: &Native, problem: Problem<'a>, session: &mut Session<'a>) -> Result<Verdict, Stop> {
    let (options, kernels, memory) = (session.options, session.kernels, session.memory);
    let mut others = Thread::connected(options.threads.max(1));
    let first = others.remove(0);
    if others.is_empty() {
        return optimise(problem, session, first);
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(others.len()).build();
    let pool = pool.map_err(|error| {
        Stop::Failed(Error::Unsupported(format!("cannot start {} threads: {error}", options.threads)))
    })?;
    pool.in_place_scope(|scope| {
        for thread in others {
            scope.spawn(move |_| {
                let Ok(Some(problem)) = arcwise_constraints::load(native, options.goal) else { return };
                let seed = options.seed ^ (threads::SEED_STEP * thread.index as u64);
                let (mut portfolio, mut statistics) =
                    (Portfolio::new(problem, options, kernels, memory, seed, thread), Statistics::default());
                while portfolio.turn(&mut statistics) {}
            });
        }
        optimise(problem, session, first)
    })
}

/// Seeks a solution of least cost, which for satisfaction is any solution.
fn optimise<'a>(problem: Problem<'a>, session: &mut Session<'a>, thread: Thread) -> Result<Verdict, Stop> {
    if session.options.goal == Goal::MaxCsp {
        // Every assignment is an answer, so there is one before any engine starts.
        session.offer(&problem.domains.iter().map(Domain::min).collect::<Vec<_>>(), Value::MAX)?;
    }
    let mut portfolio =
        Portfolio::new(problem, session.options, session.kernels, session.memory, session.options.seed, thread);
    let mut next_check = 0;
    loop {
        let goes_on = portfolio.turn(&mut session.statistics);
        portfolio.events.drain(..).for_each(|event| session.log(event));
        if (!goes_on || portfolio.spent() >= next_check)
            && let Some((values, cost)) = portfolio.take_improvement()
        {
            session.offer(&values, cost)?;
            next_check = portfolio.spent() + session.work_between_checks();
        }
        session.spent = portfolio.spent();
        session.note_lower_bound(portfolio.lower());
        if session.best_cost().is_some_and(|cost| cost <= portfolio.lower()) || portfolio.is_settled() {
            return Ok(session.verdict());
        } else if !goes_on {
            return Ok(Verdict::Unknown);
        }
        session.progress()?;
    }
}
