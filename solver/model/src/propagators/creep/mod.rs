//! Ends bounds that creep. On wide domains a cycle of rules can move a bound one step at a time, and search can
//! fail on one value after another. This watches the rules on wide variables, and when they keep waking it, adds
//! them up: that refutes them, or shows how far the bound will get.

mod omega;
mod system;

use std::rc::Rc;

use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Events, Outcome, Store};
use omega::{Premises, Row, refute};
use system::System;

use super::{Priority, Propagator, on_each};
use crate::model::{Atom, Guarded};

/// The calls before the first attempt. After one in vain it waits twice as long, up to a call for so much of the
/// attempt's work, which keeps its part of the time small.
const FIRST_WAIT: u64 = 64;
const WORK_PER_CALL: u64 = 8;
/// The most work of one refutation.
const MAX_WORK: i64 = 100_000_000;
/// With more rules than this, it takes only those that are switched on and have two variables that are moving.
const FEW_RULES: usize = 64;

pub struct Creep<'a> {
    rules: Rc<[Guarded<'a>]>,
    vars: Vec<Var>,
    /// The bounds of each variable a few calls before an attempt.
    earlier: Vec<(Value, Value)>,
    calls: u64,
    wait: u64,
}

impl<'a> Creep<'a> {
    pub fn new(rules: Rc<[Guarded<'a>]>, mut vars: Vec<Var>) -> Self {
        vars.sort_unstable();
        vars.dedup();
        Creep { rules, earlier: vec![(0, 0); vars.len()], vars, calls: 0, wait: FIRST_WAIT }
    }

    /// How far the variable's bounds have moved inwards lately, if they have moved at all.
    fn movement(&self, var: Var, store: &Store) -> Option<[i128; 2]> {
        let (min, max) = self.earlier[self.vars.binary_search(&var).ok()?];
        let moves = [i128::from(store.min(var)) - i128::from(min), i128::from(max) - i128::from(store.max(var))];
        (moves != [0, 0]).then_some(moves)
    }

    /// The atom that the rules imply, or with `None` their failure, and the reason.
    fn attempt(&self, store: &Store, work: &mut i64) -> Option<(Option<Atom>, Vec<Atom>)> {
        let are_few = self.rules.len() <= FEW_RULES;
        let is_moving = |guarded: &&Guarded| are_few || guarded.rule.links(|var| self.movement(var, store).is_some());
        let system = System::new(&self.rules.iter().filter(is_moving).collect::<Vec<_>>(), are_few, store);
        let reason = |premises: Premises| premises.iter().map(|&at| system.facts[at as usize]).collect();
        *work -= 100 * self.rules.len() as i64;
        if let Some(premises) = refute(&system.rows, &system.disjunctions, work) {
            return Some((None, reason(premises)));
        }
        // Take the bound that moved furthest, and bisect for the most values behind it that can be refuted.
        let open = self.vars.iter().filter(|&&var| !store.is_fixed(var));
        let moves = open.filter_map(|&var| Some((self.movement(var, store)?, var)));
        let (moved, sign, var) = moves.flat_map(|([up, down], var)| [(up, 1, var), (down, -1, var)]).max()?;
        let (from, to) = if sign > 0 { (store.min(var), store.max(var)) } else { (-store.max(var), -store.min(var)) };
        let mut try_up_to = |limit: i128| {
            let row = Row::new(vec![(var.0, sign)], limit, false, &[]);
            refute(&[&system.rows[..], &[row]].concat(), &system.disjunctions, work)
        };
        let (mut refuted, mut open) =
            (Some(i128::from(from) + moved.max(0)).filter(|&limit| limit < to.into())?, i128::from(to));
        let mut premises = try_up_to(refuted)?;
        while open - refuted > 1 {
            let middle = refuted + (open - refuted) / 2;
            match try_up_to(middle) {
                Some(found) => (refuted, premises) = (middle, found),
                None => open = middle,
            }
        }
        let bound = refuted as Value + 1;
        Some((Some(if sign > 0 { var.at_least(bound) } else { var.at_most(-bound) }), reason(premises)))
    }
}

impl Propagator for Creep<'_> {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        on_each(self.vars.iter().copied(), Events::BOUNDS)
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        self.calls += 1;
        if self.calls + FIRST_WAIT / 2 == self.wait {
            self.earlier
                .iter_mut()
                .zip(&self.vars)
                .for_each(|(bounds, &var)| *bounds = (store.min(var), store.max(var)));
        }
        if self.calls < self.wait {
            return Ok(());
        }
        let mut work = MAX_WORK;
        let (found, used) = (self.attempt(store, &mut work), (MAX_WORK - work) as u64);
        store.work += used;
        // After a failure it is due again at once, since the nodes above may fail for the same reason.
        (self.calls, self.wait) = match found {
            None => (0, (2 * self.wait).min(used / WORK_PER_CALL).max(FIRST_WAIT)),
            Some((None, _)) => (FIRST_WAIT, FIRST_WAIT),
            Some(_) => (0, FIRST_WAIT),
        };
        let Some((atom, facts)) = found else { return Ok(()) };
        store.because(|_, reason| reason.extend(facts));
        match atom {
            Some(atom) => store.apply(atom),
            None => store.fail(),
        }
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }
}
