//! Runs a propagator the less often, the less it finds (after Stergiou, ECAI 2008). Search then sees a
//! few more nodes, each much sooner.

use arcwise_state::domain::Var;
use arcwise_state::store::{Cell, Events, Outcome, Store};

use super::{Past, Priority, Propagator};
use crate::model::{Atom, Masks};

/// How many fruitless runs a conflict makes up for, and a removal.
const CONFLICT_CREDIT: u16 = 64;
const REMOVAL_CREDIT: u16 = 8;
/// So many fruitless runs earn one skipped call between runs, up to a limit.
const DEBT_PER_SKIP: u16 = 16;
const MAX_DEBT: u16 = 32 * DEBT_PER_SKIP;

/// Calls that are alike in how likely they are to find something.
const CLASSES: usize = 8;

pub struct Throttled<P> {
    inner: P,
    /// Without this the propagator is redundant, and any call may be skipped.
    table: Option<Table>,
    accounts: [Account; CLASSES],
}

/// A table's calls are classed by the supports that a value would have if its rows were random.
struct Table {
    scope: Box<[Var]>,
    density: f32,
    /// How many variables were fixed at the last run.
    fixed: Cell,
}

#[derive(Clone, Copy, Default)]
struct Account {
    debt: u16,
    to_skip: u16,
}

impl<P> Throttled<P> {
    /// For a propagator whose rule follows from others.
    pub fn redundant(inner: P) -> Self {
        Throttled { inner, table: None, accounts: Default::default() }
    }

    /// For a table of supports. It always runs when another variable was fixed.
    pub fn table(inner: P, scope: &[Var], masks: &Masks, store: &mut Store) -> Self {
        let density = scope.iter().fold(masks.rows as f32, |rows, &var| rows / store.universe(var).size() as f32);
        let table = Table { scope: scope.into(), density, fixed: store.memory.allocate([0]) };
        Throttled { inner, table: Some(table), accounts: Default::default() }
    }
}

impl Table {
    /// `None` if the call must not be skipped.
    #[inline(always)]
    fn class(&self, store: &mut Store) -> Option<usize> {
        let (mut rows, mut largest, mut fixed) = (self.density, 1, 0);
        for &var in &self.scope {
            let size = store.size(var) as i32;
            (rows, largest, fixed) = (rows * size as f32, largest.max(size), fixed + u64::from(size == 1));
        }
        if fixed != store.memory.get(self.fixed) {
            store.memory.set(self.fixed, fixed);
            return None;
        }
        let supports = (rows / largest as f32) as u32;
        (supports >= 2).then(|| (supports.ilog2() as usize).min(CLASSES) - 1)
    }
}

impl<P: Propagator> Propagator for Throttled<P> {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        self.inner.subscriptions()
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        let class = self.table.as_ref().map_or(Some(0), |table| {
            store.kernels.run(
                #[inline(always)]
                || table.class(store),
            )
        });
        let Some(class) = class.filter(|_| store.memory.level() > 0) else { return self.inner.propagate(store) };
        let account = &mut self.accounts[class];
        if account.to_skip > 0 {
            account.to_skip -= 1;
            return Ok(());
        }
        let outcome = self.inner.propagate(store);
        let credit = match outcome {
            Err(_) => CONFLICT_CREDIT,
            Ok(()) if store.changes.is_empty() => 0,
            Ok(()) => REMOVAL_CREDIT,
        };
        account.debt = (account.debt + 1).saturating_sub(credit).min(MAX_DEBT);
        account.to_skip = account.debt / DEBT_PER_SKIP;
        outcome
    }

    fn explain(&mut self, past: &dyn Past, store: &Store, atom: Option<Atom>, reason: &mut Vec<Atom>) {
        self.inner.explain(past, store, atom, reason);
    }

    fn explanation_work(&self) -> u64 {
        self.inner.explanation_work()
    }

    fn priority(&self) -> Priority {
        self.inner.priority()
    }

    fn is_idempotent(&self) -> bool {
        self.inner.is_idempotent()
    }
}
