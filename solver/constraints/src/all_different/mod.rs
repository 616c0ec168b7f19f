//! allDifferent: no two arguments are equal, so a variable that comes twice violates it.

mod bounds;
mod clauses;
mod elimination;
mod matching;
#[cfg(test)]
mod tests;

use arcwise_format::stated::Item;
use arcwise_model::encoding::Encoder;
use arcwise_model::global::{Family, Global};
use arcwise_model::problem::{Constraint, Term};
use arcwise_model::propagators::{Propagator, redundant};
use arcwise_model::{Builder, Guard, MAX_LISTED};
use arcwise_sat::Lit;
use arcwise_state::domain::{Domain, Value, Var};
use arcwise_state::store::Store;

use crate::load::code::{among, any, le, ne, total};
use crate::load::{Loaded, Loader, pairs};

/// With at most so many values for each item, exceptions are handled value by value, and else pair by pair.
const MAX_VALUES_PER_ITEM: u64 = 4;
/// The most variables times values for which it keeps sets of values.
const MAX_MATCHING_CELLS: u64 = 1 << 21;

/// By how it is propagated.
#[derive(Clone, Copy, PartialEq)]
pub enum AllDifferent {
    /// On listed variables, to generalised arc consistency.
    ByValues,
    /// On listed variables that binary constraints already keep apart, so that only matching is left to do.
    Implied,
    ByBounds,
}

impl Loader<'_> {
    pub(crate) fn all_different(&mut self, list: &[Item], except: &[Value]) -> Loaded {
        let terms = self.terms(list)?;
        let values = if except.is_empty() { None } else { Some(self.union(&terms)) };
        let Some(values) = values.filter(|values| except.iter().any(|&value| values.contains(value))) else {
            self.claim_all_different(&terms);
            return Ok(());
        };
        if values.size() > MAX_VALUES_PER_ITEM * terms.len() as u64 {
            return pairs(&terms).try_for_each(|(&a, &b)| self.claim(any([ne(a, b), among(a, except)])));
        }
        for &value in values.values().iter().filter(|value| !except.contains(value)) {
            let takers = terms.iter().map(|&term| self.indicator(term, value)).collect::<Loaded<Vec<_>>>()?;
            self.claim(le(total(takers), 1))?;
        }
        Ok(())
    }

    pub(crate) fn claim_all_different(&mut self, terms: &[Term]) {
        self.claim_global(AllDifferent::ByValues, terms);
    }
}

/// Adds matching on variables that are known to differ, if there is room for it.
pub fn post_implied(builder: &mut Builder, vars: Vec<Var>) {
    if fits_matching(builder, &vars) {
        builder.global(AllDifferent::Implied, vars, None);
    }
}

pub(crate) fn post(builder: &mut Builder, vars: Vec<Var>, guard: Guard) {
    let mut distinct = vars.clone();
    distinct.sort_unstable();
    distinct.dedup();
    if distinct.len() < vars.len() {
        builder.clause([], guard);
    } else if fits_matching(builder, &vars) {
        builder.global(AllDifferent::ByValues, vars, guard);
    } else {
        builder.global(AllDifferent::ByBounds, vars, guard);
    }
}

fn fits_matching(builder: &mut Builder, vars: &[Var]) -> bool {
    let values = Domain::union(vars.iter().map(|&var| builder.domain(var))).size();
    values.saturating_mul(vars.len() as u64) <= MAX_MATCHING_CELLS && builder.try_list(vars, MAX_LISTED)
}

impl Global for AllDifferent {
    fn holds(&self, values: &[Value]) -> bool {
        repeats(&mut values.to_vec()) == 0
    }

    fn compile<'a>(&self, builder: &mut Builder<'a, '_>, _: &Constraint<'a>, vars: Vec<Var>, guard: Guard) {
        post(builder, vars, guard);
    }

    fn violation(&self, values: &mut [Value], _: &mut Vec<Value>) -> (Value, usize) {
        (repeats(values), 15 * values.len())
    }

    fn propagators(&self, vars: &[Var], store: &mut Store, is_throttled: bool) -> Vec<Box<dyn Propagator>> {
        match self {
            AllDifferent::ByBounds => vec![Box::new(bounds::Bounds::new(vars, store))],
            AllDifferent::Implied if is_throttled => vec![redundant(matching::Matching::new(vars, store), true)],
            _ => vec![
                Box::new(elimination::Elimination::new(vars, store)),
                Box::new(matching::Matching::new(vars, store)),
            ],
        }
    }

    fn encode(&self, vars: &[Var], encoder: &mut Encoder, guard: Lit) {
        clauses::encode(encoder, guard, vars, self.is_implied());
    }

    fn uses_bounds(&self) -> bool {
        *self == AllDifferent::ByBounds
    }

    fn is_implied(&self) -> bool {
        *self == AllDifferent::Implied
    }

    fn family(&self) -> Family {
        Family::AllDifferent
    }
}

/// How many values equal an earlier one. It sorts them.
fn repeats(values: &mut [Value]) -> Value {
    values.sort_unstable();
    values.windows(2).filter(|pair| pair[0] == pair[1]).count() as Value
}
