//! Reads XCSP 2.x the plain way: the whole document first, then each kind of item before those that name it.

mod expression;
mod parameters;
mod text;
mod tree;

use std::collections::HashMap;

use crate::Result;
use crate::problem::{Body, Predicate, Problem, Relation, Variable};
use parameters::Variables;
use tree::Element;

const SECTIONS: [&str; 6] = ["presentation", "domains", "variables", "relations", "predicates", "constraints"];

pub struct Fault {
    pub line: usize,
    pub message: String,
}

/// The problem, and for each constraint a label that tells a person which it is.
pub fn read(file: &[u8]) -> std::result::Result<(Problem, Vec<String>), Fault> {
    let bytes =
        text::decompress(file).map_err(|why| Fault { line: 1, message: format!("cannot decompress: {why}") })?;
    let root = tree::parse(&text::decode(&bytes))?;
    drop(bytes);
    check_root(&root).map_err(|what| fault(&root, what))?;
    let mut reader = Reader::default();
    reader.each(&root, "domain", Reader::domain)?;
    reader.each(&root, "variable", Reader::variable)?;
    reader.each(&root, "relation", Reader::relation)?;
    reader.each(&root, "predicate", Reader::predicate)?;
    reader.each(&root, "constraint", Reader::constraint)?;
    Ok((reader.problem, reader.labels))
}

fn check_root(root: &Element) -> Result<()> {
    if root.name != "instance" || root.child("variables").is_none() {
        return Err("expected an <instance> with <variables>".into());
    }
    for element in [Some(root), root.child("presentation")].into_iter().flatten() {
        let kind = element.attribute("type").unwrap_or_default();
        if !kind.is_empty() && !kind.eq_ignore_ascii_case("CSP") {
            return Err(format!("instances of type {kind:?} are not supported"));
        }
    }
    only_children(root, &SECTIONS)
}

/// What we do not understand might be part of the problem, so it is never passed over.
fn only_children(element: &Element, known: &[&str]) -> Result<()> {
    let unknown = element.children.iter().find(|child| !known.contains(&&*child.name));
    unknown.map_or(Ok(()), |child| Err(format!("<{}> is not supported in <{}>", child.name, element.name)))
}

fn plain_text(element: &Element) -> Result<&str> {
    only_children(element, &[]).map(|()| &*element.text)
}

fn describe(element: &Element) -> String {
    let name = element.attribute("name");
    name.map_or_else(|_| format!("<{}>", element.name), |name| format!("{} {}", element.name, name.escape_debug()))
}

fn fault(element: &Element, what: String) -> Fault {
    Fault { line: element.line, message: format!("{}: {what}", describe(element)) }
}

fn integer(word: &str) -> Result<i32> {
    word.parse().map_err(|_| format!("expected a 32-bit integer, found {word:?}"))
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
    Predicate(usize),
}

#[derive(Default)]
struct Reader<'a> {
    problem: Problem,
    labels: Vec<String>,
    domains: HashMap<&'a str, usize>,
    variables: Variables<'a>,
    references: HashMap<&'a str, Reference>,
}

impl<'a> Reader<'a> {
    /// Reads every `<item>` of every `<items>` section.
    fn each(
        &mut self,
        root: &'a Element,
        item: &str,
        read: fn(&mut Self, &'a Element) -> Result<()>,
    ) -> std::result::Result<(), Fault> {
        for section in root.children.iter().filter(|section| section.name.strip_suffix('s') == Some(item)) {
            only_children(section, &[item]).map_err(|what| fault(section, what))?;
            for element in &section.children {
                read(self, element).map_err(|what| fault(element, what))?;
            }
        }
        Ok(())
    }

    fn domain(&mut self, element: &'a Element) -> Result<()> {
        define(&mut self.domains, element.attribute("name")?, self.problem.domains.len())?;
        let mut ranges = Vec::new();
        for word in plain_text(element)?.split_ascii_whitespace() {
            ranges.push(match word.split_once("..") {
                Some((low, high)) => (integer(low)?, integer(high)?),
                None => (integer(word)?, integer(word)?),
            });
        }
        self.problem.domains.push(ranges);
        Ok(())
    }

    fn variable(&mut self, element: &'a Element) -> Result<()> {
        let name = element.attribute("name")?;
        self.variables.declare(name)?;
        let domain = look_up(&self.domains, element.attribute("domain")?)?;
        self.problem.variables.push(Variable { name: name.into(), domain });
        Ok(())
    }

    fn relation(&mut self, element: &'a Element) -> Result<()> {
        define(&mut self.references, element.attribute("name")?, Reference::Relation(self.problem.relations.len()))?;
        let supports = match element.attribute("semantics")? {
            "supports" => true,
            "conflicts" => false,
            other => return Err(format!("the semantics {other:?} is not supported")),
        };
        let arity = element.attribute("arity")?.parse().ok().filter(|&arity| arity > 0);
        let arity: usize = arity.ok_or("the arity is not a positive integer")?;
        let mut cells = Vec::new();
        for row in plain_text(element)?.split('|') {
            let before = cells.len();
            for word in row.split_ascii_whitespace() {
                cells.push(integer(word)?);
            }
            if arity > 1 && ![0, arity].contains(&(cells.len() - before)) {
                return Err(format!("a tuple has {} values, but the arity is {arity}", cells.len() - before));
            }
        }
        self.problem.relations.push(Relation { supports, arity, cells });
        Ok(())
    }

    fn predicate(&mut self, element: &'a Element) -> Result<()> {
        define(&mut self.references, element.attribute("name")?, Reference::Predicate(self.problem.predicates.len()))?;
        only_children(element, &["parameters", "expression"])?;
        let formals = expression::formals(element.child("parameters").map_or(Ok(""), plain_text)?)?;
        let spelling = |name| element.child("expression")?.child(name);
        let code = match (spelling("functional"), spelling("postfix")) {
            (Some(functional), _) => expression::functional(plain_text(functional)?, &formals)?,
            (None, Some(postfix)) => expression::postfix(plain_text(postfix)?, &formals)?,
            (None, None) => return Err("it has neither a <functional> nor a <postfix> expression".into()),
        };
        self.problem.predicates.push(Predicate::new(formals.len(), code)?);
        Ok(())
    }

    fn constraint(&mut self, element: &'a Element) -> Result<()> {
        only_children(element, &["parameters"])?;
        let scope = element.attribute("scope")?.split_ascii_whitespace().map(|name| self.variables.position(name));
        let scope: Vec<usize> = scope.collect::<Result<_>>()?;
        let text = element.child("parameters").map_or("", |parameters| &parameters.text);
        let reference = element.attribute("reference")?;
        let body = match reference.to_ascii_lowercase().strip_prefix("global:") {
            Some(global) => self.variables.global(global, text, &scope)?,
            None => match look_up(&self.references, reference)? {
                Reference::Relation(relation) => Body::Relation(relation),
                Reference::Predicate(predicate) => {
                    let arguments = text.split_ascii_whitespace().map(|word| self.variables.term(word));
                    Body::Predicate { predicate, arguments: arguments.collect::<Result<_>>()? }
                }
            },
        };
        self.labels.push(format!("{} (line {})", describe(element), element.line));
        self.problem.constrain(scope, body)
    }
}
