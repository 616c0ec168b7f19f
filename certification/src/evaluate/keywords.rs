//! What toulbar2's cost functions with a keyword cost.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::fields::{Fields, equally_long, paired};
use crate::Result;
use crate::problem::keyword::{COMPARATORS, FORBIDDEN, KEYWORDS, METRICS};
use crate::problem::{Form, Word};

/// `None` forbids the assignment.
type Cost = Option<BigInt>;

/// `sign` is -1 if the greatest total is sought, and else 1.
pub fn cost(form: &Form, fields: &mut Fields, sign: i8) -> Result<Cost> {
    let (keyword, list) = (KEYWORDS.get(fields.code()?).ok_or("its keyword is unknown")?.0[0], fields.items()?);
    Ok(match keyword {
        ">=" | ">" | "<=" | "<" | "=" | "disj" | "sdisj" => arithmetic(keyword, &list, fields)?,
        "alldiff" => {
            let except = fields.items()?;
            only_if(counts(&list).iter().all(|(value, &count)| count == 1 || except.contains(value)))
        }
        "gcc" => only_if(gaps(&list, &fields.table()?).iter().all(Zero::is_zero)),
        "ssame" => {
            let (unit, first, second) = (fields.item()?, fields.items()?, fields.items()?);
            equally_long(first.len(), second.len())?;
            times(differences(&first, &second).into_iter().sum::<BigInt>() / 2, &unit)
        }
        "wdiverse" | "knapsack" | "knapsackp" | "knapsackv" | "clique" => only_if(linear(keyword, list, fields)?),
        "max" => greatest(form, &list, fields)?,
        "wregular" => {
            let (_states, starts, finals) = (fields.item()?, fields.table()?, fields.table()?);
            cheapest_path(&list, [starts, finals], &fields.table()?, &FORBIDDEN.into(), sign)
        }
        _ => priced(keyword, &list, fields)?,
    })
}

/// The functions whose parameters start with a metric and the cost of a unit of violation.
fn priced(keyword: &str, list: &[BigInt], fields: &mut Fields) -> Result<Cost> {
    let (metric, unit) = (fields.choice(&METRICS)?, fields.item()?);
    let (last, front) = list.split_last().ok_or("its scope is empty")?;
    let halves = || equally_long(list.len() / 2 * 2, list.len()).map(|()| list.split_at(list.len() / 2));
    let repeats = || counts(list).into_values().map(|count| count - 1);
    let violations: Vec<BigInt> = match (keyword, metric) {
        ("salldiff", "dec") => repeats().map(|extra| BigInt::from(extra) * (extra + 1) / 2).collect(),
        ("salldiff" | "walldiff", _) => repeats().map(BigInt::from).collect(),
        ("salldiffkp", _) => return Ok(only_if(repeats().all(|extra| extra == 0))),
        ("sgcckp", _) => return Ok(only_if(gaps(list, &fields.table()?).iter().all(Zero::is_zero))),
        ("sgcc", "wdec") => {
            let paid = |[value, low, high, shortage, excess]: [BigInt; 5]| {
                let count = among(list, &[value]);
                Some(times(above(&low, &count), &shortage)? + times(above(&count, &high), &excess)?)
            };
            return Ok(fields.table()?.into_iter().map(paid).sum());
        }
        ("sgcc", "var") => {
            let (mut shortage, mut excess) = (BigInt::ZERO, BigInt::ZERO);
            for [value, low, high] in fields.table()? {
                let count = among(list, &[value]);
                shortage += above(&low, &count);
                excess += above(&count, &high);
            }
            vec![shortage.max(excess)]
        }
        ("sgcc" | "sgccdp" | "wgcc", _) => gaps(list, &fields.table()?),
        ("wsame" | "wsamegcc", _) => {
            let ((first, second), bounds) = (halves()?, if keyword == "wsame" { Vec::new() } else { fields.table()? });
            [differences(first, second), gaps(first, &bounds), gaps(second, &bounds)].concat()
        }
        ("samong", _) => {
            let (low, high) = (fields.item()?, fields.item()?);
            vec![outside(&among(list, &fields.items()?), &low, &high)]
        }
        ("wamong", _) => vec![outside(&among(list, &fields.items()?), &fields.item()?, &fields.item()?)],
        ("wvaramong", _) => vec![miss(&among(front, &fields.items()?), "==", last)],
        ("wsum", _) => vec![miss(&list.iter().sum(), fields.choice(&COMPARATORS)?, &fields.item()?)],
        ("wvarsum", _) => vec![miss(&front.iter().sum(), fields.choice(&COMPARATORS)?, last)],
        ("woverlap", _) => {
            let overlaps =
                halves().map(|(xs, ys)| xs.iter().zip(ys).filter(|(x, y)| x == y && !x.is_zero()).count())?;
            vec![miss(&overlaps.into(), fields.choice(&COMPARATORS)?, &fields.item()?)]
        }
        _ => {
            let free = |states: Vec<BigInt>| states.into_iter().map(|state| [state, BigInt::ZERO]).collect();
            let (_states, starts, finals) = (fields.item()?, free(fields.items()?), free(fields.items()?));
            let steps = fields.table()?.into_iter().map(|[from, value, to]| [from, value, to, BigInt::ZERO]);
            return Ok(cheapest_path(list, [starts, finals], &steps.collect::<Vec<_>>(), &unit, 1));
        }
    };
    let measure = |violation: BigInt| match metric {
        "hard" => violation.signum(),
        "quad" => violation.pow(2),
        _ => violation,
    };
    Ok(times(violations.into_iter().map(measure).sum(), &unit))
}

fn arithmetic(keyword: &str, list: &[BigInt], fields: &mut Fields) -> Result<Cost> {
    let [x, y] = list else { return Err("an arithmetic function has two variables".into()) };
    let (first, second) = (fields.item()?, fields.item()?);
    let overlap = *x < y + &second && *y < x + &first;
    let violation: BigInt = match keyword {
        ">=" => y + first - x,
        ">" => y + first + 1 - x,
        "<=" => x - first - y,
        "<" => x - first + 1 - y,
        "=" => BigInt::abs(&(y + first - x)),
        "disj" => return Ok(times(overlap.into(), &fields.item()?)),
        _ => {
            let (x_max, y_max) = (fields.item()?, fields.item()?);
            let is_allowed = *x <= x_max && *y <= y_max && !(*x < x_max && *y < y_max && overlap);
            let absent = [times((*x == x_max).into(), &fields.item()?), times((*y == y_max).into(), &fields.item()?)];
            return Ok(only_if(is_allowed).and(absent.into_iter().sum()));
        }
    };
    Ok((violation <= second).then(|| violation.max(BigInt::ZERO)))
}

/// The hard constraints that bound a sum.
fn linear(keyword: &str, list: Vec<BigInt>, fields: &mut Fields) -> Result<bool> {
    let (bound, mut sum) = (fields.item()?, BigInt::ZERO);
    match keyword {
        "wdiverse" => sum += paired(list, fields.items()?)?.filter(|(own, other)| own != other).count(),
        "knapsack" => paired(list, fields.items()?)?.filter(|(own, _)| *own == 1.into()).for_each(|it| sum += it.1),
        "knapsackv" => {
            fields.table()?.into_iter().for_each(|[own, value, weight]| sum += weight * u8::from(own == value))
        }
        "knapsackp" => {
            for own in list {
                fields.table()?.into_iter().for_each(|[value, weight]| sum += weight * u8::from(own == value));
            }
        }
        _ => {
            for own in list {
                sum += u8::from(fields.items()?.contains(&own));
            }
            return Ok(sum <= bound);
        }
    }
    Ok(sum >= bound)
}

/// The greatest of the costs of the variables' values. Of two costs for one value, the last counts.
fn greatest(form: &Form, list: &[BigInt], fields: &mut Fields) -> Result<Cost> {
    let (default, rows) = (fields.item()?, fields.table::<3>()?);
    let cost = |variable: &Word| {
        let mut own = form.fields[3].chunks(3).zip(&rows).filter(|(words, _)| words[0] == *variable);
        own.rfind(|(_, [taken, value, _])| taken == value).map_or(&default, |(_, [.., cost])| cost)
    };
    equally_long(list.len(), form.fields[1].len())?;
    Ok(times(1.into(), form.fields[1].iter().map(cost).max().ok_or("its scope is empty")?))
}

/// Of a path as long as the word, with costs compared times `sign`.
/// Each step that reads another value than the word's costs a `unit` more.
fn cheapest_path(
    word: &[BigInt],
    [starts, finals]: [Vec<[BigInt; 2]>; 2],
    steps: &[[BigInt; 4]],
    unit: &BigInt,
    sign: i8,
) -> Cost {
    let paid = |cost: &BigInt| times(sign.into(), cost);
    let mut reached = cheapest(starts.iter().filter_map(|[state, cost]| Some((state, paid(cost)?))));
    for letter in word {
        reached = cheapest(steps.iter().filter_map(|[from, value, to, cost]| {
            Some((to, reached.get(from)? + paid(cost)? + times((value != letter).into(), unit)?))
        }));
    }
    finals.iter().filter_map(|[state, cost]| Some(reached.get(state)? + paid(cost)?)).min().map(|total| total * sign)
}

/// The least cost at which each state is reached.
fn cheapest<'a>(ways: impl Iterator<Item = (&'a BigInt, BigInt)>) -> BTreeMap<&'a BigInt, BigInt> {
    let mut least = BTreeMap::new();
    for (state, cost) in ways {
        if least.get(state).is_none_or(|known| cost < *known) {
            least.insert(state, cost);
        }
    }
    least
}

fn only_if(holds: bool) -> Cost {
    holds.then_some(BigInt::ZERO)
}

fn times(violation: BigInt, unit: &BigInt) -> Cost {
    (violation.is_zero() || *unit != FORBIDDEN.into()).then(|| violation * unit)
}

fn counts(list: &[BigInt]) -> BTreeMap<&BigInt, usize> {
    let mut counts = BTreeMap::new();
    list.iter().for_each(|value| *counts.entry(value).or_default() += 1);
    counts
}

fn among(list: &[BigInt], values: &[BigInt]) -> BigInt {
    list.iter().filter(|item| values.contains(item)).count().into()
}

/// For each value, by how much its counts in the two lists differ.
fn differences(first: &[BigInt], second: &[BigInt]) -> Vec<BigInt> {
    let values: BTreeSet<&BigInt> = first.iter().chain(second).collect();
    let [first, second] = [first, second].map(counts);
    values.iter().map(|it| first.get(it).unwrap_or(&0).abs_diff(*second.get(it).unwrap_or(&0)).into()).collect()
}

/// For each value with its bounds, how far its count lies outside them.
fn gaps(list: &[BigInt], bounds: &[[BigInt; 3]]) -> Vec<BigInt> {
    bounds.iter().map(|[value, low, high]| outside(&among(list, std::slice::from_ref(value)), low, high)).collect()
}

fn outside(number: &BigInt, low: &BigInt, high: &BigInt) -> BigInt {
    above(low, number) + above(number, high)
}

fn above(number: &BigInt, bound: &BigInt) -> BigInt {
    (number - bound).max(BigInt::ZERO)
}

/// By how much a number must change to compare so to the bound.
fn miss(number: &BigInt, comparator: &str, bound: &BigInt) -> BigInt {
    match comparator {
        "==" => outside(number, bound, bound),
        "!=" => (number == bound).into(),
        ">=" => above(bound, number),
        ">" => above(&(bound + 1), number),
        "<=" => above(number, bound),
        _ => above(number, &(bound - 1)),
    }
}
