//! The directory of versions 2 and 3.

use super::Directory;
use super::cursor::{Cursor, from_zigzag};
use super::sections::{Entry, Sections};
use crate::Result;
use crate::limits::DECIMALS;
use crate::problem::{
    AGGREGATES, Body, Constraint, Declaration, Field, Form, KINDS, Kind, Language, Objective, Operator, Problem,
    Semantics, Template, Word,
};

/// A constraint's head from here on is a template.
const FIRST_TEMPLATE: usize = 64;
const FIRST_OPERATOR: u64 = 8;
/// A constant with a lesser zigzag is written in one `uint`.
const LONG_CONSTANT: u64 = 1 << 62;
const MAX_DIMENSIONS: usize = 32;
const MAX_ARRAY_NAME: usize = 255;

pub fn read(directory: &mut Directory, sections: &mut Sections) -> Result<Problem> {
    let languages = [Language::Xcsp2, Language::Xcsp3, Language::Wcsp, Language::Cfn];
    let language = directory.part("language", |cursor| cursor.choice(&languages, "language"))?;
    let relations = directory.list("relations", |cursor| sections.relation(entry(cursor)?))?;
    let domains = directory.list("domains", |cursor| field(cursor, 0))?;
    let variables = directory.list("variables", |cursor| cursor.position(domains.len(), "domain"))?;
    let count = variables.len();
    let declarations = directory.list("declarations", declaration)?;
    let named = declarations.iter().map(|it| it.shape.iter().product::<usize>() - it.holes.len());
    if !declarations.is_empty() && named.fold(0, usize::saturating_add) != count {
        return Err(directory.cursor.fault(format!("the declarations do not name {count} variables")));
    }
    let symbols = directory.list("symbols", Cursor::string)?;
    let mut value_names = Vec::new();
    if language == Language::Cfn {
        value_names = directory.list("names of values", |cursor| cursor.list(Cursor::string))?;
    }
    let objectives = directory.part("objective", |cursor| objectives(cursor, count))?;
    let templates = directory.list("templates", |cursor| {
        let (parameters, kind) = (cursor.size()?, cursor.choice(KINDS, "kind of constraint")?);
        Ok(Template { parameters, form: form(cursor, kind, count)? })
    })?;
    let constraints = directory.list("constraints", |cursor| {
        let head = cursor.position(FIRST_TEMPLATE + templates.len(), "kind or template")?;
        let body = match (KINDS.get(head), head.checked_sub(FIRST_TEMPLATE)) {
            (Some(&kind), _) => Body::Form(form(cursor, kind, count)?),
            (_, Some(template)) => Body::Call { template, arguments: field(cursor, count)? },
            _ => return Err(cursor.fault(format!("there is no kind of constraint {head}"))),
        };
        let is_table = matches!(KINDS.get(head), Some(Kind::Table | Kind::SoftTable));
        let scope = if language == Language::Xcsp2 && !is_table { Some(field(cursor, count)?) } else { None };
        Ok(Constraint { body, scope })
    })?;
    Ok(Problem {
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
    })
}

fn entry(cursor: &mut Cursor) -> Result<Entry> {
    let code = cursor.position(3, "semantics")?;
    let (arity, width, rows, is_starred) = (cursor.size()?, cursor.size()?, cursor.count()?, cursor.flag()?);
    let semantics = match code {
        0 => Semantics::Supports,
        1 => Semantics::Conflicts,
        _ => Semantics::Soft { default: cursor.uint()? },
    };
    Ok(Entry { semantics, arity, width, rows, is_starred })
}

fn declaration(cursor: &mut Cursor) -> Result<Declaration> {
    let (name, shape, holes) = (cursor.string()?, cursor.list(Cursor::size)?, cursor.list(Cursor::size)?);
    let cells = shape.iter().try_fold(1usize, |cells, &size| cells.checked_mul(size)).unwrap_or(0);
    if cells == 0 || shape.len() > MAX_DIMENSIONS || !shape.is_empty() && name.len() > MAX_ARRAY_NAME {
        return Err(cursor.fault("an array has a name or a shape beyond the limits"));
    }
    if !holes.is_sorted_by(|a, b| a < b) || holes.last() >= Some(&cells) {
        return Err(cursor.fault("the holes of an array are not ascending cells of it"));
    }
    Ok(Declaration { name, shape, holes, is_symbolic: cursor.flag()? })
}

fn objectives(cursor: &mut Cursor, variables: usize) -> Result<Vec<Objective>> {
    Ok(match cursor.position(6, "goal")? {
        0 => Vec::new(),
        3 => vec![Objective::Cost { initial: cursor.uint()?, top: cursor.uint()? }],
        4 => {
            let (is_maximised, decimals, bound) = (cursor.flag()?, cursor.size()?, cursor.integer()?);
            DECIMALS.check(decimals).map(|()| vec![Objective::SignedCost { is_maximised, decimals, bound }])?
        }
        5 => match cursor.list(|cursor| value(cursor.size()?, cursor, variables))? {
            values if values.len() >= 2 => values,
            _ => return Err(cursor.fault("fewer than two objectives are put in order")),
        },
        goal => vec![value(goal, cursor, variables)?],
    })
}

fn value(goal: usize, cursor: &mut Cursor, variables: usize) -> Result<Objective> {
    if !matches!(goal, 1 | 2) {
        return Err(cursor.fault(format!("goal {goal} cannot be one of several")));
    }
    Ok(Objective::Value {
        is_maximised: goal == 2,
        aggregate: cursor.choice(&AGGREGATES, "aggregate")?,
        list: field(cursor, variables)?,
        coefficients: field(cursor, variables)?,
    })
}

fn form(cursor: &mut Cursor, kind: Kind, variables: usize) -> Result<Form> {
    Ok(Form { kind, fields: cursor.list(|cursor| field(cursor, variables))? })
}

fn field(cursor: &mut Cursor, variables: usize) -> Result<Field> {
    let mut previous = 0;
    cursor.code(|cursor| {
        let first = cursor.uint()?;
        match (first % 4, first / 4) {
            (0, step) => {
                previous += from_zigzag(step);
                let position = usize::try_from(previous).ok().filter(|&position| position < variables);
                position.map(Word::Variable).ok_or_else(|| cursor.fault(format!("there is no variable {previous}")))
            }
            (1, zigzag) => Ok(Word::Constant(from_zigzag(zigzag))),
            (2, position) => cursor.narrow(position).map(Word::Parameter),
            (_, code) => special_word(cursor, code),
        }
    })
}

fn special_word(cursor: &mut Cursor, code: u64) -> Result<Word> {
    match code {
        0 => match cursor.uint()? {
            zigzag @ LONG_CONSTANT.. => Ok(Word::Constant(from_zigzag(zigzag))),
            _ => Err(cursor.fault("a short constant is written as a long one")),
        },
        1 => Ok(Word::Rest),
        2 => Ok(Word::Nil),
        3 => cursor.range(),
        4 | 5 => Ok(Word::Truth(code == 4)),
        6 => cursor.size().map(Word::Column),
        7 => cursor.size().map(Word::Set),
        _ => {
            let operator = code.checked_sub(FIRST_OPERATOR).and_then(|code| Operator::from_code(code.try_into().ok()?));
            let operator = operator.ok_or_else(|| cursor.fault(format!("there is no word {code}")))?;
            match cursor.size()? {
                0 => Err(cursor.fault("an operator has no operand")),
                operands => Ok(Word::Operator(operator, operands)),
            }
        }
    }
}
