//! `<supports>` and `<conflicts>`, streamed into the builder from text that arrives in pieces cut anywhere.

use arcwise_format::forms::{STAR, Word};
use arcwise_format::{MAX_ARITY, Semantics};

use super::Reader;
use super::names::{Numbering, is_symbol};
use super::scanner::term_count;
use crate::error::Fault;
use crate::input::{Piece, Tag, gather};
use crate::output::Output;
use crate::text::{BATCH_BYTES, numbers, plain_tuples};

pub enum Table {
    Tuples {
        relation: u32,
    },
    /// Those of a unary table: constants and ranges.
    Values {
        semantics: Semantics,
        values: Vec<Word>,
    },
    Blank {
        semantics: Semantics,
    },
}

/// A relation without tuples. Only a list can tell its arity, and in a template that takes the first arguments.
pub struct BlankTable {
    semantics: Semantics,
    /// The list has so many `%...`, and so many other terms.
    rests: usize,
    others: usize,
}

impl BlankTable {
    pub fn new(semantics: Semantics, list: &[Word]) -> Self {
        let rests = list.iter().filter(|&&word| word == Word::Rest).count();
        BlankTable { semantics, rests, others: term_count(list).saturating_sub(rests) }
    }

    pub fn has_rest(&self) -> bool {
        self.rests > 0
    }

    /// Adds the relation, given the number of terms that `%...` stands for.
    pub fn close(self, rest: usize, output: &mut Output) {
        let arity = self.others.saturating_add(self.rests.saturating_mul(rest));
        output.builder.end_relation(self.semantics, arity.clamp(1, MAX_ARITY) as u32);
    }
}

impl Reader<'_, '_, '_> {
    pub(super) fn read_table(&mut self, tag: &Tag) -> Result<Table, Fault> {
        let semantics = if tag.name == "supports" { Semantics::Supports } else { Semantics::Conflicts };
        let mut reader = TupleReader { symbols: &mut self.names.symbols, arity: 0, rows: 0, cells: Vec::new() };
        // The text that is not yet read, and the line where it ends.
        let (mut pending, mut line) = (Vec::new(), tag.line);
        loop {
            let text = match self.document.next()? {
                Piece::Text(text) => text,
                Piece::Child(child) => return Err(child.unsupported_in(tag)),
                Piece::End => break,
            };
            for (index, batch) in text.bytes.chunks(BATCH_BYTES).enumerate() {
                let carried = pending.len();
                gather(&mut pending, batch, tag)?;
                let Some(last) = memchr::memrchr(b')', batch) else { continue };
                reader.read(&pending[..=carried + last]).map_err(|(offset, fault)| {
                    tag.fault_at(text.line_at(index * BATCH_BYTES + offset.saturating_sub(carried)), fault)
                })?;
                self.output.builder.push_cells_or_stars(&reader.cells).map_err(|error| tag.fault(error))?;
                pending.drain(..=carried + last);
            }
            if !pending.trim_ascii_end().is_empty() {
                line = text.line_at(text.bytes.trim_ascii_end().len());
            }
        }
        match (reader.rows, pending.trim_ascii()) {
            (0, []) => Ok(Table::Blank { semantics }),
            (_, []) => {
                let relation = self.output.builder.end_relation(semantics, reader.arity as u32);
                self.output.drain().map(|()| Table::Tuples { relation })
            }
            (0, [first, ..]) if *first != b'(' => {
                let text = tag.decode(pending)?;
                let values: Result<_, _> = text.split_ascii_whitespace().map(|word| reader.unary(word)).collect();
                Ok(Table::Values { semantics, values: values.map_err(|fault| tag.fault(fault))? })
            }
            (rows, _) => Err(tag.fault_at(line, format!("tuple {}: expected it to end with ')'", rows + 1))),
        }
    }
}

struct TupleReader<'a> {
    symbols: &'a mut Numbering,
    /// That of the first tuple.
    arity: usize,
    rows: u64,
    /// The values of the last text.
    cells: Vec<i64>,
}

impl TupleReader<'_> {
    /// Reads whole tuples: `text` ends with `)`. An error has an offset into it.
    fn read(&mut self, text: &[u8]) -> Result<(), (usize, Fault)> {
        if self.arity == 0 {
            self.arity = 1 + text.iter().take_while(|&&byte| byte != b')').filter(|&&byte| byte == b',').count();
        }
        if self.arity > MAX_ARITY {
            return Err((0, Fault::unsupported(format!("its arity exceeds the limit of {MAX_ARITY}"))));
        }
        self.cells.clear();
        if let Some(count) =
            barred(text.trim_ascii()).and_then(|it| plain_tuples::read(&it, self.arity, &mut self.cells))
        {
            self.rows += (count / self.arity) as u64;
            return Ok(());
        }
        self.cells.clear();
        let mut at = 0;
        while at < text.len() {
            let tuple = self.read_tuple(text, &mut at);
            self.rows += 1;
            tuple.map_err(|fault| (at.min(text.len() - 1), fault.within(format_args!("tuple {}", self.rows))))?;
        }
        Ok(())
    }

    #[inline]
    fn read_tuple(&mut self, text: &[u8], at: &mut usize) -> Result<(), Fault> {
        while text[*at].is_ascii_whitespace() {
            *at += 1;
        }
        if text[*at] != b'(' {
            return Err(format!("expected '(', found '{}'", text[*at].escape_ascii()).into());
        }
        let first = self.cells.len();
        while text[*at] != b')' {
            // Add up the digits on the way to the comma, and look again only if there was anything else.
            let (start, mut value, mut is_digits) = (*at + 1, 0u32, true);
            *at = start;
            while !matches!(text[*at], b',' | b')') {
                is_digits &= text[*at].is_ascii_digit();
                value = value.wrapping_mul(10).wrapping_add(u32::from(text[*at] & 0xf));
                *at += 1;
            }
            let cell = match &text[start..*at] {
                word if is_digits && (1..=9).contains(&word.len()) => value.into(),
                b"*" => STAR,
                word => self.unusual(&String::from_utf8_lossy(word.trim_ascii()))?,
            };
            self.cells.push(cell);
        }
        *at += 1;
        match self.cells.len() - first {
            length if length == self.arity => Ok(()),
            length => Err(format!("its length is {length}, but that of the first is {}", self.arity).into()),
        }
    }

    fn unusual(&mut self, word: &str) -> Result<i64, Fault> {
        match word {
            "*" => Ok(STAR),
            _ if numbers::is_integer(word) => match numbers::integer(word)? {
                STAR => Err(Fault::unsupported(numbers::WIDE_CELL)),
                cell => Ok(cell),
            },
            _ if self.is_symbol(word) => Ok(self.symbols.number(word)),
            _ if word.starts_with('{') || word.contains("..") => {
                Err(Fault::unsupported("a set or a range in a tuple is not supported without type=\"hybrid-1\""))
            }
            _ => Err(format!("expected an integer or '*', found '{word}'").into()),
        }
    }

    fn unary(&mut self, word: &str) -> Result<Word, Fault> {
        match word {
            "*" => Ok(Word::Range(i64::MIN, i64::MAX)),
            _ if self.is_symbol(word) => Ok(Word::Constant(self.symbols.number(word))),
            _ => numbers::value_or_range(word),
        }
    }

    fn is_symbol(&self, word: &str) -> bool {
        !self.symbols.is_empty() && is_symbol(word)
    }
}

/// Respells `(1,2)(3,4)` as ` 1 2| 3 4|` for the short cut, if it is only that: no sign, star or space. Neither loop
/// branches on the text.
fn barred(text: &[u8]) -> Option<Vec<u8>> {
    let may_follow = |(&before, &byte): (&u8, &u8)| {
        let is_separator = (byte == b',') | (byte == b')');
        ((before == b')') & (byte == b'('))
            | ((before != b')') & byte.is_ascii_digit())
            | (before.is_ascii_digit() & is_separator)
    };
    let is_plain = text[0] == b'(' && text.iter().zip(&text[1..]).fold(true, |all, pair| all & may_follow(pair));
    let respell = |&byte: &u8| {
        if byte == b')' {
            b'|'
        } else if byte < b'0' {
            b' '
        } else {
            byte
        }
    };
    is_plain.then(|| text.iter().map(respell).collect())
}
