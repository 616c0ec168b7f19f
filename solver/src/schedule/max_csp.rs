//! The Max-CSP schedule: engines take turns until the best assignment meets the lower bound.

use super::pace::{self, Pace};
use super::{Satisfier, TURN};
use crate::bound::BranchAndBound;
use crate::cores::CoreSearch;
use crate::domain::Value;
use crate::exchange::Answer;
use crate::interface::{Engine, Options, Technique, Verdict};
use crate::local::{LocalSearch, Start};
use crate::problem::Problem;
use crate::session::{Session, Stop};
use crate::tabulate::Tabulator;

/// Local search gets one turn for so many constraints before any proof starts. A proof needs a good
/// assignment first, and building its engine takes time that an easy instance should not pay.
const CONSTRAINTS_PER_OPENING_TURN: u64 = 1000;
/// An instance looks satisfiable while at most one in so many constraints is violated, or a few.
const CONSTRAINTS_PER_NEAR_MISS: u64 = 50;
const FEW_VIOLATED: u64 = 4;
/// Core-guided search plans for up to half the memory, and three other engines share the rest.
const MEMORY_PARTS: u64 = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Local,
    /// The CSP solver: it finds an assignment of cost 0, or raises the lower bound to 1.
    Satisfier,
    Bound,
    Cores,
}

/// An engine's claim to turns.
struct Seat {
    role: Role,
    pace: Pace,
    /// The seat with the least goes next. A turn adds the inverse of the engine's share.
    clock: u64,
}

/// The engines, each built at its first turn.
struct Team<'a, 'p> {
    problem: &'p Problem<'a>,
    tabulator: Tabulator<'a>,
    /// The bytes for each engine.
    memory: u64,
    /// The cost of the best assignment.
    upper: u64,
    local: Option<LocalSearch<'a>>,
    satisfier: Option<Satisfier<'a>>,
    bound: Option<BranchAndBound<'a>>,
    cores: Option<CoreSearch<'a>>,
}

pub fn optimise(problem: Problem, session: &mut Session) -> Result<Verdict, Stop> {
    let least_values: Vec<Value> = problem.domains.iter().map(|domain| domain.min()).collect();
    let constraints = problem.constraints.len() as u64;
    let mut seats = seats(session.options, constraints);
    let mut team = Team {
        problem: &problem,
        tabulator: Tabulator::new(session.kernels),
        memory: if seats.len() == 1 { session.memory } else { session.memory / MEMORY_PARTS },
        upper: session.offer(&least_values)?,
        local: None,
        satisfier: None,
        bound: None,
        cores: None,
    };
    while session.statistics.lower_bound < team.upper {
        session.progress()?;
        let Some(next) = (0..seats.len()).min_by_key(|&seat| seats[seat].clock) else { return Ok(Verdict::Unknown) };
        let seat = &mut seats[next];
        let Some(reached) = team.turn(seat.role, session)? else {
            seats.remove(next);
            continue;
        };
        seat.pace.record(reached);
        let lower = &mut session.statistics.lower_bound;
        if seat.role != Role::Local {
            *lower = reached.max(*lower);
        }
        seat.clock += pace::stride(match seat.role {
            Role::Local => seat.pace.improver_share(),
            Role::Satisfier if team.upper <= FEW_VIOLATED.max(constraints / CONSTRAINTS_PER_NEAR_MISS) => {
                pace::DOMINANT
            }
            Role::Satisfier | Role::Cores => seat.pace.core_share(*lower, team.upper),
            Role::Bound => seat.pace.search_share(*lower, team.upper),
        });
    }
    Ok(Verdict::Optimum)
}

/// A seat for each engine that the options allow.
fn seats(options: &Options, constraints: u64) -> Vec<Seat> {
    let allowed = |role: &Role| match options.engine {
        _ if options.incomplete => *role == Role::Local,
        Some(Engine::Local) => *role == Role::Local,
        Some(Engine::Bound) => *role == Role::Bound,
        Some(Engine::Learning | Engine::Tree) => *role == Role::Cores,
        None => match role {
            Role::Local => options.uses(Technique::Local),
            Role::Satisfier => options.uses(Technique::Tree) || options.uses(Technique::Learning),
            Role::Bound => true,
            Role::Cores => options.uses(Technique::Learning),
        },
    };
    let seat = |role| {
        let opening = 1 + constraints / CONSTRAINTS_PER_OPENING_TURN;
        let turns_before = match role {
            Role::Local | Role::Satisfier => 0,
            Role::Bound => opening,
            Role::Cores => 4 * opening,
        };
        Seat { role, pace: Pace::default(), clock: turns_before * pace::stride(pace::FULL) }
    };
    [Role::Local, Role::Satisfier, Role::Bound, Role::Cores].into_iter().filter(allowed).map(seat).collect()
}

impl Team<'_, '_> {
    /// Gives an engine a turn, and offers what it finds. Returns the cost that local search has reached,
    /// or another engine's lower bound; `None` if the engine can do no more.
    fn turn(&mut self, role: Role, session: &mut Session) -> Result<Option<u64>, Stop> {
        let reached = match role {
            Role::Local => self.improve(session).map(Some),
            Role::Satisfier => self.satisfy(session),
            Role::Bound => self.branch(session),
            Role::Cores => self.relax(session).map(Some),
        };
        self.upper = session.fewest_violated().unwrap_or(self.upper);
        reached
    }

    fn improve(&mut self, session: &mut Session) -> Result<u64, Stop> {
        let local = self.local.get_or_insert_with(|| {
            let (seed, memory, kernels) = (session.options.seed, self.memory, session.kernels);
            let start = Start { allowed: &self.problem.domains, cliques: &[], max_csp: true, seed, memory, kernels };
            LocalSearch::new(self.problem, &mut self.tabulator, start)
        });
        local.run(TURN, &mut session.statistics);
        let (values, cost) = local.best();
        if cost < self.upper {
            session.offer(values)?;
        }
        Ok(cost)
    }

    fn satisfy(&mut self, session: &mut Session) -> Result<Option<u64>, Stop> {
        if session.statistics.lower_bound > 0 {
            self.satisfier = None;
            return Ok(None);
        }
        let satisfier =
            self.satisfier.get_or_insert_with(|| Satisfier::new(self.problem.clone(), session, self.memory));
        match satisfier.turn(session) {
            Some(Answer::Solution(values)) => session.offer(&values).map(|_| None),
            Some(Answer::None) => Ok(Some(1)),
            None => Ok(Some(0)),
        }
    }

    fn branch(&mut self, session: &mut Session) -> Result<Option<u64>, Stop> {
        if self.bound.is_none() {
            self.bound = BranchAndBound::new(self.problem, &mut self.tabulator, session, self.memory);
        }
        self.bound.take_if(|bound| bound.has_given_up());
        let Some(bound) = &mut self.bound else { return Ok(None) };
        if let Some(values) = bound.run(TURN, self.upper, &mut session.statistics) {
            session.offer(&values)?;
        }
        Ok(Some(bound.lower_bound()))
    }

    fn relax(&mut self, session: &mut Session) -> Result<u64, Stop> {
        let cores = self.cores.get_or_insert_with(|| CoreSearch::new(self.problem, &mut self.tabulator, session));
        cores.run(TURN, self.upper, &mut session.statistics);
        if let Some(values) = cores.take_assignment() {
            session.offer(&values[..self.problem.domains.len()])?;
        }
        Ok(cores.lower_bound())
    }
}
