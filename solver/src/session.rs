//! What every schedule needs: the options, the counters, and the only way to report an assignment.

use arcwise_format::Native;

use crate::check::Checker;
use crate::domain::Value;
use crate::interface::{Error, Goal, Observer, Options, Statistics, Technique};
use crate::kernels::Kernels;

/// The memory to plan within, whatever more the limit allows. Plans, and so solutions, are then the
/// same under the competition's limit and under none.
const MAX_PLANNED_MEMORY: u64 = 900 << 20;

/// Why a schedule ends without a verdict.
#[derive(Debug)]
pub enum Stop {
    Asked,
    Failed(Error),
}

pub struct Session<'a> {
    pub options: &'a Options,
    pub statistics: Statistics,
    pub kernels: Kernels,
    /// The bytes that all engines together may plan to use.
    pub memory: u64,
    checker: Checker<'a>,
    observer: &'a mut dyn Observer,
    fewest_violated: Option<u64>,
}

impl<'a> Session<'a> {
    pub fn new(native: &'a Native, options: &'a Options, observer: &'a mut dyn Observer) -> Self {
        let limit = options.memory_limit.map_or(MAX_PLANNED_MEMORY, |limit| limit.min(MAX_PLANNED_MEMORY));
        Session {
            options,
            statistics: Statistics::default(),
            kernels: if options.uses(Technique::Avx2) { Kernels::detect() } else { Kernels::PORTABLE },
            memory: limit.saturating_sub(loaded_size(native)),
            checker: Checker::new(native),
            observer,
            fewest_violated: None,
        }
    }

    /// Ends a turn.
    pub fn progress(&mut self) -> Result<(), Stop> {
        if self.observer.progress(&self.statistics).is_break() { Err(Stop::Asked) } else { Ok(()) }
    }

    /// The cost of the best assignment offered so far.
    pub fn fewest_violated(&self) -> Option<u64> {
        self.fewest_violated
    }

    /// Checks an assignment, and reports it if it is a solution or a better one for Max-CSP. Returns
    /// how many constraints it violates. The check reads the whole instance, so offer once in a turn.
    pub fn offer(&mut self, values: &[Value]) -> Result<u64, Stop> {
        let rejected = |why| Stop::Failed(Error::Rejected(why));
        let violated = self.checker.count_violated(values).map_err(rejected)?;
        if self.options.goal != Goal::MaxCsp && violated > 0 {
            return Err(rejected(format!("a supposed solution violates {violated} constraints")));
        }
        if self.options.goal == Goal::List || self.fewest_violated.is_none_or(|fewest| violated < fewest) {
            self.fewest_violated = Some(violated);
            self.observer.assignment(values, violated);
        }
        Ok(violated)
    }
}

/// An estimate of what the program, the mapped file and the problem take, the same in every build.
fn loaded_size(native: &Native) -> u64 {
    let cells = |relation: arcwise_format::Relation| match relation.cells {
        arcwise_format::Cells::I8(cells) => size_of_val(cells) as u64,
        arcwise_format::Cells::I16(cells) => size_of_val(cells) as u64,
        arcwise_format::Cells::I32(cells) => size_of_val(cells) as u64,
    };
    let tuples: u64 = (0..native.relation_count()).map(|relation| cells(native.relation(relation as u32))).sum();
    let instance = native.instance();
    let constraints: u64 = instance.constraints.iter().map(|stated| 200 + 24 * stated.scope.len() as u64).sum();
    (16 << 20) + tuples + constraints + 100 * instance.variables.len() as u64
}
