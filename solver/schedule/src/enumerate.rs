//! Lists or counts the solutions, by tree search. Any engine may show that there is none.

use arcwise_format::Native;
use arcwise_interface::{Goal, Technique, Verdict};
use arcwise_model::problem::Problem;
use arcwise_model::tabulate::Tabulator;
use arcwise_presolve::{Postsolve, compile, simplify};
use arcwise_search::Exchange;
use arcwise_search::tuning::TURN;
use arcwise_tree::{Answer, Counting, Tree};

use super::portfolio::Portfolio;
use super::session::{Session, Stop};
use super::threads::Thread;

/// The turns without a solution after which the other engines are asked whether there is any.
const TURNS_ALONE: u64 = 50;

pub fn enumerate<'a>(native: &'a Native, mut problem: Problem, session: &mut Session<'a>) -> Result<Verdict, Stop> {
    let Ok(postsolve) = simplify(&mut problem, session.options) else { return Ok(Verdict::Unsatisfiable) };
    let model = compile(&problem, &mut Tabulator::new(session.kernels), session.options, session.memory);
    let tree = Tree::new(&model, session.kernels, session.memory, session.options.seed);
    let mut scout = Scout { native, turns: 0, portfolio: None };
    match session.options.goal {
        Goal::List => list(tree, &postsolve, &mut scout, session)?,
        _ => count(Counting::new(tree, &model, session.options.uses(Technique::Components)), &mut scout, session)?,
    }
    Ok(if session.statistics.solutions > 0 { Verdict::Satisfiable } else { Verdict::Unsatisfiable })
}

fn list<'a>(
    mut tree: Tree,
    postsolve: &Postsolve,
    scout: &mut Scout<'a>,
    session: &mut Session<'a>,
) -> Result<(), Stop> {
    tree.start_listing();
    loop {
        let end = tree.work() + TURN;
        while let Some(answer) =
            tree.run(end.saturating_sub(tree.work()), &mut Exchange::default(), &mut session.statistics)
        {
            let Answer::Solution(mut values) = answer else { return Ok(()) };
            session.statistics.solutions += 1;
            postsolve.restore(&mut values);
            session.offer(&values, 0)?;
            tree.pass_solution(&mut session.statistics);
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
    portfolio: Option<Portfolio<'a>>,
}

impl<'a> Scout<'a> {
    /// Takes a turn. True if there is no solution.
    fn refutes(&mut self, session: &mut Session<'a>) -> bool {
        self.turns += 1;
        if session.statistics.solutions > 0 {
            self.portfolio = None;
        } else if self.turns == TURNS_ALONE {
            let (options, memory) = (session.options, session.memory / 2);
            let problem = arcwise_constraints::load(self.native, options.goal).ok().flatten();
            self.portfolio =
                problem.map(|it| Portfolio::new(it, options, session.kernels, memory, options.seed, Thread::alone()));
        }
        let Some(portfolio) = &mut self.portfolio else { return false };
        let end = portfolio.spent() + TURN;
        while portfolio.turn(&mut session.statistics) {
            portfolio.events.clear();
            if portfolio.spent() >= end {
                return false;
            }
        }
        self.portfolio
            .take()
            .is_some_and(|mut portfolio| portfolio.is_settled() && portfolio.take_improvement().is_none())
    }
}
