//! What an encoding keeps while it is being made.

use arcwise_sat::Lit;
use arcwise_state::domain::{Domain, Var};
use rustc_hash::FxHashMap;

use super::cnf::Cnf;
use super::integer::Integer;
use super::templates::Templates;
use crate::model::Atom;

/// From the one that propagates best to the most compact.
pub const STYLES: &[Style] = &[
    Style { max_values: 4096, max_clauses: 100_000 },
    Style { max_values: 2048, max_clauses: 5000 },
    Style { max_values: 128, max_clauses: 500 },
];

/// How much size an encoding spends on better propagation.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// The most values of a variable with direct or order literals. It is at least 2.
    pub max_values: u64,
    /// The most clauses of a sum or function that goes by value. A larger one goes by bits.
    pub max_clauses: u64,
}

pub struct Encoder {
    pub cnf: Cnf,
    pub style: Style,
    /// The model's variables, and then those that encoding added.
    pub integers: Vec<Integer>,
    /// The literals that have been made for atoms of wide variables.
    pub comparisons: FxHashMap<Atom, Lit>,
    /// For pairs of variables, the literal that says that they differ.
    pub differences: FxHashMap<[Var; 2], Lit>,
    pub templates: Templates,
    pub boolean: Domain,
    /// How many constraints, and then variables, are done.
    pub(super) done: usize,
}

impl Encoder {
    /// `domains` may be smaller than the model's.
    pub fn new(domains: &[Domain], style: Style, cnf: Cnf, templates: Templates) -> Encoder {
        let integers = domains.iter().cloned().map(Integer::new).collect();
        let ((comparisons, differences), boolean) = (Default::default(), Domain::interval(0, 1));
        Encoder { cnf, style, integers, comparisons, differences, templates, boolean, done: 0 }
    }
}
