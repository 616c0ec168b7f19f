//! What a caller tells the solver, and what it hears back.

#[doc(hidden)]
pub mod log;

use std::fmt;
use std::ops::ControlFlow;

/// What to find.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// One solution, a best one if the instance has an objective, or a proof that there is none.
    #[default]
    Satisfy,
    /// An assignment that violates the fewest constraints.
    MaxCsp,
    /// Every solution.
    List,
    /// The number of solutions.
    Count,
}

/// One way to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Engine {
    /// Tree search with arc consistency and Compact-Table
    Tree,
    /// Clause learning; core-guided for Max-CSP
    Learning,
    /// Local search, which proves nothing
    Local,
    /// Branch and bound with soft arc consistency, for any kind of cost
    Bound,
    /// A SAT solver on an encoding of the whole instance
    Sat,
}

/// Something that can be switched off to measure what it is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Technique {
    /// Vector instructions
    Avx2,
    /// Turns for tree search
    Tree,
    /// Turns for clause learning
    Learning,
    /// Turns for local search
    Local,
    /// Finding allDifferent in cliques of !=
    Cliques,
    /// Merging binary constraints on one scope
    Merging,
    /// Variables for the terms that predicates repeat
    Terms,
    /// Gaussian elimination on tables and equations that state a parity
    Parity,
    /// The same as simplex
    Relaxation,
    /// Singleton arc consistency
    Sac,
    /// Counting the solutions of independent components apart
    Components,
    /// Breaking the symmetries of values and of variables
    Symmetry,
    /// Skipping runs of tables and cliques that have been finding nothing
    Throttling,
    /// Replacing variables that equations define
    Views,
    /// Fixing variables at values that nothing objects to
    Dominance,
    /// Turns for large neighbourhood search
    Neighbourhoods,
    /// Solving linear equations through their lattice
    Lattice,
    /// Turns for core-guided search
    Cores,
    /// Turns for the SAT solver
    Sat,
    /// A variable for the order of two tasks that cannot overlap
    Orders,
    /// Overload checking and edge finding for tasks
    Energy,
    /// Compact-Table on tables with stars
    ShortTables,
    /// The propagator of circuit
    Circuit,
    /// Turns for clause learning with the linear relaxation
    Simplex,
    /// Shrinking wide domains before they are compiled
    Narrowing,
    /// Adding up the constraints whose bounds creep through wide domains
    Creep,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    pub goal: Goal,
    /// Search locally, and never claim that there is no solution.
    pub incomplete: bool,
    /// Use this engine alone.
    pub engine: Option<Engine>,
    pub without: Vec<Technique>,
    pub seed: u64,
    /// If there is no solution, go on to find a minimal set of constraints that has none.
    pub explain: bool,

    /// The address space that the process may use, in bytes.
    pub memory_limit: Option<u64>,
    /// How many threads search. 0 and 1 both mean the calling thread alone.
    pub threads: usize,
    /// For tests: check each explanation by brute force, restart and forget clauses very often, and
    /// panic at a learnt clause that one of these solutions violates.
    #[doc(hidden)]
    pub audit: Option<Vec<Vec<i64>>>,
}

impl Options {
    #[doc(hidden)]
    pub fn of(goal: Goal, without: &[Technique]) -> Options {
        Options { goal, without: without.to_vec(), ..Options::default() }
    }

    #[doc(hidden)]
    pub fn uses(&self, technique: Technique) -> bool {
        !self.without.contains(&technique)
    }

    #[doc(hidden)]
    pub fn only_engine(&self) -> Option<Engine> {
        if self.incomplete { Some(Engine::Local) } else { self.engine }
    }

    #[doc(hidden)]
    pub fn is_incomplete(&self) -> bool {
        self.only_engine() == Some(Engine::Local)
    }
}

/// Counts of work done so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Decisions of the complete engines, and moves of local search.
    pub nodes: u64,
    /// Revisions of an arc, runs of a propagator, visits to a clause, and moves weighed by local search.
    pub checks: u64,
    /// Values tried by singleton arc consistency.
    pub sac_checks: u64,
    /// Dead ends.
    pub conflicts: u64,
    /// Solutions found while listing or counting, saturating.
    pub solutions: u64,
    /// Max-CSP: every assignment violates at least so many constraints.
    pub lower_bound: u64,
    /// No solution has a better value of the objective than this.
    pub bound: Option<i64>,
}

/// Hears from the search while it runs.
pub trait Observer {
    /// A solution, or for Max-CSP a better assignment, already checked against the instance.
    /// Counting reports none.
    fn assignment(&mut self, values: &[i64], violated: u64);

    /// A solution with a better value of the instance's objective, already checked. The costs of a `.cfn` file count
    /// in units of the last decimal of its bound.
    fn improvement(&mut self, values: &[i64], _objective: i64) {
        self.assignment(values, 0);
    }

    /// When counting: the solutions so far in decimal, once they are too many for [`Statistics::solutions`].
    fn large_count(&mut self, _digits: &str) {}

    /// When explaining: the positions of constraints, counting from 0, that have no solution together. Each such set
    /// is within the one before. If it `is_minimal`, any smaller one has a solution.
    fn conflict(&mut self, _positions: &[usize], _is_minimal: bool) {}

    /// Something for the log.
    #[doc(hidden)]
    fn event(&mut self, _event: &log::Event) {}

    /// Called after each turn of an engine, so every few milliseconds. `Break` ends the search.
    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()>;
}

/// How the search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// There is a solution. When listing or counting, all were found.
    Satisfiable,
    /// There is no solution. For Max-CSP there is no assignment, since a domain is empty.
    Unsatisfiable,
    /// The last assignment is optimal.
    Optimum,
    /// The search ended first. The last Max-CSP assignment is the best known.
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// This constraint, counting from 1, may compute a value that is too large: see `docs/limits.md`.
    Overflow { constraint: usize, operator: String },
    /// The objective may leave the range that costs have.
    ObjectiveOverflow,
    /// The instance cannot be solved for this goal, for this reason.
    Unsupported(String),
    /// An engine's assignment failed the independent check: a bug in the solver.
    Rejected(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Overflow { constraint, operator } => {
                let limits = "the limit of 131072 bits in a predicate, or that of 2^60 in any other constraint";
                write!(f, "constraint number {constraint}: `{operator}` may overflow {limits}")
            }
            Error::ObjectiveOverflow => write!(f, "the objective may overflow the limit of 2^60 within the domains"),
            Error::Unsupported(why) => f.write_str(why),
            Error::Rejected(why) => write!(f, "internal error, so no answer is given: {why}"),
        }
    }
}

impl std::error::Error for Error {}
