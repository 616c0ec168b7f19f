//! Watches the entity declarations of a DOCTYPE on their way to xml-rs, to refuse two kinds that it mishandles.
//!
//! It opens no external entity, but would read one as empty, and that could drop part of the problem. And it sets no
//! limit to the expansion of parameter entities.

use std::io;

use crate::limits::PROLOG_BYTES;

#[derive(Default)]
pub struct Prolog {
    /// Bytes seen.
    length: usize,
    /// The open markup from its `<`, or what followed the last quote or comment in it.
    markup: Vec<u8>,
    /// What ends the comment, the processing instruction or the entity's value that is open.
    closer: Option<&'static [u8]>,
    /// The quote that is open anywhere else.
    quote: Option<u8>,
    is_in_declaration: bool,
    pub has_entities: bool,
}

impl Prolog {
    #[cold]
    pub fn feed(&mut self, byte: u8) -> io::Result<()> {
        self.length += 1;
        if self.length > PROLOG_BYTES {
            return Err(io::Error::other(format!("no root element within the limit of {PROLOG_BYTES} bytes")));
        }
        self.markup.push(byte);
        match (self.closer, byte, &self.markup[..]) {
            (Some(closer), _, markup) if markup.ends_with(closer) => self.enter(None),
            (Some(_), ..) => {}
            // Markup in such a place could be read in two ways, and so hide a declaration.
            (_, b'<', _) if self.is_in_declaration || self.quote.is_some() => {
                return Err(io::Error::other("malformed XML: '<' stands inside a declaration or an attribute"));
            }
            (_, b'<', _) => self.markup = vec![byte],
            (_, _, b"<!--") => self.enter(Some(b"-->")),
            (_, _, b"<?") => self.enter(Some(b"?>")),
            (_, _, b"<!E" | b"<!A" | b"<!N") => self.is_in_declaration = true,
            (_, b'"' | b'\'', [b'<', b'!', b'E', b'N', b'T', b'I', b'T', b'Y', declaration @ .., _]) => {
                check_entity(&String::from_utf8_lossy(declaration))?;
                self.has_entities = true;
                self.enter(Some(if byte == b'"' { b"\"" } else { b"'" }));
            }
            (_, b'"' | b'\'', _) if self.quote.is_none() => self.quote = Some(byte),
            _ if self.quote == Some(byte) => self.quote = None,
            (_, b'>', _) if self.quote.is_none() => self.is_in_declaration = false,
            _ => {}
        }
        Ok(())
    }

    fn enter(&mut self, closer: Option<&'static [u8]>) {
        self.markup.clear();
        self.closer = closer;
    }
}

/// Takes what stands before the first quote. An internal entity has only its name there.
fn check_entity(declaration: &str) -> io::Result<()> {
    let mut words = declaration.split_ascii_whitespace();
    let refusal = match (words.next(), words.next()) {
        _ if declaration.contains('%') => "parameter entities are not supported".into(),
        (Some(name), Some(_)) => format!("the external entity {name} is not supported"),
        _ => return Ok(()),
    };
    Err(io::Error::new(io::ErrorKind::Unsupported, refusal))
}
