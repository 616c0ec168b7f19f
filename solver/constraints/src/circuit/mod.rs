//! circuit: each argument is its node's successor, counting from 0, or the node itself to leave it out. The other nodes
//! form one cycle, of two or more. A variable that comes twice violates it.

mod clauses;
mod propagators;
#[cfg(test)]
mod tests;

use arcwise_format::stated::Item;
use arcwise_interface::Technique;
use arcwise_model::encoding::Encoder;
use arcwise_model::global::{Family, Global};
use arcwise_model::problem::{Constraint, Op, Sense};
use arcwise_model::propagators::{Propagator, redundant};
use arcwise_model::{Builder, Guard, MAX_LISTED};
use arcwise_sat::Lit;
use arcwise_state::domain::{Domain, Value, Var};
use arcwise_state::store::Store;

use crate::load::code::{apply, eq, total};
use crate::load::{Loaded, Loader};

pub struct Circuit;

impl Loader<'_> {
    pub(crate) fn circuit(&mut self, list: &[Item], start: Value, size: Option<&Item>) -> Loaded {
        let mut successors = self.terms(list)?;
        for term in successors.iter_mut().filter(|_| start != 0) {
            *term = self.name(apply(Op::Sub, *term, start))?;
        }
        self.claim_global(Circuit, &successors);
        let Some(size) = size else { return Ok(()) };
        let mut nodes =
            (0..).zip(&successors).map(|(node, &term)| self.indicator(term, node)).collect::<Loaded<Vec<_>>>()?;
        nodes.push(self.code(size)?);
        self.claim(eq(total(nodes), successors.len() as Value))
    }
}

impl Global for Circuit {
    fn holds(&self, successors: &[Value]) -> bool {
        let next = |node: usize| usize::try_from(successors[node]).ok().filter(|&next| next < successors.len());
        let mut members = (0..successors.len()).filter(|&node| next(node) != Some(node));
        let Some(first) = members.next() else { return false };
        let size = 1 + members.count();
        std::iter::successors(next(first), |&node| next(node)).take(size).position(|node| node == first)
            == Some(size - 1)
    }

    /// Other rules and clauses see to it that the successors are distinct nodes and that not all are left out. Its own
    /// rule adds that there is one cycle.
    fn compile<'a>(&self, builder: &mut Builder<'a, '_>, _: &Constraint<'a>, next: Vec<Var>, guard: Guard) {
        crate::all_different::post(builder, next.clone(), guard);
        let last = next.len() as Value - 1;
        for &var in &next {
            builder.clause([var.at_least(0)], guard);
            builder.clause([var.at_most(last)], guard);
        }
        builder.clause((0..).zip(&next).map(|(node, var)| var.unequal(node)), guard);
        if builder.uses(Technique::Circuit) && builder.try_list(&next, MAX_LISTED) {
            builder.global(Circuit, next, guard);
        } else {
            by_places(builder, &next, guard);
        }
    }

    fn violation(&self, successors: &mut [Value], _: &mut Vec<Value>) -> (Value, usize) {
        (subtours(successors), 5 * successors.len())
    }

    fn propagators(&self, next: &[Var], _: &mut Store, is_throttled: bool) -> Vec<Box<dyn Propagator>> {
        vec![Box::new(propagators::Paths::new(next)), redundant(propagators::Reach::new(next), is_throttled)]
    }

    fn encode(&self, next: &[Var], encoder: &mut Encoder, guard: Lit) {
        clauses::encode(encoder, guard, next);
    }

    fn uses_bounds(&self) -> bool {
        false
    }

    fn family(&self) -> Family {
        Family::Circuit
    }
}

/// Each arc but those into one root leads to a later place.
fn by_places(builder: &mut Builder, next: &[Var], guard: Guard) {
    let last = next.len() as Value - 1;
    let places: Vec<Var> = next.iter().map(|_| builder.new_var(Domain::interval(0, last))).collect();
    for node in 0..=last {
        // The root is the first node that is not left out.
        let earlier = |node: Value| (0..node).zip(next).map(|(at, var)| var.unequal(at));
        let is_later = builder.new_boolean();
        for atom in earlier(node) {
            builder.clause([!atom, is_later], None);
        }
        for (from, &source) in (0..).zip(next).filter(|&(from, _)| from != node) {
            if builder.domain(source).contains(node) {
                let leads = builder.new_boolean();
                builder.clause([source.unequal(node), !is_later, leads], guard);
                let terms = vec![(1, places[from as usize]), (-1, places[node as usize])];
                let linear = builder.normalised(terms, Sense::AtMost, -1);
                builder.linear(linear, Some(leads));
            }
        }
    }
}

/// The cycles beyond one, and the paths that do not close. It overwrites the successors.
fn subtours(successors: &mut [Value]) -> Value {
    const SEEN: Value = -1;
    let nodes = successors.len() as Value;
    successors.iter_mut().filter(|next| !(0..nodes).contains(next)).for_each(|next| *next = nodes);
    let (mut cycles, mut paths) = (0, 0);
    for first in 0..nodes {
        if [SEEN, first].contains(&successors[first as usize]) {
            continue;
        }
        let mut node = first;
        while node < nodes && ![SEEN, node].contains(&successors[node as usize]) {
            node = std::mem::replace(&mut successors[node as usize], SEEN);
        }
        *(if node == first { &mut cycles } else { &mut paths }) += 1;
    }
    Value::abs(cycles - 1) + paths
}
