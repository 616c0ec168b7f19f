//! What a native file states, whatever its version and input language, with templates filled in.
//!
//! The meanings are given with the types. This module serves Arcwise's own crates, and may change.

mod catalogue;
pub(crate) mod constraint;
mod cost_function;
mod expression;
pub(crate) mod fields;
pub(crate) mod keyword;
mod parts;
mod table;
pub(crate) mod terms;
mod variables;
mod version_1;
pub(crate) mod word;

pub use constraint::Constraint;
pub use cost_function::{CostFunction, FORBIDDEN, Measure, WeightedAutomaton};
pub use expression::{Instruction, Item, Operator};
pub use parts::{Arc, Bins, Condition, Connective, Extreme, Occurs, Ranges, Rank, Task, Transition};
pub use table::{Table, TableCells};
pub(crate) use version_1::{constraint_of, outline_of, with_logic_of_xcsp2};

/// All that an instance states but its constraints and tuples.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outline {
    pub language: Language,
    pub domains: Vec<Ranges>,
    /// The position in `domains` of each variable's domain. The holes of an array are no variables.
    pub variables: Vec<u32>,
    /// They name the variables, in order. A `.wcsp` file has none.
    pub declarations: Vec<Declaration>,
    /// The value `i` of a symbolic variable stands for the word at position `i`.
    pub symbols: Vec<String>,
    /// The names of the values 0, 1... of each variable, perhaps none. Only a `.cfn` file has this list.
    pub labels: Vec<Vec<String>>,
    pub objective: Option<Objective>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Xcsp2,
    Xcsp3,
    Wcsp,
    Cfn,
}

/// One variable, or an array of them in row-major order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    pub name: String,
    /// The size of each dimension; none for a single variable.
    pub shape: Vec<u32>,
    /// The cells without a domain, ascending, by their row-major position.
    pub holes: Vec<u32>,
    pub is_symbolic: bool,
}

/// An assignment under which the objective is undefined is no solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Objective {
    /// Aggregates the items, each times its coefficient if there are any. A lone expression is a sum of one.
    Value { is_maximised: bool, aggregate: Aggregate, list: Vec<Item>, coefficients: Option<Vec<Item>> },
    /// A weighted CSP minimises `initial` plus the costs of its soft constraints. A total that reaches `top` is
    /// forbidden. A cost of [`INFINITE_COST`] always is.
    Cost { initial: u64, top: u64 },
    /// A `.cfn` file seeks the least or the greatest total of the costs of its soft constraints, which must be better
    /// than `bound`. All count in units of 10^-`decimals`. The costs of its relations are the bits of an `i64`, and
    /// [`FORBIDDEN`] forbids in either direction.
    SignedCost { is_maximised: bool, decimals: u32, bound: i64 },
    /// Two values or more. Each decides only between assignments that are equal in those before it.
    Lexicographic(Vec<Objective>),
}

impl Objective {
    /// Whether it is the total of soft constraints.
    pub fn is_weighted(&self) -> bool {
        matches!(self, Objective::Cost { .. } | Objective::SignedCost { .. })
    }

    pub fn is_maximised(&self) -> bool {
        matches!(self, Objective::Value { is_maximised: true, .. } | Objective::SignedCost { is_maximised: true, .. })
    }

    /// Its values count in units of 10^-decimals.
    pub fn decimals(&self) -> u32 {
        if let Objective::SignedCost { decimals, .. } = *self { decimals } else { 0 }
    }
}

/// With more, a cost of 10 would not fit in 64 bits.
pub const MAX_DECIMALS: u32 = 17;

pub const INFINITE_COST: u64 = u64::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aggregate {
    Sum,
    Product,
    Minimum,
    Maximum,
    NValues,
}

/// The costs of a soft relation. Where a tuple is listed twice, its last row counts.
#[derive(Clone, Copy, Debug)]
pub struct Costs<'a> {
    /// Of a tuple that is not listed.
    pub default: u64,
    pub rows: &'a [u64],
}

impl Outline {
    /// Each variable's name, such as `x[2][0]`, and whether it is symbolic. Those of a `.wcsp` file are `x0`, `x1`...
    pub fn names(&self) -> Vec<(String, bool)> {
        let mut names = Vec::with_capacity(self.variables.len());
        for Declaration { name, shape, holes, is_symbolic } in &self.declarations {
            for cell in (0..shape.iter().product()).filter(|cell| holes.binary_search(cell).is_err()) {
                let (mut full, mut stride) = (name.clone(), shape.iter().product::<u32>());
                for size in shape {
                    stride /= size;
                    full.extend(["[", &(cell / stride % size).to_string(), "]"]);
                }
                names.push((full, *is_symbolic));
            }
        }
        names.extend((names.len()..self.variables.len()).map(|position| (format!("x{position}"), false)));
        names
    }
}
