//! Soft tables, and how the costs of a weighted instance become those of the problem: to be minimised, not negative,
//! and within [`Sum::LIMIT`] together.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::rc::Rc;

use arcwise_format::Native;
use arcwise_format::stated::{Constraint as Stated, CostFunction, Costs, FORBIDDEN, Item, Objective};
use arcwise_interface::Error;
use arcwise_model::problem::expression::Overflow;
use arcwise_model::problem::{CostTable, Extension, Op, Relation, SoftConstraint, Sum, Term};
use arcwise_state::domain::{Domain, Value, Var};

use super::code::{Code, apply, eq, implies, le};
use super::{Loaded, Loader, MAX_VALUE};

/// Signed costs are negated in a maximisation. Then each list of them is shifted, so that its least is 0.
#[derive(Clone, Copy, Default)]
pub struct Weights {
    is_signed: bool,
    sign: i128,
    /// The total of all the shifts and constants.
    floor: i128,
    /// A shifted cost of this or more makes the total reach the top, whatever the others are.
    pub ceiling: u64,
}

impl Weights {
    pub fn of(native: &Native) -> Result<Weights, Error> {
        let (is_maximised, bound) = match native.outline().objective {
            Some(Objective::SignedCost { is_maximised, bound, .. }) => (is_maximised, bound),
            Some(Objective::Cost { initial, top }) => {
                return Ok(Weights { is_signed: false, sign: 1, floor: initial.min(top).into(), ceiling: top });
            }
            _ => return Ok(Weights::default()),
        };
        let mut weights = Weights { is_signed: true, sign: if is_maximised { -1 } else { 1 }, ..Weights::default() };
        let of_relation = |index| native.costs(index as u32).map_or(0, |costs| weights.least(signed(costs)));
        let floors: Vec<i128> = (0..native.relation_count()).map(of_relation).collect();
        for stated in native.constraints() {
            if is_maximised && has_penalty(&stated) {
                return Err(Error::Unsupported("a penalty is not supported in a maximisation".into()));
            }
            weights.floor += match stated {
                Stated::SoftTable { relation, .. } => floors[relation as usize],
                Stated::SoftGlobal(functions) => functions.iter().map(|function| weights.floor_of(function)).sum(),
                _ => 0,
            };
        }
        weights.ceiling = (weights.sign * i128::from(bound) - weights.floor).clamp(0, u64::MAX.into()) as u64;
        Ok(weights)
    }

    pub fn add_constant(&mut self, cost: i64) {
        self.floor += i128::from(cost);
    }

    /// The shift for a list of costs.
    pub fn least(self, costs: impl Iterator<Item = i64>) -> i128 {
        if !self.is_signed {
            return 0;
        }
        costs.filter(|&cost| cost != FORBIDDEN).map(|cost| self.sign * i128::from(cost)).min().unwrap_or(0)
    }

    pub fn shifted(self, cost: i64, least: i128) -> u64 {
        if cost == FORBIDDEN { u64::MAX } else { (self.sign * i128::from(cost) - least) as u64 }
    }

    fn floor_of(self, function: &CostFunction) -> i128 {
        let CostFunction::Automaton { list, automaton, .. } = function else { return 0 };
        let [starts, finals] =
            [&automaton.starts, &automaton.finals].map(|ends| self.least(ends.iter().map(|end| end[1])));
        starts + finals + list.len() as i128 * self.least(automaton.transitions.iter().map(|step| step[3]))
    }
}

fn signed(costs: Costs) -> impl Iterator<Item = i64> {
    costs.rows.iter().copied().chain([costs.default]).map(|cost| cost as i64)
}

/// Whether it has a finite cost for a violation, which a maximisation would seek.
fn has_penalty(stated: &Stated) -> bool {
    let is_priced = |function: &CostFunction| match *function {
        CostFunction::Gap { units, .. } => units != [FORBIDDEN; 2],
        CostFunction::Repeats { unit, .. }
        | CostFunction::Surplus { unit, .. }
        | CostFunction::Cardinality { unit, .. }
        | CostFunction::Automaton { unit, .. } => unit != FORBIDDEN,
    };
    matches!(stated, Stated::SoftExpression(_))
        || matches!(stated, Stated::SoftGlobal(all) if all.iter().any(is_priced))
}

impl<'a> Loader<'a> {
    pub(crate) fn soft_table(&mut self, list: &[Item], relation: u32) -> Loaded {
        let terms = self.terms(list)?;
        let (native, weights, positions) = (self.native, self.weights, self.positions_of(&terms));
        let table = self.cost_tables.entry((relation, positions)).or_insert_with_key(|(_, positions)| {
            let stated = native.costs(relation).expect("the reader has checked that the relation is soft");
            let (mut costs, mut default) = (Cow::Borrowed(stated.rows), stated.default);
            if weights.is_signed {
                let least = weights.least(signed(stated));
                costs = stated.rows.iter().map(|&cost| weights.shifted(cost as i64, least)).collect();
                default = weights.shifted(default as i64, least);
            }
            let rows = Extension::new(Relation::of(native, relation), positions.clone());
            Rc::new(CostTable { rows, costs, default, top: weights.ceiling })
        });
        let table = table.clone();
        self.add_cost_table(table);
        Ok(())
    }

    /// Over the variables that were given a position since the last claim.
    pub(super) fn add_cost_table(&mut self, table: Rc<CostTable<'a>>) {
        self.problem.cost.tables.push(SoftConstraint { scope: self.scope.drain(..).collect(), table });
    }

    /// Pays a `unit` for each unit of a violation. One that is negative is forbidden.
    pub(super) fn pay(&mut self, violation: Code, unit: Value) -> Loaded {
        let (term, ceiling) = (self.name(violation)?, self.weights.ceiling);
        if unit == 0 {
            return Ok(());
        }
        let most = if unit == FORBIDDEN { 0 } else { ceiling.saturating_sub(1) / unit as u64 };
        self.claim_member(term, &[(0, most.min(MAX_VALUE as u64) as Value)], true)?;
        if self.domain(term).max() > 0 && most > 0 {
            let var = self.variable(term);
            self.problem.cost.terms.push((unit, var));
        }
        Ok(())
    }

    /// Adds the shifts back, and sets the top.
    pub(super) fn finish_weights(&mut self, top: i128) -> Loaded {
        let floor = self.weights.floor;
        if floor >= top {
            self.problem.cost = Default::default();
            return self.claim(0.into());
        }
        self.problem.cost.constant = Value::try_from(floor).map_err(|_| Overflow(Op::Add))?;
        self.problem.cost.top = Value::try_from(top).ok();
        let room = Sum::LIMIT - floor.abs() - i128::from(self.weights.ceiling);
        if self.cost_magnitude() > Sum::LIMIT && room > 0 { self.cap_great_costs(room) } else { Ok(()) }
    }

    /// Costs near the top may add up to any amount, though no solution pays more than the top. So the great ones are
    /// summed one by one, in variables that stay below it. The others have so much `room` together.
    fn cap_great_costs(&mut self, room: i128) -> Loaded {
        let cost = &mut self.problem.cost;
        let (terms, tables) = (std::mem::take(&mut cost.terms), std::mem::take(&mut cost.tables));
        let small = (room / (terms.len() + tables.len()) as i128) as Value;
        let mut great = Vec::new();
        for (weight, var) in terms {
            match weight.saturating_mul(self.problem.domain(var).max()) > small {
                true => great.push(apply(Op::Mul, var, weight)),
                false => self.problem.cost.terms.push((weight, var)),
            }
        }
        for soft in tables {
            great.extend(self.split_table(soft, small)?.map(Code::from));
        }
        let mut total = Term::Constant(0);
        for cost in great {
            let next = self.new_variable(0, self.weights.ceiling as Value - 1);
            self.claim(eq(apply(Op::Add, total, cost), next))?;
            total = Term::Variable(next.0);
        }
        let total = self.variable(total);
        self.problem.cost.terms.push((1, total));
        Ok(())
    }

    /// Keeps the `small` costs in the table. The others it leaves to a variable, if there are any.
    fn split_table(
        &mut self,
        SoftConstraint { scope, table }: SoftConstraint<'a>,
        small: Value,
    ) -> Loaded<Option<Var>> {
        let great = |row| table.of_row(row).filter(|&cost| cost > small);
        let (mut tuples, mut values) = (BTreeMap::<Value, Vec<Value>>::new(), vec![0; scope.len()]);
        for (row, cost) in (0..table.costs.len()).filter_map(|row| Some((row, great(Some(row))?))) {
            if table.rows.read(row, &mut values) && table.rows.find(&values) == Some(row) {
                tuples.entry(cost).or_default().extend(&values);
            }
        }
        let rows = |supports| {
            Extension::new(Relation { supports, ..table.rows.relation.clone() }, table.rows.positions.clone())
        };
        let listed =
            |cells| Extension::new(Relation::owned(scope.len(), true, cells), (0..scope.len() as u32).collect());
        let cases = tuples.into_iter().map(|(cost, cells)| (cost, listed(cells)));
        let cases: Vec<_> = cases.chain(great(None).map(|cost| (cost, rows(false)))).collect();
        let costs = Domain::from_values(cases.iter().map(|case| case.0).chain([0]));
        let paid = (!cases.is_empty()).then(|| self.problem.add_variable(costs));
        for ((cost, tuples), paid) in cases.into_iter().zip(paid.into_iter().cycle()) {
            let is_taken = self.test_table(&scope, &tuples)?;
            self.claim(implies(is_taken, le(cost, paid)))?;
        }

        let kept = |row: Option<usize>| {
            if great(row).is_some() { 0 } else { row.map_or(table.default, |row| table.costs[row]) }
        };
        let costs = (0..table.costs.len()).map(Some).map(kept).collect();
        let table = Rc::new(CostTable { rows: rows(true), costs, default: kept(None), top: table.top });
        self.problem.cost.tables.push(SoftConstraint { scope, table });
        Ok(paid)
    }
}
