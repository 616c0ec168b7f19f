//! The constraints that have a propagator.

use std::rc::Rc;

use arcwise_state::domain::{Domain, Value, Var};

use super::{Guarded, Masks, ShortMasks};
use crate::problem::Op;
use crate::problem::arithmetic::{UNDEFINED, apply_defined};
use crate::problem::{Constraint, Sense, exact, is_circuit};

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
    /// Over listed variables. An `implied` one follows from binary constraints.
    AllDifferent {
        scope: Vec<Var>,
        implied: bool,
    },
    /// Over any variables.
    WideAllDifferent(Vec<Var>),
    /// The variables of some pair differ. All are listed.
    SomeDiffer(Vec<[Var; 2]>),
    /// `list[index] = value`, from `start`. The index is listed, and so are all others if `by_value`.
    Element {
        index: Var,
        list: Vec<Var>,
        start: Value,
        value: Var,
        by_value: bool,
    },
    /// Where a job of some height runs, the heights add up to at most the limit.
    Cumulative {
        jobs: Vec<Job>,
        limit: Var,
    },
    /// No two jobs of some height and duration overlap. It is implied by other rules.
    Disjunctive(Vec<Job>),
    /// It means the same as the [`Rule::Cumulative`] beside it, and so is implied.
    Energy {
        jobs: Vec<Job>,
        limit: Var,
    },
    /// As [`Form::Circuit`](crate::problem::Form::Circuit), over listed variables. Other rules and clauses see to it
    /// that the successors are distinct nodes and that not all are left out, so this one adds that there is one cycle.
    Circuit(Vec<Var>),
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

#[derive(Clone, Copy)]
pub struct Job {
    pub start: Var,
    pub duration: Var,
    pub height: Var,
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
            Rule::AllDifferent { scope, .. } | Rule::WideAllDifferent(scope) | Rule::Circuit(scope) => scope.clone(),
            Rule::Addition { scope, .. } => scope.to_vec(),
            Rule::SomeDiffer(pairs) => pairs.concat(),
            Rule::Element { index, list, value, .. } => [list, &[*index, *value][..]].concat(),
            Rule::Disjunctive(jobs) => jobs.iter().flat_map(|job| [job.start, job.duration, job.height]).collect(),
            Rule::Cumulative { jobs, limit } | Rule::Energy { jobs, limit } => {
                jobs.iter().flat_map(|job| [job.start, job.duration, job.height]).chain([*limit]).collect()
            }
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

    /// Whether it links two unknowns that can move, given which variables can. A remainder has a hidden quotient.
    pub fn links(&self, can_move: impl Fn(Var) -> bool) -> bool {
        let hidden = usize::from(matches!(self, Rule::Function { op: Op::Mod, .. }));
        self.scope().into_iter().filter(|&var| can_move(var)).take(2).count() + hidden >= 2
    }

    /// Whether its propagator reasons on bounds, and not only on single values.
    pub fn uses_bounds(&self) -> bool {
        !matches!(
            self,
            Rule::Table { .. }
                | Rule::ShortTable { .. }
                | Rule::Circuit(_)
                | Rule::Addition { .. }
                | Rule::AllDifferent { .. }
                | Rule::SomeDiffer(_)
                | Rule::Element { by_value: true, .. }
        )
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
            Rule::AllDifferent { scope, .. } | Rule::WideAllDifferent(scope) => {
                (0..scope.len()).all(|i| scope[..i].iter().all(|&other| value(other) != value(scope[i])))
            }
            &Rule::Addition { scope: [x, y, z], constant } => value(x) + value(y) == value(z) + constant,
            Rule::SomeDiffer(pairs) => pairs.iter().any(|&[x, y]| value(x) != value(y)),
            Rule::Element { index, list, start, value: result, .. } => {
                (*start..).zip(list).any(|(position, &item)| position == value(*index) && value(item) == value(*result))
            }
            Rule::ShortTable { scope, masks } => masks.allows(scope.iter().filter_map(|&var| index(var))),
            Rule::Circuit(next) => is_circuit(next.len(), |node| value(next[node])),
            Rule::Disjunctive(jobs) => {
                let present = jobs.iter().filter(|job| value(job.duration) > 0 && value(job.height) > 0);
                let mut spans: Vec<_> = present.map(|job| (value(job.start), value(job.duration))).collect();
                spans.sort_unstable();
                spans.windows(2).all(|pair| pair[0].0 + pair[0].1 <= pair[1].0)
            }
            Rule::Cumulative { jobs, limit } | Rule::Energy { jobs, limit } => {
                let runs =
                    |job: &&Job, time| (value(job.start)..value(job.start) + value(job.duration)).contains(&time);
                jobs.iter().all(|job| {
                    let running = jobs.iter().filter(|other| runs(other, value(job.start)));
                    let load: Value = running.map(|other| value(other.height).max(0)).sum();
                    load <= value(*limit).max(0)
                })
            }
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
