//! The one policy that turns facts into turns: for engines, for threads, and for the walks and neighbourhoods within an
//! engine.
//!
//! It is stride scheduling (Waldspurger and Weihl, 1995). Each contender holds *tickets*, its *pass* advances by its
//! work over its tickets, and the least pass goes next. So time is divided in proportion to the tickets, and all that
//! is left to decide is how many each one deserves. The numbers are in [`tuning`](crate::tuning).

use arcwise_state::domain::Value;

use crate::tuning::*;
use crate::{Conflicts, Findings, Outlook, Reasoning, Work};

/// The position of the contender that goes next, given the pass of each. Of equals it is the first.
pub fn next(passes: impl Iterator<Item = (usize, f64)>) -> Option<usize> {
    passes.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(position, _)| position)
}

/// How fast the cost has been falling of late.
#[derive(Clone, Default)]
pub struct Rate {
    gain: f64,
    work: f64,
}

impl Rate {
    pub fn record(&mut self, gain: Value, work: Work) {
        let kept = RATE_MEMORY / (RATE_MEMORY + work as f64);
        (self.gain, self.work) = (kept * self.gain + gain as f64, kept * self.work + work as f64);
    }

    fn value(&self) -> f64 {
        self.gain / self.work.max(1.0)
    }
}

/// All that the policy knows of an engine.
#[derive(Default)]
pub struct Record {
    outlook: Option<Outlook>,
    work: Work,
    /// Its work when it last lowered the best cost or came nearer to a first solution, and when it last raised a bound.
    improved_at: Work,
    raised_at: Work,
    rate: Rate,
    /// The cost of the last solution that it found.
    own_cost: Option<Value>,
    /// Its own lower bound after 1, 2, 4, ... turns of work.
    bounds: Vec<Value>,
}

/// What one turn has changed.
pub struct Gains {
    /// The cost of a better solution, and by how much that is better than the one before, if there was one.
    pub solution: Option<(Value, Option<Value>)>,
    pub has_raised_bound: bool,
}

impl Record {
    pub fn note_turn(&mut self, work: Work, gains: Gains, outlook: Outlook) {
        self.work += work;
        self.rate.record(gains.solution.and_then(|(_, gain)| gain).unwrap_or(0), work);
        self.own_cost = gains.solution.map(|(cost, _)| cost).or(self.own_cost);
        let (is_nearer, has_raised_own_bound) = match (self.outlook.replace(outlook), outlook) {
            (Some(Outlook::Repairing { violated: old, .. }), Outlook::Repairing { violated, .. }) => {
                (violated < old, false)
            }
            (Some(Outlook::Bounding { bound: old }), Outlook::Bounding { bound }) => (false, bound > old),
            _ => (false, false),
        };
        if gains.solution.is_some() || is_nearer {
            self.improved_at = self.work;
        }
        if gains.has_raised_bound || has_raised_own_bound {
            self.raised_at = self.work;
        }
        if let Outlook::Bounding { bound } = outlook {
            self.bounds.resize(1 + (self.work / TURN).max(1).ilog2() as usize, bound);
        }
    }

    /// The tickets that the engine deserves now. `has_strong_sat` is whether a SAT solver has more than plain ones.
    pub fn tickets(&self, shared: &Findings, has_strong_sat: bool) -> f64 {
        let for_solutions = if shared.best.is_some() { self.for_improving(shared) } else { SLIGHT };
        match self.outlook.unwrap_or(Outlook::Preparing) {
            Outlook::Preparing => 2.0 * MODEST,
            Outlook::Improving => self.for_improving(shared),
            Outlook::Structured => self.for_structure(shared),
            Outlook::Repairing { violated, are_all_tables } => self.for_repairing(violated, are_all_tables, shared),
            Outlook::Exhausting { forecast } if shared.best.is_none() => for_tree(forecast, shared).max(PLAIN),
            Outlook::Exhausting { forecast } => for_tree(forecast, shared).max(for_solutions),
            Outlook::Learning(conflicts) => self.for_learning(conflicts, shared, has_strong_sat).max(for_solutions),
            Outlook::Relaxing { is_useful: false } => SLIGHT,
            Outlook::Relaxing { .. } => {
                let least = if shared.has_cost { PLAIN } else { MODEST };
                (STRONG * self.freshness(self.raised_at)).max(for_solutions).max(least)
            }
            Outlook::Bounding { bound } => self.for_bounding(bound, shared),
            Outlook::Branching { bound } => {
                let is_promising = bound >= shared.lower && PROMISING_PART.saturating_mul(bound) >= shared.upper;
                if self.work < BRANCHING_TRIAL || is_promising { STRONG } else { PLAIN }
            }
            Outlook::Satisfying { constraints } => {
                let near_miss = FEW_VIOLATED.max(constraints / CONSTRAINTS_PER_NEAR_MISS) as Value;
                if shared.upper <= near_miss { DOMINANT * STRONG } else { MODEST }
            }
            Outlook::Specialised => (DOMINANT * SPECIALIST_TRIAL as f64 / self.work as f64).clamp(MODEST, DOMINANT),
        }
    }

    pub fn is_sat(&self) -> bool {
        matches!(self.outlook, Some(Outlook::Learning(Conflicts { reasoning: Reasoning::Sat, .. })))
    }

    /// 1 just after a gain at this work, and falling with the part of the work that has been in vain since.
    fn freshness(&self, gained_at: Work) -> f64 {
        let fruitful = (gained_at + TRIAL) as f64 / (self.work + TRIAL) as f64;
        fruitful * fruitful
    }

    /// An engine that has just found a better solution is likely to find the next, unless the others gain faster.
    fn for_improving(&self, shared: &Findings) -> f64 {
        let is_outpaced = self.work >= TRIAL && self.rate.value() < shared.rate.value();
        let pace = if is_outpaced { (self.rate.value() / shared.rate.value()).max(SETBACK) } else { 1.0 };
        (STRONG * self.freshness(self.improved_at) * pace).max(MODEST)
    }

    /// Moves on a structure are far ahead of the general engines, and their gains come ever more seldom. So they keep
    /// most of the time while the best solution is theirs, unless they found it at the start of a long run.
    fn for_structure(&self, shared: &Findings) -> f64 {
        match self.own_cost {
            None if self.work < STRUCTURE_TRIAL => DOMINANT,
            // The structure may be only a small part of the problem.
            None => self.for_repairing(u64::MAX, false, shared),
            Some(cost) if cost == shared.upper => (STRUCTURED * self.freshness(self.improved_at).sqrt()).max(PLAIN),
            Some(_) => self.for_improving(shared).max(PLAIN),
        }
    }

    /// Local search mostly wins at once. Later it wins where it keeps coming close, above all on plain tables.
    fn for_repairing(&self, violated: u64, are_all_tables: bool, shared: &Findings) -> f64 {
        let least = if violated <= ALMOST_SOLVED && are_all_tables {
            PLAIN
        } else if violated <= NEARLY_SOLVED || shared.has_cost {
            MODEST
        } else {
            SLIGHT
        };
        (PLAIN * self.freshness(self.improved_at)).max(least)
    }

    /// Learning pays where its clauses span few levels, and do not take long to come by.
    fn for_learning(&self, conflicts: Conflicts, shared: &Findings, has_strong_sat: bool) -> f64 {
        let Conflicts { count, glue, level, reasoning } = conflicts;

        // 1. Judge the glue. Without propagators a conflict is cheap, so worse clauses are still worth having.
        let plain_glue = if reasoning == Reasoning::Propagators { PLAIN_GLUE } else { PLAIN_CLAUSAL_GLUE };
        let merit = if count == 0 { 1.0 } else { plain_glue / glue.max(1.0) };
        let mut tickets = if merit < 1.0 { merit * merit } else { merit.min(STRONG) };
        if count < TRIAL_CONFLICTS {
            tickets = tickets.max(MODEST);
        }
        if shared.best.is_some() && level < SHALLOW_LEVEL {
            tickets = tickets.max(PLAIN);
        }

        // 2. Take some away for each sign against it.
        let is_improving = shared.best.is_some() && shared.spent <= STALE * shared.improved_at;
        let signs_against = [
            // The SAT solver does the same better.
            reasoning == Reasoning::Clauses && has_strong_sat,
            glue > TIGHT_GLUE * plain_glue
                && LEVELS_PER_GLUE * glue > level
                && (reasoning == Reasoning::Sat || !shared.has_cost),
            self.work / count.max(TRIAL_CONFLICTS) > SLOW_CONFLICT && reasoning == Reasoning::Sat,
            // Others are finding the solutions, and no proof is near.
            is_improving && self.own_cost != Some(shared.upper) && level >= SHALLOW_LEVEL,
        ];
        signs_against.iter().fold(tickets, |left, &is_against| if is_against { left * SETBACK } else { left })
    }

    /// Such an engine pays while its bound leads, and most if it would soon meet the best cost at its pace.
    fn for_bounding(&self, bound: Value, shared: &Findings) -> f64 {
        let earlier = self.bounds[self.bounds.len().saturating_sub(3)];
        if bound < shared.lower {
            if self.work < CORE_TRIAL { MODEST } else { SLIGHT }
        } else if bound + GAINS_IN_REACH * (1 + bound - earlier) >= shared.upper {
            STRONG
        } else {
            (PLAIN * self.freshness(self.raised_at)).max(MODEST)
        }
    }
}

/// A tree's forecast, as a multiple of one that is worth betting on.
pub fn distance(forecast: f64, shared: &Findings) -> f64 {
    forecast / NEAR_FORECAST.max(2.0 * shared.spent as f64)
}

fn for_tree(forecast: f64, shared: &Findings) -> f64 {
    (DOMINANT / distance(forecast, shared)).min(DOMINANT)
}

/// The tickets of an engine on a problem that other engines are made for.
pub fn for_outsider(tickets: f64) -> f64 {
    tickets * SETBACK * SETBACK
}

/// The place in the line-up, and the tickets, of each engine of one thread.
pub type Holdings = Vec<(usize, f64)>;

/// Of a pair of threads, the one with less to do takes over some tickets of the other's most promising engine, for a
/// duplicate of it. They are as many as leave both threads with the same.
pub fn duplicate(own: &[(usize, f64)], partner: &[(usize, f64)]) -> Option<(usize, f64)> {
    let [own_total, partner_total] = [own, partner].map(|holdings| holdings.iter().map(|it| it.1).sum::<f64>());
    let &(place, tickets) = partner.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    (partner_total > IMBALANCE * own_total).then_some((place, (partner_total - own_total).min(tickets) / 2.0))
}

/// Divides an engine's work among its arms: walks, kinds of move or kinds of neighbourhood. Each has some tickets of its
/// own, and one more for each recent gain. Gains come in bursts, so a pass is an arm's recent work over its present
/// tickets, and follows them at once.
pub struct Arms(Vec<Arm>);

struct Arm {
    tickets: f64,
    gains: f64,
    work: f64,
}

impl Arms {
    pub fn new(tickets: impl IntoIterator<Item = f64>) -> Arms {
        Arms(tickets.into_iter().map(|tickets| Arm { tickets, gains: 0.0, work: 0.0 }).collect())
    }

    /// `None` if there is no arm.
    pub fn next(&self) -> Option<usize> {
        let floor = self.0.iter().map(|arm| arm.gains).sum::<f64>() / ARM_EXPLORATION;
        next(self.0.iter().map(|arm| arm.work / (arm.tickets + arm.gains + floor)).enumerate())
    }

    pub fn note_use(&mut self, arm: usize, gains: u32, work: Work) {
        self.0.iter_mut().for_each(|arm| arm.work *= ARM_WORK_MEMORY);
        let arm = &mut self.0[arm];
        arm.gains = ARM_MEMORY * arm.gains + f64::from(gains);
        arm.work += work.max(1) as f64;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// After a long run in which each turn had this outlook, and those before `stalled` a better solution.
    fn record(stalled: u64, outlook: impl Fn(u64) -> Outlook) -> Record {
        let mut record = Record::default();
        for turn in 1..=BRANCHING_TRIAL / TURN {
            let gains = Gains { solution: (turn < stalled).then_some((0, Some(1))), has_raised_bound: false };
            record.note_turn(TURN, gains, outlook(turn));
        }
        record
    }

    fn tickets(record: &Record, lower: Value, upper: Value) -> f64 {
        record.tickets(&Findings { best: Some(Vec::new()), ..Findings::between((lower, upper)) }, false)
    }

    #[test]
    fn a_bound_that_trails_or_is_far_from_the_best_cost_gets_fewer_turns() {
        let bound = |turn: u64| Value::from(turn.ilog2());
        let cores = record(0, |turn| Outlook::Bounding { bound: bound(turn) });
        for record in [cores, record(0, |turn| Outlook::Branching { bound: bound(turn) })] {
            assert!(tickets(&record, 11, 500) < tickets(&record, 11, 14));
            assert!(tickets(&record, 12, 14) < tickets(&record, 11, 14));
        }
    }

    #[test]
    fn an_improver_yields_once_it_stalls_but_never_starves() {
        let [stalled, gaining] = [10, u64::MAX].map(|stalled| tickets(&record(stalled, |_| Outlook::Improving), 0, 9));
        assert!(0.0 < stalled && 4.0 * stalled < gaining);
    }

    #[test]
    fn arms_get_work_by_their_tickets_until_one_gains() {
        let uses = |gainer: Option<usize>| {
            let (mut arms, mut uses) = (Arms::new([1.0, 3.0]), [0; 2]);
            for _ in 0..400 {
                let arm = arms.next().unwrap();
                arms.note_use(arm, u32::from(gainer == Some(arm)), 300);
                uses[arm] += 1;
            }
            uses
        };
        assert!((95..105).contains(&uses(None)[0]));
        assert!(uses(Some(0))[0] > 300);
    }
}
