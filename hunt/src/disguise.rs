//! The same problem in other words. A kind of constraint that this file does not name only has its variables renamed.

use fastrand::Rng;

use crate::case::Case;
use crate::chance::Chance;
use crate::node::{ALIGNED, Node};
use crate::term::{Term, call, var};

/// The elements that mean the same when their aligned lists and their tuples are all reordered alike.
#[rustfmt::skip]
const COMMUTATIVE: [&str; 17] = [
    "extension", "soft", "allDifferent", "allEqual", "sum", "count", "nValues", "cardinality", "minimum", "maximum",
    "noOverlap", "cumulative", "binPacking", "knapsack", "clause", "minimize", "maximize",
];
/// A larger domain takes too long to list, so its values are not permuted.
const MAX_PERMUTED: u64 = 1000;

impl Case {
    /// The status, the number of solutions, the Max-CSP optimum and the least [`Case::as_cost`] stay the same.
    pub fn disguised(&self, seed: u64) -> Case {
        let rng = &mut Rng::with_seed(seed);
        // 1. Write out groups and slides, reorder the constraints and their lists, and reverse the objective.
        let mut case = Case { spelling: rng.u64(..), ..self.with_constraints(self.constraints()) };
        rng.mix(&mut case.statements);
        let objective = case.objective.iter_mut().filter(|node| node.tag != "total");
        case.statements.iter_mut().chain(objective).for_each(|node| reorder(node, rng));
        case.objective.iter_mut().for_each(reverse);
        // 2. Rename the values of each variable, as far as its constraints can follow.
        let places: Vec<usize> = (0..case.variables.len()).filter(|&x| !case.variables[x].is_symbolic).collect();
        places.iter().for_each(|&x| case.rename_values(x, rng));
        // 3. Reorder the variables. The symbolic ones stay, since their order numbers the symbols.
        let (old, mut numeric) = (case.variables.clone(), places.clone());
        rng.mix(&mut numeric);
        places.iter().zip(&numeric).for_each(|(&to, &from)| case.variables[to].domain = old[from].domain.clone());
        case.renumber(|x| numeric.iter().position(|&from| from == x as usize).map_or(x, |at| places[at] as u32));
        case
    }

    /// Tables can follow any permutation of the values, and expressions can follow a change of sign.
    fn rename_values(&mut self, x: usize, rng: &mut Rng) {
        let (variable, term) = (&mut self.variables[x], var(x as u32));
        let nodes = self.statements.iter_mut().chain(&mut self.objective);
        let mut users: Vec<_> = nodes.filter(|node| node.variables().contains(&(x as u32))).collect();
        let can_negate = |node: &&mut Node| match node.tag {
            "minimize" | "maximize" => !node.terms_of("coeffs").contains(&term),
            tag => has_tuples(node) || ["intension", "function"].contains(&tag),
        };
        if users.iter().all(|node| has_tuples(node)) && variable.size() <= MAX_PERMUTED {
            let (old, order) = (Vec::from_iter(variable.values()), rng.permutation(variable.size() as usize));
            let permuted = |value| old.binary_search(&value).map_or(value, |at| old[order[at]]);
            users.iter_mut().for_each(|node| substitute(node, &term, permuted));
        } else if users.iter().all(can_negate) && !self.language.is_toulbar2() && rng.bool() {
            variable.domain = variable.domain.iter().rev().map(|&(low, high)| (-high, -low)).collect();
            users.iter_mut().for_each(|node| substitute(node, &term, |value| -value));
        }
    }
}

/// Whether it is a table with tuples for rows, unlike a unary one of XCSP3.
fn has_tuples(node: &Node) -> bool {
    ["extension", "soft"].contains(&node.tag)
        && !node.is_hybrid()
        && node.children[1].terms.iter().all(|row| matches!(row, Term::Tuple(_)))
}

/// Renames the cells in a table's columns for `x`. In anything else, negates `x`.
fn substitute(node: &mut Node, x: &Term, renamed: impl Fn(i64) -> i64) {
    if !has_tuples(node) {
        return node.children[0].terms.iter_mut().for_each(|term| negate_within(term, x));
    }
    let scope = node.terms_of("list").to_vec();
    for (cell, column) in node.children[1].terms.iter_mut().flat_map(|row| row.parts_mut().iter_mut().zip(&scope)) {
        match cell {
            Term::Integer(value) if column == x => *value = renamed(*value),
            _ => {}
        }
    }
}

fn negate_within(term: &mut Term, x: &Term) {
    match term == x {
        true => *term = call("neg", [x.clone()]),
        false => term.parts_mut().iter_mut().for_each(|part| negate_within(part, x)),
    }
}

fn reorder(node: &mut Node, rng: &mut Rng) {
    let (length, seed) = (node.children[0].terms.len(), rng.u64(..));
    let mix_alike = |terms: &mut [Term]| terms.get_mut(..length).map(|terms| Rng::with_seed(seed).mix(terms));
    let is_commutative = COMMUTATIVE.contains(&node.tag) && !node.is_hybrid();
    for child in node.children.iter_mut().filter(|_| is_commutative) {
        if ALIGNED.contains(&child.tag) {
            mix_alike(&mut child.terms);
        } else if child.is_table() || child.tag == "except" {
            child.terms.iter_mut().for_each(|row| _ = mix_alike(row.parts_mut()));
        }
        // The rows of a soft table keep their order, since the last of two equal ones counts.
        if ["supports", "conflicts"].contains(&child.tag) {
            rng.mix(&mut child.terms);
        }
    }
}

/// Minimises the negation of a sum that was maximised, and the other way round.
fn reverse(objective: &mut Node) {
    if objective.tag != "total" && ["expression", "sum"].contains(&objective.keyword("type").unwrap_or("expression")) {
        objective.tag = if objective.tag == "minimize" { "maximize" } else { "minimize" };
        objective.children[0].terms.iter_mut().for_each(|term| *term = call("neg", [term.clone()]));
    }
}
