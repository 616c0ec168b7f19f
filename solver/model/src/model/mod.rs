//! The problem compiled for propagation: binary matrices, clauses, and rules that each have a propagator.
//!
//! Tree search and clause learning share one model, so that an [`Atom`] means the same to both.

mod builder;
mod decompose;
mod disjunctions;

mod magnitudes;
mod masks;
mod predicates;
mod rule;

mod short_masks;
mod sums;
mod symmetry;
mod tables;
pub mod tabulate;

use std::rc::Rc;

pub use arcwise_state::atom::{Atom, Test};
use arcwise_state::domain::{Domain, Value, Var};
pub use builder::{Builder, MAX_LISTED};
pub use masks::{Masks, Piece};
pub use rule::{Linear, Rule};
pub use short_masks::ShortMasks;
pub use symmetry::{Symmetry, compared_pairs};

use crate::model::tabulate::Matrix;

#[derive(Clone, Default)]
pub struct Model<'a> {
    /// The problem's variables come first, then those that compiling added.
    pub domains: Vec<Domain>,
    pub originals: usize,
    /// So many of those are the instance's own.
    pub stated: usize,
    pub objective: Objective,
    /// Whether a variable is kept as a set of indices. The others are kept as intervals, and are in no
    /// [`Test::Equal`] or [`Test::Unequal`] atom of a clause or guard.
    pub listed: Vec<bool>,
    /// Each new variable that says whether an atom holds, with the variable of that atom.
    pub indicators: Vec<(Var, Var)>,
    pub binaries: Vec<Binary>,
    pub clauses: Vec<Box<[Atom]>>,
    pub rules: Vec<Guarded<'a>>,
    /// Whether propagators that find nothing may be run less often.
    pub is_throttled: bool,
}

/// The cost, over the problem's variables.
#[derive(Clone, Default)]
pub struct Objective {
    pub constant: Value,
    pub terms: Vec<(Value, Var)>,
    /// An interval variable that is at least the cost, unless there are no terms. Lowering it bounds the cost.
    pub var: Option<Var>,
}

impl Objective {
    pub fn of(&self, values: &[Value]) -> Value {
        self.constant + self.terms.iter().map(|&(weight, var)| weight * values[var.position()]).sum::<Value>()
    }
}

#[derive(Clone)]
pub struct Binary {
    pub scope: [Var; 2],
    pub matrix: Rc<Matrix>,
}

/// A rule that has to hold only where its guard does.
#[derive(Clone)]
pub struct Guarded<'a> {
    pub guard: Guard,
    pub rule: Rule<'a>,
}

/// `None` always holds.
pub type Guard = Option<Atom>;

impl Model<'_> {
    pub fn domain(&self, var: Var) -> &Domain {
        &self.domains[var.position()]
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.domains.len()).map(Var::at)
    }

    /// The sets of the problem's variables that are known to differ pairwise because of binary constraints.
    pub fn cliques(&self) -> Vec<Vec<Var>> {
        let is_original = |var: &Var| var.position() < self.originals;
        let cliques = self.rules.iter().filter(|it| it.rule.is_implied()).filter_map(|it| it.rule.all_different());
        cliques.filter(|clique| clique.iter().all(is_original)).map(<[Var]>::to_vec).collect()
    }
}
