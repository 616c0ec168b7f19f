//! Global cost functions, as violations that are paid for. One that cannot be paid becomes a hard constraint.

use std::rc::Rc;

use arcwise_format::stated::{CostFunction, FORBIDDEN, Measure, WeightedAutomaton};
use arcwise_model::problem::{CostTable, Extension, Op, Relation, Term};
use arcwise_state::domain::{Domain, Value};

use super::code::{Code, all, apply, le, ne, total};
use super::counting::MAX_VALUES_PER_ITEM;
use super::{Loaded, Loader};

impl Loader<'_> {
    pub(crate) fn cost_function(&mut self, function: &CostFunction) -> Loaded {
        match *function {
            CostFunction::Gap { ref terms, low, high, measure, units } => {
                let sum = self.products(terms, None).and_then(|terms| self.linearised(total(terms)))?;
                low.iter().try_for_each(|&low| self.pay_excess(apply(Op::Sub, low, sum.clone()), measure, units[0]))?;
                high.iter().try_for_each(|&high| self.pay_excess(apply(Op::Sub, sum.clone(), high), measure, units[1]))
            }
            CostFunction::Repeats { ref list, unit, .. } if self.forbids(unit) => self.all_different(list, &[]),
            CostFunction::Repeats { ref list, measure, unit } => {
                self.terms(list).and_then(|terms| self.pay_surplus(&terms, None, measure, unit))
            }
            CostFunction::Surplus { ref lists, measure, unit } => {
                self.lists(lists).and_then(|lists| self.pay_surplus(&lists[0], Some(&lists[1]), measure, unit))
            }
            CostFunction::Cardinality { ref list, ref bounds, unit } => {
                let (terms, mut shortages, mut excesses) = (self.terms(list)?, Vec::new(), Vec::new());
                for &[value, low, high] in bounds {
                    let count =
                        self.occurrences(&terms, &[Term::Constant(value)]).and_then(|count| self.name(count))?;
                    shortages.push(self.name(positive_part(apply(Op::Sub, low, count)))?);
                    excesses.push(self.name(positive_part(apply(Op::Sub, count, high)))?);
                }
                self.pay(apply(Op::Max, total(shortages), total(excesses)), unit)
            }
            CostFunction::Automaton { ref list, ref automaton, unit } => {
                self.terms(list).and_then(|terms| self.weighted_path(&terms, automaton, unit))
            }
        }
    }

    fn forbids(&self, unit: Value) -> bool {
        unit == FORBIDDEN || unit as u64 >= self.weights.ceiling
    }

    /// Pays for the measure of an amount, if that is above 0.
    fn pay_excess(&mut self, amount: Code, measure: Measure, unit: Value) -> Loaded {
        if self.forbids(unit) {
            return self.claim(le(amount, 0));
        }
        let mut excess = || self.name(positive_part(amount.clone()));
        let violation = match measure {
            Measure::Step => le(1, amount),
            Measure::Linear => positive_part(amount),
            Measure::Square => excess().map(|n| apply(Op::Mul, n, n))?,
            Measure::Pairs => excess().map(|n| apply(Op::Div, apply(Op::Mul, n, apply(Op::Add, n, 1)), 2))?,
        };
        self.pay(violation, unit)
    }

    /// Pays for each value that the terms take more often than the `others` do, or without those more than once.
    fn pay_surplus(&mut self, terms: &[Term], others: Option<&[Term]>, measure: Measure, unit: Value) -> Loaded {
        // Where there are too many values, each is counted at the first term that takes it.
        let values = self.union(terms);
        let is_first =
            |(at, &term): (usize, &Term)| (term, Some(all(terms[..at].iter().map(|&other| ne(other, term)))));
        let values: Vec<(Term, Option<Code>)> = match values.size() <= MAX_VALUES_PER_ITEM * terms.len() as u64 {
            true => values.values().iter().map(|&value| (Term::Constant(value), None)).collect(),
            false => terms.iter().enumerate().map(is_first).collect(),
        };
        values.into_iter().try_for_each(|(value, counts)| {
            let allowed = others.map_or(Ok(1.into()), |others| self.occurrences(others, &[value]))?;
            let surplus = apply(Op::Sub, self.occurrences(terms, &[value])?, allowed);
            self.pay_excess(counts.into_iter().fold(surplus, |it, counts| apply(Op::Mul, it, counts)), measure, unit)
        })
    }

    /// A cost table for each step of a path. A path that is not the best only overstates the cost.
    fn weighted_path(&mut self, terms: &[Term], automaton: &WeightedAutomaton, unit: Value) -> Loaded {
        let WeightedAutomaton { starts, finals, transitions } = automaton;
        if starts.is_empty() || transitions.is_empty() {
            return self.claim(0.into());
        }
        let column = |at: usize| Domain::from_values(transitions.iter().map(|step| step[at]));
        let (letters, entered) = (column(1), column(2));
        let mut state = self.free_term(Domain::from_values(starts.iter().map(|start| start[0])));
        self.pay_cheapest_row(&[state], starts.as_flattened());
        for &term in terms {
            let letter = if self.forbids(unit) { term } else { self.free_term(letters.clone()) };
            if letter != term {
                self.pay(ne(letter, term), unit)?;
            }
            let next = self.free_term(entered.clone());
            self.pay_cheapest_row(&[state, letter, next], transitions.as_flattened());
            state = next;
        }
        self.pay_cheapest_row(&[state], finals.as_flattened());
        Ok(())
    }

    fn free_term(&mut self, values: Domain) -> Term {
        Term::Variable(self.problem.add_variable(values).0)
    }

    /// Each row is values of the terms and then a signed cost. A tuple that is in no row is forbidden.
    fn pay_cheapest_row(&mut self, terms: &[Term], rows: &[Value]) {
        let (arity, weights) = (terms.len(), self.weights);
        let least = weights.least(rows.chunks(arity + 1).map(|row| row[arity]));
        let mut rows: Vec<_> =
            rows.chunks(arity + 1).map(|row| (&row[..arity], weights.shifted(row[arity], least))).collect();
        rows.sort_unstable();
        rows.dedup_by_key(|row| row.0);
        let relation = Relation::owned(arity, true, rows.iter().flat_map(|row| row.0).copied().collect());
        let (costs, rows) =
            (rows.iter().map(|row| row.1).collect(), Extension::new(relation, self.positions_of(terms)));
        self.add_cost_table(Rc::new(CostTable { rows, costs, default: u64::MAX, top: weights.ceiling }));
    }
}

fn positive_part(code: Code) -> Code {
    apply(Op::Max, code, 0)
}
