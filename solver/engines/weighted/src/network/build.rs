//! Turns a problem into a network. Hard constraints become forbidden tuples, and linear terms unary costs.

use std::rc::Rc;

use arcwise_model::problem::{Constraint, Form, Problem, SoftConstraint};
use arcwise_model::tabulate::{Table, Tabulator};
use arcwise_state::domain::{Value, Var};

use super::formula::{Formula, Meaning};
use super::{Cost, FORBIDDEN, Index, Network};
use crate::reduce::Choices;

/// A function of three variables or more with more tuples than this stays a formula.
const MAX_WIDE_CELLS: u64 = 1 << 18;
/// The tuples of all constraints that are swept to find the variables that they define.
const MAX_SWEPT_TUPLES: u64 = 1 << 27;
/// Each value is held several times over, and counts as so many cells.
const CELLS_PER_VALUE: u64 = 8;

pub struct Built<'a> {
    /// It has the variables of the problem.
    pub network: Network<'a>,
    /// What turns the network's cost into the problem's.
    pub offset: Value,
    /// The variables that only one constraint has, and that were minimised out of it.
    pub defined: Vec<Choices>,
}

struct Builder<'p, 'a> {
    problem: &'p Problem<'a>,
    tabulator: &'p mut Tabulator<'a>,
    network: Network<'a>,
    /// The cells that tables may still take.
    room: u64,
}

impl<'a> Built<'a> {
    /// The network of the solutions that cost less than `upper`, in about so many cells. `None` if the domains alone
    /// need more, or if the cost is linear and some constraint would stay a formula: other engines do that better.
    pub fn new(problem: &Problem<'a>, tabulator: &mut Tabulator<'a>, upper: Value, cells: u64) -> Option<Self> {
        let values = problem.domains.iter().fold(0u64, |total, domain| total.saturating_add(domain.size()));
        let room = cells.checked_sub(values.saturating_mul(CELLS_PER_VALUE))?;
        let defined = defined_variables(problem);
        if problem.cost.is_linear() && !fits_in_tables(problem, &defined, room) {
            return None;
        }
        let (offset, _) = problem.cost.bounds(&problem.domains);
        let network =
            Network::new(problem.domains.iter().map(|domain| domain.size() as usize), (upper - offset).max(0));
        let mut builder = Builder { problem, tabulator, network, room };
        for &(weight, var) in &problem.cost.terms {
            let domain = problem.domain(var);
            let best = if weight > 0 { domain.min() } else { domain.max() };
            let costs = domain.values().iter().map(|value| weight * (value - best));
            builder.network.add(vec![var.position()], costs.collect());
        }
        let hard = problem.constraints.iter().zip(defined);
        let defined = hard.filter_map(|(constraint, defined)| builder.add_hard(constraint, defined)).collect();
        problem.cost.violations.iter().for_each(|constraint| builder.add_constraint(constraint, 1));
        problem.cost.tables.iter().for_each(|soft| builder.add_soft_table(soft));
        Some(Built { network: builder.network, offset, defined })
    }
}

/// For each hard constraint, the widest variable that no other function has, if that is worth minimising out.
fn defined_variables(problem: &Problem) -> Vec<Option<Var>> {
    let mut degree = vec![0u32; problem.domains.len()];
    let constraints = problem.constraints.iter().chain(&problem.cost.violations).map(|constraint| &constraint.scope);
    let scopes = constraints.chain(problem.cost.tables.iter().map(|soft| &soft.scope));
    scopes.flatten().for_each(|var| degree[var.position()] += 1);
    let mut sweeps = MAX_SWEPT_TUPLES;
    let defined = |constraint: &Constraint| {
        let private = constraint.scope.iter().copied().filter(|var| degree[var.position()] == 1);
        let var = private.max_by_key(|&var| problem.domain(var).size())?;
        let tuples = match &*constraint.form {
            Form::Extension(extension) if extension.supports() => 0,
            _ => problem.tuple_count(&constraint.scope),
        };
        sweeps = sweeps.checked_sub(tuples)?;
        (constraint.scope.len() > 1 && is_listable(problem, &constraint.scope)).then_some(var)
    };
    problem.constraints.iter().map(defined).collect()
}

fn is_listable(problem: &Problem, scope: &[Var]) -> bool {
    !scope.is_empty() && scope.iter().all(|&var| problem.domain(var).size() <= Table::MAX_DOMAIN)
}

/// Takes a table on `scope` out of `room`, if it may be one.
fn reserve(problem: &Problem, scope: &[Var], room: &mut u64) -> bool {
    let cells = problem.tuple_count(scope);
    let fits = cells <= *room && (scope.len() <= 2 || cells <= MAX_WIDE_CELLS);
    *room -= if fits { cells } else { 0 };
    fits
}

fn fits_in_tables(problem: &Problem, defined: &[Option<Var>], mut room: u64) -> bool {
    let mut constraints = problem.constraints.iter().zip(defined);
    constraints.all(|(constraint, &defined)| reserve(problem, &without(&constraint.scope, defined), &mut room))
}

fn without(scope: &[Var], left_out: Option<Var>) -> Vec<Var> {
    scope.iter().copied().filter(|&var| Some(var) != left_out).collect()
}

impl<'a> Builder<'_, 'a> {
    fn add_hard(&mut self, constraint: &Constraint<'a>, defined: Option<Var>) -> Option<Choices> {
        let rest = without(&constraint.scope, defined);
        let Some(var) = defined.filter(|_| reserve(self.problem, &rest, &mut self.room)) else {
            self.add_constraint(constraint, FORBIDDEN);
            return None;
        };
        let (scope, strides) = self.layout(&rest, &constraint.scope);
        let column = constraint.scope.iter().position(|&other| other == var)?;
        let (table, unary) =
            (self.tabulator.table(constraint, &self.problem.domains), &self.network.unary[var.position()]);
        // Each cell takes the cheapest value that the constraint allows with it.
        let cells = self.network.cell_count(&scope) as usize;
        let (mut costs, mut best) = (vec![FORBIDDEN; cells], vec![0; cells]);
        let mut allow = |cell: usize, index: usize| {
            if unary[index] < costs[cell] {
                (costs[cell], best[cell]) = (unary[index], index as Index);
            }
        };
        let listed = table.rows().map(|row| (cell(row, &strides), usize::from(row[column])));
        if table.supports {
            listed.for_each(|(cell, index)| allow(cell, index));
        } else {
            let mut is_listed = vec![false; cells * unary.len()];
            listed.for_each(|(cell, index)| is_listed[cell * unary.len() + index] = true);
            (0..is_listed.len()).filter(|&at| !is_listed[at]).for_each(|at| allow(at / unary.len(), at % unary.len()));
        }
        let choices = Choices::replacing(&mut self.network, var.position(), &scope, best);
        self.network.add(scope, costs);
        Some(choices)
    }

    fn add_constraint(&mut self, constraint: &Constraint<'a>, penalty: Cost) {
        if !is_listable(self.problem, &constraint.scope) || !reserve(self.problem, &constraint.scope, &mut self.room) {
            let form = constraint.form.clone();
            let meaning = move |values: &[Value]| if form.holds(values, &mut Vec::new()) { 0 } else { penalty };
            return self.add_formula(&constraint.scope, Rc::new(meaning));
        }
        let (scope, strides) = self.layout(&constraint.scope, &constraint.scope);
        let mut costs = vec![0; self.network.cell_count(&scope) as usize];
        if let [first, second] = strides[..] {
            let matrix = self.tabulator.matrix(constraint, &self.problem.domains);
            for row in 0..matrix.supports[0].rows {
                for column in 0..matrix.supports[0].columns {
                    costs[row * first + column * second] = if matrix.allows(row, column) { 0 } else { penalty };
                }
            }
        } else {
            let table = self.tabulator.table(constraint, &self.problem.domains);
            let (listed, unlisted) = if table.supports { (0, penalty) } else { (penalty, 0) };
            costs.fill(unlisted);
            table.rows().for_each(|row| costs[cell(row, &strides)] = listed);
        }
        self.network.add(scope, costs);
    }

    fn add_soft_table(&mut self, SoftConstraint { scope: vars, table }: &SoftConstraint<'a>) {
        if !reserve(self.problem, vars, &mut self.room) {
            let table = table.clone();
            let meaning = move |values: &[Value]| table.of_row(table.rows.find(values)).unwrap_or(FORBIDDEN);
            return self.add_formula(vars, Rc::new(meaning));
        }
        let (scope, strides) = self.layout(vars, vars);
        let mut costs = vec![table.of_row(None).unwrap_or(FORBIDDEN); self.network.cell_count(&scope) as usize];
        let mut values = vec![0; vars.len()];
        for row in 0..table.costs.len() {
            let offset = |at: usize, value| Some(self.problem.domain(vars[at]).index_of(value)? * strides[at]);
            if table.rows.read(row, &mut values)
                && let Some(cell) = (0..vars.len()).map(|at| offset(at, values[at])).sum::<Option<usize>>()
            {
                costs[cell] = table.of_row(Some(row)).unwrap_or(FORBIDDEN);
            }
        }
        self.network.add(scope, costs);
    }

    fn add_formula(&mut self, vars: &[Var], meaning: Meaning<'a>) {
        let mut order: Vec<usize> = (0..vars.len()).collect();
        order.sort_unstable_by_key(|&at| vars[at]);
        let slots = order.iter().map(|&at| (at, self.problem.domain(vars[at]).values().clone())).collect();
        let scope = order.iter().map(|&at| vars[at].position()).collect();
        self.network.add_formula(scope, Formula::new(meaning, slots), 0);
    }

    /// The scope of a table on `vars`, and the stride in it of each column.
    fn layout(&self, vars: &[Var], columns: &[Var]) -> (Vec<usize>, Vec<usize>) {
        let mut scope: Vec<usize> = vars.iter().map(|var| var.position()).collect();
        scope.sort_unstable();
        let strides = columns.iter().map(|var| self.network.stride(&scope, var.position())).collect();
        (scope, strides)
    }
}

fn cell(row: &[u16], strides: &[usize]) -> usize {
    row.iter().zip(strides).map(|(&index, stride)| usize::from(index) * stride).sum()
}
