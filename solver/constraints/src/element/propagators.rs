//! `list[index] = value`, counting from `start`. Clauses keep the index within the list.

use arcwise_model::Atom;
use arcwise_model::propagators::{Past, Propagator, on_each};
use arcwise_state::bits;
use arcwise_state::domain::{Value, Var};
use arcwise_state::kernels::{intersects, unite};
use arcwise_state::store::{Events, Outcome, Store};

use crate::value_space::ValueSpace;

/// Generalised arc consistency, provided that no variable comes twice.
pub struct ByValue {
    index: Var,
    /// The items, and then the value.
    space: ValueSpace,
    /// For each index of `index`, the item that it names.
    items: Vec<Option<usize>>,
    sets: [Vec<u64>; 3],
}

impl ByValue {
    pub fn new(index: Var, list: &[Var], start: Value, value: Var, store: &Store) -> Self {
        let space = ValueSpace::new(&[list, &[value]].concat(), store);
        let items =
            store.universe(index).values().iter().map(|&position| item_at(position - start, list.len())).collect();
        ByValue { index, items, sets: std::array::from_fn(|_| vec![0; space.width]), space }
    }
}

fn item_at(offset: Value, length: usize) -> Option<usize> {
    usize::try_from(offset).ok().filter(|&item| item < length)
}

/// States that `var` lacks `value`, unless it never had it.
fn lacks(store: &Store, var: Var, value: Value) -> Option<Atom> {
    store.universe(var).contains(value).then(|| var.unequal(value))
}

impl Propagator for ByValue {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        on_each(self.space.members.iter().map(|member| member.var).chain([self.index]), Events::ANY)
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        let (index, values) = (self.index, self.space.values.values());
        let (result, list) = self.space.members.split_last().expect("the value is a member");
        let [wanted, offered, set] = &mut self.sets;
        result.read(store, wanted);
        offered.fill(0);
        store.work += store.size(index) * (4 + set.len() as u64);
        for word in 0..store.indices(index).len() {
            for at in bits::of_word(store.indices(index)[word]).map(|bit| 64 * word + bit) {
                let item = self.items[at].map(|item| &list[item]);
                item.inspect(|item| item.read(store, set));
                if item.is_some() && intersects(set, wanted) {
                    unite(offered, set);
                    continue;
                }
                store.because(|store, reason| {
                    reason.extend(item.into_iter().flat_map(|item| apart(store, item.var, result.var)))
                });
                store.remove_index(index, at)?;
            }
        }
        for number in (0..wanted.len())
            .flat_map(|word| bits::of_word(wanted[word] & !offered[word]).map(move |bit| 64 * word + bit))
        {
            store.remove_because(result.var, values[number], |store, reason| {
                for (at, item) in self.items.iter().enumerate() {
                    let Some(item) = item.map(|item| list[item].var) else { continue };
                    let is_lost = !store.contains(item, values[number]);
                    reason.extend(if is_lost {
                        lacks(store, item, values[number])
                    } else {
                        Some(index.unequal(store.value(index, at)))
                    });
                }
            })?;
        }
        if let Some(item) =
            self.items[store.least_index(index)].filter(|_| store.is_fixed(index)).map(|item| &list[item])
        {
            item.read(store, set);
            for number in bits::of(set).filter(|&number| !bits::has(wanted, number)) {
                store.remove_because(item.var, values[number], |store, reason| {
                    reason.extend(
                        lacks(store, result.var, values[number]).into_iter().chain([index.equal(store.min(index))]),
                    );
                })?;
            }
        }
        Ok(())
    }
}

/// Why two variables have no value in common.
fn apart(store: &Store, x: Var, y: Var) -> Vec<Atom> {
    match [(x, y), (y, x)].into_iter().find(|&(fixed, _)| store.is_fixed(fixed)) {
        Some((fixed, other)) => {
            lacks(store, other, store.min(fixed)).into_iter().chain([fixed.equal(store.min(fixed))]).collect()
        }
        None => {
            let shared = store.universe(x).values().iter().filter(|&&value| store.universe(y).contains(value));
            shared.map(|&value| if store.contains(x, value) { y } else { x }.unequal(value)).collect()
        }
    }
}

/// Keeps the value within the bounds of the items. Guarded equations do the rest.
pub struct ByBounds {
    pub index: Var,
    pub list: Vec<Var>,
    pub start: Value,
    pub value: Var,
}

impl Propagator for ByBounds {
    fn subscriptions(&self) -> Vec<(Var, Events)> {
        [on_each(self.list.iter().copied(), Events::BOUNDS), vec![(self.index, Events::ANY)]].concat()
    }

    fn propagate(&mut self, store: &mut Store) -> Outcome {
        let positions = bits::of(store.indices(self.index)).map(|at| store.value(self.index, at));
        let items = positions.filter_map(|position| Some(self.list[item_at(position - self.start, self.list.len())?]));
        let hull = items.map(|item| (store.min(item), store.max(item))).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        store.work += 5 * store.size(self.index);
        let Some((low, high)) = hull else { return store.fail() };
        store.set_min(self.value, low)?;
        store.set_max(self.value, high)
    }

    /// Each item was out of the question or within the bound.
    fn explain(&mut self, past: &dyn Past, store: &Store, atom: Option<Atom>, reason: &mut Vec<Atom>) {
        for (at, &position) in store.universe(self.index).values().iter().enumerate() {
            let Some(item) = item_at(position - self.start, self.list.len()).map(|item| self.list[item]) else {
                continue;
            };
            reason.push(match atom {
                Some(atom) if past.had(self.index, at) => Atom { var: item, ..atom },
                _ => self.index.unequal(position),
            });
        }
    }
}
