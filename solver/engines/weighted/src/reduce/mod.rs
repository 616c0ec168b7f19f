//! Makes a network smaller and keeps its optimum, with a way back for assignments.

mod dominance;
mod eliminate;
mod prune;

use arcwise_search::Work;
pub use dominance::without_dominated_pairs;
pub use eliminate::{Choices, eliminate};

use super::network::{Index, Kept, Network, unrestrict};

/// Each round copies the network, and later ones find little.
const MAX_ROUNDS: usize = 12;

pub struct Reduced<'a> {
    /// Unless it is refuted, each variable has two values or more, and no unary cost is forbidden.
    pub network: Network<'a>,
    steps: Vec<Step>,
    pub work: Work,
}

enum Step {
    /// It lists every variable.
    Restricted(Vec<Kept>),
    Eliminated(Choices),
}

impl<'a> Reduced<'a> {
    /// Spends about `budget` at most, beyond copying. `gone` are eliminated already.
    pub fn new(network: Network<'a>, gone: Vec<Choices>, budget: Work) -> Self {
        let mut reduced = Reduced { network, steps: gone.into_iter().map(Step::Eliminated).collect(), work: 0 };
        reduced.restrict();
        for _ in 0..MAX_ROUNDS {
            if reduced.network.is_refuted() || reduced.work >= budget {
                break;
            }
            let (network, work) = (&mut reduced.network, &mut reduced.work);
            prune::absorb_covered_tables(network, work);
            prune::forbid_unsupported_values(network, work);
            for var in network.vars() {
                if *work < budget && !network.is_refuted() && !network.has_formula_on(var) {
                    dominance::forbid_dominated_values(network, var, work, budget);
                    reduced.steps.extend(eliminate::cheaply(network, var, work).map(Step::Eliminated));
                }
            }
            if !reduced.restrict() {
                break;
            }
        }
        // A variable that gets its value may forbid values of others.
        while reduced.restrict() {}
        reduced
    }

    /// Drops the forbidden values, and the variables that have one left. False if there are none.
    fn restrict(&mut self) -> bool {
        let network = &mut self.network;
        if network.is_refuted() {
            return false;
        }
        // Each variable has a value that costs nothing, so none is left empty.
        let kept: Vec<Kept> = network.vars().map(|var| (var, network.allowed(var))).collect();
        if kept.iter().all(|(var, values)| values.len() == network.size(*var).max(2)) {
            return false;
        }
        self.work += 8 * network.volume();
        let mut smaller = network.restricted(&kept, &[], network.top - network.constant);
        (smaller.constant, smaller.top) = (smaller.constant.saturating_add(network.constant), network.top);
        *network = smaller;
        self.steps.push(Step::Restricted(kept));
        true
    }

    /// The assignment of the first network that this one stands for. It costs the same.
    pub fn expand(&self, assignment: &[Index]) -> Vec<Index> {
        let mut assignment = assignment.to_vec();
        for step in self.steps.iter().rev() {
            match step {
                Step::Eliminated(choices) => choices.apply(&mut assignment),
                Step::Restricted(kept) => {
                    let part = std::mem::replace(&mut assignment, vec![0; kept.len()]);
                    unrestrict(kept, &part, &mut assignment);
                }
            }
        }
        assignment
    }

    /// An assignment like this one of the first network. A value that was dropped gives way to any other.
    pub fn contract(&self, mut assignment: Vec<Index>) -> Vec<Index> {
        for step in &self.steps {
            if let Step::Restricted(kept) = step {
                let free = kept.iter().filter(|(_, values)| values.len() > 1);
                let renamed = |(var, values): &Kept| values.binary_search(&assignment[*var]).unwrap_or(0) as Index;
                assignment = free.map(renamed).collect();
            }
        }
        assignment
    }
}
