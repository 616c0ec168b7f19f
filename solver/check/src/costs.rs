//! What a global cost function costs. `None` forbids the assignment.

use std::collections::{BTreeMap, BTreeSet};

use arcwise_format::stated::{CostFunction, FORBIDDEN, Measure, WeightedAutomaton};

use super::exact::{Exact, ONE, ZERO};
use super::sets::Multiset;
use super::valuation::Valuation;

impl Valuation<'_> {
    pub fn cost(&mut self, function: &CostFunction, is_maximised: bool) -> Option<Exact> {
        match function {
            &CostFunction::Gap { ref terms, low, high, measure, units } => {
                let sum: Exact = self.list(terms)?.iter().sum();
                let gaps = [low.map(|low| &Exact::of(low) - &sum), high.map(|high| &sum - &Exact::of(high))];
                let [shortage, excess] = gaps.map(|gap| measured(gap.unwrap_or(ZERO), measure));
                Some(&priced(&shortage, units[0])? + &priced(&excess, units[1])?)
            }
            CostFunction::Repeats { list, measure, unit } => {
                let list = self.list(list)?;
                surplus(&list, &Vec::from_iter(BTreeSet::from_iter(list.clone())), *measure, *unit)
            }
            CostFunction::Surplus { lists, measure, unit } => {
                surplus(&self.list(&lists[0])?, &self.list(&lists[1])?, *measure, *unit)
            }
            CostFunction::Cardinality { list, bounds, unit } => {
                let (taken, mut shortage, mut excess) = (Multiset::new(self.list(list)?), 0, 0);
                for &[value, low, high] in bounds {
                    let count = taken.occurrences(&Exact::of(value)) as i128;
                    shortage += (i128::from(low) - count).max(0);
                    excess += (count - i128::from(high)).max(0);
                }
                priced(&Exact::of(shortage.max(excess)), *unit)
            }
            CostFunction::Automaton { list, automaton, unit } => {
                best_path(&self.list(list)?, automaton, *unit, is_maximised)
            }
        }
    }
}

/// An amount below 0 is no violation.
fn measured(amount: Exact, measure: Measure) -> Exact {
    let amount = amount.max(ZERO);
    match measure {
        Measure::Step => amount.min(ONE),
        Measure::Linear => amount,
        Measure::Square => &amount * &amount,
        Measure::Pairs => (&amount * &(&amount + &ONE)).quotient(&Exact::of(2)).unwrap_or(ZERO),
    }
}

fn priced(violation: &Exact, unit: i64) -> Option<Exact> {
    (unit != FORBIDDEN || !violation.is_true()).then(|| violation * &Exact::of(unit))
}

fn surplus(first: &[Exact], second: &[Exact], measure: Measure, unit: i64) -> Option<Exact> {
    let (more, fewer) = (Multiset::new(first), Multiset::new(second));
    let of_value =
        |value| measured(Exact::count(more.occurrences(&value).saturating_sub(fewer.occurrences(&value))), measure);
    priced(&BTreeSet::from_iter(first).into_iter().map(of_value).collect::<Vec<_>>().iter().sum(), unit)
}

fn best_path(word: &[Exact], automaton: &WeightedAutomaton, unit: i64, is_maximised: bool) -> Option<Exact> {
    let better = if is_maximised { i128::max } else { i128::min };
    let finite = |cost: i64| (cost != FORBIDDEN).then_some(i128::from(cost));
    let best_by_state = |ways: &mut dyn Iterator<Item = (i64, i128)>| {
        let mut best = BTreeMap::new();
        ways.for_each(|(state, cost)| _ = best.entry(state).and_modify(|it| *it = better(*it, cost)).or_insert(cost));
        best
    };
    let mut reached =
        best_by_state(&mut automaton.starts.iter().filter_map(|&[state, cost]| Some((state, finite(cost)?))));
    for letter in word {
        let step = |&[from, value, to, cost]: &[i64; 4]| {
            let change = if *letter == Exact::of(value) { 0 } else { finite(unit)? };
            Some((to, reached.get(&from)? + finite(cost)? + change))
        };
        reached = best_by_state(&mut automaton.transitions.iter().filter_map(step));
    }
    let totals = automaton.finals.iter().filter_map(|&[state, cost]| Some(reached.get(&state)? + finite(cost)?));
    totals.reduce(better).map(Exact::of)
}
