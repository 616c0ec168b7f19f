//! The words of a stream, and their lines.

use std::io::{BufReader, Bytes, Read};
use std::iter::Peekable;

use crate::error::Fault;
use crate::limits::WORD_BYTES;
use crate::text::expected;

pub struct Words<Text: Read> {
    bytes: Peekable<Bytes<BufReader<Text>>>,
    word: String,
    word_line: u64,
    /// The line of the next byte, and the byte before it.
    line: u64,
    previous: u8,
}

impl<Text: Read> Words<Text> {
    pub fn new(text: Text) -> Self {
        Words {
            bytes: BufReader::new(text).bytes().peekable(),
            word: String::new(),
            word_line: 1,
            line: 1,
            previous: 0,
        }
    }

    /// The line of the last word.
    pub fn word_line(&self) -> u64 {
        self.word_line
    }

    pub fn next(&mut self) -> Result<Option<&str>, Fault> {
        self.word.clear();
        for byte in &mut self.bytes {
            let byte = byte?;
            self.line += u64::from(byte == b'\r' || (byte == b'\n' && self.previous != b'\r'));
            self.previous = byte;
            if !byte.is_ascii_whitespace() {
                // Only the name can be other than ASCII, and it is not kept.
                self.word.push(byte.into());
                self.word_line = self.line;
                if self.word.len() > WORD_BYTES {
                    return Err(format!("a word exceeds the limit of {WORD_BYTES} bytes").into());
                }
            } else if !self.word.is_empty() {
                break;
            }
        }
        Ok((!self.word.is_empty()).then_some(&self.word))
    }

    /// Whether no other word follows the last on its line.
    pub fn ends_line(&mut self) -> bool {
        while self.bytes.next_if(|byte| matches!(byte, Ok(b' ' | b'\t'))).is_some() {}
        self.line > self.word_line || matches!(self.bytes.peek(), None | Some(Ok(b'\r' | b'\n')))
    }

    pub fn expect(&mut self, wanted: &str) -> Result<&str, Fault> {
        self.next()?.ok_or_else(|| expected(wanted, None).into())
    }
}
