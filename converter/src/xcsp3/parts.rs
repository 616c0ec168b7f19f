//! The children of an element, which may come in any order, and their layout as the fields of a form.

use arcwise_format::forms::{Form, Word};

use super::names::Names;
use super::roles::{Role, Roles};
use super::scanner::{Ranges, Scanner};
use super::tuples::Table;
use super::{Reader, attributes};
use crate::error::Fault;
use crate::input::{Piece, Tag, gather, line_breaks};

/// A child and its text.
pub struct Part {
    pub tag: Tag,
    pub text: String,
}

pub struct Parts<'a> {
    pub tag: &'a Tag,
    /// The element's own text, unless it is blank. It stands for the child whose tag was left out.
    pub own: Option<String>,
    pub children: Vec<Part>,
    /// Tuples are not kept as text.
    pub table: Option<Table>,
}

impl Reader<'_, '_, '_> {
    /// The parts of a constraint or an objective, unless they stand for too many items.
    pub(super) fn read_measured_parts<'a>(&mut self, tag: &'a Tag) -> Result<Parts<'a>, Fault> {
        let parts = self.read_parts(tag)?;
        let children = parts.children.iter().map(|part| (&part.tag, &part.text));
        for (tag, text) in children.chain(parts.own.iter().map(|own| (tag, own))) {
            self.expansion.measure(&tag.name, text, &self.names).map_err(|fault| tag.fault(fault))?;
        }
        Ok(parts)
    }

    pub(super) fn read_parts<'a>(&mut self, tag: &'a Tag) -> Result<Parts<'a>, Fault> {
        let mut parts = Parts { tag, own: None, children: Vec::new(), table: None };
        let mut own = Vec::new();
        loop {
            match self.document.next()? {
                Piece::Text(text) => gather(&mut own, text.bytes, tag)?,
                Piece::Child(child) => {
                    attributes::check(&child)?;
                    let is_table = tag.name == "extension" && matches!(child.name.as_str(), "supports" | "conflicts");
                    if is_table && !attributes::is_hybrid(tag) && parts.table.is_none() {
                        parts.table = Some(self.read_table(&child)?);
                    } else {
                        parts.children.push(Part { text: self.document.text(&child)?, tag: child });
                    }
                }
                Piece::End => break,
            }
        }
        parts.own = (!own.trim_ascii().is_empty()).then(|| tag.decode(own)).transpose()?;
        Ok(parts)
    }
}

impl Part {
    /// Runs `read` on all the text. A fault gets the line where it stopped.
    pub fn scan<T>(
        &self,
        names: &Names,
        is_template: bool,
        read: impl FnOnce(&mut Scanner) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let mut scanner = Scanner::new(&self.text, names, is_template);
        read(&mut scanner).and_then(|value| scanner.end().map(|()| value)).map_err(|fault| {
            let read = self.text.as_bytes()[..scanner.at].trim_ascii_end();
            self.tag.fault_at(self.tag.line + line_breaks(0, read), fault)
        })
    }

    pub fn has_tuples(&self) -> bool {
        self.text.trim_ascii_start().starts_with('(')
    }
}

/// Takes parts by name, and adds a field to the form for each.
pub struct Layout<'a> {
    pub tag: &'a Tag,
    pub form: &'a mut Form,
    pub names: &'a Names,
    pub roles: &'a mut Roles,
    pub is_template: bool,
    children: Vec<Part>,
}

type Chained<'a, T> = Result<&'a mut T, Fault>;

impl<'a> Layout<'a> {
    pub fn new(
        parts: Parts<'a>,
        names: &'a Names,
        form: &'a mut Form,
        roles: &'a mut Roles,
        is_template: bool,
    ) -> Self {
        let Parts { tag, own, mut children, .. } = parts;
        if own.is_some() || children.is_empty() {
            children.insert(0, Part { tag: tag.clone(), text: own.unwrap_or_default() });
        }
        Layout { tag, form, names, roles, is_template, children }
    }

    /// Whether a part answers to `name`. The element's own text is its list, or its function.
    fn is_named(&self, part: &Part, name: &str) -> bool {
        part.tag.name == name || (part.tag.name == self.tag.name && matches!(name, "list" | "function"))
    }

    pub fn count(&self, name: &str) -> usize {
        self.children.iter().filter(|part| self.is_named(part, name)).count()
    }

    pub fn has(&self, name: &str) -> bool {
        self.count(name) > 0
    }

    pub fn take(&mut self, name: &str) -> Result<Part, Fault> {
        let position = self.children.iter().position(|part| self.is_named(part, name));
        Ok(self.children.remove(position.ok_or_else(|| self.tag.fault(format!("<{name}> is missing")))?))
    }

    /// The value of `read` on the tag of a part, or else on that of the element.
    pub fn attribute<T>(&self, name: &str, read: impl FnOnce(&Tag) -> Result<T, Fault>) -> Result<T, Fault> {
        read(self.children.iter().find(|part| self.is_named(part, name)).map_or(self.tag, |part| &part.tag))
    }

    pub fn start_of(&self, name: &str) -> Result<i64, Fault> {
        let own = self.attribute(name, |tag| attributes::integer(tag, "startIndex"))?;
        own.map_or_else(|| attributes::start(self.tag, "startIndex"), Ok)
    }

    pub fn constant(&mut self, value: impl Into<i64>) -> &mut Self {
        self.form.constant(value);
        self
    }

    /// Adds to the open field the terms of a part, and ends it.
    pub fn terms(&mut self, part: &Part, ranges: Ranges) -> Chained<'_, Self> {
        part.scan(self.names, self.is_template, |scanner| scanner.list(ranges, &mut self.form.words))?;
        self.form.end_field();
        Ok(self)
    }

    pub fn list(&mut self, name: &str) -> Chained<'_, Self> {
        let part = self.take(name)?;
        self.terms(&part, Ranges::Expanded)
    }

    /// The list, and then its start index.
    pub fn indexed_list(&mut self) -> Chained<'_, Self> {
        let start = self.start_of("list")?;
        Ok(self.list("list")?.constant(start))
    }

    /// A list, or an absent field.
    pub fn optional(&mut self, name: &str) -> Chained<'_, Self> {
        if !self.has(name) {
            return Ok(self.absent());
        }
        let part = self.take(name)?;
        if part.text.contains('*') {
            return Err(part.tag.fault("expected a variable or an integer, found '*'"));
        }
        self.terms(&part, Ranges::Expanded)
    }

    pub fn absent(&mut self) -> &mut Self {
        self.form.field([Word::Nil]);
        self
    }

    pub fn except(&mut self) -> Chained<'_, Self> {
        if self.has("except") {
            return self.list("except");
        }
        self.form.end_field();
        Ok(self)
    }

    pub fn rows(&mut self, part: &Part) -> Result<Vec<Vec<Word>>, Fault> {
        part.scan(self.names, self.is_template, |scanner| scanner.rows())
    }

    /// A field for each row of the matrix if there is one, and else for each list.
    pub fn matrix_or_lists(&mut self) -> Chained<'_, Self> {
        if self.has("matrix") {
            let matrix = self.take("matrix")?;
            for row in self.rows(&matrix)? {
                self.form.field(row);
            }
        } else {
            // One pass, since there may be very many.
            let children = std::mem::take(&mut self.children).into_iter();
            let (lists, others): (Vec<_>, _) = children.partition(|part| self.is_named(part, "list"));
            self.children = others;
            lists.iter().try_for_each(|list| self.terms(list, Ranges::Expanded).map(drop))?;
        }
        Ok(self)
    }

    pub fn condition(&mut self) -> Chained<'_, Self> {
        let part = self.take("condition")?;
        self.condition_in(&part)
    }

    pub fn condition_in(&mut self, part: &Part) -> Chained<'_, Self> {
        part.scan(self.names, self.is_template, |scanner| self.scan_condition(scanner))?;
        Ok(self)
    }

    fn scan_condition(&mut self, scanner: &mut Scanner) -> Result<(), Fault> {
        let operator = self.form.words.len();
        scanner.condition(&mut self.form.words)?;
        self.roles.note(self.form.words[operator], Role::Operator);
        self.form.end_field();
        Ok(())
    }

    /// A field for each of the conditions in a part.
    pub fn conditions(&mut self, name: &str) -> Chained<'_, Self> {
        self.take(name)?.scan(self.names, self.is_template, |scanner| {
            while scanner.peek().is_some() {
                self.scan_condition(scanner)?;
            }
            Ok(())
        })?;
        Ok(self)
    }

    /// The condition of comparing so to the item in a part.
    pub fn compared_to(&mut self, comparison: i64, part: &Part) -> Chained<'_, Self> {
        self.form.words.push(Word::Constant(comparison));
        self.terms(part, Ranges::Kept)
    }

    /// Refuses a part that nothing took.
    pub fn finish(&mut self) -> Result<(), Fault> {
        match self.children.first() {
            Some(part) if part.tag.name == self.tag.name => Err(self.tag.fault("it has text outside its children")),
            Some(part) => Err(part.tag.unsupported_in(self.tag)),
            None => Ok(()),
        }
    }
}
