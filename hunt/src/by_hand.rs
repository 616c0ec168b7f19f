//! Cases that a test writes by hand. A variable is its position among the domains.

use std::ops::RangeInclusive;

use crate::case::{Case, Language};
use crate::node::{Node, leaf, parent};
use crate::term::{Term, int, integers, var};

impl Case {
    /// A satisfaction problem in XCSP 2.0, in the plainest spelling.
    pub fn new(domains: Vec<RangeInclusive<i64>>, constraints: impl IntoIterator<Item = Node>) -> Case {
        let mut case = Case { language: Language::Xcsp2, ..Case::default() };
        domains.into_iter().for_each(|domain| case.declare(vec![domain.into_inner()], false));
        case.with_constraints(constraints)
    }

    /// The same variables and objective under these constraints alone.
    pub fn with_constraints(&self, constraints: impl IntoIterator<Item = Node>) -> Case {
        Case { statements: Vec::from_iter(constraints), planted: None, ..self.clone() }
    }

    /// Adds a constraint.
    pub fn require(&mut self, constraint: Node) {
        self.statements.push(constraint);
        self.planted = None;
    }
}

pub fn intension(predicate: Term) -> Node {
    parent("intension", [leaf("function", [predicate])])
}

/// The `semantics` is `supports` or `conflicts`.
pub fn table(semantics: &'static str, scope: &[u32], rows: impl IntoIterator<Item = Vec<i64>>) -> Node {
    let rows = rows.into_iter().map(|row| Term::Tuple(integers(row)));
    parent("extension", [leaf("list", scope.iter().copied().map(var)), leaf(semantics, rows)])
}

pub fn all_different(scope: impl IntoIterator<Item = u32>) -> Node {
    parent("allDifferent", [leaf("list", scope.into_iter().map(var))])
}

/// Pairs of a coefficient and a variable, whose products add up to what is `eq` to the bound, or `le`, and so on.
pub fn sum(products: impl IntoIterator<Item = (i64, u32)>, comparison: &'static str, bound: i64) -> Node {
    let (coeffs, list): (Vec<_>, Vec<_>) = products.into_iter().map(|(factor, x)| (int(factor), var(x))).unzip();
    parent("sum", [leaf("list", list), leaf("coeffs", coeffs), condition(comparison, int(bound))])
}

pub fn condition(operator: &'static str, operand: Term) -> Node {
    leaf("condition", [Term::Tuple(vec![Term::Word(operator), operand])])
}
