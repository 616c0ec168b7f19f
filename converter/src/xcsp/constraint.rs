//! `<constraint>`: its words as written, and what they refer to.

use arcwise_format::{Body, Constraint, MAX_ARITY};

use super::globals;
use super::names::{Names, Reference};
use super::warnings::Warnings;
use crate::error::Fault;
use crate::input::{Document, Tag};

/// A constraint with its names unresolved. `Text` is borrowed from the tag, or owned if it must wait.
pub struct WrittenConstraint<Text> {
    line: u64,
    name: Text,
    scope: Text,
    reference: Text,
    parameters: String,
}

impl<'a> WrittenConstraint<&'a str> {
    pub fn read(document: &mut Document, tag: &'a Tag, warnings: &mut Warnings) -> Result<Self, Fault> {
        let (scope, reference) = (tag.required("scope")?, tag.required("reference")?);
        warnings.check_constraint_name(tag);
        if tag.optional("arity").is_some() {
            warnings.check_count(tag, "arity", scope.split_ascii_whitespace().count() as u64);
        }
        let mut parameters = None;
        while let Some(child) = document.child()? {
            if child.name != "parameters" || parameters.is_some() {
                return Err(child.unsupported_in(tag));
            }
            parameters = Some(document.text_with_atoms(tag, globals::is_atom)?);
        }
        let name = tag.optional("name").unwrap_or("without a name");
        Ok(WrittenConstraint { line: tag.line, name, scope, reference, parameters: parameters.unwrap_or_default() })
    }

    pub fn into_owned(self) -> WrittenConstraint<Box<str>> {
        let WrittenConstraint { line, name, scope, reference, parameters } = self;
        WrittenConstraint { line, name: name.into(), scope: scope.into(), reference: reference.into(), parameters }
    }
}

impl<Text: AsRef<str>> WrittenConstraint<Text> {
    pub fn resolve(&self, names: &Names) -> Result<Constraint, Fault> {
        let constraint = self.scope(names).and_then(|scope| Ok(Constraint { body: self.body(&scope, names)?, scope }));
        constraint.map_err(|what| Fault::at(self.line, format!("constraint {}: {what}", self.name.as_ref())))
    }

    fn scope(&self, names: &Names) -> Result<Box<[u32]>, String> {
        let scope = each_word(self.scope.as_ref(), |word| names.variable(word))?;
        if scope.len() > MAX_ARITY {
            return Err(format!("its scope exceeds the limit of {MAX_ARITY} variables"));
        }
        Ok(scope)
    }

    fn body(&self, scope: &[u32], names: &Names) -> Result<Body, String> {
        let name = self.reference.as_ref();
        if let Some((prefix, global)) = name.split_once(':')
            && prefix.eq_ignore_ascii_case("global")
        {
            return globals::read(global, &self.parameters, scope, names);
        }
        match names.references.get(name).ok_or_else(|| format!("undefined relation or predicate {name}"))? {
            Reference::Relation { arity, .. } if arity as usize != scope.len() => {
                Err(format!("{} variables in scope, but relation {name} has arity {arity}", scope.len()))
            }
            Reference::Relation { .. } if !self.parameters.trim_ascii().is_empty() => {
                Err(format!("it has parameters, but {name} is a relation"))
            }
            Reference::Relation { index, .. } => Ok(Body::Relation(index)),
            Reference::Predicate { index, parameters } => {
                let arguments = each_word(&self.parameters, |word| names.term(word))?;
                if arguments.len() != parameters as usize {
                    return Err(format!("{} arguments, but predicate {name} takes {parameters}", arguments.len()));
                }
                Ok(Body::Predicate { predicate: index, arguments })
            }
        }
    }
}

/// Counts the words first, to allocate once.
fn each_word<T>(text: &str, read: impl Fn(&str) -> Result<T, String>) -> Result<Box<[T]>, String> {
    let mut items = Vec::with_capacity(text.split_ascii_whitespace().count());
    for word in text.split_ascii_whitespace() {
        items.push(read(word)?);
    }
    Ok(items.into())
}
