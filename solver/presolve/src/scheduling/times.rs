//! Finds the variables that are points in time, and which of them belong to one task.
//!
//! The origins on a resource are times, and so are two variables that must lie apart one way or the other. Whatever
//! is compared with a time is one too. Two times belong to one task if an equation ties them, as in `s + d = e`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use arcwise_model::problem::{Form, Op, Problem, Sense};
use arcwise_state::domain::{Value, Var};
use rustc_hash::FxHashSet;

use super::clauses::{Atom, Clause};
use super::globals::{Cumulative, Operand};
use super::{Partition, Task};

/// A disjunction of more atoms is not searched for two that oppose each other.
pub const MAX_ATOMS: usize = 16;

pub struct Times {
    pub tasks: Vec<Task>,
    /// For each variable that is a time, its task and its place among that task's times.
    pub of_variable: Vec<Option<(usize, usize)>>,
    /// For each item of each cumulative constraint, its task, unless its origin is no time.
    pub of_item: Vec<Vec<Option<usize>>>,
    /// The tasks that have no variable because their origin is a constant, with that constant.
    pub fixed: Vec<(usize, Value)>,
}

/// An atom that reads `earlier + ... <= later`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Difference {
    earlier: Var,
    later: Var,
}

impl Difference {
    fn unordered(self) -> (Var, Var) {
        (self.earlier.min(self.later), self.earlier.max(self.later))
    }
}

struct Finder<'f> {
    clauses: &'f [Clause],
    /// How much each variable looks like a time: 0 for a length, a height or a Boolean, and else by its width.
    likeness: Vec<u64>,
    is_time: Vec<bool>,
}

impl Times {
    /// `None` if there is no time.
    pub fn find(problem: &Problem, cumulatives: &[Cumulative], clauses: &[Clause]) -> Option<Times> {
        let width = |(min, max): (Value, Value)| if max - min > 1 { max.abs_diff(min) } else { 0 };
        let likeness = problem.domains.iter().map(|domain| width(domain.bounds())).collect();
        let mut finder = Finder { clauses, likeness, is_time: vec![false; problem.domains.len()] };
        let items = || cumulatives.iter().flat_map(|cumulative| &cumulative.items);
        items().flat_map(|item| item.sizes()).for_each(|var| finder.likeness[var.position()] = 0);

        let mut ties = Partition::new(problem.domains.len());
        finder.seed(items().filter_map(|item| item.origin.variable()), &mut ties);
        finder.is_time.contains(&true).then_some(())?;
        finder.spread();
        finder.tie_equations(&mut ties);

        let mut times = Times { tasks: Vec::new(), of_variable: Vec::new(), of_item: Vec::new(), fixed: Vec::new() };
        for (var, &is_time) in finder.is_time.iter().enumerate() {
            let place = is_time.then(|| {
                let first = times.of_variable.get(ties.find(var)).copied().flatten();
                let task = first.map_or_else(|| times.add_task(), |(task, _)| task);
                times.tasks[task].times.push(Var::at(var));
                (task, times.tasks[task].times.len() - 1)
            });
            times.of_variable.push(place);
        }
        cumulatives.iter().for_each(|cumulative| times.add_items(cumulative));
        times.mark_computed(problem);
        Some(times)
    }

    fn add_task(&mut self) -> usize {
        self.tasks.push(Task::default());
        self.tasks.len() - 1
    }

    /// A constraint along another axis than time gets no tasks.
    fn add_items(&mut self, cumulative: &Cumulative) {
        let mut origins = cumulative.items.iter().filter_map(|item| item.origin.variable());
        let is_in_time = origins.all(|var| self.of_variable[var.position()].is_some());
        let tasks = cumulative.items.iter().map(|item| match item.origin {
            _ if !is_in_time => None,
            Operand::Variable(var) => self.of_variable[var.position()].map(|(task, _)| task),
            Operand::Constant(start) => {
                let task = self.add_task();
                self.fixed.push((task, start));
                Some(task)
            }
        });
        let tasks = tasks.collect();
        self.of_item.push(tasks);
    }

    /// Finds the likes of `z = max(...)`.
    fn mark_computed(&mut self, problem: &Problem) {
        for constraint in &problem.constraints {
            let Form::Predicate(code) = &*constraint.form else { continue };
            let (&[.., Op::Min | Op::Max | Op::If, Op::Parameter(at), Op::Eq]
            | &[Op::Parameter(at), .., Op::Min | Op::Max | Op::If, Op::Eq]) = &code[..]
            else {
                continue;
            };
            if let Some((task, _)) = self.of_variable[constraint.scope[at as usize].position()] {
                self.tasks[task].is_computed = self.tasks[task].times.len() == 1;
            }
        }
        self.of_item.iter().flatten().flatten().for_each(|&task| self.tasks[task].is_computed = false);
    }
}

impl Finder<'_> {
    /// The two likeliest times of an atom, if they have opposite coefficients.
    fn difference(&self, clause: &Clause, atom: &Atom) -> Option<Difference> {
        let likeness = |&(_, var): &(Value, Var)| (self.is_time[var.position()], self.likeness[var.position()]);
        let side = |sign: Value| {
            let terms = clause.terms(atom).filter(|term| term.0.signum() == sign);
            terms.max_by_key(likeness).filter(|term| likeness(term) > (false, 0))
        };
        let ((weight, earlier), (opposite, later)) = side(1).zip(side(-1))?;
        (weight == -opposite).then_some(Difference { earlier, later })
    }

    /// Marks the origins and the variables of disjunctions. One such as `e1 <= s2 | e2 <= s1` also ties each end to
    /// its start.
    fn seed(&mut self, origins: impl Iterator<Item = Var>, ties: &mut Partition) {
        // 1. Note which variables some clause compares on their own.
        let mut compared = FxHashSet::default();
        let mut found = Vec::new();
        for clause in self.clauses.iter().filter(|clause| clause.atoms.len() <= MAX_ATOMS) {
            let mut differences = clause.atoms.iter().filter_map(|atom| self.difference(clause, atom));
            if let (Some(only), None) = (differences.next(), differences.next()) {
                compared.insert(only.unordered());
            }
        }
        // 2. In each disjunction, the widest two atoms that oppose each other are about time. Where boxes must not
        // overlap, the other two are about machines.
        let mut is_across = vec![false; self.is_time.len()];
        let are_close = |a: Var, b: Var| a == b || compared.contains(&(a.min(b), a.max(b)));
        for clause in self.clauses.iter().filter(|clause| (2..=MAX_ATOMS).contains(&clause.atoms.len())) {
            let inequalities = clause.atoms.iter().filter(|atom| atom.sense == Sense::AtMost);
            found.clear();
            found.extend(inequalities.filter_map(|atom| self.difference(clause, atom)));
            let pairs = found.iter().enumerate().flat_map(|(at, &a)| found[..at].iter().map(move |&b| (a, b)));
            let opposed = pairs.filter(|(a, b)| {
                are_close(a.earlier, b.later)
                    && are_close(a.later, b.earlier)
                    && a.earlier != b.earlier
                    && a.later != b.later
            });
            let width = |(a, b): &(Difference, Difference)| {
                self.likeness[a.later.position()].max(self.likeness[b.later.position()])
            };
            let Some((a, b)) = opposed.max_by_key(width) else { continue };
            ties.join(a.earlier.position(), b.later.position());
            ties.join(a.later.position(), b.earlier.position());
            [a.earlier, a.later, b.earlier, b.later].iter().for_each(|var| self.is_time[var.position()] = true);
            clause.variables().for_each(|var| is_across[var.position()] = true);
        }
        origins.for_each(|var| self.is_time[var.position()] |= !is_across[var.position()]);
    }

    /// Marks what is compared with a time. Short atoms go first, so that a total of many times is seen to be none.
    fn spread(&mut self) {
        let mut uses = vec![Vec::new(); self.is_time.len()];
        for (at, clause) in self.clauses.iter().enumerate() {
            for (index, atom) in clause.atoms.iter().enumerate() {
                let Some(Difference { earlier, later }) = self.difference(clause, atom) else { continue };
                if !(self.is_time[earlier.position()] && self.is_time[later.position()]) {
                    uses[earlier.position()].push(Reverse((atom.terms.len(), at, index, later)));
                    uses[later.position()].push(Reverse((atom.terms.len(), at, index, earlier)));
                }
            }
        }
        let seeds = (0..uses.len()).filter(|&var| self.is_time[var]);
        let mut pending: BinaryHeap<_> = seeds.flat_map(|var| std::mem::take(&mut uses[var])).collect();
        while let Some(Reverse((_, at, index, var))) = pending.pop() {
            let clause = &self.clauses[at];
            if !self.is_time[var.position()] && self.times_in(clause, &clause.atoms[index]).count() == 1 {
                self.is_time[var.position()] = true;
                pending.extend(std::mem::take(&mut uses[var.position()]));
            }
        }
    }

    /// An equation ties two times, also if it holds only for some choices.
    fn tie_equations(&self, ties: &mut Partition) {
        for clause in self.clauses {
            let mut timed = clause.atoms.iter().filter(|atom| self.times_in(clause, atom).next().is_some());
            let (Some(atom @ Atom { sense: Sense::Equal, .. }), None) = (timed.next(), timed.next()) else { continue };
            if let [(weight, a), (opposite, b)] = self.times_in(clause, atom).collect::<Vec<_>>()[..]
                && weight == -opposite
            {
                ties.join(a.position(), b.position());
            }
        }
    }

    fn times_in<'c>(&'c self, clause: &'c Clause, atom: &'c Atom) -> impl Iterator<Item = (Value, Var)> {
        clause.terms(atom).filter(|(_, var)| self.is_time[var.position()])
    }
}
