//! Why an instance gets no answer, and where.

use std::fmt::{self, Display};
use std::path::Path;

use arcwise_converter::Origins;
use arcwise_interface::Error;

use super::instance::name;

#[derive(Debug)]
pub struct Refusal {
    /// One line, which begins with the file and the line.
    pub message: String,
    pub line: Option<u64>,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The file cannot be read or is malformed, or its numbers are too great.
    Invalid,
    Unsupported,
    OutOfMemory,
    Bug,
}

impl Refusal {
    pub(super) fn new(path: &Path, line: Option<u64>, why: impl Display, cause: Cause) -> Refusal {
        let place = line.map_or(String::new(), |line| format!(":{line}"));
        Refusal { message: format!("{}{place}: {why}", name(path)), line, cause }
    }

    /// Of the search on the instance at `path`. Lines are known if that can be read again, and is not native.
    pub fn of_search(path: &Path, error: &Error) -> Refusal {
        let origins = || path.is_file().then(|| arcwise_converter::origins(path).ok()).flatten();
        let (line, cause) = match *error {
            Error::Overflow { constraint, .. } => {
                (origins().and_then(|origins| Some(origins.constraints.get(constraint - 1)?.line)), Cause::Invalid)
            }
            Error::ObjectiveOverflow => (origins().and_then(|origins: Origins| origins.objective_line), Cause::Invalid),
            Error::Unsupported(_) => (None, Cause::Unsupported),
            _ => (None, Cause::Bug),
        };
        Refusal::new(path, line, error, cause)
    }
}

impl From<arcwise_converter::Error> for Refusal {
    fn from(error: arcwise_converter::Error) -> Refusal {
        let cause = if error.is_unsupported() { Cause::Unsupported } else { Cause::Invalid };
        Refusal { message: error.to_string(), line: error.line(), cause }
    }
}

impl Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
