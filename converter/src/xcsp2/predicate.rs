//! `<predicate>` and `<function>`: its formal parameters, and one of the spellings of its expression.

use arcwise_format::forms::{Form, Kind};

use super::expression::{self, Formals};
use super::tagged;
use crate::error::Fault;
use crate::input::{Document, Tag};

/// An element and its text.
type Written = (Tag, String);

/// Returns the number of parameters, and the expression as an intension constraint on them.
pub fn read(document: &mut Document, tag: &Tag) -> Result<(u32, Form), Fault> {
    let (mut parameters, mut expression) = (None, None);
    while let Some(child) = tagged::child(document)? {
        match child.name.as_str() {
            "parameters" if parameters.is_none() => parameters = Some(tagged::text(document, &child)?),
            "expression" if expression.is_none() => expression = Some(read_expression(document, tag)?),
            _ => return Err(child.unsupported_in(tag)),
        }
    }
    let formals = Formals::read(parameters.as_deref().unwrap_or_default()).map_err(|what| tag.fault(what))?;
    let (spelling, text) = expression.ok_or_else(|| tag.fault("<expression> is missing"))?;
    let compile = if spelling.name == "functional" { expression::functional } else { expression::postfix };
    let code = compile(&text, &formals).map_err(|what| tag.fault_at(spelling.line, what))?;
    let mut form = Form::default();
    form.start(Kind::Intension).field(code);
    Ok((formals.count(), form))
}

/// All spellings state the same expression. `<functional>` is preferred to `<postfix>`.
fn read_expression(document: &mut Document, predicate: &Tag) -> Result<Written, Fault> {
    let (mut functional, mut postfix, mut other) = (None, None, None);
    while let Some(child) = tagged::child(document)? {
        match child.name.as_str() {
            "functional" if functional.is_none() => {
                functional = Some(tagged::text(document, &child).map(|text| (child, text))?)
            }
            "postfix" if postfix.is_none() => postfix = Some(tagged::text(document, &child).map(|text| (child, text))?),
            "infix" | "math" => other = Some(document.skip().map(|()| child)?),
            _ => return Err(child.unsupported_in(predicate)),
        }
    }
    functional.or(postfix).ok_or_else(|| match other {
        Some(Tag { name, line, .. }) => {
            let refusal = format!("<{name}> alone is not supported; add <functional> or <postfix>");
            predicate.fault_at(line, Fault::unsupported(refusal))
        }
        None => predicate.fault("its expression has neither <functional> nor <postfix>"),
    })
}
