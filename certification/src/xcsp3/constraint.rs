//! Lays each constraint's children out as the fields of its kind.

use super::parts::{Parts, flag};
use super::{Ranges, Reader, relations};
use crate::Result;
use crate::input::Element;
use crate::problem::{ABSENT, CONDITIONS, Field, Form, Kind, code, constant, terms};

type Layout = (Kind, Vec<Field>);

impl Reader {
    pub(super) fn form(&mut self, element: &Element) -> Result<Form> {
        let implied = if element.name == "intension" { "function" } else { "list" };
        let mut parts = Parts::of(element, implied, &mut self.names);
        let known = &mut self.source.problem.relations;
        let form = match &*element.name {
            "extension" => relations::extension(&mut parts, known)?,
            "regular" => relations::automaton(Kind::Regular, &mut parts, known)?,
            "mdd" => relations::automaton(Kind::Mdd, &mut parts, known)?,
            _ => layout(element, &mut parts).map(|(kind, fields)| Form { kind, fields })?,
        };
        parts.finish().map(|()| form)
    }
}

/// Attributes are read before the children that carry them.
fn layout(element: &Element, parts: &mut Parts) -> Result<Layout> {
    let start = parts.start(&["list"], "startIndex")?;
    Ok(match &*element.name {
        "intension" => (Kind::Intension, vec![parts.text("function").and_then(|text| parts.names.expression(text))?]),
        "allDifferent" => all_different(parts)?,
        "allEqual" => (Kind::AllEqual, vec![parts.list("list")?, parts.list_or("except", &[])?]),
        "notAllEqual" => (Kind::NotAllEqual, vec![parts.list("list")?]),
        "ordered" => (Kind::Ordered, vec![parts.list("list")?, parts.list_or("lengths", &ABSENT)?, parts.order()?]),
        "lex" => (Kind::Lex, [vec![constant(parts.has("matrix")), parts.order()?], parts.lists()?].concat()),
        "precedence" => {
            let is_covered = parts.flag_of_values("covered")?;
            (Kind::Precedence, vec![parts.list("list")?, parts.list_or("values", &ABSENT)?, is_covered])
        }
        "sum" => {
            (Kind::Sum, vec![parts.list("list")?, parts.list_or("coeffs", &ABSENT)?, parts.condition("condition")?])
        }
        "count" => (Kind::Count, vec![parts.list("list")?, parts.list("values")?, parts.condition("condition")?]),
        "nValues" => {
            (Kind::NValues, vec![parts.list("list")?, parts.list_or("except", &[])?, parts.condition("condition")?])
        }
        "cardinality" => {
            let is_closed = parts.flag_of_values("closed")?;
            let occurs = parts.text("occurs").and_then(|text| parts.names.list(text, Ranges::Keep))?;
            (Kind::Cardinality, vec![parts.list("list")?, parts.list("values")?, occurs, is_closed])
        }
        name @ ("minimum" | "maximum") => {
            (Kind::Extremum, vec![constant(name == "maximum"), parts.list("list")?, parts.condition("condition")?])
        }
        name @ ("minimumArg" | "maximumArg") => {
            let (is_maximum, rank) = (constant(name == "maximumArg"), parts.rank()?);
            (Kind::ExtremumIndex, vec![is_maximum, parts.list("list")?, start, rank, parts.condition("condition")?])
        }
        "element" if parts.has("matrix") => {
            let starts = [parts.start(&["matrix"], "startRowIndex")?, parts.start(&["matrix"], "startColIndex")?];
            let leading = vec![starts.concat(), parts.list("index")?, parts.condition_or("value", "eq")?];
            (Kind::ElementMatrix, [leading, parts.rows("matrix")?].concat())
        }
        "element" => {
            let (rank, index) = (parts.rank()?, parts.list_or("index", &ABSENT)?);
            (Kind::Element, vec![parts.list("list")?, start, index, rank, parts.condition_or("value", "eq")?])
        }
        "channel" => match parts.list("list")? {
            first if parts.has("list") => {
                let second_start = parts.start(&["list"], "startIndex")?;
                (Kind::ChannelLists, vec![first, start, parts.list("list")?, second_start])
            }
            list if parts.has("value") => (Kind::ChannelValue, vec![list, start, parts.list("value")?]),
            list => (Kind::Channel, vec![list, start]),
        },
        "noOverlap" => no_overlap(parts, flag(element, "zeroIgnored", true)?)?,
        "cumulative" => {
            let tasks = ["origins", "lengths", "ends"].map(|name| parts.list_or(name, &ABSENT));
            let rest = [parts.list("heights"), parts.condition("condition"), Ok(constant(false))];
            (Kind::Cumulative, tasks.into_iter().chain(rest).collect::<Result<_>>()?)
        }
        "binPacking" => bin_packing(parts)?,
        "knapsack" => {
            let (list, weights, limit) =
                (parts.list("list")?, parts.list("weights")?, parts.condition_or("limit", "le")?);
            (Kind::Knapsack, vec![list, weights, limit, parts.list("profits")?, parts.condition("condition")?])
        }
        "circuit" => (Kind::Circuit, vec![parts.list("list")?, start, parts.list_or("size", &ABSENT)?]),
        "instantiation" => (Kind::Instantiation, vec![parts.list("list")?, parts.list("values")?]),
        "clause" => (Kind::Clause, vec![parts.list("list")?]),
        _ => return Err("this constraint is not supported".into()),
    })
}

fn all_different(parts: &mut Parts) -> Result<Layout> {
    let except = match parts.peek("except") {
        Some(except) if except.text.trim_ascii_start().starts_with('(') => parts.rows("except")?.concat(),
        _ => parts.list_or("except", &[])?,
    };
    let kind = match parts.count("list") {
        _ if parts.has("matrix") => Kind::AllDifferentMatrix,
        2.. => Kind::AllDifferentLists,
        _ => return Ok((Kind::AllDifferent, vec![parts.list("list")?, except])),
    };
    Ok((kind, [vec![except], parts.lists()?].concat()))
}

fn no_overlap(parts: &mut Parts, ignores_zero: bool) -> Result<Layout> {
    let has_tuples = |name| parts.peek(name).is_some_and(|part| part.text.trim_ascii_start().starts_with('('));
    let (dimension, origins, lengths) = if has_tuples("origins") || has_tuples("lengths") {
        let (origins, lengths) = (parts.rows("origins")?, parts.rows("lengths")?);
        let dimension = origins.first().map_or(1, |first| terms(first).len());
        if origins.iter().chain(&lengths).any(|row| terms(row).len() != dimension) {
            return Err("the boxes differ in dimension".into());
        }
        (dimension, origins.concat(), lengths.concat())
    } else {
        (1, parts.list("origins")?, parts.list("lengths")?)
    };
    Ok((Kind::NoOverlap, vec![constant(dimension), origins, lengths, ABSENT.into(), constant(ignores_zero)]))
}

fn bin_packing(parts: &mut Parts) -> Result<Layout> {
    let start = parts.start(&["conditions", "limits", "loads"], "startIndex")?;
    let mut fields = vec![parts.list("list")?, parts.list("sizes")?];
    let kind = if parts.has("condition") {
        fields.push(parts.condition("condition")?);
        Kind::BinsInUse
    } else if parts.has("conditions") {
        fields.push(start);
        fields.extend(parts.text("conditions").and_then(|text| parts.names.conditions(text))?);
        Kind::BinConditions
    } else {
        let (name, comparison) = if parts.has("loads") { ("loads", "eq") } else { ("limits", "le") };
        fields.extend([start, vec![code(&CONDITIONS, comparison)?], parts.list(name)?]);
        Kind::BinBounds
    };
    Ok((kind, fields))
}
