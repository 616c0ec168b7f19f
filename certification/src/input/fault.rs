//! An error that knows its line.

pub struct Fault {
    pub line: usize,
    pub message: String,
}

pub type Located<T> = Result<T, Fault>;
