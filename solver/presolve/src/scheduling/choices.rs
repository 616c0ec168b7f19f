//! Gives each task the variables that decide its machine, length and presence.
//!
//! A task owns its lengths and heights, and what its own clauses mention. It then takes over the variables that
//! constraints link to those alone. A variable that serves many tasks, such as a machine's load, belongs to none.

use arcwise_model::problem::{Constraint, Form, Problem, Sense};
use arcwise_state::domain::{Value, Var};

use super::clauses::{Clause, MAX_TERMS};
use super::globals::Cumulative;
use super::options::Lister;
use super::times::{MAX_ATOMS, Times};
use super::{Choice, Partition, Scheduling};

/// The longest chain of definitions by which a variable is still found to belong to a task.
const MAX_ROUNDS: usize = 4;

/// What a variable is to the schedule.
#[derive(Clone, Copy)]
pub enum Role {
    /// The time at this place among a task's.
    Time {
        task: usize,
        place: usize,
    },
    /// The variable at this place among a choice's.
    Chosen {
        choice: usize,
        place: usize,
    },
    Other,
}

/// Where the problem's variables and the items of its cumulative constraints have gone.
pub struct Places {
    pub roles: Vec<Role>,
    pub of_item: Vec<Vec<Option<usize>>>,
    pub fixed: Vec<(usize, Value)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Unknown,
    One(usize),
    /// It has only been seen in clauses on these two tasks.
    Either(usize, usize),
    Shared,
}

impl Owner {
    /// What is left when the variable is also seen with these two tasks.
    fn seen_with(self, a: usize, b: usize) -> Owner {
        let is_there = |task: usize| task == a || task == b;
        match self {
            Owner::Unknown if a == b => Owner::One(a),
            Owner::Unknown => Owner::Either(a, b),
            Owner::Either(c, d) if is_there(c) && is_there(d) => self,
            Owner::One(task) | Owner::Either(task, _) | Owner::Either(_, task) if is_there(task) => Owner::One(task),
            _ => Owner::Shared,
        }
    }
}

struct Grouping<'g, 'a> {
    problem: &'g Problem<'a>,
    owners: Vec<Owner>,
    /// The tasks that share a choice.
    groups: Partition,
    /// The constraints that mention no time.
    timeless: Vec<&'g Constraint<'a>>,
}

impl Scheduling {
    /// `None` if some task has no option.
    pub(super) fn add_choices(
        &mut self,
        problem: &Problem,
        cumulatives: &[Cumulative],
        clauses: &[Clause],
        times: Times,
    ) -> Option<Places> {
        // 1. Find the owner of each variable.
        let is_timeless = |constraint: &&Constraint| {
            constraint.scope.len() <= MAX_TERMS
                && constraint.scope.iter().all(|var| times.of_variable[var.position()].is_none())
        };
        let mut grouping = Grouping {
            problem,
            owners: vec![Owner::Unknown; problem.domains.len()],
            groups: Partition::new(self.tasks.len()),
            timeless: problem.constraints.iter().filter(is_timeless).collect(),
        };
        grouping.own_by_clauses(clauses, &times);
        grouping.own_sizes(cumulatives, &times);
        grouping.take_over();
        grouping.settle_doubts();
        grouping.join_alternatives();

        // 2. Make a choice for each group of tasks.
        for task in 0..self.tasks.len() {
            let first = grouping.groups.find(task);
            self.tasks[task].choice = if first == task { self.choices.len() } else { self.tasks[first].choice };
            self.choices.extend((first == task).then(Choice::default));
        }
        let role = |(var, (time, owner)): (usize, (&Option<_>, &Owner))| match (*time, *owner) {
            (Some((task, place)), _) => Role::Time { task, place },
            (None, Owner::One(task)) => {
                let choice = self.tasks[task].choice;
                self.choices[choice].variables.push(Var::at(var));
                Role::Chosen { choice, place: self.choices[choice].variables.len() - 1 }
            }
            _ => Role::Other,
        };
        let roles: Vec<Role> = times.of_variable.iter().zip(&grouping.owners).enumerate().map(role).collect();

        // 3. List the options that the constraints within each choice allow.
        let mut within = vec![Vec::new(); self.choices.len()];
        for &constraint in &grouping.timeless {
            let mut choices = open(problem, constraint).map(|var| match roles[var.position()] {
                Role::Chosen { choice, .. } => Some(choice),
                _ => None,
            });
            if let Some(Some(first)) = choices.next()
                && choices.all(|choice| choice == Some(first))
            {
                within[first].push(constraint);
            }
        }
        let mut lister = Lister::new(problem);
        for (choice, constraints) in self.choices.iter_mut().zip(within) {
            choice.options = lister.list(&choice.variables, &constraints)?;
        }
        self.work += lister.work;
        self.is_relaxation &= lister.is_complete;
        Some(Places { roles, of_item: times.of_item, fixed: times.fixed })
    }
}

/// The variables of a constraint that have more than one value.
fn open<'o>(problem: &'o Problem, constraint: &'o Constraint) -> impl Iterator<Item = Var> + Clone {
    constraint.scope.iter().copied().filter(|&var| problem.domain(var).size() > 1)
}

impl Grouping<'_, '_> {
    /// A variable in clauses that compare times belongs to the task that all of them have in common.
    fn own_by_clauses(&mut self, clauses: &[Clause], times: &Times) {
        let task_of = |var: Var| times.of_variable[var.position()].map(|(task, _)| task);
        for clause in clauses.iter().filter(|clause| clause.atoms.len() <= MAX_ATOMS) {
            // One time against a constant may define a result, such as being late, which is not ours to choose.
            let count = |atom| clause.terms(atom).filter_map(|(_, var)| task_of(var)).count();
            let mut tasks = clause.variables().filter_map(task_of);
            let Some(a) = tasks.next().filter(|_| clause.atoms.iter().all(|atom| matches!(count(atom), 0 | 2))) else {
                continue;
            };
            let b = tasks.find(|&task| task != a).unwrap_or(a);
            if tasks.all(|task| task == a || task == b) {
                for var in clause.variables().filter(|&var| task_of(var).is_none()) {
                    self.owners[var.position()] = self.owners[var.position()].seen_with(a, b);
                }
            }
        }
    }

    /// Tasks with the same variable for a length or a height share their choice.
    fn own_sizes(&mut self, cumulatives: &[Cumulative], times: &Times) {
        let mut is_size = vec![false; self.owners.len()];
        for (cumulative, tasks) in cumulatives.iter().zip(&times.of_item) {
            for (item, &task) in cumulative.items.iter().zip(tasks) {
                let Some(task) = task else { continue };
                for var in item.sizes().map(Var::position) {
                    match (std::mem::replace(&mut is_size[var], true), self.owners[var]) {
                        (true, Owner::One(other)) => self.groups.join(task, other),
                        _ => self.owners[var] = Owner::One(task),
                    }
                }
            }
        }
    }

    /// A constraint with one owner claims its other variables for it. One that two owners claim at once is shared.
    fn take_over(&mut self) {
        for _ in 0..MAX_ROUNDS {
            let before = self.owners.clone();
            for &constraint in &self.timeless {
                let variables = open(self.problem, constraint).map(Var::position);
                let mut owners = variables.clone().filter_map(|var| match before[var] {
                    Owner::One(task) => Some(Owner::One(self.groups.find(task))),
                    owner => (owner == Owner::Shared).then_some(owner),
                });
                let Some(owner) = owners.next().filter(|&first| first != Owner::Shared && owners.all(|it| it == first))
                else {
                    continue;
                };
                for var in variables.filter(|&var| !matches!(before[var], Owner::One(_))) {
                    let is_first = self.owners[var] == before[var] || self.owners[var] == owner;
                    self.owners[var] = if is_first { owner } else { Owner::Shared };
                }
            }
            if self.owners == before {
                break;
            }
        }
    }

    /// Where nothing tells which of two tasks a variable belongs to, they share their choice.
    fn settle_doubts(&mut self) {
        let mut has_changed = false;
        for owner in &mut self.owners {
            if let Owner::Either(a, b) = *owner {
                self.groups.join(a, b);
                (*owner, has_changed) = (Owner::One(a), true);
            }
        }
        if has_changed {
            self.take_over();
        }
    }

    /// Optional tasks of which exactly one is present share their choice. No task joins two such sets.
    fn join_alternatives(&mut self) {
        let mut is_joined = vec![false; self.groups.0.len()];
        let mut owned = vec![0; is_joined.len()];
        for (owner, domain) in self.owners.iter().zip(&self.problem.domains) {
            if let (&Owner::One(task), true) = (owner, domain.is_boolean()) {
                owned[task] += 1;
            }
        }
        for &constraint in &self.timeless {
            let Form::Sum(sum) = &*constraint.form else { continue };
            let optional = |var: Var| match self.owners[var.position()] {
                Owner::One(task) if owned[task] == 1 && !is_joined[task] => {
                    self.problem.domain(var).is_boolean().then_some(task)
                }
                _ => None,
            };
            let is_exactly_one =
                sum.sense == Sense::Equal && sum.coefficients.iter().all(|&weight| weight == sum.bound);
            let tasks = open(self.problem, constraint).map(optional).collect::<Option<Vec<usize>>>();
            for &task in tasks.iter().flatten().filter(|_| is_exactly_one) {
                self.groups.join(task, tasks.as_ref().map_or(task, |tasks| tasks[0]));
                is_joined[task] = true;
            }
        }
    }
}
