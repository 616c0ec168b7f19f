//! Finds the first place where two problems differ, in content or in order.

use std::fmt::Debug;

use crate::Result;
use crate::problem::{Body, Constraint, Form, Problem, Relation, Word};

/// Characters of one item that a message shows.
const SHOWN: usize = 300;

pub fn same(input: &Problem, native: &Problem) -> Result<()> {
    // Taken apart, so that a field cannot be added without being compared.
    let Problem {
        language,
        relations,
        domains,
        variables,
        declarations,
        symbols,
        value_names,
        objectives,
        templates,
        constraints,
    } = input;
    equal(language, &native.language).map_err(about("language"))?;
    lists("relation", relations, &native.relations, relation)?;
    lists("domain", domains, &native.domains, |input, native| lists("range", input, native, equal))?;
    lists("variable", variables, &native.variables, |input, native| equal(input, native).map_err(about("domain")))?;
    lists("declaration", declarations, &native.declarations, equal)?;
    lists("symbol", symbols, &native.symbols, equal)?;
    lists("variable", value_names, &native.value_names, equal)?;
    equal(objectives, &native.objectives).map_err(about("objective"))?;
    lists("template", templates, &native.templates, |input, native| {
        equal(input.parameters, native.parameters).map_err(about("parameters"))?;
        form(&input.form, &native.form)
    })?;
    lists("constraint", constraints, &native.constraints, constraint)
}

fn relation(input: &Relation, native: &Relation) -> Result<()> {
    let Relation { semantics, arity, width, is_starred, cells: _, costs } = input;
    equal((semantics, arity), (&native.semantics, &native.arity))?;
    lists("tuple", input.rows().map(Tuple), native.rows().map(Tuple), equal)?;
    lists("cost", costs, &native.costs, equal)?;
    equal(width, &native.width).map_err(about("width"))?;
    equal(is_starred, &native.is_starred).map_err(about("starred"))
}

fn constraint(Constraint { body, scope }: &Constraint, native: &Constraint) -> Result<()> {
    match (body, &native.body) {
        (Body::Form(input), Body::Form(native)) => form(input, native)?,
        (input, native) => equal(input, native)?,
    }
    equal(scope, &native.scope).map_err(about("scope"))
}

fn form(Form { kind, fields }: &Form, native: &Form) -> Result<()> {
    equal(kind, &native.kind)?;
    lists("field", fields, &native.fields, |input, native| lists("word", input, native, equal::<&Word>))
}

#[derive(PartialEq)]
struct Tuple<'a>(&'a [Option<i64>]);

impl Debug for Tuple<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let cells: Vec<_> = self.0.iter().map(|cell| cell.map_or("*".into(), |value| value.to_string())).collect();
        write!(out, "[{}]", cells.join(", "))
    }
}

fn lists<List>(
    item: &str,
    input: List,
    native: List,
    check: impl Fn(List::Item, List::Item) -> Result<()>,
) -> Result<()>
where
    List: IntoIterator<IntoIter: ExactSizeIterator>,
{
    let (input, native) = (input.into_iter(), native.into_iter());
    equal(input.len(), native.len()).map_err(|what| format!("number of {item}s: {what}"))?;
    for (position, (input, native)) in input.zip(native).enumerate() {
        check(input, native).map_err(|what| format!("{item} {position}: {what}"))?;
    }
    Ok(())
}

fn equal<T: Debug + PartialEq>(input: T, native: T) -> Result<()> {
    if input == native {
        return Ok(());
    }
    let (input, native) = (format!("{input:?}"), format!("{native:?}"));
    Err(format!("the instance has {input:.SHOWN$}, but the native file has {native:.SHOWN$}"))
}

fn about(part: &str) -> impl Fn(String) -> String {
    move |what| format!("{part}: {what}")
}
