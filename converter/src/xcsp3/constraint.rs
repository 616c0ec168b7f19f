//! Each constraint of the core as a kind and its fields, in the order that `format-spec.md` gives.

use arcwise_format::Semantics;
use arcwise_format::forms::{Kind, Word};

use super::parts::Layout;
use super::roles::Role;
use super::scanner::{Ranges, term_count};
use super::tuples::{BlankTable, Table};
use super::{Reader, attributes, automaton, hybrid};
use crate::error::Fault;
use crate::input::Tag;
use crate::output::Output;
use crate::text::{self, EQ, GE, GT, LE, LT};

/// Adds the fields of a constraint to its form, and returns its kind.
type Lay = fn(&mut Layout, &mut Output) -> Result<Kind, Fault>;

impl Reader<'_, '_, '_> {
    /// Reads a constraint into `self.form`. A table without tuples is left for the caller to close.
    pub(super) fn read_form(&mut self, tag: &Tag, is_template: bool) -> Result<Option<BlankTable>, Fault> {
        let lay = layout_of(&tag.name);
        if lay.is_none() && tag.name != "extension" {
            let refusal = format!("the constraint <{}> is not supported here", tag.name);
            return Err(Fault::at(tag.line, Fault::unsupported(refusal)));
        }
        let mut parts = self.read_measured_parts(tag)?;
        let table = parts.table.take();
        let mut layout =
            Layout::new(parts, &self.names, self.form.start(Kind::default()), &mut self.roles, is_template);
        let (kind, blank) = match lay {
            Some(lay) => (lay(&mut layout, self.output)?, None),
            None if attributes::is_hybrid(tag) => (hybrid::table(&mut layout)?, None),
            None => extension(&mut layout, table, self.output)?,
        };
        layout.finish()?;
        self.form.kind = kind;
        Ok(blank)
    }
}

fn layout_of(name: &str) -> Option<Lay> {
    Some(match name {
        "intension" => |it, _| it.list("function").map(|_| Kind::Intension),
        "regular" => automaton::regular,
        "mdd" => automaton::mdd,
        "allDifferent" => all_different,
        "allEqual" => all_equal,
        "flow" => flow,
        "ordered" => |it, _| order(it.list("list")?.optional("lengths")?).map(|_| Kind::Ordered),
        "lex" => |it, _| order(it.constant(it.has("matrix")))?.matrix_or_lists().map(|_| Kind::Lex),
        "precedence" => precedence,
        "sum" => |it, _| it.list("list")?.optional("coeffs")?.condition().map(|_| Kind::Sum),
        "count" => |it, _| it.list("list")?.list("values")?.condition().map(|_| Kind::Count),
        "nValues" => |it, _| it.list("list")?.except()?.condition().map(|_| Kind::NValues),
        "cardinality" => cardinality,
        "minimum" => |it, _| it.constant(false).list("list")?.condition().map(|_| Kind::Extremum),
        "maximum" => |it, _| it.constant(true).list("list")?.condition().map(|_| Kind::Extremum),
        "minimumArg" | "maximumArg" => extremum_index,
        "element" => element,
        "channel" => channel,
        "noOverlap" => no_overlap,
        "cumulative" => cumulative,
        "binPacking" => bin_packing,
        "knapsack" => knapsack,
        "circuit" => |it, _| it.indexed_list()?.optional("size").map(|_| Kind::Circuit),
        "instantiation" => |it, _| it.list("list")?.list("values").map(|_| Kind::Instantiation),
        "clause" => |it, _| it.list("list").map(|_| Kind::Clause),
        _ => return None,
    })
}

fn extension(it: &mut Layout, table: Option<Table>, output: &Output) -> Result<(Kind, Option<BlankTable>), Fault> {
    match table.ok_or_else(|| it.tag.fault("<supports> or <conflicts> is missing"))? {
        Table::Tuples { relation } => it.constant(relation).list("list").map(|_| (Kind::Table, None)),
        Table::Values { semantics, values } => {
            it.constant(semantics == Semantics::Conflicts).list("list")?.form.field(values);
            Ok((Kind::Member, None))
        }
        Table::Blank { semantics } => {
            it.constant(output.builder.relation_count()).list("list")?;
            Ok((Kind::Table, Some(BlankTable::new(semantics, &it.form.words[1..]))))
        }
    }
}

fn all_different(it: &mut Layout, _: &mut Output) -> Result<Kind, Fault> {
    if it.has("matrix") {
        return it.except()?.matrix_or_lists().map(|_| Kind::AllDifferentMatrix);
    }
    if it.count("list") <= 1 {
        return it.list("list")?.except().map(|_| Kind::AllDifferent);
    }
    excepted_lists(it).map(|()| Kind::AllDifferentLists)
}

fn all_equal(it: &mut Layout, _: &mut Output) -> Result<Kind, Fault> {
    match it.count("list") {
        ..=1 => it.list("list")?.except().map(|_| Kind::AllEqual),
        _ => excepted_lists(it).map(|()| Kind::AllEqualLists),
    }
}

/// The excepted tuples, and then several lists.
fn excepted_lists(it: &mut Layout) -> Result<(), Fault> {
    let except = it.has("except").then(|| it.take("except")).transpose()?;
    let tuples = except.as_ref().map_or(Ok(Vec::new()), |except| it.rows(except))?;
    it.form.field(tuples.concat());
    // The fields do not tell the tuples apart, so only here can one of a wrong length be seen.
    let before = it.form.words.len();
    it.list("list")?;
    let first = &it.form.words[before..];
    let length = if first.contains(&Word::Rest) { tuples.first().map_or(0, Vec::len) } else { term_count(first) };
    if let Some(except) = except.filter(|_| tuples.iter().any(|tuple| tuple.len() != length)) {
        return Err(except.tag.fault("a tuple is not as long as the lists"));
    }
    it.matrix_or_lists().map(drop)
}

fn flow(it: &mut Layout, _: &mut Output) -> Result<Kind, Fault> {
    let part = it.take("arcs")?;
    if it.is_template && part.text.trim_ascii_start().starts_with('%') {
        return Err(part.tag.fault(Fault::unsupported("a parameter in place of the arcs is not supported")));
    }
    let arcs = it.rows(&part)?;
    if arcs.iter().any(|arc| arc.len() != 2) {
        return Err(part.tag.fault("expected two nodes in each arc"));
    }
    it.list("list")?.list("balance")?.form.field(arcs.concat());
    if it.has("weights") {
        it.list("weights")?.condition()?;
    }
    Ok(Kind::Flow)
}

fn order<'a, 'b>(it: &'a mut Layout<'b>) -> Result<&'a mut Layout<'b>, Fault> {
    let code = match it.tag.optional("case") {
        Some("increasing") => LE,
        Some("strictlyIncreasing") => LT,
        Some("decreasing") => GE,
        Some("strictlyDecreasing") => GT,
        Some(other) => return Err(it.tag.fault(text::expected("a case such as increasing", Some(other)))),
        None => {
            let operator = it.take("operator")?.scan(it.names, it.is_template, |scanner| scanner.operator())?;
            it.roles.note(operator, Role::Operator);
            it.form.field([operator]);
            return Ok(it);
        }
    };
    Ok(it.constant(code))
}

fn precedence(it: &mut Layout, _: &mut Output) -> Result<Kind, Fault> {
    let is_covered = it.attribute("values", |tag| attributes::flag(tag, "covered"))?;
    let is_covered = is_covered.or(attributes::flag(it.tag, "covered")?).unwrap_or(false);
    it.list("list")?.optional("values")?.constant(is_covered);
    Ok(Kind::Precedence)
}

fn cardinality(it: &mut Layout, _: &mut Output) -> Result<Kind, Fault> {
    let is_closed = it.attribute("values", |tag| attributes::flag(tag, "closed"))?.unwrap_or(false);
    let occurs = it.take("occurs")?;
    it.list("list")?.list("values")?.terms(&occurs, Ranges::Kept)?.constant(is_closed);
    Ok(Kind::Cardinality)
}

fn extremum_index(it: &mut Layout, _: &mut Output) -> Result<Kind, Fault> {
    let (is_maximum, rank) = (it.tag.name == "maximumArg", attributes::rank(it.tag)?);
    it.constant(is_maximum).indexed_list()?.constant(rank).condition().map(|_| Kind::ExtremumIndex)
}

fn element(it: &mut Layout, _: &mut Output) -> Result<Kind, Fault> {
    let (is_matrix, rank) = (it.has("matrix"), it.attribute("index", attributes::rank)?);
    if !is_matrix {
        it.indexed_list()?.optional("index")?.constant(rank);
    } else if rank == 0 {
        let start = |name| it.attribute("matrix", |tag| attributes::start(tag, name)).map(Word::Constant);
        let starts = [start("startRowIndex")?, start("startColIndex")?];
        it.form.field(starts);
        it.list("index")?;
    } else {
        return Err(it.tag.fault(Fault::unsupported("a rank is not supported on a matrix")));
    }
    match it.has("value").then(|| it.take("value")).transpose()? {
        Some(value) => it.compared_to(EQ, &value)?,
        None => it.condition()?,
    };
    if is_matrix { it.matrix_or_lists().map(|_| Kind::ElementMatrix) } else { Ok(Kind::Element) }
}

fn channel(it: &mut Layout, _: &mut Output) -> Result<Kind, Fault> {
    it.indexed_list()?;
    if it.has("list") {
        it.indexed_list().map(|_| Kind::ChannelLists)
    } else if it.has("value") {
        it.list("value").map(|_| Kind::ChannelValue)
    } else {
        Ok(Kind::Channel)
    }
}

fn no_overlap(it: &mut Layout, _: &mut Output) -> Result<Kind, Fault> {
    let (origins, lengths) = (it.take("origins")?, it.take("lengths")?);
    if origins.has_tuples() {
        let columns = [it.rows(&origins)?, it.rows(&lengths)?];
        let dimension = term_count(&columns[0][0]);
        if columns.iter().flatten().any(|row| term_count(row) != dimension || row.contains(&Word::Rest)) {
            return Err(it.tag.fault(format!("expected {dimension} items, and no %..., in each origin and length")));
        }
        it.form.constant(dimension as i64).field(columns[0].concat()).field(columns[1].concat());
    } else {
        it.constant(1).terms(&origins, Ranges::Expanded)?.terms(&lengths, Ranges::Expanded)?;
    }
    let ignores_zero = attributes::flag(it.tag, "zeroIgnored")?.unwrap_or(true);
    it.absent().constant(ignores_zero);
    Ok(Kind::NoOverlap)
}

fn cumulative(it: &mut Layout, _: &mut Output) -> Result<Kind, Fault> {
    if it.has("machines") {
        return Err(it.take("machines")?.tag.unsupported_in(it.tag));
    }
    it.list("origins")?.list("lengths")?.optional("ends")?.list("heights")?.condition()?.constant(false);
    Ok(Kind::Cumulative)
}

fn bin_packing(it: &mut Layout, _: &mut Output) -> Result<Kind, Fault> {
    it.list("list")?.list("sizes")?;
    for (name, comparison) in [("limits", LE), ("loads", EQ)] {
        if it.has(name) {
            return it.constant(it.start_of(name)?).constant(comparison).list(name).map(|_| Kind::BinBounds);
        }
    }
    if it.has("conditions") {
        return it.constant(it.start_of("conditions")?).conditions("conditions").map(|_| Kind::BinConditions);
    }
    it.condition().map(|_| Kind::BinsInUse)
}

fn knapsack(it: &mut Layout, _: &mut Output) -> Result<Kind, Fault> {
    it.list("list")?.list("weights")?;
    match it.has("limit").then(|| it.take("limit")).transpose()? {
        Some(limit) if limit.has_tuples() => it.condition_in(&limit)?,
        Some(limit) => it.compared_to(LE, &limit)?,
        None => it.condition()?,
    };
    it.list("profits")?.condition().map(|_| Kind::Knapsack)
}
