//! Reads XCSP 2.x the plain way: the whole document first, then each kind of item before those that name it.

mod globals;
mod parameters;
mod predicate;
mod relation;
mod tagged;

use std::collections::HashMap;

use parameters::Variables;
pub use predicate::OPERATORS;
use tagged::abridged;

use crate::Result;
use crate::input::{Element, Located, values};
use crate::problem::{
    Body, Constraint, Declaration, Field, Form, INFINITE_COST, Kind, Objective, Semantics, Source, constant,
};

#[rustfmt::skip]
const SECTIONS: [&str; 9] =
    ["presentation", "agents", "domains", "variables", "relations", "predicates", "functions", "constraints", "extension"];

pub fn read(root: &Element) -> Located<Source> {
    root.only_children(&SECTIONS).map_err(|what| root.fault(what))?;
    let mut reader = Reader::default();
    reader.each(root, &["domain"], Reader::domain)?;
    reader.each(root, &["variable"], Reader::variable)?;
    reader.each(root, &["relation"], Reader::relation)?;
    reader.each(root, &["predicate", "function"], Reader::predicate)?;
    let objective = reader.objective(root).map_err(|what| root.fault(what))?;
    reader.source.problem.objectives.extend(objective);
    reader.each(root, &["constraint"], Reader::constraint)?;
    Ok(reader.source)
}

fn define<'a, T>(table: &mut HashMap<&'a str, T>, name: &'a str, meaning: T) -> Result<()> {
    table.insert(name, meaning).map_or(Ok(()), |_| Err(format!("duplicate name {name:?}")))
}

fn look_up<T: Copy>(table: &HashMap<&str, T>, name: &str) -> Result<T> {
    table.get(name).copied().ok_or_else(|| format!("undefined name {name:?}"))
}

#[derive(Clone, Copy)]
enum Reference {
    Relation(usize),
    Template(usize),
}

#[derive(Default)]
struct Reader<'a> {
    source: Source,
    domains: HashMap<&'a str, usize>,
    variables: Variables<'a>,
    references: HashMap<&'a str, Reference>,
    /// Whether a soft relation or a function was read.
    has_costs: bool,
}

impl<'a> Reader<'a> {
    /// Reads every `<item>` of every `<items>` section.
    fn each(
        &mut self,
        root: &'a Element,
        items: &[&str],
        read: fn(&mut Self, &'a Element) -> Result<()>,
    ) -> Located<()> {
        for section in &root.children {
            let Some(item) = section.name.strip_suffix('s').filter(|item| items.contains(item)) else { continue };
            section.only_children(&[item, "extension"]).map_err(|what| section.fault(what))?;
            for element in section.children.iter().filter(|element| element.name == item) {
                read(self, element).map_err(|what| element.fault(what))?;
            }
        }
        Ok(())
    }

    fn domain(&mut self, element: &'a Element) -> Result<()> {
        let domains = &mut self.source.problem.domains;
        define(&mut self.domains, element.attribute("name")?, domains.len())?;
        domains.push(abridged(element)?.split_ascii_whitespace().map(values).collect::<Result<_>>()?);
        Ok(())
    }

    fn variable(&mut self, element: &'a Element) -> Result<()> {
        let name = element.attribute("name")?;
        self.variables.declare(name)?;
        self.source.problem.variables.push(look_up(&self.domains, element.attribute("domain")?)?);
        self.source.problem.declarations.push(Declaration::single(name));
        Ok(())
    }

    fn relation(&mut self, element: &'a Element) -> Result<()> {
        let relations = &mut self.source.problem.relations;
        define(&mut self.references, element.attribute("name")?, Reference::Relation(relations.len()))?;
        let relation = relation::read(element)?;
        self.has_costs |= matches!(relation.semantics, Semantics::Soft { .. });
        relations.push(relation);
        Ok(())
    }

    fn predicate(&mut self, element: &'a Element) -> Result<()> {
        let templates = &mut self.source.problem.templates;
        define(&mut self.references, element.attribute("name")?, Reference::Template(templates.len()))?;
        let is_function = element.name == "function";
        self.has_costs |= is_function;
        templates.push(predicate::read(element, if is_function { Kind::SoftExpression } else { Kind::Intension })?);
        Ok(())
    }

    fn objective(&self, root: &Element) -> Result<Option<Objective>> {
        let mut is_weighted = self.has_costs;
        for element in [Some(root), root.child("presentation")].into_iter().flatten() {
            match &*element.attribute("type").unwrap_or_default().to_ascii_uppercase() {
                "" | "CSP" => {}
                "WCSP" => is_weighted = true,
                other => return Err(format!("instances of type {other:?} are not supported")),
            }
        }
        let cost = |name| {
            let sections = root.children.iter().filter(|section| section.name == "constraints");
            sections.filter_map(|section| section.attribute(name).ok()).next_back().map(relation::cost).transpose()
        };
        let (initial, top) = (cost("initialCost")?, cost("maximalCost")?);
        if !is_weighted && initial.or(top).is_none() {
            return Ok(None);
        }
        if root.child("presentation").is_some_and(|it| it.attribute("maximize") == Ok("true")) {
            return Err("costs that are to be maximised are not supported".into());
        }
        Ok(Some(Objective::Cost { initial: initial.unwrap_or(0), top: top.unwrap_or(INFINITE_COST) }))
    }

    fn constraint(&mut self, element: &'a Element) -> Result<()> {
        element.only_children(&["parameters", "extension"])?;
        let scope = element.attribute("scope")?.split_ascii_whitespace().map(|word| self.variables.place(word));
        let scope: Field = scope.collect::<Result<_>>()?;
        let text = element.child("parameters").map(abridged).transpose()?.unwrap_or_default();
        let reference = element.attribute("reference")?;
        let constraint = match reference.to_ascii_lowercase().strip_prefix("global:") {
            Some(name) => Constraint {
                body: Body::Form(globals::read(&self.variables, name, &text, &scope)?),
                scope: Some(scope),
            },
            None => self.use_of(look_up(&self.references, reference)?, &text, scope)?,
        };
        self.source.labels.push(format!("{} (line {})", element.title(), element.line));
        self.source.problem.constraints.push(constraint);
        Ok(())
    }

    fn use_of(&self, reference: Reference, parameters: &str, scope: Field) -> Result<Constraint> {
        let check_length = |found: usize, expected: usize| match found == expected {
            true => Ok(()),
            false => Err(format!("{found} arguments, but its relation or predicate takes {expected}")),
        };
        match reference {
            Reference::Relation(position) => {
                let relation = &self.source.problem.relations[position];
                check_length(scope.len(), relation.arity)?;
                let is_soft = matches!(relation.semantics, Semantics::Soft { .. });
                let kind = if is_soft { Kind::SoftTable } else { Kind::Table };
                Ok(Constraint { body: Body::Form(Form { kind, fields: vec![constant(position), scope] }), scope: None })
            }
            Reference::Template(template) => {
                let arguments = parameters.split_ascii_whitespace().map(|word| self.variables.term(word));
                let arguments: Field = arguments.collect::<Result<_>>()?;
                check_length(arguments.len(), self.source.problem.templates[template].parameters)?;
                Ok(Constraint { body: Body::Call { template, arguments }, scope: Some(scope) })
            }
        }
    }
}
