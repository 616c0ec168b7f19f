//! One numbering for the values of several listed variables, so that their sets can be compared.

use arcwise_state::bits;
use arcwise_state::domain::{Domain, Var};
use arcwise_state::store::{Cell, Outcome, Store};

pub struct ValueSpace {
    /// A value's number is its index here.
    pub values: Domain,
    /// Words to a set of numbers.
    pub width: usize,
    pub members: Vec<Member>,
}

pub struct Member {
    pub var: Var,
    numbering: Numbering,
}

enum Numbering {
    /// The number is the index plus this shift, which is 0 unless the space is one word.
    Shifted(Cell, u32),
    /// The number of each index.
    Mapped(Box<[u32]>),
}

impl ValueSpace {
    pub fn new(vars: &[Var], store: &Store) -> ValueSpace {
        let values = Domain::union(vars.iter().map(|&var| store.universe(var)));
        let width = bits::words_for(values.size() as usize);
        let member = |&var: &Var| {
            let universe = store.universe(var);
            let shift = values.rank(universe.min());
            let is_run = values.rank(universe.max()) - shift + 1 == universe.size();
            let numbering = if is_run && (width == 1 || (shift == 0 && store.indices(var).len() == width)) {
                Numbering::Shifted(store.cell(var), shift as u32)
            } else {
                Numbering::Mapped(universe.values().iter().map(|&value| values.rank(value) as u32).collect())
            };
            Member { var, numbering }
        };
        ValueSpace { members: vars.iter().map(member).collect(), values, width }
    }
}

impl Member {
    #[inline(always)]
    pub fn number(&self, index: usize) -> usize {
        match &self.numbering {
            Numbering::Shifted(_, shift) => index + *shift as usize,
            Numbering::Mapped(numbers) => numbers[index] as usize,
        }
    }

    /// Writes the numbers of the values that are left.
    #[inline(always)]
    pub fn read(&self, store: &Store, set: &mut [u64]) {
        match &self.numbering {
            Numbering::Shifted(cell, shift) => {
                let words = store.memory.slice(*cell, set.len());
                set.iter_mut().zip(words).for_each(|(out, word)| *out = word << shift);
            }
            Numbering::Mapped(numbers) => {
                set.fill(0);
                bits::of(store.indices(self.var)).for_each(|index| bits::insert(set, numbers[index] as usize));
            }
        }
    }

    /// Removes the values with these numbers.
    #[inline(always)]
    pub fn remove(&self, store: &mut Store, set: &[u64]) -> Outcome {
        match &self.numbering {
            Numbering::Shifted(_, shift) => {
                set.iter().enumerate().try_for_each(|(word, lost)| store.keep(self.var, word, !(lost >> shift)))
            }
            Numbering::Mapped(numbers) => (0..store.indices(self.var).len()).try_for_each(|word| {
                let left = bits::of_word(store.indices(self.var)[word]);
                let lost = left.filter(|bit| bits::has(set, numbers[64 * word + bit] as usize));
                store.keep(self.var, word, !lost.fold(0, |lost, bit| lost | 1 << bit))
            }),
        }
    }
}
