//! The numbers that steer the search, each with what it trades off.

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
/// Above this glue, a clause on most of the decisions is little more than what tree search knows.
pub const TIGHT_GLUE: f64 = 12.0;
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
/// A specialised engine wins within about this work, or seldom.
pub const SPECIALIST_TRIAL: Work = 200 * TURN;

// Arms: the walks, moves and neighbourhoods within an engine

/// What an arm keeps of its gains at each use: older lessons, or newer ones.
pub const ARM_MEMORY: f64 = 0.97;

// Threads

/// The work between two messages, and the rounds that one takes: fresher news, or less waiting.
pub const ROUND: Work = 5 * TURN;
pub const LAG: u64 = 6;
/// A thread duplicates an engine of its partner when that has so many times its tickets. Lower duplicates sooner.
pub const IMBALANCE: f64 = 1.3;
/// The tickets of the first turns say little, so a duplicate starts only if it is still wanted after this.
pub const DUPLICATE_DELAY: Work = 4 * TURN;
/// How long a unit of work takes in propagators, beside one elsewhere. Threads wait as far as this is wrong.
pub const PROPAGATING_PACE: f64 = 1.6;

// Clauses that engines and threads exchange

/// The most atoms in a clause for other engines. Longer ones seldom help them, and slow them down.
pub const MAX_SHARED_LENGTH: usize = 2;
/// The greatest glue and length of a lemma for the same engine on another thread: more help, or more to propagate.
pub const MAX_LEMMA_GLUE: u16 = 6;
pub const MAX_LEMMA_LENGTH: usize = 40;

// Start-up, in work for each variable and constraint of the model. Less helps the instances that need the engine, and
// makes the others pay for building it.

pub const LEARNING_START_UP: Work = 1000;
pub const SAT_START_UP: Work = 2000;
pub const SINGLETON_START_UP: Work = 2000;
pub const NEIGHBOURHOOD_START_UP: Work = 1500;
/// Of an engine that is often the first to find a good solution.
pub const EARLY_START_UP: Work = 300;
/// Of an engine that seldom wins an easy instance.
pub const LATE_START_UP: Work = 3000;
/// Local search gets one turn for so many soft constraints before a proof starts, which needs a good assignment.
pub const CONSTRAINTS_PER_OPENING_TURN: usize = 1000;
