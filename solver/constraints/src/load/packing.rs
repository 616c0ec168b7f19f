//! Constraints that pack and schedule: noOverlap, cumulative and binPacking.

use arcwise_format::Comparison;
use arcwise_format::stated::{self, Bins, Condition, Item};
use arcwise_model::problem::expression::Overflow;
use arcwise_model::problem::{Op, Sum, Term};
use arcwise_state::domain::Value;

use super::code::{Code, all, any, apply, eq, implies, le, total};
use super::connecting::last_index;
use super::{Loaded, Loader, pairs};
use crate::cumulative::Cumulative;

/// With more possible bins than this for each item, the load is stated for each item's bin in place of each bin.
const MAX_BINS_PER_ITEM: u64 = 8;

/// A task whose end is the sum of these two.
#[derive(Clone, Copy)]
struct Span {
    origin: Term,
    length: Term,
}

impl Span {
    fn end(self) -> Code {
        apply(Op::Add, self.origin, self.length)
    }

    fn with_height(self, height: Term) -> [Term; 3] {
        [self.origin, self.length, height]
    }
}

impl Loader<'_> {
    fn span(&mut self, task: &stated::Task) -> Loaded<Span> {
        let mut term = |item: &Option<Item>| item.as_ref().map(|item| self.term(item)).transpose();
        let (origin, duration, end) = (term(&task.origin)?, term(&task.length)?, term(&task.end)?);
        let mut or_rest = |known: Option<Term>, other: Option<Term>| match (known, end.zip(other)) {
            (None, Some((end, other))) => self.name(apply(Op::Sub, end, other)),
            _ => Ok(known.expect("a task lacks one field at most")),
        };
        let span = Span { origin: or_rest(origin, duration)?, length: or_rest(duration, origin)? };
        if let (Some(_), Some(_), Some(end)) = (origin, duration, end) {
            self.claim(eq(span.end(), end))?;
        }
        Ok(span)
    }

    pub(crate) fn no_overlap(&mut self, boxes: &[Vec<stated::Task>], ignores_zero: bool) -> Loaded {
        let boxes = boxes.iter().map(|tasks| tasks.iter().map(|task| self.span(task)).collect());
        let boxes: Vec<Vec<Span>> = boxes.collect::<Loaded<_>>()?;
        let Some(shortest) = boxes.iter().flatten().map(|span| self.domain(span.length).min()).min() else {
            return Ok(());
        };
        if boxes[0].len() == 1 && shortest >= Value::from(!ignores_zero) {
            let tasks = boxes.iter().map(|spans| spans[0].with_height(Term::Constant(1))).collect();
            return self.claim_cumulative(tasks, Term::Constant(1));
        }
        for (first, second) in pairs(&boxes) {
            let apart = first.iter().zip(second).flat_map(|(a, b)| [le(a.end(), b.origin), le(b.end(), a.origin)]);
            let may_be_zero = |span: &&Span| ignores_zero && self.domain(span.length).contains(0);
            let empty = first.iter().chain(second).filter(may_be_zero).map(|span| eq(span.length, 0));
            self.claim(any(apart.chain(empty)))?;
        }
        // Along either side of a plane, the boxes that pass one point are no higher together than the other side.
        for (along, across) in [(0, 1), (1, 0)].into_iter().filter(|_| boxes[0].len() == 2 && shortest >= 0) {
            let sides =
                || boxes.iter().map(|spans| (self.domain(spans[across].origin), self.domain(spans[across].length)));
            let low = sides().map(|(origin, _)| origin.min()).min().unwrap_or(0);
            let high = sides().map(|(origin, length)| origin.max() + length.max()).max().unwrap_or(0);
            let tasks = boxes.iter().map(|spans| spans[along].with_height(spans[across].length)).collect();
            // It is implied, so one that is too large can be left out.
            _ = self.claim_cumulative(tasks, Term::Constant(high - low));
        }
        Ok(())
    }

    pub(crate) fn cumulative(
        &mut self,
        tasks: &[stated::Task],
        heights: &[Item],
        condition: &Condition,
        only_while_running: bool,
    ) -> Loaded {
        let heights = self.terms(heights)?;
        let limit = match condition {
            Condition::Compare(Comparison::Le, limit) => self.term(limit)?,
            Condition::Compare(Comparison::Lt, limit) => {
                self.code(limit).and_then(|code| self.name(apply(Op::Sub, code, 1)))?
            }
            _ => return self.cumulative_by_events(tasks, &heights, condition, only_while_running),
        };
        if !only_while_running && !tasks.is_empty() {
            self.claim_member(limit, &[(0, Value::MAX)], true)?;
        }
        let tasks = tasks.iter().zip(heights).map(|(task, height)| Ok(self.span(task)?.with_height(height)));
        let tasks = tasks.collect::<Loaded<_>>()?;
        self.claim_cumulative(tasks, limit)
    }

    fn claim_cumulative(&mut self, tasks: Vec<[Term; 3]>, limit: Term) -> Loaded {
        let terms = [&[limit], tasks.as_flattened()].concat();
        let magnitude = |term: Term| i128::from(self.domain(term).max().max(-self.domain(term).min()));
        if terms.iter().copied().map(magnitude).sum::<i128>() > Sum::LIMIT {
            return Err(Overflow(Op::Add));
        }
        self.claim_global(Cumulative::Timetable, &terms);
        Ok(())
    }

    /// The load changes only where a task starts or ends.
    fn cumulative_by_events(
        &mut self,
        tasks: &[stated::Task],
        heights: &[Term],
        condition: &Condition,
        only_while_running: bool,
    ) -> Loaded {
        let spans = tasks.iter().map(|task| self.span(task)).collect::<Loaded<Vec<_>>>()?;
        for term in spans.iter().map(|span| span.length).chain(heights.iter().copied()) {
            self.claim_member(term, &[(0, Value::MAX)], true)?;
        }
        for time in spans.iter().flat_map(|span| [span.origin.into(), span.end()]) {
            let runs = |span: &Span| all([le(span.origin, time.clone()), apply(Op::Lt, time.clone(), span.end())]);
            let parts = spans.iter().zip(heights).map(|(span, &height)| apply(Op::Mul, runs(span), height));
            let load = self.linearised(total(parts)).and_then(|load| self.name(load))?;
            let test = self.meets(load, condition)?;
            self.claim(if only_while_running { implies(any(spans.iter().map(runs)), test) } else { test })?;
        }
        Ok(())
    }

    pub(crate) fn bin_packing(&mut self, list: &[Item], sizes: &[Value], bins: &Bins) -> Loaded {
        let terms = self.terms(list)?;
        let (conditions, start) = match bins {
            Bins::InUse(condition) => return self.bins_in_use(&terms, sizes, condition),
            Bins::Each { conditions, start } => (conditions, *start),
        };
        let last = last_index(start, conditions.len())?;
        terms.iter().try_for_each(|&term| self.claim_member(term, &[(start, last)], true))?;
        let mut loads = Vec::new();
        for (bin, condition) in (start..).zip(conditions) {
            let load = self.load(&terms, sizes, Term::Constant(bin))?;
            self.claim_condition(load, condition)?;
            if let Condition::Compare(Comparison::Eq, load) = condition {
                loads.push(self.code(load)?);
            }
        }
        // The separate loads never see that together they hold each item once.
        if loads.len() == conditions.len() {
            self.claim(eq(total(loads), total(sizes.iter().copied())))
        } else {
            Ok(())
        }
    }

    fn bins_in_use(&mut self, terms: &[Term], sizes: &[Value], condition: &Condition) -> Loaded {
        let values = self.union(terms);
        let bins: Vec<Term> = match values.size() <= MAX_BINS_PER_ITEM * terms.len() as u64 {
            true => values.values().iter().copied().map(Term::Constant).collect(),
            false => terms.to_vec(),
        };
        for bin in bins {
            let load = self.load(terms, sizes, bin)?;
            if let Condition::Compare(Comparison::Le, Item::Constant(0..)) = condition {
                self.claim_condition(load, condition)?;
            } else {
                let test = self.name(load).and_then(|load| self.meets(load, condition))?;
                self.claim(implies(any(terms.iter().map(|&term| eq(term, bin))), test))?;
            }
        }
        Ok(())
    }

    /// Linear code for the total size of the items in a bin.
    fn load(&mut self, terms: &[Term], sizes: &[Value], bin: Term) -> Loaded<Code> {
        let part = |(&term, &size): (&Term, &Value)| {
            let is_in = match bin {
                Term::Constant(bin) => self.indicator(term, bin)?,
                Term::Variable(_) => self.name(eq(term, bin))?.into(),
            };
            Ok(apply(Op::Mul, is_in, size))
        };
        terms.iter().zip(sizes).map(part).collect::<Loaded<Vec<_>>>().map(total)
    }
}
