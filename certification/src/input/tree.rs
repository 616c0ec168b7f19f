//! XML as a tree of elements, parsed by quick-xml. The converter uses another parser, xml-rs.

use std::collections::HashMap;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::fault::{Fault, Located};
use crate::Result;
use crate::limits::{ELEMENT_DEPTH, ENTITY_MIB, TEXT_MIB};

// Each of these is above what `convert` accepts.
const MAX_ENTITY_DEPTH: usize = 32;
const MAX_ENTITY_USES: usize = 1 << 22;

/// The elements whose text is tuples, of which there may be any amount.
pub const TUPLE_HOLDERS: [&str; 4] = ["supports", "conflicts", "relation", "weight"];

#[derive(Default)]
pub struct Element {
    /// Without a namespace prefix.
    pub name: String,
    pub line: usize,
    attributes: Vec<(String, String)>,
    /// All text directly inside.
    pub text: String,
    /// Where in its parent's text it stands.
    pub offset: usize,
    pub children: Vec<Element>,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Result<&str> {
        let found = self.attributes.iter().find(|(key, _)| key == name);
        found.map(|(_, value)| value.trim_ascii()).ok_or_else(|| format!("the attribute {name} is missing"))
    }

    pub fn child(&self, name: &str) -> Option<&Element> {
        self.children.iter().find(|child| child.name == name)
    }

    /// What we do not understand might be part of the problem, so it is never passed over.
    pub fn only_children(&self, known: &[&str]) -> Result<()> {
        let unknown = self.children.iter().find(|child| !known.contains(&&*child.name));
        unknown.map_or(Ok(()), |child| Err(format!("<{}> is not supported in <{}>", child.name, self.name)))
    }

    pub fn plain_text(&self) -> Result<&str> {
        self.only_children(&[]).map(|()| self.text.trim_ascii())
    }

    pub fn fault(&self, what: String) -> Fault {
        Fault { line: self.line, message: format!("{}: {what}", self.title()) }
    }

    pub fn title(&self) -> String {
        let name = self.attribute("name").or_else(|_| self.attribute("id"));
        name.map_or_else(|_| format!("<{}>", self.name), |name| format!("{} {}", self.name, name.escape_debug()))
    }
}

/// The root element.
pub fn parse(text: &str) -> Located<Element> {
    let mut builder = Builder { line: 1, ..Builder::default() };
    let root = builder.read(text, 0).and_then(|()| match builder.innermost.children.pop() {
        _ if !builder.outer.is_empty() => Err("the file ends too soon".into()),
        Some(root) if builder.innermost.children.is_empty() && builder.innermost.text.trim().is_empty() => Ok(root),
        _ => Err("expected one root element and nothing beside it".into()),
    });
    root.map_err(|what| {
        let kind = if what.contains("the limit") { "" } else { "malformed XML: " };
        Fault { line: builder.line, message: format!("{kind}{what}") }
    })
}

#[derive(Default)]
struct Builder {
    /// The open elements. The outermost stands for the document.
    outer: Vec<Element>,
    innermost: Element,
    line: usize,
    entities: HashMap<String, String>,
    entity_uses: usize,
    entity_bytes: usize,
}

impl Builder {
    /// Reads the document, or at a `depth` above 0 the value of an entity.
    fn read(&mut self, text: &str, depth: usize) -> Result<()> {
        let mut reader = Reader::from_str(text);
        loop {
            let start = reader.buffer_position() as usize;
            match reader.read_event().map_err(|error| error.to_string())? {
                Event::Start(tag) => self.open(&tag)?,
                Event::End(_) => self.close()?,
                Event::Empty(tag) => self.open(&tag).and_then(|()| self.close())?,
                Event::Text(text) => self.append(&text)?,
                Event::CData(text) => self.append(&text)?,
                Event::GeneralRef(name) => match self.entity(&name, depth)? {
                    Some(value) => self.read(&value, depth + 1)?,
                    None => self.innermost.text += &character(&name)?,
                },
                Event::DocType(declarations) => self.declare_entities(&declarations),
                Event::Comment(_) | Event::Decl(_) | Event::PI(_) => {}
                Event::Eof => return Ok(()),
            }
            if let (0, Some(passed)) = (depth, text.as_bytes().get(start..reader.buffer_position() as usize)) {
                self.line += passed.iter().filter(|&&byte| byte == b'\n').count();
            }
        }
    }

    fn append(&mut self, piece: &str) -> Result<()> {
        let Element { name, text, .. } = &mut self.innermost;
        // Any amount of white space may lie between elements, and one byte of it does as well.
        let piece = if piece.trim_ascii().is_empty() { &piece[..piece.len().min(1)] } else { piece };
        if !TUPLE_HOLDERS.contains(&name.as_str()) {
            TEXT_MIB.check_bytes(text.len() + piece.len())?;
        }
        text.try_reserve(piece.len()).map_err(|_| "out of memory")?;
        text.push_str(piece);
        Ok(())
    }

    fn open(&mut self, tag: &BytesStart) -> Result<()> {
        ELEMENT_DEPTH.check(self.outer.len() + 1)?;
        let mut element = Element { name: tag.local_name().into_inner().into(), line: self.line, ..Element::default() };
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|error| error.to_string())?;
            element.attributes.push((attribute.key.0.into(), self.attribute_value(&attribute.value, 0)?));
        }
        self.outer.push(std::mem::replace(&mut self.innermost, element));
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        let parent = self.outer.pop().ok_or("an end tag has no start tag")?;
        let mut element = std::mem::replace(&mut self.innermost, parent);
        element.offset = self.innermost.text.len();
        self.innermost.children.push(element);
        Ok(())
    }

    /// Resolves references, and turns white space that is not one into spaces.
    fn attribute_value(&mut self, raw: &str, depth: usize) -> Result<String> {
        let spaced = raw.replace("\r\n", " ").replace(['\t', '\n', '\r'], " ");
        let mut pieces = spaced.split('&');
        let mut value = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (name, rest) = piece.split_once(';').ok_or("a reference lacks its ';'")?;
            value += &match self.entity(name, depth)? {
                Some(entity) => self.attribute_value(&entity, depth + 1)?,
                None => character(name)?,
            };
            value += rest;
        }
        Ok(value)
    }

    /// Notes the internal entities. An external one stays undefined, so it is never opened.
    fn declare_entities(&mut self, doctype: &str) {
        let uncommented = format!("-->{doctype}");
        let uncommented: String =
            uncommented.split("<!--").filter_map(|part| Some(part.split_once("-->")?.1)).collect();
        for (name, value) in uncommented.split("<!ENTITY").skip(1).filter_map(internal_entity) {
            self.entities.entry(name.into()).or_insert_with(|| value.into());
        }
    }

    fn entity(&mut self, name: &str, depth: usize) -> Result<Option<String>> {
        let Some(value) = self.entities.get(name).filter(|_| character(name).is_err()) else { return Ok(None) };
        self.entity_uses += 1;
        self.entity_bytes += value.len();
        if depth == MAX_ENTITY_DEPTH || self.entity_uses > MAX_ENTITY_USES {
            return Err("entities are expanded beyond the limit".into());
        }
        ENTITY_MIB.check_bytes(self.entity_bytes).map(|()| Some(value.clone()))
    }
}

/// Splits ` name "value">` into the name and the value.
fn internal_entity(declaration: &str) -> Option<(&str, &str)> {
    let (name, rest) = declaration.trim_ascii_start().split_once(|c: char| c.is_ascii_whitespace())?;
    let (quote, rest) = rest.trim_ascii_start().split_at_checked(1).filter(|(quote, _)| "\"'".contains(quote))?;
    Some((name, rest.split_once(quote)?.0))
}

/// What a reference such as `&lt;` or `&#60;` stands for.
fn character(name: &str) -> Result<String> {
    unescape(&format!("&{name};")).map(String::from).map_err(|_| format!("undefined or external entity {name:?}"))
}
