//! A guard inside a guard.

use std::rc::Rc;

use arcwise_model::problem::{Form, Sense, Sum, Term};
use arcwise_state::domain::Domain;

use super::{assert_sound, only};
use crate::all_different::AllDifferent;

#[test]
fn a_constraint_binds_only_where_both_of_its_guards_hold() {
    let switches = [(0, 1), (1, 1), (0, 0)].map(|(low, high)| Domain::interval(low, high));
    for (seed, inner) in (0..).zip(switches.iter().cycle().take(12)) {
        let form = match seed % 2 {
            0 => Form::Sum(Sum { coefficients: vec![1, 2, 3], sense: Sense::AtMost, bound: 4 }),
            _ => Form::global(AllDifferent::ByValues, (0..3).map(Term::Variable).collect()),
        };
        let domains = [vec![Domain::interval(0, 2); 3], vec![inner.clone()]].concat();
        assert_sound(&only(domains, Form::Guarded(Rc::new(form)), true), &[], seed);
    }
}
