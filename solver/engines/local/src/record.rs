//! The best assignment of all walks.

use arcwise_state::domain::Value;

use super::containers::IndexSet;

pub struct Record {
    pub values: Vec<Value>,
    pub cost: u64,
    /// The variables in which the current walk may differ from `values`, so that an improvement
    /// costs as much as the moves that led to it and not a copy of every value.
    moved: IndexSet,
    /// Whether `values` come from the current walk, without which `moved` says nothing.
    follows: bool,
}

impl Record {
    pub fn new(values: Vec<Value>, cost: u64) -> Record {
        Record { moved: IndexSet::new(values.len()), values, cost, follows: false }
    }

    /// Another walk takes over.
    pub fn change_walk(&mut self) {
        self.follows = false;
    }

    #[inline(always)]
    pub fn note_move(&mut self, var: usize) {
        self.moved.insert(var);
    }

    /// Keeps the current walk's assignment if it is better.
    #[inline(always)]
    pub fn offer(&mut self, cost: u64, value_of: impl Fn(usize) -> Value) {
        if cost >= self.cost {
            return;
        }
        self.cost = cost;
        while let Some(var) = self.moved.pop() {
            self.values[var] = value_of(var);
        }
        if !std::mem::replace(&mut self.follows, true) {
            self.values.iter_mut().enumerate().for_each(|(var, value)| *value = value_of(var));
        }
    }
}
