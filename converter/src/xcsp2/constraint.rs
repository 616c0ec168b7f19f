//! `<constraint>`: its words as written, and what they refer to.

use arcwise_format::MAX_ARITY;
use arcwise_format::forms::{Builder, Form, Word};

use super::names::{Names, Reference};
use super::{globals, tagged};
use crate::error::Fault;
use crate::input::{Document, Tag};
use crate::output::Output;
use crate::warnings::Warnings;

/// A constraint with its names unresolved. `Text` is borrowed from the tag, or owned if it must wait.
pub struct WrittenConstraint<Text> {
    line: u64,
    name: Option<Text>,
    scope: Text,
    reference: Text,
    parameters: String,
}

/// Room that each constraint uses in turn.
#[derive(Default)]
pub struct Scratch {
    scope: Vec<Word>,
    arguments: Vec<Word>,
    form: Form,
}

impl<'a> WrittenConstraint<&'a str> {
    pub fn read(document: &mut Document, tag: &'a Tag, warnings: &mut Warnings) -> Result<Self, Fault> {
        let (scope, reference) = (tag.required("scope")?, tag.required("reference")?);
        warnings.check_constraint_name(tag);
        if tag.optional("arity").is_some() {
            warnings.check_count(tag, "arity", scope.split_ascii_whitespace().count() as u64);
        }
        let mut parameters = None;
        while let Some(child) = tagged::child(document)? {
            if child.name != "parameters" || parameters.is_some() {
                return Err(child.unsupported_in(tag));
            }
            parameters = Some(tagged::text(document, tag)?);
        }
        let name = tag.optional("name");
        Ok(WrittenConstraint { line: tag.line, name, scope, reference, parameters: parameters.unwrap_or_default() })
    }

    pub fn into_owned(self) -> WrittenConstraint<Box<str>> {
        let WrittenConstraint { line, name, scope, reference, parameters } = self;
        let name = name.map(Box::from);
        WrittenConstraint { line, name, scope: scope.into(), reference: reference.into(), parameters }
    }
}

impl<Text: AsRef<str>> WrittenConstraint<Text> {
    /// If it fails, nothing was added.
    pub fn add(&self, names: &Names, scratch: &mut Scratch, output: &mut Output) -> Result<(), Fault> {
        let name = self.name.as_ref().map(Text::as_ref);
        self.resolve(names, scratch, &mut output.builder).map_err(|fault| {
            Fault::at(self.line, fault.within(format_args!("constraint {}", name.unwrap_or("without a name"))))
        })?;
        output.note_constraint(self.line, || name.map(String::from));
        Ok(())
    }

    fn resolve(&self, names: &Names, scratch: &mut Scratch, builder: &mut Builder) -> Result<(), Fault> {
        let Scratch { scope, arguments, form } = scratch;
        each_word(self.scope.as_ref(), scope, |word| names.in_scope(word))?;
        if scope.len() > MAX_ARITY {
            return Err(Fault::unsupported(format!("its scope exceeds the limit of {MAX_ARITY} variables")));
        }
        let name = self.reference.as_ref();
        if let Some((prefix, global)) = name.split_once(':')
            && prefix.eq_ignore_ascii_case("global")
        {
            globals::read(global, &self.parameters, scope, names, form)?;
            return Ok(builder.add_constraint(form, Some(scope))?);
        }
        Ok(match names.references.get(name).ok_or_else(|| format!("undefined relation or predicate {name}"))? {
            Reference::Relation { arity, .. } if arity as usize != scope.len() => {
                Err(format!("{} variables in scope, but relation {name} has arity {arity}", scope.len()))
            }
            Reference::Relation { .. } if !self.parameters.trim_ascii().is_empty() => {
                Err(format!("it has parameters, but {name} is a relation"))
            }
            Reference::Relation { index, kind, .. } => {
                builder.add_constraint(form.start(kind).constant(index).field(scope.iter().copied()), Some(scope))
            }
            Reference::Predicate { index, parameters } => {
                each_word(&self.parameters, arguments, |word| names.term(word))?;
                match arguments.len() {
                    count if count == parameters as usize => builder.add_member(index, arguments, Some(scope)),
                    count => Err(format!("{count} arguments, but predicate {name} takes {parameters}")),
                }
            }
        }?)
    }
}

fn each_word(text: &str, words: &mut Vec<Word>, read: impl Fn(&str) -> Result<Word, Fault>) -> Result<(), Fault> {
    words.clear();
    text.split_ascii_whitespace().try_for_each(|word| read(word).map(|word| words.push(word)))
}
