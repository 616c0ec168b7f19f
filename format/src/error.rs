//! Why a native file is refused.

use std::{fmt, io};

/// The message does not name the file: the caller knows it.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    Io(io::Error),
    NotNative,
    /// The file has this other version of the format.
    Version(u32),
    Damaged(String),
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Io(error) => error.fmt(formatter),
            Error::NotNative => write!(formatter, "not a native file"),
            Error::Version(version) => write!(
                formatter,
                "native format version {version}, but this program reads versions 1 to {}; convert the XML again",
                crate::layout::VERSION
            ),
            Error::Damaged(what) => write!(formatter, "damaged native file: {what}"),
        }
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Error::Io(error)
    }
}

/// A result whose error says what is wrong, for the caller to add where.
pub(crate) type Checked<T> = Result<T, String>;

#[inline(always)]
pub(crate) fn require(condition: bool, otherwise: &str) -> Checked<()> {
    if condition { Ok(()) } else { Err(otherwise.into()) }
}
