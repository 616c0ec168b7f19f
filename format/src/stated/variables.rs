//! The variables that each part of a constraint names.

use super::cost_function::CostFunction;
use super::expression::{Instruction, Item};
use super::parts::{Arc, Bins, Condition, Connective, Extreme, Occurs, Rank, Task, Transition};
use crate::{Comparison, Semantics};

pub trait Mention {
    /// Appends the variables that it names.
    fn mention(&self, _variables: &mut Vec<u32>) {}
}

// These name none. A `u32` in a constraint is a relation or a state.
impl Mention for bool {}
impl Mention for i64 {}
impl Mention for u32 {}
impl Mention for Arc {}
impl Mention for Comparison {}
impl Mention for Connective {}
impl Mention for Extreme {}
impl Mention for Rank {}
impl Mention for Semantics {}
impl Mention for Transition {}

impl Mention for Instruction {
    fn mention(&self, variables: &mut Vec<u32>) {
        if let &Instruction::Variable(variable) = self {
            variables.push(variable);
        }
    }
}

impl Mention for Item {
    fn mention(&self, variables: &mut Vec<u32>) {
        Vec::from(self).mention(variables);
    }
}

impl Mention for Condition {
    fn mention(&self, variables: &mut Vec<u32>) {
        if let Condition::Compare(_, operand) = self {
            operand.mention(variables);
        }
    }
}

impl Mention for Occurs {
    fn mention(&self, variables: &mut Vec<u32>) {
        if let Occurs::Exactly(item) = self {
            item.mention(variables);
        }
    }
}

impl Mention for Task {
    fn mention(&self, variables: &mut Vec<u32>) {
        [&self.origin, &self.length, &self.end].into_iter().for_each(|part| part.mention(variables));
    }
}

impl Mention for Bins {
    fn mention(&self, variables: &mut Vec<u32>) {
        match self {
            Bins::InUse(condition) => condition.mention(variables),
            Bins::Each { conditions, .. } => conditions.mention(variables),
        }
    }
}

impl Mention for CostFunction {
    fn mention(&self, variables: &mut Vec<u32>) {
        match self {
            CostFunction::Gap { terms: list, .. }
            | CostFunction::Repeats { list, .. }
            | CostFunction::Cardinality { list, .. }
            | CostFunction::Automaton { list, .. } => list.mention(variables),
            CostFunction::Surplus { lists, .. } => lists.mention(variables),
        }
    }
}

impl<T: Mention> Mention for [T] {
    fn mention(&self, variables: &mut Vec<u32>) {
        self.iter().for_each(|part| part.mention(variables));
    }
}

impl<T: Mention> Mention for Vec<T> {
    fn mention(&self, variables: &mut Vec<u32>) {
        self.as_slice().mention(variables);
    }
}

impl<T: Mention> Mention for Option<T> {
    fn mention(&self, variables: &mut Vec<u32>) {
        self.as_slice().mention(variables);
    }
}

impl<A: Mention, B: Mention> Mention for (A, B) {
    fn mention(&self, variables: &mut Vec<u32>) {
        self.0.mention(variables);
        self.1.mention(variables);
    }
}
