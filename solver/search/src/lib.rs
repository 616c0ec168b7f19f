//! What all engines share: the context that they are given, their findings, and the policy that gives them turns.
//!
//! An engine is a [`Strategy`] that starts a [`Search`]. The search works in short turns and reports facts about
//! itself. It never decides how much time it gets, which is the job of [`policy`].

mod context;
mod exchange;
mod findings;
pub mod policy;

pub mod tuning;

use std::rc::Rc;

use arcwise_interface::{Engine, Technique};
use arcwise_state::domain::Value;
pub use context::{Compiled, Context};
pub use exchange::{Exchange, Lemmas};
pub use findings::Findings;

/// Counted work, in units of a nanosecond or two.
pub type Work = u64;

/// An engine before its first turn.
pub struct Strategy<'a> {
    /// What the log calls it.
    pub name: &'static str,
    /// The value of `--engine` that chooses it, and those of `--without` that leave it out.
    pub engine: Option<Engine>,
    pub techniques: &'static [Technique],
    /// About what starting it costs. The others work for so long first, so that an easy instance never pays for it.
    pub start_up: fn(&Context) -> Work,
    pub start: Start<'a>,
}

pub type Start<'a> = Box<dyn Fn(&Rc<Context<'a>>, &mut Findings) -> Started<'a> + 'a>;
pub type Started<'a> = Result<Box<dyn Search + 'a>, Aside>;

impl Strategy<'_> {
    /// Such an engine never retires, and alone it would never end a run that needs a proof.
    pub fn only_improves(&self) -> bool {
        self.engine == Some(Engine::Local) || self.techniques.contains(&Technique::Neighbourhoods)
    }
}

/// An engine at work. The schedule knows nothing else of it.
pub trait Search {
    /// Works for about `budget`, reading and adding to what all engines share.
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn;

    /// What it knows of its own prospects. Its work and its gains are counted for it.
    fn outlook(&self) -> Outlook;

    /// How long its work takes, beside that of other engines. Threads wait for each other as far as this is wrong.
    fn pace(&self) -> f64 {
        1.0
    }
}

pub enum Turn {
    Worked(Work),
    /// It has nothing to do yet, and waits for as long as a turn would have taken.
    Idle,
    Retired(Aside),
}

/// Why an engine does not start, or takes no more turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aside {
    /// It has done all that it can.
    Done,
    /// It is not made for such a problem.
    Unsuited(&'static str),
    /// It would help, but for a limit of this solver. The user is told.
    Limit(&'static str),
}

/// The facts that an engine has about how its search is going.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outlook {
    /// It is still building what it will search.
    Preparing,
    /// It seeks better solutions and proves nothing.
    Improving,
    /// It does so by the moves that are made for a structure which the problem has, such as a schedule or a route.
    Structured,
    /// It has no solution yet, and its best assignment violates so many constraints.
    Repairing { violated: u64, are_all_tables: bool },
    /// It explores a tree, and estimates the work of a whole run.
    Exhausting { forecast: f64 },
    /// It learns clauses.
    Learning(Conflicts),
    /// It solves a linear relaxation, which has been pruning or not.
    Relaxing { is_useful: bool },
    /// It only raises this lower bound, as by one core after another.
    Bounding { bound: Value },
    /// It branches and bounds, and has this lower bound.
    Branching { bound: Value },
    /// It asks whether all of so many soft constraints can hold.
    Satisfying { constraints: usize },
    /// The whole problem has the special form that it is made for.
    Specialised,
}

/// The conflicts of an engine that learns clauses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conflicts {
    pub count: u64,
    /// The usual number of decision levels in a learnt clause, and the usual level of a conflict.
    pub glue: f64,
    pub level: f64,
    pub reasoning: Reasoning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reasoning {
    /// Propagators explain some of the inferences.
    Propagators,
    /// The model happens to need nothing but clauses.
    Clauses,
    /// A SAT solver works on an encoding, which it also simplifies.
    Sat,
}
