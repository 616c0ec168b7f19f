//! Lists or counts the solutions, by tree search.

use super::session::{Session, Stop};
use crate::engines::TURN;
use crate::engines::tree::{Answer, Counting, Enumeration, Tree};
use crate::interface::{Goal, Verdict};
use crate::model::tabulate::Tabulator;
use crate::presolve::{Postsolve, compile, simplify};
use crate::problem::Problem;

pub fn enumerate(mut problem: Problem, session: &mut Session) -> Result<Verdict, Stop> {
    let Ok(postsolve) = simplify(&mut problem, session.options) else { return Ok(Verdict::Unsatisfiable) };
    let model = compile(&problem, &mut Tabulator::new(session.kernels), session.options, session.memory);
    let tree = Tree::new(&model, session.kernels, session.memory, session.options.seed);
    match session.options.goal {
        Goal::List => list(Enumeration::new(tree), &postsolve, session)?,
        _ => count(Counting::new(tree, &model), session)?,
    }
    Ok(if session.statistics.solutions > 0 { Verdict::Satisfiable } else { Verdict::Unsatisfiable })
}

fn list(mut enumeration: Enumeration, postsolve: &Postsolve, session: &mut Session) -> Result<(), Stop> {
    loop {
        let end = enumeration.work() + TURN;
        while let Some(answer) = enumeration.next(end, &mut session.statistics) {
            let Answer::Solution(mut values) = answer else { return Ok(()) };
            session.statistics.solutions += 1;
            postsolve.restore(&mut values);
            session.offer(&values, 0)?;
        }
        session.progress()?;
    }
}

fn count(mut counting: Counting, session: &mut Session) -> Result<(), Stop> {
    loop {
        let is_complete = counting.run(TURN, &mut session.statistics);
        session.report_count(&counting.so_far());
        if is_complete {
            return Ok(());
        }
        session.progress()?;
    }
}
