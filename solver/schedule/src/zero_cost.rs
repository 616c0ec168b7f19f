//! Max-CSP as satisfaction: an engine that finds an assignment of cost 0, or raises the lower bound to 1.

use std::rc::Rc;

use arcwise_search::{Aside, Context, Findings, Outlook, Search, Started, Strategy, Turn, Work};

use super::line_up::wants_proofs;
use super::portfolio::Portfolio;
use super::threads::Thread;

pub fn strategy<'a>() -> Strategy<'a> {
    Strategy { name: "zero cost", engine: None, techniques: &[], start_up: |_| 0, start: Box::new(start) }
}

struct ZeroCost<'a> {
    portfolio: Portfolio<'a>,
    constraints: usize,
}

fn start<'a>(context: &Rc<Context<'a>>, _: &mut Findings) -> Started<'a> {
    let Context { options, kernels, memory, .. } = **context;
    let problem = context.problem.as_max_csp().filter(|_| wants_proofs(options)).ok_or(Aside::Done)?;
    let constraints = problem.constraints.len();
    let portfolio = Portfolio::new(problem, options, kernels, memory / 6, context.seed.get(), Thread::alone());
    Ok(Box::new(ZeroCost { portfolio, constraints }))
}

impl Search for ZeroCost<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        let goes_on = shared.lower == 0 && self.portfolio.turn(&mut shared.statistics);
        self.portfolio.events.clear();
        match self.portfolio.take_improvement() {
            Some((values, _)) => _ = shared.offer(&values, 0),
            None if self.portfolio.is_settled() => shared.raise(1),
            None if goes_on => return Turn::Worked(budget),
            None => {}
        }
        Turn::Retired(Aside::Done)
    }

    fn outlook(&self) -> Outlook {
        Outlook::Satisfying { constraints: self.constraints }
    }
}
