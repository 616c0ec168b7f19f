//! Everything that an instance states except its relations, in the XML's order.

use serde::{Deserialize, Deserializer, Serialize};

use crate::Op;

/// Lists refer to each other by position. Only variables keep their names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Instance {
    pub domains: Vec<Domain>,
    pub variables: Vec<Variable>,
    pub predicates: Vec<Predicate>,
    pub constraints: Vec<Constraint>,
}

/// Inclusive ranges as written: unsorted, perhaps overlapping, perhaps none. A value `v` is `(v, v)`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Domain {
    pub ranges: Vec<(i32, i32)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Variable {
    #[serde(deserialize_with = "copy_of_borrowed")]
    pub name: String,
    pub domain: u32,
}

/// Borrows before it copies, so that a false length is an error and not an allocation.
fn copy_of_borrowed<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    <&str>::deserialize(deserializer).map(str::to_owned)
}

/// Whether a relation lists the allowed tuples or the forbidden ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Semantics {
    Supports,
    Conflicts,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Predicate {
    /// The number of formal parameters.
    pub parameters: u32,
    /// The expression in postfix order.
    pub code: Vec<Op>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Constraint {
    /// The variables as written, repeats included.
    pub scope: Box<[u32]>,
    pub body: Body,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Body {
    /// The relation at this position; its columns are the scope.
    Relation(u32),
    Predicate {
        predicate: u32,
        arguments: Box<[Term]>,
    },
    /// Where the XML gives no parameters, the terms are the scope.
    AllDifferent(Box<[Term]>),
    WeightedSum(Box<WeightedSum>),
    Element(Box<Element>),
    Cumulative(Box<Cumulative>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Term {
    Variable(u32),
    Constant(i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Comparison {
    Eq,
    Ne,
    Ge,
    Gt,
    Le,
    Lt,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct WeightedSum {
    /// Coefficients and what they multiply.
    pub terms: Vec<(i32, Term)>,
    pub comparison: Comparison,
    pub bound: Term,
}

/// `list[index] = value`, counting from 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Element {
    pub index: Term,
    pub list: Vec<Term>,
    pub value: Term,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cumulative {
    pub tasks: Vec<Task>,
    pub limit: Term,
}

/// At most one of `origin`, `duration` and `end` is missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Task {
    pub origin: Option<Term>,
    pub duration: Option<Term>,
    pub end: Option<Term>,
    pub height: Term,
}
