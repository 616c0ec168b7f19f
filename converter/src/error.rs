//! Errors and warnings: where, and what.

use std::fmt::{self, Write};
use std::io;

/// Characters of a message that are shown at each of its ends. A name from the input can be of any length.
const SHOWN_AT_EACH_END: usize = 200;

/// Why a conversion failed. It displays as one line, `file:line: what is wrong`.
#[derive(Debug)]
pub struct Error {
    file: String,
    fault: Fault,
}

impl Error {
    /// Whether the instance uses something that the converter does not read, as opposed to being malformed.
    pub fn is_unsupported(&self) -> bool {
        self.fault.is_unsupported
    }

    #[doc(hidden)]
    pub fn line(&self) -> Option<u64> {
        self.fault.line
    }
}

/// An error or a warning that does not know its file yet, nor perhaps its line.
#[derive(Debug)]
pub(crate) struct Fault {
    pub line: Option<u64>,
    pub message: String,
    pub is_unsupported: bool,
}

impl Fault {
    pub fn at(line: u64, what: impl Into<Fault>) -> Self {
        Fault { line: Some(line), ..what.into() }
    }

    /// A fault of the file as a whole.
    pub fn general(message: impl fmt::Display) -> Self {
        let message = message.to_string();
        // The format and the decoders word their limits so. What is beyond one may well be valid.
        Fault { line: None, is_unsupported: message.contains(" the limit of "), message }
    }

    pub fn unsupported(message: impl fmt::Display) -> Self {
        Fault { is_unsupported: true, ..Fault::general(message) }
    }

    /// Says in what the fault lies.
    pub fn within(self, place: impl fmt::Display) -> Self {
        Fault { message: format!("{place}: {}", self.message), ..self }
    }

    pub fn in_file(self, file: impl fmt::Display) -> Error {
        Error { file: file.to_string(), fault: self }
    }
}

impl From<String> for Fault {
    fn from(message: String) -> Self {
        Fault::general(message)
    }
}

impl From<&str> for Fault {
    fn from(message: &str) -> Self {
        Fault::general(message)
    }
}

impl From<&io::Error> for Fault {
    fn from(error: &io::Error) -> Self {
        if error.kind() == io::ErrorKind::Unsupported { Fault::unsupported(error) } else { Fault::general(error) }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Fault::from(&error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_on_one_line(formatter, self.file.chars())?;
        if let Some(line) = self.fault.line {
            write!(formatter, ":{line}")?;
        }
        formatter.write_str(": ")?;
        let mut message = self.fault.message.chars();
        write_on_one_line(formatter, message.by_ref().take(SHOWN_AT_EACH_END))?;
        let hidden = message.clone().count().saturating_sub(SHOWN_AT_EACH_END);
        if hidden > 0 {
            formatter.write_str("...")?;
        }
        write_on_one_line(formatter, message.skip(hidden))
    }
}

impl std::error::Error for Error {}

/// Escapes what could start a new line, steer a terminal or pass for a space.
fn write_on_one_line(formatter: &mut fmt::Formatter<'_>, mut text: impl Iterator<Item = char>) -> fmt::Result {
    text.try_for_each(|character| match character {
        ' ' => formatter.write_char(' '),
        _ if character.is_control() || character.is_whitespace() => write!(formatter, "{}", character.escape_default()),
        _ => formatter.write_char(character),
    })
}
