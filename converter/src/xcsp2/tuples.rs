//! Reads `1 2|3 -2` from text that arrives in pieces cut anywhere.

use std::ops::Range;

use crate::error::Fault;
use crate::text::{numbers, plain_tuples};

/// An offset into the piece, and what is wrong there.
pub type Flaw = (usize, Fault);

pub struct TupleReader {
    arity: u64,
    /// The values read in all, and how many of them precede the open tuple.
    values: u64,
    tuple_start: u64,
    /// The sign and the digits so far of the open number.
    sign: Option<i128>,
    magnitude: Option<i128>,
    cells: Vec<i64>,
}

impl TupleReader {
    pub fn new(arity: u32) -> Self {
        TupleReader { arity: arity.into(), values: 0, tuple_start: 0, sign: None, magnitude: None, cells: Vec::new() }
    }

    /// The number of tuples closed by a `|`.
    pub fn rows(&self) -> u64 {
        self.tuple_start / self.arity
    }

    /// Returns the values that end in `text`.
    pub fn read(&mut self, text: &[u8]) -> Result<&[i64], Flaw> {
        self.cells.clear();
        let mut rest = 0;
        // Whole tuples lie between the first bar and the last.
        if let (Some(first), Some(last)) = (memchr::memchr(b'|', text), memchr::memrchr(b'|', text)) {
            self.read_bytes(text, 0..first + 1)?;
            rest = if self.read_plain(&text[first + 1..last + 1]) { last + 1 } else { first + 1 };
        }
        self.read_bytes(text, rest..text.len())?;
        Ok(&self.cells)
    }

    /// Tries the short cut on whole tuples. If that gives up, nothing has changed.
    fn read_plain(&mut self, tuples: &[u8]) -> bool {
        let before = self.cells.len();
        let count = plain_tuples::read(tuples, self.arity as usize, &mut self.cells);
        self.cells.truncate(before + count.unwrap_or(0));
        self.values += count.unwrap_or(0) as u64;
        self.tuple_start = self.values;
        count.is_some()
    }

    fn read_bytes(&mut self, text: &[u8], offsets: Range<usize>) -> Result<(), Flaw> {
        for offset in offsets {
            let read = self.read_byte(text[offset]);
            read.map_err(|fault| (offset, fault.within(format_args!("tuple {}", self.rows() + 1))))?;
        }
        Ok(())
    }

    #[inline]
    fn read_byte(&mut self, byte: u8) -> Result<(), Fault> {
        let between_numbers = self.sign.is_none() && self.magnitude.is_none();
        match byte {
            b'0'..=b'9' => {
                let magnitude = self.magnitude.unwrap_or(0) * 10 + i128::from(byte - b'0');
                self.magnitude = Some(magnitude.min(1 << 64));
            }
            b'+' if between_numbers => self.sign = Some(1),
            b'-' if between_numbers => self.sign = Some(-1),
            b' ' | b'\t' | b'\r' | b'\n' => self.end_number()?,
            b'|' => self.end_number().and_then(|()| self.end_tuple())?,
            b':' => return Err("':' marks a cost, but the relation is not soft".into()),
            _ => return Err(format!("expected an integer, a space or '|', found '{}'", byte.escape_ascii()).into()),
        }
        Ok(())
    }

    #[inline]
    fn end_number(&mut self) -> Result<(), Fault> {
        match (self.sign.take(), self.magnitude.take()) {
            (None, None) => {}
            (Some(_), None) => return Err("a sign has no digits".into()),
            (sign, Some(magnitude)) => {
                let value = i64::try_from(sign.unwrap_or(1) * magnitude);
                self.cells.push(value.map_err(|_| Fault::unsupported(numbers::WIDE_CELL))?);
                self.values += 1;
            }
        }
        Ok(())
    }

    /// Nothing between two bars is no tuple, and a unary relation needs no bars.
    #[inline]
    fn end_tuple(&mut self) -> Result<(), Fault> {
        let length = self.values - self.tuple_start;
        if length != self.arity && length != 0 && self.arity != 1 {
            return Err(format!("its length is {length}, but the arity is {}", self.arity).into());
        }
        self.tuple_start = self.values;
        Ok(())
    }
}
