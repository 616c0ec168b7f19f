//! The buffer in front of xml-rs. It counts lines, and lets plain text be lifted out before xml-rs sees it.
//! It also stops xml-rs where that would gather or expand text without bound.

use std::io::{self, Read};

use super::Stream;
use super::prolog::Prolog;
use crate::limits::{ENTITY_BYTES, ENTITY_EXPANSIONS, TEXT_BYTES};

/// Small enough to stay in the processor's cache, large enough for few system calls.
const BUFFER_BYTES: usize = 1 << 16;
/// Bytes kept before the position when the buffer is refilled: enough to see `/>` and `\r\n`.
const HISTORY: usize = 2;

pub struct Source<'a> {
    stream: Stream<'a>,
    /// The bytes in `position..end` are not yet taken.
    buffer: Vec<u8>,
    position: usize,
    end: usize,
    /// The line of the byte at `counted`, which trails `position`.
    line: u64,
    counted: usize,
    /// Sees each byte until the root element begins.
    prolog: Option<Prolog>,
    /// Bytes of the refills that xml-rs has asked for since its last event.
    gathered: usize,
    /// The most that one reference can expand to, and the sum of that over the references taken.
    reference_bytes: usize,
    expanded: usize,
}

impl<'a> Source<'a> {
    pub fn new(stream: Stream<'a>) -> Self {
        Source {
            stream,
            buffer: vec![0; HISTORY + BUFFER_BYTES],
            position: HISTORY,
            end: HISTORY,
            line: 1,
            counted: HISTORY,
            prolog: Some(Prolog::default()),
            gathered: 0,
            reference_bytes: 0,
            expanded: 0,
        }
    }

    /// The line of the next byte.
    pub fn line(&mut self) -> u64 {
        self.line += line_breaks(self.buffer[self.counted - 1], &self.buffer[self.counted..self.position]);
        self.counted = self.position;
        self.line
    }

    /// The two bytes taken last.
    pub fn history(&self) -> [u8; HISTORY] {
        [self.buffer[self.position - 2], self.buffer[self.position - 1]]
    }

    pub fn begin_event(&mut self) {
        self.gathered = 0;
    }

    pub fn end_prolog(&mut self) {
        self.prolog = None;
    }

    /// If the DOCTYPE declared entities, a reference may now stand for several, each of up to its `bytes`.
    pub fn end_doctype(&mut self, bytes: usize) {
        if self.prolog.as_ref().is_some_and(|prolog| prolog.has_entities) {
            self.reference_bytes = bytes * usize::from(ENTITY_EXPANSIONS);
        }
    }

    /// If the buffer goes on with `<name>`, plain text and `</name>`, takes the start tag and returns the name.
    pub fn lift_start_tag(&mut self) -> Option<String> {
        let rest = self.buffer[self.position..self.end].strip_prefix(b"<")?;
        let (name, rest) = rest.split_at(rest.iter().position(|byte| !byte.is_ascii_alphabetic())?);
        let rest = rest.strip_prefix(b">").filter(|_| !name.is_empty())?;
        rest[memchr::memchr2(b'<', b'&', rest)?..].strip_prefix(b"</")?.strip_prefix(name)?.strip_prefix(b">")?;
        self.position += name.len() + "<>".len();
        String::from_utf8(name.into()).ok()
    }

    /// Takes bytes that are known to be buffered.
    pub fn pass_over(&mut self, length: usize) {
        self.position += length;
    }

    /// Takes the buffered text before the next `<` or `&`, and returns its length: 0 if there is none.
    pub fn lift_text(&mut self) -> io::Result<usize> {
        if self.position == self.end {
            self.refill()?;
        }
        let rest = &self.buffer[self.position..self.end];
        let length = memchr::memchr2(b'<', b'&', rest).unwrap_or(rest.len());
        self.position += length;
        Ok(length)
    }

    /// The `length` bytes just lifted.
    pub fn lifted(&self, length: usize) -> &[u8] {
        &self.buffer[self.position - length..self.position]
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        self.line();
        self.buffer.copy_within(self.position - HISTORY..self.position, 0);
        (self.position, self.counted, self.end) = (HISTORY, HISTORY, HISTORY);
        let length = loop {
            match self.stream.read(&mut self.buffer[HISTORY..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        self.end += length;
        Ok(())
    }

    #[cold]
    fn refill_for_parser(&mut self) -> io::Result<()> {
        if self.gathered > TEXT_BYTES {
            let what = "a tag, a comment, a CDATA section or the text after a reference";
            return Err(io::Error::other(format!("{what} exceeds the limit of {} MiB", TEXT_BYTES >> 20)));
        }
        self.refill()?;
        self.gathered += self.end - self.position;
        Ok(())
    }

    /// Called when `&` has been taken.
    #[cold]
    fn charge_reference(&mut self) -> io::Result<()> {
        self.expanded += self.reference_bytes;
        if self.expanded > ENTITY_BYTES {
            return Err(io::Error::other(format!(
                "entities might expand beyond the limit of {} MiB",
                ENTITY_BYTES >> 20
            )));
        }
        Ok(())
    }
}

impl Read for Source<'_> {
    /// Gives one byte at a time, so that xml-rs can never be ahead of the position.
    #[inline]
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.position == self.end {
            self.refill_for_parser()?;
        }
        let (Some(out), true) = (out.first_mut(), self.position < self.end) else { return Ok(0) };
        *out = self.buffer[self.position];
        self.position += 1;
        if *out == b'&' {
            self.charge_reference()?;
        }
        if let Some(prolog) = &mut self.prolog {
            prolog.feed(*out)?;
        }
        Ok(1)
    }
}

/// Counts LF, CR and CRLF in `text`, which follows the byte `before`.
pub fn line_breaks(before: u8, text: &[u8]) -> u64 {
    let follows_return = |at: usize| (if at == 0 { before } else { text[at - 1] }) == b'\r';
    memchr::memchr2_iter(b'\n', b'\r', text).filter(|&at| text[at] == b'\r' || !follows_return(at)).count() as u64
}
