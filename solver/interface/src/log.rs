//! What happens during a run, for `--log` and for the table of engines.

/// A value is a cost within the solver, and a value of the objective once it reaches an observer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// The size of the problem at this stage, without its fixed variables.
    Size {
        stage: &'static str,
        variables: usize,
        constraints: usize,
    },
    Turn {
        engine: &'static str,
        work: u64,
    },
    /// It has no value if there is nothing to optimise.
    Solution {
        engine: &'static str,
        value: Option<i64>,
    },
    /// No solution is better than this value. Without one, there is no solution left to find.
    Bound {
        engine: &'static str,
        value: Option<i64>,
    },
    /// The engine does not start or takes no more turns, perhaps for a limit of this solver.
    Aside {
        engine: &'static str,
        why: &'static str,
        is_limit: bool,
    },
}
