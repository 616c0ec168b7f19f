//! The SAT engine: encodes the whole model as clauses, and hands them to `arcwise_sat`.
//!
//! It first measures the encoding without keeping it, in ever more compact styles until one fits. If none does, or a
//! rule has no encoding, it stands aside.

mod adders;
mod channel;
mod cnf;
mod cover;
mod cumulative;
mod diagram;
mod encoder;
mod functions;
mod globals;
mod integer;
mod partial_sums;
mod search;
mod sharing;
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

pub const ENTRANT: Entrant = Entrant {
    engine: Some(Engine::Sat),
    techniques: &[Technique::Sat],
    delay: |task| task.start_up(2000),
    start: |task, _| start(task, STYLES),
};

/// From the one that propagates best to the most compact.
const STYLES: &[Style] = &[
    Style { max_values: 4096, max_clauses: 100_000 },
    Style { max_values: 2048, max_clauses: 5000 },
    Style { max_values: 128, max_clauses: 500 },
];

/// Beyond this size, the next style is tried: propagation has become too slow to be worth its strength.
const COMFORTABLE_SIZE: u64 = 8_000_000;

/// The bytes that a unit of size takes in the solver, with room to learn and to eliminate.
const BYTES_PER_SIZE: u64 = 20;

/// The part of the memory that the engine may use beside others.
const MEMORY_PART: u64 = 3;

/// Its share until the clauses are made. So the other engines have a head start in proportion to the encoding's size.
const ENCODING_SHARE: f64 = 0.5;

struct Sat<'a> {
    task: Rc<Task<'a>>,
    domains: Vec<Domain>,
    /// The style in use, and those to fall back on.
    styles: &'static [Style],
    encoder: Encoder,
    /// `None` while the encoder is at work.
    searching: Option<Searching>,
}

fn start<'a>(task: &Rc<Task<'a>>, styles: &'static [Style]) -> Started<'a> {
    let compiled = task.compiled()?;
    let mut domains = compiled.allowed.clone();
    functions::narrow_results(&compiled.model, &mut domains);
    let encoder = Encoder::new(&domains, styles[0], measuring(task, styles), Default::default());
    Some(Box::new(Sat { task: task.clone(), domains, styles, encoder, searching: None }))
}

fn memory(task: &Task) -> u64 {
    if task.options.only_engine().is_some() { task.memory / 3 * 2 } else { task.memory / MEMORY_PART }
}

/// A formula that keeps no clause, and is abandoned if it gets too large for the first of these styles.
fn measuring(task: &Task, styles: &[Style]) -> Cnf {
    let most = memory(task) / BYTES_PER_SIZE;
    Cnf::new(None, if styles.len() > 1 { most.min(COMFORTABLE_SIZE) } else { most })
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
        if self.encoder.cnf.is_abandoned() {
            self.styles = Some(&self.styles[1..]).filter(|styles| !styles.is_empty())?;
            self.start_over(measuring(&self.task, self.styles));
        } else if is_done && self.encoder.cnf.solver.is_none() {
            let solver = Solver::new(usize::try_from(memory(&self.task)).unwrap_or(usize::MAX));
            self.start_over(Cnf::new(Some(solver), u64::MAX));
        } else if is_done {
            self.encoder.templates = Default::default();
            self.searching = Some(Searching::new(model, &self.encoder));
        }
        Some(work)
    }

    fn start_over(&mut self, cnf: Cnf) {
        self.encoder = Encoder::new(&self.domains, self.styles[0], cnf, std::mem::take(&mut self.encoder.templates));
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
        work.map_or(Turn::Retired, Turn::Worked)
    }

    fn share(&self, _: &Findings) -> f64 {
        self.searching.as_ref().map_or(ENCODING_SHARE, |searching| searching.share(&self.encoder))
    }
}
