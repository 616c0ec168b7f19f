//! Whether a stated constraint holds, read straight from its definition.

use std::collections::{BTreeMap, BTreeSet};

use arcwise_format::stated::{Constraint, Extreme, Item, Occurs, Rank};
use arcwise_format::{Comparison, Semantics};

use super::Checker;
use super::exact::{Exact, ONE, ZERO};
use super::packing::{are_apart, loads_hold};
use super::sets::{Multiset, RangeSet};
use super::valuation::{Valuation, compare};

impl Checker<'_> {
    /// `None` is a violation too, by an undefined value or an index out of range. So every item is evaluated.
    pub(super) fn holds(&self, constraint: &Constraint, of: &mut Valuation) -> Option<bool> {
        Some(match constraint {
            Constraint::SoftTable { .. } | Constraint::SoftExpression(_) | Constraint::SoftGlobal(_) => {
                unreachable!("costs are judged apart")
            }
            Constraint::Table { list, relation } => self.has_tuple(list, *relation, of)?,
            Constraint::Logic { connective, operands } => self.logic(*connective, operands, of),
            Constraint::HybridTable { list, rows, semantics } => {
                let (list, mut is_listed) = (of.list(list)?, false);
                for row in rows {
                    let meets = |(cell, item): (&Option<_>, _)| {
                        cell.as_ref().is_none_or(|cell| of.test(cell).is_some_and(|test| test.accepts(item)))
                    };
                    is_listed |= row.iter().zip(&list).all(meets);
                }
                is_listed == (*semantics == Semantics::Supports)
            }
            Constraint::Automaton { list, starts, finals, transitions } => {
                let tests: Vec<_> = transitions.iter().map(|step| of.test(&step.condition)).collect::<Option<_>>()?;
                let reached = of.list(list)?.iter().fold(BTreeSet::from_iter(starts), |states, item| {
                    let taken = transitions
                        .iter()
                        .zip(&tests)
                        .filter(|(step, test)| states.contains(&step.from) && test.accepts(item));
                    taken.map(|(step, _)| &step.to).collect()
                });
                finals.iter().any(|state| reached.contains(state))
            }
            Constraint::Flow { list, arcs, balance, cost } => {
                let mut left = of.list(balance)?;
                for (flow, arc) in of.list(list)?.iter().zip(arcs) {
                    left[arc.tail] = &left[arc.tail] - flow;
                    left[arc.head] = &left[arc.head] + flow;
                }
                let is_affordable = match cost {
                    Some((weights, condition)) => {
                        of.test(condition)?.accepts(&of.products(list, Some(weights))?.iter().sum())
                    }
                    None => true,
                };
                is_affordable && !left.iter().any(Exact::is_true)
            }
            Constraint::AllEqualLists { lists, except } => without_tuples(of.lists(lists)?, except).distinct() <= 1,
            Constraint::Member { item, ranges, semantics } => {
                let value = of.item(item)?;
                ranges.iter().any(|&(low, high)| is_between(&value, low, high)) == (*semantics == Semantics::Supports)
            }
            Constraint::Intension(code) => of.expression(code)?.is_true(),
            Constraint::Regular { list, transitions, start, finals } => {
                let reached = self.automaton(*transitions).run(vec![i64::from(*start)], &of.list(list)?);
                finals.iter().any(|&state| reached.binary_search(&state.into()).is_ok())
            }
            Constraint::Mdd { list, transitions } => {
                let diagram = self.automaton(*transitions);
                diagram.run(diagram.roots.clone(), &of.list(list)?).into_iter().any(|state| diagram.is_terminal(state))
            }
            Constraint::AllDifferent { list, except } => !without(&of.list(list)?, except).has_repeats(),
            Constraint::AllDifferentLists { lists, except } => !without_tuples(of.lists(lists)?, except).has_repeats(),
            Constraint::AllDifferentMatrix { rows, except } => {
                let rows = of.lists(rows)?;
                rows.iter().chain(&columns(&rows)).all(|line| !without(line, except).has_repeats())
            }
            Constraint::AllEqual { list, except } => without(&of.list(list)?, except).distinct() <= 1,
            Constraint::NotAllEqual(list) => of.list(list)?.windows(2).any(|pair| pair[0] != pair[1]),
            Constraint::Ordered { list, lengths, comparison } => {
                let (list, lengths) = (of.list(list)?, of.list(lengths.as_deref().unwrap_or_default())?);
                let end = |at: usize| &list[at] + lengths.get(at).unwrap_or(&ZERO);
                (1..list.len()).all(|at| compare(&end(at - 1), *comparison, &list[at]))
            }
            Constraint::Lex { lists, is_matrix, comparison } => {
                let lists = of.lists(lists)?;
                is_chain(&lists, *comparison) && (!is_matrix || is_chain(&columns(&lists), *comparison))
            }
            Constraint::Precedence { list, values, is_covered } => {
                let taken = of.list(list)?;
                match values {
                    Some(values) => precede(&taken, &constants(values), *is_covered),
                    None => {
                        // A list cannot hold all of more values than it has items, so the rest need not be named.
                        let values = self.least_values(list, list.len() + 1);
                        taken.iter().max() <= values.last() && precede(&taken, &values, *is_covered)
                    }
                }
            }
            Constraint::Sum { list, coefficients, condition } => {
                of.test(condition)?.accepts(&of.products(list, coefficients.as_deref())?.iter().sum())
            }
            Constraint::Count { list, values, condition } => {
                let values = Multiset::new(of.list(values)?);
                let count = of.list(list)?.iter().filter(|item| values.contains(item)).count();
                of.test(condition)?.accepts(&Exact::count(count))
            }
            Constraint::NValues { list, except, condition } => {
                of.test(condition)?.accepts(&Exact::count(without(&of.list(list)?, except).distinct()))
            }
            Constraint::Cardinality { list, values, occurs, is_closed } => {
                let (list, values) = (of.list(list)?, of.list(values)?);
                let (taken, named) = (Multiset::new(&list), Multiset::new(&values));
                let occurs_so = |(value, occurs): (&Exact, &Occurs)| {
                    let count = Exact::count(taken.occurrences(&value));
                    match occurs {
                        Occurs::Exactly(item) => of.item(item) == Some(count),
                        &Occurs::Between(low, high) => is_between(&count, low, high),
                    }
                };
                values.iter().zip(occurs).all(occurs_so)
                    && (!is_closed || list.iter().all(|item| named.contains(&item)))
            }
            Constraint::Extremum { extreme, list, condition } => {
                of.test(condition)?.accepts(extremum(*extreme, &of.list(list)?)?)
            }
            Constraint::ExtremumIndex { extreme, list, start, rank, condition } => {
                let (list, test) = (of.list(list)?, of.test(condition)?);
                let best = extremum(*extreme, &list)?;
                ranked(&list, *rank, |item| item == best).into_iter().any(|at| test.accepts(&index_at(at, *start)))
            }
            Constraint::Element { list, start, index, rank, condition } => {
                let (list, test, index) = (of.list(list)?, of.test(condition)?, of.optional(index)?);
                let is_indexed = |at: usize| index.as_ref().is_none_or(|index| *index == index_at(at, *start));
                ranked(&list, *rank, |item| test.accepts(item)).into_iter().any(is_indexed)
            }
            Constraint::ElementMatrix { rows, starts, indices, condition } => {
                let rows = of.lists(rows)?;
                let row = &rows[of.item(&indices[0])?.position(starts[0], rows.len())?];
                of.test(condition)?.accepts(&row[of.item(&indices[1])?.position(starts[1], row.len())?])
            }
            Constraint::Channel { list, start } => {
                let list = of.list(list)?;
                is_inverse([&list, &list], [*start; 2])
            }
            // Between equally long lists, an injection is a bijection, so the converse follows.
            Constraint::ChannelLists { lists, starts } => {
                is_inverse([&of.list(&lists[0])?, &of.list(&lists[1])?], *starts)
            }
            Constraint::ChannelValue { list, start, value } => {
                let chosen = of.item(value)?.position(*start, list.len())?;
                of.list(list)?.iter().enumerate().all(|(at, item)| (*item == ONE) == (at == chosen))
            }
            Constraint::NoOverlap { boxes, ignores_zero } => {
                are_apart(boxes.iter().map(|tasks| of.spans(tasks)).collect::<Option<_>>()?, *ignores_zero)
            }
            Constraint::Cumulative { tasks, heights, condition, only_while_running } => {
                loads_hold(&of.spans(tasks)?, &of.list(heights)?, &of.test(condition)?, *only_while_running)
            }
            Constraint::BinPacking { list, sizes, bins } => {
                let items = of.list(list)?;
                of.bins_hold(&items, sizes, bins)?
            }
            Constraint::Knapsack { list, sums } => {
                let list = of.list(list)?;
                sums.iter().all(|(weights, condition)| {
                    let parts = list.iter().zip(weights).map(|(item, &weight)| item * &Exact::of(weight));
                    of.test(condition).is_some_and(|test| test.accepts(&parts.fold(ZERO, |sum, part| &sum + &part)))
                })
            }
            Constraint::Circuit { list, start, size } => {
                let nodes = nodes_of_circuit(&of.list(list)?, *start)?;
                of.optional(size)?.is_none_or(|size| size == Exact::count(nodes))
            }
            Constraint::Instantiation { list, values } => of
                .list(list)?
                .iter()
                .zip(values)
                .all(|(item, value)| value.is_none_or(|value| *item == Exact::of(value))),
            Constraint::Clause(list) => of.list(list)?.iter().any(Exact::is_true),
        })
    }

    /// The least values that the items can take, ascending, and so many at most.
    fn least_values(&self, list: &[Item], most: usize) -> Vec<Exact> {
        let (mut domains, mut ranges) = (Vec::new(), Vec::new());
        for item in list {
            match *item {
                Item::Variable(variable) => domains.push(self.native.outline().variables[variable as usize]),
                Item::Constant(constant) => ranges.push((constant, constant)),
                Item::Expression(_) => {}
            }
        }
        domains.sort_unstable();
        domains.dedup();
        ranges.extend(domains.iter().flat_map(|&domain| self.domains[domain as usize].ranges()));
        RangeSet::new(ranges).ranges().flat_map(|(low, high)| low..=high).take(most).map(Exact::of).collect()
    }
}

fn constants(values: &[i64]) -> Vec<Exact> {
    values.iter().copied().map(Exact::of).collect()
}

fn is_between(value: &Exact, low: i64, high: i64) -> bool {
    value.narrow().is_some_and(|value: i64| low <= value && value <= high)
}

fn index_at(position: usize, start: i64) -> Exact {
    Exact::of(position as i128 + i128::from(start))
}

fn without<'a>(list: &'a [Exact], except: &[i64]) -> Multiset<&'a Exact> {
    let except = RangeSet::of_values(except);
    Multiset::new(list.iter().filter(|item| !except.contains(item)))
}

fn without_tuples(lists: Vec<Vec<Exact>>, except: &[Vec<i64>]) -> Multiset<Vec<Exact>> {
    let except = Multiset::new(except.iter().map(|tuple| constants(tuple)));
    Multiset::new(lists.into_iter().filter(|tuple| !except.contains(tuple)))
}

fn columns(rows: &[Vec<Exact>]) -> Vec<Vec<Exact>> {
    (0..rows.first().map_or(0, Vec::len)).map(|at| rows.iter().map(|row| row[at].clone()).collect()).collect()
}

fn is_chain(lists: &[Vec<Exact>], comparison: Comparison) -> bool {
    lists.windows(2).all(|pair| compare(&pair[0], comparison, &pair[1]))
}

fn extremum(extreme: Extreme, list: &[Exact]) -> Option<&Exact> {
    if extreme == Extreme::Minimum { list.iter().min() } else { list.iter().max() }
}

/// The positions of all the wanted items, or of the first or the last.
fn ranked(list: &[Exact], rank: Rank, is_wanted: impl Fn(&Exact) -> bool) -> Vec<usize> {
    let mut positions = (0..list.len()).filter(|&at| is_wanted(&list[at]));
    match rank {
        Rank::Any => positions.collect(),
        Rank::First => positions.next().into_iter().collect(),
        Rank::Last => positions.next_back().into_iter().collect(),
    }
}

fn precede(list: &[Exact], values: &[Exact], is_covered: bool) -> bool {
    let mut firsts = BTreeMap::new();
    for (at, item) in list.iter().enumerate() {
        firsts.entry(item).or_insert(at);
    }
    let follows = |pair: &[Exact]| match (firsts.get(&pair[0]), firsts.get(&pair[1])) {
        (earlier, Some(later)) => earlier.is_some_and(|earlier| earlier < later),
        (_, None) => true,
    };
    values.windows(2).all(follows) && (!is_covered || values.iter().all(|value| firsts.contains_key(value)))
}

fn is_inverse([first, second]: [&[Exact]; 2], starts: [i64; 2]) -> bool {
    first.iter().enumerate().all(|(at, item)| {
        item.position(starts[1], second.len()).is_some_and(|other| second[other] == index_at(at, starts[0]))
    })
}

/// How many nodes are not their own successors, if they form one cycle.
fn nodes_of_circuit(list: &[Exact], start: i64) -> Option<usize> {
    let successors: Vec<usize> = list.iter().map(|item| item.position(start, list.len())).collect::<Option<_>>()?;
    let visited = || (0..list.len()).filter(|&node| successors[node] != node);
    let (first, nodes) = (visited().next()?, visited().count());
    let walk = std::iter::successors(Some(successors[first]), |&node| Some(successors[node]));
    (walk.take(nodes).position(|node| node == first)? + 1 == nodes).then_some(nodes)
}
