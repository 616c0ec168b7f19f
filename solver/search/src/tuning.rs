//! The numbers that steer the search, each with what it trades off.

use std::ops::{Range, RangeInclusive};

use arcwise_state::domain::Value;

use crate::Work;

// Turns

/// The work of one turn, about a millisecond. Shorter turns start engines sooner, and cost cache misses.
pub const TURN: Work = 1_000_000;
/// A turn counts as at least this much work, so that an engine with nothing to do cannot hold the others up.
pub const LEAST_TURN: Work = TURN / 16;

// Tickets. An engine's part of the time is its tickets over those of all engines.

/// It is likely to settle everything. More ends such runs sooner, and makes a false hope cost more.
pub const DOMINANT: f64 = 12.0;
/// It has the moves for the structure of the problem, and is gaining. More gives better solutions, and later proofs.
pub const STRUCTURED: f64 = 40.0;
/// It is gaining now.
pub const STRONG: f64 = 4.0;
/// Nothing speaks for it or against it.
pub const PLAIN: f64 = 1.0;
/// It has stalled, but may yet gain.
pub const MODEST: f64 = 0.3;
/// It is getting nowhere. This is never nothing, so that a wrong guess only costs time.
pub const SLIGHT: f64 = 0.05;
/// What is left of the tickets for each sign against an engine. Less trusts the signs more.
pub const SETBACK: f64 = 0.25;

// Gains

/// An engine starts as if it had been gaining for so long. Longer spares slow starters, and delays the verdict.
pub const TRIAL: Work = 20 * TURN;
/// A gain counts for half after so much more work: a steadier rate, or a fresher one.
pub const RATE_MEMORY: f64 = 30.0 * TURN as f64;
/// Once a run is so many times as long as its best solution took, only a proof may be left to find.
pub const STALE: Work = 4;

// Prospects

/// A tree whose forecast is below this, or below twice the work so far, is worth betting on.
pub const NEAR_FORECAST: f64 = 4e8;
/// Learning with this glue gets plain tickets, with propagators and without. Higher favours it over tree search.
pub const PLAIN_GLUE: f64 = 20.0;
pub const PLAIN_CLAUSAL_GLUE: f64 = 40.0;
/// The conflicts before glue says anything. Fewer judge sooner, and by the untypical first dives.
pub const TRIAL_CONFLICTS: u64 = 300;
/// Above this part of that glue, a clause on one in so many of the decisions is little more than what tree search knows.
pub const TIGHT_GLUE: f64 = 0.3;
pub const LEVELS_PER_GLUE: f64 = 3.0;
/// Learning whose conflicts lie below this level may well finish its proof.
pub const SHALLOW_LEVEL: f64 = 28.0;
/// With more work than this to a conflict, an encoding is too large to learn much in a run.
pub const SLOW_CONFLICT: Work = 400_000;
/// A walk that violates no more constraints is about to find a solution, or at least is near one.
pub const ALMOST_SOLVED: u64 = 2;
pub const NEARLY_SOLVED: u64 = 6;
/// Branch and bound is not judged before this work, since its bound moves late.
pub const BRANCHING_TRIAL: Work = 2048 * TURN;
/// Best-first search closes most of its gap in its last dives, so one part in so many of the best cost is promising.
pub const PROMISING_PART: Value = 3;
/// Cores whose bound trails another's after this work will not catch up.
pub const CORE_TRIAL: Work = 32 * TURN;
/// A proof by cores is in reach if so many times the gains of the last three quarters of their work would finish it.
pub const GAINS_IN_REACH: Value = 2;
/// Soft constraints look satisfiable while at most one in so many is violated, or a few.
pub const CONSTRAINTS_PER_NEAR_MISS: usize = 50;
pub const FEW_VIOLATED: usize = 4;
/// Moves on a structure find a solution within this work, or seldom. More delays the others where it is a false lead.
pub const STRUCTURE_TRIAL: Work = 30 * TURN;
/// A specialised engine wins within about this work, or seldom.
pub const SPECIALIST_TRIAL: Work = 200 * TURN;

// Arms: the walks, moves and neighbourhoods within an engine

/// What an arm keeps of its gains at each use: older lessons, or newer ones.
pub const ARM_MEMORY: f64 = 0.97;
/// What all keep of their work at each use of any: truer proportions, or a quicker turn for one that starts to gain.
pub const ARM_WORK_MEMORY: f64 = 0.998;
/// Every arm gets one part in so many of what all have gained: little waste, or quick notice of a change.
pub const ARM_EXPLORATION: f64 = 32.0;

/// The tickets of a kind of neighbourhood without gains. One that keeps only the orders of tasks is likelier to gain.
pub const NEIGHBOURHOOD_TICKETS: [f64; 2] = [0.2, 0.6];

// Tree search

/// The conflicts of the first run, and the percentage by which each run may have more than the last. Longer runs refute
/// sooner, and shorter ones leave a bad first decision sooner.
pub const FIRST_CUTOFF: u64 = 10;
pub const CUTOFF_GROWTH: u64 = 12;
/// A run that has refuted this fraction of the search space goes on past its cutoff, up to so many times it: a proof
/// finished, or time lost on a wrong estimate.
pub const PROMISING_FRACTION: f64 = 0.1;
pub const MAX_OVERTIME: u64 = 16;

// Clause learning

/// The conflicts of the first mode. Each pair of modes is longer by as many: deeper searches, or an earlier change.
pub const MODE_CONFLICTS: u64 = 1000;
/// The conflicts before clauses are first forgotten, and how many more before each next time: more reuse, or faster
/// propagation.
pub const FIRST_REDUCTION: u64 = 1500;
pub const REDUCTION_GROWTH: u64 = 60;
/// The shortest run of the focused mode, and the unit of the stable one's: less work redone, or fresher decisions.
pub const MIN_FOCUSED_RUN: u64 = 10;
pub const STABLE_RESTART: u64 = 128;
/// What an activity keeps at each conflict in those modes: a steadier order, or one that follows the latest conflicts.
pub const ACTIVITY_KEPT: [f64; 2] = [0.93, 0.97];
/// The turns for which it aims well below the best cost: a leap, or time lost on a cost that cannot be had.
pub const AIM_PATIENCE: u64 = 3;

// Neighbourhoods

/// The part of the generators that one frees at first, and the factor by which that adapts: steadier, or sooner.
pub const FIRST_SIZE: f64 = 0.15;
pub const SIZE_CHANGE: f64 = 1.08;
/// A search that runs out of work shrinks it by so many such steps, as exhausted ones are much cheaper.
pub const SHRINKING_STEPS: usize = 2;
/// Its search has at least this much work, or so many times that of fixing the rest: deeper searches, or more of them.
pub const LEAST_EFFORT: Work = 400_000;
pub const EFFORT_PER_FIXING: Work = 3;
/// That effort doubles after so many without an improvement, up to so many times: a way out, or more waste.
pub const EFFORT_PATIENCE: u64 = 300;
pub const MAX_DOUBLINGS: u64 = 6;
/// After so many, every other one accepts a different solution of the same cost, which crosses plateaus and gains nothing.
pub const PLATEAU_PATIENCE: u64 = 20;
/// Finding generators takes at most one part in so many of the work: fresher ones, or more search.
pub const WORK_PER_ADOPTION: Work = 4;

// Local search

/// The work for which a walk runs at a time: an early turn for every walk, or fewer changes of cache.
pub const WALK_SLICE: Work = 1 << 18;
/// Reading a solution out evaluates the whole graph, and so many times that work lies between two readings: more search,
/// or earlier news.
pub const WORK_PER_READING: Work = 8;
/// On the grid a slice grows to one part in so many of the work so far, as each walk has scores to bring into the cache.
pub const GRID_SLICE_PARTS: Work = 64;
/// The focused walk's tickets where most tables are unlike any other, which leaves no structure for weights to learn.
pub const FOCUSED_ON_IRREGULAR: f64 = 12.0;
/// Annealing's tickets for Max-CSP on the grid. It wins where much is violated, and weighting where little is.
pub const ANNEALING_ON_GRID: f64 = 3.0;
/// With a wider domain, or more tuples to write, the graph runs beside the grid. Higher spares the graph's start-up, and
/// forgoes its jumps and its early answers.
pub const GRID_DOMAIN: u64 = 64;
pub const GRID_TUPLES: u64 = 1 << 25;

// Local search on schedules

/// A walk's own tickets, beside the one for each recent gain: a fair trial for each, or more for the one that gains.
pub const SCHEDULE_WALK_TICKETS: f64 = 0.25;
/// A turn lasts so many times as long as reading out a solution: more search on a large problem, or earlier news.
pub const WORK_PER_SCHEDULE_REPORT: Work = 4;
/// The steps for which an order of two tasks, or a machine that a task has left, is tabu: fewer cycles, or more moves.
pub const ORDER_TENURE: Range<usize> = 4..10;
pub const MACHINE_TENURE: Range<usize> = 6..22;
/// A run of tabu search draws from these what a move is charged for each unit by which it lengthens its task. More
/// suits a shop whose machines are all busy, and less one whose jobs are long.
pub const LENGTH_CHARGES: [f64; 4] = [0.0, 0.25, 0.5, 1.0];
/// A run ends after so many steps without a better schedule: deeper searches, or more recombination.
pub const TABU_PATIENCE: usize = 4000;
/// The first and the greatest number of schedules that are relinked: early convergence, or a better end.
pub const RELINKED_SCHEDULES: [usize; 2] = [4, 32];
/// They make way for twice as many after so many runs each without a gain: a fuller use of them, or an earlier escape.
pub const RELINKING_PATIENCE: usize = 4;
/// A new one starts from the best with each task put off by up to this part of the makespan: variety, or quality.
pub const RELINKING_BLUR: f64 = 0.3;
/// The part of the way from one to another at which a run starts. Nearer, it falls back to the first.
pub const RELINKING_PART: Range<f64> = 0.3..0.5;
/// Two of them compete if at most one in so many tasks differs. Fewer keeps more variety, and fewer good schedules.
pub const TASKS_PER_DIFFERENCE: usize = 50;
/// The moves for each task in the first cooling of a shop. Each later one has twice as many, to suit any time limit.
pub const FIRST_COOLING_MOVES: u64 = 50;
/// A cooling starts and ends at these parts of the mean rise of a move for the worse: a wider search, or a deeper one.
pub const SHOP_TEMPERATURES: [f64; 2] = [0.1, 0.01];
/// One move in so many is off the critical paths: notice of costs that they do not show, or less waste.
pub const BLIND_MOVE_ODDS: usize = 8;
/// The first population of priority lists holds about so many tasks in all, in so many lists: a better end, or an
/// earlier gain.
pub const FIRST_POPULATION_TASKS: usize = 8000;
pub const FIRST_POPULATION: RangeInclusive<usize> = 4..=64;
/// Two lists compete if their starts differ by at most this part of the makespan on average: variety, or quality.
pub const CROWDING_DISTANCE: f64 = 0.04;

// Threads

/// The work between two messages, and the rounds that one takes: fresher news, or less waiting.
pub const ROUND: Work = 5 * TURN;
pub const LAG: u64 = 6;
/// A thread duplicates an engine of its partner when that has so many times its tickets. Lower duplicates sooner.
pub const IMBALANCE: f64 = 1.3;
/// The tickets of the first turns say little, so a duplicate starts only if it is still wanted after this.
pub const DUPLICATE_DELAY: Work = 4 * TURN;
/// Two trees split their space while the forecast is less than so many times a near one: a shared proof, or freer restarts.
pub const SPLITTING_REACH: f64 = 1000.0;
/// How long a unit of work takes in propagators, beside one elsewhere. Threads wait as far as this is wrong.
pub const PROPAGATING_PACE: f64 = 1.35;

// Clauses that engines and threads exchange

/// The most atoms in a clause for other engines. Longer ones seldom help them, and slow them down.
pub const MAX_SHARED_LENGTH: usize = 2;

// Start-up, in work for each variable and constraint of the model. Less helps the instances that need the engine, and
// makes the others pay for building it.

pub const LEARNING_START_UP: Work = 1000;
pub const GRAPH_START_UP: Work = 1000;
pub const SAT_START_UP: Work = 2000;
pub const SINGLETON_START_UP: Work = 2000;
pub const NEIGHBOURHOOD_START_UP: Work = 1500;
/// Of an engine that is often the first to find a good solution.
pub const EARLY_START_UP: Work = 300;
/// Of an engine that seldom wins an easy instance.
pub const LATE_START_UP: Work = 3000;
/// Local search gets one turn for so many soft constraints before a proof starts, which needs a good assignment.
pub const CONSTRAINTS_PER_OPENING_TURN: usize = 1000;
