//! An XML document as tags and pieces of text.
//!
//! xml-rs parses the markup. It is slow on text and holds a whole text node in memory, so plain text that directly
//! follows markup is lifted from the source instead, and so is a whole element of the form `<name>plain text</name>`.
//! To xml-rs they were never there.

use xml::reader::{ErrorKind, EventReader, ParserConfig, XmlEvent};

use super::Stream;
use super::source::{Source, line_breaks};
use super::tag::{NOT_UTF_8, Tag, gather};
use crate::error::Fault;
use crate::limits::{ELEMENT_DEPTH, ENTITY_EXPANSIONS};

pub struct Document<'a> {
    parser: EventReader<Source<'a>>,
    /// The number of open elements.
    depth: usize,
    /// Whether xml-rs has just ended a piece of markup inside the root, and has nothing more to report.
    may_lift: bool,
    /// The bytes of its end tag, while a lifted element is open.
    lifted_end: Option<usize>,
    /// The last text that came through xml-rs.
    parsed_text: String,
}

/// What comes next inside an element.
pub enum Piece<'a> {
    Child(Tag),
    /// Text can be cut anywhere, even inside a number or a character.
    Text(Text<'a>),
    End,
}

pub struct Text<'a> {
    pub bytes: &'a [u8],
    line: u64,
    /// The byte before it, since a cut may part the two bytes of a line end.
    before: u8,
}

impl<'a> Document<'a> {
    pub fn new(text: Stream<'a>) -> Self {
        let parser = ParserConfig::new()
            .override_encoding(Some(xml::Encoding::Utf8))
            .ignore_invalid_encoding_declarations(true)
            .allow_multiple_root_elements(false)
            .ignore_comments(false)
            .coalesce_characters(false)
            .max_entity_expansion_depth(ENTITY_EXPANSIONS)
            .create_reader(Source::new(text));
        Document { parser, depth: 0, may_lift: false, lifted_end: None, parsed_text: String::new() }
    }

    /// The next piece of the innermost open element. Outside the root, `End` is the end of the file.
    pub fn next(&mut self) -> Result<Piece<'_>, Fault> {
        loop {
            let source = self.parser.source_mut();
            let line = source.line();
            let lifting = self.may_lift;
            if lifting {
                let [_, before] = source.history();
                let length = source.lift_text().map_err(|error| Fault::at(line, error))?;
                if length > 0 {
                    return Ok(Piece::Text(Text { bytes: self.parser.source().lifted(length), line, before }));
                }
                if let Some(length) = self.lifted_end.take() {
                    source.pass_over(length);
                    self.depth -= 1;
                    return Ok(Piece::End);
                }
                if let Some(name) = source.lift_start_tag() {
                    self.lifted_end = Some(name.len() + "</>".len());
                    self.descend(line)?;
                    return Ok(Piece::Child(Tag { name, line, attributes: Vec::new() }));
                }
            }
            source.begin_event();
            let event =
                self.parser.next().map_err(|error| Fault::at(self.parser.source_mut().line(), explain(&error)))?;
            // Markup that came out of an entity leaves `;` here, and perhaps more of the entity in xml-rs.
            let [before_last, last] = self.parser.source().history();
            self.may_lift = last == b'>' && self.depth > 0;
            match event {
                XmlEvent::StartElement { name, attributes, .. } => {
                    let line = if lifting { line } else { self.parser.source_mut().line() };
                    self.may_lift = last == b'>' && !matches!(before_last, b'/' | b';');
                    self.descend(line)?;
                    return Ok(Piece::Child(Tag { name: name.local_name, line, attributes }));
                }
                XmlEvent::EndElement { .. } => {
                    self.depth -= 1;
                    self.may_lift &= self.depth > 0;
                    return Ok(Piece::End);
                }
                XmlEvent::EndDocument => return Ok(Piece::End),
                XmlEvent::Characters(text) | XmlEvent::Whitespace(text) | XmlEvent::CData(text) => {
                    self.parsed_text = text;
                    return Ok(Piece::Text(Text { bytes: self.parsed_text.as_bytes(), line, before: 0 }));
                }
                XmlEvent::Doctype { syntax } => self.parser.source_mut().end_doctype(syntax.len()),
                XmlEvent::StartDocument { .. } | XmlEvent::ProcessingInstruction { .. } | XmlEvent::Comment(_) => {}
            }
        }
    }

    /// The next child of an element that holds no text, or `None` at its end.
    pub fn child(&mut self) -> Result<Option<Tag>, Fault> {
        self.child_or(Err)
    }

    /// Likewise, but `on_text` decides whether text is an error.
    pub fn child_or(&mut self, mut on_text: impl FnMut(Fault) -> Result<(), Fault>) -> Result<Option<Tag>, Fault> {
        loop {
            match self.next()? {
                Piece::Child(tag) => return Ok(Some(tag)),
                Piece::End => return Ok(None),
                Piece::Text(text) => {
                    if let Some(at) = text.bytes.iter().position(|byte| !byte.is_ascii_whitespace()) {
                        let word = text.bytes[at..].split(u8::is_ascii_whitespace).next().unwrap_or_default();
                        on_text(text.fault(at, format!("unexpected text '{}'", String::from_utf8_lossy(word))))?;
                    }
                }
            }
        }
    }

    /// Reads to the end of an element that holds nothing.
    pub fn nothing(&mut self, tag: &Tag) -> Result<(), Fault> {
        self.child()?.map_or(Ok(()), |child| Err(child.unsupported_in(tag)))
    }

    /// The content of an element that holds only text.
    pub fn text(&mut self, tag: &Tag) -> Result<String, Fault> {
        let mut content = Vec::new();
        loop {
            match self.next()? {
                Piece::Text(text) => gather(&mut content, text.bytes, tag)?,
                Piece::Child(child) => return Err(child.unsupported_in(tag)),
                Piece::End => return tag.decode(content),
            }
        }
    }

    /// Passes over the rest of the innermost open element.
    pub fn skip(&mut self) -> Result<(), Fault> {
        let depth = self.depth;
        while self.depth >= depth {
            self.next()?;
        }
        Ok(())
    }

    fn descend(&mut self, line: u64) -> Result<(), Fault> {
        self.parser.source_mut().end_prolog();
        self.depth += 1;
        if self.depth > ELEMENT_DEPTH {
            return Err(Fault::at(line, format!("elements are nested beyond the limit of {ELEMENT_DEPTH}")));
        }
        Ok(())
    }
}

fn explain(error: &xml::reader::Error) -> Fault {
    match error.kind() {
        ErrorKind::Io(error) => error.into(),
        ErrorKind::Utf8(_) => NOT_UTF_8.into(),
        ErrorKind::Syntax(message) => format!("malformed XML: {message}").into(),
        _ => "malformed XML: the file ends too soon".into(),
    }
}

impl Text<'_> {
    /// The line of the byte at `offset`.
    pub fn line_at(&self, offset: usize) -> u64 {
        self.line + line_breaks(self.before, &self.bytes[..offset])
    }

    fn fault(&self, offset: usize, message: String) -> Fault {
        Fault::at(self.line_at(offset), message)
    }
}
