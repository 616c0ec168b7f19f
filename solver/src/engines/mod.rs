//! The ways to search. Each is a folder with an [`Entrant`], which a line-up of the schedule names.

pub mod bound;
pub mod cores;
mod exchange;
mod findings;
pub mod lattice;
pub mod learning;
pub mod local;
pub mod neighbourhood;
pub mod progress;
pub mod relaxation;
pub mod sat;
pub mod success;
mod task;
pub mod tree;
pub mod weighted;

use std::rc::Rc;

pub use exchange::{Exchange, Lemmas};
pub use findings::Findings;
pub use task::{Compiled, Task};

use crate::interface::{Engine, Technique};

/// Counted work, in units of a nanosecond or two.
pub type Work = u64;

/// The work of one turn, about a millisecond. Shorter turns start engines sooner, and cost cache misses.
pub const TURN: Work = 1_000_000;

/// The pace of an engine that spends its time in propagators.
pub const PROPAGATING_PACE: f64 = 1.6;

/// One way to search. The schedule knows nothing else of it.
pub trait Search {
    /// Works for about `budget`, reading and adding to what all engines share.
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn;

    /// How much of the time it deserves, by its own signs of progress. Only ratios matter, and 1 is a plain share.
    fn share(&self, shared: &Findings) -> f64;

    /// How long its work takes, beside that of other engines. Threads wait for each other as far as this is wrong.
    fn pace(&self) -> f64 {
        1.0
    }
}

pub enum Turn {
    Worked(Work),
    /// It has nothing to do yet, and waits for as long as a turn would have taken.
    Idle,
    /// It can do no more.
    Retired,
}

pub type Started<'a> = Option<Box<dyn Search + 'a>>;

/// An engine before its first turn.
pub struct Entrant {
    /// The value of `--engine` that chooses it, and those of `--without` that leave it out.
    pub engine: Option<Engine>,
    pub techniques: &'static [Technique],
    /// The work that an engine of plain share does before this one starts: about what starting it costs.
    pub delay: fn(&Task) -> Work,
    /// Builds the engine, unless the task does not suit it.
    pub start: for<'a> fn(&Rc<Task<'a>>, &mut Findings) -> Started<'a>,
}

impl Entrant {
    /// Such an engine never retires, and alone it would never end a run that needs a proof.
    pub fn only_improves(&self) -> bool {
        self.engine == Some(Engine::Local) || self.techniques.contains(&Technique::Neighbourhoods)
    }
}
