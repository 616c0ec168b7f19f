//! Propagators, one to a file, and the network that runs them to a fixpoint.

mod addition;
mod arcs;
mod clauses;
mod compact_table;
mod conflict_table;
mod creep;
mod exact;
mod function;
mod guarded;
mod linear;
mod live_rows;
mod long_sum;
mod member;
mod network;
mod propagation;
mod reached;
mod scan;
mod short_table;
mod some_differ;
mod throttled;

use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Events, Outcome, Store};
pub use network::{Culprit, Network};
pub use propagation::Propagation;

use crate::model::{Atom, Guarded, Rule};
use crate::problem::Sense;

pub trait Propagator {
    /// The changes after which it may have something to do.
    fn subscriptions(&self) -> Vec<(Var, Events)>;

    /// Whether it is to hear of each such change through [`Propagator::advise`].
    fn is_advised(&self) -> bool {
        false
    }

    /// Takes note of a change, and says whether it has to run.
    fn advise(&mut self, _var: Var, _store: &mut Store) -> bool {
        true
    }

    /// Removes values that are in no solution of its rule. It must fail if its variables are all fixed
    /// and violate the rule.
    fn propagate(&mut self, store: &mut Store) -> Outcome;

    /// Adds atoms that were true in `past` and imply `atom`, or with `None` a failure. The domains of
    /// `past` may be smaller than those that `propagate` saw. It is not asked about changes that it gave
    /// a reason for by [`Store::because`].
    ///
    /// By default the reason is all that was known of its variables.
    fn explain(&mut self, past: &dyn Past, store: &Store, _atom: Option<Atom>, reason: &mut Vec<Atom>) {
        self.subscriptions().into_iter().for_each(|(var, _)| describe(past, store, var, reason));
    }

    /// The work of one explanation, beyond that of its atoms.
    fn explanation_work(&self) -> u64 {
        0
    }

    fn priority(&self) -> Priority {
        Priority::Middling
    }

    /// Whether a second run straight after the first would change nothing.
    fn is_idempotent(&self) -> bool {
        false
    }
}

/// Cheaper propagators reach their fixpoint before a dearer one runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Priority {
    Cheap,
    Middling,
    Dear,
}

/// The domains at an earlier moment of the learning engine's search.
pub trait Past {
    fn min(&self, var: Var) -> Value;
    fn max(&self, var: Var) -> Value;
    /// Whether a listed variable still had this index.
    fn had(&self, var: Var, index: usize) -> bool;
    /// The index that a listed variable was fixed to.
    fn fixed_index(&self, var: Var) -> Option<usize>;
}

/// Adds atoms that state the variable's whole domain in `past`.
pub fn describe(past: &dyn Past, store: &Store, var: Var, reason: &mut Vec<Atom>) {
    if !store.is_listed(var) {
        reason.extend([var.at_least(past.min(var)), var.at_most(past.max(var))]);
    } else if let Some(index) = past.fixed_index(var) {
        reason.push(var.equal(store.value(var, index)));
    } else {
        let values = store.universe(var).values().iter().enumerate();
        reason.extend(values.filter(|&(index, _)| !past.had(var, index)).map(|(_, &value)| var.unequal(value)));
    }
}

/// The reason for a change that follows from the domains of the other variables alone.
fn describe_others(scope: &[Var], past: &dyn Past, store: &Store, atom: Option<Atom>, reason: &mut Vec<Atom>) {
    scope
        .iter()
        .filter(|&&var| atom.is_none_or(|it| it.var != var))
        .for_each(|&var| describe(past, store, var, reason));
}

/// Takes from each end of a variable the longest run of values that is `refuted`, found by bisection.
fn shave(store: &mut Store, var: Var, mut refuted: impl FnMut(&mut Store, (Value, Value)) -> bool) -> Outcome {
    for is_low_end in [true, false] {
        let (min, max) = (store.min(var), store.max(var));
        let run = |count: Value| if is_low_end { (min, min + count - 1) } else { (max - count + 1, max) };
        let (mut gone, mut open) = (0, max - min + 2);
        while open - gone > 1 {
            let count = if gone == 0 { 1 } else { gone + (open - gone) / 2 };
            *if refuted(store, run(count)) { &mut gone } else { &mut open } = count;
        }
        if is_low_end { store.set_min(var, min + gone) } else { store.set_max(var, max - gone) }?;
    }
    Ok(())
}

pub fn on_each(vars: impl IntoIterator<Item = Var>, events: Events) -> Vec<(Var, Events)> {
    vars.into_iter().map(|var| (var, events)).collect()
}

/// A propagator that only adds to what others enforce.
pub fn redundant<'a>(propagator: impl Propagator + 'a, is_throttled: bool) -> Box<dyn Propagator + 'a> {
    if is_throttled { Box::new(throttled::Throttled::redundant(propagator)) } else { Box::new(propagator) }
}

/// The propagators of a rule.
pub fn for_rule<'a>(
    Guarded { guard, rule }: &Guarded<'a>,
    is_throttled: bool,
    store: &mut Store,
) -> Vec<Box<dyn Propagator + 'a>> {
    let inner: Box<dyn Propagator + 'a> = match rule {
        Rule::Linear(sum) if sum.sense == Sense::Unequal => {
            return vec![Box::new(linear::Unequal { sum: sum.clone(), guard: *guard })];
        }
        Rule::Linear(sum) if sum.terms.len() >= long_sum::MIN_TERMS => {
            let long = |sum| Box::new(long_sum::LongSum::new(sum, *guard, store)) as _;
            return sum.inequalities().into_iter().map(long).collect();
        }
        Rule::Linear(sum) => {
            return sum.inequalities().into_iter().map(|sum| Box::new(linear::AtMost::new(sum, *guard)) as _).collect();
        }
        Rule::Global { vars, global, .. } => {
            let propagators = global.propagators(vars, store, is_throttled).into_iter();
            return propagators.map(|propagator| guarded::under(*guard, propagator)).collect();
        }
        &Rule::Addition { scope, constant } => Box::new(addition::Addition::new(scope, constant, store)),
        Rule::Table { scope, masks } if masks.supports && !is_throttled => {
            Box::new(compact_table::CompactTable::new(scope, masks, store))
        }
        Rule::Table { scope, masks } if masks.supports => {
            let table = compact_table::CompactTable::new(scope, masks, store);
            Box::new(throttled::Throttled::table(table, scope, masks, store))
        }
        Rule::Table { scope, masks } => Box::new(conflict_table::ConflictTable::new(scope, masks, store)),
        Rule::Extension(constraint) => Box::new(scan::Scan::new(constraint, store)),
        Rule::SomeDiffer(pairs) => Box::new(some_differ::SomeDiffer { pairs: pairs.clone() }),
        Rule::ShortTable { scope, masks } => Box::new(short_table::ShortTable::new(scope, masks, store)),
        &Rule::Function { op, ref operands, result } => {
            Box::new(function::Function { op, operands: operands.clone(), result })
        }
        &Rule::Reached { ref operands, result, is_maximum } => {
            Box::new(reached::Reached { operands: operands.clone(), result, is_maximum })
        }
        Rule::Exact { scope, code } => Box::new(exact::Exact { scope: scope.clone(), code: code.clone() }),
        Rule::Together(rules) => Box::new(creep::Creep::new(rules.clone(), rule.scope())),
        &Rule::Member(var) => Box::new(member::Member(var)),
    };
    vec![guarded::under(*guard, inner)]
}
