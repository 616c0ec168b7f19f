//! element: `items[index] = value`. The arguments are the index, the value and then the items.

mod clauses;
mod propagators;
#[cfg(test)]
mod tests;

use arcwise_model::encoding::Encoder;
use arcwise_model::global::{Family, Global, index_value_and_items};
use arcwise_model::problem::Constraint;
use arcwise_model::propagators::Propagator;
use arcwise_model::{Builder, Guard, MAX_LISTED};
use arcwise_sat::Lit;
use arcwise_state::domain::{Value, Var};
use arcwise_state::store::Store;

/// The most pairs of index and value to tabulate for an element of constants.
const MAX_ELEMENT_TUPLES: u64 = 1 << 20;

pub struct Element {
    /// The index of the first item.
    start: Value,
    /// Whether all the arguments are listed, and not only the index.
    by_value: bool,
}

impl Element {
    pub fn counting_from(start: Value) -> Element {
        Element { start, by_value: false }
    }
}

impl Global for Element {
    fn holds(&self, values: &[Value]) -> bool {
        let (index, value, items) = index_value_and_items(values);
        usize::try_from(index - self.start).ok().and_then(|position| items.get(position)) == Some(&value)
    }

    fn compile<'a>(
        &self,
        builder: &mut Builder<'a, '_>,
        constraint: &Constraint<'a>,
        mut vars: Vec<Var>,
        guard: Guard,
    ) {
        // 1. On two variables it is a small table.
        let scope = &constraint.scope;
        if scope.len() <= 2
            && builder.tuple_count(scope) <= MAX_ELEMENT_TUPLES
            && builder.try_tabulate(constraint, 10, guard)
        {
            return;
        }

        // 2. List the index, or else a copy of it that has only the positions of items.
        let (stated, value, list) = index_value_and_items(&vars);
        let (start, last) = (self.start, self.start + list.len() as Value - 1);
        let positions = builder.domain(stated).within(start..=last);
        if positions.size() == 0 {
            return builder.clause([], guard);
        }
        let mut index = stated;
        if !builder.try_list(&[stated], MAX_LISTED) {
            index = builder.new_var(positions.clone());
            builder.equate(&[(1, index), (-1, stated)], guard);
        }
        let has_rule = builder.try_list(&[index], u64::MAX);
        let by_value = has_rule && builder.try_list(&vars[1..], MAX_LISTED);

        // 3. On bounds the rule only keeps the value within those of the items, so an equation for each does the rest.
        if !by_value {
            for &position in positions.values().iter() {
                let chosen = builder.new_boolean();
                builder.clause([index.unequal(position), chosen], guard);
                builder.clause([index.equal(position)], Some(chosen));
                builder.equate(&[(1, list[(position - start) as usize]), (-1, value)], Some(chosen));
            }
        }
        builder.clause([index.at_least(start)], guard);
        builder.clause([index.at_most(last)], guard);
        if has_rule {
            vars[0] = index;
            builder.global(Element { start, by_value }, vars, guard);
        }
    }

    fn propagators(&self, vars: &[Var], store: &mut Store, _: bool) -> Vec<Box<dyn Propagator>> {
        let ((index, value, list), start) = (index_value_and_items(vars), self.start);
        match self.by_value {
            true => vec![Box::new(propagators::ByValue::new(index, list, start, value, store))],
            false => vec![Box::new(propagators::ByBounds { index, list: list.to_vec(), start, value })],
        }
    }

    fn encode(&self, vars: &[Var], encoder: &mut Encoder, guard: Lit) {
        let (index, value, items) = index_value_and_items(vars);
        clauses::encode(encoder, guard, index, (self.start..).zip(items.iter().copied()), value, self.by_value);
    }

    fn uses_bounds(&self) -> bool {
        !self.by_value
    }

    fn family(&self) -> Family {
        Family::Element { start: self.start }
    }
}
