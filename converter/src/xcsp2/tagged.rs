//! Respells the tagged notation as the abridged one, and passes over `<extension>`, which may stand anywhere.

use crate::error::Fault;
use crate::input::{Document, Piece, Tag, gather};

/// The next child of an element that holds no text.
pub fn child(document: &mut Document) -> Result<Option<Tag>, Fault> {
    loop {
        match document.child()? {
            Some(tag) if tag.name == "extension" => document.skip()?,
            other => return Ok(other),
        }
    }
}

/// The content of the open element, abridged. Faults are those of `owner`.
pub fn text(document: &mut Document, owner: &Tag) -> Result<String, Fault> {
    let mut content = Vec::new();
    append(document, owner, &mut content)?;
    owner.decode(content)
}

/// The element that `tag` has just opened, abridged.
pub fn element(document: &mut Document, tag: &Tag, owner: &Tag) -> Result<Vec<u8>, Fault> {
    let mut content = Vec::new();
    if let Some(close) = open(document, tag, owner, &mut content)? {
        append(document, owner, &mut content)?;
        content.extend(close.bytes());
    }
    Ok(content)
}

/// Reads to the end of the open element.
fn append(document: &mut Document, owner: &Tag, content: &mut Vec<u8>) -> Result<(), Fault> {
    let mut closes = Vec::new();
    loop {
        match document.next()? {
            Piece::Text(text) => gather(content, text.bytes, owner)?,
            Piece::Child(tag) => closes.extend(open(document, &tag, owner, content)?),
            Piece::End => match closes.pop() {
                Some(close) => content.extend(close.bytes()),
                None => return Ok(()),
            },
        }
    }
}

/// Appends what stands for a start tag, and returns what stands for its end. An extension is read whole.
fn open(document: &mut Document, tag: &Tag, owner: &Tag, content: &mut Vec<u8>) -> Result<Option<&'static str>, Fault> {
    let (start, close) = match tag.name.as_str() {
        "extension" => return document.skip().map(|()| None),
        "i" => (String::new(), " "),
        "interval" => (format!("{}..{}", tag.required("min")?, tag.required("max")?), " "),
        "var" => (tag.required("name")?.into(), " "),
        "parameter" => (format!("{} {}", tag.optional("type").unwrap_or("int"), tag.required("name")?), " "),
        "list" => ("[ ".into(), " ] "),
        "dict" => ("{ ".into(), " } "),
        "entry" => (format!("/{} ", tag.required("key")?), " "),
        "tuple" => ("|".into(), "|"),
        "weight" => (format!("|{}:", tag.required("value")?), "|"),
        "true" | "false" => (tag.name.clone(), " "),
        "nil" | "infinity" | "eq" | "ne" | "ge" | "gt" | "le" | "lt" => (format!("<{}/>", tag.name), " "),
        _ => return Err(tag.unsupported_in(owner)),
    };
    content.push(b' ');
    gather(content, start.as_bytes(), owner).map(|()| Some(close))
}
