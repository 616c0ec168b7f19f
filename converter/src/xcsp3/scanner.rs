//! Turns the text of lists, expressions, tuples of items and conditions into words, without recursion.

use arcwise_format::MAX_EXPRESSION_DEPTH;
use arcwise_format::forms::{Word, operator_named};
use arcwise_format::stated::Operator;

use super::names::Names;
use crate::error::Fault;
use crate::limits::check_size;
use crate::text::{self, IN, numbers};

/// Each method appends what it reads to `words`.
pub struct Scanner<'a> {
    text: &'a str,
    /// Bytes already read.
    pub at: usize,
    names: &'a Names,
    is_template: bool,
}

/// Whether `1..3` is one term, or three.
#[derive(Clone, Copy, PartialEq)]
pub enum Ranges {
    Kept,
    Expanded,
}

/// An operator, or else a `set`, whose `)` is still to come.
struct Call {
    operator: Option<Operator>,
    operands: u32,
    /// Whether it has `%...`, so that its operands cannot be counted yet.
    is_open_ended: bool,
    has_set: bool,
}

/// The number of terms that postfix code leaves.
pub fn term_count(words: &[Word]) -> usize {
    words.len() - words.iter().map(|word| word.operands()).sum::<usize>()
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, names: &'a Names, is_template: bool) -> Self {
        Scanner { text, at: 0, names, is_template }
    }

    /// Terms, up to the end of the text.
    pub fn list(&mut self, ranges: Ranges, words: &mut Vec<Word>) -> Result<(), Fault> {
        while self.peek().is_some() {
            self.term(ranges, words)?;
        }
        Ok(())
    }

    /// `(a,b)(c,d)` or `m[][]`, up to the end of the text.
    pub fn rows(&mut self) -> Result<Vec<Vec<Word>>, Fault> {
        let (mut rows, mut size) = (Vec::new(), 0);
        while self.peek().is_some() {
            let before = rows.len();
            if self.accept(b'(') {
                let mut row = Vec::new();
                self.terms_until(b')', Ranges::Expanded, &mut row)?;
                rows.push(row);
            } else {
                rows.extend(self.names.rows(self.word("a tuple or a matrix")?)?);
            }
            size += rows[before..].iter().map(|row| row.len() + 1).sum::<usize>();
            check_size(size as u128)?;
        }
        Ok(rows)
    }

    /// `(le,x)`, `(in,1..3)` or `(notin,{1,5})`.
    pub fn condition(&mut self, words: &mut Vec<Word>) -> Result<(), Fault> {
        if self.is_template && self.peek() == Some(b'%') {
            return Err(Fault::unsupported("a parameter in place of a whole condition is not supported"));
        }
        self.expect(b'(')?;
        let operator = self.operator()?;
        words.push(operator);
        self.expect(b',')?;
        if matches!(operator, Word::Constant(..IN)) || !self.set(words)? {
            self.term(Ranges::Kept, words)?;
        }
        self.expect(b')')
    }

    /// The code of the operator of a condition, or a parameter.
    pub fn operator(&mut self) -> Result<Word, Fault> {
        match self.word("an operator")? {
            name if name.starts_with('%') => Ok(self.parameter(name)?),
            name => Ok(Word::Constant(
                text::condition(name).ok_or_else(|| text::expected("lt le ge gt eq ne in or notin", Some(name)))?,
            )),
        }
    }

    /// One word of `<args>`, a set, or an expression.
    pub fn argument(&mut self, words: &mut Vec<Word>) -> Result<(), Fault> {
        let before = words.len();
        if !self.set(words)? {
            return self.term(Ranges::Kept, words);
        }
        words.push(Word::Set(term_count(&words[before..]) as u32));
        Ok(())
    }

    /// The members of `{1,5}` or `set(1,5)`, if one of those comes next.
    #[inline]
    fn set(&mut self, words: &mut Vec<Word>) -> Result<bool, Fault> {
        let close = match self.peek() {
            Some(b'{') => b'}',
            Some(b's') if self.text[self.at..].starts_with("set(") => b')',
            _ => return Ok(false),
        };
        self.at += if close == b'}' { "{".len() } else { "set(".len() };
        self.terms_until(close, Ranges::Kept, words).map(|()| true)
    }

    pub fn end(&mut self) -> Result<(), Fault> {
        if self.peek().is_none() { Ok(()) } else { Err(self.expected("nothing more")) }
    }

    /// Terms with commas between them, and the bracket that closes them.
    fn terms_until(&mut self, close: u8, ranges: Ranges, words: &mut Vec<Word>) -> Result<(), Fault> {
        let mut is_first = true;
        while !self.accept(close) {
            if !std::mem::take(&mut is_first) && !self.accept(b',') {
                return Err(self.expected(&format!("',' or '{}'", close as char)));
            }
            self.term(ranges, words)?;
        }
        Ok(())
    }

    /// An expression, or one word, which may stand for many terms.
    fn term(&mut self, ranges: Ranges, words: &mut Vec<Word>) -> Result<(), Fault> {
        let mut calls: Vec<Call> = Vec::new();
        loop {
            let word = self.word("an operand")?;
            let before = words.len();
            if !self.accept(b'(') {
                self.leaf(word, if calls.is_empty() { ranges } else { Ranges::Expanded }, words)?;
            } else if !open(word, &mut calls)? || self.peek() != Some(b')') {
                continue;
            }
            // Operands have ended. Each `)` ends another, until a `,` asks for the next.
            let (mut operands, mut is_open_ended) = ((words.len() - before) as u32, word == "%...");
            loop {
                let Some(call) = calls.last_mut() else { return Ok(()) };
                // A parameter may stand for the set.
                call.has_set |=
                    call.takes_set() && call.operands == 1 && matches!(words.last(), Some(Word::Parameter(_)));
                call.operands += operands;
                call.is_open_ended |= std::mem::take(&mut is_open_ended);
                if !call.has_set && self.accept(b',') {
                    break;
                }
                if !self.accept(b')') {
                    return Err(self.expected(if call.has_set { "')'" } else { "',' or ')'" }));
                }
                operands = call.close(words)?;
                calls.pop();
            }
        }
    }

    #[inline]
    fn leaf(&self, word: &str, ranges: Ranges, words: &mut Vec<Word>) -> Result<(), Fault> {
        match word.as_bytes()[0] {
            b'%' => words.push(self.parameter(word)?),
            b'0'..=b'9' | b'+' | b'-' | b'*' => match word.parse() {
                Ok(value) => words.push(Word::Constant(value)),
                Err(_) => compact_values(word, ranges, words)?,
            },
            _ => self.names.expand(word, words)?,
        }
        check_size(words.len() as u128)
    }

    pub fn parameter(&self, word: &str) -> Result<Word, String> {
        match &word[1..] {
            _ if !self.is_template => Err(format!("{word} stands outside the template of a group or a slide")),
            "..." => Ok(Word::Rest),
            position => match position.parse() {
                Ok(position) if position < u32::MAX => Ok(Word::Parameter(position)),
                _ => Err(text::expected("a parameter such as %0 or %...", Some(word))),
            },
        }
    }

    /// Passes over white space, and gives the next byte.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        while bytes.get(self.at)?.is_ascii_whitespace() {
            self.at += 1;
        }
        Some(bytes[self.at])
    }

    #[inline]
    pub fn accept(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, byte: u8) -> Result<(), Fault> {
        if self.accept(byte) { Ok(()) } else { Err(self.expected(&format!("'{}'", byte as char))) }
    }

    #[inline]
    pub fn word(&mut self, wanted: &str) -> Result<&'a str, Fault> {
        let word = self.next_word();
        self.at += word.len();
        if word.is_empty() { Err(self.expected(wanted)) } else { Ok(word) }
    }

    #[inline]
    fn next_word(&mut self) -> &'a str {
        self.peek();
        let rest = &self.text[self.at..];
        let ends_word = |byte: u8| matches!(byte, b'(' | b')' | b',' | b'{' | b'}') || byte.is_ascii_whitespace();
        &rest[..rest.bytes().position(ends_word).unwrap_or(rest.len())]
    }

    #[cold]
    fn expected(&mut self, wanted: &str) -> Fault {
        let word = self.next_word();
        text::expected(wanted, if word.is_empty() { self.text.get(self.at..=self.at) } else { Some(word) }).into()
    }
}

const SET_PLACE: &str = "in and notin take an operand and a set(...), and nothing else takes a set";

/// Starts the call of `name`, and returns whether it is a set.
fn open(name: &str, calls: &mut Vec<Call>) -> Result<bool, Fault> {
    let operator = operator_named(name);
    match calls.last_mut() {
        _ if operator.is_some() => {}
        Some(call) if name == "set" && call.takes_set() && call.operands == 1 => call.has_set = true,
        _ if name == "set" => return Err(SET_PLACE.into()),
        _ => return Err(Fault::unsupported(format!("unknown operator {name}"))),
    }
    calls.push(Call { operator, operands: 0, is_open_ended: false, has_set: false });
    if calls.len() > MAX_EXPRESSION_DEPTH {
        return Err(Fault::unsupported(format!("it is nested beyond the limit of {MAX_EXPRESSION_DEPTH}")));
    }
    Ok(operator.is_none())
}

impl Call {
    fn takes_set(&self) -> bool {
        matches!(self.operator, Some(Operator::In | Operator::NotIn))
    }

    /// Returns how many operands it is to the call around it.
    fn close(&self, words: &mut Vec<Word>) -> Result<u32, String> {
        let Some(operator) = self.operator else { return Ok(self.operands) };
        if self.takes_set() != self.has_set {
            return Err(SET_PLACE.into());
        }
        let unchecked = Word::Apply(operator, self.operands);
        words.push(if self.is_open_ended { unchecked } else { Word::apply(operator, self.operands)? });
        Ok(1)
    }
}

/// `*`, `1..3` or `4x3`.
fn compact_values(word: &str, ranges: Ranges, words: &mut Vec<Word>) -> Result<(), Fault> {
    let (value, times) = word.split_once('x').unwrap_or((word, "1"));
    let times: u64 = times.parse().map_err(|_| text::expected("an integer, or one such as 4x3", Some(word)))?;
    match if value == "*" { Word::Nil } else { numbers::value_or_range(value)? } {
        Word::Range(low, high) if ranges == Ranges::Expanded => {
            let length = (u128::from(high.abs_diff(low)) + 1) * u128::from(times);
            check_size(length)?;
            words.extend((low..=high).cycle().take(length as usize).map(Word::Constant));
        }
        value => check_size(times.into()).map(|()| words.extend(std::iter::repeat_n(value, times as usize)))?,
    }
    Ok(())
}
