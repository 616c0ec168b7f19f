//! circuit, where a node may be left out as its own successor (Francis and Stuckey, Constraints 2014).
//!
//! A node that cannot be left out is a *member*. Other propagators keep the successors distinct and among the nodes.

use arcwise_model::Atom;
use arcwise_model::propagators::{Priority, Propagator, on_each};
use arcwise_state::bits;
use arcwise_state::domain::{Value, Var};
use arcwise_state::store::{Events, Outcome, Store};

/// Follows the arcs that are fixed. A path must not close, nor a cycle stand, while a member is outside it.
pub struct Paths {
    next: Vec<Var>,
    /// The other node that each node is fixed to.
    arcs: Vec<Option<usize>>,
    is_entered: Vec<bool>,
    /// The node from which each was reached.
    firsts: Vec<Option<usize>>,
    path: Vec<usize>,
}

/// Leaves out the nodes that a member cannot reach, or that cannot reach it.
pub struct Reach {
    next: Vec<Var>,
    /// The ends of the arcs from each node, and the starts of those to it.
    neighbours: [Vec<Vec<u32>>; 2],
    is_reached: Vec<bool>,
}

fn is_member(next: &[Var], node: usize, store: &Store) -> bool {
    !store.contains(next[node], node as Value)
}

fn left_out(next: &[Var], node: usize) -> Atom {
    next[node].equal(node as Value)
}

fn as_node(next: &[Var], value: Value) -> Option<usize> {
    usize::try_from(value).ok().filter(|&node| node < next.len())
}

/// Leaves out some nodes, for one reason.
fn leave_out(
    next: &[Var],
    nodes: impl Iterator<Item = usize>,
    store: &mut Store,
    reason: impl FnOnce(&Store, &mut Vec<Atom>),
) -> Outcome {
    let mut reason = Some(reason);
    for atom in nodes.map(|node| left_out(next, node)) {
        if store.truth(atom) != Some(true) {
            if let Some(reason) = reason.take() {
                store.because(reason);
            }
            store.apply(atom)?;
        }
    }
    Ok(())
}

impl Paths {
    pub fn new(next: &[Var]) -> Self {
        Paths { next: next.to_vec(), arcs: Vec::new(), is_entered: Vec::new(), firsts: Vec::new(), path: Vec::new() }
    }

    fn follow(&mut self, first: usize, store: &mut Store) -> Outcome {
        self.path.clear();
        let mut at = Some(first);
        while let Some(node) = at.filter(|&node| self.firsts[node].is_none()) {
            self.firsts[node] = Some(first);
            self.path.push(node);
            at = self.arcs[node];
        }
        let (next, last) = (&self.next, self.path[self.path.len() - 1]);
        let mut outside = (0..next.len()).filter(|&node| self.firsts[node] != Some(first));
        let arcs = || self.path.iter().filter_map(|&node| Some(next[node].equal(self.arcs[node]? as Value)));
        if at == Some(first) {
            leave_out(next, outside, store, |_, reason| reason.extend(arcs()))
        } else if at.is_none()
            && store.contains(next[last], first as Value)
            && let Some(member) = outside.find(|&node| is_member(next, node, store))
        {
            store.because(|_, reason| reason.extend(arcs().chain([!left_out(next, member)])));
            store.remove(next[last], first as Value)
        } else {
            Ok(())
        }
    }
}

impl Propagator for Paths {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        on_each(self.next.iter().copied(), Events::FIXED)
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        let count = self.next.len();
        store.work += 15 * count as u64;
        let arc = |(node, &var): (usize, &Var)| {
            as_node(&self.next, store.min(var)).filter(|&other| other != node && store.is_fixed(var))
        };
        self.arcs.clear();
        self.arcs.extend(self.next.iter().enumerate().map(arc));
        self.firsts.clear();
        self.firsts.resize(count, None);
        self.is_entered.clear();
        self.is_entered.resize(count, false);
        self.arcs.iter().flatten().for_each(|&node| self.is_entered[node] = true);
        // First the paths from their first nodes. What is left are cycles.
        for is_entered in [false, true] {
            for node in 0..count {
                if self.is_entered[node] == is_entered && self.arcs[node].is_some() && self.firsts[node].is_none() {
                    self.follow(node, store)?;
                }
            }
        }
        Ok(())
    }
}

impl Reach {
    pub fn new(next: &[Var]) -> Self {
        let neighbours = [(); 2].map(|()| vec![Vec::new(); next.len()]);
        Reach { next: next.to_vec(), neighbours, is_reached: vec![false; next.len()] }
    }

    fn read_arcs(&mut self, store: &mut Store) {
        self.neighbours.iter_mut().flatten().for_each(Vec::clear);
        for (node, &var) in self.next.iter().enumerate() {
            for other in bits::of(store.indices(var)).filter_map(|index| as_node(&self.next, store.value(var, index))) {
                self.neighbours[0][node].push(other as u32);
                self.neighbours[1][other].push(node as u32);
            }
            store.work += 20 + 8 * store.size(var);
        }
    }

    /// States that no arc leads from the nodes that are `inside` to the others.
    fn describe_cut(&self, inside: bool, store: &Store, reason: &mut Vec<Atom>) {
        let is_beyond = |&&value: &&Value| as_node(&self.next, value).is_some_and(|to| self.is_reached[to] != inside);
        for (&var, _) in self.next.iter().zip(&self.is_reached).filter(|&(_, &is_reached)| is_reached == inside) {
            let gone = store.universe(var).values().iter().filter(is_beyond);
            if store.is_fixed(var) && gone.clone().count() > 1 {
                reason.push(var.equal(store.min(var)));
            } else {
                reason.extend(gone.map(|&value| var.unequal(value)));
            }
        }
    }
}

impl Propagator for Reach {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        on_each(self.next.iter().copied(), Events::ANY)
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        let Some(root) = (0..self.next.len()).find(|&node| is_member(&self.next, node, store)) else { return Ok(()) };
        self.read_arcs(store);
        for (neighbours, is_forward) in self.neighbours.iter().zip([true, false]) {
            self.is_reached.fill(false);
            let mut pending = vec![root as u32];
            while let Some(node) = pending.pop() {
                if !std::mem::replace(&mut self.is_reached[node as usize], true) {
                    pending.extend(neighbours[node as usize].iter().filter(|&&other| !self.is_reached[other as usize]));
                }
            }
            leave_out(
                &self.next,
                (0..self.next.len()).filter(|&node| !self.is_reached[node]),
                store,
                |store, reason| {
                    reason.push(!left_out(&self.next, root));
                    self.describe_cut(is_forward, store, reason);
                },
            )?;
        }
        Ok(())
    }

    fn priority(&self) -> Priority {
        Priority::Dear
    }
}
