//! Lists or counts the solutions, by tree search. Any engine may show that there is none.

use arcwise_format::Native;
use arcwise_interface::{Goal, Verdict};
use arcwise_model::problem::Problem;
use arcwise_model::tabulate::Tabulator;
use arcwise_presolve::{Postsolve, compile, simplify};
use arcwise_search::Answer;
use arcwise_search::tuning::TURN;
use arcwise_tree::{Counting, Enumeration, Tree};

use super::parts::Parts;
use super::session::{Session, Stop};
use super::threads::Thread;

/// The turns without a solution after which the other engines are asked whether there is any.
const TURNS_ALONE: u64 = 50;

pub fn enumerate<'a>(native: &'a Native, mut problem: Problem, session: &mut Session<'a>) -> Result<Verdict, Stop> {
    let Ok(postsolve) = simplify(&mut problem, session.options) else { return Ok(Verdict::Unsatisfiable) };
    let model = compile(&problem, &mut Tabulator::new(session.kernels), session.options, session.memory);
    let tree = Tree::new(&model, session.kernels, session.memory, session.options.seed);
    let mut scout = Scout { native, turns: 0, parts: None };
    match session.options.goal {
        Goal::List => list(Enumeration::new(tree), &postsolve, &mut scout, session)?,
        _ => count(Counting::new(tree, &model), &mut scout, session)?,
    }
    Ok(if session.statistics.solutions > 0 { Verdict::Satisfiable } else { Verdict::Unsatisfiable })
}

fn list<'a>(
    mut enumeration: Enumeration,
    postsolve: &Postsolve,
    scout: &mut Scout<'a>,
    session: &mut Session<'a>,
) -> Result<(), Stop> {
    loop {
        let end = enumeration.work() + TURN;
        while let Some(answer) = enumeration.next(end, &mut session.statistics) {
            let Answer::Solution(mut values) = answer else { return Ok(()) };
            session.statistics.solutions += 1;
            postsolve.restore(&mut values);
            session.offer(&values, 0)?;
        }
        if scout.refutes(session) {
            return Ok(());
        }
        session.progress()?;
    }
}

fn count<'a>(mut counting: Counting, scout: &mut Scout<'a>, session: &mut Session<'a>) -> Result<(), Stop> {
    loop {
        let is_complete = counting.run(TURN, &mut session.statistics);
        session.report_count(&counting.so_far());
        if is_complete || scout.refutes(session) {
            return Ok(());
        }
        session.progress()?;
    }
}

/// Searches for one solution with every engine, for as long as none is known.
struct Scout<'a> {
    native: &'a Native,
    turns: u64,
    parts: Option<Parts<'a>>,
}

impl<'a> Scout<'a> {
    /// Takes a turn. True if there is no solution.
    fn refutes(&mut self, session: &mut Session<'a>) -> bool {
        self.turns += 1;
        if session.statistics.solutions > 0 {
            self.parts = None;
        } else if self.turns == TURNS_ALONE {
            let (options, memory) = (session.options, session.memory / 2);
            let problem = arcwise_constraints::load(self.native, options.goal).ok().flatten();
            self.parts =
                problem.map(|it| Parts::new(it, options, session.kernels, memory, options.seed, Thread::alone()));
        }
        let Some(parts) = &mut self.parts else { return false };
        let end = parts.spent() + TURN;
        while parts.turn(&mut session.statistics) {
            parts.events.clear();
            if parts.spent() >= end {
                return false;
            }
        }
        self.parts.take().is_some_and(|mut parts| parts.is_settled() && parts.take_improvement().is_none())
    }
}
