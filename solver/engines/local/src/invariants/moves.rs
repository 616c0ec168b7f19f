//! Makes moves on a state. They keep a group's values distinct and a circuit whole, where the domains allow it.

use arcwise_state::domain::Value;

use super::graph::{Graph, Group, Node};
use super::inversion::{Inverter, Target};
use super::state::{Role, State};
use crate::random::Random;

/// The most variables that make way for one another in one move. Longer chains seldom close.
const MAX_DISPLACED: usize = 4;
/// Beside soft constraints, one move in so many may break its group: more freedom, or more moves that keep it.
const BREAKING_ODDS: usize = 4;
/// The moves that a repair chooses among: better chains, or more of them.
const REPAIR_TRIES: usize = 2;
/// The longest run of decisions that is shifted or reversed. A longer one is slow to evaluate, and seldom accepted.
const MAX_RUN: usize = 32;

pub struct Mover<'a> {
    pub graph: std::rc::Rc<Graph<'a>>,
    pub state: State,
    pub random: Random,
    /// The step until which each node must not move, and the present one.
    pub rests_until: Vec<u64>,
    pub step: u64,
    /// The move that is being put together.
    pub(super) changes: Vec<Target>,
    /// For each group, a guess at which member holds each value.
    holders: Vec<Vec<u32>>,
}

impl<'a> Mover<'a> {
    pub fn new(graph: &std::rc::Rc<Graph<'a>>, state: State, seed: u64) -> Self {
        let holders = graph.groups.iter().map(|group| vec![0; (2 * group.members.len()).next_power_of_two()]).collect();
        let (rests_until, random) = (vec![0; graph.shapes.len()], Random::new(seed));
        Mover { graph: graph.clone(), state, random, rests_until, step: 0, changes: Vec::new(), holders }
    }

    fn with_inverter<T>(&mut self, act: impl FnOnce(&mut Inverter) -> T) -> T {
        let Mover { graph, state, random, rests_until, step, .. } = self;
        let mut inverter = Inverter { graph, state, random, rests_until, step: *step, work: 10 };
        let (result, work) = (act(&mut inverter), inverter.work);
        self.state.work += work;
        result
    }

    /// A decision and a value that may bring a node to its least.
    pub fn propose(&mut self, node: Node) -> Option<Target> {
        self.with_inverter(|inverter| inverter.descend((node, Value::MIN)))
    }

    /// Some other value for a decision.
    pub fn wander(&mut self, node: Node) -> Target {
        self.with_inverter(|inverter| inverter.wander(node))
    }

    pub fn any_decision(&mut self) -> Node {
        self.graph.decisions[self.random.below(self.graph.decisions.len())].node
    }

    pub fn any_violated(&mut self) -> Option<Node> {
        let violated = self.state.violated.members();
        violated.get(self.random.below(violated.len())).copied()
    }

    /// Makes the changes, unless one leaves a domain.
    pub(super) fn apply(&mut self) -> Option<()> {
        let allows = |&(node, value): &Target| match self.graph.decision(node) {
            Some(decision) => decision.domain.contains(value),
            None => self.state.value(node) == value,
        };
        let is_allowed = self.changes.iter().all(allows);
        self.state.work += 10 * self.changes.len() as u64;
        self.changes.drain(..).filter(|_| is_allowed).for_each(|(node, value)| self.state.assign(node, value));
        self.state.propagate(&self.graph);
        is_allowed.then_some(())
    }

    /// The position of a member of the group that has the value.
    pub(super) fn holder(&mut self, group: usize, value: Value) -> Option<usize> {
        let (Group { members, .. }, guesses) = (&self.graph.groups[group], &mut self.holders[group]);
        let slot = value as usize & (guesses.len() - 1);
        if self.state.value(members[guesses[slot] as usize]) != value {
            self.state.work += members.len() as u64;
            guesses[slot] = members.iter().position(|&member| self.state.value(member) == value)? as u32;
        }
        Some(guesses[slot] as usize)
    }

    /// Gives a decision another value. In a group, whoever has that value takes the old one, or displaces a third.
    pub fn reassign(&mut self, (node, value): Target) -> Option<()> {
        // 1. A decision in no group moves alone.
        let (old, mut change) = (self.state.value(node), (node, value));
        self.changes.clear();
        self.changes.push(change);
        let Some((group, position)) = self.graph.decision(node)?.group else { return self.apply() };
        let group = group as usize;
        // The best assignment may violate a soft allDifferent or circuit, so there some moves ignore the group.
        if !self.graph.soft.is_empty() && self.random.one_in(BREAKING_ODDS) {
            return self.apply();
        }
        // 2. A whole circuit is turned into another.
        if self.graph.groups[group].circuit.is_some_and(|subtours| self.state.value(subtours) == 0) {
            // Where few arcs are allowed, a tour may have to break before it can change.
            if self.reroute(group, position as usize, value as usize).is_some() {
                return Some(());
            } else if !self.random.one_in(8) {
                return None;
            }
            self.changes = vec![change];
        }
        // 3. Else each holder of a value makes way in turn.
        while let Some(holder) = self.holder(group, change.1).filter(|_| change.1 != old) {
            let holder = self.graph.groups[group].members[holder];
            if self.changes.len() == MAX_DISPLACED || self.changes.iter().any(|other| other.0 == holder) {
                return None;
            }
            change =
                if self.graph.decision(holder)?.domain.contains(old) { (holder, old) } else { self.wander(holder) };
            self.changes.push(change);
        }
        self.apply()
    }

    /// Exchanges the values of two decisions, which keeps every count of values.
    pub fn swap(&mut self, node: Node) -> Option<()> {
        let group = self.graph.decision(node)?.group;
        let other = match group {
            Some((group, _)) => self.random.pick(&self.graph.groups[group as usize].members),
            None => self.any_decision(),
        };
        let (own, theirs) = (self.state.value(node), self.state.value(other));
        if own == theirs || group.is_none() && self.graph.decision(other)?.group.is_some() {
            return None;
        } else if group.is_some() {
            return self.graph.decision(node)?.domain.contains(theirs).then(|| self.reassign((node, theirs)))?;
        }
        self.changes.clear();
        self.changes.extend([(node, theirs), (other, own)]);
        self.apply()
    }

    /// Exchanges two values wherever they occur. That mends the order which a model puts on equal bins or colours.
    pub fn relabel(&mut self, (node, value): Target) -> Option<()> {
        let (own, old) = (self.graph.decision(node)?, self.state.value(node));
        (own.group.is_none() && own.domain.size() > 2).then_some(())?;
        self.changes.clear();
        self.state.work += 2 * self.graph.decisions.len() as u64;
        for decision in self.graph.decisions.iter().filter(|decision| decision.group.is_none()) {
            let now = self.state.value(decision.node);
            if now == old || now == value {
                self.changes.push((decision.node, if now == old { value } else { old }));
            }
        }
        self.apply()
    }

    /// Reverses the values of a run of decisions, or takes one from an end to the other.
    pub fn rearrange(&mut self, reverses: bool) -> Option<()> {
        let (decisions, length) = (&self.graph.decisions, 3 + self.random.below(MAX_RUN - 2));
        let length = 3 + self.random.below(length - 2);
        let run = decisions.get(self.random.below(decisions.len())..)?.get(..length)?;
        let group = |at: usize| run[at].group.map(|(group, _)| group);
        (group(0) == group(length - 1)).then_some(())?;
        let turn = self.random.pick(&[1, length - 1]);
        let source = |at: usize| run[if reverses { length - 1 - at } else { (at + turn) % length }].node;
        self.changes.clear();
        self.changes.extend((0..length).map(|at| (run[at].node, self.state.value(source(at)))));
        self.apply()
    }

    /// Extends the uncommitted move by the best of some moves against a constraint that it made worse. What has
    /// moved stays, so that a sum of exactly one is kept by a second flip, and a task pushes the next.
    pub fn repair(&mut self, energy: impl Fn(&State) -> f64) -> Option<()> {
        // 1. Draw a constraint that got worse, and make tabu what has moved.
        let (kept, rise, mut broken, mut count) = (self.state.log.len(), self.state.rise, None, 0);
        self.step += 1;
        self.state.work += 3 * kept as u64;
        for undo in &self.state.log {
            let cell = &self.state.cells[undo.node as usize];
            if cell.role != Role::Plain && cell.value > undo.value {
                count += 1;
                broken = if self.random.one_in(count) { Some(undo.node) } else { broken };
            } else if self.graph.decision(undo.node).is_some() {
                let rest = &mut self.rests_until[undo.node as usize];
                *rest = (*rest).max(self.step + 1);
            }
        }
        // 2. Try some moves against it, and make the best.
        let mut best = None;
        for _ in 0..REPAIR_TRIES {
            let Some(change) = self.propose(broken?) else { continue };
            if self.reassign(change).is_some() && best.is_none_or(|(_, least)| energy(&self.state) < least) {
                best = Some((change, energy(&self.state)));
            }
            self.state.undo_to(kept, rise);
        }
        self.step += 1;
        self.reassign(best?.0)
    }

    /// Lists in `changes` what makes up the uncommitted move.
    pub fn note_changes(&self, changes: &mut Vec<Target>) {
        changes.clear();
        let moved = self.state.log.iter().filter(|undo| self.graph.decision(undo.node).is_some());
        changes.extend(moved.map(|undo| (undo.node, self.state.value(undo.node))));
    }

    /// Sets inputs, whatever their groups.
    pub fn set(&mut self, changes: impl IntoIterator<Item = Target>) {
        changes.into_iter().for_each(|(node, value)| self.state.assign(node, value));
        self.state.propagate(&self.graph);
    }
}
