//! Lists or counts the solutions of a CSP, by tree search.

use crate::engines::TURN;
use crate::engines::tree::Answer;
use crate::engines::tree::{Enumeration, Tree};
use crate::interface::{Goal, Verdict};
use crate::model::tabulate::Tabulator;
use crate::presolve::{compile, simplify};
use crate::problem::Problem;
use crate::schedule::session::{Session, Stop};

pub fn enumerate(mut problem: Problem, session: &mut Session) -> Result<Verdict, Stop> {
    let Ok(postsolve) = simplify(&mut problem, session.options) else { return Ok(Verdict::Unsatisfiable) };
    let model = compile(&problem, &mut Tabulator::new(session.kernels), session.options, session.memory);
    let mut enumeration = Enumeration::new(Tree::new(&model, session.kernels, session.memory, session.options.seed));
    loop {
        let end = enumeration.work() + TURN;
        while let Some(answer) = enumeration.next(end, &mut session.statistics) {
            if let Answer::None = answer {
                return Ok(if session.statistics.solutions > 0 {
                    Verdict::Satisfiable
                } else {
                    Verdict::Unsatisfiable
                });
            }
            session.statistics.solutions += 1;
            if session.options.goal == Goal::List {
                let mut values = enumeration.values();
                postsolve.restore(&mut values);
                session.offer(&values, 0)?;
            }
        }
        session.progress()?;
    }
}
