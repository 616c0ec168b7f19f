//! The Max-CSP schedule: engines take turns until the best assignment meets the lower bound.

use super::pace::{self, Pace};
use crate::bound::BranchAndBound;
use crate::domain::Value;
use crate::interface::{Engine, Technique, Verdict};
use crate::local::{LocalSearch, Start};
use crate::problem::Problem;
use crate::session::{Session, Stop};
use crate::tabulate::Tabulator;

/// The work in a turn, about two milliseconds. Longer turns keep caches warm, and delay easy answers.
const TURN: u64 = 2_000_000;
/// Turns that local search has to itself for each so many constraints, since a proof needs a good
/// assignment first.
const CONSTRAINTS_PER_OPENING_TURN: usize = 1000;

/// The engines, each built at its first turn.
struct Team<'a, 'p> {
    problem: &'p Problem<'a>,
    tabulator: Tabulator<'a>,
    /// The bytes for each engine.
    memory: u64,
    local: Option<LocalSearch<'a>>,
    bound: Option<BranchAndBound<'a>>,
}

/// An engine's claim to turns.
struct Seat {
    engine: Engine,
    pace: Pace,
    /// The seat with the least goes next. A turn adds the inverse of the engine's share.
    clock: u64,
}

pub fn optimise(problem: Problem, session: &mut Session) -> Result<Verdict, Stop> {
    let least_values: Vec<Value> = problem.domains.iter().map(|domain| domain.min()).collect();
    let mut upper = session.offer(&least_values)?;
    let opening = (1 + problem.constraints.len() / CONSTRAINTS_PER_OPENING_TURN) as u64 * pace::stride(pace::FULL);
    let seat =
        |engine| Seat { engine, pace: Pace::default(), clock: if engine == Engine::Local { 0 } else { opening } };
    let mut seats: Vec<Seat> = engines(session).into_iter().map(seat).collect();
    let mut team = Team {
        problem: &problem,
        tabulator: Tabulator::new(session.kernels),
        memory: session.memory / seats.len().max(1) as u64,
        local: None,
        bound: None,
    };
    while session.statistics.lower_bound < upper {
        session.progress()?;
        let Some(next) = (0..seats.len()).min_by_key(|&seat| seats[seat].clock) else { return Ok(Verdict::Unknown) };
        let seat = &mut seats[next];
        let Some(reached) = team.turn(seat.engine, upper, session)? else {
            seats.remove(next);
            continue;
        };
        upper = session.fewest_violated().unwrap_or(upper);
        seat.pace.record(reached);
        let share = if seat.engine == Engine::Local {
            seat.pace.improver_share()
        } else {
            session.statistics.lower_bound = session.statistics.lower_bound.max(reached.min(upper));
            seat.pace.prover_share(session.statistics.lower_bound, upper)
        };
        seat.clock += pace::stride(share);
    }
    Ok(Verdict::Optimum)
}

/// The engines that the options allow.
fn engines(session: &Session) -> Vec<Engine> {
    let options = session.options;
    match options.engine {
        _ if options.incomplete => vec![Engine::Local],
        Some(engine) => vec![engine],
        None => options.uses(Technique::Local).then_some(Engine::Local).into_iter().chain([Engine::Bound]).collect(),
    }
}

impl Team<'_, '_> {
    /// Gives an engine a turn, and offers what it finds. Returns the cost that local search has reached,
    /// or another engine's lower bound; `None` if the engine can do no more.
    fn turn(&mut self, engine: Engine, upper: u64, session: &mut Session) -> Result<Option<u64>, Stop> {
        match engine {
            Engine::Local => self.improve(upper, session).map(Some),
            _ => self.branch(upper, session),
        }
    }

    fn improve(&mut self, upper: u64, session: &mut Session) -> Result<u64, Stop> {
        let local = self.local.get_or_insert_with(|| {
            let (seed, memory, kernels) = (session.options.seed, self.memory, session.kernels);
            let start = Start { allowed: &self.problem.domains, cliques: &[], max_csp: true, seed, memory, kernels };
            LocalSearch::new(self.problem, &mut self.tabulator, start)
        });
        local.run(TURN, &mut session.statistics);
        let (values, cost) = local.best();
        if cost < upper {
            session.offer(values)?;
        }
        Ok(cost)
    }

    fn branch(&mut self, upper: u64, session: &mut Session) -> Result<Option<u64>, Stop> {
        if self.bound.is_none() {
            self.bound = BranchAndBound::new(self.problem, &mut self.tabulator, session, self.memory);
        }
        self.bound.take_if(|bound| bound.has_given_up());
        let Some(bound) = &mut self.bound else { return Ok(None) };
        if let Some(values) = bound.run(TURN, upper, &mut session.statistics) {
            session.offer(&values)?;
        }
        Ok(Some(bound.lower_bound()))
    }
}
