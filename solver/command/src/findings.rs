//! What is known so far, and the answer that it amounts to.

use std::fmt::{self, Display};

use arcwise_interface::{Goal, Statistics, Verdict};

use super::conflict::Conflict;
use super::decimal::Decimal;

/// Why the run ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Verdict(Verdict),
    TimeLimit,
    Signal,
    OutOfMemory,
    /// Some output cannot be written.
    CutOff,
    /// The instance uses something that we do not read, or does not suit the goal.
    Unsupported,
    /// The mapped file was cut short, or its disk has failed.
    InstanceLost,
    /// A panic, or an assignment that failed the check. What was reported before has passed it.
    Bug,
}

impl Ending {
    /// What kept the search from a verdict.
    pub fn obstacle(self) -> Option<&'static str> {
        match self {
            Ending::Verdict(_) | Ending::Unsupported => None,
            Ending::TimeLimit => Some("time limit"),
            Ending::Signal => Some("signal"),
            Ending::OutOfMemory => Some("memory limit"),
            Ending::CutOff => Some("output error"),
            Ending::InstanceLost => Some("input error"),
            Ending::Bug => Some("internal error"),
        }
    }
}

/// An assignment, already as text.
#[derive(Default)]
pub struct Assignment {
    pub satisfied: u64,
    pub violated: u64,
    pub objective: Option<i64>,
    /// The values between spaces.
    pub values: String,
    /// A JSON object if JSON is asked for, or grids for a terminal.
    pub by_name: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Minimise,
    Maximise,
}

#[derive(Default)]
pub struct Findings {
    pub goal: Goal,
    /// Of the instance's objective, if the goal is to optimise one.
    pub direction: Option<Direction>,
    /// Those of the objective.
    pub decimals: u32,
    /// The variables of an XCSP3 instantiation.
    pub list: Option<String>,
    pub statistics: Statistics,
    /// The count in decimal, if it is too large for the statistics.
    pub large_count: String,
    pub conflict: Option<Conflict>,
    /// How many assignments were reported.
    pub reported: u64,
    /// The last of them, if there was one.
    pub last: Assignment,
}

impl Findings {
    /// Whether each assignment is better than the one before.
    pub fn optimises(&self) -> bool {
        self.goal == Goal::MaxCsp || self.direction.is_some()
    }

    /// A value of the objective, as the instance would write it.
    pub fn spelt(&self, value: i64) -> Decimal {
        Decimal(value, self.decimals)
    }

    /// No solution is better than this. `verdict` is `Unknown` while the search goes on.
    pub fn bound(&self, verdict: Verdict) -> Option<i64> {
        match (verdict, self.last.objective) {
            (Verdict::Unsatisfiable, _) => None,
            (Verdict::Optimum, best) => best,
            _ => self.statistics.bound,
        }
    }

    /// How far the bound is from the best value, as a fraction of that value, or of 1 if it is 0.
    pub fn gap(&self, verdict: Verdict) -> Option<f64> {
        let best = self.last.objective?;
        Some(best.abs_diff(self.bound(verdict)?) as f64 / best.unsigned_abs().max(1) as f64)
    }

    /// Both bounds on the objective and the gap between them, as far as they are known.
    pub fn bounds(&self, verdict: Verdict) -> impl Display {
        Written(move |f: &mut fmt::Formatter| {
            match self.last.objective {
                Some(best) => write!(f, "best {}", self.spelt(best))?,
                None => write!(f, "no solution yet")?,
            }
            self.bound(verdict).map_or(Ok(()), |bound| write!(f, ", bound {}", self.spelt(bound)))?;
            self.gap(verdict).map_or(Ok(()), |gap| write!(f, ", gap {:.2}%", 100.0 * gap))
        })
    }

    /// How far the search has come.
    pub fn progress(&self) -> impl Display {
        Written(move |f: &mut fmt::Formatter| {
            let Statistics { nodes, conflicts, lower_bound, .. } = self.statistics;
            write!(f, "{nodes} nodes, {conflicts} conflicts")?;
            match (self.solutions(), self.best()) {
                (Some(solutions), _) => write!(f, ", {solutions} solutions"),
                _ if self.direction.is_some() => write!(f, ", {}", self.bounds(Verdict::Unknown)),
                _ if self.goal != Goal::MaxCsp => Ok(()),
                (_, Some(best)) => write!(f, ", violated at least {lower_bound} and at most {}", best.violated),
                (_, None) => write!(f, ", violated at least {lower_bound}"),
            }
        })
    }

    /// The same without the text of the last assignment, so that it can be taken without allocating.
    pub fn figures(&self) -> Findings {
        let last = Assignment { values: String::new(), by_name: String::new(), ..self.last };
        Findings { list: None, large_count: String::new(), conflict: None, last, ..*self }
    }

    /// The last assignment as a `v` line gives it.
    pub fn instantiation(&self, verdict: Verdict) -> impl Display {
        Written(move |f: &mut fmt::Formatter| {
            let Assignment { violated, objective, values, .. } = &self.last;
            let Some(list) = &self.list else { return f.write_str(values) };
            let kind = if verdict == Verdict::Optimum && objective.is_some() { "optimum" } else { "solution" };
            f.write_str("<instantiation")?;
            if *violated == 0 {
                write!(f, r#" type="{kind}""#)?;
            }
            objective.map_or(Ok(()), |cost| write!(f, r#" cost="{cost}""#))?;
            write!(f, "> <list> {list} </list> <values> {values} </values> </instantiation>")
        })
    }

    /// The assignment that belongs to the final answer.
    pub fn best(&self) -> Option<&Assignment> {
        (self.reported > 0 && self.goal != Goal::List).then_some(&self.last)
    }

    /// How many solutions were found, when listing or counting.
    pub fn solutions(&self) -> Option<u64> {
        match self.goal {
            Goal::List => Some(self.reported),
            Goal::Count => Some(self.statistics.solutions),
            _ => None,
        }
    }

    /// The same in full, however large.
    pub fn count(&self) -> Option<impl Display> {
        let solutions = self.solutions()?;
        Some(Written(move |f: &mut fmt::Formatter| {
            if self.large_count.is_empty() { write!(f, "{solutions}") } else { f.write_str(&self.large_count) }
        }))
    }

    pub fn verdict(&self, ending: Ending) -> Verdict {
        match ending {
            Ending::Verdict(verdict) if verdict != Verdict::Unknown => verdict,
            _ if self.conflict.is_some() => Verdict::Unsatisfiable,
            _ if self.solutions().unwrap_or(self.reported) > 0 => Verdict::Satisfiable,
            _ => Verdict::Unknown,
        }
    }

    /// The words of the `s` line.
    pub fn status(&self, ending: Ending) -> &'static str {
        match self.verdict(ending) {
            _ if ending == Ending::Unsupported => "UNSUPPORTED",
            Verdict::Satisfiable => "SATISFIABLE",
            Verdict::Unsatisfiable => "UNSATISFIABLE",
            Verdict::Optimum => "OPTIMUM FOUND",
            _ => "UNKNOWN",
        }
    }

    /// The competition's diagnostics, by class.
    pub fn diagnostics(&self) -> [(&'static str, u64); 3] {
        let Statistics { nodes, checks, sac_checks, .. } = self.statistics;
        [("NODES", nodes), ("CHECKS", checks), ("SAC_CHECKS", sac_checks)]
    }
}

/// Text that is made as it is written, with no allocation.
struct Written<F>(F);

impl<F: Fn(&mut fmt::Formatter) -> fmt::Result> Display for Written<F> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0(f)
    }
}

/// Whether a list or a count that ends so holds every solution.
pub fn is_exhaustive(ending: Ending) -> bool {
    matches!(ending, Ending::Verdict(Verdict::Satisfiable | Verdict::Unsatisfiable))
}
