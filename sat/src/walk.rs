//! A random walk over full assignments (probSAT), whose best one becomes the saved phases.
//!
//! It solves random formulas that learning cannot, and elsewhere it leads the search to where few clauses fail.

use crate::lists::Lists;
use crate::search::Effort;
use crate::table::{ByLit, ByVar};
use crate::trail::{OPEN, TRUE};
use crate::{Lit, Solver, Var};

/// A flip's chance falls by one of these factors for each clause that it breaks. Short clauses want the lower ones.
const BASES: [f64; 4] = [2.5, 2.0, 3.7, 5.4];

/// Flips that break more clauses than this are all equally unlikely.
const MAX_BREAKS: usize = 40;

/// A walk needs this many ticks for each literal of the formula, or setting it up is not worth while.
const MIN_TICKS_PER_LITERAL: u64 = 3;

/// What a walk takes for each literal of the formula.
const BYTES_PER_LITERAL: usize = 16;

struct Walk {
    /// The clauses end to end, and where each starts.
    lits: Vec<Lit>,
    starts: Vec<u32>,
    occurrences: Lists<u32>,
    values: ByVar<bool>,
    /// For each clause, how many of its literals are true.
    true_counts: Vec<u32>,
    /// The false clauses, and each one's place in that list.
    broken: Vec<u32>,
    places: Vec<u32>,
    ticks: u64,
}

impl Solver {
    pub(crate) fn walk(&mut self) {
        let size = self.size();
        if self.allowance(Effort::Walk) < MIN_TICKS_PER_LITERAL * size
            || self.bytes().saturating_add(size as usize * BYTES_PER_LITERAL) > self.memory
        {
            return;
        }
        let ticks = self.take_allowance(Effort::Walk);
        let mut walk = self.prepare_walk();
        let base = BASES[self.random.u32(..BASES.len() as u32) as usize];
        let chances: Vec<f64> = std::iter::successors(Some(1.0), |last| Some(last / base)).take(MAX_BREAKS).collect();

        // The best assignment is brought up to date by replaying the flips since it was last the current one.
        let (mut best, mut fewest) = (walk.values.clone(), walk.broken.len());
        let (mut flips, mut weights) = (Vec::<Var>::new(), Vec::new());
        while walk.ticks < ticks && !walk.broken.is_empty() {
            let lit = walk.pick(&mut self.random, &chances, &mut weights);
            walk.make_true(lit);
            if flips.len() < self.vars() {
                flips.push(lit.var());
            }
            if walk.broken.len() < fewest {
                fewest = walk.broken.len();
                if flips.len() == self.vars() {
                    best.entries.copy_from_slice(&walk.values.entries);
                }
                flips.drain(..).for_each(|var| best[var] = walk.values[var]);
            }
        }
        self.all_vars().for_each(|var| self.phases.save(var.with(best[var])));
        self.ticks += walk.ticks;
    }

    /// Copies what is open of the irredundant clauses, and starts from the saved phases.
    fn prepare_walk(&self) -> Walk {
        let (mut lits, mut starts) = (Vec::new(), vec![0]);
        let mut add = |clause: &[Lit]| {
            if clause.iter().all(|&lit| self.trail.values[lit] != TRUE) {
                lits.extend(clause.iter().filter(|&&lit| self.trail.values[lit] == OPEN));
                starts.push(lits.len() as u32);
            }
        };
        for lit in self.all_lits() {
            self.binaries.of(lit).iter().filter(|&&other| lit < other).for_each(|&other| add(&[lit, other]));
        }
        self.arena.irredundant().for_each(|clause| add(self.arena.lits(clause)));

        let mut counts = ByLit::filled(self.vars(), 0);
        lits.iter().for_each(|&lit| counts[lit] += 1);
        let mut values = ByVar::filled(self.vars(), false);
        self.all_vars().for_each(|var| values[var] = self.phases.choose(var, false));
        let (occurrences, clauses, ticks) = (Lists::with_room(&counts), starts.len() - 1, lits.len() as u64);
        let (true_counts, places) = (vec![0; clauses], vec![0; clauses]);
        let mut walk = Walk { lits, starts, occurrences, values, true_counts, broken: Vec::new(), places, ticks };
        for clause in 0..clauses {
            for &lit in &walk.lits[walk.starts[clause] as usize..walk.starts[clause + 1] as usize] {
                walk.occurrences.push(lit, clause as u32);
                walk.true_counts[clause] += u32::from(walk.values[lit.var()] == lit.is_positive());
            }
            if walk.true_counts[clause] == 0 {
                walk.places[clause] = walk.broken.len() as u32;
                walk.broken.push(clause as u32);
            }
        }
        walk
    }
}

impl Walk {
    /// A literal of a random false clause, the likelier the fewer clauses it breaks.
    fn pick(&mut self, random: &mut fastrand::Rng, chances: &[f64], weights: &mut Vec<f64>) -> Lit {
        let clause = self.broken[random.u32(..self.broken.len() as u32) as usize] as usize;
        let lits = &self.lits[self.starts[clause] as usize..self.starts[clause + 1] as usize];
        weights.clear();
        let mut total = 0.0;
        for &lit in lits {
            let at_risk = self.occurrences.of(!lit);
            self.ticks += 2 + at_risk.len() as u64 / 4;
            let breaks = at_risk.iter().filter(|&&clause| self.true_counts[clause as usize] == 1).count();
            total += chances[breaks.min(MAX_BREAKS - 1)];
            weights.push(total);
        }
        let drawn = random.f64() * total;
        lits[weights.partition_point(|&weight| weight < drawn).min(lits.len() - 1)]
    }

    fn make_true(&mut self, lit: Lit) {
        self.values[lit.var()] = lit.is_positive();
        for &clause in self.occurrences.of(lit) {
            self.true_counts[clause as usize] += 1;
            if self.true_counts[clause as usize] == 1 {
                let place = self.places[clause as usize];
                self.places[self.broken[self.broken.len() - 1] as usize] = place;
                self.broken.swap_remove(place as usize);
            }
        }
        for &clause in self.occurrences.of(!lit) {
            self.true_counts[clause as usize] -= 1;
            if self.true_counts[clause as usize] == 0 {
                self.places[clause as usize] = self.broken.len() as u32;
                self.broken.push(clause);
            }
        }
        self.ticks += 4 + (self.occurrences.of(lit).len() + self.occurrences.of(!lit).len()) as u64 / 3;
    }
}
