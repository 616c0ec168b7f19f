//! What a goal minimises. An objective, Max-CSP and weighted costs differ only in which parts are empty.

use std::borrow::Cow;
use std::rc::Rc;

use arcwise_state::domain::{Domain, Value, Var};
use rustc_hash::FxHashMap;

use super::{Constraint, Extension, Form, Problem, Relation};

/// The sum of all its parts. Within the domains, their finite magnitudes add up to at most [`Sum::LIMIT`](super::Sum::LIMIT).
#[derive(Clone, Default)]
pub struct Cost<'a> {
    pub constant: Value,
    /// No variable comes twice, and no weight is zero.
    pub terms: Vec<(Value, Var)>,
    /// Each costs 1 if it is violated.
    pub violations: Vec<Constraint<'a>>,
    pub tables: Vec<SoftConstraint<'a>>,
    /// A total that reaches this is forbidden.
    pub top: Option<Value>,
}

#[derive(Clone)]
pub struct SoftConstraint<'a> {
    /// Distinct variables, at least one.
    pub scope: Box<[Var]>,
    /// Shared as forms are.
    pub table: Rc<CostTable<'a>>,
}

/// Costs are not negative. `None` is a forbidden tuple.
pub struct CostTable<'a> {
    /// It has no stars. Of equal rows the last counts.
    pub rows: Extension<'a>,
    pub costs: Cow<'a, [u64]>,
    pub default: u64,
    /// A cost of this or more forbids its tuple.
    pub top: u64,
}

impl CostTable<'_> {
    /// Of a row, or with `None` of a tuple that is not listed.
    pub fn of_row(&self, row: Option<usize>) -> Option<Value> {
        let cost = row.map_or(self.default, |row| self.costs[row]);
        (cost < self.top).then_some(cost as Value)
    }

    /// Each cost that is not forbidden, perhaps many times.
    pub fn finite_costs(&self) -> impl Iterator<Item = Value> {
        (0..self.costs.len()).map(Some).chain([None]).filter_map(|row| self.of_row(row))
    }
}

impl Cost<'_> {
    /// Whether every assignment costs the constant.
    pub fn is_constant(&self) -> bool {
        self.terms.is_empty() && self.is_linear()
    }

    pub fn is_linear(&self) -> bool {
        self.violations.is_empty() && self.tables.is_empty()
    }

    /// The constant and the terms alone.
    pub fn linear_part(&self, values: &[Value]) -> Value {
        self.constant + self.terms.iter().map(|&(weight, var)| weight * values[var.position()]).sum::<Value>()
    }

    /// A least cost, and one that no solution reaches.
    pub fn bounds(&self, domains: &[Domain]) -> (Value, Value) {
        let (mut low, mut high) = (self.constant, self.constant + 1 + self.violations.len() as Value);
        for &(weight, var) in &self.terms {
            let (min, max) = domains[var.position()].bounds();
            low += (weight * min).min(weight * max);
            high += (weight * min).max(weight * max);
        }
        high += self.tables.iter().map(|soft| soft.table.finite_costs().max().unwrap_or(0)).sum::<Value>();
        (low, self.top.map_or(high, |top| top.min(high)))
    }
}

impl<'a> Problem<'a> {
    /// The same problem with a linear cost, over more variables at the end. A solution of it may pay for a soft
    /// constraint that holds.
    pub fn hardened(&self) -> Problem<'a> {
        let mut hard = self.clone();
        let boolean = Domain::interval(0, 1);
        let mut guarded = FxHashMap::default();
        for Constraint { scope, form } in std::mem::take(&mut hard.cost.violations) {
            let holds = hard.add_variable(boolean.clone());
            let form = guarded.entry(Rc::as_ptr(&form)).or_insert_with(|| Rc::new(Form::Guarded(form))).clone();
            hard.constraints.push(Constraint { scope: scope.iter().copied().chain([holds]).collect(), form });
            hard.cost.constant += 1;
            hard.cost.terms.push((-1, holds));
        }
        std::mem::take(&mut hard.cost.tables).iter().for_each(|soft| hard.harden_table(soft));
        hard
    }

    /// For each cost, the tuples that have it are forbidden unless it is paid. Only one payment is ever needed.
    fn harden_table(&mut self, SoftConstraint { scope, table }: &SoftConstraint<'a>) {
        let mut by_cost = std::collections::BTreeMap::<_, Vec<Value>>::new();
        let (default, mut values) = (table.of_row(None), vec![0; scope.len()]);
        for row in (0..table.costs.len()).filter(|&row| table.of_row(Some(row)) != default) {
            if table.rows.read(row, &mut values) && table.rows.find(&values) == Some(row) {
                by_cost.entry(table.of_row(Some(row))).or_default().extend(&values);
            }
        }
        let listed = (default, true, by_cost.values().flatten().copied().collect());
        for (cost, supports, cells) in by_cost.into_iter().map(|(cost, cells)| (cost, false, cells)).chain([listed]) {
            let relation = Relation::owned(scope.len(), supports, cells);
            let form = Rc::new(Form::Extension(Extension::new(relation, (0..scope.len() as u32).collect())));
            match cost {
                Some(0) => {}
                None => self.constraints.push(Constraint { scope: scope.clone(), form }),
                Some(cost) => {
                    let is_spared = self.add_variable(Domain::interval(0, 1));
                    let scope = scope.iter().copied().chain([is_spared]).collect();
                    self.constraints.push(Constraint { scope, form: Rc::new(Form::Guarded(form)) });
                    self.cost.constant += cost;
                    self.cost.terms.push((-cost, is_spared));
                }
            }
        }
    }

    /// If all that it asks is to violate few constraints, the problem that has those as its hard ones.
    pub fn as_max_csp(&self) -> Option<Problem<'a>> {
        let Cost { constant: 0, terms, violations, tables, top: None } = &self.cost else { return None };
        (self.constraints.is_empty() && terms.is_empty() && tables.is_empty()).then(|| Problem {
            domains: self.domains.clone(),
            stated: self.stated,
            constraints: violations.clone(),
            cost: Cost::default(),
        })
    }
}
