//! The constraints that share out room: noOverlap, cumulative and binPacking.

use std::collections::BTreeMap;
use std::ops::Range;

use num_bigint::BigInt;
use num_traits::Signed;

use super::fields::{Condition, Fields, Term, equally_long, paired, position};
use crate::Result;
use crate::problem::{CONDITIONS, Kind};

/// Takes the origins, the lengths and the ends. `None` if some task's do not add up.
fn spans(fields: &mut Fields) -> Result<Option<Vec<Range<BigInt>>>> {
    let columns = [fields.terms()?, fields.terms()?, fields.terms()?];
    let given = || columns.iter().filter(|column| **column != [Term::Nil]).map(Vec::len);
    let count = given().next().unwrap_or(1);
    given().try_for_each(|length| equally_long(count, length))?;
    let span = |task: usize| match columns.each_ref().map(|column| column.get(task).unwrap_or(&Term::Nil)) {
        [Term::Value(origin), Term::Value(length), end @ (Term::Value(_) | Term::Nil)] => {
            Ok(Some(origin.clone()..origin + length).filter(|span| end.matches(&span.end)))
        }
        [Term::Value(origin), Term::Nil, Term::Value(end)] => Ok(Some(origin.clone()..end.clone())),
        [Term::Nil, Term::Value(length), Term::Value(end)] => Ok(Some(end - length..end.clone())),
        _ => Err("a task needs two of origin, length and end".into()),
    };
    (0..count).map(span).collect()
}

pub fn no_overlap(fields: &mut Fields) -> Result<bool> {
    let dimension = Some(fields.code()?).filter(|&dimension| dimension > 0).ok_or("a box has no side")?;
    let Some(sides) = spans(fields)? else { return Ok(false) };
    equally_long(sides.len().next_multiple_of(dimension), sides.len())?;
    let ignores_zero = fields.flag()?;
    let counts = |sides: &&[Range<BigInt>]| !ignores_zero || sides.iter().all(|side| side.start != side.end);
    let boxes: Vec<_> = sides.chunks(dimension).filter(counts).collect();
    let are_apart = |first: usize, second: usize| {
        boxes[first].iter().zip(boxes[second]).any(|(a, b)| a.end <= b.start || b.end <= a.start)
    };
    Ok((0..boxes.len()).all(|second| (0..second).all(|first| are_apart(first, second))))
}

pub fn cumulative(fields: &mut Fields) -> Result<bool> {
    let Some(spans) = spans(fields)? else { return Ok(false) };
    let (heights, condition, only_while_running) = (fields.items()?, fields.condition()?, fields.flag()?);
    // How the load and the number of running tasks change, at the only times when they do.
    let mut changes = BTreeMap::<BigInt, (BigInt, isize)>::new();
    for (span, height) in paired(spans, heights)? {
        if span.end < span.start || height.is_negative() {
            return Ok(false);
        }
        for (time, sign) in [(span.start, 1), (span.end, -1)] {
            let (load, running) = changes.entry(time).or_default();
            *load += &height * sign;
            *running += sign;
        }
    }
    let (mut load, mut running) = (BigInt::ZERO, 0);
    Ok(changes.into_values().all(|change| {
        load += change.0;
        running += change.1;
        only_while_running && running == 0 || condition.is_met(&load)
    }))
}

pub fn bin_packing(kind: Kind, fields: &mut Fields) -> Result<bool> {
    let mut loads = BTreeMap::<BigInt, BigInt>::new();
    paired(fields.items()?, fields.items()?)?.for_each(|(bin, size)| *loads.entry(bin).or_default() += size);
    if kind == Kind::BinsInUse {
        let condition = fields.condition()?;
        return Ok(loads.values().all(|load| condition.is_met(load)));
    }
    let start = fields.item()?;
    let conditions: Vec<Condition> = if kind == Kind::BinBounds {
        let comparison = fields.choice(&CONDITIONS)?;
        fields.items()?.into_iter().map(|bound| Condition::compare(comparison, bound)).collect()
    } else {
        (0..fields.remaining()).map(|_| fields.condition()).collect::<Result<_>>()?
    };
    let is_met = |bin: usize| conditions[bin].is_met(loads.get(&(&start + bin)).unwrap_or(&BigInt::ZERO));
    Ok(loads.keys().all(|bin| position(bin, &start, conditions.len()).is_some()) && (0..conditions.len()).all(is_met))
}
