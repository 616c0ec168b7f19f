//! What is known so far, and the answer that it amounts to.

use crate::{Goal, Statistics, Verdict};

/// Why the run ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Verdict(Verdict),
    TimeLimit,
    Signal,
    OutOfMemory,
    /// Some output cannot be written.
    CutOff,
    /// A panic, or an assignment that failed the check. What was reported before has passed it.
    Bug,
}

impl Ending {
    /// What kept the search from a verdict.
    pub fn obstacle(self) -> Option<&'static str> {
        match self {
            Ending::Verdict(_) => None,
            Ending::TimeLimit => Some("time limit"),
            Ending::Signal => Some("signal"),
            Ending::OutOfMemory => Some("memory limit"),
            Ending::CutOff => Some("output error"),
            Ending::Bug => Some("internal error"),
        }
    }
}

/// An assignment, already as text.
#[derive(Default)]
pub struct Assignment {
    pub satisfied: u64,
    pub violated: u64,
    /// The values between spaces.
    pub values: String,
    /// A JSON object from names to values, if JSON is asked for.
    pub by_name: String,
}

pub struct Findings {
    pub goal: Goal,
    pub statistics: Statistics,
    /// How many assignments were reported.
    pub reported: u64,
    /// The last of them, if there was one.
    pub last: Assignment,
}

impl Findings {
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

    pub fn verdict(&self, ending: Ending) -> Verdict {
        match ending {
            Ending::Verdict(verdict) if verdict != Verdict::Unknown => verdict,
            _ if self.solutions().unwrap_or(self.reported) > 0 => Verdict::Satisfiable,
            _ => Verdict::Unknown,
        }
    }

    /// The words of the `s` line.
    pub fn status(&self, ending: Ending) -> &'static str {
        match self.verdict(ending) {
            Verdict::Satisfiable => "SATISFIABLE",
            Verdict::Unsatisfiable => "UNSATISFIABLE",
            Verdict::Optimum => "OPTIMUM FOUND",
            Verdict::Unknown => "UNKNOWN",
        }
    }

    /// The competition's diagnostics, by class.
    pub fn diagnostics(&self) -> [(&'static str, u64); 3] {
        let Statistics { nodes, checks, sac_checks, .. } = self.statistics;
        [("NODES", nodes), ("CHECKS", checks), ("SAC_CHECKS", sac_checks)]
    }
}

/// Whether a list or a count that ends so holds every solution.
pub fn is_exhaustive(ending: Ending) -> bool {
    matches!(ending, Ending::Verdict(Verdict::Satisfiable | Verdict::Unsatisfiable))
}
