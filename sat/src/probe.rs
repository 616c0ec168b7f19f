//! Failed literals, and the round of inprocessing that works by propagation.

use crate::search::Effort;
use crate::table::ByLit;
use crate::trail::OPEN;
use crate::{Lit, Solver};

impl Solver {
    pub(crate) fn probe(&mut self) {
        self.backtrack(0);
        self.substitute();
        self.find_failed_literals();
        self.vivify();
        if self.trail.lits.len() > self.schedule.tidy_units && !self.is_refuted {
            self.tidy();
        }
    }

    /// Tries literals in turn, from where the last round ended. One that leads to a conflict is false.
    fn find_failed_literals(&mut self) {
        let limit = self.ticks + self.take_allowance(Effort::Probe);
        // What a literal implies cannot fail unless the literal does.
        let mut is_covered = ByLit::filled(self.vars(), false);
        for _ in self.all_lits() {
            if self.ticks > limit || self.is_refuted {
                break;
            }
            self.schedule.next_probe = (self.schedule.next_probe + 1) % (2 * self.vars() as u32);
            let lit = Lit(self.schedule.next_probe);
            if is_covered[lit] || self.trail.values[lit] != OPEN || self.binaries.of(!lit).is_empty() {
                continue;
            }
            self.trail.decide(lit);
            if self.propagate().is_none() {
                self.trail.unwind(0, |implied| is_covered[implied] = true);
                continue;
            }
            self.statistics.failed_literals += 1;
            self.trail.retract(0);
            self.add_unit(!lit);
            self.propagate_root();
        }
    }
}
