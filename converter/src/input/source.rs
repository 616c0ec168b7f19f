//! The buffer in front of xml-rs. It counts lines, and lets plain text be lifted out before xml-rs sees it.

use std::io::{self, Read};

use super::Stream;
use crate::limits::{PROLOG_BYTES, REFERENCES};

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
    /// While the root element has not begun, the bytes read.
    prolog_bytes: Option<u64>,
    /// Once entities are declared, the references taken.
    references: Option<u64>,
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
            prolog_bytes: Some(0),
            references: None,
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

    pub fn end_prolog(&mut self) {
        self.prolog_bytes = None;
    }

    pub fn limit_references(&mut self) {
        self.references = Some(0);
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
        if self.prolog_bytes.is_some_and(|bytes| bytes > PROLOG_BYTES) {
            return Err(io::Error::other(format!("no root element within the limit of {PROLOG_BYTES} bytes")));
        }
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
        self.prolog_bytes = self.prolog_bytes.map(|bytes| bytes + length as u64);
        Ok(())
    }

    #[cold]
    fn count_reference(&mut self) -> io::Result<()> {
        self.references = self.references.map(|references| references + 1);
        if self.references > Some(REFERENCES) {
            return Err(io::Error::other(format!("entities are expanded beyond the limit of {REFERENCES} references")));
        }
        Ok(())
    }
}

impl Read for Source<'_> {
    /// Gives one byte at a time, so that xml-rs can never be ahead of the position.
    #[inline]
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.position == self.end {
            self.refill()?;
        }
        let (Some(out), true) = (out.first_mut(), self.position < self.end) else { return Ok(0) };
        *out = self.buffer[self.position];
        self.position += 1;
        if *out == b'&' {
            self.count_reference()?;
        }
        Ok(1)
    }
}

/// Counts LF, CR and CRLF in `text`, which follows the byte `before`.
pub fn line_breaks(before: u8, text: &[u8]) -> u64 {
    let follows_return = |at: usize| (if at == 0 { before } else { text[at - 1] }) == b'\r';
    memchr::memchr2_iter(b'\n', b'\r', text).filter(|&at| text[at] == b'\r' || !follows_return(at)).count() as u64
}
