//! Branch and bound with soft arc consistency, as an engine.

use std::rc::Rc;

use arcwise_interface::Engine;
use arcwise_search::{Aside, Context, Findings, Outlook, Search, Started, Strategy, Turn, Work};
use arcwise_state::domain::Value;

use super::{BranchAndBound, CostNetwork, NETWORK_PART};

pub fn strategy<'a>() -> Strategy<'a> {
    Strategy {
        name: "bound",
        engine: Some(Engine::Bound),
        techniques: &[],
        start_up: |context| context.opening(),
        start: Box::new(start),
    }
}

struct Bounding<'a> {
    context: Rc<Context<'a>>,
    search: BranchAndBound<'a>,
}

/// Whether the problem is a Max-CSP that this engine takes on.
pub fn suits(context: &Context) -> bool {
    context
        .problem
        .as_max_csp()
        .is_some_and(|problem| CostNetwork::room(&problem, memory(context) / NETWORK_PART).is_some())
}

fn memory(context: &Context) -> u64 {
    if context.options.engine.is_some() { context.memory / 2 } else { context.memory / 6 }
}

fn start<'a>(context: &Rc<Context<'a>>, _: &mut Findings) -> Started<'a> {
    let memory = memory(context);
    let problem = context.problem.as_max_csp().ok_or(Aside::Done)?;
    let search =
        BranchAndBound::new(&problem, &mut context.tabulator.borrow_mut(), context.options, context.kernels, memory)
            .ok_or(Aside::Unsuited("the domains are too wide"))?;
    Ok(Box::new(Bounding { context: context.clone(), search }))
}

impl Search for Bounding<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        if let Some(values) = self.search.run(budget, shared.upper as u64, &mut shared.statistics) {
            let violations = self.context.problem.cost.violations.iter();
            shared.offer(&values, violations.filter(|constraint| !constraint.holds(&values)).count() as Value);
        }
        shared.raise(self.search.lower_bound() as Value);

        if self.search.has_given_up() {
            Turn::Retired(Aside::Limit("its search does not fit in memory"))
        } else {
            Turn::Worked(budget)
        }
    }

    fn outlook(&self) -> Outlook {
        Outlook::Branching { bound: self.search.lower_bound() as Value }
    }
}
