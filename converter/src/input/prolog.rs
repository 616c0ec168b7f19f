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
    /// The last markup from its `<`, as far as a quote.
    markup: Vec<u8>,
    /// What ends the comment, the processing instruction or the quoted text that is open.
    closer: Option<&'static [u8]>,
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
        let closer: &[u8] = match (self.closer, byte, &self.markup[..]) {
            (Some(closer), ..) => {
                if self.markup.ends_with(closer) {
                    self.markup.clear();
                    self.closer = None;
                }
                return Ok(());
            }
            (_, _, b"<!--") => b"-->",
            (_, _, b"<?") => b"?>",
            (_, b'"', _) => b"\"",
            (_, b'\'', _) => b"'",
            (_, b'<', _) => {
                self.markup = vec![byte];
                return Ok(());
            }
            _ => return Ok(()),
        };
        self.check_declaration()?;
        self.markup.clear();
        self.closer = Some(closer);
        Ok(())
    }

    /// Called where a comment or quoted text opens. An internal entity has only its name before its value.
    fn check_declaration(&mut self) -> io::Result<()> {
        let Some([declaration @ .., _quote]) = self.markup.strip_prefix(b"<!ENTITY") else { return Ok(()) };
        self.has_entities = true;
        let declaration = String::from_utf8_lossy(declaration);
        let mut words = declaration.split_ascii_whitespace();
        let refusal = match (words.next(), words.next()) {
            _ if declaration.contains('%') => "parameter entities are not supported".into(),
            (Some(name), Some(_)) => format!("the external entity {name} is not supported"),
            _ => return Ok(()),
        };
        Err(io::Error::new(io::ErrorKind::Unsupported, refusal))
    }
}
