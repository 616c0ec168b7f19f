//! allDifferent by elimination: the value of a fixed variable leaves all the others.

use arcwise_model::propagators::{Priority, Propagator, on_each};
use arcwise_state::bits;
use arcwise_state::domain::Var;
use arcwise_state::store::{Cell, Events, Outcome, Store};

use crate::value_space::ValueSpace;

pub struct Elimination {
    space: ValueSpace,
    /// So many members, at the front, have had their values eliminated.
    done: Cell,
    taken: Vec<u64>,
}

impl Elimination {
    pub fn new(scope: &[Var], store: &mut Store) -> Self {
        let space = ValueSpace::new(scope, store);
        Elimination { taken: vec![0; space.width], space, done: store.memory.allocate([0]) }
    }

    #[inline(always)]
    fn eliminate(&mut self, store: &mut Store) -> Outcome {
        let members = &mut self.space.members;
        let mut done = store.memory.get(self.done) as usize;
        while let Some(found) = members[done..].iter().position(|member| store.is_fixed(member.var)) {
            members.swap(done, done + found);
            let (var, index) = (members[done].var, store.least_index(members[done].var));
            self.taken.fill(0);
            bits::insert(&mut self.taken, members[done].number(index));
            done += 1;
            store.memory.set(self.done, done as u64);
            store.work += (members.len() - done) as u64 * (2 + self.taken.len() as u64);
            store.because(|store, reason| reason.push(var.equal(store.value(var, index))));
            for member in &members[done..] {
                member.remove(store, &self.taken)?;
            }
        }
        Ok(())
    }
}

impl Propagator for Elimination {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        on_each(self.space.members.iter().map(|member| member.var), Events::FIXED)
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        store.kernels.run(
            #[inline(always)]
            || self.eliminate(store),
        )
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }

    fn is_idempotent(&self) -> bool {
        true
    }
}
