//! Shrinks wide domains before compiling, so that they can be listed. It keeps every solution.

use std::rc::Rc;

use arcwise_model::problem::arithmetic::{UNDEFINED, evaluate};
use arcwise_model::problem::expression::Expression;
use arcwise_model::problem::{Constraint, Extension, Form, Op, Problem, Sense, Sum};
use arcwise_state::domain::{Domain, Value, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Refuted;

/// A domain of one word is left as it is, so that equal domains go on sharing matrices and masks.
const NARROW_ENOUGH: u64 = 64;
/// Likewise a domain is cut only if it loses one part in so many of its values.
const WORTHWHILE_PART: u64 = 4;
/// A domain that is wider than this is cut to the values in its tables. Narrower ones are cheap to list.
const WIDE: u64 = 256;
/// The most tuples on which to evaluate a definition for its values, and the most operations in all.
const MAX_IMAGE_TUPLES: u64 = 4096;
const BUDGET: u64 = 20_000_000;

struct Narrowing<'p> {
    domains: &'p mut [Domain],
    /// The values of each column that was read, by the address of its form.
    columns: FxHashMap<(usize, usize), Option<Domain>>,
    spent: u64,
    has_changed: bool,
}

/// One pass over the constraints. Returns whether it changed anything.
pub(super) fn narrow(problem: &mut Problem) -> Result<bool, Refuted> {
    if problem.domains.iter().all(|domain| domain.size() <= NARROW_ENOUGH) {
        return Ok(false);
    }
    let mut narrowing =
        Narrowing { domains: &mut problem.domains, columns: FxHashMap::default(), spent: 0, has_changed: false };
    for Constraint { scope, form } in &problem.constraints {
        if scope.iter().all(|var| narrowing.domains[var.position()].size() <= NARROW_ENOUGH) {
            continue;
        }
        match &**form {
            Form::Sum(sum) => narrowing.by_sum(scope, sum)?,
            Form::Predicate(code) if narrowing.spent < BUDGET => narrowing.by_definition(scope, code)?,
            Form::Extension(rows) | Form::ShortTable(rows) if rows.supports() => {
                narrowing.by_table(scope, rows, Rc::as_ptr(form).addr())?;
            }
            _ => {}
        }
    }
    Ok(narrowing.has_changed)
}

impl Narrowing<'_> {
    fn restrict(&mut self, var: Var, values: &Domain) -> Result<(), Refuted> {
        let domain = &mut self.domains[var.position()];
        let left = domain.intersection(values);
        if left.size() == 0 {
            return Err(Refuted);
        } else if domain.size() > NARROW_ENOUGH && domain.size() - left.size() >= domain.size() / WORTHWHILE_PART {
            (*domain, self.has_changed) = (left, true);
        }
        Ok(())
    }

    fn by_sum(&mut self, scope: &[Var], sum: &Sum) -> Result<(), Refuted> {
        let signs: &[Value] = match sum.sense {
            Sense::AtMost => &[1],
            Sense::Equal => &[1, -1],
            Sense::Unequal => &[],
        };
        for sign in signs {
            let terms = || sum.coefficients.iter().map(|weight| sign * weight).zip(scope);
            let least = |(weight, var): (Value, &Var)| {
                let (min, max) = self.domains[var.position()].bounds();
                (weight * min).min(weight * max)
            };
            let slack = sign * sum.bound - terms().map(least).sum::<Value>();
            if slack < 0 {
                return Err(Refuted);
            }
            for (weight, &var) in terms() {
                let (min, max) = self.domains[var.position()].bounds();
                if weight.abs() * (max - min) > slack {
                    let room = slack / weight.abs();
                    self.restrict(
                        var,
                        &if weight > 0 { Domain::interval(min, min + room) } else { Domain::interval(max - room, max) },
                    )?;
                }
            }
        }
        Ok(())
    }

    /// In `y = f(...)`, `y` keeps the values of `f`, or if its tuples are many, their interval.
    fn by_definition(&mut self, scope: &[Var], code: &[Op]) -> Result<(), Refuted> {
        let (target, body) = match code {
            [body @ .., Op::Parameter(target), Op::Eq] => (*target, body),
            [Op::Parameter(target), body @ .., Op::Eq] if is_whole(body) => (*target, body),
            _ => return Ok(()),
        };
        let var = scope[target as usize];
        if body.contains(&Op::Parameter(target)) || self.domains[var.position()].size() <= NARROW_ENOUGH {
            return Ok(());
        }
        let mut domains: Vec<Domain> = scope.iter().map(|var| self.domains[var.position()].clone()).collect();
        domains[target as usize] = Domain::interval(0, 0);
        let Ok(expression) = Expression::new(body, |position| domains[position].bounds()) else { return Ok(()) };
        let root = expression.nodes[expression.root()];
        let tuples = domains.iter().fold(1u64, |product, domain| product.saturating_mul(domain.size()));
        self.spent += body.len() as u64 * if tuples > MAX_IMAGE_TUPLES { 10 } else { tuples };
        if tuples > MAX_IMAGE_TUPLES {
            return self.restrict(var, &Domain::interval(root.low, root.high));
        }
        let (mut values, mut stack) = (vec![0; scope.len()], Vec::new());
        let result = |mut tuple: u64| {
            for (value, domain) in values.iter_mut().zip(&domains) {
                (*value, tuple) = (domain.nth(tuple % domain.size()), tuple / domain.size());
            }
            evaluate(body, &values, &mut stack)
        };
        self.restrict(var, &Domain::from_values((0..tuples).map(result).filter(|&value| value != UNDEFINED)))
    }

    fn by_table(&mut self, scope: &[Var], table: &Extension, address: usize) -> Result<(), Refuted> {
        for (column, &position) in table.positions.iter().enumerate() {
            let var = scope[position as usize];
            if self.domains[var.position()].size() <= WIDE {
                continue;
            }
            let used = self.columns.entry((address, column)).or_insert_with(|| {
                let cells = (0..table.relation.rows()).map(|row| table.relation.cell(row, column));
                cells.collect::<Option<FxHashSet<Value>>>().map(Domain::from_values)
            });
            used.clone().map_or(Ok(()), |used| self.restrict(var, &used))?;
        }
        Ok(())
    }
}

/// Whether the code is one expression.
fn is_whole(code: &[Op]) -> bool {
    code.iter().try_fold(0usize, |depth, op| Some(depth.checked_sub(op.operands())? + 1)) == Some(1)
}
