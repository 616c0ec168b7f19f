//! Solves a CSP: its independent parts take turns, and each has a portfolio of engines.

use super::portfolio::Portfolio;
use crate::domain::{Domain, Value, Var};
use crate::exchange::Answer;
use crate::interface::{Technique, Verdict};
use crate::problem::{Part, Problem};
use crate::session::{Session, Stop};

pub struct Satisfier<'a> {
    /// The parts still to solve, each with its variables.
    open: std::collections::VecDeque<(Portfolio<'a>, Vec<Var>)>,
    values: Vec<Value>,
    is_refuted: bool,
}

impl<'a> Satisfier<'a> {
    /// `memory` is its part of the session's.
    pub fn new(mut problem: Problem<'a>, session: &Session, memory: u64) -> Self {
        if !problem.narrow() {
            return Satisfier { open: Default::default(), values: Vec::new(), is_refuted: true };
        }
        let values = problem.domains.iter().map(Domain::min).collect();
        let splits = session.options.uses(Technique::Components) && session.options.audit.is_none();
        let parts = if splits { problem.split() } else { vec![problem.whole()] };
        let memory = memory / parts.len() as u64;
        let open = parts.into_iter().map(|Part { problem, vars }| (Portfolio::new(problem, session, memory), vars));
        Satisfier { open: open.collect(), values, is_refuted: false }
    }

    /// Gives one engine of one part a turn of a few milliseconds.
    pub fn turn(&mut self, session: &mut Session) -> Option<Answer> {
        if let Some((mut portfolio, vars)) = self.open.pop_front().filter(|_| !self.is_refuted) {
            match portfolio.turn(session) {
                None => self.open.push_back((portfolio, vars)),
                Some(Answer::None) => self.is_refuted = true,
                Some(Answer::Solution(values)) => {
                    vars.iter().zip(values).for_each(|(var, value)| self.values[var.position()] = value);
                }
            }
        }
        if self.is_refuted {
            Some(Answer::None)
        } else {
            self.open.is_empty().then(|| Answer::Solution(self.values.clone()))
        }
    }
}

pub fn satisfy(problem: Problem, session: &mut Session) -> Result<Verdict, Stop> {
    let mut satisfier = Satisfier::new(problem, session, session.memory);
    loop {
        match satisfier.turn(session) {
            Some(Answer::Solution(values)) => return session.offer(&values).map(|_| Verdict::Satisfiable),
            Some(Answer::None) if session.options.incomplete => return Ok(Verdict::Unknown),
            Some(Answer::None) => return Ok(Verdict::Unsatisfiable),
            None => session.progress()?,
        }
    }
}
