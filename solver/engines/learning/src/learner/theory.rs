//! Runs the tree search's own propagators inside the learning engine.
//!
//! They work on a store that follows the trail. What they change there is logged, and then replayed as
//! literals with reasons. So no propagator knows of literals, and the store is touched only when the
//! clauses have nothing more to say.

use arcwise_model::propagators::{self, Network, Propagator};
use arcwise_model::{Atom, Binary, Guarded, Model};
use arcwise_state::bits;
use arcwise_state::kernels::Kernels;
use arcwise_state::store::{Cause, Change, Log, Store};

use super::Learner;
use super::coding::{Coding, Moment, Role};
use super::literal::Literal;
use super::trail::{Clash, Reason};

pub struct Theory<'a> {
    pub network: Network<'a>,
    pub rules: Vec<Guarded<'a>>,
    pub binaries: Vec<Binary>,
    /// For each propagator, its rule and the literal of its guard.
    pub origins: Vec<(usize, Literal)>,
    /// Whether any propagator reads the variable.
    is_read: Vec<bool>,
    /// How many events the store has seen.
    pub synced: usize,
    /// The log while it is replayed, or else an empty one.
    log: Log,
    atoms: Vec<Atom>,
}

impl<'a> Theory<'a> {
    pub fn new(
        model: &Model<'a>,
        rules: Vec<Guarded<'a>>,
        binaries: Vec<Binary>,
        coding: &Coding,
        kernels: Kernels,
        memory: u64,
    ) -> Self {
        let mut network = Network::new(Store::new(&model.domains, &model.listed, kernels), &binaries, memory);
        let (mut is_read, mut origins) = (vec![false; model.domains.len()], Vec::new());
        binaries.iter().flat_map(|binary| binary.scope).for_each(|var| is_read[var.position()] = true);
        for (position, guarded) in rules.iter().enumerate() {
            let vars = guarded.rule.scope().into_iter().chain(guarded.guard.map(|guard| guard.var));
            vars.for_each(|var| is_read[var.position()] = true);
            for propagator in propagators::for_rule(guarded, model.is_throttled, &mut network.store) {
                origins.push((position, guarded.guard.map_or(Literal::TRUE, |guard| coding.literal(guard))));
                network.add(propagator);
            }
        }
        Theory { network, rules, binaries, origins, is_read, synced: 0, log: Log::default(), atoms: Vec::new() }
    }

    /// Adds a propagator that follows from the whole model, and so has no rule.
    pub fn add_global(&mut self, propagator: Box<dyn Propagator + 'a>) {
        propagator.subscriptions().iter().for_each(|(var, _)| self.is_read[var.position()] = true);
        self.origins.push((usize::MAX, Literal::TRUE));
        self.network.add(propagator);
    }

    /// Adds the literals for which a propagator or arc made `atom` true, or with `None` failed.
    pub fn explain(&mut self, cause: Cause, atom: Option<Atom>, moment: &Moment, literals: &mut Vec<Literal>) {
        self.atoms.clear();
        let guard = match cause {
            Cause::Arc(arc) => {
                let atom = atom.expect("an arc fails only by emptying a domain");
                self.network.arcs.explain(arc, moment, &self.network.store, atom, &mut self.atoms);
                Literal::TRUE
            }
            Cause::Propagator(propagator) => {
                self.network.explain(propagator, moment, atom, &mut self.atoms);
                self.origins[propagator as usize].1
            }
            Cause::Given { propagator, start, end } => {
                self.atoms.extend(&self.log.atoms[start as usize..end as usize]);
                self.origins[propagator as usize].1
            }
        };
        self.network.store.work += 60 + 20 * self.atoms.len() as u64;
        // A guard that does not hold is what the propagator refutes.
        let guard = moment.held(guard).then_some(guard);
        let conjuncts = self.atoms.iter().flat_map(|&atom| moment.coding.conjuncts(atom)).chain(guard);
        literals.extend(conjuncts.filter(|&literal| literal != Literal::TRUE));
    }
}

impl Learner<'_> {
    /// Runs propagators until one changes something, and replays that. False at the fixpoint.
    pub(super) fn propagate_theory(&mut self) -> Result<bool, ()> {
        let Some(theory) = &mut self.theory else { return Ok(false) };
        let store = &mut theory.network.store;
        store.log = None;
        for event in &self.trail.events[theory.synced..] {
            let outcome = match self.coding.roles[event.literal.signed.int_var().position()] {
                Role::Order(var) | Role::Value(var, _) if !theory.is_read[var.position()] => Ok(()),
                Role::Value(var, index) if !event.literal.signed.is_plus() => store.remove_index(var, index as usize),
                _ => self.coding.atom(event.literal).map_or(Ok(()), |atom| store.apply(atom)),
            };
            outcome.expect("the trail is consistent, and knows all that the store does");
        }
        theory.synced = self.trail.events.len();
        store.log = Some(std::mem::take(&mut theory.log));
        let network = &mut theory.network;
        network.store.kernels.run(
            #[inline(always)]
            || {
                // A failure is in the log too.
                while network.store.log.as_ref().is_some_and(|log| log.records.is_empty()) {
                    match network.store.changes.take() {
                        Some((var, pending)) => _ = network.wake(var, pending),
                        None if network.run_next().is_none() => break,
                        None => {}
                    }
                }
            },
        );
        theory.log = network.store.log.take().unwrap_or_default();
        let mut records = std::mem::take(&mut theory.log.records);
        let (has_changed, outcome) = (!records.is_empty(), self.replay(&records));
        if let Some(theory) = &mut self.theory {
            records.clear();
            theory.log.records = records;
            theory.log.atoms.clear();
        }
        outcome.map(|()| has_changed)
    }

    /// Clauses propagate after each change, so that the trail never knows less than the propagator did.
    fn replay(&mut self, records: &[(Change, Cause)]) -> Result<(), ()> {
        // The last given reason, which often serves many changes.
        let mut stored = None;
        for &(change, cause) in records {
            match change {
                Change::Failed => return self.fail_for(cause, None, Literal::TRUE),
                Change::Holds(atom) => {
                    for literal in self.coding.conjuncts(atom) {
                        self.replay_literal(literal, || atom, cause, &mut stored)?;
                    }
                }
                Change::Removed { var, word, indices } => {
                    for index in bits::of_word(indices).map(|bit| 64 * word + bit) {
                        let code = self.coding.code(var);
                        let (literal, value) = (!code.equal(index), code.universe.values()[index]);
                        self.replay_literal(literal, || var.unequal(value), cause, &mut stored)?;
                    }
                }
            }
            self.propagate_literals()?;
        }
        Ok(())
    }

    #[inline(always)]
    fn replay_literal(
        &mut self,
        literal: Literal,
        atom: impl Fn() -> Atom,
        cause: Cause,
        stored: &mut Option<(Cause, Reason)>,
    ) -> Result<(), ()> {
        if self.trail.is_true(literal) {
            return Ok(());
        } else if self.trail.is_false(literal) {
            return self.fail_for(cause, Some(atom()), !literal);
        } else if self.audit.is_some() {
            self.explain_now(cause, Some(atom()));
        }
        let reason = match (cause, *stored) {
            (Cause::Arc(arc), _) => Reason::Arc(arc),
            (Cause::Propagator(propagator), _) if atom().is_bound() => Reason::Bounded(propagator),
            (Cause::Propagator(propagator), _) => Reason::Removed(propagator),
            (_, Some((known, reason))) if known == cause => reason,
            _ => {
                self.explain_now(cause, None);
                let start = self.trail.given.len() as u32;
                self.conflict.retain(|&literal| self.trail.cause(literal).is_some());
                self.trail.given.extend(&self.conflict);
                stored.insert((cause, Reason::Given(start, self.trail.given.len() as u32))).1
            }
        };
        self.trail.imply(literal, reason).map_err(|Clash(..)| ())
    }

    /// Sets the conflict to the cause's reason for `atom`, and a true literal that contradicts that.
    fn fail_for(&mut self, cause: Cause, atom: Option<Atom>, contradiction: Literal) -> Result<(), ()> {
        self.explain_now(cause, atom);
        if self.audit.is_some() && atom.is_none() {
            self.audit_explanation(cause, None, &self.conflict, self.trail.events.len());
        }
        self.conflict.push(contradiction);
        Err(())
    }

    /// Leaves a reason in `conflict`.
    fn explain_now(&mut self, cause: Cause, atom: Option<Atom>) {
        let time = self.trail.events.len();
        self.conflict.clear();
        if let Some(theory) = &mut self.theory {
            theory.explain(cause, atom, &Moment { coding: &self.coding, trail: &self.trail, time }, &mut self.conflict);
        }
        if self.audit.is_some() && atom.is_some() {
            self.audit_explanation(cause, atom, &self.conflict, time);
        }
    }
}
