//! Large neighbourhood search (Shaw, CP 1998): keeps most of a solution, and lets a complete engine improve the rest.
//!
//! Each kind of neighbourhood grows while its searches are exhausted and shrinks while they run out of work, and
//! the kinds that have been improving are drawn more often.

mod choose;
mod structure;

use std::borrow::Cow;
use std::rc::Rc;

use arcwise_interface::Technique;
use arcwise_model::global::Family;
use arcwise_model::{Atom, Guarded, Model, Rule};
use arcwise_search::tuning::{
    EFFORT_PATIENCE, EFFORT_PER_FIXING, LEAST_EFFORT, MAX_DOUBLINGS, NEIGHBOURHOOD_START_UP, PLATEAU_PATIENCE,
    PROPAGATING_PACE, WORK_PER_ADOPTION,
};
use arcwise_search::{Aside, Context, Findings, Outlook, Search, Strategy, Turn, Work};
use arcwise_state::domain::{Value, Var};
use choose::{Chooser, Kind};
use structure::Structure;

use crate::learner::{Finding, Learner, OUT_OF_MEMORY};

pub fn strategy<'a>() -> Strategy<'a> {
    Strategy {
        name: "neighbourhoods",
        engine: None,
        techniques: &[Technique::Neighbourhoods, Technique::Learning],
        start_up: |context| context.start_up(NEIGHBOURHOOD_START_UP),
        start: Box::new(|context, _| Ok(Box::new(Waiting { context: context.clone(), search: None }))),
    }
}

/// It is built once there is a solution to improve.
struct Waiting<'a> {
    context: Rc<Context<'a>>,
    search: Option<Neighbourhoods<'a>>,
}

struct Neighbourhoods<'a> {
    solver: Learner<'a>,
    structure: Structure,
    chooser: Chooser,
    /// The solution that it works on, over all variables of the model, and its cost.
    current: Vec<Value>,
    cost: Value,
    /// Variables whose values in `current` imply those of the others, and the neighbourhoods until they are
    /// found anew.
    generators: Vec<Var>,
    generators_last: u64,
    /// The work before which it does not look for them again.
    next_adoption: Work,
    /// How much better the next solution is asked to be. It doubles while that succeeds.
    step: Value,
    failures: u64,
}

/// Without reasoning on energy, which serves proofs and makes a dive several times slower.
fn light<'m, 'a>(model: &'m Model<'a>) -> Cow<'m, Model<'a>> {
    let is_heavy = |guarded: &Guarded| {
        matches!(guarded.rule, Rule::Global { family: Family::Cumulative, .. }) && guarded.rule.is_implied()
    };
    let mut light = Cow::Borrowed(model);
    if model.rules.iter().any(is_heavy) {
        light.to_mut().rules.retain(|guarded| !is_heavy(guarded));
    }
    light
}

impl Search for Waiting<'_> {
    fn turn(&mut self, budget: Work, shared: &mut Findings) -> Turn {
        let Some(compiled) = self.context.compiled() else { return Turn::Retired(Aside::Done) };
        if compiled.model.objective.var.is_none() {
            return Turn::Retired(Aside::Done);
        } else if shared.best.is_none() {
            return Turn::Idle;
        } else if self.search.is_none() {
            let solver =
                match Learner::for_model(&self.context, &light(&compiled.model), self.context.memory / 4, false) {
                    Ok(solver) => solver,
                    Err(aside) => return Turn::Retired(aside),
                };
            let structure = Structure::of(&self.context.problem, compiled);
            self.search = Some(Neighbourhoods {
                solver,
                chooser: Chooser::new(&structure, self.context.seed.get()),
                structure,
                current: Vec::new(),
                cost: Value::MAX,
                generators: Vec::new(),
                generators_last: 0,
                next_adoption: 0,
                step: 1,
                failures: 0,
            });
        }
        let Some(search) = &mut self.search else { return Turn::Retired(Aside::Done) };
        let before = search.work();
        while search.work() < before + budget && !shared.is_settled() {
            search.solver.open();
            if shared.upper < search.cost && !shared.guide.is_empty() {
                search.solver.follow(&shared.guide);
                (search.current, search.cost, search.failures) = (shared.guide.clone(), shared.upper, 0);
                search.generators_last /= 2;
            }
            if search.work() >= search.next_adoption && (shared.upper < search.cost || search.generators_last == 0) {
                let start = search.work();
                search.adopt(&compiled.model, shared);
                search.next_adoption = if search.generators.is_empty() {
                    0
                } else {
                    search.work() + WORK_PER_ADOPTION * (search.work() - start)
                };
            } else {
                search.explore(&compiled.model, shared);
                self.context.offer(&search.current, shared);
            }
            if !search.solver.close() {
                return Turn::Retired(OUT_OF_MEMORY);
            } else if search.generators.is_empty() {
                return Turn::Worked(budget.max(search.work() - before));
            }
        }

        Turn::Worked(search.work() - before)
    }

    fn outlook(&self) -> Outlook {
        Outlook::Improving
    }

    fn pace(&self) -> f64 {
        PROPAGATING_PACE
    }
}

impl Neighbourhoods<'_> {
    fn work(&self) -> Work {
        self.solver.work() + self.chooser.work
    }

    /// Completes the best solution to one of the model, and finds which variables imply the others.
    fn adopt(&mut self, model: &Model, shared: &mut Findings) {
        if shared.upper < self.cost {
            self.current = shared.guiding_values().to_vec();
            (self.cost, self.failures) = (shared.upper, 0);
        }
        self.generators.clear();
        self.generators_last = self.chooser.lifetime();
        let before = self.work();
        for var in self.structure.some_order(&mut self.chooser.rng) {
            let Some(atom) = self.current.get(var.position()).map(|&value| var.equal(value)) else { continue };
            if self.solver.truth(atom).is_none() {
                self.generators.push(var);
                self.solver.fix(atom);
            }
        }
        self.solver.follow(&self.current);
        if self.current.len() < model.domains.len() {
            model.objective.var.map(|cost| self.solver.fix(cost.at_most(self.cost)));
            match self.solver.search(100 * LEAST_EFFORT + 100 * (self.work() - before), &mut shared.statistics) {
                Some(Finding::Solution(values)) => {
                    self.solver.follow(&values);
                    shared.guide.clone_from(&values);
                    self.current = values;
                }
                _ => (self.generators, self.generators_last) = (Vec::new(), 0),
            }
        }
    }

    /// Searches one neighbourhood.
    fn explore(&mut self, model: &Model, shared: &mut Findings) {
        let (Some(cost), before) = (model.objective.var, self.work()) else { return };
        self.generators_last = self.generators_last.saturating_sub(1);
        let kind = self.chooser.kind();
        let is_free = self.chooser.relax(kind, &self.structure, &self.generators, &self.current);
        let is_plateau = self.failures >= PLATEAU_PATIENCE && self.failures.is_multiple_of(2);
        let bound = if is_plateau { self.cost } else { (self.cost - self.step).max(shared.lower) };

        // Bound the cost, and keep whatever that still allows of the solution outside the neighbourhood.
        let mut is_open = self.solver.fix(cost.at_most(bound));
        let change = self.chooser.change(model, &self.generators, &is_free, &self.current).filter(|_| is_plateau);
        for atom in change.into_iter().chain(self.kept(kind, &is_free)) {
            is_open = is_open && (self.solver.truth(atom).is_some() || self.solver.fix(atom));
        }

        // Improve for as long as the effort lasts.
        let effort = LEAST_EFFORT.max(EFFORT_PER_FIXING * (self.work() - before))
            << (self.failures / EFFORT_PATIENCE).min(MAX_DOUBLINGS);
        let (end, first_cost) = (self.work() + effort, self.cost);
        while is_open && self.work() < end {
            match self.solver.search(end - self.work(), &mut shared.statistics) {
                Some(Finding::Solution(values)) => {
                    let gain = self.cost - model.objective.of(&values);
                    self.step =
                        if gain > 0 { gain.saturating_mul(2).min(self.cost - gain - shared.lower).max(1) } else { 1 };
                    self.solver.follow(&values);
                    (self.current, self.cost) = (values, self.cost - gain);
                    self.generators_last = self.generators_last.min(self.chooser.rng.u64(..3));
                    is_open = self.solver.fix(cost.at_most(self.cost - self.step));
                }
                Some(_) => is_open = false,
                None => {}
            }
        }
        self.failures = if self.cost < first_cost { 0 } else { self.failures + 1 };
        self.step = (self.step / 4).max(1);
        self.chooser.record(kind, !is_open, self.cost < first_cost, self.work() - before);
    }

    /// What stays of the current solution.
    fn kept(&mut self, kind: Kind, is_free: &[bool]) -> Vec<Atom> {
        let (structure, current) = (&self.structure, &self.current);
        let keep = |&var: &Var| match kind.keeps_orders && structure.is_start[var.position()] {
            false => Some(var.equal(current[var.position()])),
            // A problem without orders may still move to the left.
            true if structure.orders.is_empty() => Some(var.at_most(current[var.position()])),
            true => None,
        };
        let mut atoms: Vec<Atom> =
            self.generators.iter().filter(|var| !is_free[var.position()]).filter_map(keep).collect();
        self.chooser.rng.shuffle(&mut atoms);
        for &(guard, tasks) in structure.orders.iter().filter(|_| kind.keeps_orders) {
            if guard.holds_for(current[guard.var.position()]) && tasks.iter().all(|task| !is_free[task.position()]) {
                atoms.push(guard);
            }
        }
        self.chooser.work += 10 * (self.generators.len() + structure.orders.len()) as Work;
        atoms
    }
}
