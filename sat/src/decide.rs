//! Making decisions and taking them back.

use crate::trail::{FALSE, OPEN};
use crate::{Outcome, Solver, Var};

impl Solver {
    /// Opens a level with the next assumption or the best variable. Returns the outcome if there is neither.
    pub(crate) fn decide(&mut self) -> Option<Outcome> {
        if let Some(&assumption) = self.assumptions.get(self.trail.level() as usize) {
            let lit = self.representative(assumption);
            match self.trail.values[lit] {
                OPEN => self.trail.decide(lit),
                FALSE => {
                    self.find_core();
                    return Some(Outcome::AssumptionsFail);
                }
                _ => self.trail.open_level(),
            }
            return None;
        }
        let Some(var) = self.best_var() else {
            self.extend_model();
            return Some(Outcome::Satisfiable);
        };
        self.statistics.decisions += 1;
        self.trail.decide(var.with(self.phases.choose(var, self.restarts.is_stable)));
        None
    }

    pub(crate) fn best_var(&mut self) -> Option<Var> {
        let mut visits = 0;
        let mut is_left = |var: Var| {
            visits += 1;
            self.trail.is_open(var) && !self.standing[var].is_gone
        };
        if self.restarts.is_stable {
            let best = self.heap.first(|var| is_left(Var(var))).map(Var);
            self.ticks += 6 * visits;
            best
        } else {
            let best = self.queue.first(is_left);
            self.ticks += 1 + visits / 3;
            best
        }
    }

    /// Takes back the levels above `level`, and saves their values as phases.
    pub(crate) fn backtrack(&mut self, level: u32) {
        if self.restarts.is_stable {
            self.trail.unwind(level, |lit| {
                self.phases.save(lit);
                self.heap.insert(lit.var().0);
            });
        } else {
            self.trail.unwind(level, |lit| {
                self.phases.save(lit);
                self.queue.note_unassigned(lit.var());
            });
        }
    }

    /// Collects the next assumption, which is false, and the earlier ones that made it so.
    fn find_core(&mut self) {
        let (earlier, failed) = (self.trail.level() as usize, self.assumptions[self.trail.level() as usize]);
        let mut negations = Vec::new();
        self.trace_to_decisions(&[self.representative(failed)], &mut negations);
        negations.sort_unstable();
        let is_involved = |&lit: &_| negations.binary_search(&!self.representative(lit)).is_ok();
        self.core = self.assumptions[..earlier].iter().copied().filter(is_involved).chain([failed]).collect();
    }
}
