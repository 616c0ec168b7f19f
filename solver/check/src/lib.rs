//! The safety net: evaluates an assignment on the native file, sharing no code with the loader or the engines.
//!
//! It keeps no constraint between two evaluations, so it takes little of the memory that the search could use.

mod costs;
mod exact;
mod globals;
mod logic;
mod packing;
mod relations;
mod sets;
#[cfg(test)]
mod tests;
mod valuation;

use std::collections::BTreeMap;
use std::sync::OnceLock;

use arcwise_format::stated::{Aggregate, Constraint, FORBIDDEN, Item, Objective};
use arcwise_format::{Native, Semantics};
use exact::{Exact, ZERO};
use relations::{Automaton, last_rows};
use sets::{Multiset, RangeSet};
use valuation::Valuation;

pub struct Checker<'a> {
    native: &'a Native,
    domains: Vec<RangeSet>,
    /// For each relation, once it has served as transitions.
    automata: Vec<OnceLock<Box<Automaton>>>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Evaluation {
    /// How many hard constraints the assignment violates.
    pub violated: u64,
    /// The objective's value or the total cost. `None` if there is no objective, or it is undefined or forbidden.
    pub objective: Option<i64>,
}

/// The tuples to look up in each relation, end to end.
#[derive(Default)]
struct Sought(BTreeMap<u32, Vec<i64>>);

impl Sought {
    /// False if an item is undefined.
    fn add(&mut self, relation: u32, list: &[Item], of: &mut Valuation) -> bool {
        let tuples = self.0.entry(relation).or_default();
        let before = tuples.len();
        // Only XCSP3 lists expressions, and none of its cells is the least integer but a star.
        tuples.extend(list.iter().map_while(|item| Some(of.item(item)?.narrow().unwrap_or(i64::MIN))));
        let is_whole = tuples.len() == before + list.len();
        tuples.truncate(if is_whole { tuples.len() } else { before });
        is_whole
    }

    /// Each tuple's relation, and the last row of it that matches.
    fn rows(self, native: &Native) -> impl Iterator<Item = (u32, Option<usize>)> {
        self.0.into_iter().flat_map(|(relation, tuples)| {
            let rows = last_rows(native.table(relation), &tuples);
            rows.into_iter().map(move |row| (relation, row))
        })
    }
}

impl<'a> Checker<'a> {
    pub fn new(native: &'a Native) -> Self {
        Checker {
            native,
            domains: native.outline().domains.iter().map(|ranges| RangeSet::new(ranges.iter().copied())).collect(),
            automata: vec![OnceLock::new(); native.relation_count()],
        }
    }

    /// What the values amount to, or why they are no assignment.
    pub fn evaluate(&self, values: &[i64]) -> Result<Evaluation, String> {
        self.check_domains(values)?;
        let native = self.native;
        let mut valuation = Valuation::new(values);
        let (mut tables, mut soft_tables) = (Sought::default(), Sought::default());
        let (objective, mut violated) = (native.outline().objective.as_ref(), 0);
        // `None` once some cost forbids the assignment.
        let mut total = Some(ZERO);
        let mut pay = |cost: Option<Exact>| total = total.as_ref().zip(cost).map(|(total, cost)| total + &cost);
        for constraint in native.constraints() {
            match &constraint {
                Constraint::Table { list, relation } => {
                    violated += u64::from(!tables.add(*relation, list, &mut valuation))
                }
                Constraint::SoftTable { list, relation } => {
                    pay(soft_tables.add(*relation, list, &mut valuation).then_some(ZERO));
                }
                Constraint::SoftExpression(code) => pay(valuation.expression(code).filter(|cost| *cost >= ZERO)),
                Constraint::SoftGlobal(functions) => {
                    let is_maximised = objective.is_some_and(Objective::is_maximised);
                    functions.iter().for_each(|function| pay(valuation.cost(function, is_maximised)));
                }
                _ => violated += u64::from(self.holds(&constraint, &mut valuation) != Some(true)),
            }
        }
        for (relation, row) in tables.rows(native) {
            violated += u64::from(row.is_some() != (native.table(relation).semantics == Semantics::Supports));
        }
        for (relation, row) in soft_tables.rows(native) {
            let costs = native.costs(relation).ok_or("a soft table has no costs")?;
            let cost = row.map_or(costs.default, |row| costs.rows[row]);
            pay(match objective {
                Some(Objective::SignedCost { .. }) => (cost as i64 != FORBIDDEN).then(|| Exact::of(cost as i64)),
                _ => Some(Exact::of(cost)),
            });
        }
        let value = objective.and_then(|objective| value_of(objective, total, &mut valuation));
        let objective =
            value.map(|value| value.narrow().ok_or("the objective's value is beyond 64 bits")).transpose()?;
        Ok(Evaluation { violated, objective })
    }

    fn check_domains(&self, values: &[i64]) -> Result<(), String> {
        let outline = self.native.outline();
        if values.len() != outline.variables.len() {
            return Err(format!("{} values for {} variables", values.len(), outline.variables.len()));
        }
        let is_outside = |&at: &usize| !self.domains[outline.variables[at] as usize].contains(&Exact::of(values[at]));
        match (0..values.len()).find(is_outside) {
            Some(at) => Err(format!("{} is outside the domain of {:?}", values[at], outline.names()[at].0)),
            None => Ok(()),
        }
    }

    fn automaton(&self, relation: u32) -> &Automaton {
        self.automata[relation as usize].get_or_init(|| Automaton::new(self.native.table(relation)).into())
    }
}

/// `cost` is that of the soft constraints. Of several objectives this gives the first.
fn value_of(objective: &Objective, cost: Option<Exact>, of: &mut Valuation) -> Option<Exact> {
    match objective {
        &Objective::Cost { initial, top } => Some(&cost? + &Exact::of(initial)).filter(|total| *total < Exact::of(top)),
        &Objective::SignedCost { is_maximised, bound, .. } => {
            cost.filter(|total| if is_maximised { *total > Exact::of(bound) } else { *total < Exact::of(bound) })
        }
        Objective::Lexicographic(objectives) => value_of(&objectives[0], cost, of),
        Objective::Value { aggregate, list, coefficients, .. } => {
            let products = of.products(list, coefficients.as_deref())?;
            match aggregate {
                Aggregate::Sum => Some(products.iter().sum()),
                Aggregate::Product => Some(products.iter().product()),
                Aggregate::Minimum => products.into_iter().min(),
                Aggregate::Maximum => products.into_iter().max(),
                Aggregate::NValues => Some(Exact::count(Multiset::new(products).distinct())),
            }
        }
    }
}
