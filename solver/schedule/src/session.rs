//! What a run needs whatever its goal: the options, the counters, and the only way to report an assignment.

use arcwise_check::{Checker, Evaluation};
use arcwise_format::Native;
use arcwise_interface::log::Event;
use arcwise_interface::{Error, Goal, Observer, Options, Statistics, Technique, Verdict};
use arcwise_search::Work;
use arcwise_state::domain::Value;
use arcwise_state::kernels::Kernels;

/// The memory to plan within, whatever more the limit allows. Plans, and so solutions, are then the
/// same under the competition's limit and under none.
const MAX_PLANNED_MEMORY: u64 = 900 << 20;
/// The program itself, and about what each constraint and variable takes once it is loaded.
const PROGRAM_BYTES: u64 = 16 << 20;
const CONSTRAINT_BYTES: u64 = 256;
const VARIABLE_BYTES: u64 = 100;
/// The check reads the whole instance. So much search for each byte of it lies between two checks, which keeps
/// their part of the time small and the last reported assignment recent.
const WORK_PER_CHECKED_BYTE: Work = 1;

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
    /// The work of the search for a solution.
    pub spent: Work,
    /// The bytes that all engines of one thread together may plan to use.
    pub memory: u64,
    native: &'a Native,
    checker: Checker<'a>,
    observer: &'a mut dyn Observer,
    best_cost: Option<Value>,
}

impl<'a> Session<'a> {
    pub fn new(native: &'a Native, options: &'a Options, observer: &'a mut dyn Observer) -> Self {
        let limit = options.memory_limit.map_or(MAX_PLANNED_MEMORY, |limit| limit.min(MAX_PLANNED_MEMORY));
        Session {
            options,
            statistics: Statistics::default(),
            spent: 0,
            kernels: if options.uses(Technique::Avx2) { Kernels::detect() } else { Kernels::PORTABLE },
            memory: (limit.saturating_sub(PROGRAM_BYTES) / options.threads.max(1) as u64)
                .saturating_sub(loaded_size(native)),
            native,
            checker: Checker::new(native),
            observer,
            best_cost: None,
        }
    }

    /// Ends a turn.
    pub fn progress(&mut self) -> Result<(), Stop> {
        if self.observer.progress(&self.statistics).is_break() { Err(Stop::Asked) } else { Ok(()) }
    }

    /// The cost of the best assignment offered so far.
    pub fn best_cost(&self) -> Option<Value> {
        self.best_cost
    }

    pub fn work_between_checks(&self) -> Work {
        WORK_PER_CHECKED_BYTE * loaded_size(self.native)
    }

    /// Checks an assignment that is said to cost `claimed` at most, and reports it if it is a better one, or
    /// one to list. Values beyond those of the instance's variables are ignored.
    pub fn offer(&mut self, values: &[Value], claimed: Value) -> Result<(), Stop> {
        let rejected = |why| Stop::Failed(Error::Rejected(why));
        let values = &values[..self.native.outline().variables.len()];
        let Evaluation { violated, objective } = self.checker.evaluate(values).map_err(rejected)?;
        let cost = match (self.options.goal, self.sign(), objective) {
            (Goal::MaxCsp, ..) => violated as Value,
            _ if violated > 0 => return Err(rejected(format!("a supposed solution violates {violated} constraints"))),
            (_, None, _) => 0,
            (_, Some(sign), Some(objective)) => sign * objective,
            (_, Some(_), None) => return Err(rejected("a supposed solution has no objective value".into())),
        };
        if cost > claimed {
            return Err(rejected(format!("an assignment costs {cost}, and was said to cost {claimed}")));
        }
        if self.options.goal == Goal::List || self.best_cost.is_none_or(|best| cost < best) {
            self.best_cost = Some(cost);
            match self.sign() {
                Some(sign) => self.observer.improvement(values, sign * cost),
                None => self.observer.assignment(values, violated),
            }
        }
        Ok(())
    }

    /// Passes an event on, with its cost as a value of the objective.
    pub fn log(&mut self, mut event: Event) {
        if let Event::Solution { value, .. } | Event::Bound { value, .. } = &mut event {
            let sign = self.sign().or((self.options.goal == Goal::MaxCsp).then_some(1));
            *value = value.zip(sign).map(|(cost, sign)| sign * cost);
        }
        self.observer.event(&event);
    }

    pub fn report_count(&mut self, count: &num_bigint::BigUint) {
        self.statistics.solutions = count.try_into().unwrap_or_else(|_| {
            self.observer.large_count(&count.to_string());
            u64::MAX
        });
    }

    pub fn report_conflict(&mut self, positions: &[usize], is_minimal: bool) {
        self.observer.conflict(positions, is_minimal);
    }

    pub fn note_lower_bound(&mut self, cost: Value) {
        match self.sign() {
            Some(sign) => self.statistics.bound = Some(sign * cost),
            None if self.options.goal == Goal::MaxCsp => self.statistics.lower_bound = cost.max(0) as u64,
            None => {}
        }
    }

    /// The verdict of a search that has left nothing open.
    pub fn verdict(&self) -> Verdict {
        match self.best_cost {
            None => Verdict::Unsatisfiable,
            Some(_) if self.options.goal == Goal::MaxCsp || self.sign().is_some() => Verdict::Optimum,
            Some(_) => Verdict::Satisfiable,
        }
    }

    /// What turns the objective into a cost, if the goal is to optimise one.
    fn sign(&self) -> Option<Value> {
        let objective = self.native.outline().objective.as_ref().filter(|_| self.options.goal == Goal::Satisfy)?;
        Some(if objective.is_maximised() { -1 } else { 1 })
    }
}

/// An estimate of what the mapped file and the problem take, the same in every build.
fn loaded_size(native: &Native) -> u64 {
    let tuples: u64 = (0..native.relation_count()).map(|relation| native.table(relation as u32).bytes() as u64).sum();
    let (constraints, variables) = (native.constraint_count() as u64, native.outline().variables.len() as u64);
    tuples + CONSTRAINT_BYTES * constraints + VARIABLE_BYTES * variables
}
