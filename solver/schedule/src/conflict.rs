//! Explains why an instance has no solution, by a minimal set of its constraints that has none.
//!
//! It tries to do without ever shorter runs of constraints. A trial that takes long is put off, so the set drifts
//! towards one that is easy to refute, and it is a conflict at every moment.

use arcwise_format::Native;
use arcwise_interface::Goal;
use arcwise_search::Work;
use arcwise_search::tuning::TURN;

use super::portfolio::Portfolio;
use super::session::{Session, Stop};
use super::threads::Thread;

/// A trial may take so many times the work of the last refutation, and at least the least.
const PATIENCE: Work = 3;
const LEAST_WORK: Work = 20 * TURN;

enum Trial {
    Refuted(Work),
    Solved,
    Undecided,
}

/// `work` is what refuting the whole instance took.
pub fn explain<'a>(native: &'a Native, work: Work, session: &mut Session<'a>) -> Result<(), Stop> {
    // Each member of the conflict, and whether the others are known to have a solution.
    let mut members: Vec<(usize, bool)> = (0..native.constraint_count()).map(|position| (position, false)).collect();
    let positions = |members: &[(usize, bool)]| members.iter().map(|member| member.0).collect::<Vec<_>>();
    let (mut length, mut budget) = (members.len().div_ceil(2), LEAST_WORK.max(PATIENCE * work));
    session.report_conflict(&positions(&members), false);
    while members.iter().any(|&(_, is_needed)| !is_needed) {
        let mut start = 0;
        while start < members.len() {
            let end = members.len().min(start + length);
            if members[start..end].iter().any(|&(_, is_needed)| is_needed) {
                start = end;
                continue;
            }
            let rest = positions(&[&members[..start], &members[end..]].concat());
            match try_only(native, &rest, budget, session)? {
                Trial::Refuted(work) => {
                    members.drain(start..end);
                    budget = LEAST_WORK.max(PATIENCE * work);
                    session.report_conflict(&rest, false);
                    continue;
                }
                Trial::Solved => members[start].1 = end == start + 1,
                Trial::Undecided => {}
            }
            start = end;
        }
        (length, budget) = if length > 1 {
            (length.min(members.len()).div_ceil(2).max(1), budget)
        } else {
            (1, budget.saturating_mul(4))
        };
    }
    session.report_conflict(&positions(&members), true);
    Ok(())
}

fn try_only<'a>(
    native: &'a Native,
    positions: &[usize],
    budget: Work,
    session: &mut Session<'a>,
) -> Result<Trial, Stop> {
    let problem =
        arcwise_constraints::load_some(native, Goal::Count, |position| positions.binary_search(&position).is_ok());
    let Some(problem) = problem.map_err(Stop::Failed)? else { return Ok(Trial::Refuted(0)) };
    let mut portfolio = Portfolio::new(
        problem,
        session.options,
        session.kernels,
        session.memory,
        session.options.seed,
        Thread::alone(),
    );
    while portfolio.turn(&mut session.statistics) && portfolio.spent() < budget {
        portfolio.events.clear();
        session.progress()?;
    }
    session.progress()?;
    Ok(match portfolio.take_improvement() {
        Some(_) => Trial::Solved,
        None if portfolio.is_settled() => Trial::Refuted(portfolio.spent()),
        None => Trial::Undecided,
    })
}
