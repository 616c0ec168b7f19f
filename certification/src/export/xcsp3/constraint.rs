//! Writes one constraint of XCSP3, or one template.

use super::Speller;
use super::speller::child;
use crate::Result;
use crate::export::{MISSHAPEN, choice, join, number, spelling};
use crate::problem::{ABSENT, CONDITIONS, Field, Form, Kind, RANKS, Word, terms};

pub fn write(speller: &Speller, form: &Form) -> Result<String> {
    let part = |tag: &str, field: &Field| child(tag, "", &speller.list(field));
    let list = |field| part("list", field);
    let lists = |fields: &[Field]| join(fields.iter().map(|field| part("list", field)), "");
    let optional = |tag, field| speller.optional(tag, field);
    let except = |field: &Field| if field.is_empty() { String::new() } else { part("except", field) };
    let condition = |field| Ok::<_, String>(child("condition", "", &speller.condition(field)?));
    let order = |field| Ok::<_, String>(child("operator", "", choice(&CONDITIONS, field)?));
    let indexed =
        |tag, field, start| Ok::<_, String>(child(tag, &start_at("startIndex", start)?, &speller.list(field)));
    let matrix = |attributes: &str, rows: &[Field]| {
        child("matrix", attributes, &join(rows.iter().map(|row| speller.tuples(row, usize::MAX)), ""))
    };

    let mut attributes = String::new();
    let (tag, children) = match (form.kind, &form.fields[..]) {
        (Kind::Table, [_, items]) => ("extension", list(items) + &speller.table(form, items)?),
        (Kind::UnaryTable, [is_conflicts, item, values]) => {
            let tag = choice(&["supports", "conflicts"], is_conflicts)?;
            ("extension", list(item) + &child(tag, "", &speller.members(item, values)))
        }
        (Kind::Intension, [expression]) => ("intension", format!(" {}", speller.list(expression))),
        (Kind::Regular, [_, items, initial, finals]) => {
            let states = |field: &Field| join(field.iter().map(|&it| format!("q{}", spelling(it, speller.names))), " ");
            let ends = child("start", "", &states(initial)) + &child("final", "", &states(finals));
            ("regular", list(items) + &speller.transitions(form, items)? + &ends)
        }
        (Kind::Mdd, [_, items]) => ("mdd", list(items) + &speller.transitions(form, items)?),
        (Kind::AllDifferent, [items, values]) => ("allDifferent", list(items) + &except(values)),
        (Kind::AllDifferentLists, [values, all @ ..]) => {
            let tuples = speller.tuples(values, all.first().map_or(1, |first| terms(first).len()));
            ("allDifferent", lists(all) + &if values.is_empty() { tuples } else { child("except", "", &tuples) })
        }
        (Kind::AllDifferentMatrix, [values, rows @ ..]) => ("allDifferent", matrix("", rows) + &except(values)),
        (Kind::AllEqual, [items, values]) => ("allEqual", list(items) + &except(values)),
        (Kind::NotAllEqual, [items]) => ("notAllEqual", list(items)),
        (Kind::Ordered, [items, lengths, code]) => {
            ("ordered", list(items) + &optional("lengths", lengths) + &order(code)?)
        }
        (Kind::Lex, [is_matrix, code, rows @ ..]) => {
            ("lex", if number(is_matrix)? == 1 { matrix("", rows) } else { lists(rows) } + &order(code)?)
        }
        (Kind::Precedence, [items, values, is_covered]) => {
            let covered = choice(&["", r#" covered="true""#], is_covered)?;
            if *values == ABSENT {
                attributes += covered;
                ("precedence", list(items))
            } else {
                ("precedence", list(items) + &child("values", covered, &speller.list(values)))
            }
        }
        (Kind::Sum, [items, factors, test]) => ("sum", list(items) + &optional("coeffs", factors) + &condition(test)?),
        (Kind::Count, [items, values, test]) => ("count", list(items) + &part("values", values) + &condition(test)?),
        (Kind::NValues, [items, values, test]) => ("nValues", list(items) + &except(values) + &condition(test)?),
        (Kind::Cardinality, [items, values, occurs, is_closed]) => {
            let values = child("values", choice(&["", r#" closed="true""#], is_closed)?, &speller.list(values));
            ("cardinality", list(items) + &values + &part("occurs", occurs))
        }
        (Kind::Extremum, [is_maximum, items, test]) => {
            (choice(&["minimum", "maximum"], is_maximum)?, list(items) + &condition(test)?)
        }
        (Kind::ExtremumIndex, [is_maximum, items, start, rank, test]) => {
            attributes = ranked(rank)?;
            (choice(&["minimumArg", "maximumArg"], is_maximum)?, indexed("list", items, start)? + &condition(test)?)
        }
        (Kind::Element, [items, start, index, rank, test]) => {
            let mut children = indexed("list", items, start)?;
            match *index == ABSENT {
                true => attributes = ranked(rank)?,
                false => children += &child("index", &ranked(rank)?, &speller.list(index)),
            }
            ("element", children + &speller.value_or_condition(test)?)
        }
        (Kind::ElementMatrix, [starts, indices, test, rows @ ..]) if starts.len() == 2 => {
            let starts = start_at("startRowIndex", &starts[..1])? + &start_at("startColIndex", &starts[1..])?;
            ("element", matrix(&starts, rows) + &part("index", indices) + &speller.value_or_condition(test)?)
        }
        (Kind::Channel, [items, start]) => ("channel", indexed("list", items, start)?),
        (Kind::ChannelLists, [first, first_start, second, second_start]) => {
            ("channel", indexed("list", first, first_start)? + &indexed("list", second, second_start)?)
        }
        (Kind::ChannelValue, [items, start, value]) => {
            ("channel", indexed("list", items, start)? + &part("value", value))
        }
        (Kind::NoOverlap, [dimension, origins, lengths, _, ignores_zero]) => {
            attributes += choice(&[r#" zeroIgnored="false""#, ""], ignores_zero)?;
            let dimension = usize::try_from(number(dimension)?).or(Err(MISSHAPEN))?;
            let boxes = |field| if dimension == 1 { speller.list(field) } else { speller.tuples(field, dimension) };
            ("noOverlap", child("origins", "", &boxes(origins)) + &child("lengths", "", &boxes(lengths)))
        }
        (Kind::Cumulative, [origins, lengths, ends, heights, test, _]) => {
            let tasks = optional("origins", origins) + &optional("lengths", lengths) + &optional("ends", ends);
            ("cumulative", tasks + &part("heights", heights) + &condition(test)?)
        }
        (Kind::BinsInUse, [items, sizes, test]) => {
            ("binPacking", list(items) + &part("sizes", sizes) + &condition(test)?)
        }
        (Kind::BinConditions, [items, sizes, start, tests @ ..]) => {
            let tests = tests.iter().map(|test| speller.condition(test)).collect::<Result<String>>()?;
            (
                "binPacking",
                list(items) + &part("sizes", sizes) + &child("conditions", &start_at("startIndex", start)?, &tests),
            )
        }
        (Kind::BinBounds, [items, sizes, start, code, bounds]) => {
            let tag = if choice(&CONDITIONS, code)? == "eq" { "loads" } else { "limits" };
            ("binPacking", list(items) + &part("sizes", sizes) + &indexed(tag, bounds, start)?)
        }
        (Kind::Knapsack, [items, weights, limit, profits, test]) => {
            let sums = [part("weights", weights), condition(limit)?, part("profits", profits), condition(test)?];
            ("knapsack", list(items) + &sums.concat())
        }
        (Kind::Circuit, [items, start, size]) => ("circuit", indexed("list", items, start)? + &optional("size", size)),
        (Kind::Instantiation, [items, values]) => ("instantiation", list(items) + &part("values", values)),
        (Kind::Clause, [literals]) => ("clause", list(literals)),
        _ => return Err(MISSHAPEN.into()),
    };
    Ok(format!("<{tag}{attributes}>{children} </{tag}>"))
}

fn start_at(attribute: &str, start: &[Word]) -> Result<String> {
    number(start).map(|start| if start == 0 { String::new() } else { format!(r#" {attribute}="{start}""#) })
}

fn ranked(rank: &[Word]) -> Result<String> {
    choice(&RANKS, rank).map(|rank| if rank == "any" { String::new() } else { format!(r#" rank="{rank}""#) })
}
