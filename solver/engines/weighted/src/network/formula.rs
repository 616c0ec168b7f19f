//! A cost function that is too large for a table, and is evaluated when needed.

use std::cell::RefCell;
use std::rc::Rc;

use arcwise_search::Work;
use arcwise_state::domain::Value;

use super::{Cost, Index};

/// The cost of some values of the stated scope.
pub type Meaning<'a> = Rc<dyn Fn(&[Value]) -> Cost + 'a>;

#[derive(Clone)]
pub struct Formula<'a> {
    meaning: Meaning<'a>,
    /// The arguments of the meaning. Those that no variable fills stay as they are.
    arguments: RefCell<Vec<Value>>,
    /// For each variable of the scope, its argument and the value of each index.
    slots: Vec<(usize, Rc<[Value]>)>,
}

impl<'a> Formula<'a> {
    /// Each argument has a slot.
    pub fn new(meaning: Meaning<'a>, slots: Vec<(usize, Rc<[Value]>)>) -> Self {
        Formula { meaning, arguments: RefCell::new(vec![0; slots.len()]), slots }
    }

    pub fn cost(&self, indices: impl Iterator<Item = Index>) -> Cost {
        let mut arguments = self.arguments.borrow_mut();
        self.slots.iter().zip(indices).for_each(|((at, values), index)| arguments[*at] = values[index as usize]);
        (self.meaning)(&arguments)
    }

    /// That of one evaluation.
    pub fn work(&self) -> Work {
        40 + 10 * self.arguments.borrow().len() as Work
    }

    pub fn tabulate(&self) -> Vec<Cost> {
        let (mut indices, mut table) = (vec![0; self.slots.len()], Vec::new());
        loop {
            table.push(self.cost(indices.iter().copied()));
            let has_next = |&at: &usize| indices[at] as usize + 1 < self.slots[at].1.len();
            let Some(at) = (0..indices.len()).rfind(has_next) else { return table };
            indices[at] += 1;
            indices[at + 1..].fill(0);
        }
    }

    /// The same on these values of each variable, and without the variables that have only one.
    pub fn restricted<'k>(&self, kept: impl Iterator<Item = &'k [Index]>) -> Self {
        let (mut arguments, mut slots) = (self.arguments.borrow().clone(), Vec::new());
        for ((at, values), kept) in self.slots.iter().zip(kept) {
            match *kept {
                [only] => arguments[*at] = values[only as usize],
                _ => slots.push((*at, kept.iter().map(|&index| values[index as usize]).collect())),
            }
        }
        Formula { meaning: self.meaning.clone(), arguments: RefCell::new(arguments), slots }
    }
}
