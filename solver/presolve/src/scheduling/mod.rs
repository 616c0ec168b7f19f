//! Finds the scheduling problem within a problem, however the model spells it.
//!
//! 1. `clauses` reads each constraint as clauses of linear atoms, and `orders` resolves away the Booleans that only
//!    say which of two tasks goes first.
//! 2. `times` finds the variables that are points in time, and ties those of one task together.
//! 3. `choices` gives the other variables to their tasks, and `options` lists the values that they can take together.
//! 4. `modes` works out what each option means for its task, and `pairs` what it means for two tasks.
//! 5. `resources` makes machines and cumulative resources of the globals, and `cliques` of pairwise disjunctions.
//!
//! The result leaves out what it does not understand, so each schedule must be checked against the problem itself. A
//! step may also make it stricter than the problem, and must then say so, because `bound` reasons on it.

mod bound;
mod choices;
mod clauses;
mod cliques;
mod globals;
mod modes;
mod options;
mod orders;
mod pairs;
mod precedences;
mod resources;
mod times;

use arcwise_model::problem::Problem;
use arcwise_state::domain::{Domain, Value, Var};
use clauses::Reader;
use orders::Orders;
use times::Times;

use crate::partition::Partition;

/// A point in time, or a length.
pub type Time = Value;

/// No start, length, lag or height has a greater magnitude, so a sum along any path of tasks fits in 64 bits.
pub const MAX_TIME: Time = 1 << 38;
const MAX_TASKS: usize = 1 << 19;

/// Tasks with modes, precedences between them, and the resources that they need.
pub struct Scheduling {
    /// Every precedence leads to a later one of these.
    pub tasks: Vec<Task>,
    pub choices: Vec<Choice>,
    pub precedences: Vec<Precedence>,
    pub machines: Vec<Machine>,
    /// One for each cumulative resource.
    pub capacities: Vec<Value>,
    /// The cost is this, the weighted starts and the options' costs, if it has no other terms.
    pub constant: Value,
    /// The steps that finding all this took, each of a nanosecond or so.
    pub work: u64,
    /// Whether every solution of the problem is one of its schedules.
    is_relaxation: bool,
    orders: Orders,
}

/// Points in time that move together. A makespan or a tardiness is a task that needs no resource.
#[derive(Default)]
pub struct Task {
    pub times: Vec<Var>,
    pub choice: usize,
    /// One for each option of its choice.
    pub modes: Vec<Mode>,
    /// What starting one unit later costs.
    pub weight: Value,
    /// Whether a constraint such as `z = max(...)` computes its only time from other variables.
    pub is_computed: bool,
}

/// What an option means for one task.
pub struct Mode {
    /// How long after the start each of the task's times lies.
    pub offsets: Vec<Time>,
    /// The starts that are allowed. An option that leaves none is impossible.
    pub starts: Domain,
    pub machines: Vec<Usage>,
    pub resources: Vec<Usage>,
}

/// A stretch of a task during which it holds a machine, or a part of a cumulative resource.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Usage {
    pub resource: usize,
    /// Its number among the usages of that resource.
    pub slot: usize,
    pub offset: Time,
    pub length: Time,
    pub height: Value,
}

/// Variables that are chosen together, such as a machine, a length and presences.
#[derive(Default)]
pub struct Choice {
    pub variables: Vec<Var>,
    /// Each has a value for every variable. There is one at least.
    pub options: Vec<Vec<Value>>,
    pub costs: Vec<Value>,
    pub tasks: Vec<usize>,
}

/// One task starts at least a lag after another starts.
pub struct Precedence {
    pub from: usize,
    pub to: usize,
    lags: Vec<Time>,
    /// How far apart the lags for consecutive options of `from` and of `to` lie; 0 where the option does not matter.
    strides: [usize; 2],
}

/// A resource that serves one task at a time.
#[derive(Default)]
pub struct Machine {
    pub slots: usize,
    /// A square matrix, or nothing if there are no set-up times.
    set_ups: Vec<Time>,
}

impl Precedence {
    /// The lag under options that switch the precedence off. It is so low that it never binds.
    pub const OFF: Time = -4 * MAX_TIME;

    /// The lag under these options of the two tasks.
    #[inline]
    pub fn lag(&self, from: usize, to: usize) -> Time {
        self.lags[from * self.strides[0] + to * self.strides[1]]
    }

    pub fn least_lag(&self) -> Time {
        self.lags.iter().copied().min().unwrap_or(Self::OFF)
    }

    /// The least lag under one option of the earlier task.
    fn least_lag_from(&self, option: usize) -> Time {
        self.lags[option * self.strides[0]..][..self.strides[0]].iter().copied().min().unwrap_or(Self::OFF)
    }
}

impl Machine {
    /// The idle time that the machine needs between the usages in these slots.
    #[inline]
    pub fn set_up(&self, before: usize, after: usize) -> Time {
        if self.set_ups.is_empty() { 0 } else { self.set_ups[before * self.slots + after] }
    }

    pub fn longest_set_up(&self) -> Time {
        self.set_ups.iter().copied().max().unwrap_or(0)
    }
}

impl Mode {
    pub fn is_possible(&self) -> bool {
        self.starts.size() > 0
    }

    /// The time from the start until it has released every resource.
    pub fn length(&self) -> Time {
        self.machines.iter().chain(&self.resources).map(|usage| usage.offset + usage.length).max().unwrap_or(0)
    }
}

impl Scheduling {
    /// `None` if no tasks compete for a resource.
    pub fn find(problem: &Problem) -> Option<Scheduling> {
        // 1. Read the constraints, unless a glance shows that none can be a resource.
        let cumulatives = globals::cumulatives(problem);
        if cumulatives.is_empty() && !clauses::may_have_disjunctions(problem) {
            return None;
        }
        let mut clauses = Reader::default().read(problem);
        let orders = Orders::eliminate(problem, &cumulatives, &mut clauses);

        // 2. Find the tasks, and the options of each.
        let mut times = Times::find(problem, &cumulatives, &clauses.list)?;
        let tasks = std::mem::take(&mut times.tasks);
        (tasks.len() <= MAX_TASKS).then_some(())?;
        let (choices, precedences, machines, capacities) = Default::default();
        let (constant, work) = (problem.cost.constant, clauses.work);
        // Times further out are cut off. Within these limits, any offset between two of them is small enough too.
        let is_near = |&var: &Var| problem.domain(var).max().max(-problem.domain(var).min()) <= MAX_TIME / 4;
        let is_relaxation = tasks.iter().flat_map(|task| &task.times).all(is_near);
        let mut found =
            Scheduling { tasks, choices, precedences, machines, capacities, constant, work, is_relaxation, orders };
        let places = found.add_choices(problem, &cumulatives, &clauses.list, times)?;
        found.add_modes(problem, &clauses.list, &places)?;
        found.add_costs(problem, &places);

        // 3. Find what binds them to each other.
        let (lags, conflicts) = found.read_pairs(&clauses.list, &places)?;
        let order = found.add_precedences(lags);
        found.add_resources(&cumulatives, &places)?;
        found.add_conflicts(conflicts, &order)?;
        found.drop_implied_resources();
        found.turn_fixed_tasks_into_breaks();
        found.renumber(&order);
        let has_resources = !found.machines.is_empty() || !found.capacities.is_empty();
        (has_resources && found.has_options()).then_some(found)
    }

    /// The variables to which a schedule gives values. The others follow from them, or have nothing to do with it.
    pub fn variables(&self) -> Vec<Var> {
        let times = self.tasks.iter().filter(|task| !task.is_computed).flat_map(|task| &task.times);
        let chosen = self.choices.iter().flat_map(|choice| &choice.variables);
        times.chain(chosen).copied().chain(self.orders.variables()).collect()
    }

    /// Writes a start for each task and an option for each choice into the values of the problem's variables.
    /// A task that starts when it may not gets values outside the domains.
    pub fn write(&self, starts: &[Time], options: &[usize], values: &mut [Value]) {
        for (task, start) in self.tasks.iter().zip(starts) {
            for (var, offset) in task.times.iter().zip(&task.modes[options[task.choice]].offsets) {
                values[var.position()] = start + offset;
            }
        }
        for (choice, &option) in self.choices.iter().zip(options) {
            for (var, &value) in choice.variables.iter().zip(&choice.options[option]) {
                values[var.position()] = value;
            }
        }
        self.orders.restore(values);
    }

    /// The starts and options that come nearest to a solution of the problem.
    pub fn read(&self, values: &[Value]) -> (Vec<Time>, Vec<usize>) {
        let nearest = |(index, choice): (usize, &Choice)| {
            let distance = |&at: &usize| {
                let pairs = choice.variables.iter().zip(&choice.options[at]);
                pairs.filter(|&(var, &value)| values[var.position()] != value).count()
            };
            self.possible_options(index).min_by_key(distance).unwrap_or(0)
        };
        let options: Vec<usize> = self.choices.iter().enumerate().map(nearest).collect();
        let start = |task: &Task| {
            let mode = &task.modes[options[task.choice]];
            let stated = task.times.first().map(|var| values[var.position()] - mode.offsets[0]);
            stated.unwrap_or(0).clamp(mode.starts.min(), mode.starts.max())
        };
        (self.tasks.iter().map(start).collect(), options)
    }
}
