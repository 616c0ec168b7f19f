//! How the model's variables and atoms correspond to integer variables and literals.

use arcwise_model::propagators::Past;
use arcwise_model::{Atom, Model, Test};
use arcwise_state::domain::{Domain, Value, Var};

use super::literal::{IntVar, Literal};
use super::trail::Trail;

pub struct Coding {
    pub codes: Vec<Code>,
    /// One for each integer variable.
    pub roles: Vec<Role>,
}

pub struct Code {
    pub universe: Domain,
    pub is_listed: bool,
    /// The value of an interval variable, or the index of a listed one if anything bounds it.
    pub order: Option<IntVar>,
    /// The first of the variables for `x = v`, one for each index. Two values need only `order`.
    pub values: Option<IntVar>,
    /// The index that the variable was last fixed to.
    pub chosen: u32,
}

#[derive(Clone, Copy)]
pub enum Role {
    /// It stands for no variable of the model.
    Free,
    Order(Var),
    Value(Var, u32),
}

impl Coding {
    pub fn new(model: &Model, trail: &mut Trail) -> Coding {
        let mut is_bounded = vec![false; model.domains.len()];
        let atoms = model.clauses.iter().flatten().chain(model.rules.iter().flat_map(|guarded| &guarded.guard));
        atoms.filter(|atom| atom.is_bound()).for_each(|atom| is_bounded[atom.var.position()] = true);
        for guarded in model.rules.iter().filter(|guarded| guarded.rule.uses_bounds()) {
            guarded.rule.scope().iter().for_each(|var| is_bounded[var.position()] = true);
        }
        let cost = model.objective.terms.iter().map(|&(_, var)| var).chain(model.objective.var);
        cost.for_each(|var| is_bounded[var.position()] = true);
        let mut roles = Vec::new();
        let mut add = |min: Value, max: Value, role| {
            roles.push(role);
            trail.add_int_var(min as i32, max as i32)
        };
        add(0, 0, Role::Free);
        let code = |var: Var| {
            let (universe, is_listed) = (model.domain(var).clone(), model.listed[var.position()]);
            let has_values = is_listed && universe.size() > 2;
            let (min, max) =
                if is_listed { (0, universe.size() as Value - 1) } else { (universe.min(), universe.max()) };
            let order = (!has_values || is_bounded[var.position()]).then(|| add(min, max, Role::Order(var)));
            let indices = 0..if has_values { universe.size() as u32 } else { 0 };
            let values = indices.map(|index| add(0, 1, Role::Value(var, index))).reduce(|first, _| first);
            Code { universe, is_listed, order, values, chosen: 0 }
        };
        Coding { codes: model.vars().map(code).collect(), roles }
    }

    #[inline(always)]
    pub fn code(&self, var: Var) -> &Code {
        &self.codes[var.position()]
    }

    /// The literals whose conjunction is the atom. Only `x = v` on an interval needs the second.
    #[inline]
    pub fn conjuncts(&self, Atom { var, test, value }: Atom) -> [Literal; 2] {
        let code = self.code(var);
        let equal = || code.universe.index_of(value).map_or(!Literal::TRUE, |index| code.equal(index));
        match test {
            Test::Equal if !code.is_listed => [code.at_least(value), !code.at_least(value + 1)],
            Test::Equal => [equal(), Literal::TRUE],
            Test::Unequal => [!equal(), Literal::TRUE],
            Test::AtLeast => [code.at_least(value), Literal::TRUE],
            Test::AtMost => [!code.at_least(value + 1), Literal::TRUE],
        }
    }

    /// Whether the atom has a literal. Those of the model have, but another engine may bound any variable.
    pub fn can_state(&self, atom: Atom) -> bool {
        let code = self.code(atom.var);
        if atom.is_bound() { code.order.is_some() } else { code.is_listed }
    }

    /// The literal of an atom in a clause or guard.
    pub fn literal(&self, atom: Atom) -> Literal {
        self.conjuncts(atom)[0]
    }

    /// The weakest atom that implies the literal, unless the model has none.
    #[inline]
    pub fn atom(&self, Literal { signed, bound }: Literal) -> Option<Atom> {
        Some(match self.roles[signed.int_var().position()] {
            Role::Free => return None,
            Role::Value(var, index) if signed.is_plus() => var.equal(self.code(var).value(index as i32)),
            Role::Value(var, index) => var.unequal(self.code(var).value(index as i32)),
            Role::Order(var) if signed.is_plus() => var.at_least(self.code(var).value(bound - 1) + 1),
            Role::Order(var) => var.at_most(self.code(var).value(1 - bound) - 1),
        })
    }

    /// The atom of a literal that removes one value.
    pub fn removal(&self, literal: Literal) -> Option<Atom> {
        let atom = self.atom(literal)?;
        Some(if atom.is_bound() { atom.var.unequal((!atom).value) } else { atom })
    }

    /// The value of a fixed variable.
    pub fn value(&self, var: Var, trail: &Trail) -> Value {
        let code = self.code(var);
        code.value(code.order.map_or(code.chosen as i32, |order| trail.bound(order.plus())))
    }
}

impl Code {
    /// The value that `order` stands for.
    #[inline(always)]
    fn value(&self, order: i32) -> Value {
        if self.is_listed { self.universe.values()[order as usize] } else { order.into() }
    }

    /// The literal that a listed variable has this index.
    #[inline(always)]
    pub fn equal(&self, index: usize) -> Literal {
        match (self.values, self.order) {
            (Some(first), _) => IntVar(first.0 + index as u32).at_least(1),
            (None, Some(order)) if index == 1 => order.at_least(1),
            (None, order) => order.map_or(Literal::TRUE, |order| order.at_most(0)),
        }
    }

    #[inline]
    fn at_least(&self, value: Value) -> Literal {
        let order = self.order.expect("whatever is bounded has an order");
        let clamped = || value.clamp(self.universe.min(), self.universe.max() + 1);
        order.at_least(if self.is_listed { self.universe.rank(value) as i32 } else { clamped() as i32 })
    }
}

/// The domains just before an event.
pub struct Moment<'a> {
    pub coding: &'a Coding,
    pub trail: &'a Trail,
    pub time: usize,
}

impl Moment<'_> {
    #[inline]
    pub fn held(&self, literal: Literal) -> bool {
        self.trail.bound_before(literal.signed, self.time) >= literal.bound
    }

    fn order(&self, var: Var) -> IntVar {
        self.coding.code(var).order.expect("whatever is bounded has an order")
    }
}

impl Past for Moment<'_> {
    fn min(&self, var: Var) -> Value {
        self.coding.code(var).value(self.trail.bound_before(self.order(var).plus(), self.time))
    }

    fn max(&self, var: Var) -> Value {
        self.coding.code(var).value(-self.trail.bound_before(!self.order(var).plus(), self.time))
    }

    fn had(&self, var: Var, index: usize) -> bool {
        !self.held(!self.coding.code(var).equal(index))
    }

    fn fixed_index(&self, var: Var) -> Option<usize> {
        let code = self.coding.code(var);
        let mut candidates = if code.values.is_some() { code.chosen..code.chosen + 1 } else { 0..2 };
        candidates.find(|&index| self.held(code.equal(index as usize))).map(|index| index as usize)
    }
}
