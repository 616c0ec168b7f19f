//! Builds the problem from a native file. A stated constraint becomes *claims*: constraints of the few forms,
//! which some values of their new variables satisfy exactly if it holds.

mod code;
mod comparing;
mod connecting;
mod counting;
mod expressions;
mod objective;
mod packing;
mod tables;

use std::rc::Rc;

use arcwise_format::Native;
use arcwise_format::stated::{Constraint as Stated, Item, Objective};
use arcwise_interface::{Error, Goal};
use arcwise_model::problem::expression::Overflow;
use arcwise_model::problem::{Constraint, CostTable, Form, Forms, Op, Problem, Sum, Term};
use arcwise_state::domain::{Domain, Value, Var};
use code::{Code, any};
use rustc_hash::FxHashMap;

/// The greatest magnitude of a variable's value, or of a constant in a global constraint.
const MAX_VALUE: Value = Sum::LIMIT as Value;

type Loaded<T = ()> = Result<T, Overflow>;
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

struct Loader<'a> {
    native: &'a Native,
    problem: Problem<'a>,
    /// The domains as they are stated.
    declared: Vec<Domain>,
    /// Whether a stated constraint may be violated, so that no other may rely on its claims.
    is_soft: bool,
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
            (Some(Objective::Cost { .. }), Goal::List | Goal::Count) => {
                return refuse("a weighted instance has costs, and no solutions to list or count");
            }
            _ if outline.domains.iter().flatten().any(|&(low, high)| low < -MAX_VALUE || high > MAX_VALUE) => {
                return refuse("a domain has a value beyond 2^60");
            }
            _ => {}
        }
        let declared: Vec<Domain> =
            outline.domains.iter().map(|ranges| Domain::from_ranges(ranges.iter().copied())).collect();
        let domains: Vec<Domain> = outline.variables.iter().map(|&domain| declared[domain as usize].clone()).collect();
        Ok(domains.iter().all(|domain| domain.size() > 0).then(|| Loader {
            native,
            declared,
            is_soft: goal == Goal::MaxCsp,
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

    fn constraint(&mut self, stated: &Stated) -> Loaded {
        match stated {
            Stated::Table { list, relation } => self.table(list, *relation),
            Stated::Member { item, ranges, semantics } => self.unary_table(item, ranges, *semantics),
            Stated::Intension(instructions) => self.rewritten(instructions).and_then(|code| self.claim(code)),
            Stated::SoftTable { list, relation } => self.soft_table(list, *relation),
            Stated::SoftExpression(instructions) => self.soft_expression(instructions),
            Stated::Regular { list, transitions, start, finals } => self.regular(list, *transitions, *start, finals),
            Stated::Mdd { list, transitions } => self.mdd(list, *transitions),
            Stated::AllDifferent { list, except } => self.all_different(list, except),
            Stated::AllDifferentLists { lists, except } => self.all_different_lists(lists, except),
            Stated::AllDifferentMatrix { rows, except } => {
                rows.iter().chain(&columns(rows)).try_for_each(|list| self.all_different(list, except))
            }
            Stated::AllEqual { list, except } => self.all_equal(list, except),
            Stated::NotAllEqual(list) => self.not_all_equal(list),
            Stated::Ordered { list, lengths, comparison } => self.ordered(list, lengths.as_deref(), *comparison),
            Stated::Lex { lists, is_matrix, comparison } => {
                self.lex(lists, *comparison)?;
                if *is_matrix { self.lex(&columns(lists), *comparison) } else { Ok(()) }
            }
            Stated::Precedence { list, values, is_covered } => self.precedence(list, values.as_deref(), *is_covered),
            Stated::Sum { list, coefficients, condition } => self.sum(list, coefficients.as_deref(), condition),
            Stated::Count { list, values, condition } => self.count(list, values, condition),
            Stated::NValues { list, except, condition } => self.n_values(list, except, condition),
            Stated::Cardinality { list, values, occurs, is_closed } => {
                self.cardinality(list, values, occurs, *is_closed)
            }
            Stated::Extremum { extreme, list, condition } => self.extremum(*extreme, list, condition),
            Stated::ExtremumIndex { extreme, list, start, rank, condition } => {
                self.extremum_index(*extreme, list, *start, *rank, condition)
            }
            Stated::Element { list, start, index, rank, condition } => {
                self.element(list, *start, index.as_ref(), *rank, condition)
            }
            Stated::ElementMatrix { rows, starts, indices, condition } => {
                self.element_matrix(rows, *starts, indices, condition)
            }
            Stated::Channel { list, start } => self.channel([list, list], [*start; 2]),
            Stated::ChannelLists { lists: [first, second], starts } => self.channel([first, second], *starts),
            Stated::ChannelValue { list, start, value } => self.channel_value(list, *start, value),
            Stated::NoOverlap { boxes, ignores_zero } => self.no_overlap(boxes, *ignores_zero),
            Stated::Cumulative { tasks, heights, condition, only_while_running } => {
                self.cumulative(tasks, heights, condition, *only_while_running)
            }
            Stated::BinPacking { list, sizes, bins } => self.bin_packing(list, sizes, bins),
            Stated::Knapsack { list, sums } => sums.iter().try_for_each(|(weights, condition)| {
                self.sum(list, Some(&weights.iter().copied().map(Item::Constant).collect::<Vec<_>>()), condition)
            }),
            Stated::Circuit { list, start, size } => self.circuit(list, *start, size.as_ref()),
            Stated::Instantiation { list, values } => self.instantiation(list, values),
            Stated::Clause(list) => self.literals(list).and_then(|literals| self.claim(any(literals))),
        }
    }

    /// Makes the claims since there were so many constraints and variables cost 1 unless they all hold.
    fn soften(&mut self, (constraints, variables): (usize, usize)) {
        let claims = self.problem.constraints.split_off(constraints);
        self.names.clear();
        if claims.len() <= 1 && self.problem.domains.len() == variables {
            return self.problem.cost.violations.extend(claims);
        }
        let holds = self.new_variable(0, 1);
        self.problem.constraints.extend(claims.into_iter().map(|Constraint { scope, form }| Constraint {
            scope: scope.iter().copied().chain([holds]).collect(),
            form: Rc::new(Form::Guarded(form)),
        }));
        self.problem.cost.constant += 1;
        self.problem.cost.terms.push((-1, holds));
    }

    /// Claims that the expression is defined and true.
    fn claim(&mut self, Code(mut code): Code) -> Loaded {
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
        self.problem.constraints.push(Constraint { scope: self.scope.as_slice().into(), form });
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

    /// A term over the problem's variables, as one over the scope.
    fn placed(&mut self, term: Term) -> Term {
        if let Term::Variable(var) = term { Term::Variable(self.position(Var(var))) } else { term }
    }

    fn all_placed(&mut self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|&term| self.placed(term)).collect()
    }

    fn new_variable(&mut self, low: Value, high: Value) -> Var {
        let domain = self.intervals.entry((low, high)).or_insert_with(|| Domain::interval(low, high)).clone();
        self.problem.add_variable(domain)
    }

    fn domain(&self, term: Term) -> Domain {
        match term {
            Term::Variable(var) => self.problem.domain(Var(var)).clone(),
            Term::Constant(constant) => Domain::interval(constant, constant),
        }
    }

    /// The values that some of the terms can take.
    fn union(&self, terms: &[Term]) -> Domain {
        Domain::union(terms.iter().map(|&term| self.domain(term)).collect::<Vec<_>>().iter())
    }
}

fn columns<T: Clone>(rows: &[Vec<T>]) -> Vec<Vec<T>> {
    (0..rows.first().map_or(0, Vec::len)).map(|column| rows.iter().map(|row| row[column].clone()).collect()).collect()
}

/// Each item with each later one.
fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(|(at, first)| items[at + 1..].iter().map(move |second| (first, second)))
}
