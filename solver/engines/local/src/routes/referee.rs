//! Keeps the best tour, and lets none out that the whole problem has not been asked about.
//!
//! A judge is slow beside a move, so that of the whole problem sees only the tours that are reported. A second judge
//! sees every move, and has only the *side*: the terms of the cost that are not the arcs', the constraints that the
//! first has objected by, and whatever defines their variables.

use std::rc::Rc;

use arcwise_model::problem::{Cost, Problem};
use arcwise_presolve::routing::Routing;
use arcwise_search::{Findings, Work};
use arcwise_state::domain::{Domain, Value, Var};

use crate::containers::Lists;
use crate::invariants::Panel;

pub struct Referee<'a> {
    routing: Rc<Routing>,
    problem: Problem<'a>,
    depot: usize,
    memory: u64,
    whole: Panel<'a>,
    side: Option<Panel<'a>>,
    /// For each constraint, whether it is of the side.
    is_side: Vec<bool>,
    values: Vec<Value>,
    /// The successors in the best tour, or nothing, and its cost.
    best: Vec<u32>,
    cost: Value,
    is_news: bool,
    has_reported: bool,
    work: Work,
}

/// The problem asks for more than the search had been told.
pub struct Objection;

impl<'a> Referee<'a> {
    pub fn new(problem: &Problem<'a>, routing: Rc<Routing>, depot: usize, memory: u64) -> Self {
        let problem = Problem { domains: routing.domains.clone(), ..problem.clone() };
        let mut referee = Referee {
            whole: Panel::new(&problem, routing.variables(), memory),
            side: None,
            is_side: vec![false; problem.constraints.len()],
            values: problem.domains.iter().map(Domain::min).collect(),
            best: Vec::new(),
            cost: Value::MAX,
            is_news: false,
            has_reported: false,
            work: 0,
            routing,
            problem,
            depot,
            memory,
        };
        if !referee.routing.other_terms.is_empty() {
            referee.extend_side(&[]);
        }
        referee
    }

    pub fn has_side(&self) -> bool {
        self.side.is_some()
    }

    pub fn has_reported(&self) -> bool {
        self.has_reported
    }

    pub fn best(&self) -> Option<&[u32]> {
        (!self.best.is_empty()).then_some(&self.best)
    }

    /// The penalty of the side constraints, and the cost of the other terms.
    #[inline]
    pub fn judge_side(&mut self, next: &[u32]) -> (f64, f64) {
        let Some(side) = &mut self.side else { return (0.0, 0.0) };
        self.routing.write(next, self.depot, &mut self.values);
        self.work += (next.len() * (5 + 15 * self.routing.dimensions.len())) as Work;
        let verdict = side.verdict(&self.values, &mut self.work);
        (verdict.penalty, verdict.cost as f64)
    }

    /// Keeps a tour that meets all that the search knows of, if its cost less the constant is the least so far.
    #[inline]
    pub fn propose(&mut self, next: &[u32], cost: Value) {
        if cost + self.routing.constant < self.cost {
            next.clone_into(&mut self.best);
            (self.cost, self.is_news) = (cost + self.routing.constant, true);
        }
    }

    /// Takes up another engine's solution if it is better.
    pub fn follow(&mut self, shared: &Findings) {
        if let Some(values) = shared.best.as_ref().filter(|_| shared.upper < self.cost) {
            (self.best, self.cost, self.is_news) = (self.routing.read(values), shared.upper, false);
        }
    }

    /// Offers the best tour if it is new, and a solution.
    pub fn report(&mut self, shared: &mut Findings) -> Result<(), Objection> {
        if !std::mem::take(&mut self.is_news) {
            return Ok(());
        }
        self.has_reported = true;
        self.routing.write(&self.best, self.depot, &mut self.values);
        let verdict = self.whole.verdict(&self.values, &mut self.work);
        if verdict.is_solution() {
            shared.offer(&self.whole.values(&mut self.work), verdict.cost);
            return Ok(());
        }
        let violated: Vec<usize> = self.whole.judge.violated().filter(|&at| !self.is_side[at]).collect();
        if !violated.is_empty() || self.side.is_none() {
            self.extend_side(&violated);
        }
        (self.best, self.cost) = (Vec::new(), Value::MAX);
        Err(Objection)
    }

    /// Adds constraints to the side, with those that may define a variable of it.
    fn extend_side(&mut self, added: &[usize]) {
        let Problem { domains, constraints, stated, .. } = &self.problem;
        let constraints_of = Lists::grouped(domains.len(), |add| {
            constraints.iter().enumerate().for_each(|(at, it)| it.scope.iter().for_each(|var| add(var.position(), at)));
        });
        let (mut is_given, mut is_used) = (vec![false; domains.len()], vec![false; domains.len()]);
        self.whole.given.iter().for_each(|var| is_given[var.position()] = true);
        added.iter().for_each(|&at| self.is_side[at] = true);
        let scopes = constraints.iter().zip(&self.is_side).filter(|it| *it.1).flat_map(|it| it.0.scope.iter().copied());
        let mut pending: Vec<Var> = scopes.chain(self.routing.other_terms.iter().map(|term| term.1)).collect();
        while let Some(var) = pending.pop().map(Var::position) {
            if !std::mem::replace(&mut is_used[var], true) && !is_given[var] && domains[var].size() > 1 {
                let new = constraints_of[var].iter().filter(|&&at| !std::mem::replace(&mut self.is_side[at], true));
                pending.extend(new.flat_map(|&at| constraints[at].scope.iter().copied()));
            }
        }
        self.work += 10 * constraints_of.items().len() as Work;

        // A quantity that steps over a hole in its domain may end beyond it, which only the judge notices.
        let quantities = self.routing.dimensions.iter().flat_map(|dimension| dimension.variables());
        let has_holes = quantities.clone().any(|var| domains[var.position()].has_holes());
        quantities.filter(|_| has_holes).for_each(|var| is_used[var.position()] = true);
        let constraints = constraints.iter().zip(&self.is_side).filter(|it| *it.1).map(|it| it.0.clone()).collect();
        let cost = Cost { terms: self.routing.other_terms.clone(), ..Cost::default() };
        let side = Problem { domains: domains.clone(), stated: *stated, constraints, cost };
        let given = self.whole.given.iter().copied().filter(|var| is_used[var.position()]).collect();
        self.side = Some(Panel::new(&side, given, self.memory / 2));
    }

    /// The work since it was last taken.
    pub fn work(&self) -> Work {
        self.work
    }

    pub fn take_work(&mut self) -> Work {
        std::mem::take(&mut self.work)
    }
}
