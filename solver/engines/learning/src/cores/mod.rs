//! Core-guided search: stratified OLL (Morgado et al., CP 2014) on the learning engine.
//!
//! It assumes that each term of the cost is at its least. A core, a set of assumptions that cannot all hold, raises
//! the lower bound by its least weight, and gives way to the assumption that only one of them fails.

mod counter;

use std::collections::BTreeMap;
use std::rc::Rc;

use arcwise_interface::{Engine, Technique};
use arcwise_search::tuning::{LATE_START_UP, PROPAGATING_PACE};
use arcwise_search::{Aside, Context, Findings, Outlook, Search, Started, Strategy, Turn, Work};
use arcwise_state::atom::{Atom, Test};
use arcwise_state::domain::{Value, Var};
use counter::Counter;

use crate::learner::{Finding, Learner, Literal, OUT_OF_MEMORY};

pub fn strategy<'a>() -> Strategy<'a> {
    Strategy {
        name: "cores",
        engine: Some(Engine::Learning),
        techniques: &[Technique::Learning, Technique::Cores],
        start_up: |context| {
            if context.problem.cost.is_linear() { context.start_up(LATE_START_UP) } else { 4 * context.opening() }
        },
        start: Box::new(start),
    }
}

/// After so many turns without a core or a solution, it assumes more as if it had found a solution.
const PATIENCE: u64 = 8;
/// The least work for minimising a core.
const LEAST_MINIMISING: Work = 300_000;

struct CoreSearch<'a> {
    context: Rc<Context<'a>>,
    learner: Learner<'a>,
    /// The cost is at least `lower` plus the weight of each assumption that fails.
    assumptions: BTreeMap<Literal, Assumption>,
    lower: Value,
    /// Only assumptions of at least this weight are made.
    stratum: Value,
    /// What the cores so far give way to. It waits until the other assumptions have no more cores, which finds
    /// disjoint cores first (Berg and Järvisalo, CP 2017).
    waiting: Vec<(Step, Value)>,
    counters: Vec<Counter>,
    /// The cost that the learner knows it has to beat.
    upper: Value,
    /// The turns since it last admitted assumptions or found a core.
    barren_turns: u64,
    /// The learner's work at the last core.
    last_core: Work,
}

struct Assumption {
    weight: Value,
    /// The assumption that follows once this one is in a core, with its weight.
    next: Vec<(Step, Value)>,
}

/// One step of a term away from its least.
#[derive(Clone, Copy)]
enum Step {
    /// The variable does not get beyond this bound.
    Within(Atom),
    /// This counter does not get beyond its count.
    Counter(usize),
}

fn start<'a>(context: &Rc<Context<'a>>, _: &mut Findings) -> Started<'a> {
    let compiled = context.compiled().ok_or(Aside::Done)?;
    let objective = &compiled.model.objective;
    let least = |&(weight, var): &(Value, Var)| match compiled.allowed[var.position()].bounds() {
        (min, _) if weight > 0 => var.at_most(min),
        (_, max) => var.at_least(max),
    };
    let mut search = CoreSearch {
        context: context.clone(),
        learner: Learner::of(context, context.memory / 5, false)?,
        assumptions: BTreeMap::new(),
        lower: objective.constant + objective.terms.iter().map(|term| term.0 * least(term).value).sum::<Value>(),
        stratum: Value::MAX,
        waiting: objective.terms.iter().map(|term| (Step::Within(least(term)), term.0.abs())).collect(),
        counters: Vec::new(),
        upper: Value::MAX,
        barren_turns: 0,
        last_core: 0,
    };
    search.learner.break_symmetries(context.symmetries());
    search.admit_more();
    Ok(Box::new(search))
}

impl Search for CoreSearch<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        let context = self.context.clone();
        let Some(compiled) = context.compiled() else { return Turn::Retired(Aside::Done) };
        let before = self.learner.work();
        self.barren_turns += 1;
        if self.barren_turns > PATIENCE && (!self.waiting.is_empty() || self.stratum > 1) {
            self.admit_more();
        }
        while self.learner.work() < before + budget && !shared.is_settled() {
            if shared.upper < self.upper {
                self.upper = shared.upper;
                compiled.model.objective.var.inspect(|cost| self.learner.tighten(cost.at_most(shared.upper - 1)));
                self.learner.follow(shared.guiding_values());
                self.harden();
            }
            let work = (before + budget).saturating_sub(self.learner.work());
            match self.learner.run(work, &mut shared.clauses, &mut shared.statistics) {
                None => {}
                Some(Finding::Core(core)) if core.is_empty() => shared.close(),
                Some(Finding::Core(core)) => {
                    let core = self.minimised(core, shared);
                    if core.is_empty() { shared.close() } else { self.relax(&core) }
                }
                Some(Finding::Solution(values)) => {
                    context.offer(&values, shared);
                    self.admit_more();
                }
                Some(Finding::Overwhelmed) => return Turn::Retired(OUT_OF_MEMORY),
            }
            shared.raise(self.lower);
        }

        Turn::Worked(self.learner.work() - before)
    }

    fn outlook(&self) -> Outlook {
        Outlook::Bounding { bound: self.lower }
    }

    fn pace(&self) -> f64 {
        PROPAGATING_PACE
    }
}

impl CoreSearch<'_> {
    /// Tries to do without each member, the lightest first, for about as long again as finding the core took.
    fn minimised(&mut self, mut core: Vec<Literal>, shared: &mut Findings) -> Vec<Literal> {
        let effort = (self.learner.work() - self.last_core).max(LEAST_MINIMISING);
        let (end, per_trial) = (self.learner.work() + effort, effort / core.len() as Work);
        core.sort_by_key(|literal| self.assumptions[literal].weight);
        for member in core.clone() {
            if core.len() <= 1 || self.learner.work() >= end {
                break;
            } else if core.contains(&member) {
                self.learner.assume(core.iter().copied().filter(|&other| other != member));
                match self.learner.run(per_trial, &mut shared.clauses, &mut shared.statistics) {
                    Some(Finding::Core(smaller)) => core = smaller,
                    Some(Finding::Solution(values)) => self.context.offer(&values, shared),
                    Some(Finding::Overwhelmed) | None => {}
                }
            }
        }
        self.last_core = self.learner.work();
        core
    }

    /// Moves a core's least weight into the lower bound.
    fn relax(&mut self, core: &[Literal]) {
        let weight = core.iter().map(|literal| self.assumptions[literal].weight).min().unwrap_or(0);
        self.lower += weight;
        for literal in core {
            let Some(assumption) = self.assumptions.get_mut(literal) else { continue };
            assumption.weight -= weight;
            self.waiting.append(&mut assumption.next);
            if assumption.weight == 0 {
                self.assumptions.remove(literal);
            }
        }
        let failures: Vec<Literal> = core.iter().map(|&assumption| !assumption).collect();
        self.learner.add_clause(failures.clone());
        if failures.len() > 1 {
            self.waiting.push((Step::Counter(self.counters.len()), weight));
            self.counters.push(Counter::new(failures));
        }
        self.barren_turns = 0;
        if self.assumptions.values().all(|assumption| assumption.weight < self.stratum) {
            self.admit_more();
        } else {
            self.assume();
        }
    }

    /// After a solution: assumes what was waiting, or else the next lighter stratum.
    fn admit_more(&mut self) {
        let is_exhausted = self.waiting.is_empty();
        self.barren_turns = 0;
        for (step, weight) in std::mem::take(&mut self.waiting) {
            let (literal, next) = match step {
                Step::Within(mut atom) => {
                    // The steps that the root has taken already are paid at once.
                    let (min, max) = self.learner.root_bounds(atom.var);
                    let reached = if atom.test == Test::AtMost { atom.value.max(min) } else { atom.value.min(max) };
                    self.lower += weight * (reached - std::mem::replace(&mut atom.value, reached)).abs();
                    (self.learner.literal(atom), Step::Within(Atom { value: (!atom).value, ..atom }))
                }
                Step::Counter(counter) => (!self.counters[counter].extend(&mut self.learner), step),
            };
            if !self.learner.is_certain(literal) {
                let assumption = self.assumptions.entry(literal).or_insert(Assumption { weight: 0, next: Vec::new() });
                assumption.weight += weight;
                assumption.next.push((next, weight));
            }
        }
        if is_exhausted || self.stratum == Value::MAX {
            let weights = self.assumptions.values().map(|assumption| assumption.weight);
            self.stratum = weights.filter(|&weight| weight < self.stratum).max().map_or(1, |weight| weight / 2 + 1);
        }
        self.harden();
    }

    /// An assumption that weighs as much as the gap holds in every better solution.
    fn harden(&mut self) {
        let gap = self.upper.saturating_sub(self.lower);
        self.assumptions.retain(|&literal, assumption| {
            if assumption.weight >= gap {
                self.learner.add_clause(vec![literal]);
            }
            assumption.weight < gap
        });
        self.assume();
    }

    fn assume(&mut self) {
        let heavy = self.assumptions.iter().filter(|(_, assumption)| assumption.weight >= self.stratum);
        self.learner.assume(heavy.map(|(&literal, _)| literal));
    }
}
