//! Splits the search space between the trees of a pair of threads. The first halves a variable's domain, and keeps one
//! half. A half is only the first decision of each run, so both trees stay complete.
//!
//! Whoever refutes a half shares that as a unit, and the first tree splits the rest again. Nogoods are shared too, so
//! that neither repeats what the other did before that.

use arcwise_search::tuning::TURN;
use arcwise_search::{Exchange, Work};

use super::Tree;
use super::heuristics::lower_half;

/// The first tree takes the whole space back if the second has been silent for so much of its own work.
const PATIENCE: Work = 30 * TURN;

#[derive(Default)]
pub struct Splitting {
    helped_until: Work,
}

impl Splitting {
    /// Before a turn. A space that no refutation will cover is not worth splitting, as it would only hamper restarts.
    pub fn meet(&mut self, tree: &mut Tree, is_worthwhile: bool, exchange: &mut Exchange) {
        exchange.own.wants_half = exchange.is_second;
        if std::mem::take(&mut exchange.foreign.wants_half) {
            self.helped_until = tree.work() + PATIENCE;
        }
        let is_helped = tree.work() < self.helped_until;
        tree.half.take_if(|_| !exchange.is_second && !is_helped);

        let (given, may_split) = (exchange.foreign.half.take(), is_helped && is_worthwhile);
        let is_idle = tree.half.map_or(may_split, |half| {
            tree.branch.iter().any(|step| step.decided == half && step.is_refuted)
                || exchange.has_new_unit(half, tree.imported)
        });
        if given.is_some() || is_idle {
            tree.is_refuted = tree.is_refuted || tree.return_to_root(exchange).is_err();
            (tree.conflicts, tree.run_start, tree.half) = (0, tree.work(), given);
            if may_split && !tree.is_refuted {
                tree.halve();
                exchange.own.half = tree.half.map(|half| !half);
            }
        }
    }
}

impl Tree<'_> {
    /// Keeps to the lower values of the variable that has caused most conflicts.
    fn halve(&mut self) {
        let store = &self.propagation.network.store;
        let open = self.heuristics.weights.open_and_closed().0.iter().copied().filter(|&var| !store.is_fixed(var));
        self.half = self.heuristics.by_degree(open, store).map(|var| lower_half(var, store));
    }
}
