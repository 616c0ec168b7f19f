//! The engine that finds cheap assignments. Each round anneals a new one, polishes it in small neighbourhoods, fuses it
//! with the best so far, and searches larger neighbourhoods of the result.

use std::rc::Rc;

use arcwise_search::{Aside, Context, Findings, Outlook, Search, Started, Turn, Work};
use arcwise_state::domain::Value;
use fastrand::Rng;

use super::Weighted;
use super::anneal::Annealer;
use super::neighbourhood::{Neighbourhoods, Priced};
use super::network::FORBIDDEN;

/// Runs of annealing grow while they take less than the polishing, between these powers of two in sweeps.
const SHORTEST_RUN: u32 = 3;
const LONGEST_RUN: u32 = 20;
/// Annealing stands aside if formulas make one sweep take more.
const MAX_SWEEP_WORK: Work = 200_000_000;
/// Polishing ends once each variable has been free about so many times without a gain.
const POLISHING_PATIENCE: usize = 2;
/// A neighbourhood of the best assignment gets so many times the work of one in polishing.
const DEEP_EFFORT: Work = 4;

enum Phase {
    Annealing,
    /// With the variables that have been free since its last gain.
    Polishing(Priced, usize),
    /// With the work that is left for it.
    Deepening(Work),
}

struct Improver<'a> {
    context: Rc<Context<'a>>,
    weighted: Rc<Weighted<'a>>,
    annealer: Option<Annealer>,
    run_length: u32,
    shallow: Neighbourhoods,
    deep: Neighbourhoods,
    phase: Phase,
    best: Option<Priced>,
    /// The work of this round's phases.
    annealed: Work,
    polished: Work,
    /// The shared best cost when it last looked.
    seen: Value,
    rng: Rng,
}

pub fn start<'a>(context: &Rc<Context<'a>>, weighted: Rc<Weighted<'a>>, shared: &mut Findings) -> Started<'a> {
    let network = weighted.network();
    if network.is_refuted() {
        return Err(Aside::Done);
    } else if network.vars().is_empty() {
        weighted.offer(context, &[], network.constant, shared);
        return Err(Aside::Done);
    }
    let mut annealer = (Annealer::sweep_work(network) <= MAX_SWEEP_WORK).then(|| Annealer::new(network));
    annealer.iter_mut().for_each(|annealer| annealer.reheat(network, SHORTEST_RUN));
    let neighbourhoods = |effort| Neighbourhoods::new(effort, context.kernels, weighted.memory / 16);
    Ok(Box::new(Improver {
        context: context.clone(),
        weighted: weighted.clone(),
        annealer,
        run_length: SHORTEST_RUN,
        shallow: neighbourhoods(1),
        deep: neighbourhoods(DEEP_EFFORT),
        phase: Phase::Annealing,
        best: None,
        annealed: 0,
        polished: 0,
        seen: Value::MAX,
        rng: Rng::with_seed(context.seed.get()),
    }))
}

impl Search for Improver<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        if let Some(values) = shared.best.as_ref().filter(|_| shared.upper < self.seen) {
            let assignment = self.weighted.assignment_like(&self.context, values);
            let cost = self.weighted.network().cost(&assignment);
            self.adopt((assignment, cost));
        }
        let mut work = 0;
        while work < budget && !self.shallow.is_exhausted && !self.deep.is_exhausted {
            work += self.step(budget);
        }
        let candidate = match &self.phase {
            Phase::Annealing => self.annealer.as_ref().and_then(Annealer::best),
            Phase::Polishing(candidate, _) => Some(candidate),
            Phase::Deepening(_) => None,
        };
        for (assignment, cost) in self.best.iter().chain(candidate) {
            self.weighted.offer(&self.context, assignment, *cost, shared);
        }
        self.seen = shared.upper;
        if work < budget { Turn::Retired(Aside::Done) } else { Turn::Worked(work) }
    }

    fn outlook(&self) -> Outlook {
        Outlook::Improving
    }
}

impl Improver<'_> {
    /// Returns its work.
    fn step(&mut self, budget: Work) -> Work {
        let weighted = self.weighted.clone();
        let network = weighted.network();
        match (&mut self.phase, &mut self.annealer, &mut self.best) {
            (Phase::Annealing, Some(annealer), _) => {
                let work = annealer.run(network, budget, &mut self.rng);
                self.annealed += work;
                if annealer.is_finished() {
                    let found = annealer.best().cloned();
                    self.phase = found.map_or(Phase::Deepening(self.annealed), |found| Phase::Polishing(found, 0));
                }
                work
            }
            (Phase::Polishing(candidate, fruitless), ..) => {
                let before = candidate.1;
                let work = self.shallow.improve(network, candidate, &mut self.rng);
                self.polished += work;
                *fruitless = if candidate.1 < before { 0 } else { *fruitless + self.shallow.size };
                if *fruitless < POLISHING_PATIENCE * network.vars().len() {
                    return work;
                }
                let candidate = std::mem::take(candidate);
                self.phase = Phase::Deepening(self.polished / 2);
                work + self.adopt(candidate)
            }
            (Phase::Deepening(left @ 1..), _, Some(best)) => {
                let work = self.deep.improve(network, best, &mut self.rng);
                *left = left.saturating_sub(work);
                work
            }
            (_, Some(annealer), _) => {
                let doublings = match self.polished {
                    0 => 1,
                    polished => (2 * polished / self.annealed.max(1)).max(1).ilog2().div_ceil(2),
                };
                self.run_length = LONGEST_RUN.min(self.run_length + doublings);
                annealer.reheat(network, self.run_length);
                (self.phase, self.annealed, self.polished) = (Phase::Annealing, 0, 0);
                network.functions.len() as Work
            }
            (_, None, best) => {
                // All it can do is to improve what another engine finds.
                self.phase = Phase::Deepening(Work::MAX);
                if best.is_some() { 0 } else { budget }
            }
        }
    }

    /// Keeps the best mix of this assignment and the best one. Returns its work.
    fn adopt(&mut self, mut other: Priced) -> Work {
        let Some(best) = &mut self.best else {
            self.best = Some(other).filter(|&(_, cost)| cost != FORBIDDEN);
            return 0;
        };
        if other.1 < best.1 {
            std::mem::swap(best, &mut other);
        }
        self.deep.fuse(self.weighted.network(), best, &other.0)
    }
}
