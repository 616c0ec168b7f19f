//! Reads a predicate or a function as a template.

use std::collections::HashMap;

use super::{abridged, define, look_up};
use crate::input::Element;
use crate::problem::{Field, Form, Kind, Operator, Template, Word};
use crate::{Result, functional};

/// The operators of XCSP 2.1, in the order of their tags in a native file of version 1.
#[rustfmt::skip]
pub const OPERATORS: [&str; 22] = [
    "neg", "abs", "add", "sub", "mul", "div", "mod", "pow", "min", "max", "if",
    "eq", "ne", "ge", "gt", "le", "lt", "not", "and", "or", "xor", "iff",
];

type Formals<'a> = HashMap<&'a str, usize>;

pub fn read(element: &Element, kind: Kind) -> Result<Template> {
    element.only_children(&["parameters", "expression", "extension"])?;
    let declared = element.child("parameters").map(abridged).transpose()?.unwrap_or_default();
    let formals = formals(&declared)?;
    let spelling = |name| element.child("expression")?.child(name);
    let mut code = Vec::new();
    match (spelling("functional"), spelling("postfix")) {
        (Some(text), _) => {
            functional::read(&abridged(text)?, &mut code, |word, code| leaf(word, &formals).map(|it| code.push(it)))?;
        }
        (None, Some(text)) => code = postfix(&abridged(text)?, &formals)?,
        (None, None) => return Err("it has neither a <functional> nor a <postfix> expression".into()),
    }
    Ok(Template { parameters: formals.len(), form: Form { kind, fields: vec![code] } })
}

/// Reads `int x int y`.
fn formals(text: &str) -> Result<Formals<'_>> {
    let mut formals = Formals::new();
    for (position, pair) in text.split_ascii_whitespace().collect::<Vec<_>>().chunks(2).enumerate() {
        let ["int", name] = *pair else { return Err(format!("expected int and a name, found {pair:?}")) };
        define(&mut formals, name, position)?;
    }
    Ok(formals)
}

/// Reads `x y sub abs gap gt`.
fn postfix(text: &str, formals: &Formals) -> Result<Field> {
    let (mut code, mut height) = (Vec::new(), 0usize);
    for word in text.split_ascii_whitespace() {
        let word = match OPERATORS.contains(&word) {
            true => Operator::named(word).and_then(|operator| operator.on(operator.arity().unwrap_or(2)))?,
            false => leaf(word, formals)?,
        };
        height = height.checked_sub(word.operands()).ok_or("an operator lacks an operand")? + 1;
        code.push(word);
    }
    if height == 1 { Ok(code) } else { Err(format!("an expression leaves {height} values, expected 1")) }
}

fn leaf(word: &str, formals: &Formals) -> Result<Word> {
    match word {
        "true" | "<true/>" => Ok(Word::Truth(true)),
        "false" | "<false/>" => Ok(Word::Truth(false)),
        _ => word.parse().map(Word::Constant).or_else(|_| look_up(formals, word).map(Word::Parameter)),
    }
}
