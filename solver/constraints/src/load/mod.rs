//! Builds the problem from a native file. A stated constraint becomes *claims*: constraints of the few forms,
//! which some values of their new variables satisfy exactly if it holds.

pub mod code;
mod comparing;
mod connecting;
mod cost_functions;
mod counting;
mod expressions;
mod logic;
mod objective;
mod packing;
mod tables;
mod testing;
mod weights;

use std::rc::Rc;

use arcwise_format::Native;
use arcwise_format::stated::Objective;
use arcwise_interface::{Error, Goal};
use arcwise_model::global::Global;
use arcwise_model::problem::expression::Overflow;
use arcwise_model::problem::{Constraint, CostTable, Form, Forms, Op, Problem, Sum, Term};
use arcwise_state::domain::{Domain, Value, Var};
use code::Code;
use rustc_hash::FxHashMap;
use testing::Claim;
use weights::Weights;

/// The greatest magnitude of a variable's value, or of a constant in a global constraint.
const MAX_VALUE: Value = Sum::LIMIT as Value;

pub(crate) type Loaded<T = ()> = Result<T, Overflow>;
/// The scope position of each column of a table.
type Positions = Box<[u32]>;

/// `None` if some variable has no value, so that there is no assignment at all.
pub fn load<'a>(native: &'a Native, goal: Goal) -> Result<Option<Problem<'a>>, Error> {
    load_some(native, goal, |_| true)
}

/// With only the stated constraints at the positions that are `wanted`.
pub fn load_some<'a>(
    native: &'a Native,
    goal: Goal,
    wanted: impl Fn(usize) -> bool,
) -> Result<Option<Problem<'a>>, Error> {
    let Some(mut loader) = Loader::new(native, goal)? else { return Ok(None) };
    for (position, stated) in native.constraints().enumerate().filter(|&(position, _)| wanted(position)) {
        let before = (loader.problem.constraints.len(), loader.problem.domains.len());
        loader.constraint(&stated).map_err(|Overflow(op)| Error::Overflow {
            constraint: position + 1,
            operator: if let Op::Constant(_) = op { "constant".into() } else { format!("{op:?}").to_lowercase() },
        })?;
        if loader.is_soft {
            loader.soften(before);
        }
    }
    if let Some(objective) = &native.outline().objective {
        loader.objective(objective, goal).map_err(|_| Error::ObjectiveOverflow)?;
    }
    Ok(Some(loader.problem))
}

pub(crate) struct Loader<'a> {
    native: &'a Native,
    problem: Problem<'a>,
    /// The domains as they are stated.
    declared: Vec<Domain>,
    /// Whether a stated constraint may be violated, so that no other may rely on its claims.
    is_soft: bool,
    /// While a stated constraint is only tested, its claims gather here. Any new variable must then be a name.
    tested: Option<Vec<Claim<'a>>>,
    weights: Weights,
    /// The variables that the current claim has named so far, and each one's position there.
    scope: Vec<Var>,
    positions: Vec<u32>,
    /// The variable that stands for each expression.
    names: FxHashMap<Code, Var>,
    intervals: FxHashMap<(Value, Value), Domain>,
    extensions: FxHashMap<(u32, Positions), Rc<Form<'a>>>,
    cost_tables: FxHashMap<(u32, Positions), Rc<CostTable<'a>>>,
    made_tables: FxHashMap<(Vec<Value>, Positions), Rc<Form<'a>>>,
    forms: Forms<'a>,
}

impl<'a> Loader<'a> {
    fn new(native: &'a Native, goal: Goal) -> Result<Option<Self>, Error> {
        let outline = native.outline();
        let refuse = |why: &str| Err(Error::Unsupported(why.into()));
        match (&outline.objective, goal) {
            (Some(_), Goal::MaxCsp) => return refuse("Max-CSP needs an instance without an objective or costs"),
            (Some(Objective::Lexicographic(_)), _) => return refuse("several objectives are not supported"),
            (Some(objective), Goal::List | Goal::Count) if objective.is_weighted() => {
                return refuse("a weighted instance has costs, and no solutions to list or count");
            }
            _ if outline.domains.iter().flatten().any(|&(low, high)| low < -MAX_VALUE || high > MAX_VALUE) => {
                return refuse("a domain has a value beyond the limit of 2^60");
            }
            _ => {}
        }
        let declared: Vec<Domain> =
            outline.domains.iter().map(|ranges| Domain::from_ranges(ranges.iter().copied())).collect();
        let domains: Vec<Domain> = outline.variables.iter().map(|&domain| declared[domain as usize].clone()).collect();
        let weights = Weights::of(native)?;
        Ok(domains.iter().all(|domain| domain.size() > 0).then(|| Loader {
            native,
            declared,
            is_soft: goal == Goal::MaxCsp,
            tested: None,
            weights,
            scope: Vec::new(),
            positions: Vec::new(),
            names: FxHashMap::default(),
            intervals: FxHashMap::default(),
            extensions: FxHashMap::default(),
            cost_tables: FxHashMap::default(),
            made_tables: FxHashMap::default(),
            forms: Forms::default(),
            problem: Problem { stated: domains.len(), domains, ..Problem::default() },
        }))
    }

    /// Makes the claims since there were so many constraints and variables cost 1 unless they all hold.
    fn soften(&mut self, (constraints, variables): (usize, usize)) {
        let claims = self.problem.constraints.split_off(constraints);
        self.names.clear();
        if claims.len() <= 1 && self.problem.domains.len() == variables {
            return self.problem.cost.violations.extend(claims);
        }
        let holds = self.new_variable(0, 1);
        self.claim_if(holds, claims);
        self.problem.cost.constant += 1;
        self.problem.cost.terms.push((-1, holds));
    }

    /// Makes these claims unless the variable, which none of them names, is 0.
    fn claim_if(&mut self, guard: Var, claims: impl IntoIterator<Item = Constraint<'a>>) {
        self.problem.constraints.extend(claims.into_iter().map(|Constraint { scope, form }| Constraint {
            scope: scope.iter().copied().chain([guard]).collect(),
            form: Rc::new(Form::Guarded(form)),
        }));
    }

    /// Claims that the expression is defined and true.
    pub(crate) fn claim(&mut self, Code(mut code): Code) -> Loaded {
        if let Some(claims) = &mut self.tested {
            claims.push(Claim::Code(Code(code)));
            return Ok(());
        }
        for op in &mut code {
            if let Op::Parameter(var) = *op {
                *op = Op::Parameter(self.position(Var(var)));
            }
        }
        let form = self.forms.of(&code, &self.scope, &self.problem.domains)?;
        self.claim_form(form);
        Ok(())
    }

    /// Claims a form over the variables that were given a position since the last claim.
    fn claim_form(&mut self, form: Rc<Form<'a>>) {
        let constraint = Constraint { scope: self.scope.as_slice().into(), form };
        match &mut self.tested {
            Some(claims) => claims.push(Claim::Form(constraint)),
            None => self.problem.constraints.push(constraint),
        }
        self.scope.clear();
    }

    /// The variable's position in the scope, to which it is added if new.
    fn position(&mut self, var: Var) -> u32 {
        self.positions.resize(self.problem.domains.len(), 0);
        let position = &mut self.positions[var.position()];
        if self.scope.get(*position as usize) != Some(&var) {
            *position = self.scope.len() as u32;
            self.scope.push(var);
        }
        *position
    }

    /// Claims a global constraint on terms over the problem's variables.
    pub(crate) fn claim_global(&mut self, global: impl Global + 'static, terms: &[Term]) {
        let placed =
            |&term: &Term| if let Term::Variable(var) = term { Term::Variable(self.position(Var(var))) } else { term };
        let form = Form::global(global, terms.iter().map(placed).collect());
        self.claim_form(Rc::new(form));
    }

    pub(crate) fn new_variable(&mut self, low: Value, high: Value) -> Var {
        debug_assert!(self.tested.is_none() || low == high, "a test has no free variable");
        let domain = self.intervals.entry((low, high)).or_insert_with(|| Domain::interval(low, high)).clone();
        self.problem.add_variable(domain)
    }

    pub(crate) fn domain(&self, term: Term) -> Domain {
        match term {
            Term::Variable(var) => self.problem.domain(Var(var)).clone(),
            Term::Constant(constant) => Domain::interval(constant, constant),
        }
    }

    /// The values that some of the terms can take.
    pub(crate) fn union(&self, terms: &[Term]) -> Domain {
        Domain::union(terms.iter().map(|&term| self.domain(term)).collect::<Vec<_>>().iter())
    }
}

/// Each item with each later one.
pub(crate) fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(|(at, first)| items[at + 1..].iter().map(move |second| (first, second)))
}
