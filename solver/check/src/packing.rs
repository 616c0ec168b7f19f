//! noOverlap, cumulative and binPacking. `None` is a violation, by an undefined value or a task that does not add up.

use std::collections::BTreeMap;
use std::ops::Range;

use arcwise_format::stated::{Bins, Task};

use super::exact::{Exact, ZERO};
use super::valuation::{Test, Valuation};

type Span = Range<Exact>;

impl Valuation<'_> {
    pub fn spans(&mut self, tasks: &[Task]) -> Option<Vec<Span>> {
        let span =
            |task: &Task| match (self.optional(&task.origin)?, self.optional(&task.length)?, self.optional(&task.end)?)
            {
                (Some(origin), Some(length), Some(end)) if &origin + &length != end => None,
                (Some(origin), _, Some(end)) => Some(origin..end),
                (Some(origin), Some(length), None) => Some(origin.clone()..&origin + &length),
                (None, Some(length), Some(end)) => Some(&end - &length..end),
                _ => None,
            };
        tasks.iter().map(span).collect()
    }

    pub fn bins_hold(&mut self, items: &[Exact], sizes: &[i64], bins: &Bins) -> Option<bool> {
        let mut loads: BTreeMap<&Exact, i128> = BTreeMap::new();
        for (bin, &size) in items.iter().zip(sizes) {
            *loads.entry(bin).or_default() += i128::from(size);
        }
        match bins {
            Bins::InUse(condition) => {
                let test = self.test(condition)?;
                Some(loads.values().all(|&load| test.accepts(&Exact::of(load))))
            }
            Bins::Each { conditions, start } => {
                let mut by_position = vec![0; conditions.len()];
                for (bin, load) in loads {
                    by_position[bin.position(*start, conditions.len())?] = load;
                }
                let meets =
                    |(condition, load)| self.test(condition).is_some_and(|test| test.accepts(&Exact::Small(load)));
                Some(conditions.iter().zip(by_position).all(meets))
            }
        }
    }
}

/// Sweeps along the dimension that leaves the fewest pairs to compare.
pub fn are_apart(mut boxes: Vec<Vec<Span>>, ignores_zero: bool) -> bool {
    boxes.retain(|sides| !ignores_zero || sides.iter().all(|side| side.start != side.end));
    let dimensions = 0..boxes.first().map_or(0, Vec::len);
    let sweeps = dimensions.map(|along| {
        let mut order: Vec<&[Span]> = boxes.iter().map(Vec::as_slice).collect();
        order.sort_by_key(|sides| (&sides[along].start, &sides[along].end));
        // How many of the later boxes start before each one ends.
        let reach = |at: usize| order[at + 1..].partition_point(|later| later[along].start < order[at][along].end);
        let reaches: Vec<usize> = (0..order.len()).map(reach).collect();
        (order, reaches)
    });
    let fewest = sweeps.min_by_key(|(_, reaches)| reaches.iter().map(|&reach| reach as u64).sum::<u64>());
    let (order, reaches) = fewest.unwrap_or_default();
    let apart = |a: &[Span], b: &[Span]| a.iter().zip(b).any(|(a, b)| a.end <= b.start || b.end <= a.start);
    reaches.iter().enumerate().all(|(at, &reach)| order[at + 1..][..reach].iter().all(|later| apart(order[at], later)))
}

/// The load changes only where a task starts or ends.
pub fn loads_hold(spans: &[Span], heights: &[Exact], test: &Test, only_while_running: bool) -> bool {
    let mut events = Vec::with_capacity(2 * spans.len());
    for (span, height) in spans.iter().zip(heights) {
        if span.end < span.start || *height < ZERO {
            return false;
        }
        events.extend([(&span.start, 1, height.clone()), (&span.end, -1, &ZERO - height)]);
    }
    events.sort_unstable_by_key(|&(time, ..)| time);
    let (mut running, mut load) = (0i64, ZERO);
    events.chunk_by(|a, b| a.0 == b.0).all(|at_once| {
        for (_, tasks, height) in at_once {
            (running, load) = (running + tasks, &load + height);
        }
        (only_while_running && running == 0) || test.accepts(&load)
    })
}
