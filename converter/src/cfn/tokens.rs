//! The tokens of a `.cfn` file, which is JSON in which quotes, commas and colons are optional, and brackets are alike.

use std::io::{BufReader, Bytes, Read};
use std::iter::Peekable;

use crate::error::Fault;
use crate::limits::WORD_BYTES;
use crate::text::expected;

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    Open,
    Close,
    Word,
    End,
}

pub struct Tokens<Text: Read> {
    bytes: Peekable<Bytes<BufReader<Text>>>,
    /// A token that was seen and is not taken yet.
    next: Option<Token>,
    /// The text of the last token seen.
    word: String,
    pub line: u64,
    previous: u8,
}

impl<Text: Read> Tokens<Text> {
    pub fn new(text: Text) -> Self {
        Tokens {
            bytes: BufReader::new(text).bytes().peekable(),
            next: None,
            word: String::new(),
            line: 1,
            previous: b'\n',
        }
    }

    pub fn peek(&mut self) -> Result<Token, Fault> {
        if self.next.is_none() {
            self.next = Some(self.scan()?);
        }
        Ok(self.next.unwrap_or(Token::End))
    }

    /// The next token, if it is a word.
    pub fn peek_word(&mut self) -> Result<Option<&str>, Fault> {
        Ok((self.peek()? == Token::Word).then_some(&self.word))
    }

    /// Takes the next token if it is this one.
    pub fn accept(&mut self, token: Token) -> Result<bool, Fault> {
        self.peek().map(|_| self.next.take_if(|next| *next == token).is_some())
    }

    pub fn accept_word(&mut self, word: &str) -> Result<bool, Fault> {
        Ok(self.peek_word()? == Some(word) && self.accept(Token::Word)?)
    }

    pub fn expect(&mut self, token: Token, wanted: &str) -> Result<&str, Fault> {
        match self.accept(token)? {
            true => Ok(&self.word),
            false => Err(expected(wanted, (self.next != Some(Token::End)).then_some(&self.word)).into()),
        }
    }

    pub fn word(&mut self, wanted: &str) -> Result<&str, Fault> {
        self.expect(Token::Word, wanted)
    }

    pub fn open(&mut self) -> Result<(), Fault> {
        self.expect(Token::Open, "'{' or '['").map(drop)
    }

    pub fn close(&mut self) -> Result<(), Fault> {
        self.expect(Token::Close, "'}' or ']'").map(drop)
    }

    fn scan(&mut self) -> Result<Token, Fault> {
        let mut is_comment = false;
        while let Some(byte) = self.bytes.next().transpose()? {
            let previous = std::mem::replace(&mut self.previous, byte);
            self.line += u64::from(byte == b'\r' || (byte == b'\n' && previous != b'\r'));
            match byte {
                b'\r' | b'\n' => is_comment = false,
                _ if is_comment || is_separator(byte) => {}
                b'#' if matches!(previous, b'\r' | b'\n') => is_comment = true,
                b'/' if matches!(self.bytes.peek(), Some(Ok(b'/'))) => is_comment = true,
                _ => return self.scan_from(byte),
            }
        }
        Ok(Token::End)
    }

    fn scan_from(&mut self, first: u8) -> Result<Token, Fault> {
        let mut bytes = std::mem::take(&mut self.word).into_bytes();
        bytes.clear();
        bytes.push(first);
        let token = bracket(first).unwrap_or(Token::Word);
        let goes_on = |byte: &u8| token == Token::Word && !is_separator(*byte) && bracket(*byte).is_none();
        while let Some(Ok(byte)) = self.bytes.next_if(|byte| byte.as_ref().is_ok_and(goes_on)) {
            bytes.push(byte);
            if bytes.len() > WORD_BYTES {
                return Err(format!("a word exceeds the limit of {WORD_BYTES} bytes").into());
            }
        }
        self.word = String::from_utf8(bytes).map_err(|_| "the text is not UTF-8")?;
        Ok(token)
    }
}

fn is_separator(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b',' | b':' | b'"')
}

fn bracket(byte: u8) -> Option<Token> {
    match byte {
        b'{' | b'[' => Some(Token::Open),
        b'}' | b']' => Some(Token::Close),
        _ => None,
    }
}
