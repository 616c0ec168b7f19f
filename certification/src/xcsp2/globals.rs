//! The global constraints of XCSP 2.1, each by the shape of its parameters.

use super::parameters::Item::{self, Atom, Group};
use super::parameters::Variables;
use crate::Result;
use crate::problem::{CONDITIONS, Field, Form, Kind, Word, code, constant};

/// `name` is in lower case.
pub fn read(variables: &Variables, name: &str, text: &str, scope: &[Word]) -> Result<Form> {
    let term = |item| variables.item(item);
    let list = |items| variables.list(items);
    let condition = |comparison: &str, operand| -> Result<Field> {
        let comparison = comparison.trim_start_matches('<').trim_end_matches("/>");
        Ok(vec![code(&CONDITIONS[..6], comparison)?, term(operand)?])
    };
    let items = variables.items(text)?;
    let (kind, fields) = match (&*name.replace('_', ""), &items[..]) {
        ("alldifferent", []) => (Kind::AllDifferent, vec![scope.to_vec(), Vec::new()]),
        ("alldifferent", [Group(items)]) => (Kind::AllDifferent, vec![list(items)?, Vec::new()]),
        ("notallequal", [Group(items)]) => (Kind::NotAllEqual, vec![list(items)?]),
        ("weightedsum", [Group(products), Atom(comparison), bound]) => {
            let [coefficients, items] = variables.columns(products, ["/coef", "/var"], 0)?;
            (Kind::Sum, vec![items, coefficients, condition(comparison, bound)?])
        }
        ("element", [index, Group(items), value]) => {
            let (start, rank) = (constant(1u8), constant(0u8));
            (Kind::Element, vec![list(items)?, start, vec![term(index)?], rank, condition("eq", value)?])
        }
        ("cumulative", [Group(tasks), limit]) => {
            let columns = variables.columns(tasks, ["/origin", "/duration", "/end", "/height"], 1)?;
            if columns[3].contains(&Word::Nil) {
                return Err("a task needs a height".into());
            }
            (Kind::Cumulative, columns.into_iter().chain([condition("le", limit)?, constant(true)]).collect())
        }
        ("among", [count, Group(items), Group(values)]) => {
            (Kind::Count, vec![list(items)?, list(values)?, condition("eq", count)?])
        }
        (name @ ("atleast" | "atmost"), [count, Group(items), value]) => {
            let comparison = if name == "atleast" { "ge" } else { "le" };
            (Kind::Count, vec![list(items)?, vec![term(value)?], condition(comparison, count)?])
        }
        ("globalcardinality", [Group(items), Group(pairs)]) => {
            let [values, occurs] = variables.columns(pairs, ["/val", "/noccurrence"], 0)?;
            (Kind::Cardinality, vec![list(items)?, values, occurs, constant(false)])
        }
        ("nvalue", [count, Group(items)]) => (Kind::NValues, vec![list(items)?, Vec::new(), condition("eq", count)?]),
        ("nvalues", [Group(items), Atom(comparison), count]) => {
            (Kind::NValues, vec![list(items)?, Vec::new(), condition(comparison, count)?])
        }
        (name @ ("lexless" | "lexlesseq"), [Group(first), Group(second)]) => {
            let order = code(&CONDITIONS, if name == "lexless" { "lt" } else { "le" })?;
            (Kind::Lex, vec![constant(false), vec![order], list(first)?, list(second)?])
        }
        ("disjunctive", [Group(tasks)]) => {
            let [origins, lengths] = variables.columns(tasks, ["/origin", "/duration"], 0)?;
            (Kind::NoOverlap, vec![constant(1u8), origins, lengths, vec![Word::Nil; tasks.len()], constant(true)])
        }
        ("diffn", [Group(boxes)]) => (Kind::NoOverlap, diffn(variables, boxes)?),
        _ => return Err(format!("the global {name:?} is not supported with these parameters")),
    };
    Ok(Form { kind, fields })
}

fn diffn(variables: &Variables, boxes: &[Item]) -> Result<Vec<Field>> {
    let (mut dimension, mut columns) = (None, [const { Vec::new() }; 3]);
    for item in boxes {
        let Group(sides) = item else { return Err("a box is a list of its sides".into()) };
        if *dimension.get_or_insert(sides.len()) != sides.len() {
            return Err("the boxes differ in dimension".into());
        }
        for (column, more) in columns.iter_mut().zip(variables.columns(sides, ["/origin", "/size", "/end"], 1)?) {
            column.extend(more);
        }
    }
    let [origins, lengths, ends] = columns;
    Ok(vec![constant(dimension.unwrap_or(1)), origins, lengths, ends, constant(true)])
}
