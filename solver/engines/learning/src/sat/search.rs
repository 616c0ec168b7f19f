//! The SAT engine's turns once its clauses are made. Each solution makes the next one have to cost less.

use arcwise_model::Model;
use arcwise_model::encoding::{Encoder, TRUE};
use arcwise_sat::{Lit, Outcome, Solver};
use arcwise_search::{Context, Findings, Work};
use arcwise_state::domain::{Value, Var};

use super::sharing::Sharing;

/// The work of reading a variable's value from a model, or of setting its phase.
const WORK_PER_PHASE: Work = 20;

/// After so many turns in a row that each gave a solution, the gain that it aims at starts to double.
const EASY_SOLUTIONS: u32 = 8;

pub struct Searching {
    sharing: Sharing,
    /// The cost that the solver knows it has to beat.
    upper: Value,
    /// The cost of the last solution that it found itself.
    own_cost: Option<Value>,
    /// Its latest turns in a row that gave a solution.
    streak: u32,
}

fn solver(encoder: &Encoder) -> &Solver {
    encoder.cnf.solver.as_ref().expect("only an encoding that was kept is searched")
}

impl Searching {
    pub fn new(model: &Model, encoder: &Encoder, keeps_clauses: bool) -> Searching {
        Searching {
            sharing: Sharing::new(model, &encoder.integers, solver(encoder), keeps_clauses),
            upper: Value::MAX,
            own_cost: None,
            streak: 0,
        }
    }

    /// Returns the work, or `None` if the solver is out of memory.
    pub fn turn(
        &mut self,
        context: &Context,
        model: &Model,
        encoder: &mut Encoder,
        budget: Work,
        shared: &mut Findings,
    ) -> Option<Work> {
        let before = encoder.cnf.work();
        if let Some(cost) = model.objective.var.filter(|_| shared.upper < self.upper) {
            self.upper = shared.upper;
            self.aim_below_best(cost, encoder, shared);
        }
        let leap = model.objective.var.and_then(|cost| self.leap(cost, encoder));
        let Encoder { cnf, integers, .. } = encoder;
        let solver = cnf.solver.as_mut()?;
        self.sharing.import(&mut shared.clauses, integers, solver);
        let earlier = solver.statistics();
        leap.inspect(|&leap| solver.assume(&[leap]));
        let outcome = solver.run(budget);
        self.streak = if matches!(outcome, Outcome::Satisfiable) { self.streak + 1 } else { 0 };
        match outcome {
            Outcome::Paused | Outcome::AssumptionsFail => self.sharing.export(&mut shared.clauses, solver),
            Outcome::Satisfiable => {
                let values: Vec<Value> = model.vars().map(|var| integers[var.position()].value(solver)).collect();
                context.offer(&values, shared);
                self.own_cost = Some(model.objective.of(&values));
            }
            Outcome::Unsatisfiable => shared.close(),
            Outcome::OutOfMemory => return None,
        }
        if let Some(leap) = leap {
            solver.assume(&[]);
            solver.add_clause(&[!leap]);
        }
        shared.statistics.nodes += solver.statistics().decisions - earlier.decisions;
        shared.statistics.conflicts += solver.statistics().conflicts - earlier.conflicts;
        Some(cnf.work() - before)
    }

    /// While solutions come easily: a literal to assume for one turn, which asks for a greater gain.
    fn leap(&self, cost: Var, encoder: &mut Encoder) -> Option<Lit> {
        let gain: Value = 2 << self.streak.checked_sub(EASY_SOLUTIONS)?.min(59);
        let leap = encoder.cnf.fresh();
        encoder.cap_cost(leap, cost, self.upper - gain);
        Some(leap)
    }

    /// Bounds the cost, and takes the phases from the best solution.
    fn aim_below_best(&self, cost: Var, encoder: &mut Encoder, shared: &Findings) {
        encoder.cap_cost(TRUE, cost, shared.upper - 1);
        let Some(solver) = &mut encoder.cnf.solver else { return };
        solver.rewind();
        if self.own_cost == Some(shared.upper) {
            solver.prefer_model();
        } else {
            let integers = encoder
                .integers
                .iter()
                .zip(shared.guiding_values())
                .filter(|(integer, value)| integer.domain.contains(**value));
            integers.flat_map(|(integer, &value)| integer.lits_at(value)).for_each(|lit| solver.prefer(lit));
        }
        encoder.cnf.other_work += WORK_PER_PHASE * solver.vars() as Work;
    }
}
