//! An XML document as tags and pieces of text.
//!
//! xml-rs parses all markup. It is slow on text and holds a whole text node in memory, so plain text that
//! directly follows markup is lifted from the source instead. To xml-rs that text was never there.

use std::io::Read;

use xml::attribute::OwnedAttribute;
use xml::reader::{ErrorKind, EventReader, ParserConfig, XmlEvent};

use super::source::{Source, line_breaks};
use super::{compression, encoding};
use crate::error::Fault;
use crate::limits::{ELEMENT_DEPTH, ENTITY_EXPANSIONS, TEXT_BYTES};

pub struct Document<'a> {
    parser: EventReader<Source<'a>>,
    /// The number of open elements.
    depth: usize,
    /// Whether xml-rs has just ended a piece of markup inside the root, and has nothing more to report.
    may_lift: bool,
    /// The last text that came through xml-rs.
    parsed_text: String,
}

/// A start tag.
pub struct Tag {
    /// Without a namespace prefix.
    pub name: String,
    pub line: u64,
    attributes: Vec<OwnedAttribute>,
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
}

impl<'a> Document<'a> {
    pub fn new(file: impl Read + 'a) -> Result<Self, Fault> {
        let text = compression::decompress(Box::new(file)).and_then(encoding::decode);
        let parser = ParserConfig::new()
            .override_encoding(Some(xml::Encoding::Utf8))
            .ignore_invalid_encoding_declarations(true)
            .allow_multiple_root_elements(false)
            .ignore_comments(false)
            .coalesce_characters(false)
            .max_entity_expansion_depth(ENTITY_EXPANSIONS)
            .create_reader(Source::new(text.map_err(|error| Fault::at(1, error))?));
        Ok(Document { parser, depth: 0, may_lift: false, parsed_text: String::new() })
    }

    /// The next piece of the innermost open element. Outside the root, `End` is the end of the file.
    pub fn next(&mut self) -> Result<Piece<'_>, Fault> {
        loop {
            let source = self.parser.source_mut();
            let line = source.line();
            let lifting = self.may_lift;
            if lifting {
                let length = source.lift_text().map_err(|error| Fault::at(line, error))?;
                if length > 0 {
                    return Ok(Piece::Text(Text { bytes: self.parser.source().lifted(length), line }));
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
                    return Ok(Piece::Text(Text { bytes: self.parsed_text.as_bytes(), line }));
                }
                XmlEvent::Doctype { syntax } => self.check_doctype(&syntax)?,
                XmlEvent::StartDocument { .. } | XmlEvent::ProcessingInstruction { .. } | XmlEvent::Comment(_) => {}
            }
        }
    }

    /// The next child of an element that holds no text, or `None` at its end.
    pub fn child(&mut self) -> Result<Option<Tag>, Fault> {
        loop {
            match self.next()? {
                Piece::Child(tag) => return Ok(Some(tag)),
                Piece::End => return Ok(None),
                Piece::Text(text) => {
                    if let Some(at) = text.bytes.iter().position(|byte| !byte.is_ascii_whitespace()) {
                        let word = text.bytes[at..].split(u8::is_ascii_whitespace).next().unwrap_or_default();
                        return Err(text.fault(at, format!("unexpected text '{}'", String::from_utf8_lossy(word))));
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
        self.text_with_atoms(tag, |_| false)
    }

    /// The content of an element, with each empty child that `is_atom` written out as the word `<name/>`.
    pub fn text_with_atoms(&mut self, tag: &Tag, is_atom: impl Fn(&str) -> bool) -> Result<String, Fault> {
        let mut content = Vec::new();
        while content.len() <= TEXT_BYTES {
            match self.next()? {
                Piece::Text(text) => content.extend_from_slice(text.bytes),
                Piece::Child(child) if is_atom(&child.name) => {
                    self.nothing(&child)?;
                    content.extend_from_slice(format!(" <{}/> ", child.name).as_bytes());
                }
                Piece::Child(child) => return Err(child.unsupported_in(tag)),
                Piece::End => return String::from_utf8(content).map_err(|_| tag.fault(NOT_UTF_8)),
            }
        }
        Err(tag.fault(format!("its text exceeds the limit of {} MiB", TEXT_BYTES >> 20)))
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

    /// xml-rs opens no external entity, but would read one as empty, and that could drop part of the problem.
    fn check_doctype(&mut self, syntax: &str) -> Result<(), Fault> {
        let source = self.parser.source_mut();
        for declaration in syntax.split("<!ENTITY").skip(1) {
            source.declare_entities(syntax.len());
            let mut words = declaration.split_ascii_whitespace().filter(|&word| word != "%");
            if let (Some(name), Some(value)) = (words.next(), words.next())
                && !value.starts_with(['"', '\''])
            {
                return Err(Fault::at(source.line(), format!("the external entity {name} is not supported")));
            }
        }
        Ok(())
    }
}

const NOT_UTF_8: &str =
    "the text is not UTF-8; name its encoding, as in <?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>";

fn explain(error: &xml::reader::Error) -> String {
    match error.kind() {
        ErrorKind::Io(error) => error.to_string(),
        ErrorKind::Utf8(_) => NOT_UTF_8.into(),
        ErrorKind::Syntax(message) => format!("malformed XML: {message}"),
        _ => "malformed XML: the file ends too soon".into(),
    }
}

impl Tag {
    /// The value of an attribute that has no namespace prefix, trimmed.
    pub fn optional(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|it| it.name.local_name == name && it.name.prefix.is_none());
        found.map(|attribute| attribute.value.trim_ascii())
    }

    pub fn required(&self, name: &str) -> Result<&str, Fault> {
        self.optional(name).ok_or_else(|| self.fault(format!("the attribute {name} is missing")))
    }

    /// A fault at this tag, such as `constraint C7: message`.
    pub fn fault(&self, message: impl std::fmt::Display) -> Fault {
        self.fault_at(self.line, message)
    }

    pub fn fault_at(&self, line: u64, message: impl std::fmt::Display) -> Fault {
        match self.optional("name") {
            Some(name) => Fault::at(line, format!("{} {name}: {message}", self.name)),
            None => Fault::at(line, format!("<{}>: {message}", self.name)),
        }
    }

    pub fn unsupported_in(&self, parent: &Tag) -> Fault {
        let notation = match self.name.as_str() {
            "i" | "interval" | "tuple" | "list" | "dict" | "var" => ", nor is the rest of the fully tagged notation",
            _ => " here",
        };
        parent.fault_at(self.line, format!("the element <{}> is not supported{notation}", self.name))
    }
}

impl Text<'_> {
    /// The line of the byte at `offset`.
    pub fn line_at(&self, offset: usize) -> u64 {
        self.line + line_breaks(0, &self.bytes[..offset])
    }

    fn fault(&self, offset: usize, message: String) -> Fault {
        Fault::at(self.line_at(offset), message)
    }
}
