//! One call of the solver, and what its answer claims.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::ControlFlow;

use arcwise_format::Native;
use arcwise_hunt::Case;
use arcwise_solver::{Engine, Error, Goal, Observer, Options, Statistics, Technique, Verdict, solve};
use clap::ValueEnum;

use crate::claim::{Claim, INFINITY};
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
    /// In MiB. The solver only plans for it; nothing enforces it here.
    pub memlimit: Option<u64>,
    pub seed: u64,
    /// 0 is one, as in the solver.
    pub threads: usize,
    /// The search is stopped after so many turns.
    pub turns: u32,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    pub verdict: Verdict,
    pub claim: Claim,
    pub assignments: Vec<Reported>,
    /// The solver said that it would not try, or stopped with turns left.
    pub has_declined: bool,
}

/// An assignment, and what the solver said of it.
#[derive(Debug, PartialEq, Eq)]
pub struct Reported {
    pub values: Vec<i64>,
    violated: u64,
    objective: Option<i128>,
}

impl Run {
    pub fn is_local(&self) -> bool {
        self.incomplete || self.engine == Some(Engine::Local)
    }

    /// Fails if the answer is wrong in itself. `known` are solutions for the audit.
    pub fn on(&self, case: &Case, native: &Native, known: &[Vec<i64>]) -> Result<Outcome, Fault> {
        let mut recorder = Recorder { case, assignments: Vec::new(), turns_left: self.turns, bounds: Claim::NOTHING };
        let (verdict, statistics) = match solve(native, &self.options(case, known), &mut recorder) {
            Err(Error::Unsupported(_)) if self.engine.is_some() => (Verdict::Unknown, Statistics::default()),
            solved => solved.map_err(Fault::of_error)?,
        };
        recorder.note_bounds(&statistics);
        let Recorder { assignments, turns_left, bounds, .. } = recorder;
        self.check(case, verdict, &assignments)?;
        let claim = self.claim(case, verdict, &statistics, &assignments);
        let claim = claim.and(&if self.goal == Goal::MaxCsp {
            Claim { fewest_violated: bounds.fewest_violated, ..Claim::NOTHING }
        } else {
            Claim { least_cost: bounds.least_cost, ..Claim::NOTHING }
        });
        Ok(Outcome { verdict, claim, assignments, has_declined: verdict == Verdict::Unknown && turns_left > 0 })
    }

    fn options(&self, case: &Case, known: &[Vec<i64>]) -> Options {
        let mut options = Options::default();
        (options.goal, options.engine, options.incomplete) = (self.goal, self.engine, self.incomplete);
        (options.seed, options.threads, options.without) = (self.seed, self.threads, self.without.clone());
        options.memory_limit = self.memlimit.map(|mebibytes| mebibytes << 20);
        if self.audit {
            // Breaking a symmetry rules out true solutions, and so may a bound on the cost.
            options.without.push(Technique::Symmetry);
            let keeps_solutions = self.goal == Goal::Satisfy && !case.optimises();
            options.audit = Some(if keeps_solutions { known.to_vec() } else { Vec::new() });
        }
        options
    }

    fn check(&self, case: &Case, verdict: Verdict, assignments: &[Reported]) -> Result<(), Fault> {
        let improves = self.goal == Goal::Satisfy && case.optimises();
        for reported in assignments {
            let (violated, objective) = (case.violated(&reported.values), case.objective(&reported.values));
            let is_solution = violated == 0 && objective.is_some() && (!improves || objective == reported.objective);
            if violated != reported.violated || !(is_solution || self.goal == Goal::MaxCsp) {
                let detail = format!("{reported:?} violates {violated} and is worth {objective:?}");
                return Err(Fault::new("wrong assignment", detail));
            }
        }
        if assignments.iter().map(|reported| &reported.values).collect::<BTreeSet<_>>().len() < assignments.len() {
            return Err(Fault::new("repeated assignment", format!("among {} reported", assignments.len())));
        }
        let costs: Vec<i128> = assignments.iter().filter_map(|it| it.objective).map(|it| case.as_cost(it)).collect();
        if improves && !costs.is_sorted_by(|earlier, later| earlier > later) {
            return Err(Fault::new("no improvement", format!("the costs are {costs:?}")));
        }
        let fitting = match verdict {
            Verdict::Satisfiable => {
                self.goal != Goal::MaxCsp && !improves && (self.goal == Goal::Count || !assignments.is_empty())
            }
            Verdict::Unsatisfiable => self.goal != Goal::MaxCsp && !self.is_local() && assignments.is_empty(),
            Verdict::Optimum => (self.goal == Goal::MaxCsp || improves) && !assignments.is_empty(),
            _ => true,
        };
        if fitting { Ok(()) } else { Err(Fault::new("unfitting verdict", format!("{verdict:?}"))) }
    }

    fn claim(&self, case: &Case, verdict: Verdict, statistics: &Statistics, assignments: &[Reported]) -> Claim {
        let proved = |value: i128, otherwise| if verdict == Verdict::Optimum { value } else { otherwise };
        match (self.goal, assignments.last()) {
            _ if verdict == Verdict::Unsatisfiable => {
                let fewest_violated = (!case.optimises()).into()..=INFINITY;
                Claim { solutions: statistics.solutions.into()..=0, fewest_violated, least_cost: INFINITY..=INFINITY }
            }
            (Goal::Count | Goal::List, _) => {
                let found =
                    if self.goal == Goal::List { assignments.len() as i128 } else { statistics.solutions.into() };
                // A count beyond 64 bits is reported as the greatest number within them.
                let is_whole = verdict == Verdict::Satisfiable && found < u64::MAX.into();
                Claim { solutions: if is_whole { found.max(1)..=found } else { found..=INFINITY }, ..Claim::NOTHING }
            }
            (Goal::MaxCsp, Some(best)) => {
                let violated = best.violated.into();
                Claim { fewest_violated: proved(violated, 0)..=violated, ..Claim::NOTHING }
            }
            (_, Some(best)) => {
                let cost = case.as_cost(best.objective.unwrap_or(0));
                Claim { least_cost: proved(cost, -INFINITY)..=cost, ..Claim::of_solution(cost) }
            }
            (_, None) => Claim::NOTHING,
        }
    }
}

struct Recorder<'a> {
    case: &'a Case,
    assignments: Vec<Reported>,
    turns_left: u32,
    /// Every bound that was ever reported.
    bounds: Claim,
}

impl Recorder<'_> {
    fn note_bounds(&mut self, statistics: &Statistics) {
        let bound = statistics.bound.filter(|_| self.case.optimises());
        let least_cost = bound.map_or(-INFINITY, |bound| self.case.as_cost(bound.into()))..=INFINITY;
        let fewest_violated = statistics.lower_bound.into()..=INFINITY;
        self.bounds = self.bounds.and(&Claim { fewest_violated, least_cost, ..Claim::NOTHING });
    }
}

impl Observer for Recorder<'_> {
    fn assignment(&mut self, values: &[i64], violated: u64) {
        self.assignments.push(Reported { values: values.to_vec(), violated, objective: None });
    }

    fn improvement(&mut self, values: &[i64], objective: i64) {
        self.assignments.push(Reported { values: values.to_vec(), violated: 0, objective: Some(objective.into()) });
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        self.note_bounds(statistics);
        self.turns_left = if self.assignments.len() < MAX_LISTED { self.turns_left.saturating_sub(1) } else { 0 };
        if self.turns_left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// How the command line spells an engine or a technique.
pub fn word(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_string()).unwrap_or_default()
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
        flags.extend(self.engine.map(|engine| format!("--engine {}", word(&engine))));
        flags.extend(self.memlimit.map(|mebibytes| format!("--memlimit {mebibytes}")));
        flags.extend((self.threads > 1).then(|| format!("--threads {}", self.threads)));
        if !self.without.is_empty() {
            flags.push(format!("--without {}", self.without.iter().map(word).collect::<Vec<_>>().join(",")));
        }
        write!(formatter, "{}{}", flags.join(" "), if self.audit { " (audited)" } else { "" })
    }
}
