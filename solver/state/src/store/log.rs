//! The changes that propagators make, written down for the learning engine.

use crate::atom::Atom;
use crate::domain::Var;

#[derive(Default)]
pub struct Log {
    /// The last one may be the change that failed.
    pub records: Vec<(Change, Cause)>,
    /// The atoms that [`Cause::Given`] points into.
    pub atoms: Vec<Atom>,
}

#[derive(Clone, Copy, Debug)]
pub enum Change {
    /// These indices of one word of a listed variable.
    Removed {
        var: Var,
        word: usize,
        indices: u64,
    },
    Holds(Atom),
    Failed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// This propagator explains on demand.
    Propagator(u32),
    /// This arc of a binary constraint does.
    Arc(u32),
    /// The propagator gave these atoms as its reason.
    Given { propagator: u32, start: u32, end: u32 },
}
