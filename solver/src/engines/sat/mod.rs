//! The SAT engine: encodes the whole model as clauses, and hands them to `arcwise_sat`.
//!
//! It first measures the encoding without keeping it, in ever more compact styles while it is large. If none fits, or
//! a rule has no encoding, it stands aside.

mod adders;
mod channel;
mod circuit;
mod cnf;
mod cover;
mod cumulative;
mod diagram;
mod encoder;
mod functions;
mod globals;
mod integer;
mod lex_leader;
mod partial_sums;
mod search;
mod sharing;
mod short_tables;
mod sums;
mod tables;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use arcwise_sat::Solver;
use cnf::Cnf;
use encoder::{Encoder, Style};
use search::Searching;

use super::{Entrant, Findings, Search, Started, Task, Turn, Work};
use crate::interface::{Engine, Technique};
use crate::model::Model;
use crate::state::domain::Domain;

pub const ENTRANT: Entrant =
    Entrant { engine: Some(Engine::Sat), techniques: &[Technique::Sat], delay: |task| task.start_up(2000), start };

/// From the one that propagates best to the most compact.
const STYLES: &[Style] = &[
    Style { max_values: 4096, max_clauses: 100_000 },
    Style { max_values: 2048, max_clauses: 5000 },
    Style { max_values: 128, max_clauses: 500 },
];

/// Beyond this size, the next style is tried: propagation has become too slow to be worth its strength.
const COMFORTABLE_SIZE: u64 = 3_000_000;

/// A later style is taken only if it is so many times smaller.
const COMPACT_ADVANTAGE: u64 = 2;

/// The bytes that a unit of size takes in the solver, with room to learn and to eliminate.
const BYTES_PER_SIZE: u64 = 20;

/// The part of the memory that the engine may use beside others.
const MEMORY_PART: u64 = 3;

/// Its share until the clauses are made. So the other engines have a head start in proportion to the encoding's size.
const ENCODING_SHARE: f64 = 0.6;

struct Sat<'a> {
    task: Rc<Task<'a>>,
    domains: Vec<Domain>,
    /// The styles that have not been measured, and the best one that fits.
    untried: &'static [Style],
    chosen: Option<Style>,
    encoder: Encoder,
    /// `None` while the encoder is at work.
    searching: Option<Searching>,
}

fn start<'a>(task: &Rc<Task<'a>>, _: &mut Findings) -> Started<'a> {
    let compiled = task.compiled()?;
    let mut domains = compiled.allowed.clone();
    functions::narrow_results(&compiled.model, &mut domains);
    let encoder = Encoder::new(&domains, STYLES[0], Cnf::new(None, memory(task) / BYTES_PER_SIZE), Default::default());
    Some(Box::new(Sat { task: task.clone(), domains, untried: &STYLES[1..], chosen: None, encoder, searching: None }))
}

fn memory(task: &Task) -> u64 {
    if task.options.only_engine().is_some() { task.memory / 3 * 2 } else { task.memory / MEMORY_PART }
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
            solver.vary(self.task.seed.get());
            self.encoder.templates = Default::default();
            self.searching = Some(Searching::new(model, &self.encoder, !self.task.symmetries().is_empty()));
        } else if is_done || self.encoder.cnf.is_abandoned() {
            let (style, cnf) = self.after_measuring()?;
            self.encoder = Encoder::new(&self.domains, style, cnf, std::mem::take(&mut self.encoder.templates));
            if self.encoder.cnf.solver.is_some() {
                self.task.symmetries().iter().for_each(|symmetry| self.encoder.lex_leader(symmetry));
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
        let solver = Solver::new(usize::try_from(memory(&self.task)).unwrap_or(usize::MAX));
        Some((self.chosen.take()?, Cnf::new(Some(solver), u64::MAX)))
    }
}

impl Search for Sat<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        let task = self.task.clone();
        let Some(compiled) = task.compiled() else { return Turn::Retired };
        let work = match &mut self.searching {
            Some(searching) => searching.turn(&task, &compiled.model, &mut self.encoder, budget, shared),
            None => self.encode(&compiled.model, budget),
        };
        shared.is_sat_brisk = work.is_some() && self.share(shared) > 1.0;
        work.map_or(Turn::Retired, Turn::Worked)
    }

    fn share(&self, shared: &Findings) -> f64 {
        self.searching.as_ref().map_or(ENCODING_SHARE, |searching| searching.share(&self.encoder, shared))
    }
}
