//! Whether a hard constraint holds.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_traits::Zero;

use super::fields::{Condition, Fields, compares, equally_long, paired, position, weighted};
use super::{graphs, last_match, least_values, relation, resources};
use crate::Result;
use crate::problem::{ABSENT, CONDITIONS, Form, Kind, Problem, RANKS, Semantics};

pub fn holds(problem: &Problem, form: &Form, fields: &mut Fields) -> Result<bool> {
    Ok(match form.kind {
        Kind::Table => {
            let relation = relation(problem, fields)?;
            last_match(relation, &fields.items()?).is_some() == (relation.semantics == Semantics::Supports)
        }
        Kind::UnaryTable => {
            let (is_conflicts, value) = (fields.flag()?, fields.item()?);
            fields.terms()?.iter().any(|member| member.matches(&value)) != is_conflicts
        }
        Kind::Intension => !fields.item()?.is_zero(),
        Kind::SoftTable | Kind::SoftExpression | Kind::CostFunction => return Err("it is not a hard constraint".into()),
        Kind::Logic => unreachable!("its operands are evaluated one by one"),
        Kind::Regular => graphs::regular(relation(problem, fields)?, fields)?,
        Kind::Mdd => graphs::mdd(relation(problem, fields)?, fields)?,
        Kind::AllDifferent => all_different(&fields.items()?, &fields.items()?),
        Kind::AllDifferentLists | Kind::AllEqualLists => {
            let (except, lists) = (fields.items()?, fields.rows()?);
            equally_long(except.len().next_multiple_of(lists[0].len()), except.len())?;
            let except: Vec<_> = except.chunks(lists[0].len()).map(<[_]>::to_vec).collect();
            if form.kind == Kind::AllEqualLists {
                distinct(&lists, &except) <= 1
            } else {
                all_different(&lists, &except)
            }
        }
        Kind::AllDifferentMatrix => {
            let (except, rows) = (fields.items()?, fields.rows()?);
            rows.iter().chain(&columns(&rows)).all(|line| all_different(line, &except))
        }
        Kind::AllEqual => distinct(&fields.items()?, &fields.items()?) <= 1,
        Kind::NotAllEqual => distinct(&fields.items()?, &[]) > 1,
        Kind::Ordered => ordered(fields)?,
        Kind::Lex => {
            let (is_matrix, order, rows) = (fields.flag()?, fields.choice(&CONDITIONS)?, fields.rows()?);
            let is_ordered = |lists: &[Vec<BigInt>]| lists.is_sorted_by(|a, b| compares(order, a.cmp(b)));
            is_ordered(&rows) && (!is_matrix || is_ordered(&columns(&rows)))
        }
        Kind::Precedence => precedence(problem, form, fields)?,
        Kind::Sum => {
            let sum = weighted(fields.items()?, fields.optional()?)?.into_iter().sum();
            fields.condition()?.is_met(&sum)
        }
        Kind::Count => {
            let (list, values) = (fields.items()?, BTreeSet::from_iter(fields.items()?));
            fields.condition()?.is_met(&list.iter().filter(|item| values.contains(item)).count().into())
        }
        Kind::NValues => {
            let count = distinct(&fields.items()?, &fields.items()?);
            fields.condition()?.is_met(&count.into())
        }
        Kind::Cardinality => cardinality(fields)?,
        Kind::Extremum => {
            let extreme = extreme(fields.flag()?, &fields.items()?)?;
            fields.condition()?.is_met(&extreme)
        }
        Kind::ExtremumIndex => {
            let (is_maximum, list, start) = (fields.flag()?, fields.items()?, fields.item()?);
            let extreme = extreme(is_maximum, &list)?;
            let (rank, condition) = (fields.choice(&RANKS)?, fields.condition()?);
            ranked(rank, &list, |item| *item == extreme).into_iter().any(|at| condition.is_met(&(&start + at)))
        }
        Kind::Element => {
            let (list, start, index) = (fields.items()?, fields.item()?, fields.optional_item()?);
            let (rank, condition) = (fields.choice(&RANKS)?, fields.condition()?);
            let is_indexed = |at: usize| index.as_ref().is_none_or(|index| *index == &start + at);
            ranked(rank, &list, |item| condition.is_met(item)).into_iter().any(is_indexed)
        }
        Kind::ElementMatrix => {
            let (starts, indices) = (fields.items()?, fields.items()?);
            equally_long(2, starts.len()).and(equally_long(2, indices.len()))?;
            let (condition, rows) = (fields.condition()?, fields.rows()?);
            let row = position(&indices[0], &starts[0], rows.len());
            let column = position(&indices[1], &starts[1], rows[0].len());
            row.zip(column).is_some_and(|(row, column)| condition.is_met(&rows[row][column]))
        }
        Kind::Channel => {
            let list = (fields.items()?, fields.item()?);
            graphs::points_back(&list, &list)
        }
        Kind::ChannelLists => graphs::channel(fields)?,
        Kind::ChannelValue => {
            let (list, start) = (fields.items()?, fields.item()?);
            let chosen = position(&fields.item()?, &start, list.len());
            chosen.is_some_and(|chosen| ranked("any", &list, |item| *item == 1.into()) == [chosen])
        }
        Kind::NoOverlap => resources::no_overlap(fields)?,
        Kind::Cumulative => resources::cumulative(fields)?,
        Kind::BinsInUse | Kind::BinConditions | Kind::BinBounds => resources::bin_packing(form.kind, fields)?,
        Kind::Knapsack => {
            let list = fields.items()?;
            let mut next_sum_holds = || -> Result<bool> {
                let sum = weighted(list.clone(), Some(fields.items()?))?.into_iter().sum();
                Ok(fields.condition()?.is_met(&sum))
            };
            next_sum_holds()? & next_sum_holds()?
        }
        Kind::Circuit => graphs::circuit(fields)?,
        Kind::Instantiation => paired(fields.items()?, fields.terms()?)?.all(|(item, value)| value.matches(&item)),
        Kind::Clause => fields.items()?.iter().any(|literal| !literal.is_zero()),
        Kind::Flow => graphs::flow(fields)?,
        Kind::HybridTable => hybrid_table(fields)?,
        Kind::RegularOnConditions | Kind::MddOnConditions => {
            graphs::on_conditions(form.kind == Kind::RegularOnConditions, fields)?
        }
    })
}

/// The number of distinct items that are not excepted.
fn distinct<T: Ord>(items: &[T], except: &[T]) -> usize {
    items.iter().filter(|item| !except.contains(item)).collect::<BTreeSet<_>>().len()
}

fn all_different<T: Ord>(items: &[T], except: &[T]) -> bool {
    distinct(items, except) == items.iter().filter(|item| !except.contains(item)).count()
}

fn columns(rows: &[Vec<BigInt>]) -> Vec<Vec<BigInt>> {
    (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column].clone()).collect()).collect()
}

fn extreme(is_maximum: bool, list: &[BigInt]) -> Result<BigInt> {
    if is_maximum { list.iter().max() } else { list.iter().min() }.cloned().ok_or_else(|| "the list is empty".into())
}

/// The positions of the wanted items: all, or only the first or the last.
fn ranked(rank: &str, list: &[BigInt], is_wanted: impl Fn(&BigInt) -> bool) -> Vec<usize> {
    let mut positions = (0..list.len()).filter(|&position| is_wanted(&list[position]));
    match rank {
        "first" => positions.next().into_iter().collect(),
        "last" => positions.next_back().into_iter().collect(),
        _ => positions.collect(),
    }
}

fn hybrid_table(fields: &mut Fields) -> Result<bool> {
    let (is_conflicts, list) = (fields.flag()?, fields.items()?);
    let cells = (0..fields.remaining()).map(|_| fields.cell()).collect::<Result<Vec<_>>>()?;
    if list.is_empty() || !cells.len().is_multiple_of(list.len()) {
        return Err("the tuples are not as long as the list".into());
    }
    let is_met = |(cell, item): (&Option<Condition>, _)| cell.as_ref().is_none_or(|it| it.is_met(item));
    Ok(cells.chunks(list.len()).any(|row| row.iter().zip(&list).all(is_met)) != is_conflicts)
}

fn ordered(fields: &mut Fields) -> Result<bool> {
    let list = fields.items()?;
    let pairs: Vec<_> = list.windows(2).collect();
    let lengths = fields.optional()?.unwrap_or_else(|| vec![BigInt::ZERO; pairs.len()]);
    let order = fields.choice(&CONDITIONS)?;
    Ok(paired(pairs, lengths)?.all(|(pair, length)| compares(order, (&pair[0] + length).cmp(&pair[1]))))
}

fn precedence(problem: &Problem, form: &Form, fields: &mut Fields) -> Result<bool> {
    let list = fields.items()?;
    let first: BTreeMap<&BigInt, usize> = list.iter().enumerate().rev().map(|(at, item)| (item, at)).collect();
    // Of the domains' values, one more than the list takes is enough to show any gap.
    let values = fields.optional()?.map_or_else(|| least_values(problem, form, first.len() + 1), Ok)?;
    let is_implied = form.fields[1] == ABSENT;
    let places: Vec<Option<&usize>> = values.iter().map(|value| first.get(value)).collect();
    let occurring = places.iter().flatten().count();
    let is_ordered = places.is_sorted_by(|earlier, later| later.is_none() || earlier.is_some() && earlier < later);
    Ok(is_ordered && (!is_implied || occurring == first.len()) && (!fields.flag()? || occurring == values.len()))
}

fn cardinality(fields: &mut Fields) -> Result<bool> {
    let mut counts = BTreeMap::<BigInt, usize>::new();
    fields.items()?.into_iter().for_each(|item| *counts.entry(item).or_default() += 1);
    let (values, occurs, is_closed) = (fields.items()?, fields.terms()?, fields.flag()?);
    let listed: BTreeSet<&BigInt> = values.iter().collect();
    let is_within = !is_closed || counts.keys().all(|value| listed.contains(value));
    let count = |value| counts.get(&value).copied().unwrap_or(0).into();
    Ok(paired(values, occurs)?.all(|(value, occurs)| occurs.matches(&count(value))) && is_within)
}
