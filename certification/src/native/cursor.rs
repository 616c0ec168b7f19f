//! Takes integers, lists and strings from bytes. Version 1 has integers of fixed size, and later ones of the least.

use std::fmt;

use crate::Result;
use crate::problem::Word;

/// The bytes from `at` on are not yet accounted for.
pub struct Cursor<'a> {
    bytes: &'a [u8],
    pub at: usize,
    version: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8], at: usize, version: usize) -> Self {
        Cursor { bytes, at, version }
    }

    pub fn fault(&self, what: impl fmt::Display) -> String {
        format!("near byte {}: {what}", self.at)
    }

    pub fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        let taken = self.bytes[self.at..].get(..length).ok_or_else(|| self.fault("the data ends too soon"))?;
        self.at += length;
        Ok(taken)
    }

    pub fn finish(&self) -> Result<()> {
        match self.bytes.len() - self.at {
            0 => Ok(()),
            left => Err(self.fault(format!("{left} bytes are unaccounted for"))),
        }
    }

    pub fn narrow(&self, number: u64) -> Result<usize> {
        usize::try_from(number).map_err(|_| self.fault("a count is too large"))
    }

    pub fn fixed(&mut self, width: usize) -> Result<usize> {
        let number = unsigned(self.take(width)?);
        self.narrow(number)
    }

    /// A `uint` of version 2.
    pub fn uint(&mut self) -> Result<u64> {
        let (width, least) = match self.take(1)?[0] {
            small @ ..=250 => return Ok(small.into()),
            251 => (2, 251),
            252 => (4, 1 << 16),
            253 => (8, 1 << 32),
            other => return Err(self.fault(format!("no number starts with the byte {other}"))),
        };
        let number = unsigned(self.take(width)?);
        if number >= least { Ok(number) } else { Err(self.fault(format!("{number} is written in too many bytes"))) }
    }

    /// A number that version 1 writes in `width` bytes.
    fn number(&mut self, width: usize) -> Result<usize> {
        if self.version == 1 { self.fixed(width) } else { self.uint().and_then(|number| self.narrow(number)) }
    }

    pub fn size(&mut self) -> Result<usize> {
        self.number(4)
    }

    pub fn count(&mut self) -> Result<usize> {
        self.number(8)
    }

    pub fn integer(&mut self) -> Result<i64> {
        if self.version == 1 { self.take(4).map(signed) } else { self.uint().map(from_zigzag) }
    }

    /// A position in a list, or the tag of a choice.
    pub fn position(&mut self, count: usize, what: &str) -> Result<usize> {
        let position = self.size()?;
        if position < count { Ok(position) } else { Err(self.fault(format!("there is no {what} {position}"))) }
    }

    pub fn choice<T: Copy>(&mut self, alternatives: &[T], what: &str) -> Result<T> {
        Ok(alternatives[self.position(alternatives.len(), what)?])
    }

    pub fn flag(&mut self) -> Result<bool> {
        match self.take(1)?[0] {
            byte @ (0 | 1) => Ok(byte == 1),
            other => Err(self.fault(format!("a flag is {other}, expected 0 or 1"))),
        }
    }

    pub fn range(&mut self) -> Result<Word> {
        match (self.integer()?, self.integer()?) {
            (low, high) if low <= high => Ok(Word::Range(low, high)),
            (low, high) => Err(self.fault(format!("the range {low}..{high} runs backwards"))),
        }
    }

    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.count()?).map(|_| item(self)).collect()
    }

    /// A list of words in which each operator finds its operands.
    pub fn code(&mut self, mut word: impl FnMut(&mut Self) -> Result<Word>) -> Result<Vec<Word>> {
        let mut height = 0usize;
        self.list(|cursor| {
            let word = word(cursor)?;
            height = height.checked_sub(word.operands()).ok_or_else(|| cursor.fault("an operand is missing"))? + 1;
            Ok(word)
        })
    }

    pub fn string(&mut self) -> Result<String> {
        let length = self.count()?;
        str::from_utf8(self.take(length)?).map(String::from).map_err(|_| self.fault("a name is not UTF-8"))
    }
}

pub fn unsigned(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |high, &byte| high << 8 | u64::from(byte))
}

/// A little-endian integer of up to 8 bytes.
pub fn signed(bytes: &[u8]) -> i64 {
    let sign = if bytes.last() >= Some(&0x80) { -1 } else { 0 };
    bytes.iter().rev().fold(sign, |high, &byte| high << 8 | i64::from(byte))
}

pub fn from_zigzag(number: u64) -> i64 {
    let half = (number / 2) as i64;
    if number.is_multiple_of(2) { half } else { -half - 1 }
}
