//! The children of a constraint, each of which must be read exactly once.

use super::lists::operator;
use super::{Names, Ranges};
use crate::Result;
use crate::input::{Element, integer};
use crate::problem::{CONDITIONS, Field, RANKS, Word, code, constant};

/// These change the meaning of a constraint, so none is ever passed over.
#[rustfmt::skip]
const FOREIGN_ATTRIBUTES: [&str; 8] =
    ["type", "as", "reifiedBy", "hreifiedFrom", "hreifiedTo", "violationCost", "violationMeasure", "defaultCost"];

/// Refuses them all but those that are `read` here.
pub fn refuse_foreign_attributes(element: &Element, read: &[&str]) -> Result<()> {
    let mut foreign = FOREIGN_ATTRIBUTES.into_iter().filter(|name| !read.contains(name));
    let found = foreign.find_map(|name| Some((name, element.attribute(name).ok()?)));
    found.map_or(Ok(()), |(name, value)| Err(format!("{name}={value:?} is not supported")))
}

pub fn flag(element: &Element, name: &str, default: bool) -> Result<bool> {
    match element.attribute(name).map(str::to_ascii_lowercase).as_deref() {
        Ok("true" | "1") => Ok(true),
        Ok("false" | "0") => Ok(false),
        Ok(other) => Err(format!("{name} is {other:?}, expected true or false")),
        Err(_) => Ok(default),
    }
}

pub struct Parts<'a> {
    element: &'a Element,
    /// Those not yet read, by name.
    unread: Vec<(&'a str, &'a Element)>,
    read: Vec<(&'a str, &'a Element)>,
    pub names: &'a mut Names,
}

impl<'a> Parts<'a> {
    /// An element's own text counts as a child named `implied`.
    pub fn of(element: &'a Element, implied: &'a str, names: &'a mut Names) -> Self {
        let mut unread: Vec<_> = element.children.iter().map(|child| (&*child.name, child)).collect();
        if unread.is_empty() || !element.text.trim_ascii().is_empty() {
            unread.push((implied, element));
        }
        unread.reverse();
        Parts { element, unread, read: Vec::new(), names }
    }

    pub fn finish(self) -> Result<()> {
        self.unread.last().map_or(Ok(()), |(name, _)| Err(format!("<{name}> is not supported here")))
    }

    pub fn count(&self, name: &str) -> usize {
        self.unread.iter().filter(|part| part.0 == name).count()
    }

    pub fn has(&self, name: &str) -> bool {
        self.peek(name).is_some()
    }

    pub fn peek(&self, name: &str) -> Option<&'a Element> {
        self.unread.iter().rfind(|part| part.0 == name).map(|part| part.1)
    }

    /// The text of the first unread child of that name.
    pub fn text(&mut self, name: &str) -> Result<&'a str> {
        let position = self.unread.iter().rposition(|part| part.0 == name);
        let (name, part) = self.unread.remove(position.ok_or_else(|| format!("<{name}> is missing"))?);
        self.read.push((name, part));
        match std::ptr::eq(part, self.element) {
            true => Ok(part.text.trim_ascii()),
            false => refuse_foreign_attributes(part, &[]).and_then(|()| part.plain_text()),
        }
    }

    pub fn list(&mut self, name: &str) -> Result<Field> {
        self.text(name).and_then(|text| self.names.list(text, Ranges::Expand))
    }

    pub fn list_or(&mut self, name: &str, default: &[Word]) -> Result<Field> {
        if self.has(name) { self.list(name) } else { Ok(default.to_vec()) }
    }

    pub fn rows(&mut self, name: &str) -> Result<Vec<Field>> {
        self.text(name).and_then(|text| self.names.rows(text))
    }

    pub fn condition(&mut self, name: &str) -> Result<Field> {
        let conditions = self.text(name).and_then(|text| self.names.conditions(text))?;
        <[Field; 1]>::try_from(conditions).map(|[one]| one).map_err(|_| format!("<{name}> needs one condition"))
    }

    /// The `<condition>`; or the child `name`, which is one, or the operand of `comparison`.
    pub fn condition_or(&mut self, name: &str, comparison: &str) -> Result<Field> {
        match self.peek(name) {
            Some(part) if part.text.trim_ascii_start().starts_with('(') => self.condition(name),
            Some(_) => Ok([vec![code(&CONDITIONS, comparison)?], self.list(name)?].concat()),
            None => self.condition("condition"),
        }
    }

    /// What may have an attribute of a child: that child as last read or as next to be, and then the constraint.
    fn holders(&self, child: &str) -> impl Iterator<Item = &'a Element> {
        let last_read = self.read.iter().rfind(|part| part.0 == child).map(|part| part.1);
        last_read.or_else(|| self.peek(child)).into_iter().chain([self.element])
    }

    fn attribute(&self, child: &str, name: &str) -> Option<&'a str> {
        self.holders(child).find_map(|holder| holder.attribute(name).ok())
    }

    /// The index of the first item.
    pub fn start(&self, child: &str, name: &str) -> Result<Field> {
        Ok(vec![Word::Constant(self.attribute(child, name).map_or(Ok(0), integer)?)])
    }

    pub fn rank(&self) -> Result<Field> {
        Ok(vec![code(&RANKS, self.attribute("index", "rank").unwrap_or("any"))?])
    }

    pub fn flag(&self, child: &str, name: &str, default: bool) -> Result<Field> {
        let holder = self.holders(child).find(|holder| holder.attribute(name).is_ok());
        flag(holder.unwrap_or(self.element), name, default).map(constant)
    }

    /// The `<operator>`, or what the attribute `case` stands for.
    pub fn order(&mut self) -> Result<Field> {
        let name = match self.element.attribute("case") {
            Ok("increasing") => "le",
            Ok("strictlyIncreasing") => "lt",
            Ok("decreasing") => "ge",
            Ok("strictlyDecreasing") => "gt",
            Ok(other) => return Err(format!("unknown case {other:?}")),
            Err(_) => self.text("operator")?,
        };
        Ok(vec![operator(name)?])
    }
}
