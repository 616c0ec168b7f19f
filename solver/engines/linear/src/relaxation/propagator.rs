//! The linear relaxation as a propagator: it fails where the program has no point within the cost's bound, and
//! narrows variables by their reduced costs.

use std::cell::RefCell;
use std::rc::Rc;

use arcwise_model::propagators::{Priority, Propagator};
use arcwise_model::{Atom, Model};
use arcwise_state::domain::{Domain, Value, Var};
use arcwise_state::store::{Events, Outcome, Store};
use rustc_hash::FxHashMap;

use super::combination::Combination;
use super::cuts;
use super::linearise::linearise;
use super::program::{Column, Program};
use super::simplex::{Simplex, Status};

/// It runs only while it has credit, in units of work: at first, for each call, and at most.
const FIRST_CREDIT: i64 = 300_000_000;
const CALL_CREDIT: i64 = 1_000;
/// A conflict earns the work of so many usual runs, and narrowing earns that of one.
const RUNS_PER_CONFLICT: f64 = 20.0;

/// The most work for one run: for the first bound on a cost, and else. The next run goes on where one stopped.
const ROOT_WORK: u64 = 100_000_000;
const NODE_WORK: u64 = 5_000_000;

/// The rounds of cuts. Their terms may be as many as those of the model's rows, and so many more.
const CUT_ROUNDS: usize = 20;
const CUT_TERMS: usize = 2000;

pub struct Relaxation {
    program: Program,
    simplex: Simplex,
    /// The bounds that the simplex has.
    bounds: Vec<(Value, Value)>,
    point: Rc<RefCell<Point>>,
    credit: i64,
    usual_work: f64,
    cut_rounds: usize,
    max_size: usize,
}

/// What the relaxation last found, for search to follow.
#[derive(Default)]
pub struct Point {
    columns: FxHashMap<Column, usize>,
    /// Empty unless the last call solved the program.
    values: Vec<f64>,
    /// Whether it has been earning its work.
    pub is_useful: bool,
}

impl Point {
    pub fn value(&self, var: Var) -> Option<f64> {
        self.values.get(*self.columns.get(&Column::Value(var))?).copied()
    }

    /// How far an atom `x = v` holds, from 0 to 1.
    pub fn truth(&self, atom: Atom) -> Option<f64> {
        self.values.get(*self.columns.get(&Column::Holds(atom))?).copied()
    }
}

impl Relaxation {
    /// `allowed` has to hold at the root, and `has_bounds` says of which variables a reason may state a bound.
    /// `None` if the model does not suit it.
    pub fn new(model: &Model, allowed: &[Domain], has_bounds: &dyn Fn(Var) -> bool) -> Option<Relaxation> {
        let program = linearise(model, allowed, has_bounds)?;
        let columns = program.columns.iter().copied().zip(0..).collect();
        Some(Relaxation {
            simplex: Simplex::new(&program),
            bounds: program.bounds.clone(),
            point: Rc::new(RefCell::new(Point { columns, values: Vec::new(), is_useful: true })),
            credit: FIRST_CREDIT,
            usual_work: 0.0,
            cut_rounds: CUT_ROUNDS,
            max_size: 2 * program.size + CUT_TERMS,
            program,
        })
    }

    pub fn point(&self) -> Rc<RefCell<Point>> {
        self.point.clone()
    }

    fn read_bounds(&mut self, store: &Store) {
        self.simplex.work += 6 * self.bounds.len() as u64;
        for (at, (column, known)) in self.program.columns.iter().zip(&mut self.bounds).enumerate() {
            let bounds = column.bounds(store);
            if std::mem::replace(known, bounds) != bounds {
                self.simplex.set_bounds(at, bounds);
            }
        }
        if store.memory.level() == 0 {
            self.program.bounds.clone_from(&self.bounds);
        }
    }

    fn solve(&mut self, is_root: bool) -> Status {
        // A little above the bound, so that the exact sum is beyond it too.
        let allowed = self.program.cost.as_ref().map(|cost| (self.bounds[cost.column].1 - cost.constant) as f64);
        let cutoff = allowed.map_or(f64::MAX, |allowed| allowed + 0.01 + 1e-6 * allowed.abs());
        let end = self.simplex.work + if is_root && self.program.cost.is_some() { ROOT_WORK } else { NODE_WORK };
        loop {
            let status = self.simplex.solve(cutoff, end.saturating_sub(self.simplex.work));
            let may_cut = is_root && self.cut_rounds > 0 && self.program.cost.is_some() && self.simplex.work < end;
            if !may_cut || !matches!(status, Status::Optimal) || !self.add_cuts() {
                return status;
            }
        }
    }

    fn add_cuts(&mut self) -> bool {
        let before = self.program.rows.len();
        self.cut_rounds -= 1;
        for cut in cuts::separate(&self.program, &mut self.simplex) {
            if self.program.size + cut.terms.len() <= self.max_size {
                self.simplex.add_row(&cut);
                self.program.add_row(cut);
            }
        }
        self.program.rows.len() > before
    }
}

impl Propagator for Relaxation {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        let subscription = |column: &Column| match *column {
            Column::Value(var) => Some((var, Events::BOUNDS)),
            Column::Holds(atom) => Some((atom.var, Events::ANY)),
            Column::Choice => None,
        };
        let mut subscriptions: Vec<_> = self.program.columns.iter().filter_map(subscription).collect();
        subscriptions.dedup();
        subscriptions
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        self.point.borrow_mut().values.clear();
        self.credit = (self.credit + CALL_CREDIT).min(FIRST_CREDIT);
        if self.credit < 0 {
            return Ok(());
        }
        self.read_bounds(store);
        let status = store.kernels.run(|| self.solve(store.memory.level() == 0));
        let sum = match &status {
            Status::Infeasible(multipliers) => Some(Combination::new(&self.program, multipliers, false)),
            _ => self.program.cost.as_ref().map(|_| Combination::new(&self.program, &self.simplex.duals(), true)),
        };
        let (outcome, narrowed) =
            sum.as_ref().map_or((Ok(()), 0), |sum| sum.propagate(&self.program, &self.bounds, store));

        let work = std::mem::take(&mut self.simplex.work) + sum.map_or(0, |sum| sum.work);
        store.work += work;
        self.usual_work += (work.min(NODE_WORK) as f64 - self.usual_work) / 32.0;
        let earned = if outcome.is_err() { RUNS_PER_CONFLICT } else { narrowed.min(1) as f64 };
        self.credit += (earned * self.usual_work) as i64 - work as i64;
        let mut point = self.point.borrow_mut();
        point.is_useful = self.credit > FIRST_CREDIT / 10;
        if matches!(status, Status::Optimal) {
            point.values.extend(&self.simplex.values[..self.bounds.len()]);
        }
        outcome
    }

    fn priority(&self) -> Priority {
        Priority::Dear
    }

    /// What reduced costs remove, the optimal point does not use.
    fn is_idempotent(&self) -> bool {
        true
    }
}
