//! Implications that are too regular for clauses and too frequent for propagators: at most one of a
//! group, difference constraints, and the ties between a variable's order and its values.

use super::coding::{Coding, Role};
use super::literal::{Literal, SignedVar};
use super::trail::{Clash, Event, Reason, Trail};

/// While `guard` holds, `target >= source + offset`.
#[derive(Clone, Copy)]
pub struct Edge {
    pub source: SignedVar,
    pub target: SignedVar,
    pub offset: i64,
    pub guard: Literal,
}

/// What to look at when a signed variable's bound rises.
#[derive(Default)]
struct Hooks {
    groups: Vec<u32>,
    /// The edges from the signed variable, or guarded by it.
    edges: Vec<(u32, Edge)>,
}

#[derive(Default)]
pub struct Links {
    pub work: u64,
    pub edges: Vec<Edge>,
    groups: Vec<Box<[Literal]>>,
    hooks: Vec<Option<Box<Hooks>>>,
}

impl Links {
    pub fn add_int_var(&mut self) {
        self.hooks.extend([None, None]);
    }

    /// At most one of these holds. Their integer variables are two-valued and distinct.
    pub fn add_group(&mut self, literals: Vec<Literal>) {
        for literal in &literals {
            self.hooks[literal.signed.position()].get_or_insert_default().groups.push(self.groups.len() as u32);
        }
        self.groups.push(literals.into());
    }

    pub fn add_edge(&mut self, edge: Edge) {
        for signed in
            [Some(edge.source), (edge.guard != Literal::TRUE).then_some(edge.guard.signed)].into_iter().flatten()
        {
            self.hooks[signed.position()].get_or_insert_default().edges.push((self.edges.len() as u32, edge));
        }
        self.edges.push(edge);
    }

    #[inline(always)]
    pub fn propagate(&mut self, event: &Event, trail: &mut Trail) -> Result<(), Clash> {
        let Some(hooks) = &self.hooks[event.literal.signed.position()] else { return Ok(()) };
        for &group in &hooks.groups {
            let group = &self.groups[group as usize];
            self.work += 2 * group.len() as u64;
            for &other in group.iter().filter(|&&other| other != event.literal) {
                trail.imply(!other, Reason::Literal(event.literal))?;
            }
        }
        // If the bound has risen again since, that event will do the work.
        if trail.bound(event.literal.signed) == event.literal.bound {
            self.work += 3 * hooks.edges.len() as u64;
            for (id, edge) in &hooks.edges {
                edge.propagate(*id, trail)?;
            }
        }
        Ok(())
    }
}

impl Edge {
    #[inline(always)]
    pub fn propagate(&self, id: u32, trail: &mut Trail) -> Result<(), Clash> {
        let source = trail.bound(self.source);
        let (needed, possible) = (i64::from(source) + self.offset, -i64::from(trail.bound(!self.target)));
        if needed > possible {
            trail.imply(!self.guard, Reason::Blocked(id, source))
        } else if needed > i64::from(trail.bound(self.target)) && trail.is_true(self.guard) {
            trail.imply(Literal { signed: self.target, bound: needed as i32 }, Reason::Edge(id))
        } else {
            Ok(())
        }
    }

    /// The literal on the source that lifts the target to `bound`.
    pub fn source_for(&self, bound: i32) -> Literal {
        Literal { signed: self.source, bound: saturate(i64::from(bound) - self.offset) }
    }

    /// The literal on the target that does not let the source reach `bound`.
    pub fn target_against(&self, bound: i32) -> Literal {
        Literal { signed: !self.target, bound: saturate(1 - i64::from(bound) - self.offset) }
    }
}

/// A true literal whose bound is below every value stays true.
fn saturate(bound: i64) -> i32 {
    bound.max(-i64::from(i32::MAX) + 1) as i32
}

/// Keeps a listed variable's order and values in step.
#[inline(always)]
pub fn channel(event: &Event, coding: &mut Coding, trail: &mut Trail) -> Result<(), Clash> {
    let Literal { signed, bound } = event.literal;
    match coding.roles[signed.int_var().position()] {
        Role::Value(var, index) if signed.is_plus() => {
            coding.codes[var.position()].chosen = index;
            let Some(order) = coding.code(var).order else { return Ok(()) };
            trail.imply(order.at_least(index as i32), Reason::Literal(event.literal))?;
            trail.imply(order.at_most(index as i32), Reason::Literal(event.literal))
        }
        Role::Value(var, index) => match coding.code(var).order.map(|order| (order, trail.range(order))) {
            Some((order, (min, _))) if min == index as i32 => {
                trail.imply(order.at_least(min + 1), Reason::Skipped(event.literal))
            }
            Some((order, (_, max))) if max == index as i32 => {
                trail.imply(order.at_most(max - 1), Reason::Skipped(event.literal))
            }
            _ => Ok(()),
        },
        Role::Order(var) if coding.code(var).values.is_some() => {
            let equal = |bound: i32| coding.code(var).equal(bound.unsigned_abs() as usize);
            if trail.is_true(Literal { signed: !signed, bound: -bound }) {
                trail.imply(equal(bound), Reason::Pinned(event.literal))?;
            } else if trail.is_false(equal(bound)) {
                trail.imply(Literal { signed, bound: bound + 1 }, Reason::Skipped(!equal(bound)))?;
            }
            (event.old..bound).try_for_each(|passed| {
                trail.imply(!equal(passed), Reason::Literal(Literal { signed, bound: passed + 1 }))
            })
        }
        _ => Ok(()),
    }
}
