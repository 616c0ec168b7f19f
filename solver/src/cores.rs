//! Core-guided search for Max-CSP: OLL (Morgado et al., CP 2014) on the learning engine.
//!
//! It assumes that every constraint holds. Each core, a set of assumptions that cannot all hold, raises the
//! lower bound by one, and gives way to the assumption that only one of them fails.

use std::collections::BTreeMap;

use crate::domain::{Value, Var};
use crate::exchange::{Answer, Exchange};
use crate::interface::{Engine, Statistics};
use crate::learning::{Finding, Learner, Literal, Setting};
use crate::model::{Atom, Builder, Guarded, Linear, Model, Rule};
use crate::problem::{Problem, Sense};
use crate::session::Session;
use crate::tabulate::Tabulator;
use crate::tree::Tree;

pub struct CoreSearch<'a> {
    model: Model<'a>,
    /// For each constraint, the atom under which it holds.
    guards: Vec<Atom>,
    /// While this is `None`, `descent` searches instead.
    relaxation: Option<Relaxation<'a>>,
    /// A tree search for an assignment that violates fewer than so many constraints.
    descent: Option<(Tree<'a>, Exchange, u64)>,
    setting: (crate::kernels::Kernels, u64, u64),
    lower_bound: u64,
    assignment: Option<Vec<Value>>,
}

struct Relaxation<'a> {
    learner: Learner<'a>,
    /// The learner's own: it counts what it has read, so this must last as long as it does.
    exchange: Exchange,
    /// Each assumption, with the counter that it bounds, if it does.
    assumptions: BTreeMap<Literal, Option<Counter>>,
    /// Counters to extend once the assumptions that are left have no more cores, which finds disjoint
    /// cores first (Berg and Järvisalo, CP 2017).
    waiting: Vec<Counter>,
}

/// Counts failed assumptions, with one row of literals for each bound that was needed so far.
struct Counter {
    failures: Vec<Literal>,
    /// `row[i]`: among the first `i + 1` failures are at least `count`.
    row: Vec<Literal>,
    count: usize,
}

impl<'a> CoreSearch<'a> {
    pub fn new(problem: &Problem<'a>, tabulator: &mut Tabulator<'a>, session: &Session) -> Self {
        let (kernels, memory, seed) = (session.kernels, session.memory / 4, session.options.seed);
        let (model, guards) = Builder::relaxation(problem, tabulator, memory);
        let audit = session.options.audit.as_ref().map(|known| crate::tree::extend(&model, known, kernels));
        let setting = Setting { allowed: &model.domains, kernels, memory, seed, audit };
        let learner = (session.options.engine != Some(Engine::Tree)).then(|| Learner::new(&model, setting)).flatten();
        let relaxation = learner.map(|mut learner| {
            let assumptions: BTreeMap<_, _> = guards.iter().map(|&guard| (learner.literal(guard), None)).collect();
            learner.assume(assumptions.keys().copied());
            Relaxation { learner, exchange: Exchange::default(), assumptions, waiting: Vec::new() }
        });
        CoreSearch {
            model,
            guards,
            relaxation,
            descent: None,
            setting: (kernels, memory, seed),
            lower_bound: 0,
            assignment: None,
        }
    }

    /// Every assignment violates at least so many constraints.
    pub fn lower_bound(&self) -> u64 {
        self.lower_bound
    }

    /// The last assignment found, which need not be better than the best known.
    pub fn take_assignment(&mut self) -> Option<Vec<Value>> {
        self.assignment.take()
    }

    /// Searches for about so much work, or until it has an assignment. One of cost `upper_bound` is known.
    pub fn run(&mut self, work: u64, upper_bound: u64, statistics: &mut Statistics) {
        let Some(relaxation) = &mut self.relaxation else { return self.descend(work, upper_bound, statistics) };
        let end = relaxation.learner.work() + work;
        while self.lower_bound < upper_bound && relaxation.learner.work() < end {
            match relaxation.learner.run(end - relaxation.learner.work(), &mut relaxation.exchange, statistics) {
                None => {}
                Some(Finding::Core(core)) => {
                    assert!(!core.is_empty(), "a model whose constraints may all fail has a solution");
                    self.lower_bound += 1;
                    relaxation.set_aside(&core);
                }
                Some(Finding::Solution(values)) => {
                    self.assignment = Some(values);
                    return relaxation.extend_counters();
                }
                Some(Finding::Overwhelmed) => return self.relaxation = None,
            }
        }
    }

    fn descend(&mut self, work: u64, upper_bound: u64, statistics: &mut Statistics) {
        self.descent.take_if(|(_, _, bound)| *bound > upper_bound);
        let (tree, exchange, bound) = self.descent.get_or_insert_with(|| {
            let (kernels, memory, seed) = self.setting;
            let terms: Vec<(Value, Var)> = self.guards.iter().map(|guard| (-1, guard.var)).collect();
            let bound = upper_bound as Value - 1 - terms.len() as Value;
            self.model
                .rules
                .push(Guarded { guard: None, rule: Rule::Linear(Linear { terms, sense: Sense::AtMost, bound }) });
            let tree = Tree::new(&self.model, kernels, memory, seed);
            self.model.rules.pop();
            (tree, Exchange::default(), upper_bound)
        });
        match tree.run(work, exchange, statistics) {
            Some(Answer::Solution(values)) => self.assignment = Some(values),
            Some(Answer::None) => self.lower_bound = *bound,
            None => {}
        }
    }
}

impl Relaxation<'_> {
    /// Drops a core's assumptions for now.
    fn set_aside(&mut self, core: &[Literal]) {
        self.waiting.extend(core.iter().filter_map(|assumption| self.assumptions.remove(assumption).flatten()));
        let failures: Vec<Literal> = core.iter().map(|&assumption| !assumption).collect();
        self.learner.add_clause(failures.clone());
        let mut counter = Counter { row: vec![Literal::TRUE; failures.len()], failures, count: 0 };
        counter.extend(&mut self.learner);
        self.waiting.push(counter);
        self.learner.assume(self.assumptions.keys().copied());
    }

    fn extend_counters(&mut self) {
        for mut counter in self.waiting.drain(..).filter(|counter| counter.count < counter.failures.len()) {
            let too_many = counter.extend(&mut self.learner);
            self.assumptions.insert(!too_many, Some(counter));
        }
        self.learner.assume(self.assumptions.keys().copied());
    }
}

impl Counter {
    /// Adds the next row, and returns its last literal.
    fn extend(&mut self, learner: &mut Learner) -> Literal {
        // What the last row says of no failures at all.
        let mut fewer = if self.count == 0 { Literal::TRUE } else { !Literal::TRUE };
        let mut so_far = !Literal::TRUE;
        for (cell, &failure) in self.row.iter_mut().zip(&self.failures) {
            let reached = if fewer == !Literal::TRUE { fewer } else { learner.new_literal() };
            learner.add_clause(vec![!so_far, reached]);
            learner.add_clause(vec![!fewer, !failure, reached]);
            (fewer, so_far) = (std::mem::replace(cell, reached), reached);
        }
        self.count += 1;
        so_far
    }
}
