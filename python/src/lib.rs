//! `arcwise._arcwise`: the search as a stream of events, and the `arcwise` command. `arcwise.solve` is written on it.

mod search;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use arcwise_solver::program::{Answering, Cause, Refusal};
use arcwise_solver::{Goal, Options, Statistics, Verdict};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use search::{Event, Progress};

/// It differs from the system's only while the command runs.
#[global_allocator]
static ALLOCATOR: Answering = Answering;

/// `None` once it is closed.
#[pyclass]
struct Search(Option<search::Search>);

#[pymethods]
impl Search {
    #[new]
    fn new(path: PathBuf, goal: &str, seed: u64, threads: usize, incomplete: bool) -> PyResult<Self> {
        let mut options = Options::default();
        (options.seed, options.threads, options.incomplete) = (seed, threads, incomplete);
        options.goal = match goal {
            "solve" => Goal::Satisfy,
            "max-csp" => Goal::MaxCsp,
            "all" => Goal::List,
            "count" => Goal::Count,
            _ => return Err(PyValueError::new_err(format!("goal is {goal:?}: expected solve, max-csp, all or count"))),
        };
        Ok(Search(Some(search::Search::start(path, options)?)))
    }

    /// The next event as a tuple that begins with its kind, or `None` if there is none within so many seconds.
    fn next(&self, py: Python<'_>, seconds: f64) -> PyResult<Py<PyAny>> {
        let search = self.open()?;
        match py.detach(|| search.next(Duration::try_from_secs_f64(seconds).unwrap_or_default())) {
            Ok(Event::Loaded(names, symbols, labels, decimals)) => {
                ("loaded", names, symbols, labels, decimals).into_py_any(py)
            }
            Ok(Event::Solution(values, objective, violated)) => {
                ("solution", values, objective, violated).into_py_any(py)
            }
            Ok(Event::Ended(Ok(verdict))) => ("ended", status(verdict)).into_py_any(py),
            Ok(Event::Ended(Err(Refusal { message, line, cause }))) => match cause {
                Cause::Invalid | Cause::Unsupported => {
                    ("refused", message, line, cause == Cause::Unsupported).into_py_any(py)
                }
                Cause::OutOfMemory => Err(PyMemoryError::new_err(message)),
                Cause::Bug => Err(PyRuntimeError::new_err(message)),
            },
            Err(RecvTimeoutError::Timeout) => Ok(py.None()),
            Err(RecvTimeoutError::Disconnected) => Err(PyRuntimeError::new_err("internal error: the search panicked")),
        }
    }

    /// The work done.
    fn statistics(&self) -> PyResult<BTreeMap<&'static str, u64>> {
        let Statistics { nodes, checks, sac_checks, conflicts, .. } = self.open()?.progress().statistics;
        Ok([("nodes", nodes), ("checks", checks), ("sac_checks", sac_checks), ("conflicts", conflicts)].into())
    }

    /// The solutions counted, in decimal; the bound on the violated constraints; and that on the objective.
    fn findings(&self) -> PyResult<(String, u64, Option<i64>)> {
        let Progress { statistics, large_count } = self.open()?.progress();
        Ok((large_count.unwrap_or_else(|| statistics.solutions.to_string()), statistics.lower_bound, statistics.bound))
    }

    fn close(&mut self) {
        self.0 = None;
    }
}

impl Search {
    fn open(&self) -> PyResult<&search::Search> {
        self.0.as_ref().ok_or_else(|| PyValueError::new_err("the search is closed"))
    }
}

fn status(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Satisfiable => "SATISFIABLE",
        Verdict::Unsatisfiable => "UNSATISFIABLE",
        Verdict::Optimum => "OPTIMUM FOUND",
        _ => "UNKNOWN",
    }
}

/// Runs the `arcwise` command, which takes the process over and may end it. Returns the exit status.
#[pyfunction]
fn main(launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    let code = arcwise::main(&launcher, arguments);
    (0..=u8::MAX).find(|&status| ExitCode::from(status) == code).unwrap_or(1)
}

#[pymodule]
fn _arcwise(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Search>()?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
