//! One call of the solver, and what its answer claims.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::{ControlFlow, RangeInclusive};

use arcwise_hunt::Case;
use arcwise_solver::{Engine, Goal, Observer, Options, Statistics, Technique, Verdict, solve};

use crate::trial::Fault;

/// More than a tiny case has. A longer list is cut off, to bound the tester's memory.
const MAX_LISTED: usize = 100_001;

#[derive(Clone, Debug, Default)]
pub struct Run {
    pub goal: Goal,
    pub engine: Option<Engine>,
    pub incomplete: bool,
    /// Check explanations and learnt clauses. No flag asks for this.
    pub audit: bool,
    pub without: Vec<Technique>,
    pub seed: u64,
    /// The search is stopped after so many turns.
    pub turns: u32,
}

/// What an answer says of its case. Two true claims overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    pub solutions: RangeInclusive<u64>,
    pub fewest_violated: RangeInclusive<u64>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    pub verdict: Verdict,
    pub claim: Claim,
    /// With the cost that the solver gave for each.
    pub assignments: Vec<(Vec<i64>, u64)>,
}

impl Run {
    /// Fails if the answer is wrong in itself. `known` are solutions for the audit.
    pub fn on(&self, case: &Case, known: &[Vec<i64>]) -> Result<Outcome, Fault> {
        let mut recorder = Recorder { assignments: Vec::new(), turns_left: self.turns, lower_bound: 0 };
        let solved = solve(&case.native(), &self.options(known), &mut recorder);
        let (verdict, statistics) = solved.map_err(|error| Fault::new("error", error))?;
        let assignments = recorder.assignments;
        self.check(case, verdict, &assignments)?;

        let best = assignments.last().map_or(u64::MAX, |&(_, violated)| violated);
        let found = match self.goal {
            Goal::Count => statistics.solutions,
            Goal::List => assignments.len() as u64,
            _ => (best == 0).into(),
        };
        let solutions = match verdict {
            Verdict::Unsatisfiable => found..=0,
            Verdict::Satisfiable if matches!(self.goal, Goal::Count | Goal::List) => found.max(1)..=found,
            Verdict::Satisfiable => 1..=if found == 0 { 0 } else { u64::MAX },
            _ => found..=u64::MAX,
        };
        let proved = if verdict == Verdict::Optimum { best } else { (verdict == Verdict::Unsatisfiable).into() };
        let lower_bound = proved.max(recorder.lower_bound).max(statistics.lower_bound);
        let best = if found > 0 { 0 } else { best };
        Ok(Outcome { verdict, claim: Claim { solutions, fewest_violated: lower_bound..=best }, assignments })
    }

    fn options(&self, known: &[Vec<i64>]) -> Options {
        let mut options = Options::default();
        (options.goal, options.engine, options.incomplete) = (self.goal, self.engine, self.incomplete);
        (options.seed, options.without) = (self.seed, self.without.clone());
        if self.audit {
            // Breaking a symmetry rules out true solutions, and so may a Max-CSP bound.
            options.without.push(Technique::Symmetry);
            options.audit = Some(if self.goal == Goal::Satisfy { known.to_vec() } else { Vec::new() });
        }
        options
    }

    fn check(&self, case: &Case, verdict: Verdict, assignments: &[(Vec<i64>, u64)]) -> Result<(), Fault> {
        for (values, said) in assignments {
            let violated = case.violated(values);
            if violated != *said || (violated > 0 && self.goal != Goal::MaxCsp) {
                return Err(Fault::new("wrong assignment", format!("{values:?} violates {violated}, not {said}")));
            }
        }
        if assignments.iter().collect::<BTreeSet<_>>().len() < assignments.len() {
            return Err(Fault::new("repeated assignment", format!("among {} reported", assignments.len())));
        }
        let fitting = match verdict {
            Verdict::Satisfiable => self.goal != Goal::MaxCsp,
            Verdict::Unsatisfiable => self.goal != Goal::MaxCsp && !self.incomplete,
            Verdict::Optimum => self.goal == Goal::MaxCsp,
            _ => true,
        };
        if fitting { Ok(()) } else { Err(Fault::new("unfitting verdict", format!("{verdict:?}"))) }
    }
}

impl Claim {
    pub fn overlaps(&self, other: &Claim) -> bool {
        let meet = |a: &RangeInclusive<u64>, b: &RangeInclusive<u64>| a.start().max(b.start()) <= a.end().min(b.end());
        meet(&self.solutions, &other.solutions) && meet(&self.fewest_violated, &other.fewest_violated)
    }
}

struct Recorder {
    assignments: Vec<(Vec<i64>, u64)>,
    turns_left: u32,
    /// The highest that was ever reported.
    lower_bound: u64,
}

impl Observer for Recorder {
    fn assignment(&mut self, values: &[i64], violated: u64) {
        self.assignments.push((values.to_vec(), violated));
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        self.lower_bound = self.lower_bound.max(statistics.lower_bound);
        self.turns_left = self.turns_left.saturating_sub(1);
        let enough = self.turns_left == 0 || self.assignments.len() >= MAX_LISTED;
        if enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// The flags that make `solver` do the same.
impl fmt::Display for Run {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let switches = [
            (self.goal == Goal::MaxCsp, "--max-csp"),
            (self.goal == Goal::List, "--all"),
            (self.goal == Goal::Count, "--count"),
            (self.incomplete, "--incomplete"),
        ];
        let mut flags = vec![format!("--seed {}", self.seed)];
        flags.extend(switches.iter().filter(|(on, _)| *on).map(|(_, flag)| flag.to_string()));
        flags.extend(self.engine.map(|engine| format!("--engine {engine:?}")));
        flags.extend(self.without.iter().map(|technique| format!("--without {technique:?}")));
        write!(formatter, "{}{}", flags.join(" ").to_lowercase(), if self.audit { " (audited)" } else { "" })
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = |range: &RangeInclusive<u64>| match (*range.start(), *range.end()) {
            (low, u64::MAX) => format!("at least {low}"),
            (low, high) if low == high => low.to_string(),
            (low, high) => format!("at least {low} and at most {high}"),
        };
        write!(formatter, "{} solutions, {} violated", words(&self.solutions), words(&self.fewest_violated))
    }
}
