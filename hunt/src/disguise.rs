//! The same problem in other words.

use arcwise_format::{Op, Term};

use crate::case::call;
use crate::random::Dice;
use crate::{Case, Constraint, Expression};

impl Case {
    /// Reorders variables, constraints, ranges, rows and columns, and renames the values that can be renamed.
    /// The status, the number of solutions and the optimum stay the same.
    pub fn disguised(&self, seed: u64) -> Case {
        let mut dice = Dice::new(seed);
        dice.case = self.clone();
        let scopes: Vec<Vec<u32>> = self.constraints.iter().map(Constraint::variables).collect();
        for var in 0..self.domains.len() as u32 {
            let users = (0..scopes.len()).filter(|&at| scopes[at].contains(&var));
            dice.rename_values(var, &users.collect::<Vec<_>>());
        }
        let names = dice.distinct(u32::MAX);
        let Case { domains, mut constraints } = dice.case.clone();
        for (mut domain, &name) in domains.into_iter().zip(&names) {
            dice.shuffle(&mut domain.0);
            dice.case.domains[name as usize] = domain;
        }
        for constraint in &mut constraints {
            constraint.rename(|var| names[var as usize]);
            dice.reorder(constraint);
        }
        dice.shuffle(&mut constraints);
        Case { constraints, ..dice.case }
    }
}

impl Dice {
    /// Tables can follow any permutation of the values. Predicates can follow a change of sign.
    fn rename_values(&mut self, var: u32, users: &[usize]) {
        let all_are = |test: fn(&Constraint) -> bool| users.iter().all(|&at| test(&self.case.constraints[at]));
        let only_tables = !users.is_empty() && all_are(|user| matches!(user, Constraint::Table(_)));
        let no_globals = all_are(|user| matches!(user, Constraint::Table(_) | Constraint::Predicate(_)));
        if only_tables {
            let old: Vec<i32> = self.case.domains[var as usize].values().collect();
            let mut new = old.clone();
            self.shuffle(&mut new);
            let renamed = |value| old.iter().position(|&known| known == value).map_or(value, |at| new[at]);
            users.iter().for_each(|&at| map_cells(&mut self.case.constraints[at], var, renamed));
        } else if no_globals && self.rng.bool() {
            self.case.domains[var as usize].0.iter_mut().for_each(|range| *range = (-range.1, -range.0));
            for &at in users {
                match &mut self.case.constraints[at] {
                    Constraint::Predicate(expression) => negate(expression, var),
                    table => map_cells(table, var, |value| -value),
                }
            }
        }
    }

    fn reorder(&mut self, constraint: &mut Constraint) {
        match constraint {
            Constraint::Table(table) => {
                let turn = self.below(table.scope.len());
                table.scope.rotate_left(turn);
                table.rows.iter_mut().for_each(|row| row.rotate_left(turn));
                self.shuffle(&mut table.rows);
            }
            Constraint::AllDifferent(terms) => self.shuffle(terms),
            Constraint::Sum(sum) => self.shuffle(&mut sum.terms),
            Constraint::Cumulative(cumulative) => self.shuffle(&mut cumulative.tasks),
            Constraint::Predicate(_) | Constraint::Element(_) => {}
        }
    }
}

fn map_cells(constraint: &mut Constraint, var: u32, renamed: impl Fn(i32) -> i32) {
    if let Constraint::Table(table) = constraint {
        let cells = table.rows.iter_mut().flat_map(|row| row.iter_mut().zip(&table.scope));
        cells.filter(|&(_, &column)| column == var).for_each(|(cell, _)| *cell = renamed(*cell));
    }
}

fn negate(expression: &mut Expression, var: u32) {
    match expression {
        Expression::Call(_, operands) => operands.iter_mut().for_each(|operand| negate(operand, var)),
        Expression::Leaf(term) if *term == Term::Variable(var) => *expression = call(Op::Neg, [expression.clone()]),
        Expression::Leaf(_) => {}
    }
}
