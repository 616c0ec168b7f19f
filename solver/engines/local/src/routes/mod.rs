//! Local search on routes, for a problem in which presolve finds a sequence.
//!
//! A first tour comes from insertion. A plain symmetric tour then gets `lin_kernighan`, and anything else `annealing`,
//! whose moves `ruin` a `plan` and `recreate` it. They only propose. The `referee` has each tour judged by the problem.

mod annealing;
mod lin_kernighan;
mod network;
mod plan;
mod recreate;
mod referee;
mod ruin;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use annealing::Annealing;
use arcwise_interface::{Engine, Technique};
use arcwise_model::problem::Problem;
use arcwise_presolve::routing::Routing;
use arcwise_search::{Aside, Findings, Outlook, Search, Strategy, Turn, Work};
use lin_kernighan::LinKernighan;
use network::Network;
use referee::Referee;

use super::random::Random;

/// So many times the work of having a tour judged lies between two reports: more search, or earlier news.
const WORK_PER_REPORT: Work = 8;

/// Seeks ever cheaper tours. It needs no compiled model, so it starts at once.
pub fn routes<'a>() -> Strategy<'a> {
    Strategy {
        name: "routes",
        engine: Some(Engine::Local),
        techniques: &[Technique::Local],
        start_up: |_| 0,
        start: Box::new(|context, _| {
            let routing = context.routing().ok_or(Aside::Unsuited("nothing is put in a sequence"))?;
            let search = Routes::new(&context.problem, routing, context.memory / 5, context.seed.get());
            Ok(Box::new(search.ok_or(Aside::Unsuited("the quantities along its sequence have no common depot"))?))
        }),
    }
}

pub struct Routes<'a> {
    network: Rc<Network>,
    referee: Referee<'a>,
    annealing: Annealing,
    /// While the problem has asked for nothing but a short tour.
    lin_kernighan: Option<LinKernighan>,
    is_new: bool,
    /// The work until the next report.
    wait: Work,
}

impl<'a> Routes<'a> {
    pub fn new(problem: &Problem<'a>, routing: Rc<Routing>, memory: u64, seed: u64) -> Option<Self> {
        let network = Rc::new(Network::new(routing.clone())?);
        let mut referee = Referee::new(problem, routing, network.depots[0], memory);
        let annealing = Annealing::new(network.clone(), Random::new(seed), &mut referee);
        let is_plain = network.is_plain_tour() && !referee.has_side();
        let lin_kernighan = is_plain.then(|| LinKernighan::new(network.clone(), annealing.tour(), Random::new(seed)));
        Some(Routes { network, referee, annealing, lin_kernighan, is_new: true, wait: 0 })
    }
}

impl Search for Routes<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        // 1. Search. The first turn is short, so that the first tour is reported at once.
        self.referee.follow(shared);
        let is_first = !self.referee.has_reported();
        let budget = if std::mem::take(&mut self.is_new) { budget / 16 } else { budget };
        let work = match &mut self.lin_kernighan {
            Some(walk) => walk.advance(budget, &mut self.referee),
            None => self.annealing.advance(budget, &mut self.referee),
        } + self.referee.take_work();

        // 2. Report. An objection makes side constraints, which only annealing heeds.
        self.wait = self.wait.saturating_sub(work);
        if self.wait == 0 && self.referee.report(shared).is_err() {
            self.lin_kernighan = None;
            self.annealing.rescore(&mut self.referee);
        }
        let reporting = self.referee.take_work();
        // The first report also pays for building the judge.
        self.wait += if is_first { 0 } else { WORK_PER_REPORT * reporting };
        Turn::Worked(work + reporting + self.network.work.take())
    }

    fn outlook(&self) -> Outlook {
        Outlook::Structured
    }
}
