//! The SAT engine: encodes the whole model as clauses, and hands them to `arcwise_sat`.
//!
//! It first measures the encoding without keeping it, in ever more compact styles while it is large. If none fits, or
//! a rule has no encoding, it stands aside.

mod search;
mod sharing;

use std::rc::Rc;

use arcwise_interface::{Engine, Technique};
use arcwise_model::encoding::{Cnf, Encoder, STYLES, Style};
use arcwise_model::{Model, Rule};
use arcwise_sat::{Averages, Solver};
use arcwise_search::tuning::SAT_START_UP;
use arcwise_search::{Aside, Conflicts, Context, Findings, Outlook, Reasoning, Search, Started, Strategy, Turn, Work};
use arcwise_state::domain::Domain;
use search::Searching;

use crate::learner::OUT_OF_MEMORY;

pub fn strategy<'a>() -> Strategy<'a> {
    Strategy {
        name: "sat",
        engine: Some(Engine::Sat),
        techniques: &[Technique::Sat],
        start_up: |context| context.start_up(SAT_START_UP),
        start: Box::new(start),
    }
}

/// Beyond this size, the next style is tried: propagation has become too slow to be worth its strength.
const COMFORTABLE_SIZE: u64 = 3_000_000;

/// A later style is taken only if it is so many times smaller.
const COMPACT_ADVANTAGE: u64 = 2;

/// The bytes that a unit of size takes in the solver, with room to learn and to eliminate.
const BYTES_PER_SIZE: u64 = 20;

/// The part of the memory that the engine may use beside others.
const MEMORY_PART: u64 = 3;

const NO_ENCODING: Aside = Aside::Limit("the model has no encoding that fits in memory");
const TOO_WIDE: Aside = Aside::Limit("a predicate computes values beyond 64 bits");

struct Sat<'a> {
    context: Rc<Context<'a>>,
    domains: Vec<Domain>,
    /// The styles that have not been measured, and the best one that fits.
    untried: &'static [Style],
    chosen: Option<Style>,
    encoder: Encoder,
    /// `None` while the encoder is at work.
    searching: Option<Searching>,
}

fn start<'a>(context: &Rc<Context<'a>>, _: &mut Findings) -> Started<'a> {
    let compiled = context.compiled().ok_or(Aside::Done)?;
    let mut domains = compiled.allowed.clone();
    arcwise_model::encoding::narrow_results(&compiled.model, &mut domains);
    let encoder =
        Encoder::new(&domains, STYLES[0], Cnf::new(None, memory(context) / BYTES_PER_SIZE), Default::default());
    let (context, untried) = (context.clone(), &STYLES[1..]);
    Ok(Box::new(Sat { context, domains, untried, chosen: None, encoder, searching: None }))
}

fn memory(context: &Context) -> u64 {
    if context.options.only_engine().is_some() { context.memory / 3 * 2 } else { context.memory / MEMORY_PART }
}

impl Sat<'_> {
    /// Goes on measuring or encoding. `None` if there is no encoding that fits.
    fn encode(&mut self, model: &Model, budget: Work) -> Option<Work> {
        let before = self.encoder.cnf.work();
        let mut is_done = false;
        while !is_done && !self.encoder.cnf.is_abandoned() && self.encoder.cnf.work() < before + budget {
            is_done = !self.encoder.step(model);
        }
        let work = self.encoder.cnf.work() - before;
        if is_done && let Some(solver) = &mut self.encoder.cnf.solver {
            solver.vary(self.context.seed.get());
            self.encoder.templates = Default::default();
            self.searching = Some(Searching::new(model, &self.encoder, !self.context.symmetries().is_empty()));
        } else if is_done || self.encoder.cnf.is_abandoned() {
            let (style, cnf) = self.after_measuring()?;
            self.encoder = Encoder::new(&self.domains, style, cnf, std::mem::take(&mut self.encoder.templates));
            if self.encoder.cnf.solver.is_some() {
                self.context.symmetries().iter().for_each(|symmetry| self.encoder.lex_leader(symmetry));
            }
        }
        Some(work)
    }

    /// The next style to measure, or else the one to keep, with the formula for it.
    fn after_measuring(&mut self) -> Option<(Style, Cnf)> {
        let Cnf { size, mut max_size, .. } = self.encoder.cnf;
        if !self.encoder.cnf.is_abandoned() {
            (self.chosen, max_size) = (Some(self.encoder.style), size / COMPACT_ADVANTAGE);
            if size <= COMFORTABLE_SIZE {
                self.untried = &[];
            }
        }
        if let Some(&style) = self.untried.split_off_first() {
            return Some((style, Cnf::new(None, max_size)));
        }
        let solver = Solver::new(usize::try_from(memory(&self.context)).unwrap_or(usize::MAX));
        Some((self.chosen.take()?, Cnf::new(Some(solver), u64::MAX)))
    }
}

impl Search for Sat<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        let context = self.context.clone();
        let Some(compiled) = context.compiled() else { return Turn::Retired(Aside::Done) };
        let work = match &mut self.searching {
            Some(searching) => {
                searching.turn(&context, &compiled.model, &mut self.encoder, budget, shared).ok_or(OUT_OF_MEMORY)
            }
            None if compiled.model.rules.iter().any(|it| matches!(it.rule, Rule::Exact { .. })) => Err(TOO_WIDE),
            None => self.encode(&compiled.model, budget).ok_or(NO_ENCODING),
        };
        work.map_or_else(Turn::Retired, Turn::Worked)
    }

    fn outlook(&self) -> Outlook {
        let Some(solver) = self.encoder.cnf.solver.as_ref().filter(|_| self.searching.is_some()) else {
            return Outlook::Preparing;
        };
        let (count, Averages { glue, level, .. }) = (solver.statistics().conflicts, solver.averages());
        Outlook::Learning(Conflicts { count, glue, level, reasoning: Reasoning::Sat })
    }
}
