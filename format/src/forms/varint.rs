//! The values that a directory is made of, in bincode's standard encoding.

use bincode::config::standard;
use bincode::error::DecodeError;
use bincode::{BorrowDecode, Encode};

use crate::error::{Checked, require};

/// The first byte of a number that takes two more.
const TWO_BYTES: u8 = 251;
const ENDS_TOO_SOON: &str = "the directory ends too soon";

#[inline]
pub fn put(bytes: &mut Vec<u8>, value: impl Encode) {
    bincode::encode_into_std_write(value, bytes, standard()).expect("a vector takes any bytes");
}

/// The part of a directory that is not yet read.
#[derive(Clone, Copy)]
pub struct Cursor<'a>(pub &'a [u8]);

impl<'a> Cursor<'a> {
    /// Reads a number, a flag or a borrowed string: nothing that allocates.
    pub fn get<T: BorrowDecode<'a, ()>>(&mut self) -> Checked<T> {
        let (value, length) = bincode::borrow_decode_from_slice(self.0, standard()).map_err(explain)?;
        self.0 = &self.0[length..];
        Ok(value)
    }

    /// The same as `get`, but several times quicker on the two short encodings, which are nearly all of a directory.
    #[inline(always)]
    pub fn uint(&mut self) -> Checked<u64> {
        let value;
        (value, self.0) = match *self.0 {
            [byte @ ..TWO_BYTES, ref rest @ ..] => (byte.into(), rest),
            [TWO_BYTES, low, high, ref rest @ ..] => (u16::from_le_bytes([low, high]).into(), rest),
            _ => return self.get(),
        };
        Ok(value)
    }

    /// The length of a list. Each item takes a byte or more, so a false length is an error and not an allocation.
    #[inline(always)]
    pub fn count(&mut self) -> Checked<usize> {
        let count = self.uint()?;
        require(count <= self.0.len() as u64, ENDS_TOO_SOON)?;
        Ok(count as usize)
    }

    /// Reads a list. An error says which item, by `kind` and position.
    pub fn list<T>(&mut self, kind: &str, mut item: impl FnMut(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        (0..self.count()?).map(|index| item(self).map_err(|what| format!("{kind} {index}: {what}"))).collect()
    }
}

#[cold]
fn explain(error: DecodeError) -> String {
    match error {
        DecodeError::UnexpectedEnd { .. } => ENDS_TOO_SOON.into(),
        error => format!("the directory cannot be decoded: {error}"),
    }
}

pub fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

pub fn unzigzag(code: u64) -> i64 {
    (code >> 1) as i64 ^ -((code & 1) as i64)
}
