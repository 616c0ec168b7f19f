//! Reads `5:0 1|2 2|<infinity/>:1 1`, in which a cost holds until the next, from text that is cut anywhere.

use arcwise_format::stated::INFINITE_COST;

use super::tuples::Flaw;
use crate::error::Fault;
use crate::text::numbers;

/// Far more than any number needs.
const WORD_BYTES: usize = 1 << 8;

pub fn cost(word: &str) -> Result<u64, Fault> {
    if matches!(word, "infinity" | "+infinity" | "<infinity/>") { Ok(INFINITE_COST) } else { numbers::cost(word) }
}

#[derive(Default)]
pub struct SoftReader {
    arity: usize,
    /// The last word. Only what follows it tells whether it is a value or a cost.
    word: String,
    is_word_whole: bool,
    /// The values so far of the open tuple.
    length: usize,
    cost: Option<u64>,
    cells: Vec<i64>,
    /// One for each whole tuple.
    pub costs: Vec<u64>,
}

impl SoftReader {
    pub fn new(arity: u32) -> Self {
        SoftReader { arity: arity as usize, ..SoftReader::default() }
    }

    /// Returns the values that `text` shows to be whole.
    pub fn read(&mut self, text: &[u8]) -> Result<&[i64], Flaw> {
        self.cells.clear();
        for (offset, &byte) in text.iter().enumerate() {
            let read = self.read_byte(byte);
            read.map_err(|fault| (offset, fault.within(format_args!("tuple {}", self.costs.len() + 1))))?;
        }
        Ok(&self.cells)
    }

    fn read_byte(&mut self, byte: u8) -> Result<(), Fault> {
        match byte {
            b':' if self.length > 0 => return Err("a cost stands inside it".into()),
            b':' => self.cost = Some(cost(&std::mem::take(&mut self.word))?),
            b'|' => self.end_value().and_then(|()| self.end_tuple())?,
            _ if byte.is_ascii_whitespace() => self.is_word_whole = true,
            _ if self.word.len() > WORD_BYTES => {
                return Err(format!("expected an integer, found '{}'", self.word).into());
            }
            _ => {
                if std::mem::take(&mut self.is_word_whole) {
                    self.end_value()?;
                }
                self.word.push(byte.into());
            }
        }
        Ok(())
    }

    /// A unary relation needs no bars.
    fn end_value(&mut self) -> Result<(), Fault> {
        if !self.word.is_empty() {
            self.cells.push(numbers::integer(&self.word)?);
            self.word.clear();
            self.length += 1;
        }
        if self.arity == 1 { self.end_tuple() } else { Ok(()) }
    }

    fn end_tuple(&mut self) -> Result<(), Fault> {
        match std::mem::take(&mut self.length) {
            0 => {}
            length if length == self.arity => {
                self.costs.try_reserve(1).map_err(std::io::Error::from)?;
                self.costs.push(self.cost.ok_or("it has no cost, as in 5:0 1")?);
            }
            length => return Err(format!("its length is {length}, but the arity is {}", self.arity).into()),
        }
        Ok(())
    }
}
