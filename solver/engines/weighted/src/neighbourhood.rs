//! Variable neighbourhood search: branch and bound on a connected part of the network, while the rest keeps its values.
//! Two assignments are fused the same way, with each variable free to take its value from either.

use arcwise_interface::Statistics;
use arcwise_search::Work;
use arcwise_state::kernels::Kernels;
use fastrand::Rng;

use super::decomposition::Decomposition;
use super::network::{Cost, Index, Kept, Network, unrestrict};
use super::reduce::Reduced;
use super::search::{Best, Plan};

const LEAST_SIZE: usize = 4;
/// The search of a part may take so much for each cell of it, and this at the least. More allows larger parts, and
/// fewer of them.
const WORK_PER_CELL: Work = 20;
const LEAST_WORK: Work = 200_000;
/// A fusion is rare, and gets so many times more.
const FUSION_EFFORT: Work = 8;

pub struct Neighbourhoods {
    /// The variables in the next part. It grows while parts are searched to their end.
    pub size: usize,
    /// What the work for each part is multiplied by.
    effort: Work,
    kernels: Kernels,
    memory: u64,
    /// Whether the whole network has been searched to its end.
    pub is_exhausted: bool,
}

/// An assignment and its cost.
pub type Priced = (Vec<Index>, Cost);

impl Neighbourhoods {
    pub fn new(effort: Work, kernels: Kernels, memory: u64) -> Self {
        Neighbourhoods { size: LEAST_SIZE, effort, kernels, memory, is_exhausted: false }
    }

    /// Searches one part, and takes what is no worse. Returns its work.
    pub fn improve(&mut self, network: &Network, current: &mut Priced, rng: &mut Rng) -> Work {
        let part = self.part(network, rng);
        let free = |var: usize| {
            // Ties go to the first value, so another start lets the assignment drift.
            let mut values: Vec<Index> = (0..network.size(var) as Index).collect();
            values.rotate_left(rng.u32(..network.size(var) as u32) as usize);
            (var, values)
        };
        let kept: Vec<Kept> = part.into_iter().map(free).collect();
        let (work, is_finished) = self.search(network, &kept, current, self.effort);
        self.size = if is_finished { self.size + 1 } else { self.size - 1 - self.size / 16 };
        self.size = self.size.max(LEAST_SIZE).min(network.vars().len().max(LEAST_SIZE));
        self.is_exhausted = is_finished && kept.len() == network.vars().len();
        work
    }

    /// Makes `current` the best mix of itself and `other` that a short search finds. Returns its work.
    pub fn fuse(&self, network: &Network, current: &mut Priced, other: &[Index]) -> Work {
        let differing = network.vars().filter(|&var| current.0[var] != other[var]);
        let kept: Vec<Kept> = differing.map(|var| (var, vec![other[var], current.0[var]])).collect();
        self.search(network, &kept, current, FUSION_EFFORT).0
    }

    /// Grows from a random variable, each time along a random function of a variable that it has.
    fn part(&self, network: &Network, rng: &mut Rng) -> Vec<usize> {
        let (mut is_in, mut part, mut frontier) = (vec![false; network.vars().len()], Vec::new(), Vec::new());
        while part.len() < self.size.min(is_in.len()) {
            let var = match frontier.len() as u32 {
                0 => rng.u32(..is_in.len() as u32) as usize,
                known => frontier.swap_remove(rng.u32(..known) as usize),
            };
            if !std::mem::replace(&mut is_in[var], true) {
                part.push(var);
                let around = network.on[var].iter().flat_map(|&id| &network.functions[id].scope);
                frontier.extend(around.filter(|&&other| !is_in[other]));
            }
        }
        part.sort_unstable();
        part
    }

    /// Returns its work, and whether it came to its end.
    fn search(&self, network: &Network, kept: &[Kept], (assignment, cost): &mut Priced, effort: Work) -> (Work, bool) {
        let (mut present, mut work) = (0, network.vars().len() as Work);
        for function in network.functions_on(kept.iter().map(|(var, _)| *var)) {
            present += network.cost_of(function, |var| assignment[var]);
            work += function.formula.as_ref().map_or(1, |formula| formula.work()) * 300;
        }
        present += kept.iter().map(|&(var, _)| network.unary[var][assignment[var] as usize]).sum::<Cost>();
        let part = network.restricted(kept, assignment, present + 1);
        let budget = effort * LEAST_WORK.max(WORK_PER_CELL * part.volume());
        work += 8 * part.volume();
        let reduced = Reduced::new(part, Vec::new(), budget / 2);
        let (part, mut best) = (&reduced.network, Best { cost: present + 1, assignment: None });
        let mut search = Plan::new(Decomposition::trivial(part), best.cost, self.kernels, self.memory).start(part);
        work += reduced.work + search.run(part, budget, &mut best, &mut Statistics::default());
        if let Some(found) = best.assignment {
            unrestrict(kept, &reduced.expand(&found), assignment);
            *cost += best.cost - present;
        }
        (work, search.lower_bound() >= best.cost)
    }
}
