//! The directory of version 1, restated in the terms of version 2. Nothing is lost by that.

use super::Directory;
use super::cursor::Cursor;
use super::sections::{Entry, Sections};
use crate::Result;
use crate::problem::{
    Body, CONDITIONS, Constraint, Declaration, Field, Form, Kind, Operator, Problem, Semantics, Template, Word, code,
    constant, terms,
};
use crate::xcsp2::OPERATORS;

pub fn read(directory: &mut Directory, sections: &mut Sections) -> Result<Problem> {
    let relations = directory.list("relations", |cursor| {
        let semantics = cursor.choice(&[Semantics::Supports, Semantics::Conflicts], "semantics")?;
        let (arity, width, rows) = (cursor.size()?, cursor.fixed(1)?, cursor.count()?);
        sections.relation(Entry { semantics, arity, width, rows, is_starred: false })
    })?;
    let domains = directory.list("domains", |cursor| cursor.list(Cursor::range))?;
    let variable =
        |cursor: &mut Cursor| Ok((Declaration::single(&cursor.string()?), cursor.position(domains.len(), "domain")?));
    let (declarations, variables) = directory.list("variables", variable)?.into_iter().unzip();
    let templates = directory.list("predicates", predicate)?;
    let mut problem = Problem { relations, domains, variables, declarations, templates, ..Problem::default() };
    problem.constraints = directory.list("constraints", |cursor| constraint(cursor, &problem))?;
    restate(&mut problem);
    Ok(problem)
}

/// Version 1 does not tell `3..3` from `3`.
pub fn restate(problem: &mut Problem) {
    for word in problem.domains.iter_mut().flatten() {
        if let Some((low, _)) = word.range().filter(|(low, high)| low == high) {
            *word = Word::Constant(low);
        }
    }
}

fn predicate(cursor: &mut Cursor) -> Result<Template> {
    let parameters = cursor.size()?;
    let expression = cursor.code(|cursor| {
        Ok(match cursor.position(4 + OPERATORS.len(), "instruction")? {
            0 => Word::Constant(cursor.integer()?),
            1 => Word::Parameter(cursor.position(parameters, "parameter")?),
            tag @ (2 | 3) => Word::Truth(tag == 2),
            tag => {
                let operator = Operator::named(OPERATORS[tag - 4])?;
                Word::Operator(operator, operator.arity().unwrap_or(2))
            }
        })
    })?;
    match terms(&expression).len() {
        1 => Ok(Template { parameters, form: Form { kind: Kind::Intension, fields: vec![expression] } }),
        height => Err(cursor.fault(format!("an expression leaves {height} values, expected 1"))),
    }
}

fn constraint(cursor: &mut Cursor, problem: &Problem) -> Result<Constraint> {
    let variable = |cursor: &mut Cursor| cursor.position(problem.variables.len(), "variable").map(Word::Variable);
    let term = |cursor: &mut Cursor| match cursor.position(2, "kind of term")? {
        0 => variable(cursor),
        _ => cursor.integer().map(Word::Constant),
    };
    let optional = |cursor: &mut Cursor| if cursor.flag()? { term(cursor) } else { Ok(Word::Nil) };
    let form = |kind, fields| Body::Form(Form { kind, fields });

    let scope = cursor.list(variable)?;
    let body = match cursor.position(6, "kind of constraint")? {
        0 => {
            let relation = cursor.position(problem.relations.len(), "relation")?;
            return Ok(Constraint { body: form(Kind::Table, vec![constant(relation), scope]), scope: None });
        }
        1 => Body::Call {
            template: cursor.position(problem.templates.len(), "predicate")?,
            arguments: cursor.list(term)?,
        },
        2 => form(Kind::AllDifferent, vec![cursor.list(term)?, Vec::new()]),
        3 => {
            let products = cursor.list(|cursor| Ok((Word::Constant(cursor.integer()?), term(cursor)?)))?;
            let (coefficients, list) = products.into_iter().unzip();
            let comparison = Word::Constant(cursor.position(6, "comparison")? as i64);
            form(Kind::Sum, vec![list, coefficients, vec![comparison, term(cursor)?]])
        }
        4 => {
            let (index, list, value) = (term(cursor)?, cursor.list(term)?, term(cursor)?);
            let condition = vec![code(&CONDITIONS, "eq")?, value];
            form(Kind::Element, vec![list, constant(1u8), vec![index], constant(0u8), condition])
        }
        _ => {
            let task =
                |cursor: &mut Cursor| Ok([optional(cursor)?, optional(cursor)?, optional(cursor)?, term(cursor)?]);
            let tasks = cursor.list(task)?;
            let mut fields: Vec<Field> = (0..4).map(|part| tasks.iter().map(|task| task[part]).collect()).collect();
            fields.extend([vec![code(&CONDITIONS, "le")?, term(cursor)?], constant(true)]);
            form(Kind::Cumulative, fields)
        }
    };
    Ok(Constraint { body, scope: Some(scope) })
}
