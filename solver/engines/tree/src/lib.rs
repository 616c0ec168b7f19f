//! Tree search that maintains arc consistency, with restarts and their nogoods (Lecoutre et al., IJCAI 2007).
//!
//! A node decides an atom. When its subtree fails, the opposite atom is enforced at the parent's level.

mod components;
mod count;
mod engine;

mod heuristics;

mod sac;
mod split;

mod value_order;
mod weights;

use arcwise_interface::Statistics;
use arcwise_model::propagators::Propagation;
use arcwise_model::{Atom, Model};
use arcwise_search::Exchange;
use arcwise_search::tuning::{CUTOFF_GROWTH, FIRST_CUTOFF, MAX_OVERTIME, PROMISING_FRACTION};
use arcwise_state::domain::{Value, Var};
use arcwise_state::kernels::Kernels;
use arcwise_state::store::Outcome;
pub use count::Counting;
pub use engine::strategy;
use heuristics::Heuristics;

/// The most known solutions to use in the test mode.
const MAX_EXTENDED: usize = 50;

pub enum Answer {
    /// A value for each variable of the model.
    Solution(Vec<Value>),
    /// A proof that there is no solution.
    None,
}

pub struct Tree<'a> {
    propagation: Propagation<'a>,
    heuristics: Heuristics,

    /// The instance's own variables are so many, and whether it decides them before any other.
    stated: usize,
    is_listing: bool,
    branch: Vec<Step>,
    /// Conflicts in this run, and how many it may have.
    conflicts: u64,
    cutoff: u64,
    /// The work at the start of this run.
    run_start: u64,
    /// The forecasts at the ends of the last few runs.
    forecasts: [f64; 5],
    /// How many nogoods of the exchange it has read.
    imported: usize,
    /// The first decision of each run, while another thread has the rest of the search space.
    half: Option<Atom>,
    is_refuted: bool,
}

/// A decision, or the refutation of one.
#[derive(Clone, Copy)]
struct Step {
    decided: Atom,
    is_refuted: bool,
    /// The fraction of its parent's search space that the decision covers.
    fraction: f64,
}

impl<'a> Tree<'a> {
    /// Builds the propagators and runs them.
    pub fn new(model: &Model<'a>, kernels: Kernels, memory: u64, seed: u64) -> Self {
        let (propagation, outcome) = Propagation::at_root(model, kernels, memory);
        Tree { is_refuted: outcome.is_err(), ..Tree::on(propagation, model, seed) }
    }

    /// Searches from a root at which propagation has not failed.
    fn on(propagation: Propagation<'a>, model: &Model, seed: u64) -> Self {
        Tree {
            heuristics: Heuristics::new(model, &propagation, seed),
            propagation,

            stated: model.stated,
            is_listing: false,
            branch: Vec::new(),
            conflicts: 0,
            cutoff: FIRST_CUTOFF,
            run_start: 0,
            forecasts: [f64::INFINITY; 5],
            imported: 0,
            half: None,
            is_refuted: false,
        }
    }

    pub fn work(&self) -> u64 {
        self.propagation.network.store.work
    }

    /// Searches for about so much work.
    pub fn run(&mut self, work: u64, exchange: &mut Exchange, statistics: &mut Statistics) -> Option<Answer> {
        let (end, checks) = (self.work() + work, self.propagation.checks());
        // A propagation that is cut short by its deadline could not be passed over while listing.
        self.propagation.deadline = if self.is_listing { u64::MAX } else { end.saturating_add(work) };
        let answer = self.propagation.network.store.kernels.run(
            #[inline(always)]
            || self.search(end, exchange, statistics),
        );
        statistics.checks += self.propagation.checks() - checks;
        answer
    }

    #[inline(always)]
    fn search(&mut self, end: u64, exchange: &mut Exchange, statistics: &mut Statistics) -> Option<Answer> {
        while !self.is_refuted {
            if self.work() >= end {
                return None;
            }
            let outcome;
            if self.propagation.network.is_busy() {
                outcome = self.propagation.run();
            } else {
                let store = &mut self.propagation.network.store;
                let choice = if self.is_listing {
                    self.heuristics.choose_before(Var::at(self.stated), store)
                } else {
                    self.heuristics.choose(store)
                };
                let Some((mut decided, mut fraction)) = choice else {
                    return Some(Answer::Solution(
                        (0..store.variable_count()).map(|var| store.min(Var::at(var))).collect(),
                    ));
                };
                if store.memory.level() == 0 {
                    self.half.take_if(|half| store.truth(*half).is_some());
                    (decided, fraction) = self.half.map_or((decided, fraction), |half| (half, 1.0));
                }
                statistics.nodes += 1;
                store.memory.push_level();
                self.branch.push(Step { decided, is_refuted: false, fraction });
                outcome = self.propagation.enforce(decided);
                self.heuristics.note_trial(decided.var, outcome.is_err());
            }
            if outcome.is_ok() {
                continue;
            }
            self.recover(statistics);
            if !self.is_refuted && self.conflicts >= self.cutoff && !self.is_promising() {
                self.is_refuted = self.restart(exchange).is_err();
            }
        }
        Some(Answer::None)
    }

    /// After a conflict, refutes decisions until propagation succeeds.
    #[inline(always)]
    fn recover(&mut self, statistics: &mut Statistics) {
        while !self.is_refuted {
            statistics.conflicts += 1;
            self.conflicts += 1;
            self.heuristics.weights.note_conflict(&self.propagation);
            if self.refute_last().is_ok() {
                break;
            }
        }
    }

    /// From now on it never restarts, and decides the instance's own variables first.
    pub fn start_listing(&mut self) {
        (self.is_listing, self.cutoff) = (true, u64::MAX);
    }

    /// Moves on from a solution while listing. The other variables need only one way to complete the instance's.
    pub fn pass_solution(&mut self, statistics: &mut Statistics) {
        while self.branch.pop_if(|step| step.decided.var.position() >= self.stated).is_some() {}
        self.backtrack(self.branch.iter().filter(|step| !step.is_refuted).count());
        if self.refute_last().is_err() {
            self.recover(statistics);
        }
    }

    /// Undoes the last decision and enforces its opposite.
    #[inline(always)]
    fn refute_last(&mut self) -> Outcome {
        while let Some(step) = self.branch.pop() {
            if !step.is_refuted {
                self.backtrack(self.propagation.network.store.memory.level() - 1);
                self.branch.push(Step { is_refuted: true, ..step });
                return self.propagation.enforce(!step.decided);
            }
        }
        self.is_refuted = true;
        Ok(())
    }

    #[inline(always)]
    fn backtrack(&mut self, level: usize) {
        self.propagation.network.backtrack(level);
        self.heuristics.weights.backtrack(level);
    }

    /// The fraction of the search space that this run has refuted, by Knuth's estimate.
    fn refuted_fraction(&self) -> f64 {
        let (mut refuted, mut space) = (0.0, 1.0);
        for step in &self.branch {
            refuted += if step.is_refuted { space * step.fraction } else { 0.0 };
            space *= if step.is_refuted { 1.0 - step.fraction } else { step.fraction };
        }
        refuted
    }

    fn is_promising(&self) -> bool {
        self.conflicts < MAX_OVERTIME * self.cutoff && self.refuted_fraction() >= PROMISING_FRACTION
    }

    /// An estimate of the work that a whole run would take.
    pub fn forecast(&self) -> f64 {
        let mut forecasts = self.forecasts;
        forecasts.sort_by(f64::total_cmp);
        forecasts[forecasts.len() / 2]
    }

    /// Returns to the root with a nogood for each refutation, and takes in those of other engines.
    pub fn restart(&mut self, exchange: &mut Exchange) -> Outcome {
        self.forecasts.rotate_left(1);
        self.forecasts[0] = (self.work() - self.run_start + 1) as f64 / self.refuted_fraction();
        self.return_to_root(exchange)?;
        self.heuristics.restart();
        self.cutoff += (self.cutoff * CUTOFF_GROWTH).div_ceil(100);
        (self.conflicts, self.run_start) = (0, self.work());
        Ok(())
    }

    fn return_to_root(&mut self, exchange: &mut Exchange) -> Outcome {
        self.backtrack(0);
        let mut nogoods: Vec<Vec<Atom>> = exchange.read(&mut self.imported).to_vec();
        nogoods.extend(exchange.foreign.tree.drain(..).filter(|it| self.propagation.clauses.has_room_for(it.len())));
        let mut prefix = Vec::new();
        for step in self.branch.drain(..) {
            prefix.push(!step.decided);
            if step.is_refuted {
                exchange.offer(&prefix, &mut self.imported);
                if self.propagation.clauses.has_room_for(prefix.len()) {
                    nogoods.push(prefix.clone());
                    exchange.own.tree.extend(self.half.map(|_| prefix.clone()));
                }
                prefix.pop();
            }
        }
        for nogood in nogoods {
            self.propagation.add_clause(&nogood)?;
        }
        self.propagation.run()
    }

    /// Restarts under a tighter bound on the cost.
    pub fn tighten(&mut self, bound: Atom, exchange: &mut Exchange) {
        self.is_refuted = self.is_refuted || self.return_to_root(exchange).is_err();
        self.require(&[bound]);
    }

    /// Adds a clause between searches, forgetting the current branch.
    pub fn require(&mut self, clause: &[Atom]) {
        self.backtrack(0);
        self.branch.clear();
        self.is_refuted =
            self.is_refuted || self.propagation.add_clause(clause).and_then(|()| self.propagation.run()).is_err();
    }
}

/// For the test mode: completes assignments of the problem's variables to solutions of the model, where
/// they have any.
pub fn extend(model: &Model, assignments: &[Vec<Value>], kernels: Kernels) -> Vec<Vec<Value>> {
    let complete = |assignment: &Vec<Value>| {
        let mut tree = Tree::new(model, kernels, u64::MAX, 0);
        for (var, &value) in model.vars().zip(assignment) {
            tree.require(&[var.at_least(value)]);
            tree.require(&[var.at_most(value)]);
        }
        match tree.run(u64::MAX / 2, &mut Exchange::default(), &mut Statistics::default())? {
            Answer::Solution(values) => Some(values),
            Answer::None => None,
        }
    };
    assignments.iter().step_by(assignments.len().div_ceil(MAX_EXTENDED).max(1)).filter_map(complete).collect()
}
