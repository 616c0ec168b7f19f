//! Equivalent literals. Those on a cycle of binary clauses are all replaced by the least of them.

use crate::arena::{ClauseRef, Flag};
use crate::table::ByLit;
use crate::{Lit, Solver};

/// The order of a literal whose component is complete.
const DONE: u32 = u32::MAX;

impl Solver {
    pub(crate) fn substitute(&mut self) {
        let replaced = self.find_equivalences();
        if replaced.is_empty() || self.is_refuted {
            return;
        }
        for &(lit, representative) in &replaced {
            self.representatives[lit.var()] = representative;
            self.standing[representative.var()].is_frozen |= self.standing[lit.var()].is_frozen;
            self.standing[representative.var()].may_eliminate = true;
            self.standing[lit.var()].is_gone = true;
            self.extension.push(lit, &[!representative]);
            self.extension.push(!lit, &[representative]);
        }
        self.statistics.substituted += replaced.len() as u64;

        // Copy their binary clauses to the representatives. Tidying drops the old ones.
        let mut lits = Vec::new();
        for lit in replaced.iter().flat_map(|&(lit, _)| [lit, !lit]) {
            for other in self.binaries.of(lit).to_vec() {
                lits.clear();
                lits.extend([self.representative(lit), self.representative(other)]);
                if self.normalize(&mut lits) {
                    self.store(&lits);
                }
            }
        }
        let mut cursor = ClauseRef(0);
        while let Some(clause) = self.arena.step(&mut cursor) {
            let old = self.arena.lits(clause);
            if self.arena.is(clause, Flag::Garbage) || old.iter().all(|lit| !self.standing[lit.var()].is_gone) {
                continue;
            }
            lits.clear();
            lits.extend(old.iter().map(|&lit| self.representative(lit)));
            if self.normalize(&mut lits) {
                self.rewrite(clause, &lits);
            } else {
                self.discard(clause);
            }
        }
        self.tidy();
    }

    /// Positive literals with their representatives, by Tarjan's algorithm for strongly connected components.
    fn find_equivalences(&mut self) -> Vec<(Lit, Lit)> {
        let mut orders = ByLit::filled(self.vars(), 0);
        let (mut replaced, mut pending, mut count) = (Vec::new(), Vec::new(), 0);
        // For each literal on the path: how many successors it has tried, and the lowest order that they reach.
        let mut path: Vec<(Lit, usize, u32)> = Vec::new();
        for root in self.all_lits() {
            if orders[root] == 0 && self.is_active(root.var()) {
                path.push((root, 0, DONE));
            }
            while let Some((lit, mut tried, mut lowest)) = path.pop() {
                let successors = self.binaries.of(!lit);
                if orders[lit] == 0 {
                    count += 1;
                    (orders[lit], lowest) = (count, count);
                    pending.push(lit);
                    self.ticks += 2 + successors.len() as u64 / 3;
                }
                let is_new = |next: Lit| orders[next] == 0 && self.is_active(next.var());
                while let Some(&next) = successors.get(tried).filter(|&&next| !is_new(next)) {
                    lowest = if orders[next] == 0 { lowest } else { lowest.min(orders[next]) };
                    tried += 1;
                }
                if let Some(&next) = successors.get(tried) {
                    path.extend([(lit, tried + 1, lowest), (next, 0, DONE)]);
                } else if lowest < orders[lit] {
                    let parent = path.last_mut().expect("a root reaches nothing earlier");
                    parent.2 = parent.2.min(lowest);
                } else {
                    let start = pending.iter().rposition(|&member| member == lit).expect("it is pending");
                    let least = pending[start..].iter().fold(lit, |least, &member| least.min(member));
                    for member in pending.drain(start..) {
                        orders[member] = DONE;
                        self.is_refuted |= member == !least;
                        if member != least && member.is_positive() {
                            replaced.push((member, least));
                        }
                    }
                }
            }
        }
        replaced
    }
}
