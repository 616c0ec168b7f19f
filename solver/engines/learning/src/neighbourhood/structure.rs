//! What neighbourhoods are drawn along: the constraint graph, the terms of the cost, and the orders of tasks.

use arcwise_model::global::{Family, limit_and_tasks};
use arcwise_model::problem::{Problem, Sense};
use arcwise_model::{Atom, Guarded, Rule};
use arcwise_search::Compiled;
use arcwise_state::domain::{Value, Var};
use fastrand::Rng;

pub struct Structure {
    /// The open variables of each constraint, and the constraints of each variable.
    pub scopes: Vec<Box<[Var]>>,
    pub constraints: Vec<Vec<u32>>,
    /// The variables of the cost, each with its cheapest value.
    pub cheapest: Vec<(Var, Value)>,
    /// Each guard that puts one task before another, with their starts.
    pub orders: Vec<(Atom, [Var; 2])>,
    pub is_start: Vec<bool>,
    pub has_tasks: bool,
    /// The open variables of the problem: the instance's that are not in the cost, those that are, and the rest.
    groups: [Vec<Var>; 3],
}

impl Structure {
    pub fn of(problem: &Problem, Compiled { model, allowed, .. }: &Compiled) -> Self {
        let is_open = |var: &Var| allowed[var.position()].size() > 1;
        let stated = problem.constraints.iter().chain(&problem.cost.violations).map(|constraint| &constraint.scope);
        let scopes = stated.chain(problem.cost.tables.iter().map(|soft| &soft.scope));
        let scopes: Vec<Box<[Var]>> = scopes.map(|scope| scope.iter().copied().filter(is_open).collect()).collect();
        let mut constraints = vec![Vec::new(); model.domains.len()];
        for (constraint, scope) in (0..).zip(&scopes) {
            scope.iter().for_each(|var| constraints[var.position()].push(constraint));
        }
        let (mut orders, mut is_start) = (Vec::new(), vec![false; model.domains.len()]);
        for Guarded { guard, rule } in &model.rules {
            match (guard, rule) {
                (_, Rule::Global { family: Family::Cumulative, vars, .. }) if !rule.is_implied() => {
                    limit_and_tasks(vars).1.iter().for_each(|[start, ..]| is_start[start.position()] = true);
                }
                (Some(guard), Rule::Linear(sum))
                    if sum.sense == Sense::AtMost && guard.var.position() >= model.originals =>
                {
                    if let [(1, x), (-1, y)] | [(-1, x), (1, y)] = sum.terms[..] {
                        orders.push((*guard, [x, y]));
                    }
                }
                _ => {}
            }
        }
        orders.iter().flat_map(|order| order.1).for_each(|var| is_start[var.position()] = true);
        let least = |&(weight, var): &(Value, Var)| {
            (var, if weight > 0 { allowed[var.position()].min() } else { allowed[var.position()].max() })
        };
        let cheapest: Vec<_> = model.objective.terms.iter().map(least).collect();
        let mut group_of: Vec<usize> =
            (0..problem.domains.len()).map(|var| if var < problem.stated { 0 } else { 2 }).collect();
        cheapest
            .iter()
            .filter(|(var, _)| var.position() < problem.stated)
            .for_each(|(var, _)| group_of[var.position()] = 1);
        let groups = [0, 1, 2].map(|group| {
            (0..group_of.len()).filter(|&var| group_of[var] == group).map(Var::at).filter(is_open).collect()
        });
        Structure { scopes, constraints, cheapest, orders, has_tasks: is_start.contains(&true), is_start, groups }
    }

    /// An order in which to look for generators. Models mostly declare their decisions before what follows from
    /// them, but not all do.
    pub fn some_order(&self, rng: &mut Rng) -> Vec<Var> {
        let [mut plain, priced, derived] = self.groups.clone();
        match rng.u8(..6) {
            0 => plain.reverse(),
            1 => {
                plain.extend(priced);
                plain.sort_unstable();
                return [plain, derived].concat();
            }
            _ => {}
        }
        [plain, priced, derived].concat()
    }
}
