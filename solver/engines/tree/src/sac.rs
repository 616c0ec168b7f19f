//! Singleton arc consistency (Debruyne and Bessière, IJCAI 1997): a value goes if propagation refutes it.

use arcwise_interface::Statistics;
use arcwise_model::Atom;
use arcwise_search::Exchange;
use arcwise_state::domain::Var;
use arcwise_state::store::Store;

use super::Tree;

/// Goes round the variables a few at a time.
#[derive(Default)]
pub struct Sac {
    next: usize,
    /// Variables tried since a value was last removed.
    fruitless: usize,
}

impl Sac {
    /// Whether a whole round removed nothing.
    pub fn is_done(&self, tree: &Tree) -> bool {
        self.fruitless >= tree.propagation.network.store.variable_count()
    }

    /// Tries values for about so much work, and returns how many it removed. The tree restarts.
    pub fn run(&mut self, tree: &mut Tree, work: u64, exchange: &mut Exchange, statistics: &mut Statistics) -> u64 {
        let (end, mut removed) = (tree.work() + work, 0);
        tree.propagation.deadline = end + work;
        tree.is_refuted = tree.is_refuted || tree.restart(exchange).is_err();
        while !tree.is_refuted && tree.work() < end && !self.is_done(tree) {
            let var = Var::at(self.next);
            self.next = (self.next + 1) % tree.propagation.network.store.variable_count();
            self.fruitless += 1;
            for atom in trials(&tree.propagation.network.store, var) {
                let is_busy = tree.propagation.network.is_busy();
                let store = &mut tree.propagation.network.store;
                if tree.is_refuted || is_busy || store.work >= end || store.truth(atom).is_some() {
                    continue;
                }
                statistics.sac_checks += 1;
                store.memory.push_level();
                let outcome = tree.propagation.enforce(atom);
                tree.propagation.network.backtrack(0);
                if outcome.is_err() {
                    (removed, self.fruitless) = (removed + 1, 0);
                    exchange.offer(&[!atom], &mut tree.imported);
                    tree.is_refuted = tree.propagation.enforce(!atom).is_err();
                }
            }
        }
        removed
    }
}

/// Each value of a listed variable, or the two bounds of an interval.
fn trials(store: &Store, var: Var) -> Vec<Atom> {
    if store.is_listed(var) {
        arcwise_state::bits::of(store.indices(var)).map(|index| var.equal(store.value(var, index))).collect()
    } else {
        vec![var.at_most(store.min(var)), var.at_least(store.max(var))]
    }
}
