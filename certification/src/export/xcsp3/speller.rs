//! Spells the text inside the elements of XCSP3: lists, conditions and tuples.

use super::symbols;
use crate::export::{MISSHAPEN, choice, join, spelling};
use crate::problem::{
    ABSENT, CONDITIONS, Field, Form, Problem, Relation, Role, SIGNS, Semantics, Word, role_at, terms,
};
use crate::{Result, functional};

#[derive(Clone, Copy)]
pub struct Speller<'a> {
    pub problem: &'a Problem,
    /// Escaped for XML.
    pub names: &'a [String],
    pub symbolic: &'a [bool],
    /// In a template, what `%i` and `%...` stand for in one use. It tells which constants are symbols.
    pub parameters: &'a [&'a [Word]],
    pub rest: &'a [&'a [Word]],
}

impl<'a> Speller<'a> {
    /// The speller of a template that is given these arguments.
    pub fn bound(self, parameters: usize, arguments: &'a [&'a [Word]]) -> Self {
        let (parameters, rest) = arguments.split_at(parameters.min(arguments.len()));
        Speller { parameters, rest, ..self }
    }

    pub fn list(&self, field: &[Word]) -> String {
        self.terms(field).join(" ")
    }

    /// The child for a field, unless it is absent.
    pub fn optional(&self, tag: &str, field: &[Word]) -> String {
        if field == ABSENT { String::new() } else { child(tag, "", &self.list(field)) }
    }

    /// Writes `(a,b)(c,d)`.
    pub fn tuples(&self, field: &[Word], length: usize) -> String {
        join(self.terms(field).chunks(length.max(1)).map(|tuple| format!("({})", tuple.join(","))), "")
    }

    pub fn condition(&self, field: &[Word]) -> Result<String> {
        let (name, operand) = split_condition(field)?;
        Ok(match (&*name, operand) {
            (_, [Word::Range(..) | Word::Parameter(_)]) => format!("({name},{})", self.list(operand)),
            _ if !["in", "notin"].contains(&&*name) && terms(operand).len() == 1 => {
                format!("({name},{})", self.list(operand))
            }
            _ => format!("({name},{})", self.set(operand)),
        })
    }

    /// A condition in its short spelling, or `*`.
    pub fn hybrid_cell(&self, field: &[Word]) -> Result<String> {
        let word = |word| self.word(word, false);
        if field == ABSENT {
            return Ok("*".into());
        }
        let (name, operand) = split_condition(field)?;
        let sign = || choice(&SIGNS, &field[..1]);
        Ok(match (&*name, operand) {
            ("in", _) => self.set(operand),
            ("notin", _) => format!("∁{}", self.set(operand)),
            (_, &[first, second, Word::Operator(operator, _)]) => {
                let joint = if operator.name() == "add" { '+' } else { '-' };
                format!("{}{}{joint}{}", sign()?, word(first), word(second))
            }
            _ => format!("{}{}", sign()?, self.list(operand)),
        })
    }

    pub fn hybrid_tuples(&self, list: &[Word], cells: &[Field]) -> Result<String> {
        let cells = cells.iter().map(|cell| self.hybrid_cell(cell)).collect::<Result<Vec<_>>>()?;
        Ok(join(cells.chunks(self.columns(list).len().max(1)).map(|row| format!("({})", row.join(","))), ""))
    }

    fn set(&self, members: &[Word]) -> String {
        format!("{{{}}}", self.terms(members).join(","))
    }

    /// The text of an `<args>`, for a speller that is bound to it.
    pub fn arguments(&self, template: &Form, roles: &[(Word, Role)]) -> Result<String> {
        let (mut parameters, mut rest) = (vec![false; self.parameters.len()], false);
        for field in template.fields.iter().filter(|_| !self.problem.symbols.is_empty()) {
            for (word, _) in field.iter().zip(self.places(field)).filter(|(_, is_symbolic)| *is_symbolic) {
                match *word {
                    Word::Parameter(position) if position < parameters.len() => parameters[position] = true,
                    Word::Rest => rest = true,
                    _ => {}
                }
            }
        }
        let places = parameters.into_iter().chain(std::iter::repeat(rest));
        let argument = |(position, (&term, is_symbolic)): (usize, (&&[Word], bool))| {
            Ok(match (role_at(roles, self.parameters.len(), position), term) {
                (Some(Role::Operator), _) => operator(term)?,
                (Some(Role::State), &[word]) => state(word),
                (_, [members @ .., Word::Set(_)]) => self.set(members),
                (_, &[word]) => self.word(word, is_symbolic),
                _ => self.list(term),
            })
        };
        let arguments = self.parameters.iter().chain(self.rest).zip(places).enumerate().map(argument);
        Ok(arguments.collect::<Result<Vec<_>>>()?.join(" "))
    }

    /// The values of a unary table.
    pub fn members(&self, item: &[Word], values: &[Word]) -> String {
        let is_symbolic = self.columns(item) == [true];
        let spell = |&word: &Word| if word == Word::Range(i64::MIN, i64::MAX) { Word::Nil } else { word };
        join(values.iter().map(spell).map(|word| self.word(word, is_symbolic)), " ")
    }

    /// The tag and the text of a table's tuples.
    pub fn table(&self, form: &Form, list: &[Word]) -> Result<(&'static str, String)> {
        let (relation, columns) = (self.relation(form)?, self.columns(list));
        let tuple = |row: &[Option<i64>]| {
            let cells = row.iter().enumerate().map(|(at, &cell)| self.cell(cell, columns.get(at) == Some(&true)));
            format!("({})", join(cells, ","))
        };
        let tag = if relation.semantics == Semantics::Supports { "supports" } else { "conflicts" };
        Ok((tag, join(relation.rows().map(tuple), "")))
    }

    pub fn transitions(&self, form: &Form, list: &[Word]) -> Result<String> {
        let is_symbolic = self.columns(list).contains(&true);
        let transition = |row: &[Option<i64>]| match *row {
            [Some(from), value, Some(to)] => Ok(format!("(q{from},{},q{to})", self.cell(value, is_symbolic))),
            _ => Err(MISSHAPEN.into()),
        };
        self.relation(form)?.rows().map(transition).collect()
    }

    fn relation(&self, form: &Form) -> Result<&Relation> {
        form.relation().and_then(|position| self.problem.relations.get(position)).ok_or_else(|| MISSHAPEN.into())
    }

    fn terms(&self, field: &[Word]) -> Vec<String> {
        let places = self.places(field);
        functional::write(field, |position, word| self.word(word, places[position]))
    }

    fn cell(&self, cell: Option<i64>, is_symbolic: bool) -> String {
        self.word(cell.map_or(Word::Nil, Word::Constant), is_symbolic)
    }

    fn word(&self, word: Word, is_symbolic: bool) -> String {
        symbols::word(self.problem, word, is_symbolic).unwrap_or_else(|| spelling(word, self.names))
    }

    fn places(&self, field: &[Word]) -> Vec<bool> {
        symbols::places(field, |word| !self.problem.symbols.is_empty() && self.columns(&[word]).contains(&true))
    }

    /// For each item of a list, once it is filled in, whether it is a symbolic variable.
    fn columns(&self, list: &[Word]) -> Vec<bool> {
        let is_symbolic = |term: &&[Word]| matches!(**term, [Word::Variable(variable)] if self.symbolic[variable]);
        let filled = |word: &Word| match *word {
            Word::Parameter(position) => vec![self.parameters.get(position).is_some_and(is_symbolic)],
            Word::Rest => self.rest.iter().map(is_symbolic).collect(),
            _ => vec![is_symbolic(&&[*word][..])],
        };
        list.iter().flat_map(filled).collect()
    }
}

pub fn child(tag: &str, attributes: &str, text: &str) -> String {
    format!(" <{tag}{attributes}> {text} </{tag}>")
}

/// The name of the operator of a condition, or the parameter that stands for it.
pub fn operator(field: &[Word]) -> Result<String> {
    match *field {
        [parameter @ (Word::Parameter(_) | Word::Rest)] => Ok(spelling(parameter, &[])),
        _ => choice(&CONDITIONS, field).map(String::from),
    }
}

/// Likewise for a state.
pub fn state(word: Word) -> String {
    match word {
        Word::Parameter(_) | Word::Rest => spelling(word, &[]),
        Word::Constant(number) => format!("q{number}"),
        // Reading the text back refuses it.
        _ => "?".into(),
    }
}

/// The name of the operator, and the operand.
fn split_condition(field: &[Word]) -> Result<(String, &[Word])> {
    let code = terms(field).first().copied().ok_or(MISSHAPEN)?;
    Ok((operator(code)?, &field[code.len()..]))
}
