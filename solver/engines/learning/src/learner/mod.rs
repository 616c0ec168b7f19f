//! Conflict-driven clause learning over `x = v` and `x <= v`, with propagators that explain themselves
//! (Ohrimenko, Stuckey and Codish, Constraints 2009).

mod analyse;
mod audit;
mod clauses;
mod coding;
mod decide;
mod encode;
mod engine;

mod lex_leader;
mod links;
mod literal;
mod relaxed;
mod restart;
mod search;
mod subproblem;
mod sums;
#[cfg(test)]
mod symmetry_tests;
#[cfg(test)]
mod tests;
mod theory;
mod trail;

use std::cell::RefCell;
use std::rc::Rc;

use analyse::Analysis;
use arcwise_linear::relaxation::Point;
use arcwise_model::propagators::Past;
use arcwise_model::{Atom, Model};
use arcwise_sat::Averages;
use arcwise_search::{Aside, Conflicts, Reasoning};
use arcwise_state::domain::{Domain, Value, Var};
use arcwise_state::kernels::Kernels;
use audit::Audit;
use clauses::Clauses;
use coding::Coding;
use decide::Brancher;
pub use engine::{relaxed, strategy};
use links::Links;
use literal::IntVar;
pub use literal::Literal;
use restart::Restarts;
use sums::Sums;
use theory::Theory;
use trail::{Reason, Trail};

const TOO_WIDE: Aside = Aside::Limit("a variable or the cost has values beyond 32 bits");
pub(crate) const OUT_OF_MEMORY: Aside = Aside::Limit("its clauses do not fit in memory");

pub struct Learner<'a> {
    trail: Trail,
    coding: Coding,
    clauses: Clauses,
    links: Links,
    sums: Sums,
    theory: Option<Theory<'a>>,
    /// What the linear relaxation last found, if there is one.
    point: Option<Rc<RefCell<Point>>>,
    brancher: Brancher,
    analysis: Analysis,
    restarts: Restarts,
    audit: Option<Audit>,
    /// After a conflict, true literals that cannot all hold.
    conflict: Vec<Literal>,
    /// Literals to take for granted, all at level 1.
    assumptions: Vec<Literal>,
    /// A literal to decide before any other.
    aim: Option<Literal>,
    /// The level that stands for the root: 1 within a neighbourhood, and else 0.
    base: usize,
    work: u64,
    /// The bytes that clauses may take. The trail may take as many.
    clause_memory: u64,
    /// How many clauses of the exchange it has read.
    imported: usize,
    /// Whether its clauses hold for it alone.
    keeps_clauses: bool,
    is_refuted: bool,
    is_overwhelmed: bool,
}

pub struct Setting<'s> {
    /// For each variable of the model, the values that are left to it. They are arc consistent.
    pub allowed: &'s [Domain],
    pub kernels: Kernels,
    pub memory: u64,
    pub seed: u64,
    /// Whether to propagate the linear relaxation too, where the model suits it.
    pub is_relaxed: bool,
    /// Solutions of the model, to turn on the test mode.
    pub audit: Option<Vec<Vec<Value>>>,
}

pub enum Finding {
    /// A value for each variable of the model.
    Solution(Vec<Value>),
    /// Assumptions that cannot all hold. If there are none, there is no solution.
    Core(Vec<Literal>),
    /// The engine would outgrow its memory, and is of no more use.
    Overwhelmed,
}

impl<'a> Learner<'a> {
    pub fn new(model: &Model<'a>, setting: Setting) -> Result<Self, Aside> {
        let spare = setting.memory.checked_sub(encode::bytes_needed(model).ok_or(TOO_WIDE)?).ok_or(OUT_OF_MEMORY)?;
        let mut trail = Trail::default();
        let mut learner = Learner {
            coding: Coding::new(model, &mut trail),
            trail,
            clauses: Clauses::default(),
            links: Links::default(),
            sums: Sums::default(),
            theory: None,
            point: None,
            brancher: Brancher::new(setting.seed),
            analysis: Analysis::default(),
            restarts: Restarts::new(setting.audit.is_some()),
            audit: setting.audit.map(|solutions| Audit::new(model, solutions)),
            conflict: Vec::new(),
            assumptions: Vec::new(),
            aim: None,
            base: 0,
            work: 0,
            clause_memory: spare / 2,
            imported: 0,
            keeps_clauses: false,
            is_refuted: false,
            is_overwhelmed: false,
        };
        (0..learner.trail.int_var_count()).for_each(|int_var| learner.register(IntVar(int_var as u32)));
        learner.encode(model, setting.allowed, setting.kernels);
        if setting.is_relaxed {
            learner.relax(model, setting.allowed, setting.kernels);
        }
        learner.clause_memory += learner.clauses.bytes();
        learner.prefer_natural_orders();
        for &(weight, var) in &model.objective.terms {
            let (min, max) = model.domain(var).bounds();
            learner.brancher.prefer(learner.literal(if weight > 0 { var.at_most(min) } else { var.at_least(max) }));
        }
        Ok(learner)
    }

    fn register(&mut self, int_var: IntVar) {
        self.clauses.add_int_var();
        self.links.add_int_var();
        self.brancher.add_int_var(self.trail.range(int_var));
    }

    /// Tasks are ordered before they are placed, and at first in the order that leaves more slack.
    fn prefer_natural_orders(&mut self) {
        let mut slacks = vec![None; self.trail.int_var_count()];
        for edge in self.links.edges.iter().filter(|edge| edge.guard != Literal::TRUE) {
            let slack =
                -i64::from(self.trail.bound(!edge.target)) - i64::from(self.trail.bound(edge.source)) - edge.offset;
            let best = &mut slacks[edge.guard.signed.int_var().position()];
            if best.is_some_and(|(guard, _)| guard == !edge.guard) {
                self.brancher.make_passive(edge.source.int_var());
                self.brancher.make_passive(edge.target.int_var());
            }
            if best.is_some_and(|(_, best)| slack > best) {
                self.brancher.prefer(edge.guard);
            }
            *best = Some(best.filter(|&(_, best)| best >= slack).unwrap_or((edge.guard, slack)));
        }
    }

    /// A new literal that stands for nothing in the model.
    pub fn new_literal(&mut self) -> Literal {
        let int_var = self.trail.add_int_var(0, 1);
        self.coding.roles.push(coding::Role::Free);
        self.register(int_var);
        int_var.at_least(1)
    }

    pub fn literal(&self, atom: Atom) -> Literal {
        self.coding.literal(atom)
    }

    /// Whether the literal holds at the root.
    pub fn is_certain(&self, literal: Literal) -> bool {
        self.trail.is_true(literal) && self.trail.cause(literal).is_none_or(|event| self.trail.events[event].level == 0)
    }

    fn conflicts(&self) -> Conflicts {
        let Restarts { conflicts: count, averages: Averages { glue, level, .. }, .. } = self.restarts;
        let is_clausal = self.theory.is_none() && self.sums.is_empty();
        let reasoning = if is_clausal { Reasoning::Clauses } else { Reasoning::Propagators };
        Conflicts { count, glue, level, reasoning }
    }

    /// The bounds that a variable has at the root. Something must bound it.
    pub fn root_bounds(&self, var: Var) -> (Value, Value) {
        let time = if self.trail.level() == 0 { self.trail.events.len() } else { 0 };
        let root = coding::Moment { coding: &self.coding, trail: &self.trail, time };
        (root.min(var), root.max(var))
    }

    /// From now on it tries these values of the model's first variables.
    pub fn follow(&mut self, values: &[Value]) {
        for (code, &value) in self.coding.codes.iter().zip(values) {
            let index = if code.is_listed { code.universe.rank(value) as Value } else { value };
            code.order.inspect(|&order| self.brancher.follow(order, index as i32));
            if let Some(first) = code.values {
                (0..code.universe.size() as u32)
                    .for_each(|at| self.brancher.follow(IntVar(first.0 + at), (Value::from(at) == index).into()));
            }
        }
        self.work += 4 * self.trail.int_var_count() as u64;
    }

    /// Decides this atom before any other, for as long as it is open.
    pub fn aim_at(&mut self, atom: Option<Atom>) {
        self.backtrack(0);
        self.aim = atom.map(|atom| self.literal(atom));
    }

    pub fn work(&self) -> u64 {
        let theory = self.theory.as_ref().map_or(0, |theory| theory.network.store.work);
        self.work + self.clauses.work + self.links.work + self.sums.work + self.brancher.work + theory
    }

    fn checks(&self) -> u64 {
        self.clauses.visits + self.sums.runs + self.theory.as_ref().map_or(0, |theory| theory.network.checks())
    }

    /// Searches from now on for solutions in which these literals hold.
    pub fn assume(&mut self, assumptions: impl IntoIterator<Item = Literal>) {
        self.backtrack(0);
        self.assumptions.clear();
        self.assumptions.extend(assumptions);
    }

    /// Rules out the solutions that cost more than `cost` allows.
    pub fn tighten(&mut self, cost: Atom) {
        self.audit.iter_mut().for_each(|audit| audit.retain(cost));
        self.require(&[cost]);
    }

    pub fn require(&mut self, clause: &[Atom]) {
        self.add_clause(clause.iter().map(|&atom| self.coding.literal(atom)).collect());
    }

    /// Forbids these values of the model's first variables.
    #[cfg(test)]
    pub fn exclude(&mut self, values: &[Value]) {
        let equal = |(var, &value): (usize, &Value)| self.coding.conjuncts(Var::at(var).equal(value));
        self.add_clause(values.iter().enumerate().flat_map(equal).map(|literal| !literal).collect());
    }

    /// Returns to the root and adds a clause for good.
    pub fn add_clause(&mut self, clause: Vec<Literal>) {
        self.add_with_glue(clause, 0);
    }

    /// With a glue other than 0 the clause counts as learnt, and may be deleted.
    fn add_with_glue(&mut self, mut clause: Vec<Literal>, glue: u16) {
        self.backtrack(0);
        if clause.iter().any(|&literal| self.trail.is_true(literal)) {
            return;
        }
        clause.retain(|&literal| !self.trail.is_false(literal));
        clause.sort_unstable();
        clause.dedup_by_key(|literal| literal.signed);
        match clause[..] {
            [] => self.is_refuted = true,
            [unit] => self.add_unit(unit),
            _ => _ = self.clauses.add(&clause, glue),
        }
    }

    fn add_unit(&mut self, literal: Literal) {
        self.backtrack(0);
        self.is_refuted |= self.trail.imply(literal, Reason::Decision).is_err();
    }

    fn backtrack(&mut self, level: usize) {
        let level = level.max(self.base);
        if level < self.trail.level() {
            if !self.sums.is_empty() {
                let start = self.trail.start_of(level + 1);
                self.trail.events[start..self.trail.head.max(start)]
                    .iter()
                    .for_each(|event| self.sums.account(event, -1));
                self.sums.clear_queues();
            }
            self.trail.backtrack(level, |literal| self.brancher.note_undone(literal));
            if let Some(theory) = &mut self.theory {
                theory.network.backtrack(level);
                theory.synced = self.trail.events.len();
            }
        }
    }
}
