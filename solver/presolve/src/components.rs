//! Splits a problem into parts that share no open variable.

use arcwise_model::problem::{Constraint, Cost, Problem};
use arcwise_state::domain::Var;

/// Components with fewer constraints are put together until they have so many, as each part costs start-up.
const MIN_CONSTRAINTS: usize = 20;

/// The most parts. Small ones are put together further to keep to it.
const MAX_PARTS: usize = 16;

/// A problem of its own, and the variable of the whole that each of its variables is.
pub struct Part<'a> {
    pub problem: Problem<'a>,
    pub vars: Vec<Var>,
}

pub fn whole<'a>(problem: Problem<'a>) -> Part<'a> {
    Part { vars: (0..problem.domains.len()).map(Var::at).collect(), problem: problem }
}

/// A fixed variable joins no parts, and may be in several. A variable in no constraint may be in none.
pub fn split<'a>(problem: Problem<'a>) -> Vec<Part<'a>> {
    let mut parents: Vec<usize> = (0..=problem.domains.len()).collect();
    // The last entry of `parents` stands for the constraints without an open variable.
    let open = |constraint: &Constraint| -> Vec<usize> {
        constraint.scope.iter().filter(|&&var| problem.domain(var).size() > 1).map(|var| var.position()).collect()
    };
    let mut anchors = Vec::with_capacity(problem.constraints.len());
    for vars in problem.constraints.iter().map(open) {
        let anchor = root(&mut parents, vars.first().copied().unwrap_or(problem.domains.len()));
        for var in vars {
            let other = root(&mut parents, var);
            parents[other] = anchor;
        }
        anchors.push(anchor);
    }
    let mut sizes = vec![0; parents.len()];
    anchors.iter().for_each(|&anchor| sizes[root(&mut parents, anchor)] += 1);
    let enough = MIN_CONSTRAINTS.max(problem.constraints.len() / MAX_PARTS);
    let mut components: Vec<usize> = (0..problem.domains.len()).filter(|&at| sizes[at] > 0).collect();
    components.sort_by_key(|&at| std::cmp::Reverse(sizes[at]));
    let (mut part_of, mut count, mut filled) = (vec![0; parents.len()], 0, enough);
    for component in components {
        if filled >= enough {
            (count, filled) = (count + 1, 0);
        }
        part_of[component] = count - 1;
        filled += sizes[component];
    }
    if count <= 1 {
        return vec![whole(problem)];
    }
    let mut members = vec![Vec::new(); count];
    for (constraint, anchor) in problem.constraints.into_iter().zip(anchors) {
        members[part_of[root(&mut parents, anchor)]].push(constraint);
    }
    let part = |mut constraints: Vec<Constraint<'a>>| {
        let mut vars: Vec<Var> = constraints.iter().flat_map(|constraint| constraint.scope.iter().copied()).collect();
        vars.sort_unstable();
        vars.dedup();
        for var in constraints.iter_mut().flat_map(|constraint| constraint.scope.iter_mut()) {
            *var = Var::at(vars.partition_point(|other| other < var));
        }
        let domains = vars.iter().map(|var| problem.domains[var.position()].clone()).collect();
        let stated = vars.partition_point(|var| var.position() < problem.stated);
        let cost = Cost { constant: problem.cost.constant, top: problem.cost.top, ..Cost::default() };
        Part { problem: Problem { domains, stated, constraints, cost }, vars }
    };
    members.into_iter().map(part).collect()
}

fn root(parents: &mut [usize], mut at: usize) -> usize {
    while parents[at] != at {
        parents[at] = parents[parents[at]];
        at = parents[at];
    }
    at
}
