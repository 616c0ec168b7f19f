//! The constraints that have a propagator.

use std::rc::Rc;

use arcwise_state::domain::{Domain, Value, Var};

use super::{Guarded, Masks, ShortMasks};
use crate::global::{Family, Global};
use crate::problem::arithmetic::{UNDEFINED, apply_defined};
use crate::problem::{Constraint, Op, Sense, exact};

#[derive(Clone)]
pub enum Rule<'a> {
    /// Over listed variables.
    Table {
        scope: Box<[Var]>,
        masks: Rc<Masks>,
    },
    /// Allowed rows with stars, over listed variables.
    ShortTable {
        scope: Box<[Var]>,
        masks: Rc<ShortMasks>,
    },
    /// A relation that is too large for masks, or whose variables are too wide.
    Extension(Constraint<'a>),
    Linear(Linear),
    /// `x + y = z + constant`, over listed variables of one word without holes.
    Addition {
        scope: [Var; 3],
        constant: Value,
    },

    /// The variables of some pair differ. All are listed.
    SomeDiffer(Vec<[Var; 2]>),
    /// A global constraint on these arguments.
    Global {
        family: Family,
        vars: Vec<Var>,
        global: Rc<dyn Global>,
    },
    /// `result = op(operands)`; or 0 where that is undefined.
    Function {
        op: Op,
        operands: Vec<Var>,
        result: Var,
    },
    /// Some operand is at least the result, or unless `is_maximum` at most. The operands are distinct.
    Reached {
        operands: Vec<Var>,
        result: Var,
        is_maximum: bool,
    },
    /// A predicate that may leave 64 bits.
    Exact {
        scope: Box<[Var]>,
        code: Rc<[Op]>,
    },
    /// Rules on wide variables, taken together. It is implied, as each is also posted by itself.
    Together(Rc<[Guarded<'a>]>),
    /// Keeps the bounds of an interval variable out of the holes of its domain.
    Member(Var),
}

/// No variable comes twice, no weight is zero, and magnitudes add up to about `Sum::LIMIT` at most.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Linear {
    pub terms: Vec<(Value, Var)>,
    pub sense: Sense,
    pub bound: Value,
}

impl Linear {
    /// The same sum with every sign turned, the bound's too.
    pub fn mirrored(&self) -> Linear {
        let terms = self.terms.iter().map(|&(weight, var)| (-weight, var)).collect();
        Linear { terms, sense: self.sense, bound: -self.bound }
    }

    /// The inequalities that an equation or an inequality amounts to.
    pub fn inequalities(&self) -> Vec<Linear> {
        let at_most = Linear { sense: Sense::AtMost, ..self.clone() };
        match self.sense {
            Sense::AtMost => vec![at_most],
            Sense::Equal => vec![at_most.mirrored(), at_most],
            Sense::Unequal => Vec::new(),
        }
    }
}

impl Rule<'_> {
    /// The variables, perhaps with repeats.
    pub fn scope(&self) -> Vec<Var> {
        match self {
            Rule::Table { scope, .. } | Rule::ShortTable { scope, .. } | Rule::Extension(Constraint { scope, .. }) => {
                scope.to_vec()
            }
            Rule::Linear(linear) => linear.terms.iter().map(|&(_, var)| var).collect(),
            Rule::Global { vars, .. } => vars.clone(),
            Rule::Addition { scope, .. } => scope.to_vec(),
            Rule::SomeDiffer(pairs) => pairs.concat(),
            Rule::Function { operands, result, .. } | Rule::Reached { operands, result, .. } => {
                [operands, &[*result][..]].concat()
            }
            Rule::Exact { scope, .. } => scope.to_vec(),
            Rule::Together(rules) => {
                rules.iter().flat_map(|it| it.rule.scope().into_iter().chain(it.guard.map(|guard| guard.var))).collect()
            }
            Rule::Member(var) => vec![*var],
        }
    }

    /// Whether it links two integers that can move, given which variables can. A remainder has a hidden quotient.
    pub fn links(&self, can_move: impl Fn(Var) -> bool) -> bool {
        let hidden = usize::from(matches!(self, Rule::Function { op: Op::Mod, .. }));
        self.scope().into_iter().filter(|&var| can_move(var)).take(2).count() + hidden >= 2
    }

    /// Whether its propagator reasons on bounds, and not only on single values.
    pub fn uses_bounds(&self) -> bool {
        match self {
            Rule::Global { global, .. } => global.uses_bounds(),
            _ => !matches!(
                self,
                Rule::Table { .. } | Rule::ShortTable { .. } | Rule::Addition { .. } | Rule::SomeDiffer(_)
            ),
        }
    }

    /// The variables of an allDifferent that reasons on single values, so that all of them are listed.
    pub fn all_different(&self) -> Option<&[Var]> {
        let Rule::Global { family: Family::AllDifferent, vars, global } = self else { return None };
        (!global.uses_bounds()).then_some(vars)
    }

    /// Whether it is a global that follows from the rest of the model.
    pub fn is_implied(&self) -> bool {
        matches!(self, Rule::Global { global, .. } if global.is_implied())
    }

    /// The rule's meaning, which propagators and their explanations are tested against.
    pub fn holds(&self, domains: &[Domain], value: impl Fn(Var) -> Value) -> bool {
        let index = |var: Var| domains[var.position()].index_of(value(var));
        match self {
            Rule::Table { scope, masks } => masks.allows(scope.iter().filter_map(|&var| index(var))),
            Rule::Extension(Constraint { scope, form }) => {
                form.holds(&scope.iter().map(|&var| value(var)).collect::<Vec<_>>(), &mut Vec::new())
            }
            Rule::Linear(Linear { terms, sense, bound }) => {
                sense.holds(terms.iter().map(|&(weight, var)| weight * value(var)).sum(), *bound)
            }
            Rule::Global { vars, global, .. } => global.holds(&vars.iter().map(|&var| value(var)).collect::<Vec<_>>()),
            &Rule::Addition { scope: [x, y, z], constant } => value(x) + value(y) == value(z) + constant,
            Rule::SomeDiffer(pairs) => pairs.iter().any(|&[x, y]| value(x) != value(y)),
            Rule::ShortTable { scope, masks } => masks.allows(scope.iter().filter_map(|&var| index(var))),
            Rule::Function { op, operands, result } => {
                let [a, b, c] = std::array::from_fn(|slot| operands.get(slot).map_or(0, |&var| value(var)));
                value(*result) == Some(apply_defined(*op, a, b, c)).filter(|&result| result != UNDEFINED).unwrap_or(0)
            }
            Rule::Reached { operands, result, is_maximum } => operands
                .iter()
                .any(|&var| if *is_maximum { value(var) >= value(*result) } else { value(var) <= value(*result) }),
            Rule::Exact { scope, code } => exact::may_hold(code, |at| (value(scope[at]), value(scope[at]))) == Ok(true),
            Rule::Together(rules) => rules.iter().all(|Guarded { guard, rule }| {
                guard.is_some_and(|guard| !guard.holds_for(value(guard.var)))
                    || rule.holds(domains, &value as &dyn Fn(Var) -> Value)
            }),
            Rule::Member(var) => domains[var.position()].contains(value(*var)),
        }
    }
}
