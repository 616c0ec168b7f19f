//! States a model as a linear program, leaving out what has no good linear form.

use std::collections::BTreeMap;

use arcwise_model::problem::{Op, Sense};
use arcwise_model::{Atom, Binary, Guard, Guarded, Linear, Masks, Model, Rule};
use arcwise_state::bits;
use arcwise_state::domain::{Domain, Value, Var};
use rustc_hash::FxHashMap;

use super::program::{Column, Cost, Program};

/// The most terms in all rows. Each pivot may visit them all.
const MAX_SIZE: usize = 150_000;

/// The most values of a variable, and rows of a table, to give a column each.
const MAX_CHOICES: u64 = 128;

/// The longest clause to state. A longer one is hardly ever tight.
const MAX_CLAUSE_LENGTH: usize = 200;

#[derive(Clone, Default)]
struct Sum {
    terms: Vec<(i128, usize)>,
    constant: i128,
}

impl Sum {
    fn constant(constant: Value) -> Sum {
        Sum { terms: Vec::new(), constant: constant.into() }
    }

    fn column(column: usize) -> Sum {
        Sum { terms: vec![(1, column)], constant: 0 }
    }

    fn plus(mut self, factor: impl Into<i128>, other: Sum) -> Sum {
        let factor = factor.into();
        self.terms.extend(other.terms.into_iter().map(|(weight, column)| (factor * weight, column)));
        Sum { constant: self.constant + factor * other.constant, ..self }
    }
}

struct Lineariser<'m, 'a> {
    model: &'m Model<'a>,
    allowed: &'m [Domain],
    has_bounds: &'m dyn Fn(Var) -> bool,
    program: Program,
    columns: FxHashMap<Column, usize>,
}

fn sums<'m>(model: &'m Model) -> impl Iterator<Item = (&'m Linear, Guard)> {
    model.rules.iter().filter_map(|guarded| match &guarded.rule {
        Rule::Linear(linear) if linear.sense != Sense::Unequal => Some((linear, guarded.guard)),
        _ => None,
    })
}

/// False if the model's sums are too many, or all so short that propagation does as well.
pub fn suits(model: &Model) -> bool {
    sums(model).any(|(linear, guard)| linear.terms.len() > 2 && guard.is_none())
        && sums(model).map(|(linear, _)| linear.terms.len()).sum::<usize>() <= MAX_SIZE
}

/// `has_bounds` says of which variables a reason may state a bound.
pub fn linearise(model: &Model, allowed: &[Domain], has_bounds: &dyn Fn(Var) -> bool) -> Option<Program> {
    suits(model).then_some(())?;
    let mut this = Lineariser { model, allowed, has_bounds, program: Program::default(), columns: Default::default() };
    let is_cost = |linear: &Linear| linear.terms.iter().any(|&(_, var)| Some(var) == model.objective.var);
    for (linear, guard) in sums(model).filter(|(linear, _)| !is_cost(linear)) {
        this.linear(linear, guard);
        (this.program.size <= MAX_SIZE).then_some(())?;
    }
    this.cost();
    // The rest is stated for as long as there is room.
    let has_room = |this: &Lineariser| this.program.size <= MAX_SIZE;
    let _ = model.rules.iter().all(|guarded| has_room(this.rule(guarded)))
        && model.clauses.iter().all(|clause| has_room(this.clause(clause)))
        && model.binaries.iter().all(|binary| has_room(this.binary(binary)));
    this.program.merge_exclusions();
    (!this.program.rows.is_empty()).then_some(this.program)
}

impl Lineariser<'_, '_> {
    fn domain(&self, var: Var) -> &Domain {
        &self.allowed[var.position()]
    }

    fn at_most_zero(&mut self, sum: Sum) {
        self.program.row(sum.terms, i128::MIN, -sum.constant).into_iter().for_each(|row| self.program.add_row(row));
    }

    fn zero(&mut self, Sum { terms, constant }: Sum) {
        self.program.row(terms, -constant, -constant).into_iter().for_each(|row| self.program.add_row(row));
    }

    fn column(&mut self, column: Column, bounds: (Value, Value)) -> Sum {
        Sum::column(*self.columns.entry(column).or_insert_with(|| self.program.add_column(column, bounds)))
    }

    fn has_choices(&self, var: Var) -> bool {
        self.domain(var).size() <= if self.model.listed[var.position()] { MAX_CHOICES } else { 2 }
    }

    fn value(&mut self, var: Var) -> Option<Sum> {
        if (self.has_bounds)(var) {
            return Some(self.column(Column::Value(var), self.domain(var).bounds()));
        }
        self.has_choices(var).then(|| self.function(var, |value| value))
    }

    /// Any function of a variable that has choices.
    fn function(&mut self, var: Var, image: impl Fn(Value) -> Value) -> Sum {
        let domain = self.domain(var).clone();
        let (min, max) = domain.bounds();
        if min == max {
            return Sum::constant(image(min));
        } else if min + 1 == max && (self.has_bounds)(var) {
            let step = self.column(Column::Value(var), (min, max)).plus(-1, Sum::constant(min));
            return Sum::constant(image(min)).plus(image(max) - image(min), step);
        }
        let is_new = !self.columns.contains_key(&Column::Holds(var.equal(min)));
        let mut add = |image: &dyn Fn(Value) -> Value| {
            let values = domain.values().iter().filter(|&&value| image(value) != 0);
            values.fold(Sum::default(), |sum, &value| {
                sum.plus(image(value), self.column(Column::Holds(var.equal(value)), (0, 1)))
            })
        };
        let sum = add(&image);
        if is_new {
            let (count, value) = (add(&|_| 1), add(&|value| value));
            self.zero(count.plus(-1, Sum::constant(1)));
            if (self.has_bounds)(var) {
                let own = self.column(Column::Value(var), (min, max));
                self.zero(value.plus(-1, own));
            }
        }
        sum
    }

    /// 1 if the atom holds, and else 0.
    fn truth(&mut self, atom: Atom) -> Option<Sum> {
        let (var, (min, max)) = (atom.var, self.domain(atom.var).bounds());
        if let Some(holds) = self.domain(var).decides(atom) {
            return Some(Sum::constant(holds.into()));
        } else if atom.holds_for(min) && (atom.is_bound() || atom == var.unequal(atom.value)) {
            return Some(Sum::constant(1).plus(-1, self.truth(!atom)?));
        } else if self.has_choices(var) {
            return Some(self.function(var, |value| atom.holds_for(value).into()));
        }
        // What is left is `var >= value` on a wide domain.
        let value = self.value(var).filter(|_| atom.is_bound())?;
        let is_new = !self.columns.contains_key(&Column::Holds(atom));
        let holds = self.column(Column::Holds(atom), (0, 1));
        if is_new {
            self.at_most_zero(Sum::constant(min).plus(atom.value - min, holds.clone()).plus(-1, value.clone()));
            self.at_most_zero(value.plus(atom.value - 1 - max, holds.clone()).plus(1, Sum::constant(1 - atom.value)));
        }
        Some(holds)
    }

    fn weighted(&mut self, terms: &[(Value, Var)], constant: Value) -> Option<Sum> {
        terms.iter().try_fold(Sum::constant(constant), |sum, &(weight, var)| Some(sum.plus(weight, self.value(var)?)))
    }

    fn cost(&mut self) -> Option<()> {
        let objective = &self.model.objective;
        let column = self.value(objective.var?)?.terms[0].1;
        let terms = objective.terms.iter().map(|&(weight, var)| Some((weight, self.value(var)?.terms[0].1)));
        self.program.cost = Some(Cost { terms: terms.collect::<Option<_>>()?, constant: objective.constant, column });
        Some(())
    }

    /// Under a guard, a false guard makes room for the greatest excess.
    fn linear(&mut self, linear: &Linear, guard: Guard) -> Option<()> {
        if guard.is_none() && linear.sense == Sense::Equal {
            return self.weighted(&linear.terms, -linear.bound).map(|sum| self.zero(sum));
        }
        let is_off = guard.map_or(Some(Sum::default()), |guard| self.truth(!guard))?;
        for Linear { terms, bound, .. } in linear.inequalities() {
            let greatest =
                |&(weight, var): &(Value, Var)| (weight * self.domain(var).min()).max(weight * self.domain(var).max());
            let excess = (terms.iter().map(greatest).sum::<Value>() - bound).max(0);
            let sum = self.weighted(&terms, -bound)?;
            self.at_most_zero(sum.plus(-excess, is_off.clone()));
        }
        Some(())
    }

    fn clause(&mut self, atoms: &[Atom]) -> &Self {
        let mut subtract = |sum: Sum, &atom| Some(sum.plus(-1, self.truth(atom)?));
        if atoms.len() <= MAX_CLAUSE_LENGTH
            && let Some(sum) = atoms.iter().try_fold(Sum::constant(1), &mut subtract)
        {
            self.at_most_zero(sum);
        }
        self
    }

    fn rule(&mut self, Guarded { guard, rule }: &Guarded) -> &Self {
        let mut state = |terms: &[(Value, Var)], sense, bound| {
            self.linear(&Linear { terms: terms.to_vec(), sense, bound }, *guard);
        };
        match *rule {
            Rule::Addition { scope: [x, y, z], constant } => state(&[(1, x), (1, y), (-1, z)], Sense::Equal, constant),
            Rule::Function { op: op @ (Op::Max | Op::Min), ref operands, result } => {
                let sign = if op == Op::Max { 1 } else { -1 };
                operands.iter().for_each(|&var| state(&[(sign, var), (-sign, result)], Sense::AtMost, 0));
            }
            Rule::Function { op: Op::Abs, ref operands, result } => {
                [1, -1].into_iter().for_each(|sign| state(&[(sign, operands[0]), (-1, result)], Sense::AtMost, 0));
            }
            Rule::Global { .. } if guard.is_none() => {
                rule.all_different().into_iter().for_each(|vars| self.all_different(vars))
            }
            Rule::Table { ref scope, ref masks } if guard.is_none() => self.table(scope, masks),
            _ => {}
        }
        self
    }

    fn all_different(&mut self, scope: &[Var]) {
        let mut takers = BTreeMap::<Value, Sum>::new();
        for &var in scope.iter().filter(|&&var| self.allowed[var.position()].size() <= MAX_CHOICES) {
            for &value in self.domain(var).clone().values().iter() {
                let (sum, taken) = (takers.entry(value).or_insert(Sum::constant(-1)), self.truth(var.equal(value)));
                *sum = std::mem::take(sum).plus(1, taken.unwrap_or_default());
            }
        }
        takers.into_values().for_each(|sum| self.at_most_zero(sum));
    }

    /// One row is chosen, and each variable takes its value there.
    fn table(&mut self, scope: &[Var], masks: &Masks) {
        if !masks.supports || masks.rows as u64 > MAX_CHOICES {
            return;
        }
        let choices: Vec<usize> = (0..masks.rows).map(|_| self.program.add_column(Column::Choice, (0, 1))).collect();
        self.zero(Sum { terms: choices.iter().map(|&column| (1, column)).collect(), constant: -1 });
        for (at, &var) in scope.iter().enumerate() {
            let Some(mut sum) = self.value(var) else { continue };
            for (index, &value) in self.model.domain(var).values().iter().enumerate() {
                sum.terms.extend(bits::of(masks.mask(at, index)).map(|row| (-i128::from(value), choices[row])));
            }
            self.zero(sum);
        }
    }

    /// Each variable lies between the least and the greatest value that the other's allows. That is exact for a
    /// function and for a two-valued variable, and not worth its rows elsewhere.
    fn binary(&mut self, Binary { scope, matrix }: &Binary) -> &Self {
        for (side, [from, to]) in matrix.supports.iter().zip([*scope, [scope[1], scope[0]]]) {
            let is_function = || (0..side.rows).all(|row| bits::count(side.row(row)) <= 1);
            if !self.has_choices(from) || !(self.domain(to).size() == 2 || is_function()) {
                continue;
            }
            let (sources, targets) = (self.model.domain(from), self.model.domain(to).values());
            let supports = |value| bits::of(side.row(sources.rank(value) as usize)).map(|index| targets[index]);
            let Some(value) = self.value(to) else { continue };
            let least = self.function(from, |value| supports(value).next().unwrap_or(targets[0]));
            let greatest = self.function(from, |value| supports(value).last().unwrap_or(targets[0]));
            if (&least.terms, least.constant) == (&greatest.terms, greatest.constant) {
                self.zero(least.plus(-1, value));
            } else {
                self.at_most_zero(least.plus(-1, value.clone()));
                self.at_most_zero(value.plus(-1, greatest));
            }
        }
        self
    }
}
