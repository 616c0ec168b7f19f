//! The cliques that are permutations, each of which stands in for the `!=` constraints inside it.

use std::rc::Rc;

use arcwise_constraints::all_different::AllDifferent;
use arcwise_model::problem::{Constraint, Form, Problem, Sense, Sum, Term};
use arcwise_state::domain::{Domain, Var};

use super::containers::Lists;

pub struct Permutations<'s> {
    pub scopes: Vec<&'s [Var]>,
    /// The permutations of each variable, ascending.
    of_variable: Lists<u32>,
}

impl<'s> Permutations<'s> {
    pub fn among(cliques: &'s [Vec<Var>], allowed: &[Domain]) -> Self {
        let is_full = |clique: &&[Var]| {
            clique.len() > 2
                && Domain::union(clique.iter().map(|var| &allowed[var.position()])).size() == clique.len() as u64
        };
        let scopes: Vec<&[Var]> = cliques.iter().map(Vec::as_slice).filter(is_full).collect();
        let of_variable = Lists::grouped(allowed.len(), |add| {
            for (permutation, scope) in (0..).zip(&scopes) {
                scope.iter().for_each(|var| add(var.position(), permutation));
            }
        });
        Permutations { scopes, of_variable }
    }

    /// Whether the scope is two variables of one permutation.
    pub fn cover(&self, scope: &[Var]) -> bool {
        let [first, second] = scope else { return false };
        let others = &self.of_variable[second.position()];
        self.of_variable[first.position()].iter().any(|permutation| others.binary_search(permutation).is_ok())
    }

    /// The same problem with an allDifferent for each permutation. `None` if there is none.
    pub fn stated_in<'a>(&self, problem: &Problem<'a>) -> Option<Problem<'a>> {
        let mut restated = (!self.scopes.is_empty()).then(|| problem.clone())?;
        restated.constraints.retain(|constraint| !(is_inequality(&constraint.form) && self.cover(&constraint.scope)));
        for &scope in &self.scopes {
            let form =
                Rc::new(Form::global(AllDifferent::ByValues, (0..scope.len() as u32).map(Term::Variable).collect()));
            restated.constraints.push(Constraint { scope: scope.into(), form });
        }
        Some(restated)
    }
}

/// Whether the form says `x != y`.
fn is_inequality(form: &Form) -> bool {
    matches!(form, Form::Sum(Sum { coefficients, sense: Sense::Unequal, bound: 0 })
        if matches!(coefficients[..], [a, b] if a != 0 && a == -b))
}
