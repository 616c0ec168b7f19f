//! States what some rules say within the current domains, as linear rows and disjunctions of them.

use std::collections::BTreeSet;

use arcwise_state::domain::Var;
use arcwise_state::store::Store;

use super::omega::{Disjunction, Row};
use crate::global::{Family, index_value_and_items};
use crate::model::{Atom, Guarded, Linear, Rule};
use crate::problem::{Op, Sense};

/// The most disjunctions to split on, and the most alternatives in one.
const MAX_DISJUNCTIONS: usize = 12;
const MAX_ALTERNATIVES: usize = 32;

/// A variable is the column of its own number.
pub struct System<'s> {
    /// The atoms that premises point to. All of them hold.
    pub facts: Vec<Atom>,
    pub rows: Vec<Row>,
    pub disjunctions: Vec<Disjunction>,
    store: &'s Store,
    next_column: u32,
}

fn at_most<const N: usize>(terms: [(Var, i128); N], bound: i128, premises: &[u32]) -> Row {
    Row::new(terms.map(|(var, weight)| (var.0, weight)).into(), bound, false, premises)
}

fn equal<const N: usize>(terms: [(Var, i128); N], premises: &[u32]) -> Row {
    Row::new(terms.map(|(var, weight)| (var.0, weight)).into(), 0, true, premises)
}

/// The terms times the sign, against the bound less the gap.
fn linear_row(Linear { terms, sense, bound }: &Linear, sign: i128, gap: i128, premises: &[u32]) -> Row {
    let terms = terms.iter().map(|&(weight, var)| (var.0, sign * i128::from(weight))).collect();
    Row::new(terms, sign * i128::from(*bound) - gap, *sense == Sense::Equal, premises)
}

impl<'s> System<'s> {
    /// With `splits_guards` it also takes the sums on both sides of an open guard, such as the branches of an `if`.
    pub fn new(rules: &[&Guarded], splits_guards: bool, store: &'s Store) -> Self {
        let next_column = store.variable_count() as u32;
        let mut system = System { facts: Vec::new(), rows: Vec::new(), disjunctions: Vec::new(), store, next_column };
        let (mut vars, mut open) = (BTreeSet::new(), Vec::new());
        for Guarded { guard, rule } in rules {
            match (guard.map_or(Some(true), |guard| store.truth(guard)), *guard, rule) {
                (Some(true), ..) => {
                    let premises: Vec<u32> = guard.iter().map(|&guard| system.fact(guard)).collect();
                    system.add(rule, premises);
                }
                (None, Some(guard), Rule::Linear(linear)) if splits_guards && linear.sense != Sense::Unequal => {
                    open.push((guard, linear_row(linear, 1, 0, &[])));
                }
                _ => continue,
            }
            vars.extend(rule.scope());
        }
        while let Some(&(guard, _)) = open.first() {
            let sides = [guard, !guard].map(|side| open.extract_if(.., |it| it.0 == side).map(|it| it.1).collect());
            if !sides.iter().any(Vec::is_empty) {
                system.either(sides.into(), Vec::new());
            }
        }
        for var in vars {
            let [(low, min), (high, max)] = system.bounds(var);
            system.rows.extend([at_most([(var, -1)], -min, &[low]), at_most([(var, 1)], max, &[high])]);
        }
        system
    }

    fn fact(&mut self, atom: Atom) -> u32 {
        self.facts.push(atom);
        self.facts.len() as u32 - 1
    }

    /// Each with its premise.
    fn bounds(&mut self, var: Var) -> [(u32, i128); 2] {
        [var.at_least(self.store.min(var)), var.at_most(self.store.max(var))]
            .map(|atom| (self.fact(atom), atom.value.into()))
    }

    fn either(&mut self, alternatives: Vec<Vec<Row>>, premises: Vec<u32>) {
        if self.disjunctions.len() < MAX_DISJUNCTIONS && alternatives.len() <= MAX_ALTERNATIVES {
            self.disjunctions.push(Disjunction { alternatives, premises });
        }
    }

    fn add(&mut self, rule: &Rule, mut premises: Vec<u32>) {
        match rule {
            Rule::Linear(linear) if linear.sense == Sense::Unequal => {
                self.either([1, -1].map(|sign| vec![linear_row(linear, sign, 1, &premises)]).into(), Vec::new());
            }
            Rule::Linear(linear) => self.rows.push(linear_row(linear, 1, 0, &premises)),
            &Rule::Reached { ref operands, result, is_maximum } => {
                let sign = if is_maximum { 1 } else { -1 };
                self.either(
                    operands.iter().map(|&var| vec![at_most([(result, sign), (var, -sign)], 0, &[])]).collect(),
                    premises,
                );
            }
            &Rule::Global { family: Family::Element { start }, ref vars, .. } if vars.len() <= 2 + MAX_ALTERNATIVES => {
                let ((index, value, list), mut alternatives) = (index_value_and_items(vars), Vec::new());
                for (position, &item) in (start..).zip(list) {
                    match self.store.contains(index, position) {
                        true => alternatives.push(vec![equal([(value, 1), (item, -1)], &[])]),
                        false => premises.push(self.fact(index.unequal(position))),
                    }
                }
                self.either(alternatives, premises);
            }
            Rule::Global { family: Family::AllDifferent, vars: scope, .. } => {
                let pairs = scope.iter().enumerate().flat_map(|(at, &x)| scope[..at].iter().map(move |&y| (x, y)));
                for (x, y) in pairs.take(MAX_DISJUNCTIONS) {
                    self.either(
                        [1, -1].map(|sign| vec![at_most([(x, sign), (y, -sign)], -1, &[])]).into(),
                        premises.clone(),
                    );
                }
            }
            &Rule::Function { op: Op::Mul, ref operands, result } => self.product(operands[0], operands[1], result),
            &Rule::Function { op: op @ (Op::Div | Op::Mod), ref operands, result } => {
                self.division(op, operands[0], operands[1], result)
            }
            _ => {}
        }
    }

    /// McCormick's planes: the distances of two factors from bounds of theirs have a product of known sign.
    fn product(&mut self, x: Var, y: Var, result: Var) {
        let (of_x, of_y) = (self.bounds(x), self.bounds(y));
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (sign, (first, a), (second, b)) = (if i == j { 1 } else { -1 }, of_x[i], of_y[j]);
            self.rows.push(at_most([(x, sign * b), (y, sign * a), (result, -sign)], sign * a * b, &[first, second]));
        }
    }

    /// By the signs of both operands: the remainder is the dividend, or at least one divisor less.
    fn division(&mut self, op: Op, dividend: Var, divisor: Var, result: Var) {
        let other = Var(self.next_column);
        self.next_column += 1;
        let (quotient, remainder) = if op == Op::Div { (result, other) } else { (other, result) };
        let [(low, min), (high, max)] = self.bounds(divisor);
        if min == max && min != 0 {
            self.rows.push(equal([(quotient, min), (remainder, 1), (dividend, -1)], &[low, high]));
        }
        let mut alternatives = vec![vec![equal([(divisor, 1)], &[]), equal([(result, 1)], &[])]];
        for (a, b) in [(1, 1), (1, -1), (-1, 1), (-1, -1)] {
            let signs = [at_most([(remainder, -a)], 0, &[]), at_most([(remainder, a), (divisor, -b)], -1, &[])];
            let whole = [equal([(remainder, 1), (dividend, -1)], &[]), equal([(quotient, 1)], &[])];
            let less = [
                at_most([(remainder, a), (divisor, b), (quotient, a * b), (dividend, -a)], 1, &[]),
                at_most([(quotient, -a * b)], -1, &[]),
            ];
            alternatives.extend([[signs.clone(), whole].concat(), [signs, less].concat()]);
        }
        self.either(alternatives, Vec::new());
    }
}
