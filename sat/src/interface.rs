//! What a caller can do with a solver.

use crate::analyze::DECAY;
use crate::solver::Standing;
use crate::trail::{OPEN, TRUE};
use crate::{Averages, Lit, Solver, Var};

/// The units of work in a tick. A unit is a nanosecond or two.
pub const WORK_PER_TICK: u64 = 12;

/// What the tables take for each variable, with their spare room and those that inprocessing makes for a while.
const BYTES_PER_VAR: usize = 190;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// [`Solver::holds`] reads the model.
    Satisfiable,
    Unsatisfiable,
    /// No model makes the assumptions of [`Solver::core`] true.
    AssumptionsFail,
    /// The work is used up.
    Paused,
    /// The clauses that must be kept do not fit the memory.
    OutOfMemory,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    pub decisions: u64,
    pub conflicts: u64,
    pub restarts: u64,
    /// Variables removed by resolution.
    pub eliminated: u64,
    /// Variables replaced by an equivalent literal.
    pub substituted: u64,
    pub failed_literals: u64,
    pub subsumed: u64,
    pub vivified: u64,
}

impl Solver {
    /// A solver without variables, which keeps to about so many bytes.
    pub fn new(memory: usize) -> Solver {
        Solver {
            arena: Default::default(),
            binaries: Default::default(),
            watches: Default::default(),
            moved_watches: Vec::new(),
            unwatched: None,
            is_refuted: false,
            trail: Default::default(),
            analysis: Default::default(),
            queue: Default::default(),
            heap: Default::default(),
            phases: Default::default(),
            restarts: Default::default(),
            schedule: Default::default(),
            standing: Default::default(),
            representatives: Default::default(),
            extension: Default::default(),
            marks: Default::default(),
            scratch: Vec::new(),
            assumptions: Vec::new(),
            core: Vec::new(),
            lemmas: Default::default(),
            model: Default::default(),
            memory,
            ticks: 0,
            random: fastrand::Rng::with_seed(0),
            statistics: Statistics::default(),
        }
    }

    pub fn vars(&self) -> usize {
        self.standing.entries.len()
    }

    /// Until conflicts say otherwise, earlier variables are decided first, and to false.
    pub fn new_var(&mut self) -> Var {
        assert!(self.vars() < 1 << 30, "too many variables for 31-bit literals");
        let var = Var::at(self.vars());
        self.standing.grow(Standing { may_eliminate: true, ..Standing::default() });
        self.representatives.grow(var.positive());
        self.marks.grow(false);
        self.model.grow(false);
        self.binaries.grow();
        self.watches.grow();
        self.trail.grow();
        self.analysis.marks.grow(0);
        self.phases.grow();
        self.queue.grow(var);
        self.heap.grow(0.5 / f64::from(var.0 + 1));
        self.ticks += 6;
        var
    }

    /// Makes the search differ from that of another seed, once the variables are made. Seed 0 changes nothing.
    pub fn vary(&mut self, seed: u64) {
        if seed != 0 && self.vars() > 0 {
            self.backtrack(0);
            self.random.seed(seed);
            // One other first decision is enough, and the rest of the caller's order is kept.
            let first = Var::at(self.random.u32(..self.vars() as u32) as usize);
            self.queue.bump(&[first]);
            self.queue.rewind();
            self.heap.bump(first.0);
            self.heap.decay(DECAY);
            self.schedule.intervals.first_mode -= self.random.u64(..=self.schedule.intervals.first_mode / 4);
        }
    }

    /// Keeps a variable from being eliminated, so that clauses may use it after a run.
    pub fn freeze(&mut self, var: Var) {
        let var = self.expect_present(var.positive()).var();
        self.standing[var].is_frozen = true;
    }

    /// Panics if a variable has been eliminated: see [`Solver::freeze`].
    pub fn add_clause(&mut self, lits: &[Lit]) {
        self.backtrack(0);
        self.ticks += 2 + lits.len() as u64;
        let mut clause = std::mem::take(&mut self.scratch);
        clause.clear();
        clause.extend(lits.iter().map(|&lit| self.expect_present(lit)));
        if self.normalize(&mut clause)
            && let Some(long) = self.store(&clause)
        {
            self.unwatched.get_or_insert(long);
        }
        self.scratch = clause;
    }

    /// Looks only for models in which these literals hold, until it is given others. Their variables are frozen.
    pub fn assume(&mut self, lits: &[Lit]) {
        self.backtrack(0);
        lits.iter().for_each(|lit| self.freeze(lit.var()));
        self.assumptions = lits.to_vec();
    }

    /// Tries this literal first, now and whenever the phases are reset.
    pub fn prefer(&mut self, lit: Lit) {
        let lit = self.resolve(lit);
        self.phases.prefer(lit);
    }

    /// Prefers every literal of the last model.
    pub fn prefer_model(&mut self) {
        self.all_vars().for_each(|var| self.phases.prefer(var.with(self.model[var])));
    }

    /// Goes back to level 0, so that the next decisions follow the phases that are set after this.
    pub fn rewind(&mut self) {
        self.backtrack(0);
    }

    /// Searches for about `work` units. Inprocessing is not cut short, so it may take longer, by a constant plus a
    /// multiple of the formula's size; [`Solver::work`] tells.
    pub fn run(&mut self, work: u64) -> Outcome {
        self.search(self.ticks.saturating_add(work.div_ceil(WORK_PER_TICK)))
    }

    /// All the work so far, that of adding clauses included.
    pub fn work(&self) -> u64 {
        self.ticks * WORK_PER_TICK
    }

    /// Whether a literal is true in the last model.
    pub fn holds(&self, lit: Lit) -> bool {
        self.model.entries[lit.var().position()] == lit.is_positive()
    }

    /// Some of the assumptions that cannot hold together, after [`Outcome::AssumptionsFail`].
    pub fn core(&self) -> &[Lit] {
        &self.core
    }

    /// The value that a literal is known to have in all models.
    pub fn fixed(&self, lit: Lit) -> Option<bool> {
        let value = self.trail.root_value(self.resolve(lit));
        (value != OPEN).then_some(value == TRUE)
    }

    /// Literals that hold in all models. The list only grows.
    pub fn units(&self) -> &[Lit] {
        self.trail.units()
    }

    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    /// Those of the focused mode.
    pub fn averages(&self) -> Averages {
        self.restarts.averages[0]
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        let unwatched = self.unwatched.map_or(0, |first| (self.arena.end().0 - first.0) as usize * size_of::<Lit>());
        let clauses = self.arena.bytes() + self.binaries.bytes() + self.watches.bytes() + unwatched;
        clauses + self.extension.bytes() + self.vars() * BYTES_PER_VAR
    }

    /// Every literal from outside passes through here, which is what lets the tables go unchecked.
    pub(crate) fn resolve(&self, lit: Lit) -> Lit {
        assert!(lit.var().position() < self.vars(), "{lit:?} is not of this solver");
        self.representative(lit)
    }

    fn expect_present(&self, lit: Lit) -> Lit {
        let resolved = self.resolve(lit);
        assert!(!self.standing[resolved.var()].is_gone, "{lit:?} has been eliminated; freeze it before running");
        resolved
    }
}
